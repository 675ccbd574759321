//! The entries of the predictive table. An entry has further lookahead only where productions
//! collide on its first token.

use std::collections::HashMap;

use ll_gen_codegen::analyze::{Decision, Outcome, TokenTest};
use ll_gen_codegen::grammar::{TokenId, TokenSet};
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::NonterminalId;

use super::prefix::Prefix;
use crate::bnf::{Bnf, in_order};

/// How many colliding sequences are extended for one cell. In an ambiguous grammar their
/// number grows as tokens to the power k, and the cell is then shown as one clash.
const SEQUENCES_PER_CELL: usize = 200;

pub struct Table {
    pub rows: Vec<Row>,
}

pub struct Row {
    pub nonterminal: NonterminalId,
    pub entries: Vec<Entry>,
    /// The tokens of FOLLOW that have no entry: panic-mode recovery gives up the rule on them.
    pub sync: TokenSet,
}

/// What to do on any sequence with one token from each set.
#[derive(Clone, PartialEq, Eq)]
pub struct Entry {
    pub lookahead: Vec<TokenSet>,
    pub productions: Vec<usize>,
    /// Whether a scan chooses between the productions.
    pub scans: bool,
}

impl Table {
    /// Where the analysis has made a decision, the table shows that one.
    pub fn new(bnf: &Bnf<'_>, decisions: Option<&IdVec<NonterminalId, Decision>>) -> Self {
        Self::with_rows(bnf, decisions, |_| true)
    }

    /// Only the rows of the decisions that scan.
    pub fn of_scans(bnf: &Bnf<'_>, decisions: &IdVec<NonterminalId, Decision>) -> Self {
        Self::with_rows(bnf, Some(decisions), |nonterminal| decisions[nonterminal].scans())
    }

    fn with_rows(
        bnf: &Bnf<'_>,
        decisions: Option<&IdVec<NonterminalId, Decision>>,
        is_wanted: impl Fn(NonterminalId) -> bool,
    ) -> Self {
        let mut filler = Filler { bnf, prefixes: HashMap::new(), budget: 0 };
        let row = |nonterminal: NonterminalId| {
            let mut entries = match decisions.map(|decisions| &decisions[nonterminal]) {
                Some(decision) if !decision.tests.is_empty() => {
                    filler.decided(nonterminal, decision)
                }
                _ => filler.row(nonterminal),
            };
            entries.sort_by(|a, b| a.productions.cmp(&b.productions));
            let follow = bnf.sets.follow[nonterminal].clone();
            let sync = entries.iter().fold(follow, |left, entry| left.without(&entry.lookahead[0]));
            Row { nonterminal, entries, sync }
        };
        let nonterminals = bnf.nonterminals.iter().map(|it| it.nonterminal);
        Self { rows: nonterminals.filter(|&it| is_wanted(it)).map(row).collect() }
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

    pub fn scans(&self) -> usize {
        self.entries().filter(|entry| entry.scans).map(Entry::cells).sum()
    }

    /// `13 entries, 0 with a clash`.
    pub fn summary(&self) -> String {
        let count: usize = self.entries().map(Entry::cells).sum();
        let noun = if count == 1 { "entry" } else { "entries" };
        let scans = match self.scans() {
            0 => String::new(),
            scans => format!(", {scans} with a scan"),
        };
        format!("{count} {noun}, {} with a clash{scans}", self.clashes())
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
        self.productions.len() > 1 && !self.scans
    }

    fn cells(&self) -> usize {
        self.lookahead[0].len()
    }

    /// An entry that needs no more lookahead.
    fn settled(productions: Vec<usize>) -> Vec<Self> {
        vec![Self { lookahead: Vec::new(), productions, scans: false }]
    }

    fn scanning(productions: Vec<usize>) -> Vec<Self> {
        vec![Self { lookahead: Vec::new(), productions, scans: true }]
    }

    fn after(mut self, tokens: &TokenSet) -> Self {
        self.lookahead.insert(0, tokens.clone());
        self
    }
}

/// The paths through the tests from the one at `index` on. One that scans has no productions yet.
fn paths(tests: &[TokenTest], index: usize) -> Vec<Entry> {
    let edge = |(tokens, outcome): &(TokenSet, Outcome)| {
        let rest = match *outcome {
            Outcome::Production(production) => Entry::settled(vec![production]),
            Outcome::Test(next) => paths(tests, next),
            Outcome::Scan(_) => Entry::scanning(Vec::new()),
        };
        rest.into_iter().map(|entry| entry.after(tokens)).collect::<Vec<_>>()
    };
    tests[index].edges.iter().flat_map(edge).collect()
}

/// Fills in what the analysis does not say: the rows with clashes or left recursion, and the
/// productions of a scan.
struct Filler<'a> {
    bnf: &'a Bnf<'a>,
    prefixes: HashMap<Vec<TokenSet>, Prefix>,
    budget: usize,
}

