//! Follows configurations from just after an opener to just after its closer.
//!
//! The automaton does not read what lies between, so each configuration assumes that it is what its
//! own symbols match. Those that assume the same go to one world.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::{Map, Set};

use super::bnf::{Bnf, EMPTY, SequenceId, Symbol};
use super::closure::Configuration;
use super::stacks::{Shape, StackId, Stacks};
use crate::program::NonterminalId;

/// A bracket whose closer is further from its opener, in symbols, is read token by token.
const MOST_SYMBOLS: usize = 200;

pub(super) struct Skips {
    /// It is `None` for a nonterminal that matches nothing.
    pub(super) effects: IdVec<NonterminalId, Option<Effect>>,
    known: Map<StackId, Option<Skip>>,
    /// Each walk from an opener to its closers: the symbols that it met, and where each led.
    walks: Set<Vec<(Symbol, usize)>>,
}

/// What a nonterminal does to the depth of brackets. Factoring makes some that close what they did not open.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Effect {
    pub(super) change: isize,
    pub(super) lowest: isize,
}

struct Skip {
    walk: usize,
    /// The stacks after the closer.
    ends: Vec<StackId>,
    is_sure: bool,
}

impl Skips {
    pub(super) fn new(bnf: &Bnf) -> Self {
        Self { effects: effects(bnf), known: Map::default(), walks: Set::default() }
    }

    /// `None` if some configuration's closer cannot be found.
    pub(super) fn over(
        &mut self,
        stacks: &mut Stacks<'_>,
        all: &[Configuration],
    ) -> Option<Vec<Configuration>> {
        let (mut assumptions, mut worlds) = (Set::default(), Vec::<Vec<Configuration>>::new());
        for old in all {
            if !self.known.contains_key(&old.stack) {
                let skip = self.walk(stacks, old.stack);
                self.known.insert(old.stack, skip);
            }
            let skip = self.known[&old.stack].as_ref()?;
            for (index, &stack) in skip.ends.iter().enumerate() {
                let world = assumptions.intern((old.world, skip.walk, index));
                if world == worlds.len() {
                    worlds.push(Vec::new());
                }
                let is_sure = old.is_sure && skip.is_sure;
                worlds[world].push(Configuration { world: world as u32, stack, is_sure, ..*old });
                stacks.work += 1;
            }
        }
        Some(worlds.concat())
    }

    fn walk(&mut self, stacks: &mut Stacks<'_>, start: StackId) -> Option<Skip> {
        let (bnf, mut walk, mut ends, mut is_sure) = (stacks.bnf, Vec::new(), Vec::new(), true);
        let (mut places, mut next) = (Set::default(), 0);
        places.insert((start, 0));
        while let Some(&(stack, depth)) = places.members().get(next) {
            next += 1;
            stacks.work += 1;
            let (sequence, below) = match stacks.stacks[stack].shape {
                Shape::Push(sequence, below) if next < MOST_SYMBOLS => {
                    (&bnf.sequences[sequence], below)
                }
                Shape::Anything => {
                    ends.push(stack);
                    is_sure = false;
                    continue;
                }
                _ => return None,
            };
            let (head, rest) = (sequence.head, stacks.push(sequence.tail, below));
            is_sure &= !matches!(head, Symbol::Inner(id) if bnf.climbs[id]);
            match head {
                Symbol::Token(_, -1) if depth == 0 => {
                    ends.push(rest);
                    walk.push((head, usize::MAX));
                }
                Symbol::Token(_, change) => {
                    walk.push((head, places.intern((rest, depth + isize::from(change)))))
                }
                Symbol::Inner(id) | Symbol::Call(id, _) => {
                    let effect = self.effects[id]?;
                    if depth + effect.lowest >= 0 {
                        walk.push((head, places.intern((rest, depth + effect.change))));
                        continue;
                    }
                    for &production in &bnf.joined[id] {
                        walk.push((head, places.intern((stacks.push(production, rest), depth))));
                    }
                }
                _ => walk.push((head, places.intern((rest, depth)))),
            }
        }
        Some(Skip { walk: self.walks.intern(walk), ends, is_sure })
    }
}

/// Brackets match within each production as written, and rewriting keeps the language. So all
/// productions of a nonterminal make the same change, and it reaches only so low.
fn effects(bnf: &Bnf) -> IdVec<NonterminalId, Option<Effect>> {
    let (mut effects, mut changed) = (bnf.joined.map(|_| None), true);
    while std::mem::take(&mut changed) {
        for &id in &bnf.bottom_up {
            for &production in &bnf.joined[id] {
                let Some(own) = effect(bnf, &effects, production) else { continue };
                if effects[id].is_none_or(|known: Effect| own.lowest < known.lowest) {
                    (effects[id], changed) = (Some(own), true);
                }
            }
        }
    }
    effects
}

fn effect(
    bnf: &Bnf,
    effects: &IdVec<NonterminalId, Option<Effect>>,
    mut rest: SequenceId,
) -> Option<Effect> {
    let mut all = Effect { change: 0, lowest: 0 };
    while rest != EMPTY {
        let own = match bnf.sequences[rest].head {
            Symbol::Token(_, change) => Effect { change: change.into(), lowest: change.into() },
            Symbol::Inner(id) | Symbol::Call(id, _) => effects[id]?,
            _ => Effect { change: 0, lowest: 0 },
        };
        all = Effect {
            change: all.change + own.change,
            lowest: all.lowest.min(all.change + own.lowest),
        };
        rest = bnf.sequences[rest].tail;
    }
    Some(all)
}
