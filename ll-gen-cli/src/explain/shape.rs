//! Prints a function's parts as rules of the grammar language.
//!
//! ```text
//! e      = t e_tail;
//! e_tail = "+" t e_tail | ε;     =>     e = t {"+" t};
//! ```
//!
//! A part that is used once becomes a group, an option or a loop where it is used, if that stays
//! readable. Any other becomes a helper rule.

use std::collections::HashMap;

use ll_gen_codegen::grammar::{RuleId, TokenSet};
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{PartId, Step};
use unicode_width::UnicodeWidthStr;

use super::printed::Printed;
use crate::bnf::{Bnf, EMPTY, Nonterminal, sequence};

const WIDEST_GROUP: usize = 64;
const DEEPEST_GROUP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Ebnf,
    Bnf,
}

pub struct Shaper<'a> {
    pub bnf: &'a Bnf<'a>,
    notation: Notation,
    heads: HashMap<RuleId, PartId>,
    /// The arms that some token can pick. `greedy` may have left others with none.
    live: IdVec<PartId, Vec<usize>>,
    /// Whether a part is no rule, and stands in only one place once loops are folded.
    single: IdVec<PartId, bool>,
}

/// A part as `{looping} (leaving) tail`.
struct Folded {
    looping: Vec<usize>,
    leaving: Vec<usize>,
    /// What all of several leaving arms go on to.
    tail: Option<PartId>,
}

/// Where a part is being printed.
#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    /// Whether the printed rule is done when the part is, so that `greedy` can speak for it.
    at_end: bool,
    /// Whether to say in comments which tokens an arm is not taken on.
    annotated: bool,
}

/// What some printed text calls for.
#[derive(Clone, Default)]
struct Needs {
    helpers: Vec<PartId>,
    greedy: TokenSet,
}

impl<'a> Shaper<'a> {
    pub fn new(bnf: &'a Bnf<'a>, notation: Notation) -> Self {
        let rules = bnf.nonterminals.iter().filter(|it| !it.is_helper);
        let live = bnf.program.parts.entries().map(|(id, part)| {
            let is_live =
                |&arm: &usize| part.arms[arm].unless.is_empty() || !bnf.predict(id, arm).is_empty();
            (0..part.arms.len()).filter(is_live).collect()
        });
        let heads = rules.map(|it| (it.rule, it.part)).collect();
        let mut shaper =
            Self { bnf, notation, heads, live: live.collect(), single: IdVec::default() };
        let mut uses = bnf.program.parts.map(|_| 0);
        for &Nonterminal { part, .. } in &bnf.nonterminals {
            let Folded { looping, leaving, tail } = shaper.fold(part);
            let looping = looping.iter().flat_map(|&arm| shaper.steps(part, arm, Some(part)));
            let leaving = leaving.iter().flat_map(|&arm| shaper.steps(part, arm, tail));
            looping
                .chain(leaving)
                .filter_map(|step| bnf.helper(step))
                .chain(tail)
                .for_each(|it| uses[it] += 1);
        }
        shaper.single = uses.map(|&count| count == 1);
        shaper.heads.values().for_each(|&head| shaper.single[head] = false);
        shaper
    }

    /// The parts of a rule that are printed; none if it has no function.
    pub fn parts(&self, rule: RuleId) -> Vec<PartId> {
        graph::reach(self.heads.get(&rule).copied(), |part| {
            self.live_steps(part).filter_map(|step| self.bnf.helper(step)).collect()
        })
    }

    pub fn live_steps(&self, part: PartId) -> impl Iterator<Item = &Step> {
        self.live[part].iter().flat_map(move |&arm| &self.bnf.program.parts[part].arms[arm].steps)
    }

    /// The tokens that an arm could start on, but is not taken on.
    fn barred(&self, part: PartId, arm: usize) -> TokenSet {
        let Bnf { program, sets, .. } = self.bnf;
        let arm = &program.parts[part].arms[arm];
        sets.first_before(program, &arm.steps, &sets.follow[part]).intersection(&arm.unless)
    }

