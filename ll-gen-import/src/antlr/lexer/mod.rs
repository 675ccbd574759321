//! ANTLR's lexer rules as ll-gen's tokens.
//!
//! `entries` finds what competes in each mode. [`Patterns`] then loses its recursion and its lazy
//! loops, and `declare` makes the declarations, so that the same tokens win.

mod declare;
mod delimited;
mod entries;
mod language;
mod lazy;
mod recursion;
mod regular;
mod spell;

use std::collections::{HashMap, HashSet};

use ll_gen_codegen::graph::postorder;

use super::ast::{Count, Element};
use super::characters::CharacterSet;
use super::facts::Facts;
use super::load::Whole;
use super::names::Namespace;
use crate::{Place, Session};
pub use declare::Tokens;
use delimited::Delimiters;
use entries::Collector;
pub use entries::aliases;

/// The bodies of the lexer rules, by name.
type Definitions = HashMap<String, Element>;

#[derive(Default)]
struct Patterns {
    definitions: Definitions,
    /// The names, in the order of the source.
    order: Vec<String>,
    /// Where each body stands.
    places: HashMap<String, Place>,
    ignores_case: bool,
    delimited: HashMap<String, Delimiters>,
    /// For a recursive rule, the names of its deeper levels.
    copies: HashMap<String, Vec<String>>,
    /// The rules that have lost their shape.
    rebuilt: HashSet<String>,
}

pub fn convert(
    whole: &Whole,
    facts: &Facts<'_>,
    names: &mut Namespace,
    session: &mut Session,
) -> Option<Tokens> {
    let mut patterns = Patterns::new(whole, session);
    let modes = entries::modes(whole);
    let collector =
        Collector { modes: &modes, patterns: &mut patterns, names, session, entries: Vec::new() };
    let entries = collector.collect(whole, facts.aliases);
    if session.has_errors() {
        return None;
    }
    patterns.drop_idle_recursion();
    patterns.find_delimited(&entries, facts, session);
    patterns.remove_recursion(names, session);
    patterns.simplify(session);
    Some(declare::declare(whole, &patterns, entries, &modes, names, session))
}

impl Patterns {
    fn new(whole: &Whole, session: &mut Session) -> Self {
        let mut patterns = Self { ignores_case: whole.ignores_case, ..Self::default() };
        let known: HashSet<&str> = whole.lexer_rules().map(|it| it.name.text.as_str()).collect();
        for rule in whole.lexer_rules() {
            let (mut body, folds) = (rule.body(), rule.ignores_case.unwrap_or(whole.ignores_case));
            body.change(&mut |element| match element {
                Element::Literal { ignores_case, .. } => *ignores_case = folds,
                Element::Set(set) if folds => set.fold_case(),
                Element::Reference(name, place) if !known.contains(name.as_str()) => {
                    session.error(*place, format!("there is no lexer rule `{name}`"));
                }
                Element::Not(inner, place) => match spell::union(inner) {
                    Some(set) => *element = Element::Set(CharacterSet { is_negated: true, ..set }),
                    None => {
                        _ = session.error(*place, "only sets and single characters can follow `~`")
                    }
                },
                _ => {}
            });
            patterns.add(&rule.name.text, body, rule.place);
        }
        patterns
    }

    fn add(&mut self, name: &str, body: Element, place: Place) {
        self.order.push(name.to_owned());
        self.places.insert(name.to_owned(), place);
        self.definitions.insert(name.to_owned(), body);
    }

    /// Takes out the lazy loops, and what can match no text.
    fn simplify(&mut self, session: &mut Session) {
        let written = self.definitions.clone();
        let copies = self.order.iter().filter_map(|name| self.copies.get(name)).flatten();
        let names = Vec::from_iter(self.order.iter().chain(copies));
        let numbers: HashMap<&str, usize> = names.iter().map(|it| it.as_str()).zip(0..).collect();
        let uses: &dyn Fn(usize) -> Vec<usize> =
            &|number| written[names[number]].references().iter().map(|it| numbers[it]).collect();
        for name in postorder(Vec::from_iter(0..names.len()), uses).into_iter().map(|it| names[it])
        {
            let mut body = written[name].clone();
            if !self.delimited.contains_key(name) && lazy::reaches_lazy_loop(&body, &written) {
                let eager = lazy::eager(&body, &written, &self.definitions)
                    .unwrap_or_else(|| self.stopped_at_closers(name, &body, session));
                self.rebuilt.extend(eager.is_rebuilt.then(|| name.clone()));
                body = eager.body;
            }
            body.change(&mut |element| prune(element, &self.definitions));
            self.definitions.insert(name.clone(), body);
        }
    }

    /// The nearest reading of a rule whose lazy loops have no exact one, with a warning.
    fn stopped_at_closers(
        &self,
        name: &String,
        body: &Element,
        session: &mut Session,
    ) -> lazy::Eager {
        let owner = self.copies.iter().find(|it| it.1.contains(name)).map_or(name, |it| it.0);
        let text = format!("a lazy loop in `{owner}` does not carry over exactly");
        session
            .warning(self.places[owner], text)
            .note("it now stops at the first closer, where ANTLR may go on to a later one");
        lazy::Eager { body: lazy::stopped_at_closers(body, &self.definitions), is_rebuilt: true }
    }
}

/// Drops the parts that match no text, such as halves of surrogate pairs.
fn prune(element: &mut Element, definitions: &Definitions) {
    let is_nothing = |it: &Element| *it == Element::NOTHING;
    *element = match element {
        Element::Choice(alternatives) => return alternatives.retain(|it| !is_nothing(it)),
        Element::Set(set) if set.ranges().is_empty() => Element::NOTHING,
        Element::Reference(name, _) if is_nothing(&definitions[name]) => Element::NOTHING,
        Element::Sequence(items) if items.iter().any(is_nothing) => Element::NOTHING,
        Element::Sequence(items) => Element::sequence(std::mem::take(items)),
        Element::Repeat { body, count: Count::Plus, .. } if is_nothing(body) => Element::NOTHING,
        Element::Repeat { body, .. } | Element::Unless(body) if is_nothing(body) => Element::EMPTY,
        _ => return,
    };
}

/// The rules that `body` uses, directly or not.
fn reached<'a>(body: &'a Element, definitions: &'a Definitions) -> Vec<&'a str> {
    let (mut found, mut waiting) = (Vec::new(), body.references());
    while let Some(name) = waiting.pop() {
        if !found.contains(&name) {
            found.push(name);
            waiting.extend(definitions[name].references());
        }
    }
    found
}

/// The text and whether its case is ignored, if the element is a literal or a name for one.
fn literal<'a>(mut element: &'a Element, definitions: &'a Definitions) -> Option<(&'a str, bool)> {
    for _ in 0..=definitions.len() {
        match element.bare() {
            Element::Literal { text, ignores_case, .. } => return Some((text, *ignores_case)),
            Element::Reference(name, _) => element = &definitions[name],
            _ => break,
        }
    }
    None
}
