//! What each arm of a conflict means in the grammar as written.

use super::arms;
use super::piece::Piece;
use crate::analyze::{Analysis, Conflict};
use crate::grammar::{Grammar, Item, ItemKind};
use crate::program::{Origin, PartKind};

/// One of the two things that the parser could do.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub kind: WayKind,
    pub origin: Origin,
    /// If not, it can be empty, and the lookahead is what follows it.
    pub starts_with_lookahead: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WayKind {
    Alternative,
    /// Wrap the rule just parsed in this left-recursive alternative.
    Extend,
    /// Be done with a left-recursive rule.
    EndRule,
    TakeOption,
    SkipOption,
    Repeat,
    EndRepetition,
}

pub fn ways(grammar: &Grammar, analysis: &Analysis, conflict: &Conflict) -> [Way; 2] {
    let part = &analysis.program.parts[conflict.part];
    let indices = [conflict.arms.0, conflict.arms.1];
    std::array::from_fn(|side| {
        let arm = arms(analysis, conflict)[side];
        let (first, _) = analysis.sets.first_of(&analysis.program, &arm.steps);
        let starts_with_lookahead = first.contains(conflict.tokens[0]);
        // The arm that leaves has the origin of the whole item, and comes after those that enter.
        let leaves = arm.origin.loc == part.origin.loc && indices[side] + 1 == part.arms.len();
        let is_item = |test: fn(&Item) -> bool| {
            matches!(Piece::at(grammar, part.origin), Piece::Item(item) if test(item))
        };
        let (kind, origin) = match part.kind {
            _ if matches!(Piece::at(grammar, arm.origin), Piece::Rule(_)) => (WayKind::EndRule, arm.origin),
            PartKind::Option if is_item(|item| matches!(item.kind, ItemKind::Optional(_))) => {
                (if leaves { WayKind::SkipOption } else { WayKind::TakeOption }, part.origin)
            }
            PartKind::Repetition if is_item(|item| matches!(item.kind, ItemKind::Repeat { .. })) => {
                (if leaves { WayKind::EndRepetition } else { WayKind::Repeat }, part.origin)
            }
            PartKind::Ascent(_) => (WayKind::Extend, arm.origin),
            _ => (WayKind::Alternative, arm.origin),
        };
        Way { kind, origin, starts_with_lookahead }
    })
}
