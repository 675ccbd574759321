//! The case of keywords, and the spaces between them.

use std::collections::BTreeMap;

use super::Prose;
use super::read::Marks;
use crate::Session;
use crate::model::{Definition, Expr, Role};
use crate::pattern::spell_text;
use crate::productions::{Productions, bare, transform};

/// Keywords in capitals are the usual sign of a language in which case does not count.
pub fn check_case(prose: &Prose, marks: &Marks, session: &mut Session) {
    for word in prose.keep_case.iter().filter(|it| !marks.strings.contains_key(*it)) {
        let text = format!("`--keep-case`: the grammar has no keyword `{word}`");
        session.error(marks.strings.values().min().copied().unwrap_or_default(), text);
    }
    let is_capitals = |word: &str| word.len() > 1 && word.bytes().all(|it| it.is_ascii_uppercase());
    let first = marks.strings.iter().filter(|it| is_capitals(it.0)).map(|it| *it.1).min();
    if let Some(place) = first.filter(|_| !prose.ignore_case && !prose.explicit_space) {
        session
            .warning(place, "keywords match only as they are written, whatever the prose of the specification says")
            .help("for SPARQL, add `--ignore-case --keep-case a --line-comment '#'`");
    }
}

/// Makes two keywords of `'INSERT DATA'` in a rule.
pub fn split_phrases(productions: &mut Productions, marks: &Marks, session: &mut Session) {
    let is_word = |it: &str| !it.is_empty() && it.chars().all(char::is_alphabetic);
    let mut places = Vec::new();
    for index in productions.rules() {
        transform(&mut productions.list[index].definition.body, &mut |expr| match expr {
            Expr::Literal(text) if text.contains(' ') && text.split(' ').all(is_word) => {
                places.extend(marks.strings.get(text));
                *expr = Expr::sequence(text.split(' ').map(|it| Expr::Literal(it.to_owned())));
            }
            _ => {}
        });
    }
    let text = "each of these words is a keyword, so any white space may stand between them";
    session.warn_each(&places, text, "make a terminal of them to allow just one space");
}

/// `#[ignore_case]` covers all literals, so what it must leave out becomes a pattern: the keywords
/// that keep their case, and the strings in terminals, where `\u` is not `\U`.
pub fn keep_case(productions: &mut Productions, prose: &Prose) {
    let mut kept = BTreeMap::new();
    let names = &mut productions.scope.names;
    for production in productions.list.iter_mut().filter(|_| prose.ignore_case) {
        let (is_rule, place) = (production.is_rule(), production.place);
        let definition = &mut production.definition;
        let is_keyword =
            definition.role == Role::Token && matches!(bare(&definition.body), Expr::Literal(_));
        if matches!(definition.body, Expr::Delimited { .. }) {
            continue;
        }
        transform(&mut definition.body, &mut |expr| {
            let Expr::Literal(text) = expr else { return };
            if !text.contains(|it: char| it.is_ascii_alphabetic())
                || ((is_rule || is_keyword) && prose.folds(text))
            {
                return;
            }
            let pattern = Expr::Pattern(spell_text(text, false));
            if !is_rule {
                return *expr = pattern;
            }
            let token = kept.entry(text.clone()).or_insert_with(|| {
                let stem = text.trim_start_matches('@').to_uppercase();
                (
                    Definition::new(Role::Token, names.fresh(&format!("{stem}_KEYWORD")), pattern),
                    place,
                )
            });
            *expr = Expr::Name(token.0.name.clone());
        });
    }
    if !kept.is_empty() {
        productions
            .section("These keywords keep their case, since `ignore_case` leaves patterns alone.");
    }
    for (definition, place) in kept.into_values() {
        productions.add(definition, place);
    }
}
