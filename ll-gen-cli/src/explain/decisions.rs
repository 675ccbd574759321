//! How each decision of the rewritten grammar is made.

use ll_gen_codegen::analyze::{Decision, Preference};
use ll_gen_codegen::diagnostic::counted;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, NonterminalKind};
use ll_gen_codegen::source::Source;

use crate::bnf::{Bnf, Nonterminal, sequence};
use crate::choices::Choices;
use crate::columns::{Columns, first_words};
use crate::table::Table;

const CHOICE_WIDTH: usize = 70;
const ALTERNATIVE_WIDTH: usize = 24;
const LOOKAHEAD_WIDTH: usize = 48;

pub struct Described {
    pub at: Nonterminal,
    /// The line and column of the choice that it is made for, after its file if that is included.
    pub place: String,
    pub method: String,
    pub between: String,
    /// A line for each thing that order settles, and for each lookahead that leads to a scan.
    pub details: Vec<String>,
}

/// `bnf` and `decisions` are those of one analysis, which has no conflicts.
pub fn described(
    bnf: &Bnf<'_>,
    decisions: &IdVec<NonterminalId, Decision>,
    source: &Source,
) -> Vec<Described> {
    let (choices, scans) = (Choices::new(bnf.grammar), Table::of_scans(bnf, decisions));
    let describe = |&at: &Nonterminal| {
        let (id, decision) = (at.nonterminal, &decisions[at.nonterminal]);
        let nonterminal = &bnf.program.nonterminals[id];
        let mut details = Vec::new();
        for Preference { winner, loser, tokens } in &decision.preferences {
            let tokens = first_words(bnf.spell_abridged(tokens), LOOKAHEAD_WIDTH);
            let [winner, loser] = [winner, loser].map(|&it| start(bnf, id, it));
            details.push(format!("on {tokens}, order prefers {winner} to {loser}"));
        }
        let row = scans.rows.iter().filter(|row| row.nonterminal == id);
        for entry in row.flat_map(|row| &row.entries).filter(|entry| entry.scans) {
            let width = LOOKAHEAD_WIDTH / entry.lookahead.len();
            let sets =
                entry.lookahead.iter().map(|set| first_words(bnf.spell_abridged(set), width));
            let tokens = Vec::from_iter(sets).join(" then ");
            // These start alike, so only their whole text tells them apart.
            let rivals = entry.productions.iter().map(|&it| sequence(&bnf.right_side(id, it)));
            details.push(format!("on {tokens}, scans {}", Vec::from_iter(rivals).join(" | ")));
        }
        let loc = choices.of(nonterminal).loc;
        let (path, line, column) = source.place(loc);
        let file = source.included_at(loc).map_or_else(String::new, |_| format!("{path}:"));
        Described {
            at,
            place: format!("{file}{line}:{column}"),
            method: method(bnf, id, decision),
            between: between(bnf, id),
            details,
        }
    };
    bnf.nonterminals.iter().filter(|it| decisions[it.nonterminal].depth > 0).map(describe).collect()
}

pub fn text(bnf: &Bnf<'_>, decisions: Vec<Described>) -> String {
    if decisions.is_empty() {
        return "None: no rule has a choice to make.".to_owned();
    }
    let mut columns = Columns::with_heading(&["AT", "LINE", "DECIDED BY", "BETWEEN"]);
    for Described { at, place, method, between, details } in decisions {
        let details = details.iter().map(|detail| format!("  {detail}"));
        columns.push_lines(&[
            vec![bnf.name(at.nonterminal).to_owned()],
            vec![place],
            vec![method],
            [between].into_iter().chain(details).collect(),
        ]);
    }
    columns.to_string()
}

fn method(bnf: &Bnf<'_>, id: NonterminalId, decision: &Decision) -> String {
    let is_factored = bnf.program.nonterminals[id].kind == NonterminalKind::Factored;
    let needs_order = !decision.preferences.is_empty();
    let means = [
        (is_factored, "factoring".to_owned()),
        (needs_order, "order".to_owned()),
        (decision.scans(), if bnf.program.is_ordered(id) { "ordered scan" } else { "scan" }.into()),
        (!decision.scans(), counted(decision.depth, "token")),
    ];
    Vec::from_iter(means.into_iter().filter(|it| it.0).map(|it| it.1)).join(", ")
}

fn between(bnf: &Bnf<'_>, id: NonterminalId) -> String {
    let productions = 0..bnf.program.nonterminals[id].productions.len();
    let starts = productions.map(|production| format!("| {}", start(bnf, id, production)));
    first_words(starts, CHOICE_WIDTH).split_off(2)
}

fn start(bnf: &Bnf<'_>, id: NonterminalId, production: usize) -> String {
    first_words(sequence(&bnf.right_side(id, production)).split(' '), ALTERNATIVE_WIDTH)
}
