//! From strong LL(k) to LL(k): copies a rule for each context that matters to a decision.
//!
//! ```text
//! s = "a" x "a" "a" | "b" x "b" "a";        s  = "a" x1 "a" "a" | "b" x2 "b" "a";
//! x = "b" | ε;                         =>   x1 = "b" | ε;    x2 = "b" | ε;
//! ```
//!
//! FOLLOW mixes what comes after `x` in the two places, so `"b" "a"` seems to fit both of its
//! alternatives. Given such a lookahead, a context is the set of its suffixes that can come after
//! a nonterminal. If no context fits both productions, copying by context removes that collision.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Map;

use super::Sets;
use super::lookahead::Collision;
use super::sets::{Position, return_positions};
use crate::program::{FunctionId, NonterminalId, Program, Step, Symbol};

/// Offsets into the lookahead, as bits. The offset past its end means that all of it matched.
type Offsets = u16;

struct Contexts<'a> {
    program: &'a Program,
    tokens: &'a [TokenId],
    /// For each nonterminal and each offset to start at, the offsets at which it can end.
    ends: IdVec<NonterminalId, Vec<Offsets>>,
    /// For each nonterminal, the offsets whose suffix can reach the decision from after it.
    relevant: IdVec<NonterminalId, Offsets>,
}

/// `program` with the nonterminals around `nonterminal` copied by context, or `None` if the
/// collision is real.
pub fn split(
    program: &Program,
    sets: &Sets,
    nonterminal: NonterminalId,
    collision: &Collision,
) -> Option<Program> {
    let tokens = &collision.tokens;
    let ends = program.nonterminals.map(|_| vec![0; tokens.len()]);
    let mut contexts =
        Contexts { program, tokens, ends, relevant: program.nonterminals.map(|_| 0) };
    contexts.find_ends();
    let productions = [collision.productions.0, collision.productions.1].map(|production| {
        contexts.ends_of(&program.nonterminals[nonterminal].productions[production].steps, 0)
    });
    if productions.iter().all(|&ends| ends & contexts.all() != 0) {
        return None;
    }
    let undecided = productions.iter().filter(|&&ends| ends & contexts.all() == 0);
    contexts.spread(sets, nonterminal, undecided.fold(0, |all, ends| all | ends));
    let (copy, made) = contexts.copy();
    let fits =
        |context: Offsets| productions.iter().all(|ends| ends & (context | contexts.all()) != 0);
    let real = made
        .entries()
        .iter()
        .any(|&((original, context), _)| original == nonterminal && fits(context));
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
        let order = program.bottom_up();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &nonterminal in &order {
                for start in 0..self.tokens.len() {
                    let productions = program.nonterminals[nonterminal].productions.iter();
                    let ends = productions
                        .fold(0, |all, production| all | self.ends_of(&production.steps, start));
                    grew |= std::mem::replace(&mut self.ends[nonterminal][start], ends) != ends;
                }
            }
        }
    }

    fn ends_of(&self, steps: &[Step], start: usize) -> Offsets {
        self.ends_from(steps, 1 << start)
    }

    fn ends_from(&self, steps: &[Step], mut ends: Offsets) -> Offsets {
        for symbol in self.program.symbols(steps) {
            if ends & !self.all() == 0 {
                break;
            }
            ends = self.offsets(ends).fold(ends & self.all(), |all, offset| match symbol {
                Symbol::Token(token) => {
                    let fits = self.program.soft.fits(token, self.tokens[offset]);
                    all | Offsets::from(fits) << (offset + 1)
                }
                Symbol::Nonterminal(nonterminal) => all | self.ends[nonterminal][offset],
            });
        }
        ends
    }

    fn spread(&mut self, sets: &Sets, nonterminal: NonterminalId, offsets: Offsets) {
        let mut waiting = vec![(nonterminal, offsets)];
        while let Some((nonterminal, offsets)) = waiting.pop() {
            let added = offsets & !self.relevant[nonterminal];
            self.relevant[nonterminal] |= added;
            for offset in self.offsets(added) {
                for position in &sets.returns[nonterminal] {
                    let ends = self.ends_of(position.rest(self.program), offset);
                    if ends & self.all() == 0 {
                        waiting.push((position.nonterminal, ends));
                    }
                }
            }
        }
    }

    /// The context of `nonterminal`, which `step` uses just before `after`, in a production that
    /// `outer` follows. As in FOLLOW, the loop after a right operand counts only with its exit.
    fn context(
        &self,
        nonterminal: NonterminalId,
        step: &Step,
        after: Position,
        outer: Offsets,
    ) -> Offsets {
        let (positions, rest) =
            (return_positions(self.program, after, step), after.rest(self.program));
        let mut beyond = &rest[rest.len()..];
        if positions != [after] {
            beyond = &rest[1 + rest.iter().take_while(|step| step.is_mark()).count()..];
        }
        let mut context = 0;
        for offset in self.offsets(self.relevant[nonterminal]) {
            for position in &positions {
                let ends =
                    self.ends_from(beyond, self.ends_of(position.rest(self.program), offset));
                context |= Offsets::from(ends & (outer | self.all()) != 0) << offset;
            }
        }
        context
    }

    fn copy(&self) -> (Program, Map<(NonterminalId, Offsets), NonterminalId>) {
        let old = self.program;
        let mut copier = Copier::new(old);
        let at_end =
            Offsets::from(self.tokens.last() == Some(&TokenId::END)) << (self.tokens.len() - 1);
        for &entry in &old.entries {
            let context = self.relevant[old.functions[entry].body] & at_end;
            let function = copier.function(entry, context);
            copier.new.entries.push(function);
        }
        while let Some((original, outer, id)) = copier.waiting.pop() {
            let mut nonterminal = old.nonterminals[original].clone();
            for (production, copy) in nonterminal.productions.iter_mut().enumerate() {
                for (index, step) in copy.steps.iter_mut().enumerate() {
                    let Some(Symbol::Nonterminal(used)) = old.symbol(step) else { continue };
                    let after = Position { nonterminal: original, production, step: index + 1 };
                    let context = self.context(used, step, after, outer);
                    match step {
                        Step::Call(call) => call.function = copier.function(call.function, context),
                        _ => *step = Step::Nonterminal(copier.nonterminal(used, context)),
                    }
                }
            }
            copier.new.nonterminals[id] = nonterminal;
        }
        (copier.new, copier.nonterminals)
    }
}

