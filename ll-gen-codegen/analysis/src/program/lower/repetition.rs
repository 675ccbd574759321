//! Lists. One with no upper bound is a loop, and a count is written out turn by turn.
//!
//! ```text
//! x{2,} % ","     x "," x more       more = "," x more | ε
//! x{1,3} % ","    x more             more = "," x last | ε      last = "," x | ε
//! ```
//!
//! All turns are the same steps, so that the emitter can make a loop of them again.

use ll_gen_grammar::{Count, Item, ItemKind, Separator};

use super::Lowering;
use crate::program::{Nonterminal, NonterminalKind, Op, Origin, Production, Step, Var};

impl Lowering<'_> {
    /// The steps that push each item on `out`.
    pub(super) fn repetition(
        &mut self,
        item: &Item,
        count: Count,
        separator: Option<&Separator>,
        out: Option<Var>,
        origin: Origin,
    ) -> Vec<Step> {
        match count {
            Count::STAR | Count::PLUS => {
                self.unbounded(item, count.min == 1, separator, out, origin)
            }
            _ => self.counted(item, count, separator, out, origin),
        }
    }

    fn unbounded(
        &mut self,
        item: &Item,
        at_least_one: bool,
        separator: Option<&Separator>,
        out: Option<Var>,
        origin: Origin,
    ) -> Vec<Step> {
        let again = Nonterminal::new(NonterminalKind::Repetition, origin, Vec::new());
        let again = self.program.nonterminals.push(again);
        let mut turn = self.turn(item, out);
        turn.push(Step::Nonterminal(again));
        let inner = self.origin(item.loc);
        if !is_simple(item) && (at_least_one || separator.is_some()) {
            // Written out twice, nested lists would double at each level.
            turn = vec![self.list_nonterminal(origin, vec![Production::new(inner, turn)])];
        }
        let Some(separator) = separator else {
            self.program.nonterminals[again].productions = or_stop(inner, turn.clone(), origin);
            return if at_least_one { turn } else { vec![Step::Nonterminal(again)] };
        };
        let maybe = vec![self.list_nonterminal(origin, or_stop(inner, turn.clone(), origin))];
        let mut next = Vec::new();
        self.item(&separator.item, None, &mut next);
        next.extend_from_slice(if separator.trailing { &maybe } else { &turn });
        self.program.nonterminals[again].productions =
            or_stop(self.origin(separator.item.loc), next, origin);
        if at_least_one { turn } else { maybe }
    }

    fn counted(
        &mut self,
        item: &Item,
        Count { min, max }: Count,
        separator: Option<&Separator>,
        out: Option<Var>,
        origin: Origin,
    ) -> Vec<Step> {
        let inner = self.origin(item.loc);
        let turn = self.turn(item, out);
        let turn = self.shared(item, turn);
        let (mut between, mut opener) = (Vec::new(), inner);
        if let Some(separator) = separator {
            self.item(&separator.item, None, &mut between);
            (between, opener) =
                (self.shared(&separator.item, between), self.origin(separator.item.loc));
        }
        let trailing = separator.is_some_and(|separator| separator.trailing);
        // The productions that take one more item, if there is one, and then go on to `rest`.
        let one_more = |this: &mut Self, rest: &[Step]| {
            let mut next = [&turn[..], rest].concat();
            if trailing {
                next = vec![this.list_nonterminal(origin, or_stop(inner, next, origin))];
            }
            or_stop(opener, [&between[..], &next].concat(), origin)
        };
        // What comes after the first item and all others that must be there.
        let mut rest = Vec::new();
        if let Some(max) = max {
            if trailing {
                rest =
                    vec![self.list_nonterminal(origin, or_stop(opener, between.clone(), origin))];
            }
            for _ in min.max(1)..max {
                let productions = one_more(self, &rest);
                rest = vec![self.list_nonterminal(origin, productions)];
            }
        } else {
            let again = Nonterminal::new(NonterminalKind::Repetition, origin, Vec::new());
            let again = self.program.nonterminals.push(again);
            rest.push(Step::Nonterminal(again));
            self.program.nonterminals[again].productions = one_more(self, &rest);
        }
        let mut steps = turn.clone();
        for _ in 1..min {
            steps.extend_from_slice(&between);
            steps.extend_from_slice(&turn);
        }
        steps.append(&mut rest);
        if min > 0 {
            steps
        } else {
            vec![self.list_nonterminal(origin, or_stop(inner, steps, origin))]
        }
    }

    fn turn(&mut self, item: &Item, list: Option<Var>) -> Vec<Step> {
        self.then(item, list, |value, list| Step::mark(Op::Push, [list, value], None))
    }

    /// `steps`, which are those of `item`, in a form that is short enough to stand in each turn.
    fn shared(&mut self, item: &Item, steps: Vec<Step>) -> Vec<Step> {
        if is_simple(item) {
            return steps;
        }
        let origin = self.origin(item.loc);
        let only = vec![Production::new(origin, steps)];
        let once = Nonterminal::new(NonterminalKind::Alternatives, origin, only);
        vec![Step::Nonterminal(self.program.nonterminals.push(once))]
    }

    fn list_nonterminal(&mut self, list: Origin, productions: Vec<Production>) -> Step {
        let nonterminal = Nonterminal::new(NonterminalKind::Repetition, list, productions);
        Step::Nonterminal(self.program.nonterminals.push(nonterminal))
    }
}

fn is_simple(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Token { .. } | ItemKind::Rule { .. })
}

/// The productions that take `steps`, or end the list.
fn or_stop(origin: Origin, steps: Vec<Step>, list: Origin) -> Vec<Production> {
    vec![Production::new(origin, steps), Production::new(list, Vec::new())]
}
