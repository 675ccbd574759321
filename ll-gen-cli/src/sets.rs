//! `ll-gen sets`.

use crate::arguments::{Format, Inspect};
use crate::bnf::{self, Bnf, EMPTY, Nonterminal};
use crate::columns::{Columns, wrapped};
use crate::console::{Console, Outcome};
use crate::grammar_file::GrammarFile;
use crate::json::{Json, object};

const SET_WIDTH: usize = 44;

pub fn run(arguments: &Inspect, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let grammar = file.read(console)?;
    let bnf = if arguments.rewritten {
        Bnf::new(&grammar, bnf::rewritten(&grammar).ok_or_else(|| file.refuse(console))?.program)
    } else {
        Bnf::written(&grammar)
    };
    let shown = bnf.nonterminals.iter().filter(|it| arguments.rewritten || !it.is_helper);
    match arguments.format {
        Format::Text => write!(console, "{}", text(&bnf, shown)),
        Format::Json => writeln!(console, "{}", json(&bnf, shown)),
    }
}

fn text<'a>(bnf: &Bnf<'_>, shown: impl Iterator<Item = &'a Nonterminal>) -> Columns {
    let mut columns = Columns::with_heading(&["RULE", "NULLABLE", "FIRST", "FOLLOW"]);
    for &Nonterminal { part, .. } in shown {
        let nullable = bnf.sets.nullable[part];
        let mut first = bnf.spell_set(&bnf.sets.first[part]);
        first.extend(nullable.then(|| EMPTY.to_owned()));
        columns.push_lines(&[
            vec![bnf.name(part).to_owned()],
            vec![if nullable { "yes" } else { "no" }.to_owned()],
            wrapped(first, SET_WIDTH),
            wrapped(bnf.spell_set(&bnf.sets.follow[part]), SET_WIDTH),
        ]);
    }
    columns
}

fn json<'a>(bnf: &Bnf<'_>, shown: impl Iterator<Item = &'a Nonterminal>) -> Json {
    let rule = |&Nonterminal { part, .. }| {
        object! {
            "name": bnf.name(part),
            "nullable": bnf.sets.nullable[part],
            "first": Json::array(bnf.spell_set(&bnf.sets.first[part])),
            "follow": Json::array(bnf.spell_set(&bnf.sets.follow[part])),
        }
    };
    object! { "rules": Json::array(shown.map(rule)) }
}
