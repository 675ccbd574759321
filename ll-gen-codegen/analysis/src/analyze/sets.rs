//! NULLABLE, FIRST and FOLLOW.

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::{TokenId, TokenSet};

use crate::program::{NonterminalId, Production, Program, Step, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Sets {
    pub nullable: IdVec<NonterminalId, bool>,
    pub first: IdVec<NonterminalId, TokenSet>,
    /// Empty for a nonterminal that no entry point reaches.
    pub follow: IdVec<NonterminalId, TokenSet>,
    /// Where parsing may go on once a nonterminal is done.
    pub returns: IdVec<NonterminalId, Vec<Position>>,
    /// Whether the nonterminal is the body of an entry point.
    pub entry: IdVec<NonterminalId, bool>,
}

/// The place before one step of a production, or its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub nonterminal: NonterminalId,
    pub production: usize,
    pub step: usize,
}

impl Position {
    /// The steps from here to the end of the production.
    pub fn rest(self, program: &Program) -> &[Step] {
        &program.nonterminals[self.nonterminal].productions[self.production].steps[self.step..]
    }
}

impl Sets {
    pub fn new(program: &Program) -> Self {
        let mut sets = Self::default();
        sets.extend(program);
        sets.find_returns(program);
        sets.find_follow(program);
        sets
    }

    /// Finds NULLABLE and FIRST for the nonterminals added to `program` since the last call.
    pub fn extend(&mut self, program: &Program) {
        let known = self.first.len();
        let added: Vec<NonterminalId> =
            (known..program.nonterminals.len()).map(NonterminalId::new).collect();
        let mut users = vec![Vec::new(); added.len()];
        let used = |nonterminal: NonterminalId| -> Vec<NonterminalId> {
            let mut used = program.used_by(nonterminal);
            used.retain(|used| used.index() >= known);
            used
        };
        for &nonterminal in &added {
            self.nullable.push(false);
            self.first.push(TokenSet::default());
            self.follow.push(TokenSet::default());
            self.returns.push(Vec::new());
            self.entry.push(false);
            used(nonterminal).iter().for_each(|used| users[used.index() - known].push(nonterminal));
        }
        settle(graph::postorder(added, used), known, |nonterminal| {
            let mut grew = false;
            for production in &program.nonterminals[nonterminal].productions {
                let (first, nullable) = self.first_of(program, &production.steps);
                grew |=
                    self.first[nonterminal].add(&first) | (nullable && !self.nullable[nonterminal]);
                self.nullable[nonterminal] |= nullable;
            }
            if grew { users[nonterminal.index() - known].clone() } else { Vec::new() }
        });
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|nonterminal| self.nullable[nonterminal])
    }

    /// FIRST of a sequence, and whether it is nullable.
    pub fn first_of(&self, program: &Program, steps: &[Step]) -> (TokenSet, bool) {
        let (first, refused) = self.start_of(program, steps);
        (first, refused.is_some())
    }

    /// The tokens that can come first in `steps` when one of `follow` comes after them.
    pub fn first_before(&self, program: &Program, steps: &[Step], follow: &TokenSet) -> TokenSet {
        let (mut first, refused) = self.start_of(program, steps);
        if let Some(refused) = refused {
            first.add(&follow.without(&refused));
        }
        first
    }

    /// FIRST of a sequence, and if it is nullable, the tokens that its predicates refuse after it.
    fn start_of(&self, program: &Program, steps: &[Step]) -> (TokenSet, Option<TokenSet>) {
        let (mut first, mut refused) = (TokenSet::default(), TokenSet::default());
        for step in steps {
            match program.symbol(step) {
                Some(Symbol::Token(token)) => {
                    if !refused.contains(token) {
                        first.insert(token);
                    }
                    if let Some(keywords) = program.soft.keywords(token) {
                        first.add(&keywords.without(&refused));
                    }
                    return (first, None);
                }
                Some(Symbol::Nonterminal(nonterminal)) => {
                    let own = &self.first[nonterminal];
                    if refused.is_empty() {
                        first.add(own)
                    } else {
                        first.add(&own.without(&refused))
                    };
                    if !self.nullable[nonterminal] {
                        return (first, None);
                    }
                }
                None => {
                    if let Some(predicate) = step.predicate() {
                        refused.add(&program.predicates[predicate].refused);
                    }
                }
            }
        }
        (first, Some(refused))
    }

    /// The tokens on which each production of a nonterminal may be taken.
    pub fn predictions(&self, program: &Program, nonterminal: NonterminalId) -> Vec<TokenSet> {
        let mut predict = Vec::new();
        for production in &program.nonterminals[nonterminal].productions {
            predict.push(self.predict(program, production, &self.follow[nonterminal]));
        }
        predict
    }

    /// Adds the sets of a nonterminal that is a copy of `original`.
    pub(super) fn push_copy(&mut self, original: NonterminalId) {
        self.nullable.push(self.nullable[original]);
        self.first.push(self.first[original].clone());
        self.follow.push(self.follow[original].clone());
        self.returns.push(self.returns[original].clone());
        self.entry.push(false);
    }

    /// The tokens on which `production` may be taken.
    pub fn predict(
        &self,
        program: &Program,
        production: &Production,
        follow: &TokenSet,
    ) -> TokenSet {
        self.first_before(program, &production.steps, follow).without(&production.unless)
    }

    fn find_returns(&mut self, program: &Program) {
        for nonterminal in program.reachable() {
            for (production, Production { steps, .. }) in
                program.nonterminals[nonterminal].productions.iter().enumerate()
            {
                for (index, step) in steps.iter().enumerate() {
                    let Some(Symbol::Nonterminal(used)) = program.symbol(step) else { continue };
                    let after = Position { nonterminal, production, step: index + 1 };
                    self.returns[used].extend(return_positions(program, after, step));
                }
            }
        }
        for &entry in &program.entries {
            self.entry[program.functions[entry].body] = true;
        }
    }

    fn find_follow(&mut self, program: &Program) {
        let mut heirs = program.nonterminals.map(|_| Vec::new());
        for nonterminal in program.nonterminals.ids() {
            if self.entry[nonterminal] {
                self.follow[nonterminal].insert(TokenId::END);
            }
            for position in &self.returns[nonterminal] {
                let (first, refused) = self.start_of(program, position.rest(program));
                self.follow[nonterminal].add(&first);
                if let Some(refused) = refused {
                    heirs[position.nonterminal].push((nonterminal, refused));
                }
            }
        }
        let mut order = graph::postorder(program.nonterminals.ids(), |nonterminal| {
            heirs[nonterminal].iter().map(|heir| heir.0).collect()
        });
        order.reverse();
        settle(order, 0, |nonterminal| {
            let mut grown = Vec::new();
            for (heir, refused) in &heirs[nonterminal] {
                let follow = self.follow[nonterminal].without(refused);
                if self.follow[*heir].add(&follow) {
                    grown.push(*heir);
                }
            }
            grown
        });
    }
}

