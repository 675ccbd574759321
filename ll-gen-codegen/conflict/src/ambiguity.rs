//! A bounded search for one input that both productions of a choice can match to the end.
//!
//! It keeps what each production has still to match. Equal symbols at the front cancel, and
//! otherwise one is expanded. When one side runs out, both go on in a use of the nonterminal around
//! them, so the context grows only as far as it has to. What it finds is only a candidate: it
//! counts once a general parser has found two trees for it in the grammar as written.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use ll_gen_analysis::program::{NonterminalId, Production, Step, Symbol};
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::derivations::Parser;
use super::example::Examples;
use super::tree::Tree;

/// How many states the search may make for one conflict, and how many for a whole grammar.
const BUDGET: usize = 6_000;
pub const TOTAL_BUDGET: usize = 60_000;
/// What trying a candidate counts as.
const COST_OF_CANDIDATE: usize = 200;
const LONGEST_SIDE: usize = 24;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub entry: RuleId,
    pub input: Vec<TokenId>,
    /// Two trees of `input` that `greedy` and `precedence` both let stand.
    pub trees: [Tree; 2],
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    /// Both sides end where this nonterminal does.
    within: NonterminalId,
    sides: [Vec<Symbol>; 2],
    /// What the next token cannot be.
    barred: TokenSet,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The least length of an input by this way.
    length: usize,
    symbols: usize,
    /// The input since `state.within` began.
    input: Vec<TokenId>,
    state: State,
}

struct Search<'s, 'a> {
    examples: &'s mut Examples<'a>,
    queue: BinaryHeap<Reverse<Queued>>,
    work: usize,
}

/// `budget` is what is left of [`TOTAL_BUDGET`].
pub fn find(
    examples: &mut Examples<'_>,
    parser: &mut Parser<'_>,
    nonterminal: NonterminalId,
    productions: [&Production; 2],
    budget: &mut usize,
) -> Option<Ambiguity> {
    let program = examples.phrases.program;
    let mut search = Search { examples, queue: BinaryHeap::new(), work: 0 };
    let mut barred = productions[0].unless.clone();
    barred.add(&productions[1].unless);
    let sides = productions.map(|production| program.symbols(&production.steps).collect());
    search.offer(Vec::new(), State { within: nonterminal, sides, barred });
    let found = search.run(parser, BUDGET.min(*budget));
    *budget = budget.saturating_sub(search.work);
    found
}

impl Search<'_, '_> {
    fn run(&mut self, parser: &mut Parser<'_>, budget: usize) -> Option<Ambiguity> {
        let mut seen = HashSet::new();
        while self.work < budget {
            let Reverse(Queued { input, state, .. }) = self.queue.pop()?;
            if state.sides.iter().all(Vec::is_empty) {
                self.work += COST_OF_CANDIDATE;
                if let found @ Some(_) = self.confirm(parser, &input, &state) {
                    return found;
                }
            } else if seen.insert(state.clone()) {
                self.advance(&input, &state);
            }
        }
        None
    }

    fn confirm(
        &mut self,
        parser: &mut Parser<'_>,
        inner: &[TokenId],
        state: &State,
    ) -> Option<Ambiguity> {
        let origin = self.examples.phrases.program.nonterminals[state.within].origin;
        let hole = Production::new(origin, Vec::new());
        let around = self.examples.find(state.within, [&hole, &hole], &[])?;
        let input = [&around.prefix, inner, &around.continuations[0]].concat();
        let trees = parser.two_trees(around.entry, &input)?;
        Some(Ambiguity { entry: around.entry, input, trees })
    }

