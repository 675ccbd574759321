//! Predicates, `precedence` and `greedy` as conditions on a finished derivation. They work on
//! grammars that do not build.

use ll_gen_analysis::program::{NonterminalId, Origin, PredicateId, Symbol, Verdict};
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::precedence::Operators;
use super::{Derivation, Parser, Vertex};
use crate::phrases::{Forbidden, Phrases};

pub enum Ruling {
    Allowed,
    RuledOut(Objection),
    /// The budget ran out.
    Unknown,
}

/// A declaration that a derivation breaks, at the token with the index `position`.
#[derive(Clone, Copy, Debug)]
pub enum Objection {
    /// The rule is done there, though it could have taken the token.
    Greedy { rule: RuleId, position: usize },
    /// The operator there has an operand that belongs to another, or the other way round.
    Precedence { rule: RuleId, position: usize },
    /// A predicate of this alternative fails there.
    Predicate { origin: Origin, position: usize },
}

/// Rules on the derivations of one input.
pub struct Filter<'a> {
    parser: &'a Parser<'a>,
    input: &'a [TokenId],
    phrases: Phrases<'a>,
    /// The tokens that any rule is greedy for.
    greedy: TokenSet,
    /// Whether a turn of an operator loop was let stand, though `greedy` may rule it out.
    has_doubt: bool,
}

impl<'a> Filter<'a> {
    /// `budget` covers all rulings together.
    pub fn new(parser: &'a Parser<'a>, input: &'a [TokenId], budget: usize) -> Self {
        let mut greedy = TokenSet::default();
        for rule in parser.grammar.rules.iter() {
            for &(token, _) in &rule.greedy {
                greedy.insert(token);
            }
        }
        let phrases = Phrases::new(parser.program, parser.sets, budget);
        Self { parser, input, phrases, greedy, has_doubt: false }
    }

    pub(super) fn budget(&self) -> usize {
        self.phrases.budget()
    }

    pub fn rule_on(&mut self, tree: &Derivation) -> Ruling {
        let operators = Operators { parser: self.parser, input: self.input, tree };
        for index in 0..tree.0.len() {
            let objection = self.against_predicates(tree, index);
            if let Some(objection) = objection.or_else(|| operators.objection(index)) {
                return Ruling::RuledOut(objection);
            }
        }
        for (index, vertex) in tree.0.iter().enumerate() {
            if self.input.get(vertex.end).is_some_and(|&next| self.greedy.contains(next)) {
                let objection = self.against_greedy(tree, index);
                if self.phrases.is_exhausted() {
                    return Ruling::Unknown;
                }
                if let Some(objection) = objection {
                    return Ruling::RuledOut(objection);
                }
            }
        }
        Ruling::Allowed
    }

    /// Whether the tree is allowed beyond doubt.
    pub(super) fn vouches_for(&mut self, tree: &Derivation) -> bool {
        self.has_doubt = false;
        matches!(self.rule_on(tree), Ruling::Allowed) && !self.has_doubt
    }

    fn against_predicates(&self, tree: &Derivation, index: usize) -> Option<Objection> {
        let (program, vertex) = (self.parser.program, tree.0[index]);
        let id = vertex.symbol.nonterminal().filter(|_| !program.predicates.is_empty())?;
        let production = &program.nonterminals[id].productions[vertex.production];
        let (mut child, mut position) = (index + 1, vertex.start);
        for step in &production.steps {
            if !step.is_mark() {
                (child, position) = (tree.0[child].past, tree.0[child].end);
            } else if step.predicate().is_some_and(|state| !self.holds(state, position)) {
                return Some(Objection::Predicate { origin: production.origin, position });
            }
        }
        None
    }

    fn holds(&self, mut state: PredicateId, mut position: usize) -> bool {
        loop {
            let token = self.input.get(position).copied().unwrap_or(TokenId::END);
            match self.parser.program.predicates[state].after(token) {
                Verdict::Open(next) => (state, position) = (next, position + 1),
                verdict => return verdict == Verdict::Holds,
            }
        }
    }

    /// A greedy rule may not be done where it could have taken the next token. If it is part of a
    /// left-recursive cycle, its `greedy` also holds for the loop that wraps one member in another.
    fn against_greedy(&mut self, tree: &Derivation, index: usize) -> Option<Objection> {
        let (parser, vertex) = (self.parser, tree.0[index]);
        let (rule, next) = (parser.rule_at(vertex.symbol)?, self.input[vertex.end]);
        let is_greedy = |rule: RuleId| {
            parser.grammar.rules[rule].greedy.iter().any(|&(token, _)| token == next)
        };
        let cycle = &parser.cycle_of(rule)[..];
        let mut declaring = is_greedy(rule).then_some(rule);
        for &member in cycle {
            let member = parser.program.nonterminals[member].origin.rule;
            declaring = declaring.or(is_greedy(member).then_some(member));
        }
        let objection = Objection::Greedy { rule: declaring?, position: vertex.end };

        // The members of the cycle that hold the vertex, and of those the ones that take `next`.
        self.phrases.charge(index / 4 + cycle.len());
        let (mut holders, mut takers) = (vec![vertex.start], Vec::new());
        for outer in &tree.0[..index] {
            if outer.past > index
                && outer.symbol.nonterminal().is_some_and(|it| cycle.contains(&it))
            {
                if outer.end > vertex.end { &mut takers } else { &mut holders }.push(outer.start);
            }
        }
        let climbs = parser.grammar.rules[rule].precedence.is_some();
        let declines = if climbs && holders.iter().any(|start| takers.contains(start)) {
            // The rule does take the token. Which operand gets it is for `precedence` to say,
            // and `could_take_next` knows no binding powers.
            self.has_doubt = self.has_doubt || self.could_take_next(vertex, cycle);
            false
        } else if takers.contains(&vertex.start) {
            // To be wrapped is to take the token, unless the vertex could have done so itself.
            is_greedy(rule) && self.could_take_next(vertex, cycle)
        } else {
            self.could_take_next(vertex, &[])
        };
        declines.then_some(objection)
    }

    /// Whether the symbol of `vertex` has a phrase that starts with its tokens and the next one,
    /// in which none of `unfinished` matches just its tokens.
    fn could_take_next(&mut self, vertex: Vertex, unfinished: &[NonterminalId]) -> bool {
        let longer = &self.input[vertex.start..=vertex.end];
        if unfinished.is_empty() {
            return starts_with(&mut self.phrases, vertex.symbol, longer);
        }
        let budget = self.phrases.budget();
        let mut phrases = Phrases::new(self.parser.program, self.parser.sets, budget);
        phrases.forbidden =
            Forbidden { nonterminals: unfinished.to_vec(), wanted: (longer.len(), 1) };
        let could = starts_with(&mut phrases, vertex.symbol, longer);
        self.phrases.charge(budget - phrases.budget());
        could
    }
}

fn starts_with(phrases: &mut Phrases<'_>, symbol: Symbol, tokens: &[TokenId]) -> bool {
    let start = phrases.start(tokens, &TokenSet::default());
    let reach = phrases.through(&start, symbol);
    phrases.cheapest(&reach, None).is_some()
}
