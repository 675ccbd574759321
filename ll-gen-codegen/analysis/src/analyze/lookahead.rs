//! Tells productions apart by the next k tokens.
//!
//! Only tokens that collide are looked past, and tokens that leave the same parses open share an
//! edge and a test, so nothing here grows as tokens to the power k.

use ll_gen_grammar::map::Map;
use ll_gen_grammar::{TokenId, TokenSet};

use super::Sets;
pub use super::stacks::{Lookahead, StackId};
use crate::program::Program;

/// One test of a token. Test 0 looks at the next token, and its successors at the one after.
#[derive(Clone, Debug, Default)]
pub struct TokenTest {
    pub edges: Vec<(TokenSet, Outcome)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Production(usize),
    /// The test with this index is made on the token after.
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

impl Lookahead {
    /// The tests that pick one of `candidates`, and the most tokens that they look at. Each stack
    /// that it visits is taken off `budget`.
    pub fn separate(
        &mut self,
        program: &Program,
        sets: &Sets,
        candidates: &[Candidate],
        limit: usize,
        budget: &mut usize,
    ) -> Result<(Vec<TokenTest>, usize), Collision> {
        let (tests, known, path) = Default::default();
        let mut search =
            Search { lookahead: self, program, sets, limit, tests, known, path, depth: 0, budget };
        search.test(&Vec::from_iter(0..candidates.len()), candidates)?;
        Ok((search.tests, search.depth))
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

/// The number of each candidate that is still possible, with what it has left to match.
type Remaining = Vec<(usize, Vec<StackId>)>;

struct Search<'a> {
    lookahead: &'a mut Lookahead,
    program: &'a Program,
    sets: &'a Sets,
    limit: usize,
    tests: Vec<TokenTest>,
    /// The test for what remains after so many tokens.
    known: Map<(usize, Remaining), usize>,
    /// The tokens that led to the test being made.
    path: Vec<TokenId>,
    depth: usize,
    budget: &'a mut usize,
}

impl Search<'_> {
    /// Makes the test between `candidates`, which have the given numbers.
    fn test(&mut self, numbers: &[usize], candidates: &[Candidate]) -> Result<usize, Collision> {
        let index = self.tests.len();
        self.tests.push(TokenTest::default());
        self.depth = self.depth.max(self.path.len() + 1);
        let shared = colliding(candidates.iter().map(|candidate| &candidate.predict));
        let mut edges = Vec::new();
        for (candidate, &number) in candidates.iter().zip(numbers) {
            let own = candidate.predict.without(&shared);
            if !own.is_empty() {
                edges.push((own, Outcome::Production(number)));
            }
        }
        for token in shared.iter() {
            self.path.push(token);
            let next = self.look_past(token, numbers, candidates)?;
            self.path.pop();
            match edges.iter().position(|(_, outcome)| *outcome == next) {
                Some(edge) => _ = edges[edge].0.insert(token),
                None => edges.push((TokenSet::of(token), next)),
            }
        }
        self.tests[index].edges = edges;
        Ok(index)
    }

    /// What to do after `token`, which several candidates take and which ends the path.
    fn look_past(
        &mut self,
        token: TokenId,
        numbers: &[usize],
        candidates: &[Candidate],
    ) -> Result<Outcome, Collision> {
        let is_last = token == TokenId::END || self.path.len() == self.limit;
        let mut remaining = Remaining::new();
        for (candidate, &number) in candidates.iter().zip(numbers) {
            if candidate.predict.contains(token) {
                let stacks = if is_last { &[][..] } else { &candidate.stacks };
                let left = self.lookahead.take(self.program, self.sets, stacks, token, self.budget);
                remaining.push((number, left));
            }
        }
        if is_last || *self.budget == 0 {
            let productions = (remaining[0].0, remaining[1].0);
            return Err(Collision { productions, tokens: self.path.clone(), exhausted: !is_last });
        }
        let key = (self.path.len(), remaining);
        if let Some(&test) = self.known.get(&key) {
            return Ok(Outcome::Node(test));
        }
        let (mut numbers, mut candidates) = (Vec::new(), Vec::new());
        for (number, stacks) in &key.1 {
            let mut predict = TokenSet::default();
            for &stack in stacks {
                predict.add(self.lookahead.first(stack));
            }
            numbers.push(*number);
            candidates.push(Candidate { stacks: stacks.clone(), predict });
        }
        let test = self.test(&numbers, &candidates)?;
        self.known.insert(key, test);
        Ok(Outcome::Node(test))
    }
}
