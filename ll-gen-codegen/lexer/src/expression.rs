//! From a token's expression to what it matches.
//!
//! All that a regular expression can say becomes one, and takes the same way as a pattern does.
//! Only differences and predicates, and what stands around them, become terms.

use ll_gen_grammar::expression::{Definition, Expression, Operator};
use ll_gen_grammar::{Count, Header};
use regex_syntax::hir::{Dot, Hir, HirKind, Repetition};

use super::alphabet::Alphabet;
use super::budget::{Budget, Exhausted};
use super::condition::{Conditions, Holds};
use super::derivative::{TermId, Terms};
use super::determinize::automaton;
use super::translate::Classes;
use super::{Dfa, FaultKind, StateId, Unsupported, pattern};

/// The texts that a token matches.
pub(super) enum Language {
    Regular(Hir),
    Automaton(Dfa),
}

#[derive(Clone)]
enum Lowered {
    Regular(Box<Hir>),
    Term(TermId),
}

type Lowering = Result<Lowered, FaultKind>;

pub(super) struct Lowerer<'a> {
    pub header: &'a Header,
    alphabet: Option<&'a Alphabet>,
    classes: Classes,
    terms: Terms<'a>,
    pub conditions: Conditions,
    /// The definitions that have been lowered, by number.
    definitions: Vec<Option<Lowered>>,
    /// The part of an expression that the last fault is in, unless it is in the whole.
    pub culprit: Option<Expression>,
}

impl<'a> Lowerer<'a> {
    pub fn new(header: &'a Header, alphabet: Option<&'a Alphabet>, budget: &'a mut Budget) -> Self {
        let (classes, conditions, definitions) = Default::default();
        let terms = Terms::new(budget);
        Self { header, alphabet, classes, terms, conditions, definitions, culprit: None }
    }

    pub fn budget(&mut self) -> &mut Budget {
        self.terms.budget
    }

    /// It has a match, and none that is empty.
    pub fn language(&mut self, expression: &Expression) -> Result<Language, FaultKind> {
        let (has_empty, has_any, language) = match self.lower(expression)? {
            Lowered::Regular(hir) => (
                pattern::matches(&hir, false),
                pattern::matches(&hir, true),
                Language::Regular(*hir),
            ),
            Lowered::Term(term) => {
                let dfa = self.conditions.automaton(term, &mut self.terms)?;
                let has_empty = !dfa.states[StateId::START].accepts.is_empty();
                (has_empty, !dfa.is_empty(), Language::Automaton(dfa))
            }
        };
        match (has_empty, has_any) {
            (true, _) => Err(FaultKind::MatchesEmpty),
            (_, false) => Err(FaultKind::MatchesNothing),
            _ => Ok(language),
        }
    }

    /// What a row of predicates comes to.
    pub fn condition(&mut self, predicates: &Expression) -> Result<Holds, FaultKind> {
        let lowered = self.lower(predicates)?;
        let term = self.term(lowered)?;
        Ok(self.conditions.of(term, &mut self.terms)?)
    }

    pub fn literal(&mut self, text: &str) -> Result<Hir, FaultKind> {
        let hir = pattern::literal(text, self.header, self.terms.budget)?;
        Ok(self.over_stand_ins(hir)?)
    }

    pub fn regex(&mut self, regex: &str) -> Result<Hir, FaultKind> {
        let hir = pattern::parse(regex, self.header, &mut self.classes, self.terms.budget)?;
        Ok(self.over_stand_ins(hir)?)
    }

    fn over_stand_ins(&mut self, hir: Hir) -> Result<Hir, Exhausted> {
        let Some(alphabet) = self.alphabet else { return Ok(hir) };
        self.budget().spend(pattern::size(&hir))?;
        Ok(pattern::rebuilt(&hir, 0, &|class| alphabet.simplified(class)))
    }

    /// A regular expression that matches at least all that this one does, with the groups of its
    /// patterns numbered from the left. `groups` counts them.
    pub fn outline(&mut self, expression: &Expression, groups: &mut u32) -> Result<Hir, FaultKind> {
        self.budget().spend(4)?;
        let operands = match &expression.operator {
            Operator::Literal(text) => return self.literal(text),
            Operator::Regex(regex) => {
                let hir = self.regex(regex)?;
                let before = *groups;
                *groups += hir.properties().explicit_captures_len() as u32;
                return Ok(pattern::rebuilt(&hir, before, &Clone::clone));
            }
            Operator::Name(_, Some(definition)) => std::slice::from_ref(&definition.expression),
            Operator::Any | Operator::Except => return Ok(self.any()),
            Operator::Predicate { .. } => &[],
            Operator::Difference => &expression.operands[..1],
            _ => &expression.operands,
        };
        let mut parts = Vec::new();
        for operand in operands {
            parts.push(self.outline(operand, groups)?);
        }
        Ok(self.regular(&expression.operator, parts)?)
    }

    fn lower(&mut self, expression: &Expression) -> Lowering {
        if let Operator::Name(_, Some(definition)) = &expression.operator {
            return self.definition(definition);
        }
        let mut operands = Vec::new();
        for operand in &expression.operands {
            operands.push(self.lower(operand)?);
        }
        let lowered = self.apply(&expression.operator, operands);
        if lowered.as_ref().is_err_and(|fault| *fault != FaultKind::TooLarge) {
            self.culprit = Some(expression.clone());
        }
        lowered
    }

