//! The texts that a lexer rule matches, as ANTLR's lexer finds them.
//!
//! It follows all ways through the rule in order of preference. Once one reaches the end, it drops
//! each later one that has met a lazy loop. That makes `'/*' .*? '*/'` stop at the first closer.

use std::collections::{HashMap, HashSet, VecDeque};

use super::Definitions;
use crate::antlr::ast::{Count, Element};
use crate::antlr::characters::{LAST, Range, cases, complement};

/// The end of input, as a character.
pub const END: u32 = LAST + 1;
const MOST_STATES: usize = 100_000;
/// How deep rules and groups may nest, which bounds the recursion here.
const MOST_DEPTH: usize = 400;
/// How many ways a search may step, in all.
const MOST_STEPS: usize = 1_000_000;
const ACCEPT: usize = 0;

pub struct Language {
    states: Vec<State>,
    start: usize,
    /// Whether some of the rule is left out, since it recurses or is too large.
    pub is_cut: bool,
}

enum State {
    Accept,
    Fork { targets: Vec<usize>, is_lazy: bool },
    Step { ranges: Vec<Range>, next: usize },
    Unless { test: usize, next: usize },
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Way {
    state: usize,
    is_lazy: bool,
    /// The states of the `!x` that are still undecided.
    tests: Vec<usize>,
}

/// The ways that are open after some text, best first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Ways(Vec<Way>);

/// A deterministic automaton, whose first state is the start.
pub struct Dfa {
    /// Sets of characters that no state tells apart.
    pub classes: Vec<Vec<Range>>,
    /// For each state, its target for each class.
    pub targets: Vec<Vec<usize>>,
    /// For each state, whether it accepts, and whether it does at the end of input.
    pub accepts: Vec<(bool, bool)>,
}

struct Builder<'a> {
    definitions: &'a Definitions,
    language: Language,
    /// The rules that are being built, each with the state after it and its first state.
    open: Vec<(&'a str, usize, usize)>,
    depth: usize,
}

impl<'a> Builder<'a> {
    fn add(&mut self, state: State) -> usize {
        self.language.states.push(state);
        self.language.states.len() - 1
    }

    fn fork(&mut self, targets: Vec<usize>) -> usize {
        self.add(State::Fork { targets, is_lazy: false })
    }

    fn cut(&mut self) -> usize {
        self.language.is_cut = true;
        self.fork(Vec::new())
    }

    /// The state that matches `element` and goes on to `next`.
    fn build(&mut self, element: &'a Element, next: usize) -> usize {
        if self.language.states.len() > MOST_STATES || self.depth > MOST_DEPTH {
            return self.cut();
        }
        self.depth += 1;
        let first = match element {
            Element::Literal { text, ignores_case, .. } => text.chars().rfold(next, |next, it| {
                self.add(State::Step { ranges: cases(it, *ignores_case).ranges(), next })
            }),
            Element::Set(set) => self.add(State::Step { ranges: set.ranges(), next }),
            Element::Any => self.add(State::Step { ranges: complement(&[]), next }),
            Element::Eof => self.add(State::Step { ranges: vec![(END, END)], next }),
            Element::Reference(name, _) => self.call(name, next),
            Element::Sequence(items) => items.iter().rfold(next, |next, it| self.build(it, next)),
            Element::Choice(alternatives) => {
                let targets = alternatives.iter().map(|it| self.build(it, next)).collect();
                self.fork(targets)
            }
            Element::Repeat { body, count, is_lazy } => {
                let fork = self.fork(Vec::new());
                let turn = self.build(body, if *count == Count::Optional { next } else { fork });
                let targets = if *is_lazy { vec![next, turn] } else { vec![turn, next] };
                self.language.states[fork] = State::Fork { targets, is_lazy: *is_lazy };
                if *count == Count::Plus { turn } else { fork }
            }
            Element::Unless(test) => {
                let (known, test) = (self.language.states.len(), self.build(test, ACCEPT));
                let is_test = |state: &State| matches!(state, State::Unless { .. });
                self.language.is_cut |= self.language.states[known..].iter().any(is_test);
                self.add(State::Unless { test, next })
            }
            Element::Comment(_) | Element::Label(..) | Element::Not(..) => next,
        };
        self.depth -= 1;
        first
    }

