//! Makes productions of the tree of a W3C grammar. Each pattern in them is a class.

use std::collections::{BTreeMap, HashSet};

use super::{Kind, Node};
use crate::characters::class::{self, Class};
use crate::model::{Comment, Declaration, Expr};
use crate::productions::{Comments, Expressions, Productions, Scope, delimited, nothing};
use crate::{Place, Session};

/// What the files say beside their productions.
#[derive(Default)]
pub struct Marks {
    /// The files that say where their terminals start.
    pub divided: HashSet<usize>,
    /// The productions after that place, and those with `ws: explicit` or a link.
    pub terminals: HashSet<String>,
    /// Those with `ws: explicit`.
    pub explicit: HashSet<String>,
    /// The production that stands for each `@pass`.
    pub passes: Vec<(String, Place)>,
    pub constraints: Vec<Place>,
    /// The first place of each string.
    pub strings: BTreeMap<String, Place>,
}

pub struct Reader<'a> {
    file: usize,
    text: &'a str,
    productions: &'a mut Productions,
    marks: &'a mut Marks,
    session: &'a mut Session,
    comments: Comments,
    /// The offsets of the classes that are really the numbers of productions.
    numbers: HashSet<usize>,
    is_terminal: bool,
}

pub fn declare(root: Node, file: usize, scope: &mut Scope) {
    for production in root.children().filter(|it| it.kind() == Kind::Production) {
        production.children().take(1).for_each(|it| _ = scope.declare(name(it), file));
    }
}

impl Expressions<Kind> for Reader<'_> {
    fn comments(&mut self) -> &mut Comments {
        &mut self.comments
    }

    fn item(&mut self, node: Node) -> Expr {
        let operands = node.children().filter(|it| it.kind() == Kind::Repetition);
        let mut operands = Vec::from_iter(operands.map(|it| self.repetition(it)));
        let left = operands.remove(0);
        if operands.is_empty() {
            return left;
        }
        Expr::Difference(Box::new(left), Box::new(Expr::choice(operands)))
    }

    fn is_item(&self, node: Node) -> bool {
        !self.numbers.contains(&node.span().start)
    }
}

impl<'a> Reader<'a> {
    pub fn new(
        file: usize,
        text: &'a str,
        productions: &'a mut Productions,
        marks: &'a mut Marks,
        session: &'a mut Session,
    ) -> Self {
        let (comments, numbers, is_terminal) = Default::default();
        Self { file, text, productions, marks, session, comments, numbers, is_terminal }
    }

    pub fn file(mut self, root: Node, built_in: usize) {
        self.comments = Comments::new(root, &mut |it| match it.kind() {
            Kind::BlockComment | Kind::PascalComment => Some(delimited(it.text(), 2, 2)),
            Kind::LineComment => Some(delimited(it.text(), 2, 0)),
            Kind::HashComment => Some(delimited(it.text(), 1, 0)),
            Kind::Remark => Some(Comment::line(it.text())),
            Kind::Constraint => {
                self.marks.constraints.push(Place::new(self.file, it.span().range()));
                Some(Comment::inline(it.text()))
            }
            _ => None,
        });
        let numbers = self.find_numbers(root);
        let mut is_past_mark = self.file == built_in;
        for node in root.children().filter(|it| !it.is_skip()) {
            let start = node.span().start;
            if node.kind() == Kind::Class {
                if !self.numbers.contains(&start) {
                    self.session.error(self.place(node), "this class is in no production");
                }
                continue;
            }
            self.productions.pending.extend(self.comments.before(start));
            if node.kind() == Kind::Terminals {
                self.productions.note(node.text());
                self.marks.divided.insert(self.file);
                is_past_mark = true;
            } else {
                self.is_terminal = is_past_mark;
                self.production(node, numbers.get(&start).copied());
            }
        }
        self.productions.pending.extend(self.comments.before(usize::MAX));
        self.productions.pending.push(Declaration::Blank);
    }

