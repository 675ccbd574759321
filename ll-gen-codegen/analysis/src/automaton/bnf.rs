//! The program without its marks, in which equal sequences of symbols are one.
//!
//! Groups, options and loops that match alike are one too. So the first turn of `x+` leaves the same
//! stack as any later turn, and an automaton needs no state for each.

use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::{Grammar, TokenId, TokenSet, graph};

use super::masks::{Mask, Masks, WORD, mask};
use crate::analyze::Analysis;
use crate::program::{NonterminalId, PredicateId, Production, Step, lower, nesting};

id!(pub(super) SequenceId);

pub(super) const EMPTY: SequenceId = SequenceId(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// One of the tokens of this set, which all change the depth of brackets by this much.
    Token(u32, i8),
    /// The next token is not in this set.
    Refuse(u32),
    /// A group, an option or a loop.
    Inner(NonterminalId),
    /// The body of a rule, with its minimum binding power.
    Call(NonterminalId, u16),
    /// A test that automata take to hold: this predicate of several tokens, or else one of binding
    /// powers. Sequences with different predicates must differ, or order would drop the later one.
    Unchecked(Option<PredicateId>),
    /// Whatever stands in a bracket.
    Contents,
}

pub(super) struct Sequence {
    pub(super) head: Symbol,
    pub(super) tail: SequenceId,
    /// Whether what it matches depends on the minimum binding power of the function around it.
    pub(super) climbs: bool,
    /// Whether it is one operator loop and no more, so that twice in a row it matches what it does once.
    pub(super) is_operator_loop: bool,
}

/// A step that enters a nonterminal.
#[derive(Clone, Copy)]
pub(super) struct Use {
    /// Its number in the runtime's table.
    pub(super) step: u32,
    /// `None` if the table has the end of the production next.
    pub(super) rest: Option<SequenceId>,
    /// The nonterminal that it stands in, unless it is an entry point.
    pub(super) outer: Option<NonterminalId>,
}

pub(super) struct Bnf {
    pub(super) words: usize,
    pub(super) nesting: IdVec<TokenId, isize>,
    pub(super) sets: Set<TokenSet>,
    pub(super) sequences: IdVec<SequenceId, Sequence>,
    /// For each sequence: its FIRST set, and the tokens before which it can be empty.
    pub(super) first: Masks,
    pub(super) passes: Masks,
    /// The productions of each nonterminal by their numbers, and with single tokens joined in one.
    pub(super) written: IdVec<NonterminalId, Vec<SequenceId>>,
    pub(super) joined: IdVec<NonterminalId, Vec<SequenceId>>,
    /// The nonterminals that the entry points reach, each after those that it uses, as far as recursion allows.
    pub(super) bottom_up: Vec<NonterminalId>,
    pub(super) uses: IdVec<NonterminalId, Vec<Use>>,
    /// A superset of the tokens that can come after each nonterminal.
    pub(super) follow: IdVec<NonterminalId, TokenSet>,
    pub(super) climbs: IdVec<NonterminalId, bool>,
    /// Sequences of one token: any at all, an opener, and a closer.
    pub(super) any: SequenceId,
    pub(super) opener: SequenceId,
    pub(super) closer: SequenceId,
    /// What comes after the opener of any bracket.
    pub(super) inside: SequenceId,
    /// The tokens of the greedy rules that can reach a scan.
    pub(super) greedy: TokenSet,
}

struct Reducer<'a> {
    analysis: &'a Analysis,
    bnf: Bnf,
    sequences: Set<(Symbol, SequenceId)>,
    /// The nonterminal that stands for each.
    alike: IdVec<NonterminalId, NonterminalId>,
}

impl Bnf {
    pub(super) fn new(grammar: &Grammar, analysis: &Analysis, first_entry_step: u32) -> Self {
        let (program, words) = (&analysis.program, grammar.tokens.len().div_ceil(WORD));
        let mut bnf = Self {
            words,
            nesting: nesting(grammar, &lower(grammar)),
            sets: Set::default(),
            sequences: IdVec::default(),
            first: Masks::new(words),
            passes: Masks::new(words),
            written: program.nonterminals.map(|_| Vec::new()),
            joined: program.nonterminals.map(|_| Vec::new()),
            bottom_up: graph::postorder(program.reachable(), |id| program.used_by(id)),
            uses: program.nonterminals.map(|_| Vec::new()),
            follow: analysis.sets.follow.clone(),
            climbs: program.nonterminals.map(|nonterminal| nonterminal.operators.is_some()),
            any: EMPTY,
            opener: EMPTY,
            closer: EMPTY,
            inside: EMPTY,
            greedy: TokenSet::default(),
        };
        for function in program.functions.iter() {
            if function.reaches_scan {
                bnf.greedy.add(&function.greedy);
            }
        }
        let (sequences, mut alike) = (Set::default(), IdVec::default());
        for id in program.nonterminals.ids() {
            alike.push(id);
        }
        let mut reducer = Reducer { analysis, bnf, sequences, alike };
        reducer.add_basics(grammar);
        reducer.add_productions();
        reducer.add_uses(first_entry_step);
        reducer.bnf
    }
}

