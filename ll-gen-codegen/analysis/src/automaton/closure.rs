//! Follows configurations to the tokens that they can take next, and drops those that order rules out.

use super::Target;
use super::bnf::Symbol;
use super::masks::{Mask, Tokens, mask};
use super::stacks::{ANYTHING, Shape, StackId, Stacks};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// Configurations of one world have assumed the same of the brackets that were stepped over.
    pub(super) world: u32,
    pub(super) production: u32,
    pub(super) stack: StackId,
    /// Whether it is a real reading of the input, provided that its world is the real one.
    pub(super) is_sure: bool,
}

/// A configuration after one of some tokens, or at the bottom of its stack before one of them.
pub(super) struct Move {
    pub(super) configuration: Configuration,
    pub(super) tokens: Mask,
    pub(super) has_taken: bool,
}

/// The tokens for which a stack has been visited, by configurations that are unsure and by those
/// that are sure, each with the time of its [`Visitor`].
#[derive(Default)]
pub(super) struct Visits([(u32, Mask); 2]);

/// Goes through a list of configurations, and tells which are covered by earlier ones.
struct Visitor {
    is_ordered: bool,
    /// The current world and production, and the times at which each began.
    current: (u32, u32),
    world_time: u32,
    production_time: u32,
}

impl Configuration {
    pub(super) fn start(production: u32, stack: StackId) -> Self {
        Self { world: 0, production, stack, is_sure: true }
    }
}

/// The target, unless the configurations have several productions.
pub(super) fn decided(configurations: &[Configuration]) -> Option<Target> {
    let Some(first) = configurations.first() else { return Some(Target::General) };
    for other in configurations {
        if other.production != first.production {
            return None;
        }
    }
    Some(Target::Production(first.production))
}

impl Visitor {
    fn new(is_ordered: bool) -> Self {
        Self { is_ordered, current: (u32::MAX, u32::MAX), world_time: 0, production_time: 0 }
    }

    /// Those of `tokens` for which no earlier configuration makes this one needless.
    fn visit(&mut self, stacks: &mut Stacks<'_>, visitor: Configuration, tokens: Mask) -> Mask {
        if (visitor.world, visitor.production) != self.current {
            stacks.clock += 1;
            if visitor.world != self.current.0 {
                self.world_time = stacks.clock;
            }
            (self.current, self.production_time) =
                ((visitor.world, visitor.production), stacks.clock);
        }
        stacks.work += 1;
        let stack = &mut stacks.stacks[visitor.stack];
        let yields = self.is_ordered && visitor.is_sure && !stack.climbs;
        let time = if yields { self.world_time } else { self.production_time };
        let seen = &mut stack.visits.0[usize::from(visitor.is_sure)];
        let old = if seen.0 == time { seen.1 } else { 0 };
        *seen = (time, old | tokens);
        tokens & !old
    }
}

