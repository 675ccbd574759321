//! From the text of one file to its [`File`]. Code becomes a comment, with a warning.

use std::collections::VecDeque;

use super::antlr::{Kind, parse_file};
use super::ast::{
    Alternative, Command, Count, Element, File, GrammarKind, Item, Name, Rule, RuleKind,
};
use super::characters::{CharacterSet, unquote};
use crate::model::Comment;
use crate::{Place, Session};

type Node<'a> = ll_gen::Node<'a, Kind>;

/// Groups may nest this deep, which keeps the result within ll-gen's own limit.
const MOST_NESTING: usize = 60;

struct Reader<'a> {
    session: &'a mut Session,
    file: usize,
    text: &'a str,
    /// Those that have no place in the result yet.
    comments: VecDeque<Node<'a>>,
    depth: usize,
}

pub fn read(session: &mut Session, file: usize) -> Option<File> {
    let source = session.source(file);
    if source.fault().is_some() {
        return None;
    }
    let text = source.text();
    let tree = parse_file(text).map_err(|it| session.syntax_error(file, &it, "ANTLR 4")).ok()?;
    let is_comment = |it: &Node<'_>| matches!(it.kind(), Kind::LineComment | Kind::BlockComment);
    let comments = tree.tokens().filter(is_comment).collect();
    Reader { session, file, text, comments, depth: 0 }.file(tree.root())
}

fn children(node: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    node.children().filter(|child| !child.is_skip())
}

fn all(node: Node<'_>, kind: Kind) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(move |child| child.kind() == kind)
}

