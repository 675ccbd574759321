//! Makes the declarations of tokens, skips and fragments, so that the same ones win as in ANTLR.
//!
//! At equal length ANTLR takes the earlier rule, but ll-gen puts literals first. So a literal that
//! an earlier rule matches too is written as a pattern. The rules of a mode that make one kind of
//! token become one declaration, at the place of the first.

mod naming;
mod rivals;

use std::collections::HashMap;

use super::Patterns;
use super::entries::{Action, Entry};
use super::language::Language;
use super::spell::Speller;
use crate::Session;
use crate::antlr::ast::{Count, Element, Rule, RuleKind};
use crate::antlr::characters::{has_cases, spell_text};
use crate::antlr::load::Whole;
use crate::antlr::names::Namespace;
use crate::model::{Comment, Declaration, Definition, Expr, Role};
use crate::names::{Names, rust_identifier};

#[derive(Default)]
pub struct Tokens {
    /// The header's attribute for case, if it needs one.
    pub case_attribute: Option<&'static str>,
    /// For each mode of the source, its name in the result. The first is `main`.
    pub modes: Vec<(String, String)>,
    /// What takes the place of each lexer rule.
    pub declarations: HashMap<String, Vec<Declaration>>,
    /// For each kind of token that the parser can get, what a rule writes for it.
    pub kinds: HashMap<String, Vec<Expr>>,
    /// The literals that a rule can write for a token, each with the token's name.
    pub literals: HashMap<String, String>,
}

struct Declarer<'a> {
    patterns: &'a Patterns,
    entries: Vec<Entry>,
    languages: Vec<Language>,
    /// For each entry, the first that it shares a declaration with.
    hosts: Vec<usize>,
    /// For each entry, the later ones that beat it at the end of input.
    longer_at_end: Vec<Vec<usize>>,
    /// For each entry, the name of that declaration.
    names: Vec<String>,
    speller: Speller,
    /// The rules and entries that need a fragment beside any token, with its name.
    fragments: HashMap<String, String>,
    tokens: Tokens,
    session: &'a mut Session,
}

pub(super) fn declare(
    whole: &Whole,
    patterns: &Patterns,
    all: Vec<Entry>,
    modes: &[String],
    namespace: &mut Namespace,
    session: &mut Session,
) -> Tokens {
    let (mut entries, mut languages) = (Vec::new(), Vec::new());
    let after_more = modes_after_more(&all);
    for entry in all {
        let language = patterns.language(&entry.key);
        let matches_empty = language.start().accept();
        if matches_empty {
            session
                .warning(entry.place, format!("`{}` can match the empty text", entry.rule))
                .note("no token is empty in ll-gen, so such a match does not carry over");
        }
        let may_match_nothing = language.accepts_at_end(&language.start());
        if may_match_nothing && !matches_empty && !entry.is_skip && after_more.contains(&entry.mode)
        {
            session
                .warning(
                    entry.place,
                    format!("`{}` cannot end a token with `EOF` alone", entry.rule),
                )
                .note("what `more` has read at the end of input is skipped, and makes no token");
        }
        if patterns.definitions[&entry.key] != Element::NOTHING
            && (!may_match_nothing || language.matches_some_text())
        {
            entries.push(entry);
            languages.push(language);
        }
    }
    let host = |index: usize| entries[..index].iter().position(|it| it.joins(&entries[index]));
    let hosts = (0..entries.len()).map(|index| host(index).unwrap_or(index)).collect();
    let speller = Speller { ignores_case: patterns.ignores_case, stand_ins: HashMap::new() };
    let tokens = Tokens {
        case_attribute: case_attribute(patterns),
        modes: mode_names(modes),
        ..Tokens::default()
    };
    let (longer_at_end, names, fragments) = Default::default();
    let mut declarer = Declarer {
        patterns,
        entries,
        languages,
        hosts,
        longer_at_end,
        names,
        speller,
        fragments,
        tokens,
        session,
    };
    declarer.longer_at_end = declarer.find_longer_at_end();
    declarer.name_tokens(namespace);
    declarer.name_fragments(whole, namespace);
    declarer.declare_implicit();
    whole.lexer_rules().for_each(|rule| declarer.declare_rule(rule));
    declarer.find_literals();
    declarer.tokens
}

