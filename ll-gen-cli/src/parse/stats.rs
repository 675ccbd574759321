//! `--stats`: what the scans of each choice cost.

use std::cmp::Reverse;
use std::collections::HashMap;

use ll_gen::__private::ScanCost;
use ll_gen_codegen::diagnostic::counted;
use ll_gen_codegen::grammar::{Grammar, TokenId};
use ll_gen_codegen::program::{NonterminalId, Origin};
use ll_gen_codegen::source::Source;
use serde_json::{Value, json};

use super::input::Input;
use crate::choices::Choices;
use crate::columns::Columns;
use crate::interpreter::{Decider, Lexed};

pub struct Stats<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    choices: Choices,
    decider: &'a Decider,
    /// The costs in all inputs so far, and the number of their tokens.
    totals: HashMap<Origin, Cost>,
    length: usize,
}

#[derive(Clone, Default)]
struct Cost {
    scans: usize,
    /// How often an earlier scan had found the answer.
    reused: usize,
    tokens: usize,
    /// Those of the tokens that the general parser read, and not an automaton.
    general: usize,
    longest: Option<Longest>,
}

#[derive(Clone)]
struct Longest {
    tokens: usize,
    file: String,
    /// The offset, line and column of its first token.
    start: usize,
    place: (usize, usize),
}

impl<'a> Stats<'a> {
    pub fn new(grammar: &'a Grammar, source: &'a Source, decider: &'a Decider) -> Self {
        let choices = Choices::new(grammar);
        Self { grammar, source, choices, decider, totals: HashMap::new(), length: 0 }
    }

    /// Counts the scans of one input up to its first error, and returns its own figures as JSON.
    pub fn add(&mut self, input: &Input, tokens: &[Lexed]) -> Value {
        let mut by_choice = HashMap::<Origin, Vec<ScanCost>>::new();
        for scan in self.decider.derive(tokens, false).scans {
            let program = &self.decider.analysis.program;
            let choice = self.choices.of(&program.nonterminals[NonterminalId(scan.nonterminal)]);
            by_choice.entry(choice).or_default().push(scan);
        }
        let mut costs = HashMap::new();
        for (choice, scans) in by_choice {
            let cost = Cost::new(&scans, input, tokens);
            self.totals.entry(choice).or_default().add(&cost);
            costs.insert(choice, cost);
        }
        self.length += tokens.iter().filter(|lexed| lexed.token != TokenId::END).count();
        Value::from_iter(costliest_first(&costs).into_iter().map(|it| self.json(*it.0, it.1)))
    }

    /// The figures of all inputs together.
    pub fn text(&self) -> String {
        let titles = ["CHOICE", "IN", "SCANS", "REUSED", "TOKENS", "GENERAL", "LONGEST", "AT"];
        let (mut columns, mut all) = (Columns::with_heading(&titles), Cost::default());
        for (&choice, cost) in costliest_first(&self.totals) {
            let (path, line, column) = self.source.place(choice.loc);
            let mut cells =
                vec![format!("{path}:{line}:{column}"), self.grammar.spell_rule(choice.rule)];
            cells.extend(
                [cost.scans, cost.reused, cost.tokens, cost.general].map(|count| count.to_string()),
            );
            if let Some(Longest { tokens, file, place: (line, column), .. }) = &cost.longest {
                cells.extend([tokens.to_string(), format!("{file}:{line}:{column}")]);
            }
            columns.push(cells);
            all.add(cost);
        }
        let length = counted(self.length, "token");
        if self.totals.is_empty() {
            return format!("no scan in {length} of input\n");
        }
        let (scans, tokens) = (counted(all.scans, "scan"), counted(all.tokens, "token"));
        format!("{columns}\n{scans} looked at {tokens}, in {length} of input\n")
    }

    fn json(&self, choice: Origin, cost: &Cost) -> Value {
        let (path, line, column) = self.source.place(choice.loc);
        let longest = cost.longest.as_ref().map(|Longest { tokens, start, place, .. }| {
            json!({ "tokens": tokens, "start": start, "line": place.0, "column": place.1 })
        });
        let mut json = json!({
            "rule": self.grammar.rule_name(choice.rule),
            "line": line,
            "column": column,
            "scans": cost.scans,
            "reused": cost.reused,
            "tokens": cost.tokens,
            "general": cost.general,
            "longest": longest,
        });
        if self.source.included_at(choice.loc).is_some() {
            json["file"] = path.into();
        }
        json
    }
}

impl Cost {
    fn new(all: &[ScanCost], input: &Input, tokens: &[Lexed]) -> Self {
        let scans = || all.iter().filter(|scan| scan.tokens > 0);
        let longest = scans().min_by_key(|scan| Reverse(scan.tokens)).map(|scan| {
            let (file, start) = (input.name.clone(), tokens[scan.start].span.start);
            Longest { tokens: scan.tokens, file, start, place: input.line_and_column(start) }
        });
        let (count, tokens) = (scans().count(), scans().map(|scan| scan.tokens).sum());
        let general = scans().filter(|scan| scan.is_general).map(|scan| scan.tokens).sum();
        Self { scans: count, reused: all.len() - count, tokens, general, longest }
    }

    fn add(&mut self, other: &Self) {
        self.scans += other.scans;
        self.reused += other.reused;
        self.tokens += other.tokens;
        self.general += other.general;
        let length = |cost: &Self| cost.longest.as_ref().map(|longest| longest.tokens);
        if length(other) > length(self) {
            self.longest.clone_from(&other.longest);
        }
    }
}

fn costliest_first(costs: &HashMap<Origin, Cost>) -> Vec<(&Origin, &Cost)> {
    let mut costs = Vec::from_iter(costs);
    costs.sort_by_key(|(choice, cost)| {
        (Reverse((cost.general, cost.tokens)), choice.loc.start, choice.loc.end)
    });
    costs
}
