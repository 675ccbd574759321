//! The pipeline's lexer step: one automaton for each mode.

use ll_gen_grammar::modes::{Clause, Lines, ModeId};
use ll_gen_grammar::{Grammar, TokenSet};
use ll_gen_lexer::{self as lexer, Lexer};
use ll_gen_syntax::diagnostic::{Code, Diagnostics};

use crate::report;

/// The lexer of each mode, `main` first. `None` if a pattern is faulty.
pub fn build_lexers(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Vec<Lexer>> {
    let context = &grammar.context;
    if context.is_empty() {
        return Some(vec![build(grammar, diagnostics)?]);
    }
    let mut lexers: Vec<Option<Lexer>> = Vec::new();
    for mode in 0..context.modes.len().max(1) {
        let mode = ModeId(mode as u32);
        lexers.push(match lexers.get(context.twin(mode).0 as usize) {
            Some(twin) => twin.clone(),
            None => build(&grammar.in_mode(mode), diagnostics),
        });
    }
    let lexers: Vec<Lexer> = lexers.into_iter().collect::<Option<_>>()?;
    if let Some(lines) = &context.lines
        && grammar.header.extern_tokens.is_none()
        && !lexers.iter().any(|lexer| skips_line_ends(lexer, lines))
    {
        diagnostics
            .report(Code::BadLines, lines.loc, "no skip takes a line end that could count")
            .note("`lines` makes its tokens from the line ends in skipped text")
            .help("add `skip r\"[ \\t\\r\\n]+\";`");
    }
    Some(lexers)
}

fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let built = lexer::build(grammar);
    match &built {
        Ok(lexer) => {
            report::soft::misfits(grammar, lexer, diagnostics);
            for shadowed in &lexer.shadowed {
                report::lexer::shadowed(grammar, shadowed, diagnostics);
            }
        }
        Err(faults) => {
            for fault in faults {
                report::lexer::fault(grammar, fault, diagnostics);
            }
        }
    }
    built.ok()
}

fn skips_line_ends(lexer: &Lexer, lines: &Lines) -> bool {
    let (dfa, mut after_line_end) = (&lexer.dfa, TokenSet::default());
    let reach = dfa.reach();
    for state in dfa.states.ids() {
        for target in [b'\n', b'\r'].into_iter().filter_map(|byte| dfa.step(state, byte)) {
            after_line_end.add(&reach[target]);
        }
    }
    let is_excepted = |skip| {
        lines
            .clauses
            .iter()
            .any(|(clause, skips)| *clause == Clause::ExceptIn && skips.contains(&skip))
    };
    after_line_end.iter().any(|token| lexer.roles[token].skip && !is_excepted(token))
}
