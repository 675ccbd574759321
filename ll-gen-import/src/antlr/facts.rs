//! What the parser rules can start with, end with and reach.

use std::collections::{HashMap, HashSet};

use super::ast::{Count, Element};
use super::load::Whole;

/// The kind that stands for `.` and `~x`.
const ANY: &str = ".";

pub struct Facts<'a> {
    /// For each literal that a lexer rule is exactly, that rule.
    pub aliases: &'a HashMap<String, String>,
    bodies: HashMap<&'a str, Element>,
    nullable: HashSet<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    First,
    Last,
}

impl<'a> Facts<'a> {
    pub fn new(whole: &'a Whole, aliases: &'a HashMap<String, String>) -> Self {
        let bodies = whole.parser_rules().map(|it| (it.name.text.as_str(), it.body())).collect();
        let mut facts = Self { aliases, bodies, nullable: HashSet::new() };
        facts.nullable = facts.least_set(&|body, known| facts.derives(body, known, false));
        facts
    }

    pub fn is_rule(&self, name: &str) -> bool {
        self.bodies.contains_key(name)
    }

    pub fn is_nullable(&self, element: &Element) -> bool {
        self.derives(element, &self.nullable, false)
    }

    /// The rules that match some input, if those of `assumed` do.
    pub fn finishing(&self, assumed: &[&str]) -> HashSet<&'a str> {
        let mut bodies = self.bodies.clone();
        bodies.iter_mut().filter(|it| assumed.contains(it.0)).for_each(|it| *it.1 = Element::EMPTY);
        let facts = Self { aliases: self.aliases, bodies, nullable: HashSet::new() };
        facts.least_set(&|body, known| facts.derives(body, known, true))
    }

    /// The type of a token; that of a literal with no lexer rule starts with `'`.
    pub fn kind(&self, element: &Element) -> Option<String> {
        match element {
            Element::Literal { text, .. } => {
                Some(self.aliases.get(text).cloned().unwrap_or_else(|| format!("'{text}")))
            }
            Element::Reference(name, _) if !self.is_rule(name) => Some(name.clone()),
            Element::Any | Element::Not(..) => Some(ANY.to_owned()),
            _ => None,
        }
    }

    /// The rules that `name` uses, directly or not.
    pub fn reached(&self, name: &str) -> HashSet<&str> {
        let (mut found, mut waiting) = (HashSet::new(), self.bodies[name].references());
        while let Some(name) = waiting.pop() {
            if self.is_rule(name) && found.insert(name) {
                waiting.extend(self.bodies[name].references());
            }
        }
        found
    }

    /// Whether the rule, or one that it uses, has `EOF`.
    pub fn reaches_end_of_input(&self, name: &str) -> bool {
        let has_end = |name: &str| self.bodies[name].has(&|it| *it == Element::Eof);
        has_end(name) || self.reached(name).into_iter().any(has_end)
    }

    /// The tokens and the uses of rules that can stand at one edge of `element`, also inside rules.
    pub fn at_edge<'b>(&'b self, element: &'b Element, edge: Edge) -> Vec<&'b Element> {
        let (mut found, mut seen, mut next) = (Vec::new(), HashSet::new(), 0);
        self.leaves(element, edge, &mut found);
        while let Some(leaf) = found.get(next) {
            next += 1;
            if let Element::Reference(name, _) = leaf
                && let Some(body) = self.bodies.get(name.as_str()).filter(|_| seen.insert(name))
            {
                self.leaves(body, edge, &mut found);
            }
        }
        found
    }

    /// Whether the two can start with the same token.
    pub fn start_alike(&self, a: &Element, b: &Element) -> bool {
        let [a, b] = [a, b].map(|element| -> HashSet<String> {
            self.at_edge(element, Edge::First).into_iter().filter_map(|it| self.kind(it)).collect()
        });
        a.contains(ANY) || b.contains(ANY) || !a.is_disjoint(&b)
    }

    /// Whether a token of the kind `second` can come right after one of `first`.
    pub fn may_follow(&self, first: &str, second: &str) -> bool {
        let has = |element: &Element, edge, kind: &str, rules: &HashSet<&str>| {
            let mut leaves = Vec::new();
            self.leaves(element, edge, &mut leaves);
            leaves.iter().any(|leaf| match (self.kind(leaf), leaf) {
                (Some(it), _) => it == kind || it == ANY,
                (None, Element::Reference(name, _)) => rules.contains(name.as_str()),
                _ => false,
            })
        };
        let enders = self.least_set(&|body, known| has(body, Edge::Last, first, known));
        let starters = self.least_set(&|body, known| has(body, Edge::First, second, known));
        let ends = |element: &Element| has(element, Edge::Last, first, &enders);
        let starts = |element: &Element| has(element, Edge::First, second, &starters);
        let has_pair = |element: &Element| match element {
            Element::Sequence(items) => (1..items.len()).any(|split| {
                ends(&items[split - 1]) && starts(&Element::Sequence(items[split..].to_vec()))
            }),
            Element::Repeat { body, count, .. } => {
                *count != Count::Optional && ends(body) && starts(body)
            }
            _ => false,
        };
        self.bodies.values().any(|body| body.has(&has_pair))
    }

    fn leaves<'b>(&self, element: &'b Element, edge: Edge, found: &mut Vec<&'b Element>) {
        match element {
            Element::Sequence(items) => {
                for index in 0..items.len() {
                    let item =
                        &items[if edge == Edge::First { index } else { items.len() - 1 - index }];
                    self.leaves(item, edge, found);
                    if !self.is_nullable(item) {
                        break;
                    }
                }
            }
            Element::Literal { .. } | Element::Reference(..) | Element::Any | Element::Not(..) => {
                found.push(element);
            }
            _ => element.parts().iter().for_each(|part| self.leaves(part, edge, found)),
        }
    }

    /// Whether `element` has a match that uses no rules but these, and no token unless `with_tokens`.
    fn derives(&self, element: &Element, rules: &HashSet<&str>, with_tokens: bool) -> bool {
        let derives = |part| self.derives(part, rules, with_tokens);
        match element {
            Element::Reference(name, _) if self.is_rule(name) => rules.contains(name.as_str()),
            Element::Literal { .. } | Element::Reference(..) | Element::Any | Element::Not(..) => {
                with_tokens
            }
            Element::Choice(alternatives) => alternatives.iter().any(derives),
            Element::Repeat { count: Count::Optional | Count::Star, .. } => true,
            _ => element.parts().iter().all(derives),
        }
    }

    /// The least set of rules that has each whose body passes `test`, given the set.
    fn least_set(&self, test: &dyn Fn(&Element, &HashSet<&'a str>) -> bool) -> HashSet<&'a str> {
        let mut set = HashSet::new();
        loop {
            let known = set.len();
            for (name, body) in &self.bodies {
                if !set.contains(name) && test(body, &set) {
                    set.insert(*name);
                }
            }
            if set.len() == known {
                return set;
            }
        }
    }
}
