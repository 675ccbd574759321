//! Which inputs a piece of a program can match, given how they must start.
//!
//! This one table answers three questions: the shortest phrase of a nonterminal, the shortest one
//! that starts with a given lookahead, and where in a given input a nonterminal can end. It is
//! filled on demand, as a least fixed point, so left recursion does no harm.

use std::collections::{BTreeMap, HashMap, VecDeque};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Production, Program, Step, Symbol};
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

/// No longer phrase would make a readable example.
const LONGEST: usize = 200;
/// An example should be real input, so `error` counts as this many tokens.
const COST_OF_ERROR: usize = 50;
/// How many phrases one table may join.
const BUDGET: usize = 400_000;

id!(pub StateId);
id!(EntryId);

/// What the input from some point on has to be like.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// It starts with these tokens.
    pub wanted: Vec<TokenId>,
    /// It starts with none of these; see `Production::unless`.
    pub barred: TokenSet,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Phrase {
    pub cost: usize,
    pub tokens: Vec<TokenId>,
}

/// The states that can be reached, each with the cheapest phrase that leads there.
pub type Reach = BTreeMap<StateId, Phrase>;

struct Entry {
    key: (NonterminalId, StateId),
    reach: Reach,
    readers: Vec<EntryId>,
    queued: bool,
}

pub struct Phrases<'a> {
    pub program: &'a Program,
    pub sets: &'a Sets,
    states: IdVec<StateId, State>,
    state_ids: HashMap<State, StateId>,
    entries: IdVec<EntryId, Entry>,
    entry_ids: HashMap<(NonterminalId, StateId), EntryId>,
    queue: VecDeque<EntryId>,
    forbidden: Option<(NonterminalId, usize, usize)>,
    work: usize,
}

impl<'a> Phrases<'a> {
    pub fn new(program: &'a Program, sets: &'a Sets) -> Self {
        let (states, state_ids, entries, entry_ids, queue) = Default::default();
        Self {
            program,
            sets,
            states,
            state_ids,
            entries,
            entry_ids,
            queue,
            forbidden: None,
            work: 0,
        }
    }

    /// Keeps `nonterminal` from leading from where `before` tokens are wanted to where `after` are.
    /// Only for a table that is still empty.
    pub fn forbid(&mut self, nonterminal: NonterminalId, before: usize, after: usize) {
        self.forbidden = Some((nonterminal, before, after));
    }

