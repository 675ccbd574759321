//! Writes out `a - b`, which ll-gen has only inside tokens.
//!
//! Between single characters it is `!b a`. Any other is made into an automaton by the lexer
//! generator, and back into an expression by eliminating states.

use std::collections::BTreeMap;

use ll_gen_codegen::lexer::Dfa;

use super::class::{self, Class};
use crate::Session;
use crate::automaton::automaton;
use crate::model::{Comment, Definition, Expr, Role};
use crate::productions::{MOST_ITEMS, Productions, bare, size, take_comments, transform};

/// The byte that ends the automaton's input, since a token cannot be empty.
const END: u8 = 0xFF;

const MOST_STATES: usize = 60;

pub fn write_out(productions: &mut Productions, session: &mut Session) {
    let single = productions.least_set(&|expr, set| is_single(expr, productions, set));
    for index in 0..productions.list.len() {
        let (mut body, place) = (productions.body(index).clone(), productions.list[index].place);
        transform(&mut body, &mut |expr| {
            let Expr::Difference(left, right) = expr else { return };
            if is_single(left, productions, &single) && is_single(right, productions, &single) {
                *expr = Expr::sequence([Expr::NotBefore(right.clone()), (**left).clone()]);
                return;
            }
            let has_nodes = !productions.uses(left).is_empty();
            let mut comments = take_comments(expr);
            let Some(written) = regular(expr, productions) else {
                session
                    .error(place, "a difference in this rule cannot be written out")
                    .note("it must match something, have no recursion, and make a small automaton");
                return;
            };
            if has_nodes {
                let text =
                    "a difference in this rule is written out, so the rules in it make no nodes";
                session.warning(place, text).note("the language is the same");
            }
            comments.push(Comment::inline("a difference, written out"));
            *expr = Expr::sequence(
                [written].into_iter().chain(comments.into_iter().map(Expr::Comment)),
            );
        });
        productions.list[index].definition.body = body;
    }
}

/// Whether all that `expr` matches is one character long.
fn is_single(expr: &Expr, productions: &Productions, single: &[bool]) -> bool {
    let holds = |part: &Expr| is_single(part, productions, single);
    match expr {
        Expr::Pattern(_) => true,
        Expr::Name(name) => productions.find(name).is_some_and(|it| single[it]),
        Expr::Choice(alternatives) => alternatives.iter().all(holds),
        Expr::Difference(left, right) => holds(left) && holds(right),
        Expr::Sequence(items) => {
            let mut rest =
                items.iter().filter(|it| !matches!(it, Expr::Comment(_) | Expr::NotBefore(_)));
            rest.next().is_some_and(holds) && rest.next().is_none()
        }
        _ => false,
    }
}

/// An expression of classes that matches what `expr` does. The automaton reads one byte for each
/// part of the alphabet.
fn regular(expr: &Expr, productions: &Productions) -> Option<Expr> {
    let mut definitions = Vec::new();
    for index in productions.reach(productions.uses(expr)) {
        let body = bare(productions.body(index));
        definitions.push(Definition::new(Role::Fragment, productions.name(index), body));
    }
    let mut classes = BTreeMap::new();
    class::collect(expr, &mut classes);
    definitions.iter().for_each(|it| class::collect(&it.body, &mut classes));
    let parts = Some(class::partition(classes.values())).filter(|it| it.len() < END.into())?;
    let byte = |byte: u8| Expr::Pattern(format!("\\x{byte:02X}"));
    let mut to_bytes = |expr: &mut Expr| {
        if let Expr::Pattern(pattern) = expr {
            let has = |part| class::contains(&classes[pattern], class::first(part));
            *expr = Expr::choice(
                parts.iter().zip(0..).filter(|it| has(it.0)).map(|it| byte(it.1)).collect(),
            );
        }
    };
    let mut whole = expr.clone();
    transform(&mut whole, &mut to_bytes);
    definitions.iter_mut().for_each(|it| transform(&mut it.body, &mut to_bytes));
    let (dfa, _) = automaton("bytes", definitions, vec![Expr::sequence([whole, byte(END)])])?;
    eliminate_states(&dfa, &parts)
}

fn eliminate_states(dfa: &Dfa, parts: &[Class]) -> Option<Expr> {
    let (start, end) = (dfa.states.len(), dfa.states.len() + 1);
    if start > MOST_STATES {
        return None;
    }
    let mut edges = BTreeMap::from([((start, 0), Expr::EMPTY)]);
    for (from, state) in dfa.states.iter().enumerate() {
        let mut targets = BTreeMap::new();
        for edge in &state.edges {
            for byte in edge.low..=edge.high {
                match parts.get(usize::from(byte)) {
                    Some(part) => targets
                        .entry(edge.target.0 as usize)
                        .or_insert_with(Class::empty)
                        .union(part),
                    None => _ = edges.insert((from, end), Expr::EMPTY),
                }
            }
        }
        edges.extend(targets.iter().map(|(&to, class)| ((from, to), class::expr(class))));
    }
    let mut left = Vec::from_iter(0..start);
    while !left.is_empty() {
        // Eliminating a state copies each edge into it for each edge out of it.
        left.sort_by_cached_key(|&state| {
            let into = edges.keys().filter(|it| it.1 == state && it.0 != state).count();
            let out = edges.keys().filter(|it| it.0 == state && it.1 != state).count();
            (state != 0, std::cmp::Reverse(into * out), state)
        });
        let state = left.pop()?;
        let turns = edges.remove(&(state, state)).map_or(Expr::EMPTY, |it| it.repeat(0, None));
        let (own, others) = edges.into_iter().partition(|(it, _)| it.0 == state || it.1 == state);
        let own: BTreeMap<_, _> = own;
        edges = others;
        for (&(from, _), into) in own.iter().filter(|it| it.0.1 == state) {
            for (&(_, to), out) in own.iter().filter(|it| it.0.0 == state) {
                let path = Expr::sequence([then(into.clone(), turns.clone()), out.clone()]);
                let all = match edges.remove(&(from, to)) {
                    Some(other) => either(path, other),
                    None => path,
                };
                edges.insert((from, to), Some(all).filter(|it| size(it) <= MOST_ITEMS / 4)?);
            }
        }
    }
    edges.remove(&(start, end))
}

/// `x x*` is `x+`.
fn then(first: Expr, second: Expr) -> Expr {
    match &second {
        Expr::Repeat { body, .. } if **body == first => first.repeat(1, None),
        _ => Expr::sequence([first, second]),
    }
}

fn either(first: Expr, second: Expr) -> Expr {
    let other = match (first, second) {
        (empty, other) | (other, empty) if empty == Expr::EMPTY => other,
        (first, second) => return Expr::Choice(vec![first, second]),
    };
    match other {
        Expr::Repeat { body, min: 1, max: None } => body.repeat(0, None),
        other => other.repeat(0, Some(1)),
    }
}