    /// Those of all live arms, each with its arm.
    pub fn all_barred(&self, part: PartId) -> impl Iterator<Item = (usize, TokenSet)> {
        let barred = self.live[part].iter().map(move |&arm| (arm, self.barred(part, arm)));
        barred.filter(|(_, tokens)| !tokens.is_empty())
    }

    /// The rule and its helpers; nothing if it has no function.
    pub fn rules(&self, rule: RuleId) -> Vec<Printed> {
        self.print(rule, false)
    }

    pub fn annotated(&self, rule: RuleId) -> Vec<Printed> {
        self.print(rule, true)
    }

    /// For a shaper of the grammar as written. EBNF keeps the author's own spelling.
    pub fn as_written(&self, rule: RuleId) -> Vec<Printed> {
        match self.notation {
            Notation::Ebnf => vec![Printed::written(self.bnf.grammar, rule)],
            Notation::Bnf => self.rules(rule),
        }
    }

    fn print(&self, rule: RuleId, annotated: bool) -> Vec<Printed> {
        let mut printed = Vec::new();
        graph::reach(self.heads.get(&rule).copied(), |part| {
            let (place, mut needs) =
                (Place { depth: 0, at_end: true, annotated }, Needs::default());
            let Folded { looping, tail, .. } = self.fold(part);
            let compact = (tail.is_some() || !looping.is_empty())
                .then(|| self.inline(part, place, &mut needs));
            let alternatives = match compact.flatten() {
                Some(words) => vec![sequence(&words)],
                None => self.spread(part, tail, place, &mut needs),
            };
            printed.push(Printed {
                name: self.bnf.name(part).to_owned(),
                alternatives,
                greedy: needs.greedy,
            });
            needs.helpers
        });
        printed
    }

    /// An alternative for each arm.
    fn spread(
        &self,
        part: PartId,
        tail: Option<PartId>,
        place: Place,
        needs: &mut Needs,
    ) -> Vec<String> {
        let mut alternatives = Vec::new();
        for &arm in &self.live[part] {
            let last = self.last_part(part, arm).filter(|&last| last == part || Some(last) == tail);
            let group = self.sole_group(part, arm).filter(|_| last.is_none());
            if let Some(group) = group.filter(|_| place.depth < DEEPEST_GROUP) {
                let inner = Place { depth: place.depth + 1, ..place };
                alternatives.extend(self.spread(group, None, inner, needs));
                continue;
            }
            let mut words =
                self.words(part, arm, last, Place { at_end: last.is_none(), ..place }, needs);
            words.extend(last.map(|last| self.named(last, needs)));
            alternatives.push(sequence(&words) + &self.annotation(part, arm, place));
        }
        self.all_barred(part).for_each(|(_, tokens)| _ = needs.greedy.add(&tokens));
        alternatives
    }

    /// A plain choice that is all of an arm, and so needs no parentheses.
    fn sole_group(&self, part: PartId, arm: usize) -> Option<PartId> {
        let [step] = self.steps(part, arm, None)[..] else { return None };
        let group = self.bnf.helper(step).filter(|&group| self.single[group])?;
        let Folded { looping, tail, .. } = self.fold(group);
        let is_plain = looping.is_empty() && tail.is_none() && self.barred(part, arm).is_empty();
        (is_plain && self.notation == Notation::Ebnf).then_some(group)
    }

