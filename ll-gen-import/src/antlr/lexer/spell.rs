//! A lexer rule's body in ll-gen's notation.

use std::collections::HashMap;

use crate::antlr::ast::{Count, Element};
use crate::antlr::characters::{CharacterSet, cases, has_cases, spell_text};
use crate::model::Expr;

pub struct Speller {
    /// Whether the header has `#[ignore_case]`.
    pub ignores_case: bool,
    /// What stands for a rule that cannot be referred to by its own name.
    pub stand_ins: HashMap<String, Expr>,
}

impl Speller {
    pub fn spell(&self, element: &Element) -> Expr {
        match element {
            Element::Literal { text, ignores_case, .. } => {
                if *ignores_case == self.ignores_case || !text.chars().any(has_cases) {
                    Expr::Literal(text.clone())
                } else {
                    Expr::Pattern(spell_text(text, *ignores_case))
                }
            }
            Element::Set(set) => Expr::Pattern(set.spell()),
            Element::Reference(name, _) => {
                self.stand_ins.get(name).cloned().unwrap_or_else(|| Expr::Name(name.clone()))
            }
            Element::Eof => Expr::NotBefore(Box::new(Expr::Any)),
            Element::Any => Expr::Any,
            Element::Comment(comment) => Expr::Comment(comment.clone()),
            Element::Unless(test) => Expr::NotBefore(Box::new(self.spell(test))),
            Element::Sequence(items) => {
                let mut joined: Vec<Expr> = Vec::new();
                for item in items {
                    match (joined.last_mut(), self.spell(item)) {
                        (Some(Expr::Pattern(last)), Expr::Pattern(next)) => last.push_str(&next),
                        (_, item) => joined.push(item),
                    }
                }
                Expr::sequence(joined)
            }
            Element::Choice(alternatives) => match as_one_set(element) {
                Some(set) => Expr::Pattern(set.spell()),
                None => Expr::choice(alternatives.iter().map(|it| self.spell(it)).collect()),
            },
            Element::Repeat { body, count, .. } => match (self.spell(body), body.bare()) {
                (Expr::Pattern(set), Element::Set(_) | Element::Choice(_)) => {
                    Expr::Pattern(match count {
                        Count::Optional => set + "?",
                        Count::Star => set + "*",
                        Count::Plus => set + "+",
                    })
                }
                (body, _) => body.repeat(count.bounds().0, count.bounds().1),
            },
            Element::Label(_, body) | Element::Not(body, _) => self.spell(body),
        }
    }
}

/// The set for a choice of sets and characters, if one of them is a set.
fn as_one_set(choice: &Element) -> Option<CharacterSet> {
    let has_set = choice.has(&|it| matches!(it, Element::Set(_)));
    let has_comment = choice.has(&|it| matches!(it, Element::Comment(_)));
    if has_set && !has_comment { union(choice) } else { None }
}

/// The characters of a set, a literal of one character, or a choice of those.
pub fn union(element: &Element) -> Option<CharacterSet> {
    match element.bare() {
        Element::Set(set) if !set.is_negated => Some(set.clone()),
        Element::Literal { text, ignores_case, .. } if text.chars().count() == 1 => {
            Some(cases(text.chars().next()?, *ignores_case))
        }
        Element::Choice(alternatives) => {
            let sets: Vec<CharacterSet> = alternatives.iter().map(union).collect::<Option<_>>()?;
            let members = sets.into_iter().flat_map(|set| set.members).collect();
            Some(CharacterSet { members, is_negated: false })
        }
        _ => None,
    }
}