    /// A rule that calls itself last is a loop. Any other recursion is followed once.
    fn call(&mut self, name: &'a str, next: usize) -> usize {
        let uses = Vec::from_iter(self.open.iter().filter(|it| it.0 == name));
        if let Some((_, _, first)) = uses.iter().find(|it| it.1 == next) {
            return *first;
        }
        if uses.len() > 1 {
            return self.cut();
        }
        let first = self.fork(Vec::new());
        self.open.push((name, next, first));
        let targets = vec![self.build(&self.definitions[name], next)];
        self.open.pop();
        self.language.states[first] = State::Fork { targets, is_lazy: false };
        first
    }
}

impl Ways {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn accept(&self) -> bool {
        self.0.iter().any(|way| way.state == ACCEPT)
    }

    /// Whether it takes more input to tell if they accept.
    fn are_undecided(&self) -> bool {
        self.accept() && self.0.iter().all(|way| way.state != ACCEPT || !way.tests.is_empty())
    }
}

impl Language {
    pub fn new(element: &Element, definitions: &Definitions) -> Self {
        let language = Self { states: vec![State::Accept], start: ACCEPT, is_cut: false };
        let mut builder = Builder { definitions, language, open: Vec::new(), depth: 0 };
        Self { start: builder.build(element, ACCEPT), ..builder.language }
    }

    pub fn start(&self) -> Ways {
        self.close(vec![Way { state: self.start, is_lazy: false, tests: Vec::new() }])
    }

    pub fn after(&self, text: &str) -> Ways {
        text.chars().fold(self.start(), |ways, it| self.step(&ways, it.into()))
    }

    /// Whether it matches a literal, in any of its cases.
    pub fn matches(&self, text: &str, ignores_case: bool) -> bool {
        let mut ways = self.start();
        for character in text.chars() {
            let mut all = Vec::new();
            for (first, last) in cases(character, ignores_case).ranges() {
                all.extend((first..=last).flat_map(|case| self.moves(&ways, case)));
            }
            if all.is_empty() {
                return false;
            }
            ways = self.close(all);
        }
        self.accepts_at_end(&ways)
    }

    pub fn matches_some_text(&self) -> bool {
        self.search(self, &|a, _| a.1).unwrap_or(true)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.search(other, &|a, b| a.1 && b.1).unwrap_or(true)
    }

    /// Whether a text of `other` is one of this only with the end of input after it.
    pub fn extends_with_end(&self, other: &Self) -> bool {
        self.search(other, &|a, b| a == (false, true) && b.0) == Some(true)
    }

    /// Whether the two share a last text of the input in any other way.
    pub fn ties_at_end(&self, other: &Self) -> bool {
        self.search(other, &|a, b| a.1 && b.1 && (a.0 || !b.0)).unwrap_or(true)
    }

    /// Whether the two are known to match the same texts.
    pub fn equals(&self, other: &Self) -> bool {
        !self.is_cut
            && !other.is_cut
            && self.start().accept() == other.start().accept()
            && self.search(other, &|a, b| a != b) == Some(false)
    }

    pub fn accepts_at_end(&self, ways: &Ways) -> bool {
        // `EOF` takes nothing, so a rule may ask for it again and again.
        let (mut ways, mut seen) = (ways.clone(), Vec::new());
        while !ways.accept() && !ways.is_empty() && !seen.contains(&ways) {
            let next = self.step(&ways, END);
            seen.push(std::mem::replace(&mut ways, next));
        }
        ways.accept()
    }

    /// Whether a text that is not empty leads to verdicts that pass `test`, which gets them as
    /// [`Dfa::accepts`] has them. `None` if that cannot be told.
    fn search(
        &self,
        other: &Self,
        test: &dyn Fn((bool, bool), (bool, bool)) -> bool,
    ) -> Option<bool> {
        let classes = classes(&[self, other]);
        let (mut waiting, mut seen, mut steps) =
            (VecDeque::from([(self.start(), other.start())]), HashSet::new(), 0);
        while let Some((mine, theirs)) = waiting.pop_front() {
            for class in &classes {
                steps += mine.0.len() + theirs.0.len();
                let pair = (self.step(&mine, class[0].0), other.step(&theirs, class[0].0));
                if steps > MOST_STEPS || pair.0.are_undecided() || pair.1.are_undecided() {
                    return None;
                }
                if seen.insert(pair.clone()) {
                    if test(self.verdict(&pair.0), other.verdict(&pair.1)) {
                        return Some(true);
                    }
                    waiting.push_back(pair);
                }
            }
        }
        Some(false)
    }

