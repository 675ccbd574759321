//! `ll-gen explain`. All but the final grammar is in comments, so the output is a grammar file.

pub mod decisions;
pub mod declarations;
mod final_grammar;
pub mod modes;
mod plan;
mod printed;
mod shape;
mod steps;
pub mod templates;

use ll_gen_codegen::rewrite::rewrite;

use crate::arguments::Explain;
use crate::bnf::Bnf;
use crate::console::{Console, Outcome};
use crate::grammar_file::GrammarFile;
pub use printed::Printed;
pub use shape::Notation;
pub use steps::{Step, steps};

pub fn run(arguments: &Explain, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let (grammar, parser) = file.build(console)?;
    let rewritten = rewrite(&grammar).map_err(|_| file.refuse(console))?;
    let bnf = Bnf::new(&grammar, rewritten.program.clone());
    let notation = if arguments.bnf { Notation::Bnf } else { Notation::Ebnf };

    let templates = templates::text(&grammar, &file.source);
    if !templates.is_empty() {
        writeln!(console, "{}", commented(&templates, "// TEMPLATES\n//\n"))?;
    }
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
    let expanded = templates::expanded(&grammar, &rewritten.idle_operators);
    let plain = Bnf::new(&expanded, rewritten.program);
    let text = final_grammar::text(&plain, &rewritten.steps, &parser.analysis, notation);
    writeln!(console, "\n// FINAL GRAMMAR, without types and actions\n\n{text}")?;
    let decided = Bnf::new(&grammar, parser.analysis.program);
    let described = decisions::described(&decided, &parser.analysis.decisions, &file.source);
    write!(console, "{}", commented(&decisions::text(&decided, described), "// DECISIONS\n//\n"))
}

fn commented(text: &str, heading: &str) -> String {
    let lines = text.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n");
    heading.to_owned() + &lines.collect::<String>()
}
