//! Carries the comments and blank lines of a source to their places in the output.

use std::collections::VecDeque;

use ll_gen::{Node, TreeKind};

use super::transform;
use crate::model::{Comment, Declaration, Expr};

/// Those of a file that have not been placed yet, in order.
#[derive(Default)]
pub struct Comments(VecDeque<Entry>);

struct Entry {
    /// The end of the last token before it.
    after: usize,
    /// `None` for a blank line.
    comment: Option<Comment>,
}

impl Comments {
    /// `comment` tells which skips are comments.
    pub fn new<K: TreeKind<Text = str>>(
        root: Node<'_, K>,
        comment: &mut dyn FnMut(Node<'_, K>) -> Option<Comment>,
    ) -> Self {
        let (mut entries, mut after, mut line_ends) = (VecDeque::new(), 0, 1);
        for token in root.tokens() {
            let comment = if token.is_skip() { comment(token) } else { None };
            if token.is_skip() && comment.is_none() {
                line_ends += token.text().matches('\n').count();
                continue;
            }
            if line_ends > 1 && (after > 0 || !entries.is_empty()) {
                entries.push_back(Entry { after, comment: None });
            }
            match comment {
                Some(comment) => {
                    let comment = Some(Comment { own_line: line_ends > 0, ..comment });
                    entries.push_back(Entry { after, comment });
                }
                None => after = token.span().range().end,
            }
            line_ends = 0;
        }
        Self(entries)
    }

    /// All before the token that starts at `offset`.
    pub fn before(&mut self, offset: usize) -> Vec<Declaration> {
        self.take(&|it| it.after <= offset)
    }

    /// The same, as items of a sequence.
    pub fn within(&mut self, offset: usize) -> Vec<Expr> {
        items(self.before(offset))
    }

    /// Those on the rest of the line, after the token that ends at `offset`.
    pub fn trailing(&mut self, offset: usize) -> Vec<Declaration> {
        let mut taken = self.take(&|it| it.after < offset);
        taken.retain(|it| !matches!(it, Declaration::Blank));
        let is_on_line = |it: &Entry| it.comment.as_ref().is_some_and(|it| !it.own_line);
        taken.extend(self.take(&|it| it.after == offset && is_on_line(it)));
        taken
    }

    /// Those after the token that ends at `offset`, as far as a blank line.
    pub fn next_on_lines(&self, offset: usize) -> impl Iterator<Item = &Comment> {
        self.0.iter().map_while(move |it| it.comment.as_ref().filter(|_| it.after == offset))
    }

    fn take(&mut self, is_due: &dyn Fn(&Entry) -> bool) -> Vec<Declaration> {
        let count = self.0.iter().take_while(|it| is_due(it)).count();
        let taken = self.0.drain(..count);
        taken.map(|it| it.comment.map_or(Declaration::Blank, Declaration::Comment)).collect()
    }
}

/// A reader of alternatives that are sequences of items.
pub trait Expressions<K: TreeKind<Text = str>> {
    fn comments(&mut self) -> &mut Comments;

    fn item(&mut self, node: Node<'_, K>) -> Expr;

    fn is_item(&self, _node: Node<'_, K>) -> bool {
        true
    }

    /// `node` has sequences, with a token between each two.
    fn alternatives(&mut self, node: Node<'_, K>) -> Expr {
        let mut alternatives: Vec<Vec<Expr>> = Vec::new();
        for child in node.children().filter(|it| !it.is_skip()) {
            if child.is_token() {
                let comments = items(self.comments().trailing(child.span().range().end));
                alternatives.last_mut().expect("a sequence comes first").extend(comments);
                continue;
            }
            let mut sequence = Vec::new();
            for item in child.children() {
                if item.is_skip() || !self.is_item(item) {
                    continue;
                }
                sequence.extend(self.comments().within(item.span().range().start));
                sequence.push(self.item(item));
            }
            alternatives.push(sequence);
        }
        Expr::choice(alternatives.into_iter().map(Expr::sequence).collect())
    }
}

/// The comment that `text` is, between markers of these lengths. One with no closer ends its line.
pub fn delimited(text: &str, opener: usize, closer: usize) -> Comment {
    Comment {
        text: text[opener..text.len() - closer].to_owned(),
        block: closer > 0,
        own_line: false,
    }
}

pub fn take_comments(expr: &mut Expr) -> Vec<Comment> {
    let mut comments = Vec::new();
    transform(expr, &mut |it| {
        if let Expr::Comment(comment) = it {
            comments.push(comment.clone());
            *it = Expr::EMPTY;
        }
    });
    comments
}

/// `expr` without its comments.
pub fn bare(expr: &Expr) -> Expr {
    let mut bare = expr.clone();
    take_comments(&mut bare);
    bare
}

fn items(declarations: Vec<Declaration>) -> Vec<Expr> {
    let mut items = Vec::new();
    for declaration in declarations {
        if let Declaration::Comment(comment) = declaration {
            items.push(Expr::Comment(comment));
        }
    }
    items
}
