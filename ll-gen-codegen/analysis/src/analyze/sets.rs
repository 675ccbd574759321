//! NULLABLE, FIRST and FOLLOW.

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::{TokenId, TokenSet};

use crate::program::{Arm, PartId, Program, Step, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Sets {
    pub nullable: IdVec<PartId, bool>,
    pub first: IdVec<PartId, TokenSet>,
    /// Empty for a part that no entry point reaches.
    pub follow: IdVec<PartId, TokenSet>,
    /// Where parsing may go on once a part is done.
    pub returns: IdVec<PartId, Vec<Position>>,
    /// Whether the part is the body of an entry point.
    pub entry: IdVec<PartId, bool>,
}

/// The place before one step of an arm, or its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub part: PartId,
    pub arm: usize,
    pub step: usize,
}

impl Position {
    /// The steps from here to the end of the arm.
    pub fn rest(self, program: &Program) -> &[Step] {
        &program.parts[self.part].arms[self.arm].steps[self.step..]
    }
}

impl Sets {
    pub fn new(program: &Program) -> Self {
        let mut sets = Self::default();
        sets.extend(program);
        sets.find_returns(program);
        sets.find_follow(program);
        sets
    }

    /// Finds NULLABLE and FIRST for the parts added to `program` since the last call.
    pub fn extend(&mut self, program: &Program) {
        let known = self.first.len();
        let added: Vec<PartId> = (known..program.parts.len()).map(PartId::new).collect();
        let mut users = vec![Vec::new(); added.len()];
        let used = |part: PartId| -> Vec<PartId> {
            let symbols = program.parts[part].steps().filter_map(|step| program.symbol(step));
            symbols.filter_map(Symbol::part).filter(|used| used.index() >= known).collect()
        };
        for &part in &added {
            self.nullable.push(false);
            self.first.push(TokenSet::default());
            self.follow.push(TokenSet::default());
            self.returns.push(Vec::new());
            self.entry.push(false);
            used(part).iter().for_each(|used| users[used.index() - known].push(part));
        }
        settle(graph::postorder(added, used), known, |part| {
            let mut grew = false;
            for arm in &program.parts[part].arms {
                let (first, nullable) = self.first_of(program, &arm.steps);
                grew |= self.first[part].add(&first) | (nullable && !self.nullable[part]);
                self.nullable[part] |= nullable;
            }
            if grew { users[part.index() - known].clone() } else { Vec::new() }
        });
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.part().is_some_and(|part| self.nullable[part])
    }

    /// FIRST of a sequence, and whether it is nullable.
    pub fn first_of(&self, program: &Program, steps: &[Step]) -> (TokenSet, bool) {
        let mut first = TokenSet::default();
        for symbol in program.symbols(steps) {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Part(part) => first.add(&self.first[part]),
            };
            if !self.is_nullable(symbol) {
                return (first, false);
            }
        }
        (first, true)
    }

    /// The tokens that can come first in `steps` when one of `follow` comes after them.
    pub fn first_before(&self, program: &Program, steps: &[Step], follow: &TokenSet) -> TokenSet {
        let (mut first, nullable) = self.first_of(program, steps);
        if nullable {
            first.add(follow);
        }
        first
    }

    /// The tokens on which `arm` may be taken.
    pub fn predict(&self, program: &Program, arm: &Arm, follow: &TokenSet) -> TokenSet {
        self.first_before(program, &arm.steps, follow).without(&arm.unless)
    }

    fn find_returns(&mut self, program: &Program) {
        for part in program.reachable() {
            for (arm, Arm { steps, .. }) in program.parts[part].arms.iter().enumerate() {
                for (index, step) in steps.iter().enumerate() {
                    let Some(Symbol::Part(used)) = program.symbol(step) else { continue };
                    let after = Position { part, arm, step: index + 1 };
                    if step.call().is_some_and(|call| call.floor > 0) {
                        past_operators(program, after, used, &mut self.returns[used]);
                    } else {
                        self.returns[used].push(after);
                    }
                }
            }
        }
        for &entry in &program.entries {
            self.entry[program.functions[entry].body] = true;
        }
    }

    fn find_follow(&mut self, program: &Program) {
        let mut heirs = program.parts.map(|_| Vec::new());
        for part in program.parts.ids() {
            if self.entry[part] {
                self.follow[part].insert(TokenId::END);
            }
            for position in &self.returns[part] {
                let (first, nullable) = self.first_of(program, position.rest(program));
                self.follow[part].add(&first);
                if nullable {
                    heirs[position.part].push(part);
                }
            }
        }
        let mut order = graph::postorder(program.parts.ids(), |part| heirs[part].clone());
        order.reverse();
        settle(order, 0, |part| {
            let follow = self.follow[part].clone();
            heirs[part].iter().copied().filter(|&heir| self.follow[heir].add(&follow)).collect()
        });
    }
}

/// Visits `parts`, which are numbered from `base`, and again each one that a visit names.
fn settle(parts: Vec<PartId>, base: usize, mut visit: impl FnMut(PartId) -> Vec<PartId>) {
    let mut waiting = vec![true; parts.len()];
    let mut queue = std::collections::VecDeque::from(parts);
    while let Some(part) = queue.pop_front() {
        waiting[part.index() - base] = false;
        for next in visit(part) {
            if !std::mem::replace(&mut waiting[next.index() - base], true) {
                queue.push_back(next);
            }
        }
    }
}

/// Where parsing goes on after a right operand, which is a call of the function with `body`.
///
/// Precedence settles whether the operand or the loop around it takes the next operator, so
/// that loop counts only with its exit.
fn past_operators(program: &Program, after: Position, body: PartId, out: &mut Vec<Position>) {
    let rule = program.parts[body].origin.rule;
    graph::reach([after], |position| {
        let rest = position.rest(program);
        let next = rest.iter().position(|step| !step.is_mark());
        let start = |part, arm| Position { part, arm, step: 0 };
        if let Some((index, id)) = next.and_then(|index| Some((index, rest[index].part()?))) {
            let part = &program.parts[id];
            if part.operators.is_some() && part.origin.rule == rule {
                out.push(start(id, part.arms.len() - 1));
                return Vec::new();
            }
            if index + 1 == rest.len() {
                return (0..part.arms.len()).map(|arm| start(id, arm)).collect();
            }
        }
        out.push(position);
        Vec::new()
    });
}
