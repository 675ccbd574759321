//! What must build: every grammar under `#[ordered]`, and every unambiguous one under
//! `#[lookahead(*)]`, unless its left recursion is of a kind that no loop can stand for.

use ll_gen_codegen::Checked;
use ll_gen_codegen::diagnostic::Code;
use ll_gen_oracle::Reference;

use super::{Fault, require};

/// For a grammar that is refused. [`refused`](super::refused) checks the ambiguities that it claims.
pub fn examine(reference: &Reference<'_>, checked: &Checked) -> Result<(), Fault> {
    let grammar = reference.grammar();
    for error in &checked.diagnostics {
        let is_due = match error.code {
            Code::Cycle => reference.derives_itself(),
            Code::HiddenLeftRecursion => reference.hides_left_recursion(),
            Code::LeftRecursionArguments => grammar.rules.iter().any(|rule| rule.parameter),
            Code::Conflict => !grammar.is_all_ordered(),
            _ => !(grammar.scans || grammar.is_all_ordered()),
        };
        require(is_due, "a grammar is refused without cause", || error.message.clone())?;
    }
    let is_proved = checked.conflicts.iter().all(|conflict| conflict.ambiguity.is_some());
    require(!grammar.scans || is_proved, "a conflict is left where scans are allowed", String::new)
}
