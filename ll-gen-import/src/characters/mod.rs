//! Makes a grammar of productions over characters, with exactly their language.
//!
//! The lexer knows nothing of the rules, so any longer token could take characters that a rule
//! needs one by one. Each token is therefore one character. The productions that come in
//! have no literals, and each of their patterns is a [`class`].

mod alphabet;
pub mod class;
mod counts;
mod difference;
mod empty;

pub use empty::{is_nullable, repeat_only_text};

use std::collections::BTreeMap;

use crate::Session;
use crate::model::{Expr, Grammar};
use crate::productions::{Productions, bare, take_comments, transform};

/// Each class is spelled as a choice among the parts of all, so the work grows with their square.
const MOST_CLASSES: usize = 3_000;

/// With `bytes`, the characters up to U+00FF stand for bytes, and there are no others.
pub fn finish(mut productions: Productions, bytes: bool, session: &mut Session) -> Option<Grammar> {
    productions.list.iter_mut().for_each(|it| transform(&mut it.definition.body, &mut join_ranges));
    let mut classes = BTreeMap::new();
    for production in &productions.list {
        class::collect(&production.definition.body, &mut classes);
        if classes.len() > MOST_CLASSES {
            session.error(
                production.place,
                format!("the grammar has over {MOST_CLASSES} different characters and classes"),
            );
            return None;
        }
    }
    difference::write_out(&mut productions, session);
    empty::repeat_only_text(&mut productions, session);
    let (attributes, tokens) = alphabet::make_tokens(&mut productions, bytes);
    counts::fit(&mut productions);
    productions.pending.extend(tokens);
    Some(productions.finish(attributes, Vec::new(), session))
}

/// `expr` so many times, in the plainest form.
pub fn repeat(expr: Expr, min: u32, max: Option<u32>) -> Expr {
    match (min, max) {
        (_, Some(0)) => Expr::EMPTY,
        (1, Some(1)) => expr,
        _ => expr.repeat(min, max),
    }
}

pub fn exact(text: &str) -> Expr {
    Expr::sequence(text.chars().map(|it| class::expr(&class::range(it, it))))
}

/// What matches `text` in any ASCII case.
pub fn any_case(text: &str) -> Expr {
    Expr::sequence(text.chars().map(|it| class::expr(&class::both_cases(it))))
}

/// Joins the ranges in each run of alternatives that are single characters. That makes fewer
/// tokens, and a class such as `%x41-5A / %x61-7A` has both cases only as a whole.
fn join_ranges(expr: &mut Expr) {
    let Expr::Choice(alternatives) = expr else { return };
    // Each alternative, with its characters if it is a range.
    let (mut joined, mut open) = (Vec::<(Vec<Expr>, Option<class::Class>)>::new(), None::<usize>);
    for mut alternative in std::mem::take(alternatives) {
        let class = class::of(&bare(&alternative));
        open = open.filter(|_| class.is_some());
        let Some(range) = class.filter(|it| class::few(it).is_none() || !it.is_ascii()) else {
            joined.push((vec![alternative], None));
            continue;
        };
        let index = *open.get_or_insert(joined.len());
        joined.resize(joined.len().max(index + 1), (Vec::new(), None));
        joined[index].0.extend(take_comments(&mut alternative).into_iter().map(Expr::Comment));
        joined[index].1.get_or_insert_with(class::Class::empty).union(&range);
    }
    let spell = |(items, range): (Vec<Expr>, Option<_>)| {
        Expr::sequence(range.iter().map(class::expr).chain(items))
    };
    *expr = Expr::choice(joined.into_iter().map(spell).collect());
}
