//! For one input, where each use of a nonterminal can end, and how far its readings get.
//!
//! That is all that `greedy` needs: a use cannot end before one of its tokens if its readings get
//! past that token. Within a left-recursive use, the same holds for each *turn*: one base case, or
//! one wrapping.

use super::Reference;
use super::bnf::{Construct, Symbol};
use super::places::{Place, Places, bits};
use super::spine::{Callee, Step, Way};
use crate::grammar::Token;

/// The readings of one use.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Readings {
    pub ends: Places,
    /// The position after the last token that any of them takes, be it finished or not.
    pub furthest: usize,
}

/// How `greedy` is read. The default is its definition.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Terms {
    /// It binds only where the rule gets this many tokens past the one in question.
    pub leeway: usize,
    /// Readings that these terms add rule out no others, and order is not heeded. That leaves every
    /// tree that a parser can make if it takes these liberties only at times.
    pub is_lax: bool,
}

/// One use of a nonterminal.
#[derive(Clone, PartialEq, Eq)]
pub struct Use {
    pub callee: Callee,
    start: usize,
    bars: Vec<Bar>,
}

/// A position where `greedy` keeps the turns that end a rule from ending.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Bar {
    rule: usize,
    position: usize,
    /// Whether it is for the turns that start there, or for those that start earlier.
    is_empty: bool,
}

struct Entry {
    loosest: usize,
    readings: Readings,
    /// The last round that worked on it.
    round: usize,
    is_open: bool,
}

pub struct Table<'a> {
    pub reference: &'a Reference<'a>,
    pub tokens: &'a [Token],
    /// More tokens may follow, so a predicate fails only if these are enough to tell.
    is_prefix: bool,
    pub terms: Terms,
    /// Under lax terms, the table by the definition.
    strict: Option<Box<Self>>,
    /// The table for the next shorter prefix, once it is needed.
    shorter: Option<Box<Self>>,
    /// By nonterminal and start.
    entries: Vec<Vec<Entry>>,
    round: usize,
    /// Whether a use has needed itself, as it does where left recursion hides behind something that
    /// can be empty. Rounds are then repeated until one changes nothing.
    is_circular: bool,
    has_changed: bool,
}

impl<'a> Table<'a> {
    pub fn new(
        reference: &'a Reference<'a>,
        tokens: &'a [Token],
        is_prefix: bool,
        terms: Terms,
    ) -> Self {
        let strict = || Box::new(Self::new(reference, tokens, is_prefix, Terms::default()));
        let strict = terms.is_lax.then(strict);
        let mut entries = Vec::new();
        entries.resize_with(reference.spines.len() * (tokens.len() + 1), Vec::new);
        let (shorter, is_circular, has_changed) = Default::default();
        Self {
            reference,
            tokens,
            is_prefix,
            terms,
            strict,
            shorter,
            entries,
            round: 1,
            is_circular,
            has_changed,
        }
    }

    /// The readings of an entry point. This fills the table.
    pub fn fill(&mut self, entry: usize) -> Readings {
        if let Some(strict) = &mut self.strict {
            strict.fill(entry);
        }
        loop {
            (self.round, self.has_changed) = (self.round + 1, false);
            let readings = self.readings(Callee { nonterminal: entry, loosest: 0 }, 0);
            if !(self.is_circular && self.has_changed) {
                return readings;
            }
        }
    }

    pub fn readings(&mut self, callee: Callee, start: usize) -> Readings {
        let (slot, loosest) =
            (callee.nonterminal * (self.tokens.len() + 1) + start, callee.loosest);
        let entries = &mut self.entries[slot];
        let index = entries.iter().position(|it| it.loosest == loosest).unwrap_or_else(|| {
            entries.push(Entry {
                loosest,
                readings: Readings::default(),
                round: 0,
                is_open: false,
            });
            entries.len() - 1
        });
        let entry = &mut entries[index];
        if entry.round == self.round {
            self.is_circular |= entry.is_open;
            return entry.readings;
        }
        (entry.round, entry.is_open) = (self.round, true);
        let old = entry.readings;
        let mut new = self.read(callee, start);
        new.ends |= old.ends;
        new.furthest = new.furthest.max(old.furthest);
        self.has_changed |= new != old;
        let entry = &mut self.entries[slot][index];
        (entry.readings, entry.is_open) = (new, false);
        new
    }