/// The modes in which a token that `more` has started may go on.
fn modes_after_more(entries: &[Entry]) -> Vec<usize> {
    let mut modes = Vec::new();
    for entry in entries {
        match entry.actions[..] {
            [Action::More] => modes.push(entry.mode),
            [Action::More, .., Action::Push(mode) | Action::Switch(mode)] => modes.push(mode),
            [Action::More, ..] => modes.extend(entries.iter().map(|it| it.mode)),
            _ => {}
        }
    }
    modes
}

fn case_attribute(patterns: &Patterns) -> Option<&'static str> {
    let needs_unicode = |element: &Element| {
        matches!(element, Element::Literal { text, ignores_case: true, .. }
            if text.chars().any(|it| !it.is_ascii() && has_cases(it)))
    };
    let is_unicode = patterns.definitions.values().any(|body| body.has(&needs_unicode));
    patterns.ignores_case.then_some(if is_unicode { "ignore_case(unicode)" } else { "ignore_case" })
}

fn mode_names(modes: &[String]) -> Vec<(String, String)> {
    let mut names = Names::default();
    let wanted = |(number, name): (usize, &String)| match number {
        0 => (name.clone(), names.fresh("main")),
        _ => (name.clone(), names.fresh(&rust_identifier(name))),
    };
    modes.iter().enumerate().map(wanted).collect()
}

