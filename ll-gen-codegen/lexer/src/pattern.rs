//! Parsing a pattern, and refusing what a longest-match lexer cannot honour.

use ll_gen_grammar::Header;
use regex_syntax::hir::{
    Capture, Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};

use super::budget::{Budget, Exhausted};
use super::translate::{Classes, translate};
use super::{FaultKind, Unsupported};

/// A literal that ignores case becomes a class for each byte, or for each character.
const STEPS_PER_CASELESS_BYTE: usize = 12;

pub(super) fn parse(
    regex: &str,
    header: &Header,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<Hir, FaultKind> {
    let hir = translate(regex, !header.bytes, header.has_lines, classes, budget)?;
    if !hir.properties().look_set().is_empty() {
        Err(FaultKind::Unsupported(Unsupported::Assertion))
    } else if is_lazy(&hir) {
        Err(FaultKind::Unsupported(Unsupported::LazyRepetition))
    } else {
        Ok(hir)
    }
}

pub(super) fn literal(text: &str, header: &Header, budget: &mut Budget) -> Result<Hir, Exhausted> {
    if !header.ignore_case {
        return Ok(Hir::literal(text.as_bytes()));
    }
    budget.spend(STEPS_PER_CASELESS_BYTE * text.len())?;
    let mut cases = Vec::new();
    if header.unicode_case {
        for character in text.chars() {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
            class.case_fold_simple();
            cases.push(Hir::class(Class::Unicode(class)));
        }
    } else {
        for byte in text.bytes() {
            let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
            class.case_fold_simple();
            cases.push(Hir::class(Class::Bytes(class)));
        }
    }
    Ok(Hir::concat(cases))
}

/// The steps that it takes to copy a pattern.
pub(super) fn size(hir: &Hir) -> usize {
    let mut steps = 8 + match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(Class::Unicode(class)) => class.ranges().len() / 2,
        _ => 0,
    };
    for sub in hir.kind().subs() {
        steps += size(sub);
    }
    steps
}

/// A copy in which each class of characters is changed, and each group's number is `shift` higher.
pub(super) fn rebuilt(
    hir: &Hir,
    shift: u32,
    change: &dyn Fn(&ClassUnicode) -> ClassUnicode,
) -> Hir {
    let mut subs = Vec::new();
    for sub in hir.kind().subs() {
        subs.push(rebuilt(sub, shift, change));
    }
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => Hir::class(Class::Unicode(change(class))),
        HirKind::Capture(capture) => {
            let (index, sub) = (capture.index + shift, Box::new(subs.remove(0)));
            Hir::capture(Capture { index, name: None, sub })
        }
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(subs.remove(0))),
        HirKind::Concat(_) => Hir::concat(subs),
        HirKind::Alternation(_) => Hir::alternation(subs),
        _ => hir.clone(),
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Whether the pattern matches some string; without `consume`, whether it matches the empty one.
/// `minimum_len` cannot tell, since it gives up as soon as one alternative matches nothing.
pub(super) fn matches(hir: &Hir, consume: bool) -> bool {
    match hir.kind() {
        HirKind::Literal(_) => consume,
        HirKind::Class(class) => consume && !class.is_empty(),
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(choices) => choices.iter().any(|hir| matches(hir, consume)),
        other => other.subs().iter().all(|hir| matches(hir, consume)),
    }
}
