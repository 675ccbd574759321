//! From strong LL(k) to LL(k): copies a rule for each context that matters to a decision.
//!
//! ```text
//! s = "a" x "a" "a" | "b" x "b" "a";        s  = "a" x1 "a" "a" | "b" x2 "b" "a";
//! x = "b" | ε;                         =>   x1 = "b" | ε;    x2 = "b" | ε;
//! ```
//!
//! FOLLOW mixes what comes after `x` in the two places, so `"b" "a"` seems to fit both of its
//! alternatives. Given such a lookahead, a context is the set of its suffixes that can come after
//! a part. If no context fits both arms, copying by context removes that collision.

use std::collections::HashMap;

use ll_gen_grammar::TokenId;
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;

use super::Sets;
use super::lookahead::Collision;
use crate::program::{FunctionId, PartId, Program, Step, Symbol};

/// Offsets into the lookahead, as bits. The offset past its end means that all of it matched.
type Offsets = u16;

struct Contexts<'a> {
    program: &'a Program,
    tokens: &'a [TokenId],
    /// For each part and each offset to start at, the offsets at which it can end.
    ends: IdVec<PartId, Vec<Offsets>>,
    /// For each part, the offsets whose suffix can reach the decision from after it.
    relevant: IdVec<PartId, Offsets>,
}

/// `program` with the parts around `part` copied by context, or `None` if the collision is real.
pub fn split(
    program: &Program,
    sets: &Sets,
    part: PartId,
    collision: &Collision,
) -> Option<Program> {
    let tokens = &collision.tokens;
    let ends = program.parts.map(|_| vec![0; tokens.len()]);
    let mut contexts = Contexts { program, tokens, ends, relevant: program.parts.map(|_| 0) };
    contexts.find_ends();
    let arms = [collision.arms.0, collision.arms.1]
        .map(|arm| contexts.ends_of(&program.parts[part].arms[arm].steps, 0));
    if arms.iter().all(|&ends| ends & contexts.all() != 0) {
        return None;
    }
    let undecided = arms.iter().filter(|&&ends| ends & contexts.all() == 0);
    contexts.spread(sets, part, undecided.fold(0, |all, ends| all | ends));
    let (copy, made) = contexts.copy();
    let fits = |context: Offsets| arms.iter().all(|ends| ends & (context | contexts.all()) != 0);
    let real = made.keys().any(|&(original, context)| original == part && fits(context));
    (!real).then_some(copy)
}

impl Contexts<'_> {
    fn all(&self) -> Offsets {
        1 << self.tokens.len()
    }

    fn offsets(&self, set: Offsets) -> impl Iterator<Item = usize> + use<> {
        (0..self.tokens.len()).filter(move |offset| set >> offset & 1 == 1)
    }

    fn find_ends(&mut self) {
        let program = self.program;
        let order = graph::postorder(program.parts.ids(), |part| {
            program.parts[part].steps().filter_map(|step| program.symbol(step)?.part()).collect()
        });
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &part in &order {
                for start in 0..self.tokens.len() {
                    let arms = program.parts[part].arms.iter();
                    let ends = arms.fold(0, |all, arm| all | self.ends_of(&arm.steps, start));
                    grew |= std::mem::replace(&mut self.ends[part][start], ends) != ends;
                }
            }
        }
    }

    fn ends_of(&self, steps: &[Step], start: usize) -> Offsets {
        let mut ends: Offsets = 1 << start;
        for symbol in self.program.symbols(steps) {
            if ends & !self.all() == 0 {
                break;
            }
            ends = self.offsets(ends).fold(ends & self.all(), |all, offset| match symbol {
                Symbol::Token(token) => {
                    all | Offsets::from(token == self.tokens[offset]) << (offset + 1)
                }
                Symbol::Part(part) => all | self.ends[part][offset],
            });
        }
        ends
    }

    fn spread(&mut self, sets: &Sets, part: PartId, offsets: Offsets) {
        let mut waiting = vec![(part, offsets)];
        while let Some((part, offsets)) = waiting.pop() {
            let added = offsets & !self.relevant[part];
            self.relevant[part] |= added;
            for offset in self.offsets(added) {
                for position in &sets.returns[part] {
                    let ends = self.ends_of(position.rest(self.program), offset);
                    if ends & self.all() == 0 {
                        waiting.push((position.part, ends));
                    }
                }
            }
        }
    }

    /// The context of `part` where `rest` and then `outer` come after it.
    fn context(&self, part: PartId, rest: &[Step], outer: Offsets) -> Offsets {
        let fits = |&offset: &usize| self.ends_of(rest, offset) & (outer | self.all()) != 0;
        self.offsets(self.relevant[part]).filter(fits).fold(0, |all, offset| all | 1 << offset)
    }

    fn copy(&self) -> (Program, HashMap<(PartId, Offsets), PartId>) {
        let old = self.program;
        let mut copier = Copier::new(old);
        let at_end =
            Offsets::from(self.tokens.last() == Some(&TokenId::END)) << (self.tokens.len() - 1);
        for &entry in &old.entries {
            let context = self.context(old.functions[entry].body, &[], at_end);
            let function = copier.function(entry, context);
            copier.new.entries.push(function);
        }
        while let Some((original, outer, id)) = copier.waiting.pop() {
            let mut part = old.parts[original].clone();
            for (arm, written) in part.arms.iter_mut().zip(&old.parts[original].arms) {
                for (index, step) in arm.steps.iter_mut().enumerate() {
                    let Some(Symbol::Part(used)) = old.symbol(step) else { continue };
                    let context = self.context(used, &written.steps[index + 1..], outer);
                    match step {
                        Step::Call(call) => call.function = copier.function(call.function, context),
                        _ => *step = Step::Part(copier.part(used, context)),
                    }
                }
            }
            copier.new.parts[id] = part;
        }
        (copier.new, copier.parts)
    }
}

struct Copier<'a> {
    old: &'a Program,
    new: Program,
    parts: HashMap<(PartId, Offsets), PartId>,
    functions: HashMap<(FunctionId, Offsets), FunctionId>,
    waiting: Vec<(PartId, Offsets, PartId)>,
}

impl<'a> Copier<'a> {
    fn new(old: &'a Program) -> Self {
        let new = old.without_parts();
        Self { old, new, parts: HashMap::new(), functions: HashMap::new(), waiting: Vec::new() }
    }

    fn part(&mut self, part: PartId, context: Offsets) -> PartId {
        *self.parts.entry((part, context)).or_insert_with(|| {
            let id = self.new.parts.push(self.old.parts[part].clone());
            self.waiting.push((part, context, id));
            id
        })
    }

    fn function(&mut self, id: FunctionId, context: Offsets) -> FunctionId {
        let mut function = self.old.functions[id].clone();
        function.body = self.part(function.body, context);
        *self.functions.entry((id, context)).or_insert_with(|| self.new.functions.push(function))
    }
}