impl Filler<'_> {
    fn decided(&mut self, nonterminal: NonterminalId, decision: &Decision) -> Vec<Entry> {
        let (scans, mut entries): (Vec<_>, Vec<_>) =
            paths(&decision.tests, 0).into_iter().partition(|entry| entry.scans);
        // One edge has all the tokens that lead to a scan, whichever productions they fit.
        for Entry { lookahead, .. } in scans {
            let first = decision.predict.iter().map(|tokens| tokens.intersection(&lookahead[0]));
            let first: Vec<_> = first.enumerate().collect();
            for mut entry in branch(&first, |_, productions| Entry::scanning(productions)) {
                entry.lookahead.extend_from_slice(&lookahead[1..]);
                self.drop_unfit(nonterminal, &mut entry);
                entries.push(entry);
            }
        }
        entries
    }

    /// Drops the productions that fit the first token of a scan's lookahead, but not the others.
    fn drop_unfit(&mut self, nonterminal: NonterminalId, entry: &mut Entry) {
        let Some((last, seen)) = entry.lookahead.split_last() else { return };
        if seen.is_empty() || entry.productions.len() <= 2 {
            return;
        }
        let (bnf, mut fit) = (self.bnf, entry.productions.clone());
        let prefix = self.prefix(seen.to_vec());
        fit.retain(|&production| prefix.next(bnf, nonterminal, production).overlaps(last));
        // The analysis also scans where its budget ran out before it could tell.
        if fit.len() > 1 {
            entry.productions = fit;
        }
    }

    fn prefix(&mut self, seen: Vec<TokenSet>) -> &Prefix {
        self.prefixes.entry(seen).or_insert_with_key(|seen| Prefix::new(self.bnf, seen))
    }

    fn row(&mut self, nonterminal: NonterminalId) -> Vec<Entry> {
        let productions = 0..self.bnf.program.nonterminals[nonterminal].productions.len();
        let next: Vec<_> = productions
            .map(|production| (production, self.bnf.predict(nonterminal, production)))
            .collect();
        branch(&next, |token, productions| {
            self.budget = SEQUENCES_PER_CELL;
            let entries = self.look_past(nonterminal, &[token], productions.clone());
            if self.budget == 0 { Entry::settled(productions) } else { entries }
        })
    }

    /// Tells apart `productions`, which all fit `seen`.
    fn look_past(
        &mut self,
        nonterminal: NonterminalId,
        seen: &[TokenId],
        productions: Vec<usize>,
    ) -> Vec<Entry> {
        let is_last = seen.len() == self.bnf.grammar.header.lookahead || self.budget == 0;
        if productions.len() == 1 || is_last || seen.ends_with(&[TokenId::END]) {
            return Entry::settled(productions);
        }
        self.budget -= 1;
        let bnf = self.bnf;
        let prefix = self.prefix(seen.iter().copied().map(TokenSet::of).collect());
        let next: Vec<_> = productions
            .iter()
            .map(|&production| (production, prefix.next(bnf, nonterminal, production)))
            .collect();
        let entries = branch(&next, |token, productions| {
            self.look_past(nonterminal, &[seen, &[token]].concat(), productions)
        });
        let in_vain = entries.iter().all(|entry| entry.productions == productions);
        if in_vain { Entry::settled(productions) } else { entries }
    }
}

/// Entries for one more token, given what each production allows there. `rest` gives those for
/// after a token, and tokens for which they are the same share an entry.
fn branch(
    next: &[(usize, TokenSet)],
    mut rest: impl FnMut(TokenId, Vec<usize>) -> Vec<Entry>,
) -> Vec<Entry> {
    let mut groups: Vec<(TokenSet, Vec<Entry>)> = Vec::new();
    for token in in_order(&next.iter().flat_map(|(_, tokens)| tokens.iter()).collect()) {
        let productions = next
            .iter()
            .filter(|(_, tokens)| tokens.contains(token))
            .map(|&(production, _)| production);
        let entries = rest(token, productions.collect());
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