    fn definition(&mut self, definition: &Definition) -> Lowering {
        let number = definition.number;
        self.definitions.resize(self.definitions.len().max(number + 1), None);
        let lowered = match self.definitions[number].take() {
            Some(lowered) => lowered,
            None => self.lower(&definition.expression)?,
        };
        if let Lowered::Regular(hir) = &lowered {
            self.budget().spend(pattern::size(hir))?;
        }
        Ok(self.definitions[number].insert(lowered).clone())
    }

    fn apply(&mut self, operator: &Operator, operands: Vec<Lowered>) -> Lowering {
        self.budget().spend(4 + operands.len())?;
        let hir = match operator {
            Operator::Literal(text) => self.literal(text)?,
            Operator::Regex(regex) => self.regex(regex)?,
            Operator::Any => self.any(),
            Operator::Sequence | Operator::Choice | Operator::Optional | Operator::Repeat(_) => {
                let mut merged = self.merged(operator, operands)?;
                return match merged[..] {
                    [Lowered::Regular(_)] => Ok(merged.remove(0)),
                    _ => self.irregular(operator, merged),
                };
            }
            _ => return self.irregular(operator, operands),
        };
        Ok(Lowered::Regular(Box::new(hir)))
    }

    /// Applies the operator to each run of regular operands.
    fn merged(
        &mut self,
        operator: &Operator,
        operands: Vec<Lowered>,
    ) -> Result<Vec<Lowered>, Exhausted> {
        let (mut merged, mut run) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand {
                Lowered::Regular(hir) => run.push(*hir),
                term if run.is_empty() => merged.push(term),
                term => {
                    let hir = self.regular(operator, std::mem::take(&mut run))?;
                    merged.extend([Lowered::Regular(Box::new(hir)), term]);
                }
            }
        }
        if !run.is_empty() || merged.is_empty() {
            merged.push(Lowered::Regular(Box::new(self.regular(operator, run)?)));
        }
        Ok(merged)
    }

    fn regular(&mut self, operator: &Operator, parts: Vec<Hir>) -> Result<Hir, Exhausted> {
        // Joining copies each part, and the classes that end choices once for each choice.
        let mut union = 0;
        for part in &parts {
            let last = part.kind().subs().last().unwrap_or(part);
            if matches!((operator, last.kind()), (Operator::Choice, HirKind::Class(_))) {
                union += pattern::size(last);
            }
            self.budget().spend(union + pattern::size(part) / 4)?;
        }
        Ok(match (operator, bounds(operator)) {
            (Operator::Choice, _) => Hir::alternation(parts),
            (_, Some((min, max))) => {
                let sub = Box::new(Hir::concat(parts));
                Hir::repetition(Repetition { min, max, greedy: true, sub })
            }
            _ => Hir::concat(parts),
        })
    }

    fn irregular(&mut self, operator: &Operator, operands: Vec<Lowered>) -> Lowering {
        let mut parts = Vec::new();
        for operand in operands {
            parts.push(self.term(operand)?);
        }
        let terms = &mut self.terms;
        Ok(Lowered::Term(match (operator, bounds(operator)) {
            (_, Some((min, max))) => terms.repeat(parts[0], min, max)?,
            (Operator::Choice, _) => terms.choice(&parts)?,
            (Operator::Except, _) => self.except(parts[0])?,
            (Operator::Difference, _) => {
                let dropped = terms.choice(&parts[1..])?;
                terms.difference(parts[0], dropped)?
            }
            (Operator::Predicate { negated }, _) => {
                let not = terms.not(parts[0])?;
                if *negated { not } else { terms.not(not)? }
            }
            _ => {
                let mut rest = TermId::EMPTY;
                while let Some(part) = parts.pop() {
                    rest = terms.sequence(part, rest)?;
                }
                rest
            }
        }))
    }

    fn except(&mut self, excluded: TermId) -> Result<TermId, FaultKind> {
        let any = self.term(Lowered::Regular(Box::new(self.any())))?;
        let longer = self.terms.difference(excluded, any)?;
        if !self.conditions.automaton(longer, &mut self.terms)?.is_empty() {
            return Err(FaultKind::Unsupported(Unsupported::LongComplement));
        }
        Ok(self.terms.difference(any, excluded)?)
    }

    fn term(&mut self, lowered: Lowered) -> Result<TermId, Exhausted> {
        match lowered {
            Lowered::Term(term) => Ok(term),
            Lowered::Regular(hir) => {
                let dfa = automaton(&hir, self.terms.budget)?;
                self.terms.regular(dfa)
            }
        }
    }

    fn any(&self) -> Hir {
        Hir::dot(if self.header.bytes { Dot::AnyByte } else { Dot::AnyChar })
    }
}

/// The least and the most turns of a repetition. A count that overflows is past the budget anyway.
fn bounds(operator: &Operator) -> Option<(u32, Option<u32>)> {
    let turns = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
    match *operator {
        Operator::Optional => Some((0, Some(1))),
        Operator::Repeat(Count { min, max }) => Some((turns(min), max.map(turns))),
        _ => None,
    }
}
