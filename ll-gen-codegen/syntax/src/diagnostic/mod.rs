//! Errors and warnings about a grammar, and their rendering.

mod code;
mod render;

use std::ops::Range;

use ll_gen_grammar::Loc;
use ll_gen_grammar::order::Order;

pub use code::Code;

/// More would bury the first ones, and take long to render.
pub const MOST_DIAGNOSTICS: usize = 100;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub loc: Loc,
    /// The places that matter. One of them may be `loc` itself.
    pub labels: Vec<(Loc, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    pub fn new(code: Code, loc: Loc, message: impl Into<String>) -> Self {
        let (labels, notes, helps) = Default::default();
        Self { code, message: message.into(), loc, labels, notes, helps }
    }

    pub fn label(&mut self, loc: Loc, text: impl Into<String>) -> &mut Self {
        self.labels.push((loc, text.into()));
        self
    }

    pub fn note(&mut self, text: impl Into<String>) -> &mut Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(&mut self, text: impl Into<String>) -> &mut Self {
        self.helps.push(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        !self.code.is_warning()
    }
}

/// Collects diagnostics beside the stages.
#[derive(Debug, Default)]
pub struct Diagnostics {
    reported: Vec<Diagnostic>,
    allowed: Vec<(Code, Range<u32>)>,
}

impl Diagnostics {
    /// Adds a diagnostic, and returns it for labels and notes.
    pub fn report(&mut self, code: Code, loc: Loc, message: impl Into<String>) -> &mut Diagnostic {
        self.push(Diagnostic::new(code, loc, message))
    }

    pub fn push(&mut self, diagnostic: Diagnostic) -> &mut Diagnostic {
        let index = self.reported.len();
        self.reported.push(diagnostic);
        &mut self.reported[index]
    }

    /// Silences the warnings of one kind that start within `scope`.
    pub fn allow(&mut self, code: Code, scope: Range<u32>) {
        self.allowed.push((code, scope));
    }

    pub fn has_errors(&self) -> bool {
        self.reported.iter().any(Diagnostic::is_error)
    }

    /// How many there are so far, so that a stage can stop what it would take long to go on with.
    pub fn count(&self) -> usize {
        self.reported.len()
    }

    /// Those that came after the first `count`.
    pub fn since(&mut self, count: usize) -> &mut [Diagnostic] {
        &mut self.reported[count..]
    }

    /// What to show, in source order. Warnings wait until there are no errors, since a broken
    /// rule makes all that it uses look unused.
    pub fn finish(self) -> Vec<Diagnostic> {
        let failed = self.has_errors();
        let Self { mut reported, allowed } = self;
        reported.retain(|diagnostic| {
            let allows = |(code, scope): &(Code, Range<u32>)| {
                *code == diagnostic.code && scope.contains(&diagnostic.loc.start)
            };
            diagnostic.is_error() || !(failed || allowed.iter().any(allows))
        });
        reported.order_by_key(|diagnostic| diagnostic.loc.start);
        let mut shown = merge_habits(reported);
        if shown.len() > MOST_DIAGNOSTICS {
            shown.truncate(MOST_DIAGNOSTICS);
            shown[MOST_DIAGNOSTICS - 1].note("there are more, which are not shown");
        }
        shown
    }
}

/// A grammar pasted from another tool has the same habit in every rule. Once is enough to say so.
fn merge_habits(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut merged: Vec<Diagnostic> = Vec::new();
    let mut habits: Vec<(usize, usize)> = Vec::new();
    for diagnostic in diagnostics {
        if matches!(diagnostic.code, Code::ForeignSyntax | Code::CurlyQuote) {
            let same =
                |(first, _): &&mut (usize, usize)| merged[*first].message == diagnostic.message;
            if let Some((_, repeats)) = habits.iter_mut().find(same) {
                *repeats += 1;
                continue;
            }
            habits.push((merged.len(), 0));
        }
        merged.push(diagnostic);
    }
    for (first, repeats) in habits.into_iter().filter(|&(_, repeats)| repeats > 0) {
        merged[first].note(format!("the same goes for {}", counted(repeats, "later place")));
    }
    merged
}

/// `1 token`, `2 tokens`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`; a long list is cut short.
pub fn listed(words: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    const MOST: usize = 8;
    let mut words: Vec<String> = words.into_iter().collect();
    if words.len() > MOST {
        let rest = words.split_off(MOST - 1);
        words.push(format!("{} more", rest.len()));
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => words.concat(),
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let letters = |word: &str| word.to_lowercase().chars().take(LONGEST).collect::<Vec<_>>();
    let is_upper = |word: &str| word.starts_with(char::is_uppercase);
    let wanted = letters(name);
    let reach = wanted.len() / 3 + usize::from(wanted.len() == 2);
    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= reach)
        .map(|candidate| (edit_distance(&wanted, &letters(candidate)), candidate))
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, candidate)| (distance, is_upper(candidate) != is_upper(name)))
        .map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours each count one.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let replaced = rows[i][j] + usize::from(a[i] != b[j]);
            let mut best = replaced.min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
