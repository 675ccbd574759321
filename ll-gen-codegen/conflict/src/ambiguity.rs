//! A bounded search for one input that both productions of a choice can match to the end.
//!
//! It keeps what each production has still to match. Equal symbols at the front cancel, and
//! otherwise one is expanded. When one side runs out, both go on in a use of the nonterminal around
//! them, so the context grows only as far as it has to. What it finds is only a candidate: it
//! counts once the general parser has found two trees for it in the grammar as written.

use ll_gen_analysis::program::{NonterminalId, Production, Symbol};
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::agenda::{Agenda, Seen};
use super::example::Examples;
use super::general::{LONGEST_INPUT, Parser};
use super::phrases::Phrases;
use super::tree::{self, Tree};
use super::way::Way;

/// How many candidates the search may make for one conflict, and how many for a whole grammar.
const CANDIDATES: usize = 6_000;
const TOTAL_CANDIDATES: usize = 60_000;
/// To give a finished candidate to the general parser counts as making this many.
const COST_OF_PARSE: usize = 200;
/// What the general parser may spend for a whole grammar.
const PARSER_BUDGET: usize = 800_000;
const LONGEST_SIDE: usize = 24;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub entry: RuleId,
    pub input: Vec<TokenId>,
    /// Two trees of `input` that `greedy` and `precedence` both let stand.
    pub trees: [Tree; 2],
}

/// What is left for the searches of one grammar.
pub struct Budget {
    candidates: usize,
    parser: usize,
}

impl Budget {
    pub const FULL: Self = Self { candidates: TOTAL_CANDIDATES, parser: PARSER_BUDGET };
}

#[derive(Clone)]
struct Candidate {
    /// Both sides end where this nonterminal does.
    within: NonterminalId,
    /// The input since `within` began.
    input: Vec<TokenId>,
    /// What each production has still to match.
    sides: [Vec<Symbol>; 2],
    /// What the next token cannot be.
    barred: TokenSet,
}

impl Candidate {
    /// All but the input, which has no bearing on how the search goes on.
    fn key(&self) -> Vec<u32> {
        let mut key = vec![self.within.0];
        for side in &self.sides {
            for symbol in side {
                key.push(match symbol {
                    Symbol::Token(token) => 2 * token.0,
                    Symbol::Nonterminal(nonterminal) => 2 * nonterminal.0 + 1,
                });
            }
            key.push(Seen::SEPARATOR);
        }
        for token in self.barred.iter() {
            key.push(token.0);
        }
        key
    }
}

struct Search<'s, 'a> {
    examples: &'s mut Examples<'a>,
    candidates: Vec<Option<Candidate>>,
    /// By the least length of an input, and then by the number of symbols.
    agenda: Agenda,
    /// How many more candidates it may make.
    budget: usize,
}

/// `ways` are what `productions` mean in the grammar as written.
pub fn find(
    examples: &mut Examples<'_>,
    parser: &Parser<'_>,
    nonterminal: NonterminalId,
    productions: [&Production; 2],
    ways: &[Way; 2],
    budget: &mut Budget,
) -> Option<Ambiguity> {
    let (program, allowed) = (examples.phrases.program, CANDIDATES.min(budget.candidates));
    let mut search =
        Search { examples, candidates: Vec::new(), agenda: Agenda::default(), budget: allowed };
    let mut barred = productions[0].unless.clone();
    barred.add(&productions[1].unless);
    let sides = productions.map(|production| program.symbols(&production.steps).collect());
    search.offer(Candidate { within: nonterminal, input: Vec::new(), sides, barred });
    let (mut seen, mut found) = (Seen::default(), None);
    while found.is_none()
        && search.budget > 0
        && let Some((_, index)) = search.agenda.pop()
        && let Some(candidate) = search.candidates[index].take()
    {
        if candidate.sides.iter().all(Vec::is_empty) {
            search.budget = search.budget.saturating_sub(COST_OF_PARSE);
            found = search.confirm(parser, &candidate, ways, &mut budget.parser);
        } else if seen.insert(candidate.key()) {
            search.advance(&candidate);
        }
    }
    budget.candidates -= allowed - search.budget;
    found
}

impl Search<'_, '_> {
    fn confirm(
        &mut self,
        parser: &Parser<'_>,
        candidate: &Candidate,
        ways: &[Way; 2],
        budget: &mut usize,
    ) -> Option<Ambiguity> {
        let around = self.examples.around(candidate.within)?;
        let input = [&around.prefix[..], &candidate.input, &around.continuations[0]].concat();
        let all = parser.derivations(around.entry, &input, budget);
        // Picking the pair compares each derivation with each other one.
        let vertices: usize = all.iter().map(|derivation| derivation.0.len()).sum();
        *budget = budget.saturating_sub(vertices * all.len());
        Some(Ambiguity { entry: around.entry, trees: tree::pair(parser, &all, ways)?, input })
    }