    pub fn determinize(&self, most_states: usize) -> Option<Dfa> {
        let mut dfa = Dfa { classes: classes(&[self]), targets: Vec::new(), accepts: Vec::new() };
        let (mut found, mut numbers) = (vec![self.start()], HashMap::from([(self.start(), 0)]));
        let mut steps = 0;
        while let Some(ways) = found.get(dfa.targets.len()).cloned() {
            steps += ways.0.len() * dfa.classes.len();
            if self.is_cut
                || found.len() > most_states
                || steps > MOST_STEPS
                || ways.are_undecided()
            {
                return None;
            }
            let target = |class: &Vec<Range>| {
                *numbers.entry(self.step(&ways, class[0].0)).or_insert_with_key(|new| {
                    found.push(new.clone());
                    found.len() - 1
                })
            };
            dfa.targets.push(dfa.classes.iter().map(target).collect());
            dfa.accepts.push(self.verdict(&ways));
        }
        Some(dfa)
    }

    fn verdict(&self, ways: &Ways) -> (bool, bool) {
        (ways.accept(), self.accepts_at_end(ways))
    }

    fn step(&self, ways: &Ways, character: u32) -> Ways {
        self.close(self.moves(ways, character))
    }

    fn moves(&self, ways: &Ways, character: u32) -> Vec<Way> {
        let mut moved = Vec::new();
        for way in &ways.0 {
            let Some(state) = self.target(way.state, character) else { continue };
            let tests = way.tests.iter().filter_map(|&test| self.target(test, character));
            if let Some(tests) = self.undecided(tests.collect()) {
                moved.push(Way { state, is_lazy: way.is_lazy, tests });
            }
        }
        moved
    }

    fn target(&self, state: usize, character: u32) -> Option<usize> {
        let State::Step { ranges, next } = &self.states[state] else { return None };
        contains(ranges, character).then_some(*next)
    }

    /// The steps that tests in these states can take; `None` if one of them has matched.
    fn undecided(&self, mut waiting: Vec<usize>) -> Option<Vec<usize>> {
        let mut seen = Vec::new();
        while let Some(state) = waiting.pop() {
            if !seen.contains(&state) {
                seen.push(state);
                match &self.states[state] {
                    State::Accept => return None,
                    State::Fork { targets, .. } => waiting.extend(targets),
                    State::Step { .. } | State::Unless { .. } => {}
                }
            }
        }
        seen.retain(|&state| matches!(self.states[state], State::Step { .. }));
        seen.sort_unstable();
        Some(seen)
    }

    /// Follows the forks, depth first.
    fn close(&self, mut waiting: Vec<Way>) -> Ways {
        waiting.reverse();
        let (mut ways, mut seen, mut has_accepted) = (Vec::new(), HashSet::new(), false);
        while let Some(way) = waiting.pop() {
            if way.is_lazy && has_accepted || !seen.insert(way.clone()) {
                continue;
            }
            match &self.states[way.state] {
                State::Fork { targets, is_lazy } => {
                    let (is_lazy, tests) = (way.is_lazy || *is_lazy, &way.tests);
                    let to = |&state: &usize| Way { state, is_lazy, tests: tests.clone() };
                    waiting.extend(targets.iter().rev().map(to));
                }
                State::Unless { test, next } => {
                    let tests = self.undecided([&way.tests[..], &[*test]].concat());
                    waiting.extend(tests.map(|tests| Way { state: *next, tests, ..way }));
                }
                State::Accept | State::Step { .. } => {
                    has_accepted |= way.state == ACCEPT;
                    ways.push(way);
                }
            }
        }
        Ways(ways)
    }
}

fn contains(ranges: &[Range], character: u32) -> bool {
    let index = ranges.partition_point(|range| range.1 < character);
    ranges.get(index).is_some_and(|range| range.0 <= character)
}

/// The sets of characters that no step of these languages tells apart.
fn classes(languages: &[&Language]) -> Vec<Vec<Range>> {
    let all = complement(&[]);
    let mut sets = vec![&all];
    for state in languages.iter().flat_map(|language| &language.states) {
        if let State::Step { ranges, .. } = state {
            sets.push(ranges);
        }
    }
    sets.sort_unstable();
    sets.dedup();
    let mut cuts = Vec::from_iter(sets.iter().copied().flatten().flat_map(|it| [it.0, it.1 + 1]));
    cuts.sort_unstable();
    cuts.dedup();
    let (mut classes, mut numbers) = (Vec::<Vec<Range>>::new(), HashMap::new());
    for pair in cuts.windows(2).filter(|pair| contains(&all, pair[0])) {
        let members = Vec::from_iter(sets.iter().map(|set| contains(set, pair[0])));
        let number = *numbers.entry(members).or_insert(classes.len());
        classes.resize(classes.len().max(number + 1), Vec::new());
        classes[number].push((pair[0], pair[1] - 1));
    }
    classes
}
