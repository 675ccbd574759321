//! Runs the stages in order. The macro, the build script and the command all come through here.

use ll_gen_analysis::analyze::{Analysis, Sets, analyze};
use ll_gen_analysis::program::lower;
use ll_gen_conflict::{Explanation, Preview, dead_alternatives, explain, general};
use ll_gen_emit::{emit, fallback};
use ll_gen_grammar::{Grammar, RuleId};
use ll_gen_lexer::Lexer;
use ll_gen_rewrite::{Fault, Rewrite, Rewritten, rewrite};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics, MOST_DIAGNOSTICS};
use ll_gen_syntax::resolve::{Resolved, lint, resolve};
use ll_gen_syntax::source::Source;
use ll_gen_syntax::syntax::{self, ast};
use proc_macro2::TokenStream;

use crate::lexers::build_lexers;
use crate::report;

/// All that is known of a grammar.
#[derive(Debug)]
pub struct Checked {
    /// There whenever the header could be read. Beside errors it may have placeholders.
    pub grammar: Option<Grammar>,
    /// There if there is no error.
    pub parser: Option<Parser>,
    /// In source order: the errors, or if there are none, the warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The data behind the messages about conflicts.
    pub conflicts: Vec<Explanation>,
}

/// What `emit` needs beside the grammar.
#[derive(Debug)]
pub struct Parser {
    pub analysis: Analysis,
    /// One for each mode, `main` first.
    pub lexers: Vec<Lexer>,
    /// What rewriting did, in order.
    pub steps: Vec<Rewrite>,
}

impl Checked {
    /// The parser's module; beside errors, as much of it as keeps them from spreading.
    pub fn tokens(&self) -> TokenStream {
        match (&self.grammar, &self.parser) {
            (Some(grammar), Some(parser)) => emit(grammar, &parser.analysis, &parser.lexers),
            (Some(grammar), None) => fallback::emit(grammar),
            (None, _) => TokenStream::new(),
        }
    }
}

/// Checks a grammar file.
pub fn check(source: &Source) -> Checked {
    check_with_preview(source, None)
}

pub fn check_with_preview(source: &Source, preview: Preview<'_>) -> Checked {
    let mut diagnostics = Diagnostics::default();
    check_syntax(syntax::parse_source(source, &mut diagnostics), diagnostics, preview)
}

/// Checks the body of a macro call.
pub fn check_tokens(tokens: TokenStream) -> Checked {
    check_call(tokens, &Source::new("", ""))
}

/// The same, with the files that it includes in `source`.
pub fn check_call(tokens: TokenStream, source: &Source) -> Checked {
    let mut diagnostics = Diagnostics::default();
    check_syntax(syntax::parse_tokens(tokens, source, &mut diagnostics), diagnostics, None)
}

/// Parses and resolves a grammar file, and no more: it may still have conflicts or bad patterns.
pub fn read_source(source: &Source) -> Result<Grammar, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse_source(source, &mut diagnostics);
    match file.map(|file| resolve(&file, &mut diagnostics)) {
        Some(resolved) if !diagnostics.has_errors() => Ok(resolved.grammar),
        _ => Err(diagnostics.finish()),
    }
}

/// [`read_source`] for a string.
pub fn read_grammar(text: &str) -> Result<Grammar, Vec<Diagnostic>> {
    read_source(&Source::new("grammar.llg", text))
}

