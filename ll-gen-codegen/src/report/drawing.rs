//! Example inputs and pairs of trees as text.

use ll_gen_conflict::{Label, Tree};
use ll_gen_grammar::{Grammar, TokenId};

/// Wider trees stand one above the other.
const WIDTH: usize = 76;

/// Literals stand for themselves, and other tokens go by name.
pub fn sentence(grammar: &Grammar, tokens: &[TokenId]) -> String {
    let word = |&token: &TokenId| match grammar.tokens[token].kind.quoted_text() {
        Some(text) if !text.contains(|c: char| c.is_whitespace() || c.is_control()) => {
            text.to_owned()
        }
        _ => grammar.spell_token(token),
    };
    tokens.iter().map(word).collect::<Vec<_>>().join(" ")
}

pub fn quoted_input(grammar: &Grammar, tokens: &[TokenId]) -> String {
    if tokens.is_empty() {
        "the empty input".to_owned()
    } else {
        format!("`{}`", sentence(grammar, tokens))
    }
}

/// Draws the smallest subtrees that hold all of the difference.
pub fn two_trees(grammar: &Grammar, trees: &[Tree; 2]) -> String {
    let [mut a, mut b] = trees.each_ref();
    while let Some(inner) = only_difference(a, b) {
        (a, b) = inner;
    }
    let [left, right] = [(a, b), (b, a)].map(|(tree, other)| {
        let mut drawing = Drawing { grammar, other, lines: Vec::new() };
        drawing.draw(tree, "", "");
        drawing.lines
    });
    let width = |lines: &[String]| lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let column = width(&left) + 6;
    if column + width(&right) > WIDTH {
        return [left.join("\n"), right.join("\n")].join("\nand\n");
    }
    let row = |index: usize| {
        let [left, right] =
            [&left, &right].map(|lines| lines.get(index).map_or("", String::as_str));
        format!("{left:column$}{right}").trim_end().to_owned()
    };
    (0..left.len().max(right.len())).map(row).collect::<Vec<_>>().join("\n")
}

fn only_difference<'a>(a: &'a Tree, b: &'a Tree) -> Option<(&'a Tree, &'a Tree)> {
    if a.alternative != b.alternative || a.children.len() != b.children.len() {
        return None;
    }
    let mut different = a.children.iter().zip(&b.children).filter(|(a, b)| a != b);
    let (a, b) = different.next()?;
    (different.next().is_none() && a.label == b.label && matches!(a.label, Label::Rule(_)))
        .then_some((a, b))
}

struct Drawing<'a> {
    grammar: &'a Grammar,
    other: &'a Tree,
    lines: Vec<String>,
}

impl Drawing<'_> {
    /// A subtree takes one line if it has only tokens, or if the other tree has it too.
    fn draw(&mut self, tree: &Tree, branch: &str, indent: &str) {
        let mut label = match &tree.label {
            Label::Rule(rule) => self.grammar.spell_rule(*rule),
            Label::Item(text) => text.clone(),
            Label::Token(token) => sentence(self.grammar, &[*token]),
        };
        label.extend(tree.alternative.map(|index| format!(" (alternative {})", index + 1)));
        if tree.children.iter().all(is_token) || contains(self.other, tree) {
            let tokens = tree.tokens();
            let text =
                if tokens.is_empty() { "ε".to_owned() } else { sentence(self.grammar, &tokens) };
            self.lines.push(format!("{branch}{label} → {text}"));
            return;
        }
        self.lines.push(format!("{branch}{label}"));
        let mut runs = tree.children.chunk_by(|a, b| is_token(a) && is_token(b)).peekable();
        while let Some(run) = runs.next() {
            let (fork, line) =
                if runs.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            if is_token(&run[0]) {
                let tokens: Vec<TokenId> = run.iter().flat_map(Tree::tokens).collect();
                self.lines.push(format!("{indent}{fork}{}", sentence(self.grammar, &tokens)));
            } else {
                self.draw(&run[0], &format!("{indent}{fork}"), &format!("{indent}{line}"));
            }
        }
    }
}

fn is_token(tree: &Tree) -> bool {
    matches!(tree.label, Label::Token(_))
}

fn contains(tree: &Tree, subtree: &Tree) -> bool {
    tree == subtree || tree.children.iter().any(|child| contains(child, subtree))
}
