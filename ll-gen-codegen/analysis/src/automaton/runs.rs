//! Steps over a recursive rule that all configurations match from the same token.
//!
//! Nothing inside such a rule can tell the productions apart, so only its end matters. A *run* stands
//! for it: any of the tokens that the rule has outside brackets, and any brackets that it has. One
//! state then does for a whole expression.
//!
//! A run is vague about its end if a token that follows the rule can also stand in it, as `,` can
//! in Python's `lambda a, b: c`. Often that is so only after a rare token, such as `lambda`. That token
//! is then a *guard*, which leads on to a run that has all tokens.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::{TokenId, TokenSet, graph};

use super::Builder;
use super::bnf::{Bnf, EMPTY, Symbol};
use super::closure::Configuration;
use super::masks::{Mask, Tokens, mask};
use super::stacks::{Run, Shape, StackId};
use crate::analyze::Analysis;
use crate::program::NonterminalId;

/// How many guards are tried for one rule.
const MOST_GUARDS: usize = 4;

pub(super) struct Runs {
    /// A nonterminal has a higher rank than those that it can start with, and rank 0 if no recursive
    /// rule is among them.
    ranks: IdVec<NonterminalId, usize>,
    is_recursive: IdVec<NonterminalId, bool>,
    /// The index of each rule's run.
    known: Map<NonterminalId, usize>,
}

impl Runs {
    pub(super) fn new(analysis: &Analysis, bnf: &Bnf) -> Self {
        let (program, sets) = (&analysis.program, &analysis.sets);
        let mut is_in_cycle = program.nonterminals.map(|_| false);
        for cycle in graph::cycles(bnf.bottom_up.clone(), |id| program.used_by(id)) {
            for id in cycle {
                is_in_cycle[id] = true;
            }
        }
        let mut is_recursive = is_in_cycle.map(|_| false);
        for function in program.functions.iter() {
            is_recursive[function.body] =
                is_in_cycle[function.body] && !sets.nullable[function.body];
        }
        let corners = |id: NonterminalId| {
            let mut corners = Vec::new();
            for mut rest in bnf.joined[id].iter().copied() {
                while rest != EMPTY {
                    let sequence = &bnf.sequences[rest];
                    rest = match sequence.head {
                        Symbol::Token(..) => EMPTY,
                        Symbol::Inner(corner) | Symbol::Call(corner, _) => {
                            corners.push(corner);
                            if sets.nullable[corner] { sequence.tail } else { EMPTY }
                        }
                        _ => sequence.tail,
                    };
                }
            }
            corners
        };
        let mut ranks = is_recursive.map(|_| 0);
        for (index, id) in graph::postorder(bnf.bottom_up.clone(), corners).into_iter().enumerate()
        {
            let mut counts = is_recursive[id];
            for corner in corners(id) {
                counts |= ranks[corner] > 0;
            }
            ranks[id] = if counts { index + 1 } else { 0 };
        }
        Self { ranks, is_recursive, known: Map::default() }
    }
}