    /// The number of each production that has one, by the offset of its name.
    fn find_numbers<'t>(&mut self, root: Node<'t>) -> BTreeMap<usize, &'t str> {
        let tokens = Vec::from_iter(root.tokens().filter(|it| !it.is_skip()));
        let breaks = |a: Node, b: Node| self.text[a.span().end..b.span().start].contains('\n');
        let mut numbers = BTreeMap::new();
        for (index, window) in tokens.windows(3).enumerate() {
            let &[number, name, sign] = window else { continue };
            if number.kind() != Kind::Class || sign.text() != "::=" {
                continue;
            }
            let inside = number.text()[1..number.text().len() - 1].trim();
            let has_form = inside.contains(|it: char| it.is_ascii_digit())
                && inside.chars().all(|it| it.is_ascii_alphanumeric() || it == '.');
            // `[01]` at the end of a line is a class, unless it has the line to itself as the cell
            // of a table does, in a file whose productions have numbers.
            let before = index.checked_sub(1).map(|it| tokens[it]);
            let is_cell = before.is_none_or(|it| {
                it.kind() == Kind::Terminals || (!numbers.is_empty() && breaks(it, number))
            });
            let is_operand = before.is_some_and(|it| matches!(it.text(), "::=" | "|" | "-"));
            if has_form && !is_operand && (is_cell || !breaks(number, name)) {
                self.numbers.insert(number.span().start);
                numbers.insert(name.span().start, number.text());
            }
        }
        numbers
    }

    fn production(&mut self, node: Node, number: Option<&str>) {
        let parts = Vec::from_iter(node.children().filter(|it| !it.is_skip()));
        let Some(&choice) = parts.iter().find(|it| it.kind() == Kind::Choice) else { return };
        let place = self.place(parts[0]);
        let scope = &mut self.productions.scope;
        let name = match node.kind() {
            Kind::Pass => scope.names.fresh("SKIPPED"),
            _ => scope.resolve(name(parts[0]), place),
        };
        if node.kind() == Kind::Pass {
            self.marks.passes.push((name.clone(), place));
            self.is_terminal = true;
        }
        let is_number = |it: &Node| self.numbers.contains(&it.span().start);
        let last =
            node.tokens().filter(|it| !it.is_skip() && !is_number(it)).last().unwrap_or(node);
        if last.kind() == Kind::Class && last.parent() == Some(node) {
            self.session.error(self.place(last), "this class is in no production");
        }
        let body = self.alternatives(choice);
        let number = number.map(|it| Declaration::Comment(Comment::inline(it)));
        let trailing =
            Vec::from_iter(number.into_iter().chain(self.comments.trailing(last.span().end)));
        let is_explicit =
            |it: &Comment| it.text.replace(char::is_whitespace, "").starts_with("ws:explicit");
        let mut has_note = self.comments.next_on_lines(last.span().end).any(is_explicit)
            || trailing.iter().any(|it| matches!(it, Declaration::Comment(it) if is_explicit(it)));
        body.walk(&mut |it| has_note |= matches!(it, Expr::Comment(it) if is_explicit(it)));
        if has_note {
            self.marks.explicit.insert(name.clone());
        }
        if self.is_terminal || has_note {
            self.marks.terminals.insert(name.clone());
        }
        let index = self.productions.define(name, body, place, self.session);
        self.productions.list[index].trailing.extend(trailing);
    }

    fn repetition(&mut self, node: Node) -> Expr {
        let parts = Vec::from_iter(node.children().filter(|it| !it.is_skip()));
        let (text, place) = (parts[0].text(), self.place(parts[0]));
        let mut expr = match parts[0].kind() {
            Kind::Name => Expr::Name(self.productions.scope.resolve(name(parts[0]), place)),
            Kind::String => self.string(&text[1..text.len() - 1], place),
            Kind::Character | Kind::Class => self.class(text, place),
            Kind::Link => self.link(text, place),
            _ if text == "." => class::expr(&class::range('\0', char::MAX)),
            _ => self.alternatives(parts[1]),
        };
        for suffix in parts[1..].iter().filter(|it| it.is_token()) {
            expr = match suffix.text() {
                "?" => expr.repeat(0, Some(1)),
                "*" => expr.repeat(0, None),
                "+" => expr.repeat(1, None),
                _ => expr,
            };
        }
        expr
    }

    fn string(&mut self, text: &str, place: Place) -> Expr {
        if text.is_empty() {
            return Expr::EMPTY;
        }
        if matches!(text, "\\n" | "\\r" | "\\t" | "\\r\\n") {
            self.warn_of_escape(place);
        }
        let text = text.replace('\u{a0}', " ");
        self.marks.strings.entry(text.clone()).or_insert(place);
        Expr::Literal(text)
    }

    /// Reads `[…]` or `#x20`.
    fn class(&mut self, text: &str, place: Place) -> Expr {
        let inside = text.strip_prefix('[').map_or(text, |it| &it[..it.len() - 1]);
        let negated = inside.strip_prefix('^').filter(|it| !it.is_empty());
        let (mut rest, mut ranges) = (negated.unwrap_or(inside), Vec::new());
        while let Some(first) = next_code_point(&mut rest) {
            let mut last = first;
            if let Some(after) = rest.strip_prefix('-').filter(|it| !it.is_empty()) {
                rest = after;
                last = next_code_point(&mut rest).unwrap_or(first);
            }
            if last < first {
                self.session
                    .error(place, "a range in this class has its bounds the wrong way round")
                    .note("`[ ]` holds characters; what is optional is written `( )?`");
            }
            ranges.extend_from_slice(class::code_points(first, last).ranges());
        }
        let mut class = Class::new(ranges);
        if negated.is_some() {
            class.negate();
        }
        if ["\\n", "\\r", "\\t", "\\s", "\\d", "\\w"].iter().any(|it| inside.contains(it))
            && !inside.contains('"')
        {
            self.warn_of_escape(place);
        } else if self.looks_optional(inside) {
            self.session
                .warning(place, "this is read as a class of characters")
                .help("if it is an optional part, write `( )?`");
        }
        if class.ranges().is_empty() {
            self.session.warning(place, "no text has such a character, so this matches nothing");
            return Expr::sequence([nothing(), Expr::Comment(Comment::inline(text))]);
        }
        match class::few(&class).as_deref() {
            Some(&[only]) if !only.is_alphabetic() => Expr::Literal(only.to_string()),
            _ => class::expr(&class),
        }
    }

    /// Whether a class holds a name or a string, as brackets do in other kinds of EBNF.
    fn looks_optional(&self, inside: &str) -> bool {
        inside.split_whitespace().any(|word| {
            let is_string = word.len() > 2
                && ['"', '\''].iter().any(|&it| word.starts_with(it) && word.ends_with(it));
            let name = word.trim_matches(['<', '>']);
            is_string
                || (inside.len() > 2 && self.productions.scope.find(name, self.file).is_some())
        })
    }

    fn warn_of_escape(&mut self, place: Place) {
        self.session
            .warning(place, "this notation has no escapes, so the backslash stands for itself")
            .help("write a line end as `#xA`, and a tab as `#x9`");
    }

    /// Reads a link such as `[http://www.w3.org/TR/REC-xml#NT-Char]XML`.
    fn link(&mut self, text: &str, place: Place) -> Expr {
        self.is_terminal = true;
        let target = text.split_once("#NT-").filter(|it| it.0.to_ascii_lowercase().contains("xml"));
        let name = target.and_then(|it| it.1.split_once(']')).map(|it| format!("XML_{}", it.0));
        if let Some(name) = name.and_then(|it| self.productions.scope.find(&it, self.file)) {
            return Expr::Name(name.to_owned());
        }
        self.session
            .warning(place, "this link is not followed, so it matches nothing")
            .help("fill it in");
        Expr::sequence([nothing(), Expr::Comment(Comment::inline(&format!("TODO: {text}")))])
    }

    fn place(&self, node: Node) -> Place {
        Place::new(self.file, node.span().range())
    }
}

fn name(node: Node<'_>) -> &str {
    node.text().trim_matches(['<', '>'])
}

fn next_code_point(rest: &mut &str) -> Option<u32> {
    let after = rest.strip_prefix("#x").unwrap_or_default();
    let (digits, after) = after.split_at(after.bytes().take_while(u8::is_ascii_hexdigit).count());
    if !digits.is_empty() {
        *rest = after;
        return Some(u32::from_str_radix(digits, 16).unwrap_or(u32::MAX));
    }
    let character = rest.chars().next()?;
    *rest = &rest[character.len_utf8()..];
    Some(if character == '\u{a0}' { ' ' } else { character }.into())
}
