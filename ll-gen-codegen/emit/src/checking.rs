//! A typed grammar without its Rust, whose parser only tells whether an input is valid.
//!
//! An action must not run before recovery has repaired the input, and cannot run twice. So
//! `recover_RULE` asks this parser first, and hands valid input to that of `parse_RULE`.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::Step;
use ll_gen_grammar::Grammar;

/// The steps of the runtime's table keep their numbers, so scans work as they do in the original.
pub(super) fn without_values(grammar: &Grammar, analysis: &Analysis) -> (Grammar, Analysis) {
    let (mut grammar, mut analysis) = (grammar.clone(), analysis.clone());
    (grammar.header.parameters, grammar.header.generics) = (Vec::new(), Vec::new());
    for rule in grammar.rules.iter_mut() {
        (rule.ty, rule.parameters) = (None, Vec::new());
    }
    for function in analysis.program.functions.iter_mut() {
        (function.result, function.parameters) = (None, Vec::new());
    }
    for nonterminal in analysis.program.nonterminals.iter_mut() {
        nonterminal.shape = None;
        for production in &mut nonterminal.productions {
            production.steps.retain(Step::is_in_table);
        }
        for step in nonterminal.steps_mut() {
            match step {
                Step::Token { out, .. } => *out = None,
                Step::Call(call) => (call.out, call.arguments) = (None, Vec::new()),
                Step::Nonterminal(_) | Step::Mark(_) => {}
            }
        }
    }
    (grammar, analysis)
}
