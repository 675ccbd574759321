//! Chooses where lines end, and how far they are indented.
//!
//! What fits on a line stays on one. Otherwise a choice gets a line for each alternative, and a
//! sequence fills its lines, with a line end before a group rather than inside it.
//!
//! ```text
//! short = a                 with_a_type_or_a_long_name -> Type
//!       | b;                    = a sequence that goes on
//!                                 ( in a group
//!                                 | of its own
//!                                 )* and ends;
//! ```
//!
//! The line ends between alternatives are the only ones that survive a second run. Each decision
//! here comes out the same whether such a line end is asked for, or is needed for lack of room.

use std::ops::Range;

use ll_gen_codegen::syntax::cst::NodeKind;
use unicode_width::UnicodeWidthStr;

use super::page::{Page, WIDTH};
use super::spacing::opener;
use super::words::{Blank, Gap, Node, Word};

const INDENT: usize = 4;
/// After a longer head, the `=` starts a line.
const LONGEST_ALIGNED_HEAD: usize = 16;
/// From this many on, alternatives of one word each fill their lines.
const SHORTEST_LIST: usize = 8;

pub fn lay_out(words: &[Word], root: &Node) -> String {
    let mut layout = Layout { words, page: Page::new(), begun: None };
    layout.declarations(&root.children, 0);
    layout.start_line(words.len() - 1, 0, true);
    layout.page.finish()
}

struct Layout<'a> {
    words: &'a [Word<'a>],
    page: Page,
    /// The last word for which the gap and the comments before it have been written.
    begun: Option<usize>,
}

