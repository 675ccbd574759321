//! Bounds the size of the generated code.
//!
//! Rewriting has a budget, but a step takes many times more memory once it is Rust tokens, and a
//! cycle of n left-recursive rules can have n functions of n steps each.

use ll_gen_analysis::program::Program;
use ll_gen_grammar::{Grammar, graph};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics};

/// A step is a line or two of Rust, and takes about 6 KB to write and to format.
const MOST_STEPS: usize = 100_000;
/// A grammar that is itself very large may have this many more for each of its items.
const STEPS_PER_ITEM: usize = 4;

/// Reports a parser that is too large, at the rule that has the most of it.
pub fn check(grammar: &Grammar, program: &Program, diagnostics: &mut Diagnostics) {
    let (mut steps, mut total, mut allowed) = (grammar.rules.map(|_| 0), 0, MOST_STEPS);
    for function in graph::reach(program.entries.clone(), |id| program.callees(id)) {
        let count = program.steps_of(function).count();
        steps[program.functions[function].rule] += count;
        total += count;
    }
    for rule in grammar.rules.iter() {
        allowed += STEPS_PER_ITEM * rule.all_items().count();
    }
    let largest = grammar.rules.ids().max_by_key(|&rule| steps[rule]);
    let Some(rule) = largest.filter(|_| total > allowed) else { return };
    let name = grammar.spell_rule(rule);
    let message = format!("the parser would have {total} steps, and may have {allowed}");
    let mut diagnostic = Diagnostic::new(Code::Limit, grammar.rules[rule].loc, message);
    diagnostic.note(format!("`{name}` has the most, with {}", steps[rule])).help(
        "a rule in a cycle of left recursion gets a copy of that cycle if it is `pub` or is used \
         from outside, so have fewer such rules",
    );
    diagnostics.push(diagnostic);
}
