//! Gives a converted grammar the weakest attributes with which it builds, and checks it.

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::diagnostic::Diagnostic;
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{check, read_grammar};

use crate::model::Grammar;
use crate::write::write;

const MOST_LOOKAHEAD: usize = 8;

#[derive(Debug)]
pub struct Imported {
    /// The converted grammar.
    pub source: Source,
    /// Why it does not build; empty if it does.
    pub errors: Vec<Diagnostic>,
    /// The warnings that its header allows, since the source gives cause for them.
    pub allowed: Vec<&'static str>,
}

pub fn settle(mut grammar: Grammar, format: &dyn Fn(&str) -> String) -> Imported {
    grammar.attributes.insert(0, "tree".to_owned());
    match least_lookahead(&write(&grammar)) {
        Some(1) => {}
        Some(k) => grammar.attributes.insert(1, format!("lookahead({k})")),
        None => grammar.attributes.insert(1, "ordered".to_owned()),
    }
    let (plain, mut allowed) = (grammar.attributes.len(), Vec::new());
    loop {
        let source = Source::new("<imported>", &format(&write(&grammar)));
        let diagnostics = check(&source).diagnostics;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Imported { source, errors: diagnostics, allowed };
        }
        let known = allowed.len();
        allowed.extend(diagnostics.iter().map(|it| it.code.name()));
        allowed.sort_unstable();
        allowed.dedup();
        grammar.attributes.truncate(plain);
        if !allowed.is_empty() {
            grammar.attributes.push(format!("allow({})", allowed.join(", ")));
        }
        // A full list may have been cut short, and hide warnings of other kinds.
        if diagnostics.len() < ll_gen_codegen::diagnostic::MOST_DIAGNOSTICS
            || allowed.len() == known
        {
            let source = Source::new("<imported>", &format(&write(&grammar)));
            return Imported { source, errors: Vec::new(), allowed };
        }
    }
}

/// The least k for which the grammar is LL(k). This skips the search for examples and fixes, which
/// is most of the time that `check` takes on conflicts.
fn least_lookahead(text: &str) -> Option<usize> {
    let mut grammar = read_grammar(text).ok()?;
    let mut serves = |k| {
        grammar.header.lookahead = k;
        rewrite(&grammar).is_ok_and(|it| analyze(it.program, k).conflicts.is_empty())
    };
    if serves(1) {
        return Some(1);
    }
    if !serves(MOST_LOOKAHEAD) {
        return None;
    }
    (2..MOST_LOOKAHEAD).find(|&k| serves(k)).or(Some(MOST_LOOKAHEAD))
}
