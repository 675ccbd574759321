//! Keeps the language where one text matches several terminals.
//!
//! The notation reserves nothing, whereas the lexer gives a text to one token. So a keyword that a
//! token matches becomes `soft`. Where one token matches all that another does, as XPath's `QName`
//! does for `NCName`, the narrower one goes first, and rules take either in place of the wider.

use std::collections::{BTreeMap, BTreeSet};

use crate::Session;
use crate::automaton::automaton;
use crate::model::{Comment, Declaration, Definition, Expr, Role};
use crate::productions::{Productions, bare, transform};
use crate::write::literal;

enum Terminal {
    Keyword(String),
    Token(usize),
    Skip,
}

pub fn settle(
    productions: &mut Productions,
    skips: &[Expr],
    ignores_case: bool,
    contextual: bool,
    session: &mut Session,
) {
    let (terminals, bodies) = terminals(productions, skips, ignores_case);
    let mut fragments = Vec::new();
    for production in productions.list.iter().filter(|it| !it.is_rule()) {
        let Definition { name, body, .. } = &production.definition;
        if !matches!(body, Expr::Delimited { .. }) {
            fragments.push(Definition::new(Role::Fragment, name, bare(body)));
        }
    }
    // If there is no automaton, the grammar does not build either, and that says why.
    let attribute = if ignores_case { "ignore_case" } else { "" };
    let Some((_, states)) = automaton(attribute, fragments, bodies) else { return };
    let mut has_predicate = vec![false; terminals.len()];
    for (terminal, found) in terminals.iter().zip(&mut has_predicate) {
        if let Terminal::Token(index) = *terminal {
            for index in productions.reach([index]) {
                productions.body(index).walk(&mut |it| *found |= matches!(it, Expr::NotBefore(_)));
            }
        }
    }
    // For each terminal, the others that match some of its texts, and those that match them all.
    let mut meets = vec![BTreeSet::new(); terminals.len()];
    let mut covers = vec![None::<BTreeSet<usize>>; terminals.len()];
    for matches in BTreeSet::from_iter(states) {
        for &one in &matches {
            let mut others = BTreeSet::from_iter(matches.iter().copied().filter(|&it| it != one));
            meets[one].extend(others.iter().copied());
            others.retain(|&it| !has_predicate[it]);
            covers[one].get_or_insert_with(|| others.clone()).retain(|it| others.contains(it));
        }
    }
    let covers = Vec::from_iter(covers.into_iter().map(Option::unwrap_or_default));
    // Of two that match the same texts, the earlier counts as the narrower.
    let is_within =
        |a: usize, b: usize| covers[a].contains(&b) && (a < b || !covers[b].contains(&a));
    let (mut soft, mut narrower) =
        (BTreeMap::<usize, Vec<_>>::new(), BTreeMap::<usize, Vec<_>>::new());
    let is_running_text =
        |it: usize| meets[it].iter().any(|&it| matches!(terminals[it], Terminal::Skip));
    let mut shared = Vec::new();
    for (one, terminal) in terminals.iter().enumerate() {
        let mut hosts = Vec::new();
        for &other in &meets[one] {
            let Terminal::Token(index) = terminals[other] else { continue };
            let place = productions.list[index].place;
            match *terminal {
                Terminal::Skip => {
                    session
                        .warning(place, "what is skipped can match this terminal too, and then the rules do not see it")
                        .help("if the rules spell out white space, as XML's do, use `--explicit-space`");
                }
                // As the host of a keyword, running text would compete wherever that keyword can stand.
                Terminal::Keyword(_) if contextual && is_running_text(other) => shared.push(place),
                Terminal::Keyword(_) if is_within(one, other) => hosts.push((other, index)),
                Terminal::Token(_) if contextual && is_running_text(other) => shared.push(place),
                Terminal::Token(own) if is_within(one, other) => {
                    narrower.entry(index).or_default().push(own)
                }
                Terminal::Token(_) if is_within(other, one) || other < one => {}
                Terminal::Token(_) if contextual => shared.push(place),
                Terminal::Token(own) => {
                    let name = productions.name(own);
                    session.warning(
                        place,
                        format!("a text that `{name}` matches too is never read as this terminal"),
                    );
                }
                Terminal::Keyword(_) if contextual => shared.push(place),
                Terminal::Keyword(ref text) => {
                    session.warning(
                        place,
                        format!("the keyword `{text}` is never read as this terminal"),
                    );
                }
            }
        }
        let narrowest = hosts.iter().max_by_key(|it| (covers[it.0].len(), std::cmp::Reverse(it.0)));
        if let (Terminal::Keyword(text), Some(&(_, host))) = (terminal, narrowest) {
            soft.entry(host).or_default().push(literal(text));
        }
    }
    let text =
        "where both can come next, another terminal may win the texts that it shares with this one";
    session.warn_each(&shared, text, "a mode can keep them apart");
    for (host, keywords) in soft {
        let lines = Vec::from_iter(keywords.chunks(8).map(|it| it.join(" ")));
        let text = format!("soft {} {};", productions.name(host), lines.join("\n    "));
        let comment = Comment::line(
            "The productions do not reserve these. To reserve one, take it off the list.",
        );
        productions.list[host]
            .trailing
            .extend([Declaration::Comment(comment), Declaration::Verbatim(text)]);
    }
    widen(productions, &narrower);
}

