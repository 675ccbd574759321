//! `ll-gen sets`.
use serde_json::{Value, json};

use crate::arguments::{Format, Inspect};
use crate::bnf::{self, Bnf, EMPTY, Nonterminal};
use crate::columns::{Columns, wrapped};
use crate::console::{Console, Outcome};
use crate::grammar_file::GrammarFile;

const SET_WIDTH: usize = 44;

pub fn run(arguments: &Inspect, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let grammar = file.read(console)?;
    let mut bnf = if arguments.rewritten {
        Bnf::new(&grammar, bnf::rewritten(&grammar).ok_or_else(|| file.refuse(console))?.program)
    } else {
        Bnf::written(&grammar)
    };
    bnf.sets = bnf.sets_as_written();
    let shown = bnf.nonterminals.iter().filter(|it| arguments.rewritten || !it.is_helper);
    match arguments.format {
        Format::Text => write!(console, "{}", text(&bnf, shown)),
        Format::Json => writeln!(console, "{}", json(&bnf, shown)),
    }
}

fn text<'a>(bnf: &Bnf<'_>, shown: impl Iterator<Item = &'a Nonterminal>) -> Columns {
    let mut columns = Columns::with_heading(&["RULE", "NULLABLE", "FIRST", "FOLLOW"]);
    for &Nonterminal { nonterminal, .. } in shown {
        let nullable = bnf.sets.nullable[nonterminal];
        let mut first = bnf.spell_set(&bnf.sets.first[nonterminal]);
        first.extend(nullable.then(|| EMPTY.to_owned()));
        columns.push_lines(&[
            vec![bnf.name(nonterminal).to_owned()],
            vec![if nullable { "yes" } else { "no" }.to_owned()],
            wrapped(first, SET_WIDTH),
            wrapped(bnf.spell_set(&bnf.sets.follow[nonterminal]), SET_WIDTH),
        ]);
    }
    columns
}

fn json<'a>(bnf: &Bnf<'_>, shown: impl Iterator<Item = &'a Nonterminal>) -> Value {
    let rule = |&Nonterminal { nonterminal, .. }| {
        json!({
            "name": bnf.name(nonterminal),
            "nullable": bnf.sets.nullable[nonterminal],
            "first": bnf.spell_set(&bnf.sets.first[nonterminal]),
            "follow": bnf.spell_set(&bnf.sets.follow[nonterminal]),
        })
    };
    json!({ "rules": Value::from_iter(shown.map(rule)) })
}
