//! Tells productions apart by the next k tokens.
//!
//! Only tokens that collide are looked past, and tokens that leave the same parses open share an
//! edge and a test, so nothing here grows as tokens to the power k.

use ll_gen_grammar::map::Map;
use ll_gen_grammar::{MAX_LOOKAHEAD, TokenId, TokenSet};

use super::Sets;
use super::stacks::told_apart;
pub use super::stacks::{Lookahead, StackId};
use crate::program::{NonterminalId, Program};

/// One test of a token. Test 0 looks at the next token, and its successors at the one after.
#[derive(Clone, Debug, Default)]
pub struct TokenTest {
    pub edges: Vec<(TokenSet, Outcome)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Production(usize),
    /// The test with this index is made on the token after.
    Test(usize),
    /// The runtime decides, from the start of this nonterminal in the table.
    Scan(NonterminalId),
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

/// Lets a search leave what it cannot decide to a scan.
#[derive(Clone, Copy)]
pub(super) struct Fallback<'a> {
    pub(super) nonterminal: NonterminalId,
    /// The tokens that lead to a scan as soon as two candidates take them. A candidate that takes a
    /// greedy token rules out one that leaves the rule before it, even if it fails later.
    pub(super) at_once: &'a TokenSet,
    /// If not, the search fails where it would first leave something to a scan.
    pub(super) may_give_up: bool,
}

#[derive(Debug, Default)]
pub struct Tests {
    pub tests: Vec<TokenTest>,
    /// The most tokens that they look at.
    pub depth: usize,
    /// One collision for each two candidates that were left to a scan.
    pub(super) scanned: Vec<Collision>,
}

impl Lookahead {
    /// The tests that pick one of `candidates` by at most `limit` tokens, or by as many as a
    /// predicate on the way reads. Each stack that it visits is taken off `budget`.
    pub fn separate(
        &mut self,
        program: &Program,
        sets: &Sets,
        candidates: &[Candidate],
        limit: usize,
        budget: &mut usize,
    ) -> Result<Tests, Collision> {
        self.tests(program, sets, candidates, limit, None, budget)
    }

    pub(super) fn tests(
        &mut self,
        program: &Program,
        sets: &Sets,
        candidates: &[Candidate],
        limit: usize,
        fallback: Option<Fallback<'_>>,
        budget: &mut usize,
    ) -> Result<Tests, Collision> {
        let (made, known, path) = Default::default();
        let mut search =
            Search { lookahead: self, program, sets, limit, fallback, made, known, path, budget };
        search.test(&Vec::from_iter(0..candidates.len()), candidates)?;
        Ok(search.made)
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
    fallback: Option<Fallback<'a>>,
    made: Tests,
    /// What to do with what remains after so many tokens.
    known: Map<(usize, Remaining), Outcome>,
    /// The tokens that led to the test being made.
    path: Vec<TokenId>,
    budget: &'a mut usize,
}

impl Search<'_> {
    /// Makes the test between `candidates`, which have the given numbers.
    fn test(&mut self, numbers: &[usize], candidates: &[Candidate]) -> Result<Outcome, Collision> {
        let index = self.made.tests.len();
        self.made.tests.push(TokenTest::default());
        let shared = colliding(candidates.iter().map(|candidate| &candidate.predict));
        let mut edges = Vec::new();
        for (candidate, &number) in candidates.iter().zip(numbers) {
            let own = candidate.predict.without(&shared);
            if !own.is_empty() {
                edges.push((own, Outcome::Production(number)));
            }
        }
        // A host comes before its soft keywords, since most of them fare just as it does.
        let (ahead, mut done) = (self.program.soft.abridged(&shared), TokenSet::default());
        for token in ahead.iter().chain(shared.iter()) {
            if done.contains(token) {
                continue;
            }
            let mut alike = self.program.soft.fitting(token);
            self.path.push(token);
            let next = self.look_past(token, numbers, candidates, &mut alike)?;
            self.path.pop();
            done.add(&alike);
            match edges.iter().position(|(_, outcome)| *outcome == next) {
                Some(edge) => _ = edges[edge].0.add(&alike),
                None => edges.push((alike, next)),
            }
        }
        // A test that decides nothing is left out. It has made no later test either.
        if let [(_, scan @ Outcome::Scan(_))] = edges[..]
            && index > 0
        {
            self.made.tests.pop();
            return Ok(scan);
        }
        self.made.depth = self.made.depth.max(self.path.len() + 1);
        self.made.tests[index].edges = edges;
        Ok(Outcome::Test(index))
    }

