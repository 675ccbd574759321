//! Lists the trees of a sentence that no other tree beats.
//!
//! The walk makes decisions in the order of a top-down parser. At each it knows from the table which
//! options lead to a whole parse. It takes the first of them where `#[ordered]` covers the decision,
//! and all of them elsewhere.

use std::ops::Range;
use std::rc::Rc;

use super::places::{Place, Places};
use super::spine::{Callee, Step, Way};
use super::table::{Table, Use, wrappable};
use super::{Node, NodeKind};

pub struct Walk<'a> {
    pub table: Table<'a>,
    /// It gives up on finding more trees than this.
    pub most: usize,
    /// The calls of [`Self::spine`] that are running. One recurs only if a rule derives itself.
    pub open: Vec<(Use, Option<usize>, usize, Places)>,
}

/// One way to have read up to a place.
#[derive(Clone)]
struct Path {
    /// The nodes of each symbol that has not been reduced yet.
    symbols: Vec<Vec<Rc<Node>>>,
    place: Places,
}

impl Path {
    fn position(&self) -> usize {
        self.place.positions().trailing_zeros() as usize
    }
}

impl Walk<'_> {
    /// `None` if there are too many. The table is filled, and the input is a sentence.
    pub fn trees(&mut self, entry: usize) -> Option<Vec<Rc<Node>>> {
        let callee = Callee { nonterminal: entry, loosest: 0 };
        let goal = self.table.readings(callee, 0).ends.only(1 << self.table.tokens.len());
        let start = Path { symbols: Vec::new(), place: Place::at(0).into() };
        let own = self.table.begin(callee, 0);
        let paths = self.spine(&own, None, start, &goal)?;
        Some(paths.into_iter().flat_map(|path| path.symbols.concat()).collect())
    }

    /// Goes on with one use until it ends in `goal`. `in_hand` is the member that was made last.
    fn spine(
        &mut self,
        own: &Use,
        in_hand: Option<usize>,
        path: Path,
        goal: &Places,
    ) -> Option<Vec<Path>> {
        let call = (own.clone(), in_hand, path.position(), *goal);
        if self.open.contains(&call) {
            return None;
        }
        self.open.push(call);
        let spine = &self.table.reference.spines[own.callee.nonterminal];
        let takes_first = spine.is_ordered && !self.table.terms.is_lax;
        let mut paths = Vec::new();
        for way in spine.ways.iter().filter(|way| way.wraps == in_hand) {
            let may_start = in_hand.is_none() || wrappable(way, own.callee, &path.place) != 0;
            if !may_start || (takes_first && !paths.is_empty()) {
                continue;
            }
            let place = Place::at(path.position()).into();
            let ends = self.table.turn(own, way, path.position(), &mut 0);
            let ends = ends.filter(|end| self.leads_on(own, way, end, goal));
            if ends.positions() == 0 {
                continue;
            }
            if paths.len() >= self.most {
                return None;
            }
            for made in self.steps(&way.steps, Path { place, ..path.clone() }, &ends)? {
                paths.extend(self.spine(own, Some(way.makes), made, goal)?);
                (paths.len() <= self.most).then_some(())?;
            }
        }
        if in_hand == Some(0) && path.place.meets(goal) && (!takes_first || paths.is_empty()) {
            paths.push(path);
        }
        self.open.pop();
        (paths.len() <= self.most).then_some(paths)
    }

    /// Whether a use can still end in `goal` once `way` has ended at `end`.
    fn leads_on(&mut self, own: &Use, way: &Way, end: Places, goal: &Places) -> bool {
        let members = self.table.reference.spines[own.callee.nonterminal].members;
        let mut made = vec![Places::default(); members];
        made[way.makes] = end;
        self.table.wrap(own, made, &mut 0)[0].meets(goal)
    }

    fn steps(&mut self, steps: &[Step], mut path: Path, goal: &Places) -> Option<Vec<Path>> {
        for (index, step) in steps.iter().enumerate() {
            let at = path.position();
            match *step {
                Step::Token(token) => {
                    path.symbols.push(node(NodeKind::Token(token), 0, at..at + 1, Vec::new()));
                    path.place = Place::at(at + 1).into();
                }
                Step::Reduce { kind, alternative, symbols } => {
                    let children = path.symbols.split_off(path.symbols.len() - symbols).concat();
                    let start = children.first().map_or(at, |first| first.tokens.start);
                    path.symbols.push(match kind {
                        Some(kind) => node(kind, alternative, start..at, children),
                        None => children,
                    });
                }
                Step::Use { callee, bound } => {
                    return self.use_and_rest(callee, bound, &steps[index + 1..], path, goal);
                }
                Step::Predicate { .. } | Step::Operator { .. } | Step::Unchained(_) => {}
            }
        }
        Some(vec![path])
    }

    fn use_and_rest(
        &mut self,
        callee: Callee,
        bound: Option<usize>,
        rest: &[Step],
        path: Path,
        goal: &Places,
    ) -> Option<Vec<Path>> {
        let ends = self.table.readings(callee, path.position()).ends;
        let ends =
            ends.filter(|end| self.table.after(rest, end.bounded(bound), &mut 0).meets(goal));
        let start = Path { symbols: Vec::new(), place: path.place };
        let (own, mut paths) = (self.table.begin(callee, path.position()), Vec::new());
        for Path { symbols, place } in self.spine(&own, None, start, &ends)? {
            let symbols = [&path.symbols[..], &symbols].concat();
            paths.extend(self.steps(rest, Path { symbols, place: place.bounded(bound) }, goal)?);
            (paths.len() <= self.most).then_some(())?;
        }
        Some(paths)
    }
}

fn node(
    kind: NodeKind,
    alternative: usize,
    tokens: Range<usize>,
    children: Vec<Rc<Node>>,
) -> Vec<Rc<Node>> {
    vec![Rc::new(Node { kind, alternative, tokens, children })]
}