    /// From then on answers may lack phrases, but those that they have are still right.
    pub fn is_exhausted(&self) -> bool {
        self.work > BUDGET
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id]
    }

    pub fn start(&mut self, wanted: &[TokenId], barred: &TokenSet) -> Reach {
        let state = self.intern(State { wanted: wanted.to_vec(), barred: barred.clone() });
        Reach::from([(state, Phrase::default())])
    }

    /// Where `symbols` lead from `reach`.
    pub fn through(
        &mut self,
        mut reach: Reach,
        symbols: impl IntoIterator<Item = Symbol>,
    ) -> Reach {
        for symbol in symbols {
            if let Symbol::Nonterminal(nonterminal) = symbol {
                reach.keys().for_each(|&state| _ = self.entry(nonterminal, state));
                self.settle();
            }
            reach = self.step(&reach, symbol, None);
        }
        reach
    }

    pub fn through_steps(&mut self, reach: Reach, steps: &[Step]) -> Reach {
        self.through(reach, self.program.symbols(steps))
    }

    /// Where the first `steps` steps of `production` lead.
    pub fn through_production(
        &mut self,
        reach: &Reach,
        production: &Production,
        steps: usize,
    ) -> Reach {
        let entered = self.bar(reach, &production.unless);
        self.through_steps(entered, &production.steps[..steps])
    }

    /// The cheapest phrase of `symbols`.
    pub fn shortest(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Option<Phrase> {
        let start = self.start(&[], &TokenSet::default());
        self.through(start, symbols).into_values().min()
    }

    fn settle(&mut self) {
        while !self.is_exhausted()
            && let Some(id) = self.queue.pop_front()
        {
            self.entries[id].queued = false;
            let (nonterminal, from) = self.entries[id].key;
            let start = Reach::from([(from, Phrase::default())]);
            let mut improved = false;
            for production in &self.program.nonterminals[nonterminal].productions {
                let mut reach = self.bar(&start, &production.unless);
                for symbol in self.program.symbols(&production.steps) {
                    reach = self.step(&reach, symbol, Some(id));
                }
                for (state, phrase) in reach {
                    let wanted = |id: StateId| self.states[id].wanted.len();
                    if self.forbidden != Some((nonterminal, wanted(from), wanted(state))) {
                        improved |= offer(&mut self.entries[id].reach, state, phrase);
                    }
                }
            }
            if improved {
                std::mem::take(&mut self.entries[id].readers)
                    .into_iter()
                    .for_each(|id| self.enqueue(id));
            }
        }
    }

    /// `reader` is worked out again if what this reads from the table improves.
    fn step(&mut self, from: &Reach, symbol: Symbol, reader: Option<EntryId>) -> Reach {
        let mut reach = Reach::new();
        for (&state, before) in from {
            self.work += 1;
            match symbol {
                Symbol::Token(token) => {
                    let Some(next) = self.after_token(state, token) else { continue };
                    let cost = if token == TokenId::ERROR { COST_OF_ERROR } else { 1 };
                    offer(&mut reach, next, joined(before, &Phrase { cost, tokens: vec![token] }));
                }
                Symbol::Nonterminal(nonterminal) => {
                    let Some(id) = self.entry(nonterminal, state) else { continue };
                    self.entries[id].readers.extend(reader);
                    for (&next, phrase) in &self.entries[id].reach {
                        offer(&mut reach, next, joined(before, phrase));
                    }
                }
            }
        }
        reach
    }

    fn after_token(&mut self, state: StateId, token: TokenId) -> Option<StateId> {
        let State { wanted, barred } = &self.states[state];
        if barred.contains(token) || wanted.first().is_some_and(|&first| first != token) {
            return None;
        }
        let wanted = wanted.get(1..).unwrap_or_default().to_vec();
        Some(self.intern(State { wanted, barred: TokenSet::default() }))
    }

    fn bar(&mut self, from: &Reach, tokens: &TokenSet) -> Reach {
        if tokens.is_empty() {
            return from.clone();
        }
        let mut reach = Reach::new();
        for (&id, phrase) in from {
            let mut state = self.states[id].clone();
            match state.wanted.first() {
                Some(&first) if tokens.contains(first) => continue,
                Some(_) => {}
                None => _ = state.barred.add(tokens),
            }
            offer(&mut reach, self.intern(state), phrase.clone());
        }
        reach
    }

    /// `None` if the nonterminal cannot start as it has to.
    fn entry(&mut self, nonterminal: NonterminalId, state: StateId) -> Option<EntryId> {
        let fits = |&first: &TokenId| {
            self.sets.nullable[nonterminal] || self.sets.first[nonterminal].contains(first)
        };
        if !self.states[state].wanted.first().is_none_or(fits) {
            return None;
        }
        let key = (nonterminal, state);
        if let Some(&id) = self.entry_ids.get(&key) {
            return Some(id);
        }
        let id = self.entries.push(Entry {
            key,
            reach: Reach::new(),
            readers: Vec::new(),
            queued: false,
        });
        self.entry_ids.insert(key, id);
        self.enqueue(id);
        Some(id)
    }

    fn enqueue(&mut self, id: EntryId) {
        if !std::mem::replace(&mut self.entries[id].queued, true) {
            self.queue.push_back(id);
        }
    }

    fn intern(&mut self, state: State) -> StateId {
        *self.state_ids.entry(state).or_insert_with_key(|state| self.states.push(state.clone()))
    }
}

fn joined(first: &Phrase, second: &Phrase) -> Phrase {
    Phrase { cost: first.cost + second.cost, tokens: [&first.tokens[..], &second.tokens].concat() }
}

/// Returns whether `phrase` is the cheapest way to `state` so far.
fn offer(reach: &mut Reach, state: StateId, phrase: Phrase) -> bool {
    let better = phrase.tokens.len() <= LONGEST
        && reach.get(&state).is_none_or(|old| phrase.cost < old.cost);
    if better {
        reach.insert(state, phrase);
    }
    better
}
