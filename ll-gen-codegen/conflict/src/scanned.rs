//! Searches the choices that were left to scans for an input that has no first tree.
//!
//! Most such choices are not ambiguous, and use up whatever they are given. So every pair of
//! productions first gets a short search, which finds the plain ambiguities wherever they stand in
//! a large grammar. Those still open then share the rest of the budget.

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::lower;
use ll_gen_grammar::Grammar;

use super::agenda::Seen;
use super::ambiguity::{self, Ambiguity, Budget, Finding};
use super::example::Examples;
use super::general::Parser;
use super::trials::{Key, key};
use super::way::Ways;
use super::{MOST_COPIES, PHRASE_BUDGET, productions};

/// For each round, what all pairs share, and the most that one of them gets.
const ROUNDS: [(Budget, Budget); 2] = [
    (Budget { candidates: 30_000, parser: 600_000 }, Budget { candidates: 400, parser: 60_000 }),
    (Budget { candidates: 15_000, parser: 300_000 }, Budget::ONE_SEARCH),
];
/// With less than this a search finds nothing, so where pairs are very many the last get none.
const LEAST: Budget = Budget { candidates: 60, parser: 60_000 };
/// A candidate takes about as long as this many units of `Analysis::work`, and a unit as long as
/// this many steps of the general parser.
const WORK_PER_CANDIDATE: usize = 2;
const STEPS_PER_WORK: usize = 8;

#[derive(Default)]
pub struct Ambiguities {
    pub found: Vec<(Conflict, Ambiguity)>,
    /// In the unit of `Analysis::work`.
    pub work: usize,
}

pub fn search(grammar: &Grammar, analysis: &Analysis) -> Ambiguities {
    let (mut open, mut result) = (pairs(analysis), Ambiguities::default());
    if open.is_empty() {
        return result;
    }
    let written = lower(grammar);
    let written_sets = Sets::new(&written);
    let parser = Parser::new(grammar, &written, &written_sets);
    let ways = Ways { grammar, analysis, written: &written, written_sets: &written_sets };
    let mut examples = Examples::new(&analysis.program, &analysis.sets, PHRASE_BUDGET);
    let (mut settled, mut stray) = (Vec::new(), None);
    for (mut left, most) in ROUNDS {
        let round = std::mem::take(&mut open);
        for (index, &(key, pair)) in round.iter().enumerate() {
            if settled.contains(&key) {
                continue;
            }
            let share = (left.candidates / (round.len() - index)).max(LEAST.candidates);
            let given = Budget {
                candidates: share.min(most.candidates).min(left.candidates),
                parser: (left.parser / 4).max(LEAST.parser).min(most.parser).min(left.parser),
            };
            if given.candidates == 0 || given.parser == 0 {
                open.push((key, pair));
                continue;
            }
            let (mut budget, both) = (given, productions(analysis, pair));
            let (at, ways) = (pair.nonterminal, ways.of(pair));
            let finding = ambiguity::find(&mut examples, &parser, at, both, &ways, &mut budget);
            let (candidates, steps) =
                (given.candidates - budget.candidates, given.parser - budget.parser);
            (left.candidates, left.parser) = (left.candidates - candidates, left.parser - steps);
            result.work += candidates * WORK_PER_CANDIDATE + steps / STEPS_PER_WORK;
            match finding {
                Finding::Here(ambiguity) => {
                    settled.push(key);
                    result.found.push((as_conflict(pair), ambiguity));
                }
                Finding::Elsewhere(ambiguity) => {
                    stray.get_or_insert((as_conflict(pair), ambiguity));
                    open.push((key, pair));
                }
                Finding::Nothing if budget.candidates == 0 => open.push((key, pair)),
                Finding::Nothing => {}
            }
        }
    }
    // The grammar is ambiguous even if no pair could be blamed for it.
    if result.found.is_empty() {
        result.found.extend(stray);
    }
    result
}

/// The pairs that order does not settle. Copies of one that is listed already come last.
fn pairs(analysis: &Analysis) -> Vec<(Key, &Conflict)> {
    let mut copies: [Vec<(Key, &Conflict)>; MOST_COPIES] = Default::default();
    let mut seen = Seen::default();
    for pair in &analysis.scanned {
        let key @ [(a, b), (c, d)] = key(analysis, pair);
        if !analysis.program.is_ordered(pair.nonterminal)
            && let Some(copy) =
                (0..MOST_COPIES).find(|&it| seen.insert(vec![a, b, c, d, it as u32]))
        {
            copies[copy].push((key, pair));
        }
    }
    copies.concat()
}

/// No number of tokens tells the two apart, so the first is all that a message needs.
fn as_conflict(pair: &Conflict) -> Conflict {
    Conflict { tokens: vec![pair.tokens[0]], exhausted: false, ..pair.clone() }
}
