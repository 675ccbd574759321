//! ANTLR 4. `load` reads the files into one grammar, `lexer` and `rules` convert its two halves, and
//! this module puts the results in the order of the source, among its comments.

mod ast;
mod characters;
mod facts;
mod lexer;
mod load;
mod names;
mod operators;
mod read;
mod rules;

use std::collections::HashSet;

use ll_gen_codegen::diagnostic::nearest;

use crate::model::{Comment, Declaration, Definition, Expr, Grammar, Role};
use crate::names::rust_identifier;
use crate::{Options, Session};
use ast::{Element, Item, Rule, RuleKind};
use facts::Facts;
use load::Whole;
use names::Namespace;
use rules::{Rules, Standing};

ll_gen::include_grammar!("antlr");

/// The declarations so far. A mode has one block, which holds nothing but tokens and skips.
#[derive(Default)]
struct Output {
    top: Vec<Declaration>,
    /// The mode of the source at this point; `None` for the default.
    mode: Option<String>,
    /// The comments and blank lines that go with the next declaration.
    pending: Vec<Declaration>,
    was_in_mode: bool,
}

pub fn read(options: &Options, session: &mut Session) -> Option<Grammar> {
    let whole = load::load(session)?;
    let aliases = lexer::aliases(&whole);
    let (facts, mut names) = (Facts::new(&whole, &aliases), Namespace::new(&whole));
    let entries = entry_points(&whole, &facts, options, session)?;
    warn_of_open_ends(&whole, &facts, &entries, session);
    let mut tokens = lexer::convert(&whole, &facts, &mut names, session)?;
    let (bodies, endless) =
        (Vec::from_iter(whole.parser_rules().map(Rule::body)), endless(&whole, &facts));
    let used: HashSet<&str> = bodies.iter().flat_map(Element::references).collect();
    let (absent, helpers) = Default::default();
    let mut rules =
        Rules { facts: &facts, tokens: &mut tokens, names: &mut names, session, absent, helpers };
    let mut output = Output::default();
    if entries.is_empty() {
        let all =
            Definition::new(Role::Entry, rules.names.fresh("tokens"), Expr::Any.repeat(0, None));
        output.top.extend([Declaration::Definition(all), Declaration::Blank]);
    }
    for item in &whole.items {
        match item {
            Item::Blank => output.add(Declaration::Blank),
            Item::Comment(comment) => output.add(Declaration::Comment(comment.clone())),
            Item::Mode(name) => {
                output.mode =
                    rules.tokens.modes[1..].iter().find(|it| it.0 == *name).map(|it| it.1.clone());
                output.top.append(&mut output.pending);
            }
            Item::Tokens(_) => {}
            Item::Rule(rule) if rule.kind == RuleKind::Parser => {
                let name = rule.name.text.as_str();
                let [is_entry, is_endless] = [&entries, &endless].map(|it| it.contains(&name));
                let standing = Standing { is_entry, is_used: used.contains(name), is_endless };
                rules.convert(rule, standing).into_iter().for_each(|it| output.add(it));
            }
            Item::Rule(rule) => {
                let made = rules.tokens.declarations[&rule.name.text].clone();
                made.into_iter().for_each(|it| output.add(it));
            }
        }
    }
    for item in &whole.items {
        let Item::Tokens(declared) = item else { continue };
        for name in declared {
            if !rules.tokens.kinds.contains_key(&name.text)
                && !rules.tokens.declarations.contains_key(&name.text)
            {
                rules.absent_token(&name.text);
            }
        }
    }
    output.top.append(&mut output.pending);
    if !rules.absent.is_empty() {
        let text = "The lexer never gives the parser these tokens. No text has U+FFFF, so they never match.";
        output.top.extend([Declaration::Blank, Declaration::Comment(Comment::line(text))]);
        output.top.append(&mut rules.absent);
    }
    let comment = |item: &Item| match item {
        Item::Comment(comment) => Declaration::Comment(comment.clone()),
        _ => Declaration::Blank,
    };
    Some(Grammar {
        preamble: whole.preamble.iter().map(comment).collect(),
        attributes: Vec::from_iter(tokens.case_attribute.map(str::to_owned)),
        name: module_name(&whole.name.text),
        declarations: output.top,
    })
}

