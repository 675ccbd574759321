//! Which inputs a piece of a program can match, given how they must start.
//!
//! This one table answers three questions: the shortest phrase of a nonterminal, the shortest one
//! that starts with a given lookahead, and where in a given input a nonterminal can end. It is
//! filled on demand, as a least fixed point, so left recursion does no harm. A predicate that looks
//! past the end of a phrase is left as a constraint on what follows.
//!
//! Phrases and constraints share their parts, so one unit of the budget stores a few words at most.

use std::collections::VecDeque;

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Production, Program, Step, Symbol};
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

use super::constraints::{Constraint, Constraints};

/// No longer phrase would make a readable example.
const LONGEST: u32 = 200;
/// An example should be real input, so `error` counts as this many tokens.
const COST_OF_ERROR: u32 = 50;

id!(EntryId);
id!(TextId);

/// A string of tokens. [`Phrases::tokens`] spells it out.
#[derive(Clone, Copy, Default)]
pub struct Phrase {
    pub cost: u32,
    length: u32,
    /// `None` if it is empty.
    text: Option<TextId>,
}

#[derive(Clone, Copy)]
enum Text {
    Token(TokenId),
    Joined(TextId, TextId),
}

/// The constraints that some symbols can leave on the rest of the input, each with the cheapest
/// phrase that does so.
pub type Reach = Vec<(Constraint, Phrase)>;

/// What one nonterminal can match under one constraint.
struct Entry {
    nonterminal: NonterminalId,
    from: Constraint,
    reach: Reach,
    /// The entries to work out again when this one improves.
    readers: Vec<EntryId>,
    queued: bool,
}

/// Spans that some nonterminals are not allowed to match.
#[derive(Default)]
pub struct Forbidden {
    pub nonterminals: Vec<NonterminalId>,
    /// How many tokens are still wanted at the start of the span, and at its end.
    pub wanted: (usize, usize),
}

pub struct Phrases<'a> {
    pub program: &'a Program,
    pub sets: &'a Sets,
    pub constraints: Constraints<'a>,
    /// Set this and the next only while the table is empty.
    pub forbidden: Forbidden,
    pub ignores_predicates: bool,
    entries: IdVec<EntryId, Entry>,
    /// For each constraint, its entries in the order of their nonterminals.
    index: Vec<Vec<(NonterminalId, EntryId)>>,
    texts: IdVec<TextId, Text>,
    queue: VecDeque<EntryId>,
    budget: usize,
}

impl<'a> Phrases<'a> {
    pub fn new(program: &'a Program, sets: &'a Sets, budget: usize) -> Self {
        let (forbidden, ignores_predicates, entries, index, texts, queue) = Default::default();
        let constraints = Constraints::new(&program.predicates);
        Self {
            program,
            sets,
            constraints,
            forbidden,
            ignores_predicates,
            entries,
            index,
            texts,
            queue,
            budget,
        }
    }

    /// What is left of the budget.
    pub fn budget(&self) -> usize {
        self.budget
    }

    /// From then on answers may lack phrases, but those that they have are still right.
    pub fn is_exhausted(&self) -> bool {
        self.budget == 0
    }

    /// A search that uses the table charges its own work here too.
    pub fn charge(&mut self, work: usize) {
        self.budget = self.budget.saturating_sub(work);
    }

    /// The input starts with `wanted`, and with none of `barred`.
    pub fn start(&mut self, wanted: &[TokenId], barred: &TokenSet) -> Reach {
        self.charge(1 + wanted.len());
        let start = vec![(self.constraints.wanting(wanted), Phrase::default())];
        self.bar(&start, barred)
    }

    /// The input starts with `wanted`, where a phrase has left `end`.
    pub fn resume(&mut self, end: Constraint, wanted: &[TokenId]) -> Reach {
        self.charge(wanted.len() + self.constraints.cost_of_condition());
        Vec::from_iter(self.constraints.also_wanting(end, wanted).map(|it| (it, Phrase::default())))
    }

    /// The start of an input that may be anything.
    pub fn anywhere() -> Reach {
        vec![(Constraint::NONE, Phrase::default())]
    }

    /// Where `symbol` leads from `reach`.
    pub fn through(&mut self, reach: &Reach, symbol: Symbol) -> Reach {
        if let Symbol::Nonterminal(nonterminal) = symbol {
            for &(from, _) in reach {
                self.entry(nonterminal, from);
            }
            self.settle();
        }
        self.step(reach, symbol, None)
    }

