//! Sets of characters, and the patterns that spell them.

use std::collections::BTreeMap;

pub use regex_syntax::hir::ClassUnicode as Class;
use regex_syntax::hir::{self, ClassUnicodeRange, HirKind};

use crate::model::Expr;
use crate::pattern::CharacterSet;

pub fn range(first: char, last: char) -> Class {
    Class::new([ClassUnicodeRange::new(first, last)])
}

/// The characters among these code points, which leaves out surrogates and all past Unicode.
pub fn code_points(first: u32, last: u32) -> Class {
    let parts = [(first, last.min(0xD7FF)), (first.max(0xE000), last.min(0x10_FFFF))];
    Class::new(parts.into_iter().filter(|it| it.0 <= it.1).filter_map(|(first, last)| {
        Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
    }))
}

pub fn both_cases(character: char) -> Class {
    let cases = [character.to_ascii_uppercase(), character.to_ascii_lowercase()];
    Class::new(cases.map(|it| ClassUnicodeRange::new(it, it)))
}

pub fn contains(class: &Class, character: char) -> bool {
    let index = class.ranges().partition_point(|it| it.end() < character);
    class.ranges().get(index).is_some_and(|it| it.start() <= character)
}

fn characters(class: &Class) -> impl Iterator<Item = char> {
    class.iter().flat_map(|it| it.start()..=it.end())
}

/// Its characters, if they are so few that a choice of literals reads as well as a pattern.
pub fn few(class: &Class) -> Option<Vec<char>> {
    Some(Vec::from_iter(characters(class).take(4))).filter(|it| it.len() < 4)
}

/// A pattern for a class that is not empty.
pub fn expr(class: &Class) -> Expr {
    let ranges = Vec::from_iter(class.iter().map(|it| (it.start().into(), it.end().into())));
    Expr::Pattern(CharacterSet::shortest(&ranges).spell())
}

/// The class of a pattern that [`expr`] made.
pub fn of(expr: &Expr) -> Option<Class> {
    let Expr::Pattern(pattern) = expr else { return None };
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(hir::Class::Unicode(class)) => Some(class),
        HirKind::Literal(text) => {
            str::from_utf8(&text.0).ok()?.chars().next().map(|it| range(it, it))
        }
        _ => None,
    }
}

/// Adds the class of each pattern in `expr`.
pub fn collect(expr: &Expr, classes: &mut BTreeMap<String, Class>) {
    expr.walk(&mut |it| match it {
        Expr::Pattern(pattern) if !classes.contains_key(pattern) => {
            classes.extend(of(it).map(|class| (pattern.clone(), class)));
        }
        _ => {}
    });
}

/// The fewest disjoint classes of which each of `classes` is a union, in ascending order.
pub fn partition<'a>(classes: impl Iterator<Item = &'a Class>) -> Vec<Class> {
    let mut bounds = Vec::new();
    for (index, class) in classes.enumerate() {
        for range in class.iter() {
            bounds.extend([(u32::from(range.start()), index), (u32::from(range.end()) + 1, index)]);
        }
    }
    bounds.sort_unstable();
    let (mut inside, mut parts) = (Vec::new(), BTreeMap::<Vec<usize>, Vec<_>>::new());
    for pair in bounds.windows(2) {
        match inside.binary_search(&pair[0].1) {
            Ok(at) => _ = inside.remove(at),
            Err(at) => inside.insert(at, pair[0].1),
        }
        if !inside.is_empty() && pair[0].0 < pair[1].0 {
            let part = code_points(pair[0].0, pair[1].0 - 1);
            parts.entry(inside.clone()).or_default().extend_from_slice(part.ranges());
        }
    }
    let mut parts = Vec::from_iter(parts.into_values().filter(|it| !it.is_empty()).map(Class::new));
    parts.sort_by_key(first);
    parts
}

/// Of a class that is not empty.
pub fn first(class: &Class) -> char {
    class.ranges()[0].start()
}