impl Builder<'_> {
    /// Finds the tokens on which all configurations enter one rule that a run can stand for. Each
    /// such set comes with the configurations in that run.
    pub(super) fn runs(
        &mut self,
        all: &[Configuration],
        next: Tokens,
    ) -> Vec<(Mask, Vec<Configuration>)> {
        let (bnf, Tokens { word, mask: mut open }) = (self.bnf, next);
        let (mut runs, mut entering) = (Vec::new(), Vec::<(usize, Configuration, Mask)>::new());
        let (mut waiting, mut seen) = (Vec::new(), Set::default());
        for &configuration in all {
            waiting.push((configuration, open));
        }
        while open != 0 {
            // Rules are entered from the outermost in, so all that enter one do so together.
            while let Some((configuration, tokens)) = waiting.pop() {
                let tokens = tokens & open & self.stacks.first(configuration.stack, word);
                if tokens == 0 || !seen.insert((configuration, tokens)) {
                    continue;
                }
                self.stacks.work += 1;
                let Shape::Push(top, below) = self.stacks.stacks[configuration.stack].shape else {
                    open &= !tokens;
                    continue;
                };
                let (sequence, mut rest) = (&bnf.sequences[top], configuration);
                rest.stack = self.stacks.push(sequence.tail, below);
                match sequence.head {
                    Symbol::Inner(id) | Symbol::Call(id, _) if self.runs.ranks[id] > 0 => {
                        entering.push((self.runs.ranks[id], configuration, tokens));
                    }
                    Symbol::Inner(id) | Symbol::Call(id, _) => {
                        open &= !(tokens & mask(&self.analysis.sets.first[id], word));
                        if self.analysis.sets.nullable[id] {
                            self.expand(id, rest, tokens & open, &mut waiting);
                        }
                    }
                    Symbol::Refuse(_) => waiting.push((rest, tokens)),
                    Symbol::Unchecked(_) => {
                        waiting.push((Configuration { is_sure: false, ..rest }, tokens))
                    }
                    Symbol::Token(..) | Symbol::Contents => open &= !tokens,
                }
            }
            let (mut highest, mut outermost, mut others) = (0, Vec::new(), 0);
            for &(rank, ..) in &entering {
                highest = highest.max(rank);
            }
            let (mut own, mut rule) = (0, None);
            for (rank, mut configuration, tokens) in std::mem::take(&mut entering) {
                let Shape::Push(top, below) = self.stacks.stacks[configuration.stack].shape else {
                    continue;
                };
                let sequence = &bnf.sequences[top];
                if rank < highest {
                    entering.push((rank, configuration, tokens));
                    others |= tokens;
                } else if let Symbol::Inner(id) | Symbol::Call(id, _) = sequence.head {
                    // Under another minimum binding power, the rule matches something else.
                    configuration.is_sure &= !matches!(sequence.head, Symbol::Call(_, 1..));
                    configuration.stack = self.stacks.push(sequence.tail, below);
                    outermost.push((configuration, tokens));
                    (own, rule) = (own | tokens, Some(id));
                }
            }
            let Some(rule) = rule else { break };
            let shared = own & open & !others;
            if shared != 0
                && self.runs.is_recursive[rule]
                && self.add_runs(rule, &outermost, shared, &mut runs)
            {
                open &= !shared;
            }
            for (rest, tokens) in outermost {
                self.expand(rule, rest, tokens & open, &mut waiting);
            }
        }
        runs
    }

    fn expand(
        &mut self,
        id: NonterminalId,
        rest: Configuration,
        tokens: Mask,
        waiting: &mut Vec<(Configuration, Mask)>,
    ) {
        for &production in if tokens == 0 { &[][..] } else { &self.bnf.joined[id] } {
            waiting.push((
                Configuration { stack: self.stacks.push(production, rest.stack), ..rest },
                tokens,
            ));
        }
    }

    /// `after` has the configurations after `rule`, each with the tokens on which it enters that.
    /// Returns whether a run is sharp enough to stand for the rule.
    fn add_runs(
        &mut self,
        rule: NonterminalId,
        after: &[(Configuration, Mask)],
        shared: Mask,
        runs: &mut Vec<(Mask, Vec<Configuration>)>,
    ) -> bool {
        let (run, mut groups) = (self.run_of(rule), vec![shared]);
        for &(configuration, tokens) in after {
            if tokens & shared != 0 && !self.is_sharp(rule, run, configuration.stack) {
                return false;
            }
            super::masks::split(&mut groups, tokens);
        }
        for group in groups {
            let mut running = Vec::new();
            for &(configuration, tokens) in after {
                if tokens & group != 0 {
                    let stack = self.stacks.run(run, configuration.stack);
                    let place = running.partition_point(|it: &Configuration| {
                        (it.world, it.production) <= (configuration.world, configuration.production)
                    });
                    running.insert(place, Configuration { stack, ..configuration });
                }
            }
            runs.push((group, running));
        }
        true
    }

    /// Whether the run has none of the tokens that `after` has next. Those of the parser's own stack
    /// may do, since the caller can be asked, unless the rule can follow itself.
    fn is_sharp(&self, rule: NonterminalId, run: usize, after: StackId) -> bool {
        let mut repeats = true;
        for word in 0..self.bnf.words {
            let (mut tokens, mut stack) = (mask(&self.stacks.runs[run].tokens, word), after);
            while let Shape::Push(top, below) = self.stacks.stacks[stack].shape {
                if tokens & self.bnf.first.get(top.0, word) != 0 {
                    return false;
                }
                (tokens, stack) = (tokens & self.bnf.passes.get(top.0, word), below);
            }
            repeats &=
                mask(&self.analysis.sets.first[rule], word) & !self.stacks.first(after, word) == 0;
        }
        !repeats
    }

    fn run_of(&mut self, rule: NonterminalId) -> usize {
        if let Some(&known) = self.runs.known.get(&rule) {
            return known;
        }
        let (mut guards, mut tried) = (TokenSet::default(), TokenSet::default());
        let (all, mut guard) = self.tokens_of(rule, &guards, &tried);
        let mut tokens = all.clone();
        while let Some(next) = guard.filter(|_| tried.len() < MOST_GUARDS) {
            let mut more = guards.clone();
            more.insert(next);
            tried.insert(next);
            let (fewer, after) = self.tokens_of(rule, &more, &tried);
            // A token before most of the rule is not rare there.
            if tokens.without(&fewer).overlaps(&self.bnf.follow[rule])
                && 2 * fewer.len() > all.len()
            {
                (tokens, guards, guard) = (fewer, more, after);
            } else {
                guard = self.tokens_of(rule, &guards, &tried).1;
            }
        }
        self.stacks.runs.push(Run { tokens: all, guards: TokenSet::default() });
        self.stacks.runs.push(Run { tokens, guards });
        *self.runs.known.get_or_insert(rule, self.stacks.runs.len() - 1)
    }

    /// The tokens that `rule` has outside brackets and not after one of `guards`, openers included.
    /// With them comes the rarest token that as a guard would cut the shortest way to one that can follow
    /// the rule. It is none of `tried`.
    fn tokens_of(
        &mut self,
        rule: NonterminalId,
        guards: &TokenSet,
        tried: &TokenSet,
    ) -> (TokenSet, Option<TokenId>) {
        let (bnf, mut tokens) = (self.bnf, TokenSet::default());
        let unwanted = &bnf.follow[rule];
        // Each nonterminal comes with the depth of brackets, and the rarest token on the way to it.
        let (mut places, mut rarest_before, mut next) = (Set::default(), vec![None], 0);
        let (mut unguarded, mut candidates) = (TokenSet::default(), Vec::new());
        places.insert((rule, 0));
        while let Some(&(id, outer_depth)) = places.members().get(next) {
            for &production in &bnf.joined[id] {
                let (mut rest, mut depth, mut rarest) =
                    (production, outer_depth, rarest_before[next]);
                while rest != EMPTY {
                    let head = bnf.sequences[rest].head;
                    (rest, self.stacks.work) = (bnf.sequences[rest].tail, self.stacks.work + 1);
                    if let Symbol::Token(set, change) = head {
                        let (set, is_visible) = (&bnf.sets.members()[set as usize], depth == 0);
                        depth += isize::from(change);
                        if !is_visible {
                            continue;
                        }
                        tokens.add(set);
                        match rarest {
                            _ if !set.overlaps(unwanted) => {}
                            Some(guard) => candidates.push((guard, set)),
                            None => _ = unguarded.add(set),
                        }
                        let Some(only) =
                            set.iter().next().filter(|_| change == 0 && set.len() == 1)
                        else {
                            continue;
                        };
                        if guards.contains(only) {
                            break;
                        }
                        if !tried.contains(only) {
                            rarest = self.agenda.rarer(rarest, Some(only));
                        }
                    } else if let Symbol::Inner(inner) | Symbol::Call(inner, _) = head {
                        let Some(effect) = self.skips.effects[inner] else { break };
                        if depth + effect.lowest <= 0 && places.insert((inner, depth)) {
                            rarest_before.push(rarest);
                        }
                        depth += effect.change;
                    }
                }
            }
            next += 1;
        }
        let mut best = None;
        for (guard, set) in candidates {
            if !set.overlaps(&unguarded) {
                best = self.agenda.rarer(best, Some(guard));
            }
        }
        (tokens, best)
    }
}