/// Visits `nonterminals`, which are numbered from `base`, and again each one that a visit names.
fn settle(
    nonterminals: Vec<NonterminalId>,
    base: usize,
    mut visit: impl FnMut(NonterminalId) -> Vec<NonterminalId>,
) {
    let mut waiting = vec![true; nonterminals.len()];
    let mut queue = std::collections::VecDeque::from(nonterminals);
    while let Some(nonterminal) = queue.pop_front() {
        waiting[nonterminal.index() - base] = false;
        for next in visit(nonterminal) {
            if !std::mem::replace(&mut waiting[next.index() - base], true) {
                queue.push_back(next);
            }
        }
    }
}

/// Where parsing goes on after `step`, which stands just before `after`.
///
/// After a right operand, precedence settles whether the operand or the loop around it takes the
/// next operator, so that loop counts only with its exit.
pub(super) fn return_positions(program: &Program, after: Position, step: &Step) -> Vec<Position> {
    let Some(call) = step.call().filter(|call| call.min_power > 0 && call.is_operand) else {
        return vec![after];
    };
    let (rule, mut out) = (program.functions[call.function].rule, Vec::new());
    graph::reach([after], |position| {
        let rest = position.rest(program);
        let next = rest.iter().position(|step| !step.is_mark());
        let start = |nonterminal, production| Position { nonterminal, production, step: 0 };
        if let Some((index, id)) = next.and_then(|index| Some((index, rest[index].nonterminal()?)))
        {
            let nonterminal = &program.nonterminals[id];
            if nonterminal.operators.is_some() && nonterminal.origin.rule == rule {
                out.push(start(id, nonterminal.productions.len() - 1));
                return Vec::new();
            }
            if index + 1 == rest.len() {
                return (0..nonterminal.productions.len())
                    .map(|production| start(id, production))
                    .collect();
            }
        }
        out.push(position);
        Vec::new()
    });
    out
}