struct Copier<'a> {
    old: &'a Program,
    new: Program,
    nonterminals: Map<(NonterminalId, Offsets), NonterminalId>,
    functions: Map<(FunctionId, Offsets), FunctionId>,
    waiting: Vec<(NonterminalId, Offsets, NonterminalId)>,
}

impl<'a> Copier<'a> {
    fn new(old: &'a Program) -> Self {
        let new = old.without_nonterminals();
        Self {
            old,
            new,
            nonterminals: Map::default(),
            functions: Map::default(),
            waiting: Vec::new(),
        }
    }

    fn nonterminal(&mut self, nonterminal: NonterminalId, context: Offsets) -> NonterminalId {
        if let Some(&known) = self.nonterminals.get(&(nonterminal, context)) {
            return known;
        }
        let id = self.new.nonterminals.push(self.old.nonterminals[nonterminal].clone());
        self.waiting.push((nonterminal, context, id));
        self.nonterminals.insert((nonterminal, context), id);
        id
    }

    fn function(&mut self, id: FunctionId, context: Offsets) -> FunctionId {
        if let Some(&known) = self.functions.get(&(id, context)) {
            return known;
        }
        let mut function = self.old.functions[id].clone();
        function.body = self.nonterminal(function.body, context);
        *self.functions.get_or_insert((id, context), self.new.functions.push(function))
    }
}
