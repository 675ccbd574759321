//! Takes the recursion out of lexer rules. A rule that calls itself last becomes a loop. Any other
//! is written out to a fixed depth, unless `nested` can stand for it.

use super::language::Language;
use super::{Patterns, lazy, literal, reached, regular};
use crate::antlr::ast::Element;
use crate::antlr::names::Namespace;
use crate::{Place, Session};

const MOST_LEVELS: usize = 8;
/// The size of automaton at which no more levels are added.
const MOST_STATES: usize = 300;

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

    /// Writes the rules out as deep as keeps their automaton small.
    fn unroll(&mut self, cycle: &[String], names: &mut Namespace, session: &mut Session) {
        let bodies =
            Vec::from_iter(cycle.iter().map(|name| self.without_backtracking(name, cycle)));
        let mut levels = vec![cycle.to_vec()];
        while levels.len() < MOST_LEVELS * cycle.len().min(2) {
            levels.push(cycle.iter().map(|name| names.fresh(name)).collect());
            self.write_out(&levels, &bodies);
            let is_small = |name: &String| self.language(name).determinize(MOST_STATES).is_some();
            if levels.len() > 2 && !cycle.iter().all(is_small) {
                levels.pop().iter().flatten().for_each(|it| _ = self.definitions.remove(it));
                self.write_out(&levels, &bodies);
                break;
            }
        }
        for (index, name) in cycle.iter().enumerate() {
            self.copies
                .insert(name.clone(), levels[1..].iter().map(|it| it[index].clone()).collect());
        }
        let (name, depth) = (&cycle[0], levels.len());
        session
            .warning(
                self.places[name],
                format!("`{name}` is recursive, and is written out {depth} rules deep"),
            )
            .note("it does not match text that nests deeper, or has an opener that is never closed")
            .help("for any depth, write the token with `nested`, or with a mode");
    }

    /// Each level has a name for each of the bodies, and calls the next. The last calls nothing.
    fn write_out(&mut self, levels: &[Vec<String>], bodies: &[Element]) {
        for (depth, level) in levels.iter().enumerate() {
            for (name, body) in level.iter().zip(bodies) {
                let mut body = body.clone();
                body.change(&mut |element| match element {
                    Element::Reference(callee, _) => {
                        match (levels[0].iter().position(|it| it == callee), levels.get(depth + 1))
                        {
                            (Some(index), Some(deeper)) => callee.clone_from(&deeper[index]),
                            (Some(_), None) => *element = Element::NOTHING,
                            (None, _) => {}
                        }
                    }
                    Element::Comment(_) if depth > 0 => *element = Element::EMPTY,
                    _ => {}
                });
                self.definitions.insert(name.clone(), body);
            }
        }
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