impl Layout<'_> {
    fn declarations(&mut self, nodes: &[Node], indent: usize) {
        let mut follows_tall = false;
        for (index, node) in nodes.iter().enumerate() {
            let (first, word) = (node.words.start, &self.words[node.words.start]);
            if index > 0 && word.is_any(";") && word.gap != Gap::Break {
                self.begun = Some(first);
                self.word(first, indent);
                continue;
            }
            self.page.new_line(indent);
            let line = self.page.line();
            self.start_line(first, indent, index > 0);
            let is_tall = self.declaration(node, indent);
            let is_set_off = word.after == Blank::EmptyLine
                || word.leading.iter().any(|comment| comment.after == Blank::EmptyLine);
            if index > 0 && indent == 0 && (is_tall || follows_tall) && !is_set_off {
                self.page.put_empty_line_before(line);
            }
            follows_tall = is_tall;
        }
    }

    /// Returns whether empty lines should set it off from its neighbours.
    fn declaration(&mut self, node: &Node, indent: usize) -> bool {
        let attributes = node.children.iter().take_while(|it| it.kind == NodeKind::Attribute);
        let (attributes, rest) = node.children.split_at(attributes.count());
        for attribute in attributes {
            self.node(attribute, indent + INDENT);
            if attribute.words.end < node.words.end {
                self.begin(attribute.words.end, indent);
            }
        }
        if let Some(opener) = opener(node, self.words) {
            let opener = opener.start - attributes.len()..opener.end - attributes.len();
            return self.definition(rest, opener, indent) && node.kind == NodeKind::Rule;
        }
        let Some(brace) = rest.iter().position(|child| child.is_any("{", self.words)) else {
            self.fill(rest, indent + INDENT);
            return node.kind == NodeKind::Header;
        };
        self.fill(&rest[..=brace], indent + INDENT);
        let (inside, closer) = (&rest[brace + 1..rest.len() - 1], node.words.end - 1);
        self.declarations(inside, indent + INDENT);
        if !inside.is_empty() || self.words[closer].gap == Gap::Break {
            self.page.new_line(indent + INDENT);
            self.comments_before(closer, indent + INDENT, !inside.is_empty());
            self.page.new_line(indent);
            self.begun = Some(closer);
        }
        self.word(closer, indent);
        true
    }

    /// A rule, a token or a fragment. Returns whether it had to be broken.
    fn definition(&mut self, nodes: &[Node], opener: Range<usize>, indent: usize) -> bool {
        let (head, sign) = (&nodes[..opener.start], &nodes[opener.clone()]);
        let (body, closer) = (&nodes[opener.end..nodes.len() - 1], &nodes[nodes.len() - 1]);
        let (first, line) = (sign[0].words.start, self.page.line());
        let rest = first..closer.words.end;
        self.fill(head, indent + 2 * INDENT);
        let is_commented = !head.is_empty() && self.words[first].gap == Gap::Break;
        let is_head_whole = line == self.page.line();
        if is_head_whole && !is_commented && self.fits_here(rest.clone()) {
            self.fill(&nodes[opener.start..], indent + INDENT);
            return false;
        }
        let is_plain =
            head.iter().all(|it| matches!(it.kind, NodeKind::Identifier | NodeKind::Definition));
        let hangs = if head.is_empty() || is_commented || !is_head_whole {
            !head.is_empty()
        } else if self.is_unbreakable(rest.clone()) {
            self.fits(rest, indent + INDENT)
        } else {
            !is_plain || self.page.column() > indent + LONGEST_ALIGNED_HEAD
        };
        if hangs {
            self.page.new_line(indent + INDENT);
        }
        self.begin(first, indent + INDENT);
        self.fill(&sign[..sign.len() - 1], indent + INDENT);
        let last = sign[sign.len() - 1].words.start;
        self.begin(last, indent + INDENT);
        let column = self.page.column() + self.words[last].text.len() - 1;
        self.word(last, indent + INDENT);
        self.alternatives(body, column);
        self.word(closer.words.start, column);
        true
    }

    fn group(&mut self, node: &Node, indent: usize) {
        let (open, close) = (node.words.start, node.words.end - 1);
        let body = &node.children[1..node.children.len() - 1];
        self.begin(open, indent);
        let column = self.page.column();
        let is_flat = self.fits(node.words.clone(), column);
        self.word(open, indent);
        if is_flat || !body.iter().any(|child| child.is_any("|", self.words)) {
            self.fill(body, column + 1);
        } else {
            if !body[0].is_any("|", self.words) {
                self.page.space();
            }
            self.alternatives(body, column);
            self.page.new_line(column);
        }
        self.word(close, column);
    }

    /// Alternatives that do not share one line. Their bars go in `column`.
    fn alternatives(&mut self, body: &[Node], column: usize) {
        let words = self.words;
        let is_bar = |node: &Node| node.is_any("|", words);
        let is_kept = |node: &Node| is_bar(node) && words[node.words.start].gap == Gap::Break;
        let has_rows = body.iter().any(is_kept);
        for row in body.chunk_by(|_, next| !is_kept(next)) {
            let range = row[0].words.start..row[row.len() - 1].words.end;
            let start = if is_bar(&row[0]) { column } else { column + 2 };
            let is_whole = has_rows && self.fits(range, start);
            let is_list = row.iter().all(|node| node.words.len() == 1)
                && row.iter().filter(|node| is_bar(node)).count() + 1 >= SHORTEST_LIST;
            for (index, alternative) in row.chunk_by(|_, next| !is_bar(next)).enumerate() {
                let range =
                    alternative[0].words.start..alternative[alternative.len() - 1].words.end;
                let has_bar = is_bar(&alternative[0]);
                if has_bar {
                    if index == 0 || !(is_whole || is_list && self.fits_here(range.clone())) {
                        self.start_line(range.start, column, true);
                    }
                    self.word(range.start, column);
                }
                self.fill(&alternative[usize::from(has_bar)..], column + 2);
            }
        }
    }

    fn fill(&mut self, nodes: &[Node], indent: usize) {
        for node in nodes {
            let words = node.words.clone();
            if self.words[words.start].gap == Gap::Wrap
                && self.begun != Some(words.start)
                && self.page.column() > indent
                && !self.fits_here(words.clone())
            {
                // A word that fits on no line gains little from one of its own.
                let is_hopeless = self.is_unbreakable(words.clone()) && !self.fits(words, indent);
                if !is_hopeless || self.page.column() > WIDTH / 2 {
                    self.page.new_line(indent);
                }
            }
            self.node(node, indent);
        }
    }

    fn node(&mut self, node: &Node, indent: usize) {
        if node.children.is_empty() {
            self.word(node.words.start, indent);
        } else if node.kind == NodeKind::Group {
            self.group(node, indent);
        } else {
            self.begin(node.words.start, indent);
            self.fill(&node.children, indent);
        }
    }

    fn word(&mut self, at: usize, indent: usize) {
        self.begin(at, indent);
        let word = &self.words[at];
        self.page.write(word.text);
        if word.ends_line() {
            let lines = word.trailing.chunk_by(|_, next| next.after == Blank::SameLine);
            let joined = lines.map(|line| Vec::from_iter(line.iter().map(|it| it.text)).join(" "));
            return self.page.end_with_comments(joined.collect());
        }
        for (index, comment) in word.trailing.iter().enumerate() {
            if index > 0 || !word.is_any("([{") {
                self.page.space();
            }
            self.page.write(comment.text);
        }
    }

    /// Writes what stands before a word, once. A line that starts with it has `indent`.
    fn begin(&mut self, at: usize, indent: usize) {
        if self.begun.replace(at) == Some(at) {
            return;
        }
        let word = &self.words[at];
        if word.gap == Gap::Break || !word.leading.is_empty() {
            self.page.new_line(indent);
            // A comment may come to stand right below the one that ends the line before. A second
            // run reads it as going on from that, and must keep the same empty lines after it.
            let follows_comment =
                at > 0 && self.words[at - 1].trailing.iter().any(|it| it.after != Blank::SameLine);
            self.comments_before(at, indent, follows_comment);
            if follows_comment || !word.leading.is_empty() {
                self.leave(word.after, indent);
            }
        } else if word.gap != Gap::None {
            self.page.space();
        }
    }

    /// Begins a word on a new line. An empty line before it is kept if it `has_predecessor`.
    fn start_line(&mut self, at: usize, indent: usize, has_predecessor: bool) {
        let word = &self.words[at];
        self.begun = Some(at);
        self.page.new_line(indent);
        self.comments_before(at, indent, has_predecessor);
        if !word.text.is_empty() && (has_predecessor || !word.leading.is_empty()) {
            self.leave(word.after, indent);
        }
    }

    fn comments_before(&mut self, at: usize, indent: usize, has_predecessor: bool) {
        for (index, comment) in self.words[at].leading.iter().enumerate() {
            if index > 0 || has_predecessor {
                self.leave(comment.after, indent);
            }
            self.page.write(comment.text);
        }
    }

    fn leave(&mut self, blank: Blank, indent: usize) {
        match blank {
            Blank::SameLine => self.page.space(),
            _ => self.page.new_line(indent),
        }
        if blank == Blank::EmptyLine {
            self.page.put_empty_line_before(self.page.line());
        }
    }

    fn is_unbreakable(&self, words: Range<usize>) -> bool {
        self.words[words.start + 1..words.end].iter().all(|word| word.gap < Gap::Wrap)
    }

    fn fits_here(&self, words: Range<usize>) -> bool {
        let space = !self.page.is_at_line_start() && self.words[words.start].gap != Gap::None;
        self.fits(words, self.page.column() + usize::from(space))
    }

    /// Whether the words fit on a line from `column` on, with those that cannot be parted from
    /// them. Of a word of several lines, only the first has to fit.
    fn fits(&self, words: Range<usize>, mut column: usize) -> bool {
        for (at, word) in self.words.iter().enumerate().skip(words.start) {
            if at >= words.end && word.gap >= Gap::Wrap {
                break;
            }
            if at > words.start && word.gap == Gap::Break {
                return false;
            }
            let first_line = word.text.split('\n').next().unwrap_or_default();
            column += usize::from(at > words.start && word.gap != Gap::None) + first_line.width();
            if column > WIDTH {
                return false;
            }
            if first_line.len() < word.text.len() {
                let rest = self.words.get(at + 1..words.end).unwrap_or_default();
                return rest.iter().all(|word| word.gap != Gap::Break);
            }
            if word.is_any(";") {
                break;
            }
            if !word.ends_line() {
                column += word.trailing.iter().map(|it| 1 + it.text.width()).sum::<usize>();
            }
        }
        true
    }
}
