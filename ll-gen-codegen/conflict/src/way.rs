//! What each arm of a conflict means in the grammar as written.

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::{Arm, Origin, Part, PartKind, Program, Symbol};
use ll_gen_grammar::{Grammar, ItemKind, TokenId, TokenSet};

use super::phrases::Phrases;
use super::piece::Piece;

/// One of the two things that the parser could do.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub kind: WayKind,
    pub origin: Origin,
    /// If not, it can be empty, and the lookahead is what follows it.
    pub starts_with_lookahead: bool,
    /// The choice comes after a start that factoring took out of the alternative.
    pub after_shared_start: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WayKind {
    Alternative,
    /// Wrap the rule just parsed in this left-recursive alternative.
    Extend,
    /// Be done with a left-recursive rule.
    EndRule,
    /// Be done with an alternative that ends with the rule just parsed.
    EndAlternative,
    TakeOption,
    SkipOption,
    Repeat,
    EndRepetition,
}

impl Way {
    /// Factoring joins alternatives into one arm, under the origin of the first. If that one does
    /// not match the start of `rest`, this finds the one that does.
    pub(super) fn narrow(&mut self, written: &mut Phrases<'_>, rest: &[TokenId]) {
        let is_own = |arm: &Arm| arm.origin.loc == self.origin.loc;
        let mut choices =
            written.program.parts.iter().filter(|part| part.origin.rule == self.origin.rule);
        let Some(choice) = choices.find(|part| part.arms.len() > 1 && part.arms.iter().any(is_own))
        else {
            return;
        };
        if self.kind == WayKind::Alternative
            && self.starts_with_lookahead
            && !self.after_shared_start
        {
            let start = written.start(&[rest, &[TokenId::END]].concat(), &TokenSet::default());
            let mut later = choice.arms.iter().skip_while(|arm| !is_own(arm));
            let found = later.find(|arm| {
                written
                    .through_arm(&start, arm, arm.steps.len())
                    .values()
                    .any(|phrase| phrase.cost > 0)
            });
            self.origin = found.map_or(self.origin, |arm| arm.origin);
        }
    }
}

/// Reads the arms of a conflict against the grammar as written.
pub struct Ways<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub written: &'a Program,
    pub written_sets: &'a Sets,
}

impl Ways<'_> {
    pub fn of(&self, conflict: &Conflict) -> [Way; 2] {
        let part = &self.analysis.program.parts[conflict.part];
        [conflict.arms.0, conflict.arms.1].map(|index| self.way(part, index, conflict.tokens[0]))
    }

    fn way(&self, part: &Part, index: usize, token: TokenId) -> Way {
        let arm = &part.arms[index];
        let after_shared_start = part.kind == PartKind::Factored;
        let way = |kind, origin, starts_with_lookahead| Way {
            kind,
            origin,
            starts_with_lookahead,
            after_shared_start,
        };
        if matches!(Piece::at(self.grammar, arm.origin), Piece::Rule(_)) {
            return way(WayKind::EndRule, arm.origin, false);
        }
        // The arm that leaves has the origin of the whole item, and comes after those that enter.
        let leaves = arm.origin.loc == part.origin.loc && index + 1 == part.arms.len();
        let item = match Piece::at(self.grammar, part.origin) {
            Piece::Item(item) => Some(&item.kind),
            _ => None,
        };
        let starts = !leaves && self.starts_as_written(arm, token);
        match (part.kind, item) {
            (PartKind::Option, Some(ItemKind::Optional(_))) => way(
                if leaves { WayKind::SkipOption } else { WayKind::TakeOption },
                part.origin,
                starts,
            ),
            (PartKind::Repetition, Some(ItemKind::Repeat { .. })) => way(
                if leaves { WayKind::EndRepetition } else { WayKind::Repeat },
                part.origin,
                starts,
            ),
            (PartKind::Ascent(_), _) if self.starts(arm, token) => {
                way(WayKind::Extend, self.taker(arm, token).origin, true)
            }
            (PartKind::Ascent(_), _) => way(WayKind::EndAlternative, arm.origin, false),
            (PartKind::Factored, _) => {
                way(WayKind::Alternative, arm.origin, self.starts(arm, token))
            }
            _ => way(WayKind::Alternative, arm.origin, self.starts_as_written(arm, token)),
        }
    }

    fn starts(&self, arm: &Arm, token: TokenId) -> bool {
        self.analysis.sets.first_of(&self.analysis.program, &arm.steps).0.contains(token)
    }

    /// Factoring may have copied what follows a choice into each of its arms.
    fn starts_as_written(&self, arm: &Arm, token: TokenId) -> bool {
        let parts = self.written.parts.iter().filter(|part| part.origin.rule == arm.origin.rule);
        let mut written =
            parts.flat_map(|part| &part.arms).filter(|other| other.origin.loc == arm.origin.loc);
        self.starts(arm, token)
            && written
                .any(|arm| self.written_sets.first_of(self.written, &arm.steps).0.contains(token))
    }

    /// Looks past alternatives that only rename the rule in hand, as `prefix = call` does, to the
    /// one that takes the token.
    fn taker<'a>(&'a self, mut arm: &'a Arm, token: TokenId) -> &'a Arm {
        let program = &self.analysis.program;
        while let Some(Symbol::Part(next)) = program.symbols(&arm.steps).next()
            && let Part { kind: PartKind::Ascent(_), arms, .. } = &program.parts[next]
            && let Some(inner) = arms.iter().find(|inner| self.starts(inner, token))
        {
            arm = inner;
        }
        arm
    }
}