    fn advance(&mut self, input: &[TokenId], state: &State) {
        let sets = self.examples.phrases.sets;
        match state.sides.each_ref().map(|side| side.first().copied()) {
            [Some(a), Some(b)] if a == b => {
                self.cancel(input, state, a);
                // The last symbol that they share may end later on one side, as in a dangling else.
                if let Some(nonterminal) =
                    a.nonterminal().filter(|_| state.sides[0].get(1) != state.sides[1].get(1))
                {
                    self.expand(input, state, 0, nonterminal);
                }
            }
            // The nonterminal that can start in more ways is the more likely to start with the
            // other.
            [Some(Symbol::Nonterminal(a)), Some(Symbol::Nonterminal(b))] => {
                let breadth = |nonterminal: NonterminalId| {
                    (sets.nullable[nonterminal], sets.first[nonterminal].len())
                };
                if breadth(a) >= breadth(b) {
                    self.expand(input, state, 0, a)
                } else {
                    self.expand(input, state, 1, b)
                }
            }
            [Some(Symbol::Nonterminal(nonterminal)), Some(_)] => {
                self.expand(input, state, 0, nonterminal)
            }
            [Some(_), Some(Symbol::Nonterminal(nonterminal))] => {
                self.expand(input, state, 1, nonterminal)
            }
            [Some(_), Some(_)] => {}
            _ => {
                if state.sides.iter().flatten().all(|&symbol| sets.is_nullable(symbol)) {
                    self.offer(
                        input.to_vec(),
                        State { sides: Default::default(), ..state.clone() },
                    );
                }
                self.widen(input, state);
            }
        }
    }

    fn cancel(&mut self, input: &[TokenId], state: &State, symbol: Symbol) {
        let start = self.examples.phrases.start(&[], &state.barred);
        for (end, phrase) in self.examples.phrases.through(start, [symbol]) {
            let sides = state.sides.each_ref().map(|side| side[1..].to_vec());
            let barred = self.examples.phrases.state(end).barred.clone();
            self.offer(
                [input, &phrase.tokens].concat(),
                State { within: state.within, sides, barred },
            );
        }
    }

    fn expand(
        &mut self,
        input: &[TokenId],
        state: &State,
        side: usize,
        nonterminal: NonterminalId,
    ) {
        let program = self.examples.phrases.program;
        for production in &program.nonterminals[nonterminal].productions {
            let mut next = state.clone();
            next.sides[side].splice(..1, program.symbols(&production.steps));
            next.barred.add(&production.unless);
            self.offer(input.to_vec(), next);
        }
    }

    fn widen(&mut self, input: &[TokenId], state: &State) {
        let program = self.examples.phrases.program;
        let symbols = |steps: &[Step]| program.symbols(steps).collect::<Vec<_>>();
        for place in self.examples.uses[state.within].clone() {
            let start = self.examples.phrases.start(&[], &TokenSet::default());
            let reach =
                self.examples.phrases.through_production(&start, place.production, place.step);
            let fits = |id| {
                input
                    .first()
                    .is_none_or(|&next| !self.examples.phrases.state(id).barred.contains(next))
            };
            let Some(before) =
                reach.into_iter().filter(|(id, _)| fits(*id)).map(|(_, phrase)| phrase).min()
            else {
                continue;
            };
            let after = symbols(place.after());
            let sides = state.sides.each_ref().map(|side| [&side[..], &after].concat());
            let next = State { within: place.nonterminal, sides, barred: state.barred.clone() };
            self.offer([&before.tokens, input].concat(), next);
        }
    }

    fn offer(&mut self, input: Vec<TokenId>, state: State) {
        self.work += 1;
        if state.sides.iter().any(|side| side.len() > LONGEST_SIDE) || !self.can_meet(&state) {
            return;
        }
        let [a, b] = state.sides.each_ref().map(|side| self.examples.least_cost(side));
        let symbols = state.sides.iter().map(Vec::len).sum();
        if let Some((a, b)) = a.zip(b) {
            self.queue.push(Reverse(Queued {
                length: input.len() + a.max(b),
                symbols,
                input,
                state,
            }));
        }
    }

    /// Whether the two sides can start alike.
    fn can_meet(&self, state: &State) -> bool {
        let sets = self.examples.phrases.sets;
        let [a, b] = state.sides.each_ref().map(|side| {
            let mut first = TokenSet::default();
            for &symbol in side {
                match symbol {
                    Symbol::Token(token) => first.insert(token),
                    Symbol::Nonterminal(nonterminal) => first.add(&sets.first[nonterminal]),
                };
                if !sets.is_nullable(symbol) {
                    return first;
                }
            }
            first.add(&sets.follow[state.within]);
            first
        });
        a.without(&state.barred).overlaps(&b)
    }
}
