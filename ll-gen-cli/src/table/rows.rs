//! The entries of the predictive table. Only tokens on which productions collide are looked past.

use std::collections::HashMap;

use ll_gen_codegen::analyze::{Decision, Node, Outcome};
use ll_gen_codegen::grammar::{TokenId, TokenSet};
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::PartId;

use super::prefix::Prefix;
use crate::bnf::{Bnf, in_order};

/// How many colliding sequences are looked past for one cell. In an ambiguous grammar their
/// number grows as tokens to the power k, and the cell is then shown as one clash.
const SEQUENCES_PER_CELL: usize = 200;

pub struct Table {
    pub rows: Vec<Row>,
}

pub struct Row {
    pub part: PartId,
    pub entries: Vec<Entry>,
    /// The tokens of FOLLOW that have no entry: panic-mode recovery gives up the rule on them.
    pub sync: TokenSet,
}

/// What to do on any sequence with one token from each set.
#[derive(Clone, PartialEq, Eq)]
pub struct Entry {
    pub lookahead: Vec<TokenSet>,
    pub arms: Vec<usize>,
}

impl Table {
    /// Where the analysis has made a decision, the table shows that one.
    pub fn new(bnf: &Bnf<'_>, decisions: Option<&IdVec<PartId, Decision>>) -> Self {
        let mut filler = Filler { bnf, prefixes: HashMap::new(), budget: 0 };
        let mut row = |part: PartId| {
            let nodes = decisions.map_or(&[][..], |decisions| &decisions[part].nodes);
            let mut entries = if nodes.is_empty() { filler.row(part) } else { decided(nodes, 0) };
            entries.sort_by(|a, b| a.arms.cmp(&b.arms));
            let follow = bnf.sets.follow[part].clone();
            let sync = entries.iter().fold(follow, |left, entry| left.without(&entry.lookahead[0]));
            Row { part, entries, sync }
        };
        Self { rows: bnf.nonterminals.iter().map(|nonterminal| row(nonterminal.part)).collect() }
    }

    /// The tokens that head the columns, if no entry looks further than one token.
    pub fn columns(&self) -> Option<TokenSet> {
        let mut tokens = TokenSet::default();
        self.rows.iter().for_each(|row| _ = tokens.add(&row.sync));
        for entry in self.entries() {
            let [first] = entry.lookahead.as_slice() else { return None };
            tokens.add(first);
        }
        Some(tokens)
    }

    pub fn clashes(&self) -> usize {
        self.entries().filter(|entry| entry.is_clash()).map(Entry::cells).sum()
    }

    /// `13 entries, 0 with a clash`.
    pub fn summary(&self) -> String {
        let count: usize = self.entries().map(Entry::cells).sum();
        let noun = if count == 1 { "entry" } else { "entries" };
        format!("{count} {noun}, {} with a clash", self.clashes())
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().flat_map(|row| &row.entries)
    }
}

impl Row {
    pub fn entry_for(&self, token: TokenId) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.lookahead[0].contains(token))
    }
}

impl Entry {
    pub fn is_clash(&self) -> bool {
        self.arms.len() > 1
    }

    fn cells(&self) -> usize {
        self.lookahead[0].len()
    }

    /// An entry that needs no more lookahead.
    fn settled(arms: Vec<usize>) -> Vec<Self> {
        vec![Self { lookahead: Vec::new(), arms }]
    }

    fn after(mut self, tokens: &TokenSet) -> Self {
        self.lookahead.insert(0, tokens.clone());
        self
    }
}

fn decided(nodes: &[Node], index: usize) -> Vec<Entry> {
    let edge = |(tokens, outcome): &(TokenSet, Outcome)| {
        let rest = match *outcome {
            Outcome::Arm(arm) => Entry::settled(vec![arm]),
            Outcome::Node(next) => decided(nodes, next),
        };
        rest.into_iter().map(|entry| entry.after(tokens)).collect::<Vec<_>>()
    };
    nodes[index].edges.iter().flat_map(edge).collect()
}

/// Fills the rows that the analysis cannot: those with clashes or left recursion.
struct Filler<'a> {
    bnf: &'a Bnf<'a>,
    prefixes: HashMap<Vec<TokenId>, Prefix>,
    budget: usize,
}

impl Filler<'_> {
    fn row(&mut self, part: PartId) -> Vec<Entry> {
        let arms = 0..self.bnf.program.parts[part].arms.len();
        let next: Vec<_> = arms.map(|arm| (arm, self.bnf.predict(part, arm))).collect();
        branch(&next, |token, arms| {
            self.budget = SEQUENCES_PER_CELL;
            let entries = self.look_past(part, &[token], arms.clone());
            if self.budget == 0 { Entry::settled(arms) } else { entries }
        })
    }

    /// Tells apart `arms`, which all fit `seen`.
    fn look_past(&mut self, part: PartId, seen: &[TokenId], arms: Vec<usize>) -> Vec<Entry> {
        let is_last = seen.len() == self.bnf.grammar.header.lookahead || self.budget == 0;
        if arms.len() == 1 || is_last || seen.ends_with(&[TokenId::END]) {
            return Entry::settled(arms);
        }
        self.budget -= 1;
        let bnf = self.bnf;
        let prefix = self.prefixes.entry(seen.to_vec()).or_insert_with(|| Prefix::new(bnf, seen));
        let next: Vec<_> = arms.iter().map(|&arm| (arm, prefix.next(bnf, part, arm))).collect();
        let entries =
            branch(&next, |token, arms| self.look_past(part, &[seen, &[token]].concat(), arms));
        let in_vain = entries.iter().all(|entry| entry.arms == arms);
        if in_vain { Entry::settled(arms) } else { entries }
    }
}

/// Entries for one more token, given what each arm allows there. `rest` gives those for after a
/// token, and tokens for which they are the same share an entry.
fn branch(
    next: &[(usize, TokenSet)],
    mut rest: impl FnMut(TokenId, Vec<usize>) -> Vec<Entry>,
) -> Vec<Entry> {
    let mut groups: Vec<(TokenSet, Vec<Entry>)> = Vec::new();
    for token in in_order(&next.iter().flat_map(|(_, tokens)| tokens.iter()).collect()) {
        let arms = next.iter().filter(|(_, tokens)| tokens.contains(token)).map(|&(arm, _)| arm);
        let entries = rest(token, arms.collect());
        match groups.iter_mut().find(|(_, others)| *others == entries) {
            Some((tokens, _)) => _ = tokens.insert(token),
            None => groups.push((TokenSet::of(token), entries)),
        }
    }
    let prefixed = |(tokens, entries): (TokenSet, Vec<Entry>)| {
        entries.into_iter().map(move |entry| entry.after(&tokens))
    };
    groups.into_iter().flat_map(prefixed).collect()
}
