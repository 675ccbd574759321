//! What is known of the program's nonterminals. It holds from one pass to the next, since factoring
//! only adds nonterminals.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Program, Step, Symbol};
use ll_gen_grammar::graph;
use ll_gen_grammar::{Grammar, TokenSet};

use super::scans::Scans;
use super::table::Table;
use crate::budget::Budget;

pub struct Facts {
    pub sets: Sets,
    pub scans: Scans,
    /// 0 where the height is not known yet.
    heights: Table<usize>,
    /// The FOLLOW sets with which `is_ll1` has visited each nonterminal. Empty between its calls.
    visits: Table<Vec<TokenSet>>,
}

impl Facts {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        let sets = Sets::new(program);
        Self {
            scans: Scans::new(grammar, program, &sets),
            sets,
            heights: Table::default(),
            visits: Table::default(),
        }
    }

    /// Finds the sets of the nonterminals that were made since the last call, and charges for them.
    pub fn catch_up(&mut self, program: &Program, budget: &mut Budget) {
        if self.sets.first.len() < program.nonterminals.len() {
            budget.charge_nonterminals(program, self.sets.first.len());
            self.sets.extend(program);
        }
    }

    /// Whether one token decides every choice in `root`, when one of `follow` comes after it. The
    /// choices in the functions that it calls do not count.
    pub fn is_ll1(
        &mut self,
        program: &Program,
        budget: &mut Budget,
        root: NonterminalId,
        follow: TokenSet,
    ) -> bool {
        let (mut waiting, mut visited, mut is_ll1) = (vec![(root, follow)], Vec::new(), true);
        while is_ll1 && let Some((nonterminal, follow)) = waiting.pop() {
            let visits = self.visits.at(nonterminal.0);
            budget.charge(visits.len());
            budget.charge_with_sets(1, 1);
            if visits.contains(&follow) {
                continue;
            }
            let mut taken = TokenSet::default();
            for production in &program.nonterminals[nonterminal].productions {
                budget.charge(1 + production.steps.len() / 2);
                let mut first = follow.clone();
                for step in production.steps.iter().rev() {
                    if let Step::Nonterminal(inner) = step {
                        waiting.push((*inner, first.clone()));
                    }
                    match program.symbol(step) {
                        Some(Symbol::Token(token)) => first = program.soft.fitting(token),
                        Some(Symbol::Nonterminal(inner)) if self.sets.nullable[inner] => {
                            first.add(&self.sets.first[inner]);
                        }
                        Some(Symbol::Nonterminal(inner)) => first = self.sets.first[inner].clone(),
                        None => {}
                    }
                }
                let predict = first.without(&production.unless);
                is_ll1 &= !taken.overlaps(&predict);
                taken.add(&predict);
            }
            visits.push(follow);
            visited.push(nonterminal);
        }
        for nonterminal in visited {
            *self.visits.at(nonterminal.0) = Vec::new();
        }
        is_ll1
    }

    /// The length of the longest chain of nonterminals from `root` in which each can start with the
    /// next. Each height is found once, so making the nonterminal has paid for it.
    pub fn height(&mut self, program: &Program, root: NonterminalId) -> usize {
        let Self { sets, heights, .. } = self;
        if *heights.at(root.0) == 0 {
            let order = graph::postorder([root], |nonterminal| match heights.at(nonterminal.0) {
                0 => left_corners(program, sets, nonterminal),
                _ => Vec::new(),
            });
            for nonterminal in order {
                if *heights.at(nonterminal.0) == 0 {
                    let mut below = 0;
                    for corner in left_corners(program, sets, nonterminal) {
                        below = below.max(*heights.at(corner.0));
                    }
                    *heights.at(nonterminal.0) = below + 1;
                }
            }
        }
        *heights.at(root.0)
    }
}

fn left_corners(program: &Program, sets: &Sets, nonterminal: NonterminalId) -> Vec<NonterminalId> {
    let mut corners = Vec::new();
    for production in &program.nonterminals[nonterminal].productions {
        for step in &production.steps {
            let Some(symbol) = program.symbol(step) else { continue };
            if let Symbol::Nonterminal(corner) = symbol {
                corners.push(corner);
            }
            if !sets.is_nullable(symbol) {
                break;
            }
        }
    }
    corners
}
