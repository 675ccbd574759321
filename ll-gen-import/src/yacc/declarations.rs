//! Reads a file, and the directives in it.

use std::collections::{HashMap, HashSet};

use super::ast::{Action, END, ERROR, File, Part, Precedence, Symbol, SymbolId};
use super::{Kind, Node};
use crate::model::{Comment, Declaration};
use crate::names::Names;
use crate::productions::{Comments, delimited, unknown_start};
use crate::{Place, Session};

pub struct Reader<'a> {
    pub file: File,
    pub comments: Comments,
    pub session: &'a mut Session,
    pub actions: Vec<Place>,
    /// All else that does not carry over.
    pub ignored: Vec<Place>,
    /// Whether a rule without `%prec` has the precedence of its last token.
    has_default_precedence: bool,
    /// The symbols by name, and by the text of a literal or an alias.
    symbols: HashMap<(bool, String), SymbolId>,
    placed: HashSet<SymbolId>,
    names: Names,
    levels: usize,
    start: Option<SymbolId>,
}

pub fn read(root: Node, start: Option<&str>, session: &mut Session) -> Option<File> {
    let mut reader = Reader::new(root, session);
    let nodes = Vec::from_iter(root.children().filter(|it| !it.is_skip()));
    // An alias and `%no-default-prec` hold for the whole file.
    nodes.iter().filter(|it| it.kind() == Kind::Declaration).for_each(|&it| reader.preview(it));
    for node in nodes {
        reader.layout(node.span().start);
        match node.kind() {
            Kind::Declaration => reader.declaration(node),
            Kind::Rule => reader.rule(node),
            Kind::Prologue | Kind::Epilogue if !node.text()[2..].trim().is_empty() => {
                reader.ignore(node)
            }
            _ => {}
        }
    }
    reader.layout(usize::MAX);
    reader.finish(start)
}

impl<'a> Reader<'a> {
    fn new(root: Node, session: &'a mut Session) -> Self {
        let comments = Comments::new(root, &mut |it| match it.kind() {
            Kind::BlockComment => Some(delimited(it.text(), 2, 2)),
            Kind::LineComment => Some(delimited(it.text(), 2, 0)),
            _ => None,
        });
        let predefined = [("YYEOF", END), ("error", ERROR), ("YYerror", ERROR)];
        let file = File {
            symbols: [END, ERROR].iter().map(|_| Symbol::default()).collect(),
            rules: Default::default(),
            start: END,
            parts: Vec::new(),
            keeps_conflicts: false,
        };
        Self {
            file,
            comments,
            session,
            actions: Vec::new(),
            ignored: Vec::new(),
            has_default_precedence: true,
            symbols: predefined.iter().map(|it| ((false, it.0.to_owned()), it.1)).collect(),
            placed: HashSet::from([END, ERROR]),
            names: Names::default(),
            levels: 0,
            start: None,
        }
    }

    /// The symbol that a name, a character or a string stands for.
    pub fn symbol(&mut self, node: Node) -> SymbolId {
        let key = self.key(node);
        *self.symbols.entry(key).or_insert_with_key(|(is_literal, text)| {
            let mut symbol = Symbol { place: place(node), ..Symbol::default() };
            match is_literal {
                true => symbol.spelling = Some(text.clone()),
                false => symbol.name = self.names.fresh(text),
            }
            self.file.symbols.push(symbol)
        })
    }

    fn key(&mut self, node: Node) -> (bool, String) {
        let text = match node.kind() {
            Kind::Name => return (false, node.text().to_owned()),
            Kind::Translated => &node.text()[2..node.text().len() - 1],
            _ => node.text(),
        };
        let text = unescape(&text[1..text.len() - 1]).filter(|it| !it.is_empty());
        if text.is_none() {
            self.session.error(place(node), "this literal is empty, or has a bad escape");
        }
        (true, text.unwrap_or_default())
    }

