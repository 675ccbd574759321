//! The `precedence` block of a left-recursive rule.
//!
//! In ANTLR each alternative is a level, the first the tightest. An operand is a use of the rule that
//! stands first or last in the alternative itself. Any other use takes all operators, which is
//! what `#[direct_operands]` says in ll-gen.

use super::ast::{Alternative, Element, Rule};
use super::facts::{Edge, Facts};

pub struct Operators {
    /// The numbers of the alternatives, in the order in which they have to be written.
    pub order: Vec<usize>,
    /// Loosest first.
    pub levels: Vec<(&'static str, Vec<Operator>)>,
    /// The alternatives that can end with a use of the rule inside a group or another rule.
    pub hiding: Vec<usize>,
}

pub struct Operator {
    pub alternative: usize,
    /// The tokens that it starts with, if they are in plain sight and start no other operator.
    pub tokens: Option<Vec<Element>>,
    /// Its first item.
    pub first: Element,
}

struct Shape {
    has_left: bool,
    has_right: bool,
    /// All but the left operand.
    rest: Element,
}

pub fn operators(rule: &Rule, facts: &Facts<'_>) -> Operators {
    let name = &rule.name.text;
    let shapes = Vec::from_iter(rule.alternatives.iter().map(|it| shape(it, name)));
    let mut found =
        Operators { order: order(&shapes, facts), levels: Vec::new(), hiding: Vec::new() };
    if !shapes.iter().any(|it| it.has_left) || !shapes.iter().any(|it| it.has_right) {
        return found;
    }
    for (alternative, shape) in shapes.iter().enumerate().rev() {
        let last = facts.at_edge(&shape.rest, Edge::Last);
        if !shape.has_right && last.iter().any(|it| it.is_reference_to(name)) {
            found.hiding.push(alternative);
        }
        let fixity = match (shape.has_left, shape.has_right) {
            (true, true) if rule.alternatives[alternative].groups_right => "right",
            (true, true) => "left",
            (true, false) => "postfix",
            (false, true) => "prefix",
            (false, false) => continue,
        };
        let is_rival = |(index, other): (usize, &Shape)| {
            index != alternative
                && other.has_left == shape.has_left
                && (other.has_left || other.has_right)
                && facts.start_alike(&other.rest, &shape.rest)
        };
        let first = shape.rest.items().first().map_or(Element::EMPTY, |it| it.bare().clone());
        let tokens = tokens(&first, facts).filter(|_| !shapes.iter().enumerate().any(is_rival));
        let operator = Operator { alternative, tokens, first };
        match found.levels.last_mut() {
            // No operand can tell two such levels apart.
            Some((last, level)) if *last == fixity && shape.has_left != shape.has_right => {
                level.insert(0, operator);
            }
            _ => found.levels.push((fixity, vec![operator])),
        }
    }
    found
}

fn shape(alternative: &Alternative, rule: &str) -> Shape {
    let body = alternative.body();
    let items = body.items();
    let is_operand = |item: Option<&&Element>| match item {
        Some(Element::Label(_, inner)) => inner.is_reference_to(rule),
        item => item.is_some_and(|it| it.is_reference_to(rule)),
    };
    let has_left = items.len() > 1 && is_operand(items.first());
    let has_right = items.len() > 1 && is_operand(items.last());
    let rest = Element::Sequence(items.into_iter().skip(has_left.into()).cloned().collect());
    Shape { has_left, has_right, rest }
}

/// ANTLR tries all binary operators before any suffix, so a suffix goes after those that start as
/// it does. The suffixes after it keep their order where that may matter.
fn order(shapes: &[Shape], facts: &Facts<'_>) -> Vec<usize> {
    let (mut order, mut waiting) = (Vec::new(), Vec::<usize>::new());
    let is_binary = |shape: &Shape| shape.has_left && shape.has_right;
    for (index, shape) in shapes.iter().enumerate() {
        let alike = |other: &Shape| facts.start_alike(&other.rest, &shape.rest);
        let is_suffix = shape.has_left && !shape.has_right;
        let must_wait = is_suffix
            && (shapes[index..].iter().any(|it| is_binary(it) && alike(it))
                || waiting.iter().any(|&it| alike(&shapes[it])));
        if must_wait {
            waiting.push(index)
        } else {
            order.push(index)
        }
        if !shapes[index + 1..].iter().any(is_binary) {
            order.append(&mut waiting);
        }
    }
    order
}

/// The tokens, if `element` is one or a choice of them.
fn tokens(element: &Element, facts: &Facts<'_>) -> Option<Vec<Element>> {
    match element.bare() {
        Element::Choice(alternatives) => {
            let all: Option<Vec<_>> = alternatives.iter().map(|it| tokens(it, facts)).collect();
            Some(all?.concat())
        }
        token @ (Element::Literal { .. } | Element::Reference(..)) => {
            facts.kind(token).map(|_| vec![token.clone()])
        }
        _ => None,
    }
}
