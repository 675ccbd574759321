//! One branch for all the tokens of a `.` or a `~x`, which lowering gave a production each.

use ll_gen_analysis::program::{NonterminalId, Production, Step};

use super::Writer;

impl Writer<'_> {
    /// For each production, the first one that differs from it only in which token of a set it
    /// starts with. That one is written for all.
    pub(super) fn representatives(&self, nonterminal: NonterminalId) -> Vec<usize> {
        let productions = &self.analysis.program.nonterminals[nonterminal].productions;
        let mut representatives = Vec::from_iter(0..productions.len());
        if !self.cursor.has_sets {
            return representatives;
        }
        let mut distinct: Vec<usize> = Vec::new();
        for (index, production) in productions.iter().enumerate() {
            match distinct.iter().rfind(|&&other| self.are_alike(&productions[other], production)) {
                Some(&other) => representatives[index] = other,
                None => distinct.push(index),
            }
        }
        representatives
    }

    /// `productions`, with those together that have the same representative.
    pub(super) fn classes(
        &self,
        nonterminal: NonterminalId,
        productions: &[usize],
    ) -> Vec<Vec<usize>> {
        let representatives = self.representatives(nonterminal);
        let mut classes = vec![Vec::new(); representatives.len()];
        for &production in productions {
            classes[representatives[production]].push(production);
        }
        classes.retain(|class| !class.is_empty());
        classes
    }

    fn are_alike(&self, a: &Production, b: &Production) -> bool {
        let Some(first) = a.steps.iter().position(|step| !step.is_mark()) else { return false };
        let (
            Step::Token { token, out, origin },
            Some(Step::Token { token: other, out: other_out, origin: other_origin }),
        ) = (&a.steps[first], b.steps.get(first))
        else {
            return false;
        };
        // Each extern token has a value of its own type.
        let has_fields = out.is_some() && self.grammar.header.extern_tokens.is_some();
        // In a tree, a host gives its kind to the soft keyword that it takes.
        let is_host = |token| self.grammar.soft.keywords(token).is_some();
        let retags = self.grammar.header.tree && (is_host(*token) || is_host(*other));
        (origin, out, a.power) == (other_origin, other_out, b.power)
            && !has_fields
            && !retags
            && a.steps[..first] == b.steps[..first]
            && a.steps[first + 1..] == b.steps[first + 1..]
    }
}