    fn preview(&mut self, node: Node) {
        let (directive, arguments) = split(node);
        match &*directive {
            "%no-default-prec" | "%default-prec" => {
                self.has_default_precedence = directive == "%default-prec"
            }
            "%glr-parser" => self.file.keeps_conflicts = true,
            "%define" if arguments.first().is_some_and(|it| it.text() == "lr.type") => {
                self.file.keeps_conflicts |= !node.text().contains("lalr");
            }
            "%token" | "%term" | "%0" => self.tokens(&arguments),
            _ => {}
        }
    }

    /// Takes in `<type> NAME number "alias"`, of which only the name is needed.
    fn tokens(&mut self, arguments: &[Node]) {
        let (mut open, mut has_value) = (None, false);
        for (index, &node) in arguments.iter().enumerate() {
            match (node.kind(), open) {
                (Kind::Tag, _) => has_value = true,
                (Kind::Name, _) if arguments.get(index + 1).is_some_and(|it| it.text() == "0") => {
                    self.symbols.insert((false, node.text().to_owned()), END);
                    open = Some(END);
                }
                (Kind::Name | Kind::Character, _) => {
                    let symbol = self.symbol(node);
                    self.file.symbols[symbol].is_declared = true;
                    open = Some(symbol);
                }
                (Kind::String | Kind::Translated, Some(symbol)) => {
                    let key = self.key(node);
                    let (alias, token) = (key.1.clone(), &mut self.file.symbols[symbol]);
                    let has_word = alias.contains(char::is_alphabetic);
                    let describes = (has_word && (has_value || alias.contains(' ')))
                        || node.kind() == Kind::Translated;
                    let is_new = *self.symbols.entry(key).or_insert(symbol) == symbol;
                    if describes || token.name.is_empty() || !is_new {
                        token.description = Some(alias);
                    } else {
                        token.spelling = Some(alias);
                    }
                    open = None;
                }
                _ => {}
            }
        }
    }

    fn declaration(&mut self, node: Node) {
        let (directive, arguments) = split(node);
        let symbols = arguments
            .iter()
            .filter(|it| matches!(it.kind(), Kind::Name | Kind::Character | Kind::String));
        let tie = match &*directive {
            "%left" | "%<" => Some(Action::Reduce),
            "%right" | "%>" => Some(Action::Shift),
            "%nonassoc" | "%binary" | "%2" => Some(Action::Error),
            "%precedence" => None,
            "%token" | "%term" | "%0" => {
                self.ignored.extend(
                    arguments
                        .iter()
                        .filter(|it| {
                            matches!(it.kind(), Kind::Tag | Kind::Number) && it.text() != "0"
                        })
                        .map(|&it| place(it)),
                );
                for &node in &arguments {
                    self.layout(node.span().start);
                    match node.kind() {
                        Kind::Name => self.place_token(node),
                        Kind::Tag => self.note(&format!("%token {}", node.text())),
                        Kind::Number => self.remark(node.text()),
                        _ => {}
                    }
                }
                return;
            }
            "%start" if arguments.len() == 1 && arguments[0].kind() == Kind::Name => {
                return self.start = Some(self.symbol(arguments[0]));
            }
            "%start" => {
                self.session.error(place(node), "`%start` takes the name of one rule");
                return;
            }
            "%no-default-prec" | "%default-prec" => return self.quote(node),
            _ => return self.ignore(node),
        };
        self.quote(node);
        self.levels += 1;
        for &node in symbols {
            let symbol = self.symbol(node);
            if self.file.symbols[symbol]
                .precedence
                .replace(Precedence { level: self.levels, tie })
                .is_some()
            {
                self.session.error(place(node), "this token has a precedence already");
            }
        }
    }

    fn place_token(&mut self, node: Node) {
        let symbol = self.symbol(node);
        if symbol == END {
            self.note(&format!("{} is the end of input, `!.`", node.text()));
        } else if self.placed.insert(symbol) {
            self.file.parts.push(Part::Token(symbol));
        }
    }