    /// The items that stand for `part`, or `None` if it is better off as a rule.
    fn inline(&self, part: PartId, place: Place, outer: &mut Needs) -> Option<Vec<String>> {
        let barred: Vec<_> = self.all_barred(part).collect();
        let can_be_greedy = place.at_end && !place.annotated;
        if self.notation == Notation::Bnf
            || place.depth == DEEPEST_GROUP
            || !(barred.is_empty() || can_be_greedy)
        {
            return None;
        }
        let (Folded { looping, leaving, tail }, mut needs) = (self.fold(part), outer.clone());
        let mut choice = |arms: &[usize], last: Option<PartId>| -> Vec<String> {
            let inner =
                Place { depth: place.depth + 1, at_end: place.at_end && last.is_none(), ..place };
            arms.iter()
                .map(|&arm| sequence(&self.words(part, arm, last, inner, &mut needs)))
                .collect()
        };
        let (looping, leaving) = (choice(&looping, Some(part)), choice(&leaving, tail));
        let mut words =
            Vec::from_iter((!looping.is_empty()).then(|| format!("{{{}}}", looping.join(" | "))));
        words.extend(grouped(leaving));
        let inner = Place { depth: place.depth + 1, ..place };
        words.extend(tail.into_iter().flat_map(|tail| self.used(tail, inner, &mut needs)));
        if words.join(" ").width() > WIDEST_GROUP {
            return None;
        }
        barred.iter().for_each(|(_, tokens)| _ = needs.greedy.add(tokens));
        *outer = needs;
        Some(words)
    }

    fn words(
        &self,
        part: PartId,
        arm: usize,
        last: Option<PartId>,
        place: Place,
        needs: &mut Needs,
    ) -> Vec<String> {
        let (steps, mut words) = (self.steps(part, arm, last), Vec::new());
        for (index, step) in steps.iter().enumerate() {
            let place = Place { at_end: place.at_end && index + 1 == steps.len(), ..place };
            match self.bnf.helper(step) {
                Some(inner) => words.extend(self.used(inner, place, needs)),
                None => words.extend(self.bnf.spell_step(step)),
            }
        }
        words
    }

    fn used(&self, part: PartId, place: Place, needs: &mut Needs) -> Vec<String> {
        let inlined = self.single[part].then(|| self.inline(part, place, needs));
        inlined.flatten().unwrap_or_else(|| vec![self.named(part, needs)])
    }

    fn named(&self, part: PartId, needs: &mut Needs) -> String {
        needs.helpers.push(part);
        self.bnf.name(part).to_owned()
    }

    fn annotation(&self, part: PartId, arm: usize, place: Place) -> String {
        let (barred, taken) = (self.barred(part, arm), self.bnf.predict(part, arm));
        if !place.annotated || barred.is_empty() {
            return String::new();
        }
        let (word, tokens) =
            if taken.len() <= barred.len() { ("on", taken) } else { ("unless", barred) };
        format!("  /* {word} {} */", self.bnf.spell_set(&tokens).join(" "))
    }

    fn fold(&self, part: PartId) -> Folded {
        let (looping, leaving): (Vec<usize>, Vec<usize>) =
            self.live[part].iter().partition(|&&arm| self.last_part(part, arm) == Some(part));
        let shared =
            |&tail: &PartId| leaving.iter().all(|&arm| self.last_part(part, arm) == Some(tail));
        let tail = leaving.get(1).and_then(|&arm| self.last_part(part, arm)).filter(shared);
        Folded { looping, leaving, tail }
    }

    fn last_part(&self, part: PartId, arm: usize) -> Option<PartId> {
        self.bnf.helper(self.steps(part, arm, None).last()?)
    }

    /// The steps of an arm that are not marks, without `last` if it ends with that.
    fn steps(&self, part: PartId, arm: usize, last: Option<PartId>) -> Vec<&'a Step> {
        let steps = self.bnf.program.parts[part].arms[arm].steps.iter();
        let mut steps: Vec<&Step> = steps.filter(|step| !step.is_mark()).collect();
        steps.pop_if(|step| last.is_some() && self.bnf.helper(step) == last);
        steps
    }
}

/// Nothing, a sequence, a group or an option.
fn grouped(mut alternatives: Vec<String>) -> Option<String> {
    let empty = alternatives.iter().position(|alternative| alternative == EMPTY);
    let is_optional = empty.map(|index| alternatives.remove(index)).is_some();
    let text = alternatives.join(" | ");
    match alternatives.len() {
        0 => None,
        _ if is_optional => Some(format!("[{text}]")),
        1 => Some(text),
        _ => Some(format!("({text})")),
    }
}