    pub fn through_from(&mut self, from: Constraint, symbol: Symbol) -> Reach {
        self.through(&vec![(from, Phrase::default())], symbol)
    }

    pub fn through_steps(&mut self, mut reach: Reach, steps: &[Step]) -> Reach {
        for step in steps {
            if reach.is_empty() {
                break;
            }
            reach = match self.program.symbol(step) {
                Some(symbol) => self.through(&reach, symbol),
                None => self.require(reach, step),
            };
        }
        reach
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

    /// The cheapest phrase of `symbol`.
    pub fn shortest(&mut self, symbol: Symbol) -> Option<Phrase> {
        let reach = self.through_from(Constraint::NONE, symbol);
        self.cheapest(&reach, None)
    }

    /// The cheapest phrase of `reach` that has matched all that was wanted, and that `next` may
    /// follow.
    pub fn cheapest(&mut self, reach: &Reach, next: Option<TokenId>) -> Option<Phrase> {
        let mut best: Option<Phrase> = None;
        for &(end, phrase) in reach {
            if self.constraints.wanted(end) == 0
                && next.is_none_or(|next| self.constraints.after(end, next).is_some())
                && best.is_none_or(|best| phrase.cost < best.cost)
            {
                best = Some(phrase);
            }
        }
        best
    }

    /// Whether `input` is a whole phrase of `root`. `None` if the budget ran out first.
    pub fn accepts(&mut self, root: NonterminalId, input: &[TokenId]) -> Option<bool> {
        let start = self.start(&[input, &[TokenId::END]].concat(), &TokenSet::default());
        let reach = self.through(&start, Symbol::Nonterminal(root));
        let reach = self.through(&reach, Symbol::Token(TokenId::END));
        let accepts = self.cheapest(&reach, None).is_some();
        (accepts || !self.is_exhausted()).then_some(accepts)
    }

    /// `None` if the phrase is too long to show.
    pub fn tokens(&mut self, phrase: Phrase) -> Option<Vec<TokenId>> {
        if phrase.length > LONGEST {
            return None;
        }
        self.charge(phrase.length as usize);
        let (mut tokens, mut pending) = (Vec::new(), Vec::new());
        pending.extend(phrase.text);
        while let Some(text) = pending.pop() {
            match self.texts[text] {
                Text::Token(token) => tokens.push(token),
                Text::Joined(first, second) => pending.extend_from_slice(&[second, first]),
            }
        }
        Some(tokens)
    }

    fn settle(&mut self) {
        while !self.is_exhausted()
            && let Some(id) = self.queue.pop_front()
        {
            self.entries[id].queued = false;
            if self.work_out(id) {
                for reader in std::mem::take(&mut self.entries[id].readers) {
                    self.enqueue(reader);
                }
            }
        }
    }

    /// Returns whether the entry improved.
    fn work_out(&mut self, id: EntryId) -> bool {
        let Entry { nonterminal, from, .. } = self.entries[id];
        let (start, mut improved) = (vec![(from, Phrase::default())], false);
        let is_restricted = self.constraints.wanted(from) == self.forbidden.wanted.0
            && self.forbidden.nonterminals.contains(&nonterminal);
        for production in &self.program.nonterminals[nonterminal].productions {
            let mut reach = self.bar(&start, &production.unless);
            for step in &production.steps {
                reach = match self.program.symbol(step) {
                    Some(symbol) => self.step(&reach, symbol, Some(id)),
                    None => self.require(reach, step),
                };
                if reach.is_empty() {
                    break;
                }
            }
            for &(end, phrase) in &reach {
                if !is_restricted || self.constraints.wanted(end) != self.forbidden.wanted.1 {
                    improved |= offer(&mut self.entries[id].reach, end, phrase);
                }
            }
        }
        improved
    }

    /// `wanted`, or else a soft keyword in its place, and what is left of `constraint` after it.
    fn fitting_token(
        &mut self,
        constraint: Constraint,
        wanted: TokenId,
    ) -> Option<(TokenId, Constraint)> {
        let soft = &self.program.soft;
        if let Some(end) = self.constraints.after(constraint, wanted) {
            return Some((wanted, end));
        }
        if let Some(first) = self.constraints.first_wanted(constraint) {
            let end = self.constraints.after(constraint, first)?;
            return soft.fits(wanted, first).then_some((first, end));
        }
        let mut keywords = soft.keywords(wanted)?.iter();
        keywords.find_map(|keyword| Some((keyword, self.constraints.after(constraint, keyword)?)))
    }

    /// `reader` is worked out again if what this reads from the table improves.
    fn step(&mut self, from: &Reach, symbol: Symbol, reader: Option<EntryId>) -> Reach {
        let mut reach = Reach::new();
        for &(constraint, before) in from {
            if self.is_exhausted() {
                break;
            }
            self.charge(1);
            match symbol {
                Symbol::Token(token) => {
                    if self.constraints.is_pending(constraint) {
                        self.charge(self.constraints.cost_of_condition());
                    }
                    let Some((token, end)) = self.fitting_token(constraint, token) else {
                        continue;
                    };
                    let cost = if token == TokenId::ERROR { COST_OF_ERROR } else { 1 };
                    let text = Some(self.texts.push(Text::Token(token)));
                    let joined = self.join(before, Phrase { cost, length: 1, text });
                    offer(&mut reach, end, joined);
                }
                Symbol::Nonterminal(nonterminal) => {
                    let Some(id) = self.entry(nonterminal, constraint) else { continue };
                    if let Some(reader) = reader {
                        self.entries[id].readers.push(reader);
                    }
                    for index in 0..self.entries[id].reach.len() {
                        let (end, phrase) = self.entries[id].reach[index];
                        let joined = self.join(before, phrase);
                        self.charge(1 + reach.len() / 8);
                        offer(&mut reach, end, joined);
                    }
                }
            }
        }
        reach
    }

    fn join(&mut self, first: Phrase, second: Phrase) -> Phrase {
        let (Some(left), Some(right)) = (first.text, second.text) else {
            return if first.text.is_some() { first } else { second };
        };
        Phrase {
            cost: first.cost.saturating_add(second.cost),
            length: first.length.saturating_add(second.length),
            text: Some(self.texts.push(Text::Joined(left, right))),
        }
    }

    fn bar(&mut self, from: &Reach, tokens: &TokenSet) -> Reach {
        self.charge(1);
        if tokens.is_empty() {
            return from.clone();
        }
        let mut reach = Reach::new();
        for &(constraint, phrase) in from {
            self.charge(self.constraints.cost_of_condition());
            if let Some(barred) = self.constraints.barring(constraint, tokens) {
                offer(&mut reach, barred, phrase);
            }
        }
        reach
    }

    /// Where a mark leads. Only a predicate has any effect.
    fn require(&mut self, from: Reach, mark: &Step) -> Reach {
        let Some(predicate) = mark.predicate().filter(|_| !self.ignores_predicates) else {
            return from;
        };
        let mut reach = Reach::new();
        for (constraint, phrase) in from {
            self.charge(self.constraints.cost_of_condition());
            if let Some(required) = self.constraints.requiring(constraint, predicate) {
                offer(&mut reach, required, phrase);
            }
        }
        reach
    }

    /// `None` if the nonterminal cannot start as it has to.
    fn entry(&mut self, nonterminal: NonterminalId, from: Constraint) -> Option<EntryId> {
        if let Some(first) = self.constraints.first_wanted(from)
            && !self.sets.nullable[nonterminal]
            && !self.sets.first[nonterminal].contains(first)
        {
            return None;
        }
        while self.index.len() <= from.0 as usize {
            self.index.push(Vec::new());
        }
        let index = &mut self.index[from.0 as usize];
        let (mut low, mut high) = (0, index.len());
        while low < high {
            let middle = usize::midpoint(low, high);
            let (other, id) = index[middle];
            if other.0 == nonterminal.0 {
                return Some(id);
            }
            if other.0 < nonterminal.0 { low = middle + 1 } else { high = middle }
        }
        let (reach, readers) = Default::default();
        let id = self.entries.push(Entry { nonterminal, from, reach, readers, queued: false });
        index.insert(low, (nonterminal, id));
        self.charge(4);
        self.enqueue(id);
        Some(id)
    }

    fn enqueue(&mut self, id: EntryId) {
        if !std::mem::replace(&mut self.entries[id].queued, true) {
            self.queue.push_back(id);
        }
    }
}

/// Whether `reach` has a phrase that leaves `end`.
pub fn reaches(reach: &Reach, end: Constraint) -> bool {
    reach.iter().any(|&(other, _)| other == end)
}

/// Returns whether `phrase` is the cheapest way to `end` so far.
fn offer(reach: &mut Reach, end: Constraint, phrase: Phrase) -> bool {
    for (other, old) in &mut *reach {
        if other.0 == end.0 {
            let is_better = phrase.cost < old.cost;
            if is_better {
                *old = phrase;
            }
            return is_better;
        }
    }
    reach.push((end, phrase));
    true
}
