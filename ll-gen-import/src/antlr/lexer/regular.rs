//! A plain expression for any regular language: its minimal automaton, with the states eliminated.

use std::collections::{BTreeMap, HashMap};

use super::language::{Dfa, Language};
use crate::Place;
use crate::antlr::ast::{Count, Element};
use crate::antlr::characters::{CharacterSet, Range, complement};

const MOST_STATES: usize = 2_000;
/// The most elements that the result may have.
const MOST_SIZE: usize = 5_000;

/// `None` if the language is too large, or not known to be regular.
pub fn expression(language: &Language) -> Option<Element> {
    let dfa = language.determinize(MOST_STATES)?;
    let groups = equivalent_states(&dfa);
    let count = groups.iter().max()? + 1;
    let (start, end) = (count, count + 1);
    let mut edges = BTreeMap::from([((start, groups[0]), Element::EMPTY)]);
    for from in 0..count {
        let state = groups.iter().position(|&group| group == from)?;
        let mut sets = BTreeMap::<usize, Vec<Range>>::new();
        for (class, &target) in dfa.classes.iter().zip(&dfa.targets[state]) {
            sets.entry(groups[target]).or_default().extend(class);
        }
        edges.extend(sets.into_iter().map(|(to, ranges)| ((from, to), characters(&ranges))));
        match dfa.accepts[state] {
            (true, _) => edges.insert((from, end), Element::EMPTY),
            (_, true) => edges.insert((from, end), Element::Eof),
            _ => None,
        };
    }
    let mut left = Vec::from_iter(0..count);
    while let Some(index) = (0..left.len()).min_by_key(|&index| cost(&edges, left[index])) {
        eliminate(&mut edges, left.remove(index));
        if edges.values().map(size).sum::<usize>() > MOST_SIZE {
            return None;
        }
    }
    let mut whole = edges.remove(&(start, end)).unwrap_or(Element::NOTHING);
    whole.change(&mut join_literals);
    Some(whole)
}

fn join_literals(element: &mut Element) {
    let Element::Sequence(items) = element else { return };
    items.dedup_by(|later, earlier| match (earlier, later) {
        (Element::Literal { text, .. }, Element::Literal { text: more, .. }) => {
            text.push_str(more);
            true
        }
        _ => false,
    });
    *element = Element::sequence(std::mem::take(items));
}

/// For each state, a number that it shares with those that have the same future.
fn equivalent_states(dfa: &Dfa) -> Vec<usize> {
    let mut groups = vec![0; dfa.targets.len()];
    loop {
        let mut numbers = HashMap::new();
        let mut finer = Vec::new();
        for (targets, accepts) in dfa.targets.iter().zip(&dfa.accepts) {
            let (key, next) = (Vec::from_iter(targets.iter().map(|&it| groups[it])), numbers.len());
            finer.push(*numbers.entry((accepts, key)).or_insert(next));
        }
        if finer == groups {
            return groups;
        }
        groups = finer;
    }
}

/// How much the expressions grow if the state is eliminated.
fn cost(edges: &BTreeMap<(usize, usize), Element>, state: usize) -> usize {
    let (mut ins, mut outs, mut own) = ((0, 0), (0, 0), 0);
    for (&(from, to), edge) in edges {
        match (from == state, to == state) {
            (true, true) => own = size(edge),
            (true, false) => outs = (outs.0 + 1, outs.1 + size(edge)),
            (false, true) => ins = (ins.0 + 1, ins.1 + size(edge)),
            (false, false) => {}
        }
    }
    (ins.1 * outs.0 + outs.1 * ins.0 + own * ins.0 * outs.0).saturating_sub(ins.1 + outs.1 + own)
}

fn eliminate(edges: &mut BTreeMap<(usize, usize), Element>, state: usize) {
    let own = edges.remove(&(state, state)).map_or(Element::EMPTY, |it| it.repeat(Count::Star));
    let (touching, others): (BTreeMap<_, _>, _) =
        std::mem::take(edges).into_iter().partition(|(ends, _)| ends.0 == state || ends.1 == state);
    *edges = others;
    for (&(from, _), before) in touching.iter().filter(|(ends, _)| ends.1 == state) {
        for (&(_, to), after) in touching.iter().filter(|(ends, _)| ends.0 == state) {
            let path = joined(vec![before.clone(), own.clone(), after.clone()]);
            let both = match edges.remove(&(from, to)) {
                Some(known) => either(known, path),
                None => path,
            };
            edges.insert((from, to), both);
        }
    }
}

/// A sequence in which `x x*` is `x+`.
fn joined(parts: Vec<Element>) -> Element {
    let mut items = Vec::new();
    for item in Element::sequence(parts).into_items() {
        match item {
            Element::Repeat { body, count: Count::Star, .. } if items.last() == Some(&*body) => {
                items.pop();
                items.push(body.repeat(Count::Plus));
            }
            item => items.push(item),
        }
    }
    Element::sequence(items)
}

fn either(a: Element, b: Element) -> Element {
    match (a, b) {
        (empty, other) | (other, empty) if empty == Element::EMPTY => match other {
            Element::Repeat { body, count: Count::Plus, .. } => body.repeat(Count::Star),
            other => other.repeat(Count::Optional),
        },
        (Element::Choice(mut alternatives), last) => {
            alternatives.push(last);
            Element::Choice(alternatives)
        }
        (a, b) => Element::Choice(vec![a, b]),
    }
}

fn characters(ranges: &[Range]) -> Element {
    let outside = complement(ranges);
    match complement(&outside)[..] {
        _ if outside.is_empty() => Element::Any,
        [(first, last)] if first == last => {
            let text = String::from_iter(char::from_u32(first));
            Element::Literal { text, ignores_case: false, place: Place::default() }
        }
        ref sorted => Element::Set(CharacterSet::shortest(sorted)),
    }
}

fn size(element: &Element) -> usize {
    1 + element.parts().iter().map(size).sum::<usize>()
}
