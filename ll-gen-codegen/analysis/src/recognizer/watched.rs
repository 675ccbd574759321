//! The tokens that a contextual lexer has to tell apart at the start of a nonterminal.
//!
//! They are its FIRST set, and those that a predicate at its start names. In `!"end" NAME` the
//! keyword cannot come next, yet it has to compete, or it would be read as a name.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenSet};

use crate::analyze::Analysis;
use crate::program::{NonterminalId, Symbol};

pub(super) fn first_sets(grammar: &Grammar, analysis: &Analysis) -> IdVec<NonterminalId, TokenSet> {
    let Analysis { program, sets, .. } = analysis;
    let mut watched = sets.first.clone();
    let mut grew = grammar.header.contextual && !program.predicates.is_empty();
    let order = if grew { program.bottom_up() } else { Vec::new() };
    while std::mem::take(&mut grew) {
        for &id in &order {
            let mut tokens = TokenSet::default();
            for production in &program.nonterminals[id].productions {
                for step in &production.steps {
                    if let Some(predicate) = step.predicate() {
                        for (named, _) in &program.predicates[predicate].edges {
                            tokens.add(named);
                        }
                    }
                    let Some(symbol) = program.symbol(step) else { continue };
                    if let Symbol::Nonterminal(inner) = symbol {
                        tokens.add(&watched[inner]);
                    }
                    if !sets.is_nullable(symbol) {
                        break;
                    }
                }
            }
            grew |= watched[id].add(&tokens);
        }
    }
    watched
}