impl Declarer<'_> {
    fn declare_implicit(&mut self) {
        for index in (0..self.entries.len()).filter(|&index| self.entries[index].is_implicit()) {
            let key = &self.entries[index].key;
            if self.rival(index, (&key[1..], self.patterns.ignores_case)).is_none() {
                self.tokens.kinds.insert(key.clone(), vec![Expr::Literal(key[1..].to_owned())]);
            }
        }
    }

    fn declare_rule(&mut self, rule: &Rule) {
        let (name, mut made) = (&rule.name.text, Vec::new());
        let own =
            Vec::from_iter((0..self.entries.len()).filter(|&it| self.entries[it].rule == *name));
        let mut keys = vec![name];
        keys.extend(own.iter().map(|&index| &self.entries[index].key).filter(|key| *key != name));
        if keys.iter().any(|key| self.patterns.rebuilt.contains(*key)) {
            let source = self.session.source(rule.place.file);
            let written = source.text()[rule.place.start..rule.place.end].replace("\n", "\n ");
            made.push(Declaration::Comment(Comment::line(&format!("In ANTLR: {written}"))));
        }
        for key in keys {
            let is_fragment = rule.kind == RuleKind::Fragment;
            let copies = self.patterns.copies.get(key).into_iter().flatten();
            let first = self.fragments.get(key).or(is_fragment.then_some(key));
            for (name, key) in
                first.map(|it| (it, key)).into_iter().chain(copies.map(|it| (it, it)))
            {
                let body = &self.patterns.definitions[key];
                if *body != Element::NOTHING {
                    let fragment = Definition::new(Role::Fragment, name, self.speller.spell(body));
                    made.push(Declaration::Definition(fragment));
                }
            }
        }
        for &index in &own {
            if self.hosts[index] == index {
                self.declare_token(index, &mut made);
            } else if !self.fragments.contains_key(&self.entries[index].key) {
                let text = format!("`{name}` is part of `{}`, above.", self.names[index]);
                made.push(Declaration::Comment(Comment::line(&text)));
            }
        }
        if made.is_empty() {
            let text = format!("`{name}` matches no text that a token can have.");
            made.push(Declaration::Comment(Comment::line(&text)));
        }
        self.tokens.declarations.insert(name.clone(), made);
    }

    fn declare_token(&mut self, index: usize, made: &mut Vec<Declaration>) {
        let key = &self.entries[index].key;
        let body = &self.patterns.definitions[key];
        let guests =
            Vec::from_iter((index + 1..self.entries.len()).filter(|&it| self.hosts[it] == index));
        let literal = self.literal(index).filter(|_| guests.is_empty());
        let mut expr = if let Some(found) = self.patterns.delimited.get(key) {
            body.walk(&mut |element| {
                if let Element::Comment(comment) = element {
                    made.push(Declaration::Comment(Comment { own_line: true, ..comment.clone() }));
                }
            });
            let [opener, closer] =
                [&found.opener, &found.closer].map(|it| Box::new(Expr::Literal(it.clone())));
            Expr::Delimited { opener, nested: found.nests, closer }
        } else if let Some((literal, rival)) =
            literal.and_then(|it| Some((it, self.rival(index, it)?)))
        {
            let rival = if rival.is_implicit() {
                format!("{:?}", &rival.key[1..])
            } else {
                rival.rule.clone()
            };
            let text = format!("`{rival}` comes first and wins, so this is no literal.");
            made.push(Declaration::Comment(Comment::line(&text)));
            let mut items = vec![Expr::Pattern(spell_text(literal.0, literal.1))];
            items.extend(
                body.has(&|it| *it == Element::Eof).then(|| self.speller.spell(&Element::Eof)),
            );
            Expr::sequence(items)
        } else if self.fragments.contains_key(key) {
            self.speller.stand_ins[key].clone()
        } else {
            self.speller.spell(body)
        };
        if !self.longer_at_end[index].is_empty() {
            let longer =
                Expr::choice(self.longer_at_end[index].iter().map(|&it| self.part(it)).collect());
            let at_end = Expr::sequence([longer, self.speller.spell(&Element::Eof)]);
            expr = Expr::Difference(Box::new(expr), Box::new(at_end));
        }
        if !guests.is_empty() {
            let mut all = if let Expr::Choice(all) = expr { all } else { vec![expr] };
            all.extend(guests.iter().map(|&guest| self.guest(guest)));
            expr = Expr::Choice(all);
        }
        if guests.iter().chain([&index]).any(|&it| self.may_be_empty(it)) {
            expr = match body.bare() {
                Element::Repeat { body, count: Count::Star, .. }
                    if guests.is_empty()
                        && self.longer_at_end[index].is_empty()
                        && matches!(body.bare(), Element::Set(_)) =>
                {
                    self.speller.spell(&body.clone().repeat(Count::Plus))
                }
                _ => Expr::Difference(Box::new(expr), Box::new(Expr::EMPTY)),
            };
        }
        let Entry { is_skip, actions, .. } = &self.entries[index];
        let role = if *is_skip { Role::Skip } else { Role::Token };
        let action = Vec::from_iter(actions.iter().map(|it| self.action(*it))).join(", ");
        let action = (!action.is_empty()).then_some(action);
        made.push(Declaration::Definition(Definition {
            action,
            ..Definition::new(role, &self.names[index], expr)
        }));
    }

    /// An entry inside another token.
    fn part(&self, index: usize) -> Expr {
        let key = &self.entries[index].key;
        self.speller.stand_ins.get(key).cloned().unwrap_or_else(|| Expr::Name(key.clone()))
    }

    /// What an entry adds to an earlier declaration, less what those between them take.
    fn guest(&self, index: usize) -> Expr {
        let part = |index| self.part(index);
        match Vec::from_iter(self.passed(index).into_iter().map(part)) {
            passed if passed.is_empty() => part(index),
            // Two literals around a `-` would be taken for a range.
            passed => Expr::Difference(
                Box::new(part(index)),
                Box::new(as_pattern(Expr::choice(passed), self.patterns.ignores_case)),
            ),
        }
    }

    fn action(&self, action: Action) -> String {
        match action {
            Action::More => "more".to_owned(),
            Action::Pop => "pop".to_owned(),
            Action::Push(mode) => format!("enter({})", self.tokens.modes[mode].1),
            Action::Switch(mode) => format!("switch({})", self.tokens.modes[mode].1),
        }
    }

    /// A rule can write a token as its literal if no other token is declared with that text.
    fn find_literals(&mut self) {
        let mut owners: HashMap<String, Vec<(&String, &String)>> = HashMap::new();
        for declaration in self.tokens.declarations.values().flatten() {
            if let Declaration::Definition(Definition { role, name, body, .. }) = declaration
                && let Expr::Literal(text) = body
                && *role != Role::Fragment
            {
                let key =
                    if self.patterns.ignores_case { text.to_lowercase() } else { text.clone() };
                owners.entry(key).or_default().push((text, name));
            }
        }
        for owners in owners.values().filter(|all| all.iter().all(|it| *it == all[0])) {
            self.tokens.literals.insert(owners[0].0.clone(), owners[0].1.clone());
        }
    }
}

fn as_pattern(expr: Expr, ignores_case: bool) -> Expr {
    if let Expr::Literal(text) = &expr {
        Expr::Pattern(spell_text(text, ignores_case))
    } else {
        expr
    }
}