fn child(node: Node<'_>, kind: Kind) -> Option<Node<'_>> {
    all(node, kind).next()
}

/// The name and the value of each option inside.
fn options(node: Node<'_>) -> impl Iterator<Item = (&str, Node<'_>)> {
    all(node, Kind::Option)
        .filter_map(|it| Some((children(it).next()?.text(), children(it).last()?)))
}

impl<'a> Reader<'a> {
    fn file(&mut self, root: Node<'a>) -> Option<File> {
        let header = child(root, Kind::Header)?;
        let mut preamble = Vec::new();
        self.lead_up_to(header.span().start, &mut preamble);
        let mut file = File {
            kind: match children(header).next()?.text() {
                "lexer" => GrammarKind::Lexer,
                "parser" => GrammarKind::Parser,
                _ => GrammarKind::Combined,
            },
            name: self.name(child(header, Kind::Name)?),
            preamble,
            vocabulary: None,
            ignores_case: false,
            imports: Vec::new(),
            items: Vec::new(),
        };
        for node in children(root).skip(1) {
            self.lead_up_to(node.span().start, &mut file.items);
            self.declaration(node, &mut file)?;
        }
        self.lead_up_to(self.text.len(), &mut file.items);
        Some(file)
    }

    fn declaration(&mut self, node: Node<'a>, file: &mut File) -> Option<()> {
        let names = |node| all(node, Kind::Name);
        match node.kind() {
            Kind::Options => {
                for (key, value) in options(node) {
                    match key {
                        "tokenVocab" => file.vocabulary = Some(self.name(value)),
                        "caseInsensitive" => file.ignores_case = value.text() == "true",
                        // Any other option is about the generated code, and changes no tree.
                        "superClass" => {
                            file.items.push(self.lost_item(value.parent()?, "a superclass"))
                        }
                        _ => file.items.push(Item::Comment(Comment::line(value.parent()?.text()))),
                    }
                }
            }
            Kind::Imports => {
                for imported in all(node, Kind::Imported) {
                    file.imports.push(self.name(names(imported).last()?));
                }
            }
            Kind::Tokens => {
                file.items.push(Item::Tokens(names(node).map(|it| self.name(it)).collect()))
            }
            Kind::NamedAction => file.items.push(self.lost_item(node, "an action")),
            Kind::ModeLine => file.items.push(Item::Mode(names(node).next()?.text().to_owned())),
            Kind::ParserRule | Kind::LexerRule => self.rule(node, &mut file.items)?,
            _ => {}
        }
        Some(())
    }

    fn rule(&mut self, node: Node<'a>, items: &mut Vec<Item>) -> Option<()> {
        let kind = match (node.kind(), children(node).next()?.text()) {
            (Kind::ParserRule, _) => RuleKind::Parser,
            (_, "fragment") => RuleKind::Fragment,
            _ => RuleKind::Token,
        };
        let name = self.name(child(node, Kind::Lower).or(child(node, Kind::Upper))?);
        let place = name.place;
        let mut rule = Rule { name, kind, ignores_case: None, alternatives: Vec::new(), place };
        let mut handlers = Vec::new();
        for part in children(node) {
            match part.kind() {
                Kind::Options => {
                    let option = options(part).find(|(key, _)| *key == "caseInsensitive");
                    rule.ignores_case = option.map(|(_, value)| value.text() == "true");
                }
                Kind::Signature => items.push(self.lost_item(part, "the signature of a rule")),
                Kind::NamedAction => items.push(self.lost_item(part, "an action")),
                Kind::Handler => handlers.push(self.lost_item(part, "an exception handler")),
                Kind::Alternatives | Kind::LexerAlternatives => {
                    // What stands between the name and the colon is about the whole rule.
                    let colon = children(node).find(|it| it.text() == ":")?;
                    for comment in self.comments_before(colon.span().start) {
                        items.push(Item::Comment(Comment { own_line: true, ..comment }));
                    }
                    (rule.alternatives, rule.place) = (self.alternatives(part)?, self.place(part));
                }
                _ => {}
            }
        }
        items.push(Item::Rule(rule));
        items.append(&mut handlers);
        Some(())
    }

    fn alternatives(&mut self, node: Node<'a>) -> Option<Vec<Alternative>> {
        let closer = std::iter::successors(node.next_sibling(), |it| it.next_sibling())
            .find(|it| !it.is_skip())?;
        let parts: Vec<_> = children(node).chain([closer]).collect();
        parts.chunks(2).map(|pair| self.alternative(pair[0], pair[1].span().start)).collect()
    }

    /// It takes the comments up to `end`.
    fn alternative(&mut self, node: Node<'a>, end: usize) -> Option<Alternative> {
        let mut alternative = Alternative::default();
        for part in children(node) {
            let comments = self.comments_before(part.span().start);
            alternative.elements.extend(comments.into_iter().map(Element::Comment));
            match part.kind() {
                Kind::ElementOptions => {
                    alternative.groups_right =
                        options(part).any(|(key, value)| (key, value.text()) == ("assoc", "right"));
                }
                Kind::Element | Kind::LexerElement => {
                    alternative.elements.extend(self.element(part)?.into_items());
                }
                Kind::Name => alternative.label = Some(part.text().to_owned()),
                Kind::Command => {
                    let argument = children(part).nth(2).map(|it| it.text().to_owned());
                    let name = self.name(children(part).next()?);
                    alternative.commands.push(Command { name, argument });
                }
                _ => {}
            }
        }
        alternative.elements.extend(self.comments_before(end).into_iter().map(Element::Comment));
        Some(alternative)
    }

    fn element(&mut self, node: Node<'a>) -> Option<Element> {
        if let Some(action) = child(node, Kind::Action) {
            return Some(Element::Comment(match children(action).count() {
                1 => self.lost(action, "an action"),
                _ => self.lost_predicate(action),
            }));
        }
        let atom = child(node, Kind::Atom).or(child(node, Kind::LexerAtom))?;
        let mut element = self.atom(atom)?;
        if let Some(suffix) = child(node, Kind::Suffix) {
            let count = match &suffix.text()[..1] {
                "?" => Count::Optional,
                "*" => Count::Star,
                _ => Count::Plus,
            };
            let is_lazy = children(suffix).count() == 2;
            element = Element::Repeat { body: Box::new(element), count, is_lazy };
        }
        if let Some(label) = child(node, Kind::Name).filter(|_| node.kind() == Kind::Element) {
            element = Element::Label(label.text().to_owned(), Box::new(element));
        }
        Some(match child(atom, Kind::Arguments) {
            Some(it) => {
                Element::Sequence(vec![element, Element::Comment(self.lost(it, "an argument"))])
            }
            None => element,
        })
    }

    fn atom(&mut self, node: Node<'a>) -> Option<Element> {
        let (first, place) = (children(node).next()?, self.place(node));
        if self.depth > MOST_NESTING {
            self.session.error(self.place(first), format!("groups nest over {MOST_NESTING} deep"));
            return None;
        }
        self.depth += 1;
        let read = match (first.kind(), first.text()) {
            (Kind::Upper, "EOF") => Ok(Element::Eof),
            (Kind::Upper | Kind::Lower, name) => {
                Ok(Element::Reference(name.into(), self.place(first)))
            }
            (Kind::Literal, _) => literal(node, place),
            (Kind::Set, text) => CharacterSet::read(text).map(Element::Set),
            (_, ".") => Ok(Element::Any),
            (_, "~") => Ok(Element::Not(Box::new(self.atom(children(node).last()?)?), place)),
            _ => Ok(self.group(node)?),
        };
        self.depth -= 1;
        Some(read.unwrap_or_else(|fault| {
            self.session.error(place, fault);
            Element::Any
        }))
    }

    fn group(&mut self, node: Node<'a>) -> Option<Element> {
        let actions = all(node, Kind::NamedAction).map(|it| self.lost(it, "an action"));
        let actions: Vec<Element> = actions.map(Element::Comment).collect();
        let inner = child(node, Kind::Alternatives).or(child(node, Kind::LexerAlternatives))?;
        let mut alternatives = self.alternatives(inner)?;
        alternatives[0].elements.splice(..0, actions);
        for command in alternatives.iter().filter_map(|it| it.commands.first()) {
            self.session.error(command.name.place, "a command cannot stand inside parentheses");
        }
        Some(Element::Choice(alternatives.iter().map(Alternative::body).collect()))
    }

    fn lost(&mut self, node: Node<'a>, what: &str) -> Comment {
        self.session
            .warning(self.place(node), format!("{what} does not carry over"))
            .note("it is a comment in the result");
        Comment::inline(node.text())
    }

    fn lost_predicate(&mut self, node: Node<'a>) -> Comment {
        self.session
            .warning(self.place(node), "a predicate does not carry over")
            .note("it is a comment in the result, which parses as if it always held")
            .help("a test of the next tokens or characters can be written with `&` or `!`");
        Comment::inline(node.text())
    }

    fn lost_item(&mut self, node: Node<'a>, what: &str) -> Item {
        self.lost(node, what);
        Item::Comment(Comment::line(node.text()))
    }

    /// Adds the comments before `end`, and the blank lines before and after each.
    fn lead_up_to(&mut self, end: usize, items: &mut Vec<Item>) {
        loop {
            let next = self.comments.front().map_or(end, |it| it.span().start).min(end);
            if self.line_ends_before(next) > 1 {
                items.push(Item::Blank);
            }
            let Some(comment) = self.next_comment(end) else { return };
            items.push(Item::Comment(comment));
        }
    }

    fn comments_before(&mut self, end: usize) -> Vec<Comment> {
        std::iter::from_fn(|| self.next_comment(end)).collect()
    }

    fn next_comment(&mut self, end: usize) -> Option<Comment> {
        let node = self.comments.front().copied().filter(|it| it.span().start < end)?;
        self.comments.pop_front();
        let (start, block) = (node.span().start, node.kind() == Kind::BlockComment);
        let mut text = &node.text()[2..];
        if block {
            text = &text[..text.len() - 2];
            text = text.strip_prefix('*').filter(|it| !it.starts_with('*')).unwrap_or(text);
        }
        let own_line = self.line_ends_before(start) > 0 || start == 0;
        Some(Comment { text: text.to_owned(), block, own_line })
    }

    fn line_ends_before(&self, offset: usize) -> usize {
        self.text[self.text[..offset].trim_end().len()..offset].matches('\n').count()
    }

    fn name(&self, node: Node<'_>) -> Name {
        Name { text: node.text().trim_matches('\'').to_owned(), place: self.place(node) }
    }

    fn place(&self, node: Node<'_>) -> Place {
        Place::new(self.file, node.span().range())
    }
}

/// A literal, or a range from one to another.
fn literal(atom: Node<'_>, place: Place) -> Result<Element, String> {
    let texts: Result<Vec<_>, _> = all(atom, Kind::Literal).map(|it| unquote(it.text())).collect();
    match &texts?.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
        [[]] => Err("a literal cannot be empty".to_owned()),
        [points] => Ok(match points.iter().map(|&point| char::from_u32(point)).collect() {
            Some(text) => Element::Literal { text, ignores_case: false, place },
            // Half of a surrogate pair is in no text.
            None => Element::Set(CharacterSet::default()),
        }),
        [[first], [last]] if first <= last => {
            Ok(Element::Set(CharacterSet::of(&[(*first, *last)])))
        }
        _ => Err("a range goes from one character to a later one".to_owned()),
    }
}
