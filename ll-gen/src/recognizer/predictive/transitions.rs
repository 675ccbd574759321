//! What the predictive parser does on a token, worked out from the table once and then looked up.
//!
//! In a grammar with fifteen levels of expressions, each operand enters fifteen rules and leaves
//! them again. So the frames that one token pushes are made into one *chain*, which has a number. A
//! transition leads from a chain to a chain, and takes the same time however many frames it passes.
//!
//! A chain has only the frames of one transition, so the grammar bounds how many there are.

use alloc::vec;
use alloc::vec::Vec;

use super::Move;
use crate::general::{Bounds, Choices};
use crate::table::{Outcome, Step, Syntax};

/// Chains are found by their top frame, in a hash table of this size.
const BUCKETS: usize = 1024;
const FIRST_CAPACITY: usize = 256;

/// The chain without frames.
pub(super) const EMPTY: u32 = 0;

/// The top frame of a chain.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The next step. In the chain that [`Action::Choose`] leads to, it is the nonterminal.
    pub(super) at: u32,
    pub(super) bounds: Bounds,
    pub(super) below: u32,
    /// How many frames the chain has.
    pub(super) length: u32,
    next_in_bucket: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Action {
    #[default]
    Fail,
    Take,
    /// Takes a token that opens or closes a bracket, in a frame that has more to do.
    TakeBracket {
        closes: bool,
    },
    /// All frames of the chain are done, and leave this ceiling.
    Pop {
        ceiling: u16,
    },
    /// The token fits several productions.
    Choose,
    /// The next step is a predicate that needs more tokens.
    Require,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Transition {
    key: u64,
    pub(super) action: Action,
    /// The frames of the chain that stay as they are. They go on the stack, and `next` above them.
    pub(super) kept: u32,
    pub(super) next: u32,
    /// For a bracket, `next` is one frame, and this is the rest of the new chain.
    pub(super) built: u32,
    /// The most frames that stand above the old stack on the way.
    pub(super) reach: u32,
    /// Its number, if moves are recorded. For a test of lookahead, `next` is the outcome.
    number: u32,
}

pub(super) struct Transitions {
    pub(super) links: Vec<Link>,
    buckets: Vec<u32>,
    /// A hash table with open addressing. Its size is a power of two, and no key is 0.
    known: Vec<Transition>,
    count: usize,
    choices: Choices,
    /// The moves of all transitions, and where those of each end.
    moves: Vec<Move>,
    move_ends: Vec<usize>,
    records_moves: bool,
}

impl Transitions {
    pub(super) fn new(records_moves: bool) -> Self {
        let none = Link {
            at: 0,
            bounds: Bounds::above(0),
            below: EMPTY,
            length: 0,
            next_in_bucket: EMPTY,
        };
        Self {
            links: vec![none],
            buckets: vec![EMPTY; BUCKETS],
            known: vec![Transition::default(); FIRST_CAPACITY],
            count: 0,
            choices: Choices::default(),
            moves: Vec::new(),
            move_ends: vec![0],
            records_moves,
        }
    }

    /// The chain that has this frame on top of `below`.
    pub(super) fn chain(&mut self, at: u32, bounds: Bounds, below: u32) -> u32 {
        let bucket = at.wrapping_add(below.wrapping_mul(31)) as usize % BUCKETS;
        let mut chain = self.buckets[bucket];
        while chain != EMPTY {
            let link = &self.links[chain as usize];
            if link.at == at && link.below == below && link.bounds == bounds {
                return chain;
            }
            chain = link.next_in_bucket;
        }
        let (length, next_in_bucket) =
            (self.links[below as usize].length + 1, self.buckets[bucket]);
        self.buckets[bucket] = self.links.len() as u32;
        self.links.push(Link { at, bounds, below, length, next_in_bucket });
        self.buckets[bucket]
    }

    #[inline]
    pub(super) fn on_token(&mut self, syntax: &Syntax<'_>, chain: u32, token: u16) -> Transition {
        let key = u64::from(chain) << 32 | u64::from(token);
        self.find(key).copied().unwrap_or_else(|| self.work_out(syntax, key, None))
    }

    /// The same, if it has been worked out.
    #[inline]
    pub(super) fn known(&self, chain: u32, token: u16) -> Option<&Transition> {
        self.find(u64::from(chain) << 32 | u64::from(token))
    }

    /// The way on from an [`Action::Choose`].
    #[inline]
    pub(super) fn on_choice(
        &mut self,
        syntax: &Syntax<'_>,
        chain: u32,
        token: u16,
        production: u32,
    ) -> Transition {
        let Ok(rank) = u16::try_from(production + 1) else { return Transition::default() };
        let key = u64::from(chain) << 32 | u64::from(rank) << 16 | u64::from(token);
        self.find(key).copied().unwrap_or_else(|| self.work_out(syntax, key, Some(production)))
    }

    /// [`Syntax::test_outcome`], which has to search.
    #[inline]
    pub(super) fn on_test(&mut self, syntax: &Syntax<'_>, test: u32, token: u16) -> u32 {
        let key = u64::from(!test) << 32 | u64::from(token);
        let add = |all: &mut Self| {
            all.add(Transition {
                key,
                next: syntax.test_outcome(test, token),
                ..Transition::default()
            })
        };
        self.find(key).copied().unwrap_or_else(|| add(self)).next
    }

    #[inline]
    pub(super) fn moves(&self, transition: &Transition) -> &[Move] {
        let number = transition.number as usize;
        &self.moves[self.move_ends[number.saturating_sub(1)]..self.move_ends[number]]
    }

    #[inline]
    fn find(&self, key: u64) -> Option<&Transition> {
        let found = &self.known[self.slot(key)];
        (found.key == key).then_some(found)
    }

    /// Where the key is, or belongs.
    #[inline]
    fn slot(&self, key: u64) -> usize {
        let mask = self.known.len() - 1;
        let mut slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
        while self.known[slot].key != key && self.known[slot].key != 0 {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn add(&mut self, transition: Transition) -> Transition {
        self.count += 1;
        if 3 * self.count > self.known.len() {
            let larger = vec![Transition::default(); 4 * self.known.len()];
            for old in core::mem::replace(&mut self.known, larger) {
                let slot = self.slot(old.key);
                self.known[slot] = old;
            }
        }
        let slot = self.slot(transition.key);
        self.known[slot] = transition;
        transition
    }

    #[cold]
    fn work_out(&mut self, syntax: &Syntax<'_>, key: u64, production: Option<u32>) -> Transition {
        let Link { at, bounds, below, length, .. } = self.links[(key >> 32) as usize];
        let mut walk = Walk { at, bounds, kept: below, built: EMPTY, reach: length };
        let action = self.walk(syntax, &mut walk, key as u16, production);
        let built = if let Action::TakeBracket { .. } = action {
            core::mem::take(&mut walk.built)
        } else {
            EMPTY
        };
        let next = self.chain(walk.at, walk.bounds, walk.built);
        let mut number = 0;
        if self.records_moves {
            number = self.move_ends.len() as u32;
            self.move_ends.push(self.moves.len());
        }
        self.add(Transition {
            key,
            action,
            kept: walk.kept,
            next,
            built,
            reach: walk.reach,
            number,
        })
    }

    /// Takes steps until one needs more than the chain and the token.
    fn walk(
        &mut self,
        syntax: &Syntax<'_>,
        walk: &mut Walk,
        token: u16,
        chosen: Option<u32>,
    ) -> Action {
        if chosen.is_some()
            && let Some(action) = self.expand(syntax, walk, token, chosen)
        {
            return action;
        }
        loop {
            match syntax.step(walk.at) {
                Step::Token { token: wanted, .. } if !syntax.fits(wanted, token) => {
                    return Action::Fail;
                }
                Step::Token { token: wanted, closes } => {
                    self.record(Move::Match { token: wanted });
                    (walk.at, walk.bounds) = (walk.at + 1, Bounds::above(walk.bounds.min_power));
                    let is_bracket = closes || syntax.is_opener(token);
                    if is_bracket && syntax.step(walk.at) != Step::Return {
                        return Action::TakeBracket { closes };
                    }
                    return Action::Take;
                }
                Step::Turn { .. } => walk.at += 1,
                Step::Predicate { state } => match syntax.predicate_after(state, token) {
                    Outcome::Holds => walk.at += 1,
                    Outcome::Fails => return Action::Fail,
                    Outcome::State(_) => return Action::Require,
                },
                Step::Nonterminal { nonterminal, call } => {
                    let min_power = walk.bounds.min_power;
                    if !syntax.is_tail(walk.at) {
                        walk.built = self.chain(walk.at + 1, Bounds::above(min_power), walk.built);
                        let length = |chain: u32| self.links[chain as usize].length;
                        walk.reach = walk.reach.max(length(walk.kept) + length(walk.built) + 1);
                    }
                    (walk.at, walk.bounds.min_power) =
                        (nonterminal, call.map_or(min_power, |it| it.min_power));
                    if let Some(action) = self.expand(syntax, walk, token, None) {
                        return action;
                    }
                }
                Step::Return => {
                    let chain = if walk.built == EMPTY { &mut walk.kept } else { &mut walk.built };
                    if *chain == EMPTY {
                        return Action::Pop { ceiling: walk.bounds.ceiling };
                    }
                    let Link { at, bounds, below, .. } = self.links[*chain as usize];
                    *chain = below;
                    (walk.at, walk.bounds) =
                        (at, walk.bounds.after_return(syntax, at - 1, bounds.min_power));
                }
            }
        }
    }

    /// Starts a production of the nonterminal `walk.at`, or says why it does not.
    fn expand(
        &mut self,
        syntax: &Syntax<'_>,
        walk: &mut Walk,
        token: u16,
        chosen: Option<u32>,
    ) -> Option<Action> {
        let nonterminal = syntax.nonterminal(walk.at);
        self.choices.find(syntax, nonterminal, token, walk.bounds);
        let mut taken = self.choices.open.first().copied();
        if self.choices.contested {
            let Some(chosen) = chosen else { return Some(Action::Choose) };
            // The tests know nothing of binding powers. A loop ends before an operator that is too loose.
            let exit =
                nonterminal.is_operator_loop().then(|| nonterminal.production_count() as u32 - 1);
            let open = |wanted| self.choices.open.iter().copied().find(|&(open, _)| open == wanted);
            taken = open(chosen).or_else(|| open(exit?));
        }
        let Some((production, ceiling)) = taken else { return Some(Action::Fail) };
        self.record(Move::Expand { nonterminal: walk.at, production: production as usize });
        (walk.at, walk.bounds.ceiling) = (nonterminal.first_step(production as usize), ceiling);
        None
    }

    fn record(&mut self, step: Move) {
        if self.records_moves {
            self.moves.push(step);
        }
    }
}

/// A transition in the making: the top frame, on the frames that it has `built`, on those `kept`.
struct Walk {
    at: u32,
    bounds: Bounds,
    built: u32,
    kept: u32,
    reach: u32,
}
