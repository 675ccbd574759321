//! Parsing a pattern, and refusing what a longest-match lexer cannot honour.

use ll_gen_grammar::{Header, Pattern};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind};

use super::{FaultKind, Unsupported};

/// Bounds the recursion of every walk over a pattern.
const MAX_NESTING: u32 = 128;

pub(super) fn parse(pattern: &Pattern, header: &Header) -> Result<Hir, FaultKind> {
    let hir = match pattern {
        Pattern::Literal(text) if header.ignore_case => any_case(text),
        Pattern::Literal(text) => Hir::literal(text.as_bytes()),
        Pattern::Regex(text) => ParserBuilder::new()
            .nest_limit(MAX_NESTING)
            .unicode(!header.bytes)
            .utf8(!header.bytes)
            .build()
            .parse(text)
            .map_err(|error| bad_pattern(&error, text))?,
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
    let cases = text.bytes().map(|byte| {
        let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
        class.case_fold_simple();
        Hir::class(Class::Bytes(class))
    });
    Hir::concat(cases.collect())
}

fn bad_pattern(error: &regex_syntax::Error, text: &str) -> FaultKind {
    let (reason, span) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let at = span.map_or(0..text.len(), |span| span.start.offset..span.end.offset);
    FaultKind::BadPattern { reason, at }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Whether it matches anything, or, if it may not `consume`, the empty string. (The pattern's
/// own `minimum_len` gives up as soon as one alternative matches nothing.)
fn matches(hir: &Hir, consume: bool) -> bool {
    match hir.kind() {
        HirKind::Literal(_) => consume,
        HirKind::Class(class) => consume && !class.is_empty(),
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(choices) => choices.iter().any(|hir| matches(hir, consume)),
        other => other.subs().iter().all(|hir| matches(hir, consume)),
    }
}
