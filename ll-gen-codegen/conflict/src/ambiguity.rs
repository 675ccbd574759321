//! A bounded search for one input that both productions of a choice can match to the end.
//!
//! It keeps what each production has still to match. Equal symbols at the front cancel, and
//! otherwise one is expanded. When one side runs out, both go on in a use of the nonterminal around
//! them, so the context grows only as far as it has to. What it finds is only a candidate: it
//! counts once the general parser has found that it has trees in the grammar as written, but no
//! first one.

use ll_gen_analysis::program::{NonterminalId, Production, Symbol};
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::agenda::{Agenda, SEPARATOR, Seen};
use super::example::Examples;
use super::general::order::divergence;
use super::general::{Decision, Derivation, LONGEST_INPUT, Parser};
use super::phrases::Phrases;
use super::tree::{self, Tree};
use super::way::Way;

/// To give a finished candidate to the general parser counts as making this many.
const COST_OF_PARSE: usize = 200;
const LONGEST_SIDE: usize = 24;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub entry: RuleId,
    pub input: Vec<TokenId>,
    /// Two trees of `input` that no declaration rules out, and no other tree beats. With order the
    /// first would beat the second.
    pub trees: [Tree; 2],
    /// What the first does where they part.
    pub decision: Decision,
    /// Whether the first would also beat every other tree that is known.
    pub is_first_of_all: bool,
    /// A token that some rule takes in one tree, and ends before in the other.
    pub contested: Option<TokenId>,
}

pub enum Finding {
    /// The trees differ in the choice that was searched.
    Here(Ambiguity),
    /// The search came upon an input that is ambiguous for another reason.
    Elsewhere(Ambiguity),
    Nothing,
}

/// What is left for one or more searches.
#[derive(Clone, Copy)]
pub struct Budget {
    pub candidates: usize,
    /// What the general parser may spend.
    pub parser: usize,
}

impl Budget {
    /// For all the conflicts of a grammar.
    pub const FULL: Self = Self { candidates: 60_000, parser: 800_000 };
    pub const ONE_SEARCH: Self = Self { candidates: 6_000, ..Self::FULL };
}

impl Ambiguity {
    /// `pair` are indices into `rivals`.
    fn new(
        parser: &Parser<'_>,
        (entry, input): (RuleId, Vec<TokenId>),
        rivals: &[Derivation],
        mut pair: [usize; 2],
    ) -> Option<Self> {
        let all = Vec::from_iter(rivals.iter().map(|it| parser.decisions(it)));
        let (winner, decision) = divergence([&all[pair[0]], &all[pair[1]]])?;
        pair.swap(0, winner);
        let is_first_of_all =
            all.iter().all(|other| !matches!(divergence([other, &all[pair[0]]]), Some((0, _))));
        let trees = tree::convert(parser, [&rivals[pair[0]], &rivals[pair[1]]])?;
        let position = tree::earlier_end(parser, [&rivals[pair[0]], &rivals[pair[1]]]);
        let contested = position.map(|position| input[position]);
        Some(Self { entry, input, trees, decision, is_first_of_all, contested })
    }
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
            key.push(SEPARATOR);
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
) -> Finding {
    let program = examples.phrases.program;
    let allowed = Budget::ONE_SEARCH.candidates.min(budget.candidates);
    let mut search =
        Search { examples, candidates: Vec::new(), agenda: Agenda::default(), budget: allowed };
    let mut barred = productions[0].unless.clone();
    barred.add(&productions[1].unless);
    let sides = productions.map(|production| program.symbols(&production.steps).collect());
    search.offer(Candidate { within: nonterminal, input: Vec::new(), sides, barred });
    let (mut seen, mut found) = (Seen::default(), Finding::Nothing);
    while !matches!(found, Finding::Here(_))
        && search.budget > 0
        && let Some((_, index)) = search.agenda.pop()
        && let Some(candidate) = search.candidates[index].take()
    {
        if candidate.sides.iter().all(Vec::is_empty) {
            search.budget = search.budget.saturating_sub(COST_OF_PARSE);
            found = search.confirm(parser, &candidate, ways, &mut budget.parser).unwrap_or(found);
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
    ) -> Option<Finding> {
        let around = self.examples.around(candidate.within, &candidate.input)?;
        let input = [&around.prefix[..], &around.continuations[0]].concat();
        let all = parser.rivals(around.entry, &input, budget);
        // Picking the pair compares each derivation with each other one.
        let vertices: usize = all.iter().map(|derivation| derivation.0.len()).sum();
        *budget = budget.saturating_sub(vertices * all.len());
        let own = tree::pair(parser, &all, Some(ways));
        let pair = own.or_else(|| tree::pair(parser, &all, None))?;
        let ambiguity = Ambiguity::new(parser, (around.entry, input), &all, pair)?;
        Some(if own.is_some() { Finding::Here(ambiguity) } else { Finding::Elsewhere(ambiguity) })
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
            (Some(Symbol::Token(a)), Some(Symbol::Token(b))) => {
                let soft = &self.examples.phrases.program.soft;
                if soft.fits(a, b) || soft.fits(b, a) {
                    self.cancel(from, Symbol::Token(if soft.fits(a, b) { b } else { a }));
                }
            }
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
                Symbol::Token(token) => {
                    first.add(&self.examples.phrases.program.soft.fitting(token))
                }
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