    fn read(&mut self, callee: Callee, start: usize) -> Readings {
        let (spine, mut furthest) = (&self.reference.spines[callee.nonterminal], 0);
        let own = self.begin(callee, start);
        let ends = self.make(&own, &mut furthest)[0];
        let is_greedy = |it| spine.greedy.contains(&it);
        let mut barred = 0;
        for at in bits(self.select(ends.positions(), |_, token| token.is_some_and(is_greedy))) {
            let reach = match &mut self.strict {
                Some(strict) => strict.readings(callee, start).furthest,
                None => self.up_to(at).map_or(furthest, |it| it.readings(callee, start).furthest),
            };
            barred |= u64::from(reach > at + self.terms.leeway) << at;
        }
        Readings { ends: ends.only(!barred), furthest }
    }

    /// The table for the input up to and with one token, if `greedy` needs that. A reading takes the
    /// token even if it has a predicate that later tokens refute, as it does if it fails otherwise.
    fn up_to(&mut self, position: usize) -> Option<&mut Self> {
        let is_own = self.is_prefix && position + 1 == self.tokens.len();
        if is_own || self.terms.is_lax || !self.reference.has_predicates {
            return None;
        }
        let tokens = &self.tokens[..self.tokens.len() - usize::from(self.is_prefix)];
        let table = || Box::new(Self::new(self.reference, tokens, true, self.terms));
        let shorter = &mut **self.shorter.get_or_insert_with(table);
        if position + 1 == shorter.tokens.len() { Some(shorter) } else { shorter.up_to(position) }
    }

    /// Finds the bars from left to right, since each depends on those before it.
    pub fn begin(&mut self, callee: Callee, start: usize) -> Use {
        let mut own = Use { callee, start, bars: Vec::new() };
        let greedy = &self.reference.spines[callee.nonterminal].greedy_turns;
        let last = self.tokens.len().saturating_sub(1 + usize::from(self.is_prefix));
        let mut known = start;
        if !greedy.is_empty()
            && start <= last
            && last < self.tokens.len()
            && let Some(shorter) = self.up_to(last)
        {
            (own, known) = (shorter.begin(callee, start), last + 1);
        }
        for (position, token) in self.tokens.iter().enumerate().skip(known) {
            // The bars of one kind at one position ignore each other, so no rule comes first.
            for is_empty in [false, true] {
                let earlier = own.bars.clone();
                for &(rule, _) in greedy.iter().filter(|it| it.1 == *token) {
                    let bars = [false, true].map(|is_empty| Bar { rule, position, is_empty });
                    let supposed = Use { bars: [&earlier[..], &bars].concat(), ..own };
                    let mut furthest = start;
                    let made = self.make(&supposed, &mut furthest);
                    if furthest < position {
                        return own;
                    }
                    let bar = Bar { rule, position, is_empty };
                    own.bars.extend(self.has_rival(&supposed, &made, bar).then_some(bar));
                }
            }
        }
        own
    }

    /// Whether a turn like those that `bar` is for takes the token there.
    fn has_rival(&mut self, own: &Use, made: &[Places], bar: Bar) -> bool {
        let (here, mut furthest) = (1 << bar.position, 0);
        for way in &self.reference.spines[own.callee.nonterminal].ways {
            let starts =
                way.wraps.map_or(1 << own.start, |it| wrappable(way, own.callee, &made[it]));
            if way.ends(bar.rule) {
                let starts = starts & if bar.is_empty { here } else { here - 1 };
                self.after(&way.steps, Places::at(starts), &mut furthest);
            }
        }
        furthest > bar.position + self.terms.leeway
    }

    /// Where each member of the callee's cycle can end.
    fn make(&mut self, own: &Use, furthest: &mut usize) -> Vec<Places> {
        let spine = &self.reference.spines[own.callee.nonterminal];
        let mut made = vec![Places::default(); spine.members];
        for way in spine.ways.iter().filter(|way| way.wraps.is_none()) {
            made[way.makes] |= self.turn(own, way, own.start, furthest);
        }
        self.wrap(own, made, furthest)
    }

