//! Parsing a pattern, and refusing what a longest-match lexer cannot honour.

use ll_gen_grammar::{Header, Pattern};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind};

use super::budget::Budget;
use super::translate::{Classes, translate};
use super::{FaultKind, Unsupported};

/// A literal that ignores case becomes a class for each byte.
const STEPS_PER_CASELESS_BYTE: usize = 12;

pub(super) fn parse(
    pattern: &Pattern,
    header: &Header,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<Hir, FaultKind> {
    let hir = match pattern {
        Pattern::Literal(text) if header.ignore_case => {
            budget.spend(STEPS_PER_CASELESS_BYTE * text.len())?;
            any_case(text)
        }
        Pattern::Literal(text) => Hir::literal(text.as_bytes()),
        Pattern::Regex(text) => translate(text, !header.bytes, classes, budget)?,
    };
    if !hir.properties().look_set().is_empty() {
        Err(FaultKind::Unsupported(Unsupported::Assertion))
    } else if is_lazy(&hir) {
        Err(FaultKind::Unsupported(Unsupported::LazyRepetition))
    } else if matches(&hir, false) {
        Err(FaultKind::MatchesEmpty)
    } else if !matches(&hir, true) {
        Err(FaultKind::MatchesNothing)
    } else {
        Ok(hir)
    }
}

fn any_case(text: &str) -> Hir {
    let mut cases = Vec::new();
    for byte in text.bytes() {
        let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
        class.case_fold_simple();
        cases.push(Hir::class(Class::Bytes(class)));
    }
    Hir::concat(cases)
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Whether the pattern matches some string; without `consume`, whether it matches the empty one.
/// `minimum_len` cannot tell, since it gives up as soon as one alternative matches nothing.
fn matches(hir: &Hir, consume: bool) -> bool {
    match hir.kind() {
        HirKind::Literal(_) => consume,
        HirKind::Class(class) => consume && !class.is_empty(),
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(choices) => choices.iter().any(|hir| matches(hir, consume)),
        other => other.subs().iter().all(|hir| matches(hir, consume)),
    }
}
