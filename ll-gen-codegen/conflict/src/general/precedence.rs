//! `precedence` and `#[above]` as conditions on a finished derivation.

use ll_gen_analysis::program::{Origin, Step, Symbol};
use ll_gen_grammar::precedence::{Operator, Winner};
use ll_gen_grammar::{RuleId, TokenId};

use super::cycles::Edge;
use super::{Derivation, Objection, Parser};

pub(super) struct Operators<'a> {
    pub(super) parser: &'a Parser<'a>,
    pub(super) input: &'a [TokenId],
    pub(super) tree: &'a Derivation,
}

impl Operators<'_> {
    /// What the vertex at `index` breaks, by the operator that it applies or the uses that it makes.
    pub(super) fn objection(&self, index: usize) -> Option<Objection> {
        let above = |step: &Step| step.call().map_or(0, |call| call.min_power);
        if self.steps(index).iter().any(|step| above(step) > 0) {
            for (child, step) in self.children(index) {
                if above(step) > 0
                    && let Some(rule) = self.parser.rule_at(self.tree.0[child].symbol)
                    && let Some(position) = self.too_loose(rule, child, above(step))
                {
                    return Some(Objection::Precedence { rule, position });
                }
            }
        }
        let rule = self.parser.rule_at(self.tree.0[index].symbol)?;
        let (outer, position) = self.operator(rule, index)?;
        let objection = Some(Objection::Precedence { rule, position });
        // Every operator along the inner edge of an operand has competed with this one for what
        // stands between them, and must be the winner.
        let mut next = self.operand(rule, index, Edge::First).map(|(left, _)| left);
        while let Some(rival) = next {
            next = self.operand(rule, rival, Edge::Last).map(|(right, _)| right);
            if self.right(rule, rival).is_some_and(|(_, min)| outer.after(min) != Winner::Earlier) {
                return objection;
            }
        }
        // The level also holds for a right operand of another instance.
        let instances = self.parser.grammar.instances(rule);
        let (right, above) = self.operand_among(&instances, index, Edge::Last)?;
        let callee = self.parser.rule_at(self.tree.0[right].symbol)?;
        if callee != rule && self.tree.0[right].start <= position {
            return None;
        }
        self.too_loose(callee, right, min_power(outer, above)).and(objection)
    }

    /// The position of an operator that the use at `at` may not take under `min_power`.
    fn too_loose(&self, rule: RuleId, mut at: usize, min_power: u16) -> Option<usize> {
        loop {
            let (left, _) = self.operand(rule, at, Edge::First)?;
            if let Some((operator, position)) = self.operator(rule, at)
                && operator.after(min_power) != Winner::Later
            {
                return Some(position);
            }
            at = left;
        }
    }

    /// The right operand of a use of `rule`, and its minimum binding power.
    fn right(&self, rule: RuleId, at: usize) -> Option<(usize, u16)> {
        let (operand, above) = self.operand(rule, at, Edge::Last)?;
        if above > 0 {
            return Some((operand, above));
        }
        let (operator, _) = self.operator(rule, at)?;
        Some((operand, min_power(operator, above)))
    }

    /// The operator that a use of `rule` applies, and its position.
    fn operator(&self, rule: RuleId, mut at: usize) -> Option<(Operator, usize)> {
        let (parser, vertices) = (self.parser, &self.tree.0);
        let block = parser.grammar.rules[rule].precedence.as_ref()?;
        let left = self.operand(rule, at, Edge::First);
        let position = left.map_or(vertices[at].start, |(left, _)| vertices[left].end);
        let mut operator = block.operator(*self.input.get(position)?, left.is_none());
        let has_names = block.levels.iter().any(|level| !level.names.is_empty());
        while has_names
            && let Some((child, step)) =
                self.children(at).into_iter().find(|&(child, _)| position < vertices[child].end)
        {
            let callee = step.call().and(parser.rule_at(vertices[child].symbol));
            if let Some(Origin { rule, loc }) = step.origin()
                && let Some(name) = block.name_at(rule, loc, callee, left.is_none())
            {
                operator = Some(block.at_level(name.0));
            }
            let is_helper = |callee: RuleId| {
                let cycle = parser.cycle_of(callee);
                parser.grammar.rules[callee].precedence.is_none()
                    && (cycle.is_empty() || cycle.contains(&parser.body(rule)))
            };
            if !callee.is_none_or(is_helper) {
                break;
            }
            at = child;
        }
        Some((operator?, position))
    }

    /// The use of `rule` that a vertex starts or ends with, also through groups and other rules, and
    /// the minimum binding power that `#[above]` gives it.
    fn operand(&self, rule: RuleId, at: usize, edge: Edge) -> Option<(usize, u16)> {
        self.operand_among(&[rule], at, edge)
    }

    /// The same for the outermost use of any of `rules`, which are instances of one template.
    fn operand_among(&self, rules: &[RuleId], mut at: usize, edge: Edge) -> Option<(usize, u16)> {
        let is_direct =
            matches!(edge, Edge::Last) && self.parser.grammar.rules[rules[0]].direct_operands;
        loop {
            let mut children = self.children(at);
            children.retain(|&(child, _)| {
                is_direct || self.tree.0[child].start < self.tree.0[child].end
            });
            let &(child, step) = match edge {
                Edge::First => children.first()?,
                Edge::Last => children.last()?,
            };
            if self.parser.rule_at(self.tree.0[child].symbol).is_some_and(|it| rules.contains(&it))
            {
                return Some((child, step.call().map_or(0, |call| call.min_power)));
            }
            if is_direct {
                return None;
            }
            at = child;
        }
    }

    /// Each child with the step that it stands for.
    fn children(&self, parent: usize) -> Vec<(usize, &Step)> {
        let steps = self.steps(parent).iter().filter(|step| !step.is_mark());
        self.tree.children(parent).into_iter().zip(steps).collect()
    }

    fn steps(&self, at: usize) -> &[Step] {
        let vertex = &self.tree.0[at];
        match vertex.symbol {
            Symbol::Token(_) => &[],
            Symbol::Nonterminal(id) => {
                &self.parser.program.nonterminals[id].productions[vertex.production].steps
            }
        }
    }
}

/// That of an operator's right operand, where `above` is 0 unless `#[above]` gives one.
fn min_power(operator: Operator, above: u16) -> u16 {
    if above > 0 { above } else { operator.min_power().unwrap_or(operator.power()) }
}
