//! Recovery from seeded one-token mistakes in real files.

use std::collections::HashSet;
use std::ops::Range;

use crate::inputs::{Input, Random};
use crate::table::Table;

const EDITS_OF_A_SORT: usize = 1000;

pub struct Language {
    pub name: &'static str,
    pub recover: fn(&str) -> Summary,
    pub peer: Option<Peer>,
}

/// What the measures need of a recovered tree.
pub struct Summary {
    pub errors: usize,
    /// Those that an edit may remove or copy.
    pub tokens: Vec<Range<usize>>,
    pub statements: HashSet<Range<usize>>,
    /// How many are error nodes or missing.
    pub nodes: usize,
}

/// A column for another parser: the mean of what it gives for the edited files.
pub struct Peer {
    pub heading: &'static str,
    pub measure: fn(&str) -> f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Deletion,
    Insertion,
    Replacement,
}

/// A valid file.
struct File<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
    statements: HashSet<Range<usize>>,
}

/// A file in which the bytes `removed` gave way to `inserted` others.
struct Edited {
    text: String,
    removed: Range<usize>,
    inserted: usize,
}

struct Outcome {
    sort: Sort,
    errors: usize,
    /// The share of the other statements that kept their nodes, if there are any.
    kept: Option<f64>,
    nodes: usize,
    peer: Option<f64>,
}

pub fn report(language: &Language, input: &Input) {
    let files: Vec<File> = input.texts.iter().map(|text| File::new(language, text)).collect();
    let files: Vec<&File> = files.iter().filter(|file| !file.tokens.is_empty()).collect();
    let mut random = Random::new();
    let sorts = [
        ("Deletions", Sort::Deletion),
        ("Insertions", Sort::Insertion),
        ("Replacements", Sort::Replacement),
    ];
    let mut outcomes = Vec::new();
    for (_, sort) in sorts {
        let trials = std::iter::repeat_with(|| {
            let file = random.pick(&files);
            Outcome::new(language, sort, file, &file.edit(sort, &mut random))
        });
        outcomes.extend(trials.flatten().take(EDITS_OF_A_SORT));
    }

    let headings =
        ["Edits", "Count", "Exactly one error", "Other statements kept", "Error and missing nodes"];
    let mut table =
        Table::new(headings.into_iter().chain(language.peer.as_ref().map(|peer| peer.heading)));
    for (name, sort) in sorts {
        table.row(name, summary(outcomes.iter().filter(|outcome| outcome.sort == sort)));
    }
    table.row("All", summary(outcomes.iter()));
    table.print(&format!(
        "{}, {}, with one token changed (means for an edit)",
        language.name, input.name
    ));
}

fn summary<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Vec<String> {
    let mean = |measure: fn(&Outcome) -> Option<f64>| {
        let values: Vec<f64> = outcomes.clone().filter_map(measure).collect();
        values.iter().sum::<f64>() / values.len() as f64
    };
    let mut figures = vec![
        outcomes.clone().count().to_string(),
        format!("{:.1}%", 100.0 * mean(|outcome| Some(f64::from(outcome.errors == 1)))),
        format!("{:.1}%", 100.0 * mean(|outcome| outcome.kept)),
        format!("{:.2}", mean(|outcome| Some(outcome.nodes as f64))),
    ];
    let peer = mean(|outcome| outcome.peer);
    figures.extend((!peer.is_nan()).then(|| format!("{peer:.2}")));
    figures
}

impl<'a> File<'a> {
    fn new(language: &Language, text: &'a str) -> Self {
        let Summary { errors, tokens, statements, .. } = (language.recover)(text);
        assert_eq!(errors, 0);
        Self { text, tokens, statements }
    }

    /// The new token is one from elsewhere in the file. Blanks keep it from merging with others,
    /// but the indentation stays as it is, since to change that would be a second mistake.
    fn edit(&self, sort: Sort, random: &mut Random) -> Edited {
        let mut pick = || self.tokens[random.within(0..self.tokens.len())].clone();
        let (target, token) = (pick(), &self.text[pick()]);
        let (mut removed, token) = match sort {
            Sort::Deletion => (target, ""),
            Sort::Insertion => (target.start..target.start, token),
            Sort::Replacement => (target, token),
        };
        let (before, after) = (&self.text[..removed.start], &self.text[removed.end..]);
        let mut new = format!(" {token} ");
        if before.rsplit('\n').next().is_some_and(|margin| margin.trim().is_empty()) {
            new = new.trim_start().to_owned();
            removed.end += after.len() - after.trim_start_matches(' ').len();
        }
        Edited {
            text: [before, &new, &self.text[removed.end..]].concat(),
            removed,
            inserted: new.len(),
        }
    }
}

impl Edited {
    /// Where a statement of the original now stands, unless the edit lies inside it.
    fn moved(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let shifted = |offset| offset + self.inserted - self.removed.len();
        if span.end <= self.removed.start {
            return Some(span.clone());
        }
        (span.start >= self.removed.end).then(|| shifted(span.start)..shifted(span.end))
    }
}

impl Outcome {
    /// `None` if the edit left the file valid.
    fn new(language: &Language, sort: Sort, file: &File, edited: &Edited) -> Option<Self> {
        let Summary { errors, statements: found, nodes, .. } = (language.recover)(&edited.text);
        if errors == 0 {
            return None;
        }
        let others: Vec<_> = file.statements.iter().filter_map(|it| edited.moved(it)).collect();

        let kept = others.iter().filter(|span| found.contains(span)).count();
        Some(Self {
            sort,
            errors,
            kept: (!others.is_empty()).then(|| kept as f64 / others.len() as f64),
            nodes,
            peer: language.peer.as_ref().map(|peer| (peer.measure)(&edited.text)),
        })
    }
}
