//! Finds the functions that can parse their first operand without the calls that lead to it.
//!
//! On some first tokens, `sum` only calls `term`, which only calls `call`. On some tokens after that,
//! each only puts its node around the result. So `sum` calls `call` itself, and then tests the next
//! token once. If some rule between them wants that token, `sum` goes on as written, and hands the
//! parsed *operand* down to where it would have been called for.
//!
//! The parser takes the same decisions as without this, so nothing is decided again.

use ll_gen_analysis::analyze::{Analysis, Outcome};
use ll_gen_analysis::program::{Call, FunctionId, NonterminalId, Op, Step, Verdict};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet, graph};

use super::{Links, OnlyChild};

/// A chain of fewer calls gains too little for its tests.
const FEWEST_CALLS: usize = 4;
/// How many productions are tried in one function, which also bounds the recursion.
const MOST_PRODUCTIONS: usize = 100;

#[derive(Clone)]
pub struct Shortcut<'a> {
    /// The first tokens on which the function leads straight to the operand's call.
    pub first: TokenSet,
    /// The tokens after the operand on which it and all functions between only close their nodes.
    pub stops: TokenSet,
    /// The calls from the function down to the operand.
    pub calls: Vec<&'a Call>,
    /// The marks in the function before the first of those calls.
    pub marks: Vec<&'a Step>,
    /// The productions that it takes before that call.
    pub choices: Vec<(NonterminalId, usize)>,
}

/// If a shortcut has several calls, the function of the first has one with all the others.
pub fn shortcuts<'a>(
    grammar: &Grammar,
    analysis: &'a Analysis,
    links: &Links,
) -> IdVec<FunctionId, Option<Shortcut<'a>>> {
    let functions = &analysis.program.functions;
    let mut all: IdVec<FunctionId, Option<Shortcut<'a>>> = functions.map(|_| None);
    if !grammar.header.tree {
        return all;
    }
    let mut everything = TokenSet::default();
    for token in grammar.tokens.ids() {
        everything.insert(token);
    }
    let ways = functions.map(|function| {
        let (fuel, found) = (MOST_PRODUCTIONS, Vec::new());
        let mut search = Search { grammar, analysis, links, everything: &everything, fuel, found };
        let (calls, marks, choices) = Default::default();
        let way = Shortcut {
            first: everything.clone(),
            stops: TokenSet::default(),
            calls,
            marks,
            choices,
        };
        if !grammar.rules[function.rule].inline && grammar.rules[function.rule].precedence.is_none()
        {
            search.descend_into(function.body, &[], &way);
        }
        search.found
    });
    let callees = |id: FunctionId| ways[id].iter().map(|way| way.calls[0].function).collect();
    let order = graph::postorder(functions.ids(), callees);
    let likelihood = likelihood(grammar, analysis);
    for &id in &order {
        let likeliest =
            analysis.sets.first[functions[id].body].iter().max_by_key(|&it| likelihood[it]);
        for way in &ways[id] {
            let mut way = way.clone();
            if let Some(inner) = &all[way.calls[0].function] {
                way.first = way.first.intersection(&inner.first);
                way.stops = way.stops.intersection(&inner.stops);
                way.calls.extend_from_slice(&inner.calls);
            }
            let is_frequent = likeliest.is_some_and(|token| way.first.contains(token));
            if is_frequent && !way.stops.is_empty() && !has_suffixes(analysis, id) {
                all[id] = Some(way);
            }
        }
    }
    let mut is_kept = functions.map(|_| false);
    for &id in order.iter().rev() {
        match &all[id] {
            Some(way) if is_kept[id] || way.calls.len() >= FEWEST_CALLS => {
                is_kept[way.calls[0].function] = true;
            }
            _ => all[id] = None,
        }
    }
    all
}

/// Orders the tokens by a guess at how often they come. A pattern beats a literal, and then the token
/// wins that more functions can start with, which is a language's identifier.
fn likelihood(grammar: &Grammar, analysis: &Analysis) -> IdVec<TokenId, (bool, usize)> {
    let mut likelihood = grammar.tokens.map(|token| (token.kind.quoted_text().is_none(), 0));
    for function in analysis.program.functions.iter() {
        for token in analysis.sets.first[function.body].iter() {
            likelihood[token].1 += 1;
        }
    }
    likelihood
}

/// Whether the function has a loop of suffixes, such as calls and fields. Those are too frequent to
/// hand the operand down for, so the operand is then this function's result.
fn has_suffixes(analysis: &Analysis, function: FunctionId) -> bool {
    let program = &analysis.program;
    program.nonterminals_of(function).into_iter().any(|id| {
        program.nonterminals[id].productions.iter().any(|production| {
            let last = production.body().iter().rfind(|step| !step.is_mark());
            production.tail() == Some(id) && matches!(last, Some(Step::Token { .. }))
        })
    })
}

