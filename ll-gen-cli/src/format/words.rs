//! Cuts a syntax tree into words, and hangs each comment on the word that it belongs to.
//!
//! A *word* is what layout never looks into: a token, or a whole piece of Rust.

use std::collections::HashSet;
use std::mem::take;
use std::ops::Range;

use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub struct Word<'a> {
    pub text: &'a str,
    pub is_sign: bool,
    /// The comments before it, of which the first starts a line.
    pub leading: Vec<Comment<'a>>,
    /// The comments after it on its line, and those that continue the last of them.
    pub trailing: Vec<Comment<'a>>,
    /// What stood between it and the word or comment before it.
    pub after: Blank,
    /// Whether it touched the word before it.
    pub touched: bool,
    /// Whether a line ended anywhere between it and the word before it.
    pub was_on_new_line: bool,
    /// What is to stand before it.
    pub gap: Gap,
}

pub struct Comment<'a> {
    pub text: &'a str,
    pub after: Blank,
    is_doc: bool,
    /// Whether it documents the next declaration, wherever it stands.
    leads: bool,
    start: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blank {
    #[default]
    SameLine,
    LineEnd,
    EmptyLine,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    None,
    Space,
    /// A space, or a line end if the line is full.
    Wrap,
    /// A line end, which the author, a comment or an attribute asks for.
    Break,
}

/// The syntax tree over words, without spaces and comments.
pub struct Node {
    pub kind: NodeKind,
    pub words: Range<usize>,
    pub children: Vec<Node>,
}

impl Word<'_> {
    /// Whether it is one of these signs.
    pub fn is_any(&self, signs: &str) -> bool {
        self.is_sign && signs.contains(self.text)
    }

    pub fn ends_line(&self) -> bool {
        self.trailing.iter().any(|it| it.text.starts_with("//") || it.text.contains('\n'))
    }
}

impl Node {
    /// Whether it is a leaf with one of these signs.
    pub fn is_any(&self, signs: &str, words: &[Word]) -> bool {
        self.kind == NodeKind::Punctuation && words[self.words.start].is_any(signs)
    }
}

/// The last word is empty, and holds the comments at the end of the file.
pub fn cut<'a>(text: &'a str, tree: &SyntaxNode) -> (Vec<Word<'a>>, Node) {
    let (words, comments, blank) = Default::default();
    let foreign = may_have_foreign_rules(tree).then(|| declared_names(text, tree));
    let mut cutter = Cutter { text, words, comments, blank, end: 0, foreign };
    let root = cutter.branch(tree);
    cutter.word(text.len()..text.len(), false);
    (cutter.words, root)
}

fn may_have_foreign_rules(tree: &SyntaxNode) -> bool {
    let has = |kind| tree.children.iter().any(|child| child.kind == kind);
    has(NodeKind::Include) || !has(NodeKind::Header)
}

fn declared_names<'a>(text: &'a str, tree: &SyntaxNode) -> HashSet<&'a str> {
    let parts = tree.children.iter().flat_map(|declaration| &declaration.children);
    parts.filter(|it| it.kind == NodeKind::Definition).map(|it| &text[it.range.clone()]).collect()
}

struct Cutter<'a> {
    text: &'a str,
    words: Vec<Word<'a>>,
    /// The comments since the last word.
    comments: Vec<Comment<'a>>,
    /// The space since the last word or comment.
    blank: Blank,
    /// Where the last word ends.
    end: usize,
    /// If other files may declare rules, the names that this one declares.
    foreign: Option<HashSet<&'a str>>,
}

