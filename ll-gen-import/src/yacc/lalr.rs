//! yacc's LALR(1) automaton, with lookahead by the relations of DeRemer and Pennello.

use std::collections::{BTreeMap, HashMap};

use ll_gen_codegen::grammar::TokenSet;
use ll_gen_codegen::graph::{postorder, reach};
use ll_gen_codegen::index::IdVec;

use super::ast::{END, File, RuleId, SymbolId};

/// A small grammar can have exponentially many states, and each set costs by the number of symbols.
const MOST_STEPS: usize = 100_000_000;

/// A rule, and how many of its symbols have been read.
pub type Item = (RuleId, usize);

pub struct Automaton {
    pub states: Vec<State>,
    first: IdVec<SymbolId, TokenSet>,
    nullable: IdVec<SymbolId, bool>,
}

#[derive(Default)]
pub struct State {
    pub kernel: Vec<Item>,
    pub shifts: TokenSet,
    /// In the order of the rules, each with its lookahead.
    pub reductions: BTreeMap<RuleId, TokenSet>,
    targets: BTreeMap<SymbolId, usize>,
}

struct Budget {
    left: usize,
    /// What one step on a set costs.
    weight: usize,
}

impl Budget {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.left = self.left.checked_sub(steps.saturating_mul(self.weight))?;
        Some(())
    }
}

impl Automaton {
    /// `None` if it is too large.
    pub fn new(file: &File) -> Option<Self> {
        let budget = &mut Budget { left: MOST_STEPS, weight: 8 + file.symbols.len() / 128 };
        let mut automaton = Self {
            states: vec![State::default()],
            first: file.symbols.map(|_| TokenSet::default()),
            nullable: file.symbols.map(|_| false),
        };
        automaton.find_first(file, budget)?;
        automaton.find_states(file, budget)?;
        automaton.find_lookahead(file, budget)?;
        Some(automaton)
    }

    /// The tokens that `symbols` can start with, and whether they can be empty.
    pub fn first(&self, symbols: &[SymbolId]) -> (TokenSet, bool) {
        let mut first = TokenSet::default();
        for &symbol in symbols {
            first.add(&self.first[symbol]);
            if !self.nullable[symbol] {
                return (first, false);
            }
        }
        (first, true)
    }

    fn find_first(&mut self, file: &File, budget: &mut Budget) -> Option<()> {
        let right = |&rule: &RuleId| file.rules[rule].right.clone();
        let order = postorder(file.symbols.ids(), |it| {
            file.symbols[it].rules.iter().flat_map(right).collect()
        });
        for symbol in file.symbols.ids().filter(|&it| file.is_terminal(it)) {
            budget.spend(1)?;
            self.first[symbol].insert(symbol);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in
                order.iter().flat_map(|&it| &file.symbols[it].rules).map(|&it| &file.rules[it])
            {
                budget.spend(1 + rule.right.len())?;
                let (first, is_nullable) = self.first(&rule.right);
                has_grown |=
                    self.first[rule.left].add(&first) || (is_nullable && !self.nullable[rule.left]);
                self.nullable[rule.left] |= is_nullable;
            }
        }
        Some(())
    }

    fn find_states(&mut self, file: &File, budget: &mut Budget) -> Option<()> {
        let (mut known, mut current) = (HashMap::new(), 0);
        let next = |&(rule, read): &Item| file.rules[rule].right.get(read).copied();
        let starts = |symbol: SymbolId| file.symbols[symbol].rules.iter().map(|&rule| (rule, 0));
        while let Some(state) = self.states.get(current) {
            let mut items = state.kernel.clone();
            let roots = items.iter().filter_map(next).chain((current == 0).then_some(file.start));
            for symbol in reach(roots, |it| starts(it).filter_map(|it| next(&it)).collect()) {
                items.extend(starts(symbol));
            }
            budget.spend(items.len())?;
            let mut kernels = BTreeMap::<_, Vec<Item>>::new();
            if current == 0 {
                kernels.insert(file.start, Vec::new());
            }
            for item in items {
                match next(&item) {
                    Some(symbol) => kernels.entry(symbol).or_default().push((item.0, item.1 + 1)),
                    None => _ = self.states[current].reductions.insert(item.0, TokenSet::default()),
                }
            }
            for (symbol, mut kernel) in kernels {
                kernel.sort_unstable();
                // The state after the start symbol also has yacc's own rule, which shifts the end.
                let accepts = current == 0 && symbol == file.start;
                let target = *known.entry((accepts, kernel)).or_insert_with_key(|(_, kernel)| {
                    let shifts = if accepts { TokenSet::of(END) } else { TokenSet::default() };
                    self.states.push(State { kernel: kernel.clone(), shifts, ..State::default() });
                    self.states.len() - 1
                });
                self.states[current].targets.insert(symbol, target);
                if file.is_terminal(symbol) {
                    self.states[current].shifts.insert(symbol);
                }
            }
            current += 1;
        }
        Some(())
    }

    fn find_lookahead(&mut self, file: &File, budget: &mut Budget) -> Option<()> {
        let mut transitions = Vec::new();
        for (from, state) in self.states.iter().enumerate() {
            transitions.extend(
                state.targets.keys().filter(|&&it| !file.is_terminal(it)).map(|&it| (from, it)),
            );
        }
        let number = |transition| transitions.binary_search(&transition).ok();
        let mut follow = vec![TokenSet::default(); transitions.len()];
        follow[number((0, file.start))?].insert(END);
        // What follows a transition follows its heirs, and is lookahead for its reductions.
        let (mut heirs, mut reductions) = (vec![Vec::new(); transitions.len()], Vec::new());
        for (transition, &(from, symbol)) in transitions.iter().enumerate() {
            for &rule in &file.symbols[symbol].rules {
                let (right, mut state) = (&file.rules[rule].right, from);
                budget.spend(1 + right.len() * (1 + right.len() / 32))?;
                for (index, &symbol) in right.iter().enumerate() {
                    if let Some(inner) = number((state, symbol)) {
                        let (first, is_last) = self.first(&right[index + 1..]);
                        follow[inner].add(&first);
                        heirs[transition].extend(is_last.then_some(inner));
                    }
                    state = self.states[state].targets[&symbol];
                }
                reductions.push((state, rule, transition));
            }
        }
        let mut agenda = postorder(0..transitions.len(), |it| heirs[it].clone());
        let mut is_listed = vec![true; transitions.len()];
        while let Some(transition) = agenda.pop() {
            is_listed[transition] = false;
            budget.spend(1 + heirs[transition].len() / 8)?;
            let tokens = follow[transition].clone();
            for &heir in &heirs[transition] {
                if follow[heir].add(&tokens) && !std::mem::replace(&mut is_listed[heir], true) {
                    agenda.push(heir);
                }
            }
        }
        for (state, rule, transition) in reductions {
            self.states[state].reductions.entry(rule).or_default().add(&follow[transition]);
        }
        Some(())
    }
}
