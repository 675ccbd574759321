//! The edges of one state.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::Id;

use super::closure::{Configuration, decided};
use super::masks::{Mask, Tokens, mask, split};
use super::stacks::{ANYTHING, Shape};
use super::{Builder, CallerTest, Entered, StateId, Target};

/// The edges are made for this state, and one word of tokens.
struct Source<'a> {
    configurations: &'a [Configuration],
    is_ordered: bool,
    word: usize,
}

impl Builder<'_> {
    /// There is at least one. Tokens without an edge are errors, which are left to the general parser.
    pub(super) fn edges_of(&mut self, state: StateId) -> Vec<(Tokens, Target)> {
        let state = &self.states.members()[state.index()];
        let (is_ordered, entered) = (state.is_ordered, state.entered);
        let configurations = &state.configurations.clone();
        let (mut edges, mut all_contested) = (Vec::new(), Vec::new());
        for word in 0..self.bnf.words {
            let possible = match entered {
                Entered::ByCaller(next) if next.word == word => next.mask,
                Entered::ByCaller(_) => 0,
                _ => Mask::MAX,
            };
            let source = &Source { configurations, is_ordered, word };
            // A reading that takes a greedy token rules out others, even if it fails later.
            let mask =
                self.add_uncontested(source, possible, &mut edges) & !mask(&self.bnf.greedy, word);
            all_contested.push(Tokens { word, mask });
            self.agenda.allow(Tokens { word, mask });
        }
        for &(tokens, _) in &edges {
            self.agenda.allow(tokens);
        }
        for Tokens { word, mask: mut contested } in all_contested {
            let source = &Source { configurations, is_ordered, word };

            if entered == Entered::ByOpener {
                contested = self.add_skips(source, contested, &mut edges);
            }
            for (tokens, running) in self.runs(configurations, Tokens { word, mask: contested }) {
                self.add_moves(
                    &Source { configurations: &running, is_ordered, word },
                    tokens,
                    &mut edges,
                );
                contested &= !tokens;
            }
            self.add_moves(source, contested, &mut edges);
        }
        if edges.is_empty() {
            edges.push((Tokens { word: 0, mask: 0 }, Target::General));
        }
        edges
    }

    /// Adds the tokens that only one production can start with, and returns those that several can.
    fn add_uncontested(
        &mut self,
        &Source { configurations, word, .. }: &Source<'_>,
        possible: Mask,
        edges: &mut Vec<(Tokens, Target)>,
    ) -> Mask {
        let mut by_production = Vec::new();
        for configuration in configurations {
            let production = configuration.production as usize;
            by_production.resize(by_production.len().max(production + 1), 0);
            by_production[production] |= possible & self.stacks.first(configuration.stack, word);
        }
        self.stacks.work += 1 + (configurations.len() + by_production.len()) / 4;
        let (mut once, mut twice) = (0, 0);
        for &first in &by_production {
            (once, twice) = (once | first, twice | once & first);
        }
        for (production, first) in by_production.iter().enumerate() {
            if first & !twice != 0 {
                edges.push((
                    Tokens { word, mask: first & !twice },
                    Target::Production(production as u32),
                ));
            }
        }
        twice
    }

    /// Steps over the bracket for the configurations that its first token leaves. Returns the tokens
    /// on which two productions would then be alike, so that the bracket has to be read.
    fn add_skips(
        &mut self,
        &Source { configurations, is_ordered, word }: &Source<'_>,
        mut contested: Mask,
        edges: &mut Vec<(Tokens, Target)>,
    ) -> Mask {
        let mut groups = vec![contested & !self.bnf.first.get(self.bnf.closer.0, word)];
        if groups[0] == 0 {
            return contested;
        }
        for configuration in configurations {
            split(&mut groups, self.stacks.first(configuration.stack, word));
        }
        for mask in groups {
            let mut left = Vec::new();
            for &configuration in configurations {
                if self.stacks.first(configuration.stack, word) & mask != 0 {
                    left.push(configuration);
                }
            }
            let Some(after) = self.skips.over(&mut self.stacks, &left) else { continue };
            let after = self.stacks.distinct(&after, is_ordered);
            if self.stacks.shared(&after) == 0 {
                // The general parser would have to read all of the bracket.
                self.agenda.follow(Tokens { word, mask });
                self.agenda.chance = self.agenda.chance.saturating_mul(2);
                let target = self.state(&after, is_ordered, Entered::Plainly, Target::Closer);
                edges.push((Tokens { word, mask }, target));
                contested &= !mask;
            }
        }
        contested
    }

    fn add_moves(
        &mut self,
        &Source { configurations, is_ordered, word }: &Source<'_>,
        contested: Mask,
        edges: &mut Vec<(Tokens, Target)>,
    ) {
        if contested == 0 {
            return;
        }
        let moves = self.stacks.moves(configurations, Tokens { word, mask: contested }, is_ordered);
        let (mut groups, mut last) = (vec![contested], 0);
        split(&mut groups, self.bnf.first.get(self.bnf.opener.0, word));
        split(&mut groups, end_of_input(word));
        for next in &moves {
            if std::mem::replace(&mut last, next.tokens) != next.tokens {
                split(&mut groups, next.tokens);
            }
        }
        self.stacks.work += moves.len() * groups.len() / 16;
        for mask in groups {
            let (mut all, mut leaves) = (Vec::new(), Vec::new());
            for next in &moves {
                if next.tokens & mask != 0 {
                    all.push(next.configuration);
                    leaves.push(!next.has_taken);
                }
            }
            let next = Tokens { word, mask };
            self.agenda.follow(next);
            let target = match decided(&all) {
                None if leaves.contains(&true) => self.leave(&all, &leaves, is_ordered, next),
                _ => self.take(&all, is_ordered, next),
            };
            edges.push((next, target));
        }
    }

    /// The target for configurations that have all taken the token.
    fn take(&mut self, all: &[Configuration], is_ordered: bool, next: Tokens) -> Target {
        if next.mask == end_of_input(next.word) {
            return decided(&self.stacks.distinct(all, is_ordered)).unwrap_or(Target::General);
        }
        let opens = next.mask & self.bnf.first.get(self.bnf.opener.0, next.word) != 0;
        let entered = if opens { Entered::ByOpener } else { Entered::Plainly };
        self.state(all, is_ordered, entered, Target::Next)
    }

    /// The target where some configurations, as `leaves` says, are at the bottom before the token.
    fn leave(
        &mut self,
        all: &[Configuration],
        leaves: &[bool],
        is_ordered: bool,
        next: Tokens,
    ) -> Target {
        let (mut staying, mut leaving, mut unfollowed) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &configuration) in all.iter().enumerate() {
            if leaves[index] {
                leaving.push(configuration);
                unfollowed.push(Configuration { stack: ANYTHING, is_sure: false, ..configuration });
            } else {
                staying.push(configuration);
                unfollowed.push(configuration);
            }
        }
        let Shape::Bottom(list) = self.stacks.stacks[leaving[0].stack].shape else {
            return Target::General;
        };
        let (mut callers, mut all_pass) = (Vec::new(), true);
        for caller in self.stacks.callers[list].clone() {
            let after = self.stacks.after(caller);
            let fits = self.stacks.first(after, next.word) & next.mask != 0;
            let rest = caller.rest.map_or(0, |rest| self.bnf.first.get(rest.0, next.word));
            all_pass &= fits && rest & next.mask == 0;
            if fits {
                callers.push((caller.step, after));
            }
            self.stacks.work += 1;
        }
        // Callers that all hand the token on to theirs would multiply the states, and say nothing.
        if all_pass {
            return self.take(&unfollowed, is_ordered, next);
        }
        let otherwise = self.take(&staying, is_ordered, next);
        let mut steps = Vec::new();
        self.agenda.chance /= callers.len().max(1).isqrt() as u64;
        // Productions that both leave go on alike, whatever the caller.
        let is_hopeless = decided(&leaving).is_none();
        for (step, after) in callers {
            let mut returned = Vec::new();
            for index in 0..if is_hopeless { 0 } else { all.len() } {
                let mut stack = self.stacks.with_bottom(all[index].stack, after);
                if !leaves[index] {
                    stack = self.stacks.push(self.bnf.any, stack);
                }
                returned.push(Configuration { stack, ..all[index] });
            }
            steps.push((
                step,
                self.state(&returned, is_ordered, Entered::ByCaller(next), Target::Same),
            ));
        }
        self.caller_tests.push(CallerTest { steps, otherwise });
        Target::Caller(self.caller_tests.len() - 1)
    }
}

fn end_of_input(word: usize) -> Mask {
    Mask::from(word == 0) << TokenId::END.index()
}