/// Keywords first, then tokens in their order, then skips; and what each matches.
fn terminals(
    productions: &Productions,
    skips: &[Expr],
    ignores_case: bool,
) -> (Vec<Terminal>, Vec<Expr>) {
    let (mut keywords, mut others) = (BTreeMap::new(), Vec::new());
    let mut add = |expr: &Expr| {
        if let Expr::Literal(text) = expr {
            keywords.insert(
                if ignores_case { text.to_ascii_lowercase() } else { text.clone() },
                text.clone(),
            );
        }
    };
    for (index, production) in productions.list.iter().enumerate() {
        let Definition { role, name, body, .. } = &production.definition;
        match (role, bare(body)) {
            (Role::Rule | Role::Entry, body) => body.walk(&mut add),
            (Role::Token, body @ Expr::Literal(_)) => add(&body),
            (Role::Fragment, _) | (_, Expr::Delimited { .. }) => {}
            (Role::Token, _) => others.push((Terminal::Token(index), Expr::Name(name.clone()))),
            (Role::Skip, _) => others.push((Terminal::Skip, Expr::Name(name.clone()))),
        }
    }
    let keywords =
        keywords.into_values().map(|it| (Terminal::Keyword(it.clone()), Expr::Literal(it)));
    keywords.chain(others).chain(skips.iter().map(|it| (Terminal::Skip, it.clone()))).unzip()
}

/// `narrower` has, for a token, those whose every text it matches.
fn widen(productions: &mut Productions, narrower: &BTreeMap<usize, Vec<usize>>) {
    let name = |&index: &usize| Expr::Name(productions.name(index).to_owned());
    let mut choices = BTreeMap::new();
    for (wide, all) in narrower {
        choices.insert(
            productions.name(*wide).to_owned(),
            Expr::Choice([wide].into_iter().chain(all).map(name).collect()),
        );
    }
    for index in productions.rules() {
        transform(&mut productions.list[index].definition.body, &mut |expr| match expr {
            Expr::Name(name) if choices.contains_key(name) => *expr = choices[name].clone(),
            _ => {}
        });
    }
    let mut order = Vec::new();
    for index in 0..productions.list.len() {
        let mut before = narrower.get(&index).cloned().unwrap_or_default();
        before.sort_by_key(|it| narrower.get(it).map_or(0, Vec::len));
        order.extend(before.into_iter().chain([index]));
    }
    productions.arrange(&order);
    for (name, _) in choices {
        let text = "A narrower token wins where both match, so the rules take either in place of this one.";
        if let Some(index) = productions.find(&name) {
            productions.list[index].leading.push(Declaration::Comment(Comment::line(text)));
        }
    }
}
