//! `ll-gen parse`.

mod backtrack;
mod derivation;
mod input;
mod output;
mod stats;
mod trace;

use ll_gen::Error;
use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::grammar::Grammar;
use serde_json::Value;

use crate::arguments::{Parse, Strategy, TreeFormat};
use crate::bnf::Bnf;
use crate::console::{Console, Failure, Outcome};
use crate::grammar_file::{GrammarFile, start_rule};
use crate::interpreter::{Language, Parsed, Predictive, Tree};
use backtrack::Backtracker;
use input::Input;
use stats::Stats;

/// What a strategy makes of one input.
#[derive(Default)]
struct Findings<'input> {
    /// Beside errors, what recovery made of the input.
    trees: Vec<Tree<'input>>,
    errors: Vec<Error>,
    /// What `--tokens`, `--trace` and `--derivation` ask for, in that order.
    views: Vec<String>,
    /// What `--stats` adds to JSON.
    stats: Option<Value>,
}

pub fn run(arguments: &Parse, console: &mut Console) -> Outcome {
    check_flags(arguments)?;
    let file = GrammarFile::open(&arguments.location)?;
    let (grammar, built) = grammar(&file, arguments.strategy, console)?;
    let start = start_rule(&grammar, arguments.rule.as_deref())?;
    let language = Language::new(&grammar, start).ok_or_else(|| file.refuse(console))?;
    if arguments.strategy == Strategy::Predictive {
        let built = built.filter(|_| grammar.rules[start].public);
        let mut parser = Predictive::require(&language, built, console)?;
        parser.keeps_tokens = has_views(arguments);
        let bnf = Bnf::new(&language.grammar, parser.decider.analysis.program.clone());
        let mut stats =
            arguments.stats.then(|| Stats::new(&grammar, &file.source, parser.generated()));
        let outcome = each_input(arguments, &grammar, console, |input| Findings {
            stats: stats.as_mut().map(|stats| stats.add(input, &parser.lex(&input.text))),
            ..predict(&parser, &bnf, arguments, &input.text)
        });
        let is_read = matches!(outcome, Ok(()) | Err(Failure::Faulty));
        match stats.filter(|_| is_read && arguments.format == TreeFormat::Text) {
            Some(stats) => {
                let gap = if has_views(arguments) { "\n" } else { "" };
                outcome.and(write!(console, "{gap}{}", stats.text()))
            }
            None => outcome,
        }
    } else {
        let bnf = Bnf::written(&language.grammar);
        let parser = Backtracker::new(&language, &bnf, arguments, console);
        each_input(arguments, &grammar, console, |input| parser.parse(&input.text))
    }
}

fn check_flags(arguments: &Parse) -> Outcome {
    let needs_search = arguments.all || arguments.max_steps.is_some();
    let fault = if needs_search && arguments.strategy == Strategy::Predictive {
        "--all and --max-steps need --strategy depth-first or breadth-first"
    } else if has_views(arguments) && arguments.format != TreeFormat::Text {
        "--format is for the tree, which --tokens, --trace and --derivation replace"
    } else if arguments.stats && arguments.strategy != Strategy::Predictive {
        "--stats counts the scans of the predictive parser, and backtracking makes none"
    } else if arguments.stats && arguments.format == TreeFormat::Dot {
        "--stats is printed as text or JSON"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(fault.to_owned()))
}

fn has_views(arguments: &Parse) -> bool {
    arguments.tokens || arguments.trace || arguments.derivation
}

/// The grammar, with its analysis if the strategy needs one.
fn grammar(
    file: &GrammarFile,
    strategy: Strategy,
    console: &mut Console,
) -> Outcome<(Grammar, Option<Analysis>)> {
    let grammar = file.read(console)?;
    if strategy != Strategy::Predictive {
        return Ok((grammar, None));
    }
    let (_, parser) = file.build(console).inspect_err(|_| {
        if ll_gen_codegen::build_lexers(&grammar, &mut Default::default()).is_some() {
            console.help("--strategy depth-first can parse with the grammar as it is");
        }
    })?;
    Ok((grammar, Some(parser.analysis)))
}

fn each_input(
    arguments: &Parse,
    grammar: &Grammar,
    console: &mut Console,
    mut parse: impl FnMut(&Input) -> Findings<'_>,
) -> Outcome {
    let mut faulty = false;
    for path in &arguments.inputs {
        let input = Input::read(path)?;
        let findings = match input.encoding_error().filter(|_| !grammar.header.bytes) {
            Some(error) => Findings { errors: vec![error], ..Findings::default() },
            None => parse(&input),
        };
        faulty |= !findings.errors.is_empty();
        match output::show(arguments, &input, &findings, console) {
            Err(Failure::Output(_)) if faulty => break,
            shown => shown?,
        }
    }
    if faulty { Err(Failure::Faulty) } else { Ok(()) }
}

fn predict<'input>(
    parser: &Predictive<'_>,
    bnf: &Bnf<'_>,
    arguments: &Parse,
    text: &'input [u8],
) -> Findings<'input> {
    let parsed = parser.parse(text);
    let mut views = Vec::new();
    if let Some(tree) = parsed.tree.as_ref().filter(|_| has_views(arguments)) {
        let edited = parser.tokens(&parsed, text);
        let tokens = trace::input_tokens(tree, &edited);
        views.extend(arguments.tokens.then(|| output::tokens(bnf.grammar, &tokens, text)));
        views.extend(
            arguments.trace.then(|| trace::predictive(bnf, parser, &parsed, &edited, &tokens)),
        );
        let is_derived = arguments.derivation && parsed.errors.is_empty();
        views.extend(is_derived.then(|| derivation::leftmost(tree, &[])));
    }
    let Parsed { tree, errors, .. } = parsed;
    Findings { trees: Vec::from_iter(tree), errors, views, stats: None }
}
