//! A rule as a transition diagram: numbered states, and edges labelled with symbols.
//!
//! The layout follows the rule's own structure. A path runs from left to right, with a state
//! between each two of its pieces; alternatives and the ways back of loops hang below it.

use ll_gen_codegen::grammar::{Alternative, Count, Grammar, Item, ItemKind, Rule};
use unicode_width::UnicodeWidthStr;

use super::html::{escaped, rule_id, token_id};
use crate::bnf::EMPTY;

const RADIUS: usize = 11;
const ROW: usize = 38;
const CHARACTER: usize = 8;
/// The room that an edge needs beside its label, and a choice beside its alternatives.
const MARGIN: usize = 2 * RADIUS + 22;
const BRANCH: usize = 30;
const BEND: usize = 8;

type Path = Vec<Piece>;

enum Piece {
    Edge(Label),
    Choice(Vec<Path>),
    /// Goes round a path any number of times, and then on by an ε edge.
    Star(Path),
    /// Follows a path, and may take an edge back to its start.
    Loop(Path, Label),
}

struct Label {
    text: String,
    /// The id of a rule's card, or of a named token's row.
    link: Option<String>,
}

#[derive(Default)]
struct Canvas {
    lines: String,
    /// Labels and states, which lie over the lines.
    marks: String,
    states: usize,
}

pub fn svg(grammar: &Grammar, rule: &Rule) -> String {
    let path = isolate_loops(choice(grammar, &rule.alternatives));
    let (x, y, (width, height)) = (3 * RADIUS, 2 * RADIUS + 4, size(&path));
    let mut canvas = Canvas::default();
    canvas.line(format!("M0 {y}H{x}"));
    canvas.state(x, y);
    canvas.path(&path, x, x + width, y);
    canvas.state(x + width, y);
    let Canvas { lines, marks, .. } = canvas;
    let (end, inner, name) = (x + width, RADIUS + 3, escaped(&rule.name));
    let (width, height) = (end + 2 * RADIUS, y + height - ROW / 2);
    format!(
        "<svg class=\"transitions\" width=\"{width}\" viewBox=\"0 0 {width} {height}\" \
         aria-label=\"Transition diagram of {name}\"><path d=\"{lines}\"/>{marks}\
         <circle class=\"final\" cx=\"{end}\" cy=\"{y}\" r=\"{inner}\"/></svg>"
    )
}

fn choice(grammar: &Grammar, alternatives: &[Alternative]) -> Path {
    let sequence = |it: &Alternative| it.items.iter().flat_map(|it| item(grammar, it)).collect();
    match alternatives {
        [only] => sequence(only),
        _ => vec![Piece::Choice(alternatives.iter().map(sequence).map(isolate_loops).collect())],
    }
}

fn item(grammar: &Grammar, written: &Item) -> Path {
    let optional = |path| vec![Piece::Choice(vec![isolate_loops(path), vec![empty()]])];
    match &written.kind {
        ItemKind::Token { .. }
        | ItemKind::Rule { .. }
        | ItemKind::Any { .. }
        | ItemKind::Predicate { .. } => {
            vec![Piece::Edge(label(grammar, written))]
        }
        ItemKind::Group(alternatives) => choice(grammar, alternatives),
        ItemKind::Optional(inner) => optional(item(grammar, inner)),
        ItemKind::Repeat { item: inner, count: Count::STAR, separator: None } => {
            vec![Piece::Star(isolate_loops(item(grammar, inner)))]
        }
        ItemKind::Repeat { item: inner, count: count @ (Count::STAR | Count::PLUS), separator } => {
            let back = separator.as_ref().map_or_else(Label::empty, |it| label(grammar, &it.item));
            let mut list = vec![Piece::Loop(isolate_loops(item(grammar, inner)), back)];
            let trailing = separator.iter().filter(|it| it.trailing);
            list.extend(
                trailing.flat_map(|it| optional(vec![Piece::Edge(label(grammar, &it.item))])),
            );
            if count.min > 0 { list } else { optional(list) }
        }
        // A loop would take any number of turns, and a state for each turn would not fit the page.
        ItemKind::Repeat { .. } => vec![Piece::Edge(label(grammar, written))],
        ItemKind::Do(_) => Vec::new(),
    }
}

fn label(grammar: &Grammar, item: &Item) -> Label {
    let link = match item.kind {
        ItemKind::Rule { rule, .. } => Some(rule_id(grammar, rule)),
        ItemKind::Token { token, quoted: false } => token_id(grammar, token),
        _ => None,
    };
    Label { text: grammar.spell_item(item), link }
}

fn empty() -> Piece {
    Piece::Edge(Label::empty())
}

/// Adds ε edges, so that a way back never starts or ends at a state that another path or
/// another loop has too. That would let the diagram take more than the rule does.
fn isolate_loops(pieces: Path) -> Path {
    let mut path = Vec::new();
    for piece in pieces {
        let goes_back = matches!(piece, Piece::Star(_) | Piece::Loop(..));
        if goes_back && matches!(path.last(), None | Some(Piece::Loop(..))) {
            path.push(empty());
        }
        path.push(piece);
    }
    if matches!(path.last(), None | Some(Piece::Loop(..))) {
        path.push(empty());
    }
    path
}