impl Cutter<'_> {
    fn branch(&mut self, node: &SyntaxNode) -> Node {
        let (first, mut children) = (self.words.len(), Vec::<Node>::new());
        for child in &node.children {
            let written = &self.text[child.range.clone()];
            match child.kind {
                NodeKind::Space => {
                    self.blank = match written.matches('\n').count() {
                        0 => Blank::SameLine,
                        1 => Blank::LineEnd,
                        _ => Blank::EmptyLine,
                    };
                }
                NodeKind::Comment | NodeKind::DocComment => {
                    let is_doc = child.kind == NodeKind::DocComment;
                    let leads = is_doc
                        && !matches!(node.kind, NodeKind::Group | NodeKind::Alternative)
                        && children.iter().all(|it| it.kind == NodeKind::Attribute);
                    let (after, start) = (take(&mut self.blank), child.range.start);
                    self.comments.push(Comment { text: written, after, is_doc, leads, start });
                }
                kind if self.is_one_word(node, child) => {
                    let at = self.words.len();
                    self.word(child.range.clone(), kind == NodeKind::Punctuation);
                    children.push(Node { kind, words: at..at + 1, children: Vec::new() });
                    if node.kind != NodeKind::Attribute && written == "]" {
                        self.gather_doc_attribute(&mut children);
                    }
                }
                _ => children.push(self.branch(child)),
            }
        }
        Node { kind: node.kind, words: first..self.words.len(), children }
    }

    fn is_one_word(&self, parent: &SyntaxNode, node: &SyntaxNode) -> bool {
        match node.kind {
            NodeKind::Rust => true,
            NodeKind::Generic => parent.kind == NodeKind::Header,
            NodeKind::Item => self.may_be_arguments(node),
            _ => node.children.is_empty(),
        }
    }

    /// After a rule of another file, `(a || b)` may be Rust. Where other spacing would make other
    /// Rust of it, it stays as it is.
    fn may_be_arguments(&self, item: &SyntaxNode) -> bool {
        let (Some(declared), Some(last)) = (&self.foreign, self.words.last()) else { return false };
        let may_be_rule = last.is_any(">")
            || last.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && !declared.contains(last.text);
        if !may_be_rule || !self.text[item.range.clone()].starts_with('(') {
            return false;
        }
        let mut tokens = Vec::new();
        tokens_of(self.text, item, &mut tokens);
        tokens.windows(2).any(|pair| match pair {
            ["|", "|"] | ["&", "&"] => true,
            [before, "."] => !before.ends_with(['(', '[', '{', '|', '!', '&', '"', '\'']),
            _ => false,
        })
    }

    /// Inside a rule, the parser steps over a `#[doc = "…"]` and makes no node of it.
    fn gather_doc_attribute(&self, children: &mut Vec<Node>) {
        let open = children.iter().rposition(|it| it.is_any("[", &self.words));
        let hash = open.and_then(|open| open.checked_sub(1));
        if let Some(hash) = hash.filter(|&hash| children[hash].is_any("#", &self.words)) {
            let words = children[hash].words.start..self.words.len();
            let parts = children.split_off(hash);
            children.push(Node { kind: NodeKind::Attribute, words, children: parts });
        }
    }

    fn word(&mut self, range: Range<usize>, is_sign: bool) {
        let (mut leading, after) = (take(&mut self.comments), take(&mut self.blank));
        let was_on_new_line = self.text[self.end..range.start].contains('\n');
        let (text, touched) = (&self.text[range.clone()], self.end == range.start);
        if let Some(last) = self.words.last_mut() {
            let starts_declaration = last.text.ends_with(';') && !matches!(text, "}" | ";" | "");
            if was_on_new_line || !starts_declaration {
                let count = count_trailing(self.text, last, &leading);
                last.trailing = leading.drain(..count).collect();
            }
        }
        self.end = range.end;
        let word = Word { text, is_sign, leading, after, touched, ..Word::default() };
        self.words.push(Word { was_on_new_line, ..word });
    }
}

fn tokens_of<'a>(text: &'a str, node: &SyntaxNode, tokens: &mut Vec<&'a str>) {
    if matches!(node.kind, NodeKind::Identifier | NodeKind::Punctuation | NodeKind::Literal) {
        tokens.push(&text[node.range.clone()]);
    }
    node.children.iter().for_each(|child| tokens_of(text, child, tokens));
}

/// How many of the `comments` after `word` belong to it: those on its line, and those right
/// below the last of them.
fn count_trailing(text: &str, word: &Word, comments: &[Comment]) -> usize {
    let column = |it: &Comment| text[..it.start].rsplit('\n').next().map(UnicodeWidthStr::width);
    let is_plain_line = |it: &Comment| it.text.starts_with("//") && !it.is_doc;
    let mut count =
        comments.iter().take_while(|it| it.after == Blank::SameLine && !it.leads).count();
    if count == 1 && is_plain_line(&comments[0]) && !word.is_any("([{|=") {
        let continues = |it: &&Comment| {
            it.after == Blank::LineEnd && is_plain_line(it) && column(it) == column(&comments[0])
        };
        count += comments[1..].iter().take_while(continues).count();
    }
    count
}

/// Moves the comments between `sign` and its alternative to before the sign, which is to start a
/// line. A comment that ended a line goes on ending that line.
///
/// ```text
/// a | // About a.            a // About a.
/// // About b.          to    // About b.
/// b                          | b
/// ```
pub fn hoist_comments(words: &mut [Word], sign: Range<usize>) {
    let (first, last, next) = (sign.start, sign.end - 1, sign.end);
    let has_doc = words[last].trailing.iter().chain(&words[next].leading).any(|it| it.is_doc);
    // A doc comment cannot stand before the `=` of a rule.
    if !words[next].was_on_new_line || has_doc && !words[first].is_any("|") {
        return;
    }
    let has_inner_comments =
        (first..last).any(|at| !words[at].trailing.is_empty() || !words[at + 1].leading.is_empty());
    if has_inner_comments {
        return;
    }
    let mut trailing = take(&mut words[last].trailing);
    let mut leading = take(&mut words[next].leading);
    let mut after = take(&mut words[next].after).max(Blank::LineEnd);
    if !words[first].was_on_new_line && words[first].leading.is_empty() {
        words[first - 1].trailing.append(&mut trailing);
    } else if let Some(comment) = trailing.first_mut() {
        comment.after = words[first].after.max(Blank::LineEnd);
    } else if leading.is_empty() {
        after = after.max(words[first].after);
    }
    if let Some(comment) = leading.first_mut() {
        comment.after = comment.after.max(Blank::LineEnd);
    }
    words[first].leading.extend(trailing.into_iter().chain(leading));
    (words[first].after, words[first].was_on_new_line) = (after, true);
}