    /// Given where some members end, wraps them in every way.
    pub fn wrap(&mut self, own: &Use, mut made: Vec<Places>, furthest: &mut usize) -> Vec<Places> {
        let mut tried = vec![Places::default(); made.len()];
        while made != tried {
            let before = std::mem::replace(&mut tried, made.clone());
            for way in &self.reference.spines[own.callee.nonterminal].ways {
                let Some(member) = way.wraps else { continue };
                let starts = |places: &Places| wrappable(way, own.callee, places);
                for start in bits(starts(&tried[member]) & !starts(&before[member])) {
                    made[way.makes] |= self.turn(own, way, start, furthest);
                }
            }
        }
        made
    }

    /// Where one turn can end.
    pub fn turn(&mut self, own: &Use, way: &Way, start: usize, furthest: &mut usize) -> Places {
        let bars = own.bars.iter().filter(|bar| bar.is_empty == (bar.position == start));
        let barred =
            bars.filter(|bar| way.ends(bar.rule)).fold(0, |all, bar| all | 1 << bar.position);
        self.after(&way.steps, Place::at(start).into(), furthest).only(!barred)
    }

    /// Where `steps` can lead from `places`.
    pub fn after(&mut self, steps: &[Step], mut places: Places, furthest: &mut usize) -> Places {
        for step in steps {
            let positions = places.positions();
            if positions == 0 {
                break;
            }
            places = match step {
                Step::Token(token) => {
                    let past = self.select(positions, |_, next| next == Some(*token)) << 1;
                    *furthest = bits(past).fold(*furthest, usize::max);
                    Places::at(past)
                }
                Step::Use { callee, bound } => {
                    let mut ends = Places::default();
                    for start in bits(positions) {
                        let readings = self.readings(*callee, start);
                        *furthest = readings.furthest.max(*furthest);
                        ends |= readings.ends;
                    }
                    ends.bounded(*bound)
                }
                &Step::Predicate { body, negated } => {
                    places.only(self.select(positions, |at, _| self.holds(body, negated, at, true)))
                }
                Step::Operator { tokens, negated } => {
                    places.only(self.select(positions, |_, next| {
                        next.is_some_and(|next| tokens.contains(&next)) != *negated
                    }))
                }
                Step::Unchained(tokens) => places.only(
                    !self.select(positions, |_, next| next.is_some_and(|it| tokens.contains(&it))),
                ),
                Step::Reduce { .. } => places,
            };
        }
        places
    }

    /// The positions that pass a test, which is also given the token there.
    fn select(&self, positions: u64, test: impl Fn(usize, Option<Token>) -> bool) -> u64 {
        let passing = bits(positions).filter(|&at| test(at, self.tokens.get(at).copied()));
        passing.fold(0, |all, at| all | 1 << at)
    }

    /// Past the end of a prefix, the tokens are unknown. A `hopeful` test then succeeds.
    fn holds(&self, body: Symbol, negated: bool, at: usize, hopeful: bool) -> bool {
        (self.matches(body, at, hopeful != negated) != 0) != negated
    }

    /// The positions where the body of a predicate, or a piece of it, can end.
    fn matches(&self, symbol: Symbol, at: usize, hopeful: bool) -> u64 {
        let Some(index) = symbol.nonterminal() else {
            return match self.tokens.get(at) {
                Some(&next) => u64::from(symbol == Symbol::Token(next)) << (at + 1),
                None => u64::from(self.is_prefix && hopeful) << at,
            };
        };
        let nonterminal = &self.reference.bnf.nonterminals[index];
        if let Construct::Predicate { body, negated } = nonterminal.construct {
            return u64::from(self.holds(body, negated, at, hopeful)) << at;
        }
        let past = |starts, &symbol| {
            bits(starts).fold(0, |ends, start| ends | self.matches(symbol, start, hopeful))
        };
        nonterminal.productions.iter().fold(0, |ends, it| ends | it.iter().fold(1 << at, past))
    }
}

/// The positions among `places` where `precedence` lets `way` wrap what ends there.
pub fn wrappable(way: &Way, callee: Callee, places: &Places) -> u64 {
    let is_too_loose = way.level.is_some_and(|level| level < callee.loosest);
    if is_too_loose { 0 } else { places.before_operator(way.level) }
}