/// The rule that was asked for; or else the unused ones that have `EOF`; or else the one that
/// reaches the most others. A lexer grammar has none.
fn entry_points<'a>(
    whole: &'a Whole,
    facts: &Facts<'_>,
    options: &'a Options,
    session: &mut Session,
) -> Option<Vec<&'a str>> {
    let names = Vec::from_iter(whole.parser_rules().map(|rule| rule.name.text.as_str()));
    if let Some(start) = options.start.as_deref() {
        if facts.is_rule(start) {
            return Some(vec![start]);
        }
        let error =
            session.error(whole.name.place, format!("this grammar has no parser rule `{start}`"));
        if let Some(near) = nearest(start, names.iter().copied()) {
            error.help(format!("did you mean `--start {near}`?"));
        }
        return None;
    }
    let bodies = Vec::from_iter(whole.parser_rules().map(Rule::body));
    let mut used = HashSet::new();
    for (name, body) in names.iter().zip(&bodies) {
        used.extend(body.references().into_iter().filter(|it| it != name));
    }
    let is_whole = |(name, body): &(&&str, &Element)| {
        !used.contains(**name) && body.has(&|it| *it == Element::Eof)
    };
    let mut entries = Vec::from_iter(names.iter().zip(&bodies).filter(is_whole).map(|it| *it.0));
    if entries.is_empty() {
        let candidates =
            names.iter().enumerate().rev().filter(|it| it.0 == 0 || !used.contains(it.1));
        let reach = |name: &&str| facts.reached(name).iter().filter(|it| *it != name).count();
        entries.extend(candidates.map(|it| *it.1).max_by_key(reach));
    }
    Some(entries)
}

/// Without `EOF`, ANTLR accepts any input that starts with a match of the rule.
fn warn_of_open_ends(whole: &Whole, facts: &Facts<'_>, entries: &[&str], session: &mut Session) {
    for rule in whole.parser_rules() {
        let name = rule.name.text.as_str();
        if entries.contains(&name) && !facts.reaches_end_of_input(name) {
            session
                .warning(rule.name.place, format!("the start rule `{name}` has no `EOF`"))
                .note(format!("`parse_{name}` needs the whole input, where ANTLR may stop early"))
                .help(format!("`prefix_{name}` stops early too; `--start` chooses another rule"));
        }
    }
}

/// Rules that have to be given an end, so that every rule has one. ANTLR asks for none.
fn endless<'a>(whole: &'a Whole, facts: &Facts<'_>) -> Vec<&'a str> {
    let mut mended = Vec::new();
    loop {
        let finishing = facts.finishing(&mended);
        let mut names = whole.parser_rules().map(|rule| rule.name.text.as_str());
        match names.find(|name| !finishing.contains(name) && facts.reached(name).contains(name)) {
            Some(name) => mended.push(name),
            None => return mended,
        }
    }
}

/// `java20` for `Java20Parser`, and `unreal_script` for `UnrealScript`.
fn module_name(name: &str) -> String {
    let stem = name.strip_suffix("Parser").filter(|stem| !stem.is_empty()).unwrap_or(name);
    let mut snake = String::new();
    for (before, letter) in ['_'].into_iter().chain(stem.chars()).zip(stem.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    rust_identifier(&snake)
}

impl Output {
    fn add(&mut self, declaration: Declaration) {
        let in_mode = match &declaration {
            Declaration::Comment(comment) if !comment.own_line && self.pending.is_empty() => {
                self.was_in_mode
            }
            Declaration::Comment(_) | Declaration::Blank => return self.pending.push(declaration),
            Declaration::Definition(it) => matches!(it.role, Role::Token | Role::Skip),
            _ => false,
        };
        let mut all = std::mem::take(&mut self.pending);
        all.push(declaration);
        self.was_in_mode = in_mode && self.mode.is_some();
        let Some(mode) = self.mode.as_ref().filter(|_| in_mode) else {
            return self.top.append(&mut all);
        };
        for declaration in &mut self.top {
            if let Declaration::Mode { name, declarations } = declaration
                && name == mode
            {
                return declarations.append(&mut all);
            }
        }
        let block = Declaration::Mode { name: mode.clone(), declarations: all };
        self.top.extend([block, Declaration::Blank]);
    }
}
