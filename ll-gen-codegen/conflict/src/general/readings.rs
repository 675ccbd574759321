//! All the trees of a short input, and what the grammar's declarations make of each.

use ll_gen_grammar::{RuleId, TokenId};

use super::order::{Decision, victory};
use super::{Derivation, Filter, Objection, Parser, Ruling, TABLE_BUDGET};

/// An input with more trees than this gets no verdict that rests on knowing them all.
const MOST: usize = 48;

pub struct Reading {
    pub derivation: Derivation,
    pub decisions: Vec<Decision>,
    /// Why it does not compete.
    pub objection: Option<Objection>,
}

impl Parser<'_> {
    /// Every tree of the input, or `None` if they are too many for the budget.
    pub(crate) fn readings(
        &self,
        entry: RuleId,
        input: &[TokenId],
        budget: &mut usize,
    ) -> Option<Vec<Reading>> {
        let mut found = Vec::new();
        let is_complete = self.each_derivation(entry, input, budget, &mut |derivation, ruling| {
            let objection = match ruling {
                Ruling::Allowed => None,
                Ruling::RuledOut(objection) => Some(objection),
                Ruling::Unknown => return false,
            };
            found.push(Reading { derivation, decisions: Vec::new(), objection });
            found.len() <= MOST
        });
        for reading in if is_complete { &mut found[..] } else { &mut [] } {
            self.note_decisions(reading, budget)?;
        }
        is_complete.then_some(found)
    }

    /// Trees of the input that compete, and that no other beats. If there are two, the input has no
    /// first tree. In doubt there are none.
    pub(crate) fn rivals(
        &self,
        entry: RuleId,
        input: &[TokenId],
        budget: &mut usize,
    ) -> Vec<Derivation> {
        let mut rivals = self.unbeaten(entry, input, budget);
        let has_greedy_operators =
            self.left.all.iter().flatten().any(|&id| self.has_block(id) && self.is_greedy(id));
        if rivals.len() > 1 && has_greedy_operators {
            let table = TABLE_BUDGET.min(*budget);
            let mut filter = Filter::new(self, input, table);
            rivals.retain(|tree| filter.vouches_for(tree));
            *budget -= table - filter.budget();
        }
        rivals
    }

    fn unbeaten(&self, entry: RuleId, input: &[TokenId], budget: &mut usize) -> Vec<Derivation> {
        if !self.ordered.contains(&true) {
            return self.derivations(entry, input, budget);
        }
        let all = self.readings(entry, input, budget).unwrap_or_default();
        let mut stands = Vec::new();
        for reading in &all {
            // The filter may hold `greedy` against a tree that the parser lets stand. So such a
            // tree is no rival, but it can still beat one.
            let beats = |other: &Reading| {
                matches!(other.objection, None | Some(Objection::Greedy { .. }))
                    && victory(&other.decisions, &reading.decisions).is_some()
            };
            stands.push(reading.objection.is_none() && !all.iter().any(beats));
            *budget = budget.saturating_sub(all.len() * reading.decisions.len() / 8);
        }
        let mut rivals = Vec::new();
        for (reading, stands) in all.into_iter().zip(stands) {
            rivals.extend(stands.then_some(reading.derivation));
        }
        rivals
    }

    /// Whether some tree of the input competes. `None` if there is no telling.
    pub(crate) fn accepts(
        &self,
        entry: RuleId,
        input: &[TokenId],
        budget: &mut usize,
    ) -> Option<bool> {
        let mut is_allowed = false;
        let is_complete = self.each_derivation(entry, input, budget, &mut |_, ruling| {
            is_allowed = matches!(ruling, Ruling::Allowed);
            matches!(ruling, Ruling::RuledOut(_))
        });
        (is_allowed || is_complete).then_some(is_allowed)
    }

    /// To rank a left-recursive use is a walk over its cycle, so this is charged like the tables.
    fn note_decisions(&self, reading: &mut Reading, budget: &mut usize) -> Option<()> {
        for vertex in &reading.derivation.0 {
            let cycle = vertex.symbol.nonterminal().map_or(0, |id| self.left.members(id).len());
            *budget = budget.checked_sub(1 + cycle)?;
        }
        reading.decisions = self.decisions(&reading.derivation);
        Some(())
    }
}
