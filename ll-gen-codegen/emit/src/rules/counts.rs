//! `for` loops for the turns of a counted repetition, which lowering wrote out one by one.
//!
//! ```text
//! x x x x                       =>    for _ in 0..4 { x }
//! [x [x [x [x]]]]               =>    for _ in 0..4 { let X = next else { break }; x }
//! ```
//!
//! Turns roll up only where they are the same steps, chosen by the same test. Factoring or a scan
//! may have made some of them differ, and those stay written out.

use ll_gen_analysis::program::{NonterminalId, NonterminalKind, Step};
use ll_gen_transform::liveness::Vars;
use proc_macro2::Literal;
use quote::quote;

use super::Writer;
use super::block::Block;
use super::code::{Code, Statement};
use super::flow::Flow;

/// Fewer turns read better written out.
const FEWEST_TURNS: usize = 4;
/// The most steps in a turn: a separator and an item, with their marks.
const LONGEST_TURN: usize = 6;

/// An optional turn, or under `%%` one half of it. Its nonterminal takes `steps[..length]` and goes
/// on to the next link, or else ends the list.
struct Link<'a> {
    nonterminal: NonterminalId,
    steps: &'a [Step],
    length: usize,
}

impl<'a> Writer<'a> {
    /// If the first `count` of `steps` start with a run of equal turns, writes the loop for it and
    /// returns how many steps that covers. `live_after` gives what is live after so many steps.
    pub(super) fn required_turns<'v>(
        &mut self,
        steps: &[Step],
        count: usize,
        live_after: &dyn Fn(usize) -> &'v Vars,
        flow: &Flow,
        block: &mut Block,
    ) -> Option<usize> {
        let same = |a: usize, b: usize| steps[a] == steps[b];
        let (period, mut turns) = run(count, LONGEST_TURN, &same)?;
        // A contextual lexer is told of other tokens after the last turn.
        turns -= usize::from(self.cursor.is_told_what_follows());
        let set = self.liveness.may_set(&steps[..period]);
        let escapes = |after: usize| !set.intersection(live_after(after)).is_empty();
        if steps[..period].iter().all(Step::is_mark) || escapes(period) || escapes(period * turns) {
            return None;
        }
        block.forget_position();
        let mut inner = block.inner();
        self.steps(steps, period, flow, &mut inner);
        block.add(for_loop(turns, inner));
        Some(period * turns)
    }

    /// If a long chain of optional turns begins at `start`, writes all of it. Nested, it would be
    /// as deep as it is long.
    pub(super) fn optional_turns(
        &mut self,
        start: NonterminalId,
        flow: &Flow,
        block: &mut Block,
    ) -> Option<()> {
        let links = self.chain(start, flow)?;
        let (decisions, label) = (&self.analysis.decisions, self.label("counted"));
        let rollable = links.len() - usize::from(self.cursor.is_told_what_follows());
        block.forget_position();
        let (mut whole, mut at) = (block.inner(), 0);
        while at < links.len() {
            let same = |a: usize, b: usize| {
                let (a, b) = (&links[at + a], &links[at + b]);
                let (one, other) = (&decisions[a.nonterminal], &decisions[b.nonterminal]);
                a.steps[..a.length] == b.steps[..b.length]
                    && (one.depth, other.depth) == (1, 1)
                    && one.predict == other.predict
            };
            let (period, turns) = run(rollable.saturating_sub(at), 2, &same).unwrap_or((1, 1));
            let is_last_loop = turns > 1 && at + period * turns == links.len();
            let label = (!is_last_loop).then(|| self.use_label(label));
            let mut inner = whole.inner();
            for link in &links[at..at + period] {
                self.leave_unless_taken(link.nonterminal, quote!(break #label), flow, &mut inner);
                self.steps(link.steps, link.length, flow, &mut inner);
            }
            if turns > 1 {
                whole.add(for_loop(turns, inner));
            } else {
                whole.absorb(inner);
            }
            at += period * turns;
        }
        let body = whole.end(Code::default());
        block.add(Statement::Control(match self.label_declaration(label) {
            Some(label) => quote!(#label { #body }),
            None => quote!(#body),
        }));
        Some(())
    }

    /// The links from `start` to the end of its list, if there are many, no jump leads into them,
    /// and they set no variable that outlives its turn.
    fn chain(&self, start: NonterminalId, flow: &Flow) -> Option<Vec<Link<'a>>> {
        let nonterminals = &self.analysis.program.nonterminals;
        let is_link = |id: NonterminalId| {
            let nonterminal = &nonterminals[id];
            nonterminal.kind == NonterminalKind::Repetition
                && nonterminal.origin == nonterminals[start].origin
                && matches!(&nonterminal.productions[..], [_, exit] if exit.steps.is_empty())
                && !flow.ends_at(Some(id))
        };
        let (mut links, mut next) = (Vec::<Link<'a>>::new(), Some(start).filter(|&id| is_link(id)));
        while let Some(nonterminal) = next {
            if links.iter().any(|link| link.nonterminal == nonterminal) {
                return None;
            }
            let turn = &nonterminals[nonterminal].productions[0];
            next = turn.tail().filter(|&id| is_link(id));
            let length = turn.steps.len() - usize::from(next.is_some());
            links.push(Link { nonterminal, steps: &turn.steps, length });
        }
        // A last link that is like an earlier one goes on to nothing else.
        let [.., a, b, last] = &links[..] else { return None };
        let ends = [a, b].iter().any(|link| link.steps[..link.length] == *last.steps);
        let live = self.liveness.before(&Step::Nonterminal(start), &flow.live);
        let keeps_to_itself = |link: &Link<'_>| {
            let own = self.liveness.before(&Step::Nonterminal(link.nonterminal), &live);
            self.liveness.may_set(link.steps).intersection(&own).is_empty()
        };
        (links.len() >= FEWEST_TURNS && ends && links.iter().all(keeps_to_itself)).then_some(links)
    }
}

/// The shortest period up to `longest` with which the first of `length` elements repeat, and how
/// many times they do, if that is worth a loop.
fn run(
    length: usize,
    longest: usize,
    same: &dyn Fn(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    for period in 1..=longest.min(length / FEWEST_TURNS) {
        let mut end = period;
        while end < length && same(end - period, end) {
            end += 1;
        }
        if end / period >= FEWEST_TURNS {
            return Some((period, end / period));
        }
    }
    None
}

fn for_loop(turns: usize, body: Block) -> Statement {
    let (turns, body) = (Literal::usize_unsuffixed(turns), body.end(Code::default()));
    Statement::Control(quote!(for _ in 0..#turns { #body }))
}
