//! `ll-gen explain`. All but the final grammar is in comments, so the output is a grammar file.

pub mod declarations;
mod final_grammar;
mod plan;
mod printed;
mod shape;
mod steps;

use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::grammar::Grammar;
use ll_gen_codegen::rewrite::rewrite;

use crate::arguments::Explain;
use crate::bnf::{Bnf, Nonterminal, sequence};
use crate::columns::{Columns, first_words};
use crate::console::{Console, Outcome};
use crate::grammar_file::GrammarFile;
pub use printed::Printed;
pub use shape::Notation;
pub use steps::{Step, steps};

const CHOICE_WIDTH: usize = 70;
const ALTERNATIVE_WIDTH: usize = 24;

pub fn run(arguments: &Explain, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let (grammar, parser) = file.build(console)?;
    let rewritten = rewrite(&grammar).map_err(|_| file.refuse(console))?;
    let bnf = Bnf::new(&grammar, rewritten.program);
    let notation = if arguments.bnf { Notation::Bnf } else { Notation::Ebnf };

    writeln!(console, "// REWRITES\n//")?;
    let steps = steps(&bnf, &rewritten.steps, notation);
    if steps.is_empty() {
        writeln!(console, "// None: the grammar can be parsed from the top down as written.")?;
    }
    for (number, step) in (1..).zip(&steps) {
        write!(
            console,
            "{}",
            commented(&step.text(number), if number == 1 { "" } else { "//\n" })
        )?;
    }
    let text = final_grammar::text(&bnf, &rewritten.steps, &parser.analysis, notation);
    writeln!(console, "\n// FINAL GRAMMAR, without types and actions\n\n{text}")?;
    write!(console, "{}", commented(&decisions(&grammar, parser.analysis), "// DECISIONS\n//\n"))
}

fn commented(text: &str, heading: &str) -> String {
    let lines = text.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n");
    heading.to_owned() + &lines.collect::<String>()
}

/// Each choice with the number of tokens that it looks at.
fn decisions(grammar: &Grammar, analysis: Analysis) -> String {
    let bnf = Bnf::new(grammar, analysis.program);
    let mut columns = Columns::with_heading(&["k", "AT", "BETWEEN"]);
    let is_choice = |it: &&Nonterminal| analysis.decisions[it.nonterminal].depth > 0;
    for &Nonterminal { nonterminal, .. } in bnf.nonterminals.iter().filter(is_choice) {
        let start = |production| {
            first_words(
                sequence(&bnf.right_side(nonterminal, production)).split(' '),
                ALTERNATIVE_WIDTH,
            )
        };
        let productions = (0..bnf.program.nonterminals[nonterminal].productions.len())
            .map(|production| format!("| {}", start(production)));
        let between = first_words(productions, CHOICE_WIDTH).split_off(2);
        columns.push([
            analysis.decisions[nonterminal].depth.to_string(),
            bnf.name(nonterminal).to_owned(),
            between,
        ]);
    }
    if bnf.nonterminals.iter().any(|it| is_choice(&it)) {
        columns.to_string()
    } else {
        "None: no rule has a choice to make.".to_owned()
    }
}