fn check_syntax(
    file: Option<ast::File>,
    mut diagnostics: Diagnostics,
    preview: Preview<'_>,
) -> Checked {
    let Some(file) = file else {
        return Checked {
            grammar: None,
            parser: None,
            diagnostics: diagnostics.finish(),
            conflicts: Vec::new(),
        };
    };
    let mut resolved = resolve(&file, &mut diagnostics);
    lint(&resolved.grammar, &mut diagnostics);
    let lexers = build_lexers(&resolved.grammar, &mut diagnostics);
    let mut conflicts = Vec::new();
    let rules = resolved
        .sound
        .then(|| decide(&mut resolved, &mut diagnostics, &mut conflicts, preview))
        .flatten();
    let parts = lexers.zip(rules).filter(|_| !diagnostics.has_errors());
    let parser = parts.map(|(lexers, (analysis, steps))| Parser { analysis, lexers, steps });
    if let Some(Parser { analysis, lexers, .. }) = &parser {
        report::lexer::misreadings(&resolved.grammar, analysis, lexers, &mut diagnostics);
    }
    Checked {
        grammar: Some(resolved.into_grammar()),
        parser,
        diagnostics: diagnostics.finish(),
        conflicts,
    }
}

/// Goes on without the rules that cannot be rewritten, to find the errors of the others.
fn rewrite_what_can_be(
    resolved: &mut Resolved,
    diagnostics: &mut Diagnostics,
) -> Option<Rewritten> {
    const MOST_ATTEMPTS: usize = 4;
    for _ in 0..MOST_ATTEMPTS {
        let faults = match rewrite(&resolved.grammar) {
            Ok(rewritten) => return Some(rewritten),
            Err(faults) => faults,
        };
        report::rewrite::faults(&resolved.grammar, &faults, diagnostics);
        spell_out_order(&mut resolved.grammar);
        for fault in &faults {
            resolved.set_aside(rule_at_fault(fault)?);
        }
    }
    None
}

/// Order spreads along cycles of rules, which setting one aside may break. The others would then
/// seem to be ambiguous.
fn spell_out_order(grammar: &mut Grammar) {
    if grammar.rules.iter().any(|rule| rule.ordered) {
        let program = lower(grammar);
        let sets = Sets::new(&program);
        let parser = general::Parser::new(grammar, &program, &sets);
        for id in Vec::from_iter(grammar.rules.ids().filter(|&id| parser.is_ordered(id))) {
            grammar.rules[id].ordered = true;
        }
    }
}

/// `None` where another attempt would only use up the budget again.
fn rule_at_fault(fault: &Fault) -> Option<RuleId> {
    match fault {
        Fault::DerivesItself { cycle }
        | Fault::HiddenLeftRecursion { cycle, .. }
        | Fault::PredicateBeforeLeftRecursion { cycle, .. }
        | Fault::CodeBeforeLeftRecursion { cycle, .. } => Some(cycle[0].at.rule),
        Fault::LeftRecursiveArguments { link } => Some(link.at.rule),
        Fault::MissingOperators { rule, .. }
        | Fault::PostfixWithOperand { rule, .. }
        | Fault::AboveOnLeftOperand { rule, .. }
        | Fault::EmptyBeforeName { rule, .. }
        | Fault::TangledPrecedence { rule, .. } => Some(*rule),
        Fault::TooLarge { .. } => None,
    }
}

fn decide(
    resolved: &mut Resolved,
    diagnostics: &mut Diagnostics,
    conflicts: &mut Vec<Explanation>,
    preview: Preview<'_>,
) -> Option<(Analysis, Vec<Rewrite>)> {
    let rewritten = rewrite_what_can_be(resolved, diagnostics)?;
    let grammar = &resolved.grammar;
    report::rewrite::idle_declarations(grammar, &rewritten, diagnostics);
    let analysis = analyze(rewritten.program, grammar.header.lookahead);
    report::rewrite::idle_lookahead(grammar, &analysis, diagnostics);

    *conflicts = explain(grammar, &analysis, MOST_DIAGNOSTICS, preview);
    for explanation in conflicts.iter() {
        diagnostics.push(report::conflict::message(grammar, explanation));
    }
    crate::size::check(grammar, &analysis.program, diagnostics);
    if !diagnostics.has_errors() && !diagnostics.allows_everywhere(Code::DeadAlternative) {
        for dead in dead_alternatives(grammar, &analysis) {
            diagnostics.push(report::dead::message(grammar, &dead));
        }
    }
    Some((analysis, rewritten.steps))
}