    fn advance(&mut self, from: &Candidate) {
        let (sets, [first, second]) = (self.examples.phrases.sets, &from.sides);
        match (first.first().copied(), second.first().copied()) {
            (Some(a), Some(b)) if a == b => {
                self.cancel(from, a);
                // The last symbol that they share may end later on one side, as in a dangling else.
                if let Symbol::Nonterminal(nonterminal) = a
                    && first.get(1) != second.get(1)
                {
                    self.expand(from, 0, nonterminal);
                }
            }
            // The nonterminal that can start in more ways is the more likely to start with the
            // other.
            (Some(Symbol::Nonterminal(a)), Some(Symbol::Nonterminal(b))) => {
                let breadth = |it: NonterminalId| (sets.nullable[it], sets.first[it].len());
                if breadth(a) >= breadth(b) {
                    self.expand(from, 0, a);
                } else {
                    self.expand(from, 1, b);
                }
            }
            (Some(Symbol::Nonterminal(a)), Some(_)) => self.expand(from, 0, a),
            (Some(_), Some(Symbol::Nonterminal(b))) => self.expand(from, 1, b),
            (Some(_), Some(_)) => {}
            _ => {
                let left_over = if first.is_empty() { second } else { first };
                if left_over.iter().all(|&symbol| sets.is_nullable(symbol)) {
                    self.offer(Candidate { sides: Default::default(), ..from.clone() });
                }
                self.widen(from);
            }
        }
    }

    /// Both sides match the same phrase of `symbol`.
    fn cancel(&mut self, from: &Candidate, symbol: Symbol) {
        let start = self.examples.phrases.start(&[], &from.barred);
        for (end, phrase) in self.examples.phrases.through(&start, symbol) {
            let Some(tokens) = self.examples.phrases.tokens(phrase) else { continue };
            self.offer(Candidate {
                within: from.within,
                input: [&from.input[..], &tokens].concat(),
                sides: [from.sides[0][1..].to_vec(), from.sides[1][1..].to_vec()],
                barred: self.examples.phrases.constraints.barred(end).clone(),
            });
        }
    }

    fn expand(&mut self, from: &Candidate, side: usize, nonterminal: NonterminalId) {
        let program = self.examples.phrases.program;
        for production in &program.nonterminals[nonterminal].productions {
            let mut next = from.clone();
            next.sides[side] = program.symbols(&production.steps).collect();
            next.sides[side].extend_from_slice(&from.sides[side][1..]);
            next.barred.add(&production.unless);
            if !self.offer(next) {
                return;
            }
        }
    }

    /// Goes on in each use of the nonterminal around both sides.
    fn widen(&mut self, from: &Candidate) {
        for number in 0..self.examples.uses[from.within].len() {
            let place = self.examples.uses[from.within][number];
            let phrases = &mut self.examples.phrases;
            if phrases.is_exhausted() {
                return;
            }
            let reach =
                phrases.through_production(&Phrases::anywhere(), place.production, place.step);
            let Some(before) = phrases.cheapest(&reach, from.input.first().copied()) else {
                continue;
            };
            let Some(before) = phrases.tokens(before) else { continue };
            let after: Vec<Symbol> = phrases.program.symbols(place.after()).collect();
            let next = Candidate {
                within: place.nonterminal,
                input: [&before[..], &from.input].concat(),
                sides: [
                    [&from.sides[0][..], &after].concat(),
                    [&from.sides[1][..], &after].concat(),
                ],
                barred: from.barred.clone(),
            };
            if !self.offer(next) {
                return;
            }
        }
    }

    /// Returns whether there is budget for more.
    fn offer(&mut self, candidate: Candidate) -> bool {
        let [first, second] = &candidate.sides;
        let symbols = first.len() + second.len();
        self.budget = self.budget.saturating_sub(1 + symbols / (2 * LONGEST_SIDE));
        if first.len().max(second.len()) <= LONGEST_SIDE
            && candidate.input.len() <= LONGEST_INPUT
            && (self.first(&candidate, first).without(&candidate.barred))
                .overlaps(&self.first(&candidate, second))
            && let Some(a) = self.examples.least_cost(first)
            && let Some(b) = self.examples.least_cost(second)
        {
            let length = candidate.input.len().saturating_add(a.max(b));
            self.agenda.push(length, symbols, self.candidates.len());
            self.candidates.push(Some(candidate));
        }
        self.budget > 0
    }

    /// The tokens that can come next on one side of a candidate.
    fn first(&self, candidate: &Candidate, side: &[Symbol]) -> TokenSet {
        let (sets, mut first) = (self.examples.phrases.sets, TokenSet::default());
        for &symbol in side {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Nonterminal(nonterminal) => first.add(&sets.first[nonterminal]),
            };
            if !sets.is_nullable(symbol) {
                return first;
            }
        }
        first.add(&sets.follow[candidate.within]);
        first
    }
}