/// The width from the middle of the first state to that of the last, and the height.
fn size(path: &[Piece]) -> (usize, usize) {
    path.iter().map(Piece::size).fold((0, 0), |all, it| (all.0 + it.0, all.1.max(it.1)))
}

impl Piece {
    fn size(&self) -> (usize, usize) {
        match self {
            Self::Edge(label) => (label.width(), ROW),
            Self::Choice(paths) => {
                let sizes = paths.iter().map(|path| size(path));
                sizes.fold((0, 0), |all, it| (all.0.max(it.0 + 2 * BRANCH + BEND), all.1 + it.1))
            }
            Self::Star(path) => {
                let (width, height) = size(path);
                (width + 2 * BRANCH, ROW + height + ROW / 2)
            }
            Self::Loop(path, back) => {
                let (width, height) = size(path);
                (width.max(back.width()), height + ROW)
            }
        }
    }
}

impl Label {
    fn empty() -> Self {
        Self { text: EMPTY.to_owned(), link: None }
    }

    fn width(&self) -> usize {
        self.text.width() * CHARACTER + MARGIN
    }
}

impl Canvas {
    /// Draws all but the states at the two ends. The last piece takes up any slack.
    fn path(&mut self, path: &[Piece], mut left: usize, right: usize, y: usize) {
        let Some((last, others)) = path.split_last() else { return };
        for piece in others {
            let next = left + piece.size().0;
            self.piece(piece, left, next, y);
            self.state(next, y);
            left = next;
        }
        self.piece(last, left, right, y);
    }

    fn piece(&mut self, piece: &Piece, left: usize, right: usize, y: usize) {
        let (from, to) = (left + BRANCH, right.saturating_sub(BRANCH + BEND));
        match piece {
            Piece::Edge(label) => {
                self.line(format!("M{left} {y}H{right}"));
                self.label(label, left + label.width() / 2, y);
            }
            Piece::Choice(paths) => {
                let mut row = y;
                for path in paths {
                    self.fork(left, y, row);
                    self.path(path, from, to, row);
                    self.join(right, y, row);
                    row += size(path).1;
                }
            }
            Piece::Star(path) => {
                self.line(format!("M{left} {y}H{right}"));
                self.label(&Label::empty(), (left + right) / 2, y);
                let (row, (width, height)) = (y + ROW, size(path));
                self.fork(left, y, row);
                self.path(path, from, from + width, row);
                let bottom = row + height - ROW / 2;
                self.line(format!("M{} {row}q{BEND} 0 {BEND} {BEND}", from + width));
                self.back(from + width + BEND, bottom, left, y);
            }
            Piece::Loop(path, back) => {
                self.path(path, left, right, y);
                let bottom = y + size(path).1;
                self.line(format!("M{right} {y}"));
                self.back(right, bottom, left, y);
                self.label(back, (left + right) / 2, bottom);
            }
        }
    }

    /// From the state at `left` to the start of a row.
    fn fork(&mut self, left: usize, y: usize, row: usize) {
        let (turn, end) = (left + BRANCH - 2 * BEND, left + BRANCH);
        self.line(match row - y {
            0 => format!("M{left} {y}H{end}"),
            _ => {
                format!("M{turn} {y}q{BEND} 0 {BEND} {BEND}V{}q0 {BEND} {BEND} {BEND}", row - BEND)
            }
        });
    }

    /// From the end of a row to the state at `right`.
    fn join(&mut self, right: usize, y: usize, row: usize) {
        let start = right - BRANCH - BEND;
        self.line(match row - y {
            0 => format!("M{start} {y}H{right}"),
            _ => format!(
                "M{start} {row}q{BEND} 0 {BEND} -{BEND}V{}q0 -{BEND} {BEND} -{BEND}",
                y + BEND
            ),
        });
    }

    /// Goes on from `right` down to `bottom`, back, and up into the state at `left`.
    fn back(&mut self, right: usize, bottom: usize, left: usize, y: usize) {
        let (tip, before) = (y + RADIUS, bottom - BEND);
        let turn = left + BEND;
        self.line(format!(
            "L{right} {before}q0 {BEND} -{BEND} {BEND}H{turn}q-{BEND} 0 -{BEND} -{BEND}V{tip}"
        ));
        self.marks += &format!("<path class=\"tip\" d=\"M{left} {tip}l-4 7h8z\"/>");
    }

    fn line(&mut self, commands: String) {
        self.lines += &commands;
    }

    fn label(&mut self, label: &Label, x: usize, y: usize) {
        let class = if label.text == EMPTY { "empty" } else { "symbol" };
        let text = format!(
            "<text class=\"{class}\" x=\"{x}\" y=\"{}\">{}</text>",
            y - 7,
            escaped(&label.text)
        );
        self.marks += &match &label.link {
            Some(id) => format!("<a href=\"#{id}\">{text}</a>"),
            None => text,
        };
    }

    fn state(&mut self, x: usize, y: usize) {
        let (number, tip, baseline) = (self.states, x - RADIUS, y + 4);
        self.marks += &format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"{RADIUS}\"/><path class=\"tip\" d=\"M{tip} {y}l-7 -4v8z\"/>\
             <text class=\"state\" x=\"{x}\" y=\"{baseline}\">{number}</text>"
        );
        self.states += 1;
    }
}
