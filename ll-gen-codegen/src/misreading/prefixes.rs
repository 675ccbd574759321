//! Short starts of sentences, each with the tokens that may come after it.
//!
//! There is a prefix that leads to every position of every production. The tokens that may come
//! next are found by running the grammar on the prefix, so they are exact for that input, where
//! FOLLOW sets would mix those of all callers.

use ll_gen_analysis::analyze::{Analysis, Sets};
use ll_gen_analysis::program::{NonterminalId, Program, Step, Symbol};
use ll_gen_analysis::recognizer::costs;
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

id!(pub PrefixId);
id!(FrameId);

/// Past this many steps no more prefixes are made. That can only cost a warning.
const BUDGET: usize = 1_000_000;

pub struct Prefix {
    /// The prefix without its last token, and that token.
    pub last: Option<(PrefixId, TokenId)>,
    pub next: TokenSet,
    /// The parser's possible stacks. `None` is the empty one.
    stacks: Vec<Option<FrameId>>,
    longer: Vec<(TokenId, PrefixId)>,
}

/// The top of a stack: what is left of one production.
#[derive(Clone, Copy)]
struct Frame<'a> {
    rest: &'a [Step],
    below: Option<FrameId>,
}

pub struct Prefixes<'a> {
    pub all: IdVec<PrefixId, Prefix>,
    program: &'a Program,
    sets: &'a Sets,
    /// The length of each nonterminal's shortest sentence.
    lengths: IdVec<NonterminalId, u32>,
    frames: IdVec<FrameId, Frame<'a>>,
    steps: usize,
}

impl<'a> Prefixes<'a> {
    pub fn new(Analysis { program, sets, .. }: &'a Analysis) -> Self {
        let lengths = costs::of_nonterminals(program);
        let (all, frames) = Default::default();
        let mut prefixes = Self { all, program, sets, lengths, frames, steps: 0 };
        let (mut seen, mut queue) = (program.nonterminals.map(|_| false), Vec::new());
        for &entry in &program.entries {
            let (body, mut stacks) = (program.functions[entry].body, Vec::new());
            for production in &program.nonterminals[body].productions {
                stacks.push(prefixes.push(&production.steps, None));
            }
            seen[body] = true;
            queue.push((body, prefixes.add(None, stacks)));
        }
        let mut next = 0;
        while let Some(&(nonterminal, start)) = queue.get(next) {
            next += 1;
            for production in &program.nonterminals[nonterminal].productions {
                let mut prefix = start;
                for (index, step) in production.steps.iter().enumerate() {
                    if let Some(Symbol::Nonterminal(inner)) = program.symbol(step)
                        && !std::mem::replace(&mut seen[inner], true)
                    {
                        queue.push((inner, prefix));
                    }
                    let longer = prefixes.past(prefix, &production.steps[index..=index]);
                    let Some(longer) = longer else { break };
                    prefix = longer;
                }
            }
        }
        // What is left of the work is to finish the few examples that are shown.
        prefixes.steps = 0;
        prefixes
    }

    /// `prefix` and then `token`, if a sentence can start so.
    pub fn extended(&mut self, prefix: PrefixId, token: TokenId) -> Option<PrefixId> {
        for &(known, longer) in &self.all[prefix].longer {
            self.steps += 1;
            if known == token {
                return Some(longer);
            }
        }
        let (mut pending, mut stacks) = (self.all[prefix].stacks.clone(), Vec::new());
        while let Some(stack) = pending.pop() {
            self.spend(1)?;
            let Some(top) = stack else { continue };
            let Frame { rest, below } = self.frames[top];
            match self.program.symbol(&rest[0]) {
                Some(Symbol::Token(own)) if self.program.soft.fits(own, token) => {
                    stacks.push(self.push(&rest[1..], below))
                }
                Some(Symbol::Nonterminal(inner)) if self.sets.first[inner].contains(token) => {
                    let after = self.push(&rest[1..], below);
                    for production in &self.program.nonterminals[inner].productions {
                        if !production.unless.contains(token) {
                            pending.push(self.push(&production.steps, after));
                        }
                    }
                }
                Some(symbol) if !self.sets.is_nullable(symbol) => {}
                _ => pending.push(self.push(&rest[1..], below)),
            }
        }
        if stacks.is_empty() {
            return None;
        }
        let longer = self.add(Some((prefix, token)), stacks);
        self.all[prefix].longer.push((token, longer));
        Some(longer)
    }

    /// The fewest tokens that make a sentence of `prefix`, on one of its stacks.
    pub fn ending(&mut self, prefix: PrefixId) -> Option<Vec<TokenId>> {
        let (mut stack, mut tokens) = (self.all[prefix].stacks[0], Vec::new());
        while let Some(top) = stack {
            tokens.append(&mut self.shortest(self.frames[top].rest)?);
            stack = self.frames[top].below;
        }
        Some(tokens)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= BUDGET).then_some(())
    }

    /// A frame always starts with a symbol, so a production that has none left gets no frame.
    fn push(&mut self, mut rest: &'a [Step], below: Option<FrameId>) -> Option<FrameId> {
        while rest.first().is_some_and(Step::is_mark) {
            rest = &rest[1..];
        }
        if rest.is_empty() { below } else { Some(self.frames.push(Frame { rest, below })) }
    }

    fn add(&mut self, last: Option<(PrefixId, TokenId)>, stacks: Vec<Option<FrameId>>) -> PrefixId {
        let mut next = TokenSet::default();
        for &(mut stack) in &stacks {
            while let Some(top) = stack {
                let (first, nullable) = self.sets.first_of(self.program, self.frames[top].rest);
                self.steps += 1 + first.len() / 8;
                next.add(&first);
                stack = self.frames[top].below.filter(|_| nullable && self.steps <= BUDGET);
            }
        }
        self.all.push(Prefix { last, next, stacks, longer: Vec::new() })
    }

    /// `prefix` and then the shortest sentence of `steps`.
    fn past(&mut self, mut prefix: PrefixId, steps: &'a [Step]) -> Option<PrefixId> {
        for token in self.shortest(steps)? {
            prefix = self.extended(prefix, token)?;
            self.spend(0)?;
        }
        Some(prefix)
    }

    /// `None` if it needs `error`, which no input has, or is very long.
    fn shortest(&mut self, steps: &'a [Step]) -> Option<Vec<TokenId>> {
        let (mut pending, mut tokens) = (vec![steps], Vec::new());
        while let Some(steps) = pending.pop() {
            let [step, rest @ ..] = steps else { continue };
            pending.push(rest);
            let length = costs::of_step(self.program, &self.lengths, step);
            self.spend(1).filter(|()| length < costs::ERROR)?;
            match self.program.symbol(step) {
                Some(Symbol::Token(token)) => tokens.push(token),
                Some(Symbol::Nonterminal(inner)) if length > 0 => {
                    pending.push(self.shortest_production(inner)?);
                }
                _ => {}
            }
        }
        Some(tokens)
    }

    fn shortest_production(&mut self, nonterminal: NonterminalId) -> Option<&'a [Step]> {
        for production in &self.program.nonterminals[nonterminal].productions {
            self.steps += production.steps.len();
            let mut length = 0;
            for step in &production.steps {
                length += costs::of_step(self.program, &self.lengths, step);
            }
            if length == u64::from(self.lengths[nonterminal]) {
                return Some(&production.steps);
            }
        }
        None
    }
}