    /// What to do after `token`, which several candidates take and which ends the path. Soft keywords
    /// for which the answer may be another are taken out of `alike`.
    fn look_past(
        &mut self,
        token: TokenId,
        numbers: &[usize],
        candidates: &[Candidate],
        alike: &mut TokenSet,
    ) -> Result<Outcome, Collision> {
        let (program, sets) = (self.program, self.sets);
        let is_last = |limit| token == TokenId::END || self.path.len() >= limit;
        // Only a predicate can rule a candidate out on a token that it predicts.
        let goes_on = !is_last(self.limit) || !program.predicates.is_empty();
        let (mut takers, mut remaining) = (Vec::new(), Remaining::new());
        if let Some(keywords) = program.soft.keywords(token) {
            let at_once = self.fallback.map(|fallback| fallback.at_once);
            for set in candidates.iter().map(|candidate| &candidate.predict).chain(at_once) {
                *alike = alike.without(&told_apart(set, token, keywords));
            }
        }
        for (candidate, &number) in candidates.iter().zip(numbers) {
            if candidate.predict.contains(token) {
                takers.push(number);
                let stacks = if goes_on { &candidate.stacks[..] } else { &[] };
                let taken = self.lookahead.take(program, sets, stacks, token, self.budget);
                self.limit =
                    self.limit.max(MAX_LOOKAHEAD.min(self.path.len() + taken.predicate_depth));
                if !taken.unlike.is_empty() {
                    *alike = alike.without(&taken.unlike);
                }
                if !taken.left.is_empty() {
                    remaining.push((number, taken.left));
                }
            }
        }
        let is_complete = goes_on && *self.budget > 0;
        if is_complete && remaining.len() < 2 {
            // With no candidate left the input is wrong, and any production will fail on it.
            return Ok(Outcome::Production(remaining.first().map_or(takers[0], |only| only.0)));
        }
        let is_greedy = self.fallback.is_some_and(|fallback| fallback.at_once.contains(token));
        if is_last(self.limit) || !is_complete || is_greedy {
            if is_complete {
                takers = remaining.iter().map(|&(number, _)| number).collect();
            }
            return self.give_up(&takers, !is_last(self.limit));
        }
        let key = (self.path.len(), remaining);
        if let Some(&outcome) = self.known.get(&key) {
            return Ok(outcome);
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
        let outcome = self.test(&numbers, &candidates)?;
        self.known.insert(key, outcome);
        Ok(outcome)
    }

    /// Leaves the candidates with these numbers to a scan, or fails.
    fn give_up(&mut self, numbers: &[usize], exhausted: bool) -> Result<Outcome, Collision> {
        /// A scan among a great many productions reports only so many pairs of them.
        const MOST_PAIRS: usize = 32;
        let collision =
            |productions| Collision { productions, tokens: self.path.clone(), exhausted };
        let Some(fallback) = self.fallback.filter(|it| it.may_give_up) else {
            return Err(collision((numbers[0], numbers[1])));
        };
        let scanned = &mut self.made.scanned;
        for (index, &first) in numbers.iter().enumerate() {
            for &second in &numbers[index + 1..] {
                if scanned.len() == MOST_PAIRS {
                    break;
                }
                if scanned.iter().all(|known| known.productions != (first, second)) {
                    scanned.push(collision((first, second)));
                }
            }
        }
        Ok(Outcome::Scan(fallback.nonterminal))
    }
}