impl Reducer<'_> {
    fn add_basics(&mut self, grammar: &Grammar) {
        self.sequences.insert((Symbol::Unchecked(None), SequenceId(u32::MAX)));
        let (head, tail) = (Symbol::Unchecked(None), EMPTY);
        let empty = Sequence { head, tail, climbs: false, is_operator_loop: false };
        self.bnf.sequences.push(empty);
        for _ in 0..self.bnf.words {
            self.bnf.first.push(0);
            self.bnf.passes.push(Mask::MAX);
        }
        let [mut any, mut openers, mut closers, mut operators] = <[TokenSet; 4]>::default();
        for token in grammar.tokens.ids() {
            any.insert(token);
            match self.bnf.nesting[token] {
                1 => _ = openers.insert(token),
                -1 => _ = closers.insert(token),
                _ => {}
            }
        }
        self.bnf.any = self.token(any, 0);
        self.bnf.opener = self.token(openers, 1);
        self.bnf.closer = self.token(closers, -1);
        self.bnf.inside = self.prepend(Symbol::Contents, self.bnf.closer);
        // FOLLOW leaves out the operators that come after a right operand.
        for (id, &is_loop) in self.bnf.climbs.entries() {
            if is_loop {
                operators.add(&self.analysis.sets.first[id]);
            }
        }
        for follow in self.bnf.follow.iter_mut() {
            follow.add(&operators);
        }
    }

    fn add_productions(&mut self) {
        let program = &self.analysis.program;
        let order =
            graph::postorder(program.nonterminals.ids(), |id| program.inner_nonterminals(id));
        let mut grew = self.bnf.climbs.contains(&true);
        while std::mem::take(&mut grew) {
            for &id in &order {
                for inner in program.inner_nonterminals(id) {
                    grew |= self.bnf.climbs[inner]
                        && !std::mem::replace(&mut self.bnf.climbs[id], true);
                }
            }
        }
        let mut known = Map::default();
        for id in order {
            let nonterminal = &program.nonterminals[id];
            // A loop names itself, so it is also compared with that name left out.
            let (mut written, mut unnamed) = (Vec::new(), Vec::new());
            for production in &nonterminal.productions {
                let sequence = self.production(id, production, &production.steps);
                written.push(sequence);
                unnamed.push(if production.tail() == Some(id) {
                    SequenceId(!self.production(id, production, production.body()).0)
                } else {
                    sequence
                });
            }
            if !self.bnf.climbs[id] {
                self.alike[id] = *known.get_or_insert(unnamed, id);
                known.get_or_insert(written.clone(), self.alike[id]);
            }
            self.bnf.joined[id] = self.join_tokens(&written);
            self.bnf.written[id] = written;
        }
    }

    /// `steps` with the tests that come before `production`.
    fn production(
        &mut self,
        id: NonterminalId,
        production: &Production,
        steps: &[Step],
    ) -> SequenceId {
        let sequence = self.steps(steps);
        if self.analysis.program.nonterminals[id].operators.is_some() {
            self.prepend(Symbol::Unchecked(None), sequence)
        } else {
            self.refuse(&production.unless, sequence)
        }
    }

    fn join_tokens(&mut self, productions: &[SequenceId]) -> Vec<SequenceId> {
        let (mut joined, mut tokens) = (Vec::new(), TokenSet::default());
        for &production in productions {
            match self.bnf.sequences[production] {
                Sequence { head: Symbol::Token(set, 0), tail: EMPTY, .. } => {
                    tokens.add(&self.bnf.sets.members()[set as usize]);
                }
                _ => joined.push(production),
            }
        }
        if !tokens.is_empty() {
            joined.push(self.token(tokens, 0));
        }
        joined
    }

    fn add_uses(&mut self, first_entry_step: u32) {
        let program = &self.analysis.program;
        let numbers = program.step_numbers();
        for id in self.bnf.bottom_up.clone() {
            for (index, production) in program.nonterminals[id].productions.iter().enumerate() {
                let (mut number, mut rest) = (numbers[id][index], None);
                for step in &production.steps {
                    number += u32::from(step.is_in_table());
                }
                for step in production.steps.iter().rev() {
                    if !step.is_in_table() {
                        continue;
                    }
                    number -= 1;
                    if let Some(used) = program.symbol(step).and_then(|it| it.nonterminal()) {
                        self.bnf.uses[used].push(Use { step: number, rest, outer: Some(id) });
                    }
                    rest = Some(self.step(step, rest.unwrap_or(EMPTY)));
                }
            }
        }
        let rest = Some(self.token(TokenSet::of(TokenId::END), 0));
        for (index, &entry) in program.entries.iter().enumerate() {
            let step = first_entry_step + 3 * index as u32;
            self.bnf.uses[program.functions[entry].body].push(Use { step, rest, outer: None });
        }
    }

    fn steps(&mut self, steps: &[Step]) -> SequenceId {
        let mut sequence = EMPTY;
        for step in steps.iter().rev() {
            sequence = self.step(step, sequence);
        }
        sequence
    }

    fn step(&mut self, step: &Step, rest: SequenceId) -> SequenceId {
        let program = &self.analysis.program;
        let head = match step {
            Step::Token { token, .. } => Symbol::Token(
                self.set(program.soft.fitting(*token)),
                self.bnf.nesting[*token] as i8,
            ),
            Step::Nonterminal(inner) => Symbol::Inner(self.alike[*inner]),
            Step::Call(call) => Symbol::Call(program.functions[call.function].body, call.min_power),
            Step::Mark(_) => {
                let Some(id) = step.predicate() else { return rest };
                let (predicate, test) = (&program.predicates[id], Symbol::Unchecked(Some(id)));
                let rest = if predicate.depth > 1 { self.prepend(test, rest) } else { rest };
                return self.refuse(&predicate.refused, rest);
            }
        };
        self.prepend(head, rest)
    }

    fn token(&mut self, tokens: TokenSet, nesting: i8) -> SequenceId {
        let head = Symbol::Token(self.set(tokens), nesting);
        self.prepend(head, EMPTY)
    }

    fn refuse(&mut self, tokens: &TokenSet, rest: SequenceId) -> SequenceId {
        if tokens.is_empty() {
            return rest;
        }
        let head = Symbol::Refuse(self.set(tokens.clone()));
        self.prepend(head, rest)
    }

    fn set(&mut self, tokens: TokenSet) -> u32 {
        self.bnf.sets.intern(tokens) as u32
    }

    fn prepend(&mut self, head: Symbol, tail: SequenceId) -> SequenceId {
        let (index, bnf) = (self.sequences.intern((head, tail)), &mut self.bnf);
        if index < bnf.sequences.len() {
            return SequenceId::new(index);
        }
        let sets = &self.analysis.sets;
        for word in 0..bnf.words {
            let (first, passes) = match head {
                Symbol::Token(set, _) => (mask(&bnf.sets.members()[set as usize], word), 0),
                Symbol::Refuse(set) => (0, !mask(&bnf.sets.members()[set as usize], word)),
                Symbol::Inner(id) | Symbol::Call(id, _) => {
                    (mask(&sets.first[id], word), if sets.nullable[id] { Mask::MAX } else { 0 })
                }
                Symbol::Unchecked(_) => (0, Mask::MAX),
                Symbol::Contents => (bnf.first.get(bnf.any.0, word), Mask::MAX),
            };
            bnf.first.push(first | passes & bnf.first.get(tail.0, word));
            bnf.passes.push(passes & bnf.passes.get(tail.0, word));
        }
        let (mut climbs, mut is_operator_loop) = (bnf.sequences[tail].climbs, false);
        if let Symbol::Inner(id) = head {
            climbs |= bnf.climbs[id];
            is_operator_loop = tail == EMPTY && is_plain_operator_loop(self.analysis, id);
        }
        bnf.sequences.push(Sequence { head, tail, climbs, is_operator_loop })
    }
}

/// Whether each operator leads back to the loop, and nothing comes after its exit.
fn is_plain_operator_loop(analysis: &Analysis, id: NonterminalId) -> bool {
    let nonterminal = &analysis.program.nonterminals[id];
    let Some((exit, turns)) = nonterminal.productions.split_last() else { return false };
    let mut is_plain = nonterminal.operators.is_some();
    for step in &exit.steps {
        is_plain &= !step.is_in_table();
    }
    for turn in turns {
        is_plain &= turn.tail() == Some(id);
    }
    is_plain
}
