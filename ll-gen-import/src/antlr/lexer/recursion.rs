//! Takes the recursion out of lexer rules. A rule that calls itself last becomes a loop. Any other
//! is written out to a fixed depth, unless `nested` can stand for it.

use super::language::Language;
use super::{Patterns, lazy, literal, reached, regular};
use crate::antlr::ast::Element;
use crate::antlr::names::Namespace;
use crate::{Place, Session};

const MOST_LEVELS: usize = 8;
/// How many times a rule may come to be written out in all.
const MOST_COPIES: usize = 64;

impl Patterns {
    /// `ANY | SELF` in a lazy loop never nests, since the way through `.` ends first.
    pub(super) fn drop_idle_recursion(&mut self) {
        for name in self.order.clone() {
            let mut body = self.definitions[&name].clone();
            body.change(&mut |element| {
                if let Element::Repeat { body, is_lazy: true, .. } = element
                    && let Element::Choice(alternatives) = &mut **body
                    && let Some(any) = alternatives.iter().position(|it| *it.bare() == Element::Any)
                {
                    let later = alternatives.split_off(any + 1).into_iter();
                    alternatives.extend(
                        later.filter(|it| !reached(it, &self.definitions).contains(&&*name)),
                    );
                }
            });
            self.definitions.insert(name, body);
        }
    }

    pub(super) fn remove_recursion(&mut self, names: &mut Namespace, session: &mut Session) {
        for name in self.order.clone() {
            let cycle = self.cycle(&name);
            if cycle.is_empty() || self.delimited.contains_key(&name) {
                continue;
            }
            let loops = cycle.iter().map(|it| regular::expression(&self.language(it)));
            let Some(loops) = loops.collect::<Option<Vec<_>>>() else {
                self.unroll(&cycle, names, session);
                continue;
            };
            for (name, body) in cycle.into_iter().zip(loops) {
                self.rebuilt.insert(name.clone());
                self.definitions.insert(name, body);
            }
        }
    }

    /// The rules that both reach this one and are reached by it.
    fn cycle(&self, name: &str) -> Vec<String> {
        let from = |name: &str| reached(&self.definitions[name], &self.definitions);
        let onward = from(name);
        if !onward.contains(&name) {
            return Vec::new();
        }
        let is_member = |it: &&String| onward.contains(&it.as_str()) && from(it).contains(&name);
        self.order.iter().filter(is_member).cloned().collect()
    }

    fn unroll(&mut self, cycle: &[String], names: &mut Namespace, session: &mut Session) {
        let bodies =
            Vec::from_iter(cycle.iter().map(|name| self.without_backtracking(name, cycle)));
        let levels = levels(cycle, &bodies);
        let mut level = cycle.to_vec();
        for depth in 1..=levels {
            let deeper = Vec::from_iter(cycle.iter().map(|name| names.fresh(name)));
            for ((name, copy), body) in cycle.iter().zip(&level).zip(&bodies) {
                let mut body = body.clone();
                body.change(&mut |element| match element {
                    Element::Reference(callee, _) => match cycle.iter().position(|it| it == callee)
                    {
                        Some(_) if depth == levels => *element = Element::NOTHING,
                        Some(index) => callee.clone_from(&deeper[index]),
                        None => {}
                    },
                    Element::Comment(_) if depth > 1 => *element = Element::EMPTY,
                    _ => {}
                });
                self.definitions.insert(copy.clone(), body);
                if depth > 1 {
                    self.copies.entry(name.clone()).or_default().push(copy.clone());
                }
            }
            level = deeper;
        }
        let message =
            format!("`{}` is recursive, and is written out {levels} rules deep", cycle[0]);
        session
            .warning(self.places.get(&cycle[0]).copied().unwrap_or(Place::default()), message)
            .note("it does not match text that nests deeper, or has an opener that is never closed")
            .help("for any depth, write the token with `nested`, or with a mode");
    }

    /// A rule in whose lazy loops an opener always opens, and a closer always closes.
    fn without_backtracking(&self, name: &str, cycle: &[String]) -> Element {
        let (mut body, mut nests) = (self.definitions[name].clone(), false);
        let recurses =
            |it: &Element| it.references().iter().any(|it| cycle.iter().any(|name| name == it));
        body.change(&mut |element| {
            if let Element::Repeat { body, is_lazy: true, .. } = element
                && let Element::Choice(alternatives) = &mut **body
                && let Some(first) = alternatives.iter().position(recurses)
            {
                nests = true;
                let mut openers = Vec::new();
                self.openers(&alternatives[first], &mut Vec::new(), &mut openers);
                let guard = Element::Unless(Box::new(Element::choice(openers)));
                for later in alternatives.iter_mut().skip(first).filter(|it| !recurses(it)) {
                    *later = Element::sequence(vec![guard.clone(), later.clone()]);
                }
            }
        });
        if nests { lazy::stopped_at_closers(&body, &self.definitions) } else { body }
    }

    /// The literals that `element` can start with.
    fn openers<'a>(
        &'a self,
        element: &'a Element,
        seen: &mut Vec<&'a str>,
        found: &mut Vec<Element>,
    ) {
        match element.bare() {
            bare if literal(bare, &self.definitions).is_some() => found.push(bare.clone()),
            Element::Reference(name, _) if !seen.contains(&name.as_str()) => {
                seen.push(name);
                self.openers(&self.definitions[name], seen, found);
            }
            Element::Choice(all) => all.iter().for_each(|it| self.openers(it, seen, found)),
            sequence @ Element::Sequence(_) => {
                sequence.items().iter().take(1).for_each(|it| self.openers(it, seen, found));
            }
            _ => {}
        }
    }

    pub(super) fn language(&self, name: &str) -> Language {
        Language::new(&Element::Reference(name.to_owned(), Place::default()), &self.definitions)
    }
}

/// How deep the rules can be written out before they multiply too much.
fn levels(cycle: &[String], bodies: &[Element]) -> usize {
    let mut copies = vec![1; cycle.len()];
    for level in 1..MOST_LEVELS * cycle.len().min(2) {
        let count = |name: &str| cycle.iter().position(|it| it == name).map_or(0, |it| copies[it]);
        copies = bodies.iter().map(|body| body.references().into_iter().map(count).sum()).collect();
        if copies.iter().any(|&it: &usize| it > MOST_COPIES) {
            return level;
        }
    }
    MOST_LEVELS * cycle.len().min(2)
}
