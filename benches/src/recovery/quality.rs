//! Recovery from seeded one-token mistakes in real Lua.

use std::collections::HashSet;
use std::ops::Range;

use example_lua::lua::{self, Kind};
use ll_gen::Tree;

use crate::inputs::{self, Random};
use crate::table::Table;

const EDITS_OF_A_SORT: usize = 1000;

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
    #[cfg(feature = "peers")]
    tree_sitter_nodes: usize,
}

pub fn report() {
    let input = inputs::lua();
    let files: Vec<File> = input.texts.iter().map(|text| File::new(text)).collect();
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
            Outcome::new(sort, file, &file.edit(sort, &mut random))
        });
        outcomes.extend(trials.flatten().take(EDITS_OF_A_SORT));
    }

    let mut table = Table::new([
        "Edits",
        "Count",
        "Exactly one error",
        "Other statements kept",
        "Error and missing nodes",
        #[cfg(feature = "peers")]
        "The same in tree-sitter-lua",
    ]);
    for (name, sort) in sorts {
        table.row(name, summary(outcomes.iter().filter(|outcome| outcome.sort == sort)));
    }
    table.row("All", summary(outcomes.iter()));
    table.print(&format!("Lua, {}, with one token changed (means for an edit)", input.name));
}

fn summary<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Vec<String> {
    let mean = |measure: fn(&Outcome) -> Option<f64>| {
        let values: Vec<f64> = outcomes.clone().filter_map(measure).collect();
        values.iter().sum::<f64>() / values.len() as f64
    };
    vec![
        outcomes.clone().count().to_string(),
        format!("{:.1}%", 100.0 * mean(|outcome| Some(f64::from(outcome.errors == 1)))),
        format!("{:.1}%", 100.0 * mean(|outcome| outcome.kept)),
        format!("{:.2}", mean(|outcome| Some(outcome.nodes as f64))),
        #[cfg(feature = "peers")]
        format!("{:.2}", mean(|outcome| Some(outcome.tree_sitter_nodes as f64))),
    ]
}

impl<'a> File<'a> {
    fn new(text: &'a str) -> Self {
        let tree = lua::parse_chunk(text.as_bytes()).expect("valid Lua");
        let tokens = tree.tokens().filter(|token| !token.is_skip());
        let tokens = tokens.map(|token| token.span().range()).collect();
        Self { text, tokens, statements: statements(&tree) }
    }

    /// The new token is one from elsewhere in the file. Blanks keep it from merging with others.
    fn edit(&self, sort: Sort, random: &mut Random) -> Edited {
        let mut pick = || self.tokens[random.within(0..self.tokens.len())].clone();
        let (target, token) = (pick(), &self.text[pick()]);
        let (removed, token) = match sort {
            Sort::Deletion => (target, ""),
            Sort::Insertion => (target.start..target.start, token),
            Sort::Replacement => (target, token),
        };
        let text = format!("{} {token} {}", &self.text[..removed.start], &self.text[removed.end..]);
        Edited { text, removed, inserted: token.len() + 2 }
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
    fn new(sort: Sort, file: &File, edited: &Edited) -> Option<Self> {
        let recovered = lua::recover_chunk(edited.text.as_bytes());
        recovered.errors.first()?;
        let tree = recovered.value.expect("a tree");
        assert!(tree.tokens().flat_map(|token| token.text()).eq(edited.text.as_bytes()));
        let others: Vec<_> = file.statements.iter().filter_map(|it| edited.moved(it)).collect();
        let found = statements(&tree);
        let kept = others.iter().filter(|span| found.contains(span)).count();
        Some(Self {
            sort,
            errors: recovered.errors.len(),
            kept: (!others.is_empty()).then(|| kept as f64 / others.len() as f64),
            nodes: tree.walk().filter(|node| node.is_error() || node.is_missing()).count(),
            #[cfg(feature = "peers")]
            tree_sitter_nodes: tree_sitter_nodes(&edited.text),
        })
    }
}

fn statements(tree: &Tree<'_, Kind>) -> HashSet<Range<usize>> {
    let nodes = tree.walk().filter(|node| matches!(node.kind(), Kind::Stat | Kind::Retstat));
    nodes.map(|node| node.span().range()).collect()
}

#[cfg(feature = "peers")]
fn tree_sitter_nodes(text: &str) -> usize {
    let tree = crate::lua::peers::tree_sitter(text.as_bytes()).expect("a tree");
    let (mut pending, mut count) = (vec![tree.root_node()], 0);
    while let Some(node) = pending.pop() {
        count += usize::from(node.is_error() || node.is_missing());
        pending.extend(node.children(&mut node.walk()).filter(|child| child.has_error()));
    }
    count
}
