//! Takes the lazy loops out of lexer rules, since in ll-gen the longest match always wins.
//!
//! ```text
//! '"' .*? '"'             =>   '"' r#"[^"]*"# '"'
//! '<!--' .*? '-->'        =>   "<!--" (!"-->" .)* "-->"
//! '"' (ESC | ~'"')*? '"'  =>   '"' (ESC | r#"[^"]"#)* '"'
//! ```
//!
//! Each such reading is tried, plainest first, and holds only if its automaton is that of the rule.

use super::language::Language;
use super::{Definitions, reached, regular};
use crate::antlr::ast::{Count, Element};
use crate::antlr::characters::{CharacterSet, Member, cases};

/// How a loop is kept from taking what follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    Never,
    /// Its sets lose the character that follows.
    AtCharacter,
    /// It tests for the next item.
    AtItem,
    /// It tests for all that follows.
    AtRest,
}

struct Reading<'a> {
    stop: Stop,
    /// Whether a body such as `(. | ESC)` counts as `.`.
    takes_any: bool,
    definitions: &'a Definitions,
}

pub struct Eager {
    pub body: Element,
    /// Whether it has lost the shape of the rule.
    pub is_rebuilt: bool,
}

pub fn reaches_lazy_loop(body: &Element, definitions: &Definitions) -> bool {
    body.has(&Element::is_lazy)
        || reached(body, definitions).iter().any(|name| definitions[*name].has(&Element::is_lazy))
}

/// What matches as `body` does. `written` has the rules as they were written, and in `eager` those
/// that `body` uses have no lazy loop.
pub fn eager(body: &Element, written: &Definitions, eager: &Definitions) -> Option<Eager> {
    let exact = Language::new(body, written);
    if exact.is_cut {
        return None;
    }
    // A fragment's loop may have to stop at something that only its caller has.
    let inlined = inline_lazy_rules(body, written);
    for body in [body].into_iter().chain((inlined != *body).then_some(&inlined)) {
        for takes_any in [true, false] {
            for stop in [Stop::Never, Stop::AtCharacter, Stop::AtItem, Stop::AtRest] {
                let body = Reading { stop, takes_any, definitions: eager }.of(body, &[]);
                if Language::new(&body, eager).equals(&exact) {
                    return Some(Eager { body, is_rebuilt: false });
                }
            }
        }
    }
    Some(Eager { body: regular::expression(&exact)?, is_rebuilt: true })
}

/// `body` with each lazy loop stopped at the next item, whether or not that is exact.
pub fn stopped_at_closers(body: &Element, definitions: &Definitions) -> Element {
    Reading { stop: Stop::AtItem, takes_any: false, definitions }.of(body, &[])
}

fn inline_lazy_rules(body: &Element, definitions: &Definitions) -> Element {
    let mut body = body.clone();
    body.change(&mut |element| match element {
        Element::Reference(name, _) if reaches_lazy_loop(&definitions[name], definitions) => {
            *element = inline_lazy_rules(&definitions[name], definitions);
        }
        Element::Sequence(items) => *element = Element::sequence(std::mem::take(items)),
        _ => {}
    });
    body
}

impl Reading<'_> {
    /// `rest` is what follows `element` in the token.
    fn of(&self, element: &Element, rest: &[&Element]) -> Element {
        match element {
            Element::Sequence(items) => {
                let read = |(index, item): (usize, &Element)| {
                    let later = items[index + 1..].iter().flat_map(Element::items);
                    self.of(item, &Vec::from_iter(later.chain(rest.iter().copied())))
                };
                Element::sequence(items.iter().enumerate().map(read).collect())
            }
            Element::Repeat { body, count, is_lazy: true } => self.repetition(body, *count, rest),
            _ => {
                let mut copy = element.clone();
                copy.parts_mut().iter_mut().for_each(|part| *part = self.of(part, rest));
                copy
            }
        }
    }

    fn repetition(&self, body: &Element, count: Count, rest: &[&Element]) -> Element {
        let has_any = body.bare().parts().iter().any(|it| *it.bare() == Element::Any);
        let is_any = self.takes_any && has_any && matches!(body.bare(), Element::Choice(_));
        let body = if is_any { Element::Any } else { self.of(body, rest) };
        let stoppers = rest.iter().take_while(|it| !it.has(&Element::is_lazy));
        let stoppers = Vec::from_iter(stoppers.map(|it| (*it).clone()));
        let turn = match (self.stop, stoppers.first()) {
            _ if rest.is_empty() => {
                return if count == Count::Plus { body } else { Element::EMPTY };
            }
            (Stop::Never, _) | (_, None) => return body.repeat(count),
            (Stop::AtCharacter, Some(next)) => self.without(&body, next),
            (Stop::AtItem, Some(next)) => guarded(next.clone(), &body),
            (Stop::AtRest, _) => guarded(Element::sequence(stoppers), &body),
        };
        match count {
            Count::Plus => Element::sequence(vec![body, turn.repeat(Count::Star)]),
            _ => turn.repeat(count),
        }
    }

    /// `body`, whose `.` and `~x` do not match the single character `next`.
    fn without(&self, body: &Element, next: &Element) -> Element {
        let members = match (next.bare(), super::literal(next, self.definitions)) {
            (Element::Set(set), _) if !set.is_negated => set.members.clone(),
            (_, Some((text, ignores_case))) if text.chars().count() == 1 => {
                text.chars().flat_map(|it| cases(it, ignores_case).members).collect()
            }
            _ => return body.clone(),
        };
        narrowed(body, &members)
    }
}

fn narrowed(body: &Element, less: &[Member]) -> Element {
    match body.bare() {
        Element::Any => Element::Set(CharacterSet { members: less.to_vec(), is_negated: true }),
        Element::Set(set) if set.is_negated => {
            let new = less.iter().filter(|member| !set.members.contains(member));
            let members = set.members.iter().chain(new).cloned().collect();
            Element::Set(CharacterSet { members, is_negated: true })
        }
        Element::Choice(all) => Element::Choice(all.iter().map(|it| narrowed(it, less)).collect()),
        _ => body.clone(),
    }
}

fn guarded(stopper: Element, body: &Element) -> Element {
    Element::sequence(vec![Element::Unless(Box::new(stopper)), body.clone()])
}