    fn layout(&mut self, offset: usize) {
        self.file.parts.push(Part::Layout(self.comments.before(offset)));
    }

    fn note(&mut self, text: &str) {
        let comment = Comment::line(&text.trim_end().replace('\n', "\n "));
        self.file.parts.push(Part::Layout(vec![Declaration::Comment(comment)]));
    }

    fn remark(&mut self, text: &str) {
        self.file.parts.push(Part::Layout(vec![Declaration::Comment(Comment::inline(text))]));
    }

    /// Keeps a part of the file as a comment, which has the comments inside it.
    fn quote(&mut self, node: Node) {
        self.comments.before(node.span().end - 1);
        let mut text = node.text().to_owned();
        for declaration in self.comments.trailing(node.span().end) {
            if let Declaration::Comment(comment) = declaration {
                text = format!("{text}  // {}", comment.text.trim());
            }
        }
        self.note(&text);
    }

    fn ignore(&mut self, node: Node) {
        self.quote(node);
        let start = node.span().start;
        let line = node.text().lines().next().unwrap_or_default();
        self.ignored.push(Place::new(0, start..start + line.len()));
    }

    fn finish(mut self, start: Option<&str>) -> Option<File> {
        let first = self.file.parts.iter().find_map(|part| match part {
            Part::Rules { rules, .. } => Some(self.file.rules[rules[0]].left),
            _ => None,
        });
        let Some(mut chosen) = self.start.or(first) else {
            self.session.error(Place::default(), "the grammar has no rules");
            return None;
        };
        if let Some(written) = start {
            let found = self.symbols.get(&(false, written.to_owned()));
            let Some(&found) = found.filter(|&&it| !self.file.is_terminal(it)) else {
                let rules = self.file.symbols.iter().filter(|it| !it.rules.is_empty());
                unknown_start(
                    written,
                    &Vec::from_iter(rules.map(|it| &*it.name)),
                    self.file.symbols[chosen].place,
                    self.session,
                );
                return None;
            };
            chosen = found;
        }
        if self.file.is_terminal(chosen) {
            self.session.error(self.file.symbols[chosen].place, "the start symbol has no rules");
        }
        for symbol in
            self.file.symbols.iter().filter(|it| it.is_declared || it.precedence.is_some())
        {
            if let Some(&rule) = symbol.rules.first() {
                let text = format!("`{}` is a token, so it cannot have a rule", symbol.name);
                self.session.error(self.file.rules[rule].place, text);
            }
        }
        self.session.warn_each(
            &self.actions,
            "an action does not carry over, and is kept as a comment",
            "do its work on the tree",
        );
        let text = "this does not carry over, and is kept as a comment";
        self.session.warn_each(
            &self.ignored,
            text,
            "the parser builds a tree, and has no code or types of values",
        );
        if self.has_default_precedence {
            self.rank_by_last_tokens();
        }
        self.file.start = chosen;
        (!self.session.has_errors()).then_some(self.file)
    }
}

pub fn place(node: Node) -> Place {
    Place::new(0, node.span().range())
}

/// The directive, which may be written with `_` for `-`, and its arguments.
fn split(declaration: Node<'_>) -> (String, Vec<Node<'_>>) {
    let mut parts = Vec::from_iter(declaration.children().filter(|it| !it.is_skip()));
    (parts.remove(0).text().replace('_', "-"), parts)
}

/// Reads C's escapes.
fn unescape(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let first = after.chars().next()?;
        let (skipped, radix, most) = match first {
            '0'..='7' => (0, 8, 3),
            'x' | 'U' => (1, 16, 8),
            'u' => (1, 16, 4),
            _ => {
                let index = "abfnrtv\\'\"?".find(first)?;
                text.push(b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[index].into());
                rest = &after[1..];
                continue;
            }
        };
        let count = after[skipped..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        let (digits, after) = after[skipped..].split_at(count);
        text.push(char::from_u32(u32::from_str_radix(digits, radix).ok()?)?);
        rest = after;
    }
    Some(text + rest)
}