/// Follows one function from its start to a call, and from there to its end, with no token taken.
struct Search<'a, 'b> {
    grammar: &'b Grammar,
    analysis: &'a Analysis,
    links: &'b Links,
    everything: &'b TokenSet,
    fuel: usize,
    found: Vec<Shortcut<'a>>,
}

impl<'a> Search<'a, '_> {
    /// The productions that the next token alone selects, each with its share of `tokens`.
    fn selected(&mut self, id: NonterminalId, tokens: &TokenSet) -> Vec<(usize, TokenSet)> {
        let (nonterminal, decision) =
            (&self.analysis.program.nonterminals[id], &self.analysis.decisions[id]);
        let mut selected = Vec::new();
        for (index, production) in nonterminal.productions.iter().enumerate() {
            let first = production.steps.iter().find(|step| !step.is_mark());
            if nonterminal.operators.is_some()
                || self.fuel == 0
                || matches!(first, Some(Step::Token { .. }))
            {
                continue;
            }
            let mut own = TokenSet::default();
            match decision.tests.first() {
                _ if nonterminal.productions.len() == 1 => own = tokens.without(&production.unless),
                Some(test) if decision.depth > 1 => {
                    for (set, outcome) in &test.edges {
                        if *outcome == Outcome::Production(index) {
                            own.add(&set.intersection(tokens));
                        }
                    }
                }
                _ => own = decision.predict[index].intersection(tokens),
            }
            if !own.is_empty() {
                self.fuel -= 1;
                selected.push((index, own));
            }
        }
        selected
    }

    /// `rest` has the steps that come after the nonterminal, the next one last.
    fn descend_into(&mut self, id: NonterminalId, rest: &[&'a Step], way: &Shortcut<'a>) {
        // With an operand at hand, each choice is forced one way.
        if way.choices.iter().any(|choice| choice.0 == id) {
            return;
        }
        for (index, first) in self.selected(id, &way.first) {
            let mut way = Shortcut { first, ..way.clone() };
            way.choices.push((id, index));
            self.descend(self.before(id, index, rest), way);
        }
    }

    fn before(&self, id: NonterminalId, production: usize, rest: &[&'a Step]) -> Vec<&'a Step> {
        let mut steps = rest.to_vec();
        steps.extend(
            self.analysis.program.nonterminals[id].productions[production].steps.iter().rev(),
        );
        steps
    }

    fn descend(&mut self, mut rest: Vec<&'a Step>, mut way: Shortcut<'a>) {
        while let Some(step) = rest.pop() {
            match step {
                Step::Mark(mark)
                    if matches!(mark.op, Op::Checkpoint | Op::Move | Op::NewLog(_)) =>
                {
                    way.marks.push(step);
                }
                &Step::Nonterminal(id) => return self.descend_into(id, &rest, &way),
                Step::Call(call) => {
                    let (callee, sets) =
                        (&self.analysis.program.functions[call.function], &self.analysis.sets);
                    if !self.grammar.rules[callee.rule].inline {
                        way.first = way.first.intersection(&sets.first[callee.body]);
                        way.stops = self.stops(rest, self.everything.clone());
                        way.calls.push(call);
                        self.found.push(way);
                    }
                    return;
                }
                _ => return,
            }
        }
    }

    /// Those of `tokens` on which `rest` does nothing but link nodes to the one that was just made.
    /// No log has a record yet, so there is nothing to replay.
    fn stops(&mut self, mut rest: Vec<&'a Step>, mut tokens: TokenSet) -> TokenSet {
        let mut stops = TokenSet::default();
        while let Some(step) = rest.pop() {
            match step {
                &Step::Nonterminal(id) => {
                    for (index, tokens) in self.selected(id, &tokens) {
                        stops.add(&self.stops(self.before(id, index, &rest), tokens));
                    }
                    return stops;
                }
                Step::Mark(mark) => match mark.op {
                    Op::Move | Op::Replay(..) => {}
                    Op::Node(rule, index)
                        if self.links.only_child(rule, index) != OnlyChild::Never => {}
                    Op::Require(predicate) => {
                        let predicate = &self.analysis.program.predicates[predicate];
                        for token in std::mem::take(&mut tokens).iter() {
                            if predicate.after(token) == Verdict::Holds {
                                tokens.insert(token);
                            }
                        }
                    }
                    _ => return stops,
                },
                _ => return stops,
            }
        }
        tokens
    }
}
