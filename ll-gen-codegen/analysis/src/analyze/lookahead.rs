//! Tells alternatives apart by the next k tokens.
//!
//! Only tokens that collide are looked past, and tokens that leave the same parses open share an
//! edge and a node, so nothing here grows as tokens to the power k.

use std::collections::{BTreeSet, HashMap};

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

use super::Sets;
use crate::program::{NonterminalId, Program, Step, Symbol};

id!(
    /// What a parse has still to match.
    pub StackId
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// Whatever can come after this nonterminal, wherever it is used.
    After(NonterminalId),
    Push(Symbol, StackId),
}

/// One test of a token. Node 0 tests the next token, and its successors the one after.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub edges: Vec<(TokenSet, Outcome)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Production(usize),
    Node(usize),
}

/// One way to go at a decision.
#[derive(Clone)]
pub struct Candidate {
    pub stacks: Vec<StackId>,
    pub predict: TokenSet,
}

/// Lookahead on which two candidates could both be taken.
#[derive(Clone, Debug)]
pub struct Collision {
    pub productions: (usize, usize),
    pub tokens: Vec<TokenId>,
    /// The budget ran out, so more tokens might have told them apart.
    pub exhausted: bool,
}

#[derive(Default)]
pub struct Lookahead {
    stacks: IdVec<StackId, (Stack, TokenSet)>,
    known: HashMap<Stack, StackId>,
    /// How many stacks it has been asked for.
    pub work: usize,
}

impl Lookahead {
    pub fn after(&mut self, sets: &Sets, nonterminal: NonterminalId) -> StackId {
        self.intern(sets, Stack::After(nonterminal))
    }

    pub fn push(&mut self, program: &Program, sets: &Sets, steps: &[Step], on: StackId) -> StackId {
        let symbols = program.symbols(steps).rev();
        symbols.fold(on, |rest, symbol| self.intern(sets, Stack::Push(symbol, rest)))
    }

    pub fn first(&self, stack: StackId) -> &TokenSet {
        &self.stacks[stack].1
    }

    /// The tests that pick one of `candidates`, and the most tokens that they look at. Each stack
    /// that it visits is taken off `budget`.
    pub fn separate(
        &mut self,
        program: &Program,
        sets: &Sets,
        candidates: &[Candidate],
        limit: usize,
        budget: &mut usize,
    ) -> Result<(Vec<Node>, usize), Collision> {
        let mut search = Search {
            lookahead: self,
            program,
            sets,
            limit,
            nodes: Vec::new(),
            known: HashMap::new(),
            path: Vec::new(),
            depth: 0,
            budget,
        };
        search.node(&candidates.iter().cloned().enumerate().collect::<Vec<_>>())?;
        Ok((search.nodes, search.depth))
    }

    fn intern(&mut self, sets: &Sets, stack: Stack) -> StackId {
        self.work += 1;
        if let Some(&id) = self.known.get(&stack) {
            return id;
        }
        let first = match stack {
            Stack::After(nonterminal) => sets.follow[nonterminal].clone(),
            Stack::Push(Symbol::Token(token), _) => TokenSet::of(token),
            Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                let mut first = sets.first[nonterminal].clone();
                if sets.nullable[nonterminal] {
                    first.add(self.first(rest));
                }
                first
            }
        };
        let id = self.stacks.push((stack, first));
        self.known.insert(stack, id);
        id
    }
}

/// The tokens that more than one of `sets` holds.
pub fn colliding<'a>(sets: impl IntoIterator<Item = &'a TokenSet>) -> TokenSet {
    let (mut once, mut twice) = (TokenSet::default(), TokenSet::default());
    for set in sets {
        twice.add(&once.intersection(set));
        once.add(set);
    }
    twice
}

/// For each candidate still possible, its number and its stacks.
type State = Vec<(usize, Vec<StackId>)>;

struct Search<'a> {
    lookahead: &'a mut Lookahead,
    program: &'a Program,
    sets: &'a Sets,
    limit: usize,
    nodes: Vec<Node>,
    known: HashMap<(usize, State), usize>,
    path: Vec<TokenId>,
    depth: usize,
    budget: &'a mut usize,
}

impl Search<'_> {
    fn node(&mut self, candidates: &[(usize, Candidate)]) -> Result<usize, Collision> {
        let index = self.nodes.len();
        self.nodes.push(Node::default());
        self.depth = self.depth.max(self.path.len() + 1);
        let shared = colliding(candidates.iter().map(|(_, candidate)| &candidate.predict));
        let mut edges: Vec<_> = candidates
            .iter()
            .map(|(production, candidate)| {
                (candidate.predict.without(&shared), Outcome::Production(*production))
            })
            .filter(|(tokens, _)| !tokens.is_empty())
            .collect();
        for token in shared.iter() {
            let open: Vec<_> =
                candidates.iter().filter(|(_, c)| c.predict.contains(token)).collect();
            self.path.push(token);
            let last = token == TokenId::END || self.path.len() == self.limit;
            let taking = open.iter().filter(|_| !last);
            let state =
                taking.map(|(production, c)| (*production, self.take(&c.stacks, token))).collect();
            if last || *self.budget == 0 {
                let productions = (open[0].0, open[1].0);
                return Err(Collision { productions, tokens: self.path.clone(), exhausted: !last });
            }
            let next = Outcome::Node(self.node_for(state)?);
            self.path.pop();
            match edges.iter_mut().find(|(_, outcome)| *outcome == next) {
                Some((tokens, _)) => _ = tokens.insert(token),
                None => edges.push((TokenSet::of(token), next)),
            }
        }
        self.nodes[index].edges = edges;
        Ok(index)
    }

    fn node_for(&mut self, state: State) -> Result<usize, Collision> {
        let key = (self.path.len(), state);
        if let Some(&node) = self.known.get(&key) {
            return Ok(node);
        }
        let candidate = |(production, stacks): &(usize, Vec<StackId>)| {
            let mut predict = TokenSet::default();
            for &stack in stacks {
                predict.add(self.lookahead.first(stack));
            }
            (*production, Candidate { stacks: stacks.clone(), predict })
        };
        let node = self.node(&key.1.iter().map(candidate).collect::<Vec<_>>())?;
        self.known.insert(key, node);
        Ok(node)
    }

    /// What is left of `stacks` after `token`.
    fn take(&mut self, stacks: &[StackId], token: TokenId) -> Vec<StackId> {
        let (program, sets, lookahead) = (self.program, self.sets, &mut *self.lookahead);
        let mut left = BTreeSet::new();
        graph::reach(stacks.iter().copied(), |stack| {
            *self.budget = self.budget.saturating_sub(1);
            if !lookahead.first(stack).contains(token) {
                return Vec::new();
            }
            match lookahead.stacks[stack].0 {
                Stack::Push(Symbol::Token(_), rest) => {
                    left.insert(rest);
                    Vec::new()
                }
                // Stacks can double with each rule. A search that is over its budget fails.
                _ if *self.budget == 0 => Vec::new(),
                Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                    (program.nonterminals[nonterminal].productions.iter())
                        .map(|production| lookahead.push(program, sets, &production.steps, rest))
                        .collect()
                }
                Stack::After(nonterminal) => (sets.returns[nonterminal].iter())
                    .map(|position| {
                        let after = lookahead.after(sets, position.nonterminal);
                        lookahead.push(program, sets, position.rest(program), after)
                    })
                    .collect(),
            }
        });
        left.into_iter().collect()
    }
}
