//! `ll-gen table`.

mod prefix;
mod rows;

use ll_gen_codegen::grammar::TokenSet;
use serde_json::{Value, json};

use crate::arguments::{Format, Inspect};
use crate::bnf::{self, Bnf, in_order};
use crate::columns::{Columns, wrapped};
use crate::console::{Console, Outcome};
use crate::grammar_file::GrammarFile;
pub use rows::{Entry, Row, Table};

/// A wider table is printed as a list.
const WIDEST_GRID: usize = 132;
const LOOKAHEAD_WIDTH: usize = 48;

pub fn run(arguments: &Inspect, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let grammar = file.read(console)?;
    let (bnf, decisions) = if arguments.rewritten {
        let analysis = bnf::rewritten(&grammar).ok_or_else(|| file.refuse(console))?;
        (Bnf::new(&grammar, analysis.program), Some(analysis.decisions))
    } else {
        (Bnf::written(&grammar), None)
    };
    let table = Table::new(&bnf, decisions.as_ref());
    if arguments.format == Format::Json {
        let rules = table.rows.iter().map(|row| json(&bnf, row));
        return writeln!(console, "{}", json!({ "rules": Value::from_iter(rules) }));
    }
    let columns = grid(&bnf, &table).unwrap_or_else(|| list(&bnf, &table));
    writeln!(console, "{columns}\n{}", table.summary())?;
    if table.clashes() > 0 && !arguments.rewritten {
        writeln!(console, "This is the grammar as written; --rewritten shows what a build uses.")?;
    }
    Ok(())
}

/// A row for each nonterminal and a column for each token, if that fits.
fn grid(bnf: &Bnf<'_>, table: &Table) -> Option<Columns> {
    let tokens = table.columns().filter(|tokens| tokens.len() < WIDEST_GRID / 4)?;
    let mut columns = Columns::default();
    columns.push([String::new()].into_iter().chain(bnf.spell_set(&tokens)));
    for row in &table.rows {
        let cell = |token| match row.entry_for(token) {
            Some(entry) => productions(bnf, row, entry),
            None => Vec::from_iter(row.sync.contains(token).then(|| "sync".to_owned())),
        };
        let name = vec![bnf.name(row.nonterminal).to_owned()];
        let cells: Vec<_> = [name].into_iter().chain(in_order(&tokens).map(cell)).collect();
        columns.push_lines(&cells);
    }
    (columns.width() <= WIDEST_GRID).then_some(columns)
}

fn list(bnf: &Bnf<'_>, table: &Table) -> Columns {
    let mut columns = Columns::with_heading(&["RULE", "LOOKAHEAD", "PRODUCTION"]);
    for row in &table.rows {
        let entries =
            row.entries.iter().map(|entry| (lookahead(bnf, entry), productions(bnf, row, entry)));
        let sync = (bnf.spell_set(&row.sync), vec!["sync".to_owned()]);
        let mut name = vec![bnf.name(row.nonterminal).to_owned()];
        for (words, action) in entries.chain([sync]).filter(|(words, _)| !words.is_empty()) {
            let name = std::mem::take(&mut name);
            columns.push_lines(&[name, wrapped(words, LOOKAHEAD_WIDTH), action]);
        }
    }
    columns
}

/// The tokens that may come first, then those that may come second, and so on.
fn lookahead(bnf: &Bnf<'_>, entry: &Entry) -> Vec<String> {
    let sets: Vec<_> = entry.lookahead.iter().map(|set| bnf.spell_set(set)).collect();
    sets.join(&"then".to_owned())
}

fn productions(bnf: &Bnf<'_>, row: &Row, entry: &Entry) -> Vec<String> {
    let mark = match entry.is_clash() {
        true => "clash: ",
        false if entry.scans => "scan: ",
        false => "",
    };
    entry
        .productions
        .iter()
        .map(|&production| format!("{mark}{}", bnf.production(row.nonterminal, production)))
        .collect()
}

fn json(bnf: &Bnf<'_>, row: &Row) -> Value {
    let set = |tokens: &TokenSet| Value::from(bnf.spell_set(tokens));
    let cells = row.entries.iter().flat_map(|entry| {
        bnf.spell_set(&entry.lookahead[0]).into_iter().map(|token| {
            json!({
                "token": token,
                "then": Value::from_iter(entry.lookahead.iter().skip(1).map(set)),
                "productions": entry.productions,
                "clash": entry.is_clash(),
                "scan": entry.scans,
            })
        })
    });
    let count = bnf.program.nonterminals[row.nonterminal].productions.len();
    let productions = (0..count).map(|production| bnf.right_side(row.nonterminal, production));
    json!({
        "name": bnf.name(row.nonterminal),
        "productions": Value::from_iter(productions),
        "cells": Value::from_iter(cells),
        "sync": set(&row.sync),
    })
}