impl Stacks<'_> {
    /// All that the configurations can do on these tokens, in their order.
    pub(super) fn moves(
        &mut self,
        all: &[Configuration],
        next: Tokens,
        is_ordered: bool,
    ) -> Vec<Move> {
        let (bnf, word) = (self.bnf, next.word);
        let (mut moves, mut waiting, mut visitor) =
            (Vec::new(), Vec::new(), Visitor::new(is_ordered));
        for &configuration in all {
            waiting.push((configuration, next.mask));
            while let Some((mut configuration, tokens)) = waiting.pop() {
                let mut tokens = tokens & self.first(configuration.stack, word);
                if tokens != 0 {
                    tokens = visitor.visit(self, configuration, tokens);
                }
                let (sequence, below) = match self.stacks[configuration.stack].shape {
                    _ if tokens == 0 => continue,
                    Shape::Push(sequence, below) => (&bnf.sequences[sequence], below),
                    Shape::Run(run, below) => {
                        let own = self.go_on_running(
                            configuration,
                            (run, below),
                            Tokens { word, mask: tokens },
                            &mut moves,
                        );
                        // Only where the run has to end do all that are in it assume the same.
                        let after = Configuration { stack: below, ..configuration };
                        waiting.push((Configuration { is_sure: false, ..after }, own));
                        waiting.push((after, tokens & !own));
                        continue;
                    }
                    shape => {
                        let has_taken = matches!(shape, Shape::Anything);
                        moves.push(Move { configuration, tokens, has_taken });
                        continue;
                    }
                };
                configuration.stack = self.push(sequence.tail, below);
                match sequence.head {
                    Symbol::Token(..) => {
                        moves.push(Move { configuration, tokens, has_taken: true })
                    }
                    // FIRST has taken the refused tokens out.
                    Symbol::Refuse(_) => waiting.push((configuration, tokens)),
                    Symbol::Contents => {
                        let lost =
                            Configuration { stack: ANYTHING, is_sure: false, ..configuration };
                        waiting.push((lost, tokens & !self.first(configuration.stack, word)));
                        waiting.push((configuration, tokens));
                    }
                    Symbol::Unchecked(_) => {
                        waiting.push((Configuration { is_sure: false, ..configuration }, tokens));
                    }
                    Symbol::Inner(id) | Symbol::Call(id, _) => {
                        let follows = self.first(configuration.stack, word);
                        for &production in &bnf.joined[id] {
                            let passes = bnf.passes.get(production.0, word) & follows;
                            if (bnf.first.get(production.0, word) | passes) & tokens != 0 {
                                let stack = self.push(production, configuration.stack);
                                waiting.push((Configuration { stack, ..configuration }, tokens));
                            }
                        }
                        self.work += bnf.joined[id].len() / 8;
                    }
                }
            }
        }
        moves
    }

    /// Adds the moves that stay in a run, and returns their tokens.
    fn go_on_running(
        &mut self,
        configuration: Configuration,
        (run, below): (usize, StackId),
        next: Tokens,
        moves: &mut Vec<Move>,
    ) -> Mask {
        let own = next.mask & mask(&self.runs[run].tokens, next.word);
        let guards = own & mask(&self.runs[run].guards, next.word);
        let openers = own & self.bnf.first.get(self.bnf.opener.0, next.word);
        let unguarded = if guards == 0 { ANYTHING } else { self.run(run - 1, below) };
        let inside = self.push(self.bnf.inside, configuration.stack);
        for (tokens, stack) in [
            (own & !guards & !openers, configuration.stack),
            (guards, unguarded),
            (openers, inside),
        ] {
            if tokens != 0 {
                moves.push(Move {
                    configuration: Configuration { stack, ..configuration },
                    tokens,
                    has_taken: true,
                });
            }
        }
        own
    }

    /// The configurations that no earlier one makes needless. Worlds that have the same become one.
    pub(super) fn distinct(
        &mut self,
        all: &[Configuration],
        is_ordered: bool,
    ) -> Vec<Configuration> {
        let (mut visitor, mut worlds) =
            (Visitor::new(is_ordered), Vec::<Vec<Configuration>>::new());
        let (mut world, mut index) = (Vec::new(), 0);
        while let Some(&configuration) = all.get(index) {
            index += 1;
            if visitor.visit(self, configuration, 1) != 0 {
                world.push(Configuration { world: 0, ..configuration });
            }
            if all.get(index).is_none_or(|next| next.world != configuration.world) {
                self.work += worlds.len() / 4;
                if !worlds.contains(&world) {
                    worlds.push(world);
                }
                world = Vec::new();
            }
        }
        let mut distinct = Vec::new();
        for (world, members) in worlds.iter().enumerate() {
            for &member in members {
                distinct.push(Configuration { world: world as u32, ..member });
            }
        }
        distinct
    }

    /// How many of the configurations have the same stack as one of another production. No later
    /// token can tell those two apart.
    pub(super) fn shared(&mut self, all: &[Configuration]) -> usize {
        const SEVERAL: Mask = Mask::MAX;
        self.clock += 1;
        for configuration in all {
            let seen = &mut self.stacks[configuration.stack].visits.0[0];
            let own = Mask::from(configuration.production);
            *seen = (self.clock, if seen.0 == self.clock && seen.1 != own { SEVERAL } else { own });
        }
        let mut count = 0;
        for configuration in all {
            count += usize::from(self.stacks[configuration.stack].visits.0[0].1 == SEVERAL);
        }
        count
    }
}
