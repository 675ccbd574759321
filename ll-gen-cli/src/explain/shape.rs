//! Prints a function's nonterminals as rules of the grammar language.
//!
//! ```text
//! e      = t e_tail;
//! e_tail = "+" t e_tail | ε;     =>     e = t {"+" t};
//! ```
//!
//! A nonterminal that is used once becomes a group, an option or a loop where it is used, if that
//! stays readable. Any other becomes a helper rule.

use std::collections::HashMap;

use ll_gen_codegen::grammar::{RuleId, TokenSet};
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, Step};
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
    heads: HashMap<RuleId, NonterminalId>,
    /// The productions that some token can pick. `greedy` may have left others with none.
    live: IdVec<NonterminalId, Vec<usize>>,
    /// Whether a nonterminal is no rule, and stands in only one place once loops are folded.
    single: IdVec<NonterminalId, bool>,
}

/// A nonterminal as `{looping} (leaving) tail`.
struct Folded {
    looping: Vec<usize>,
    leaving: Vec<usize>,
    /// The nonterminal that every production which leaves the loop ends with.
    tail: Option<NonterminalId>,
}

/// Where a nonterminal is being printed.
#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    /// Whether the nonterminal ends the printed rule. Only then can `greedy` on that rule settle its
    /// choices.
    at_end: bool,
    /// Whether to say in comments which tokens a production is not taken on.
    annotated: bool,
}

/// The helper rules and `greedy` tokens that some printed text needs.
#[derive(Clone, Default)]
struct Needs {
    helpers: Vec<NonterminalId>,
    greedy: TokenSet,
}

impl<'a> Shaper<'a> {
    pub fn new(bnf: &'a Bnf<'a>, notation: Notation) -> Self {
        let rules = bnf.nonterminals.iter().filter(|it| !it.is_helper);
        let live = bnf.program.nonterminals.entries().map(|(id, nonterminal)| {
            let is_live = |&production: &usize| {
                nonterminal.productions[production].unless.is_empty()
                    || !bnf.predict(id, production).is_empty()
            };
            (0..nonterminal.productions.len()).filter(is_live).collect()
        });
        let heads = rules.map(|it| (it.rule, it.nonterminal)).collect();
        let mut shaper =
            Self { bnf, notation, heads, live: live.collect(), single: IdVec::default() };
        let mut uses = bnf.program.nonterminals.map(|_| 0);
        for &Nonterminal { nonterminal, .. } in &bnf.nonterminals {
            let Folded { looping, leaving, tail } = shaper.fold(nonterminal);
            let looping = looping
                .iter()
                .flat_map(|&production| shaper.steps(nonterminal, production, Some(nonterminal)));
            let leaving =
                leaving.iter().flat_map(|&production| shaper.steps(nonterminal, production, tail));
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

    /// The nonterminals of a rule that are printed; none if it has no function.
    pub fn nonterminals(&self, rule: RuleId) -> Vec<NonterminalId> {
        graph::reach(self.heads.get(&rule).copied(), |nonterminal| {
            self.live_steps(nonterminal).filter_map(|step| self.bnf.helper(step)).collect()
        })
    }

    pub fn live_steps(&self, nonterminal: NonterminalId) -> impl Iterator<Item = &Step> {
        self.live[nonterminal].iter().flat_map(move |&production| {
            &self.bnf.program.nonterminals[nonterminal].productions[production].steps
        })
    }

    /// The tokens that a production could start on, but is not taken on.
    fn barred(&self, nonterminal: NonterminalId, production: usize) -> TokenSet {
        let Bnf { program, sets, .. } = self.bnf;
        let production = &program.nonterminals[nonterminal].productions[production];
        sets.first_before(program, &production.steps, &sets.follow[nonterminal])
            .intersection(&production.unless)
    }

    /// The barred tokens of each production that some token can pick.
    pub fn all_barred(
        &self,
        nonterminal: NonterminalId,
    ) -> impl Iterator<Item = (usize, TokenSet)> {
        let barred = self.live[nonterminal]
            .iter()
            .map(move |&production| (production, self.barred(nonterminal, production)));
        barred.filter(|(_, tokens)| !tokens.is_empty())
    }

    /// The rule and its helpers; nothing if it has no function.
    pub fn rules(&self, rule: RuleId) -> Vec<Printed> {
        self.print(rule, false)
    }

    pub fn annotated(&self, rule: RuleId) -> Vec<Printed> {
        self.print(rule, true)
    }

    /// Prints a rule of the grammar as written. In EBNF it keeps the author's own spelling.
    pub fn as_written(&self, rule: RuleId) -> Vec<Printed> {
        match self.notation {
            Notation::Ebnf => vec![Printed::written(self.bnf.grammar, rule)],
            Notation::Bnf => self.rules(rule),
        }
    }

    fn print(&self, rule: RuleId, annotated: bool) -> Vec<Printed> {
        let mut printed = Vec::new();
        graph::reach(self.heads.get(&rule).copied(), |nonterminal| {
            let (place, mut needs) =
                (Place { depth: 0, at_end: true, annotated }, Needs::default());
            let Folded { looping, tail, .. } = self.fold(nonterminal);
            let compact = (tail.is_some() || !looping.is_empty())
                .then(|| self.inline(nonterminal, place, &mut needs));
            let alternatives = match compact.flatten() {
                Some(words) => vec![sequence(&words)],
                None => self.spread(nonterminal, tail, place, &mut needs),
            };
            printed.push(Printed {
                name: self.bnf.name(nonterminal).to_owned(),
                alternatives,
                greedy: needs.greedy,
            });
            needs.helpers
        });
        printed
    }

    /// An alternative for each production.
    fn spread(
        &self,
        nonterminal: NonterminalId,
        tail: Option<NonterminalId>,
        place: Place,
        needs: &mut Needs,
    ) -> Vec<String> {
        let mut alternatives = Vec::new();
        for &production in &self.live[nonterminal] {
            let last = self
                .last_nonterminal(nonterminal, production)
                .filter(|&last| last == nonterminal || Some(last) == tail);
            let group = self.sole_group(nonterminal, production).filter(|_| last.is_none());
            if let Some(group) = group.filter(|_| place.depth < DEEPEST_GROUP) {
                let inner = Place { depth: place.depth + 1, ..place };
                alternatives.extend(self.spread(group, None, inner, needs));
                continue;
            }
            let mut words = self.words(
                nonterminal,
                production,
                last,
                Place { at_end: last.is_none(), ..place },
                needs,
            );
            words.extend(last.map(|last| self.named(last, needs)));
            alternatives.push(sequence(&words) + &self.annotation(nonterminal, production, place));
        }
        self.all_barred(nonterminal).for_each(|(_, tokens)| _ = needs.greedy.add(&tokens));
        alternatives
    }

    /// A plain choice that is all of a production, and so needs no parentheses.
    fn sole_group(&self, nonterminal: NonterminalId, production: usize) -> Option<NonterminalId> {
        let [step] = self.steps(nonterminal, production, None)[..] else { return None };
        let group = self.bnf.helper(step).filter(|&group| self.single[group])?;
        let Folded { looping, tail, .. } = self.fold(group);
        let is_plain =
            looping.is_empty() && tail.is_none() && self.barred(nonterminal, production).is_empty();
        (is_plain && self.notation == Notation::Ebnf).then_some(group)
    }

    /// The items that stand for `nonterminal`, or `None` if it is better off as a rule.
    fn inline(
        &self,
        nonterminal: NonterminalId,
        place: Place,
        outer: &mut Needs,
    ) -> Option<Vec<String>> {
        let barred: Vec<_> = self.all_barred(nonterminal).collect();
        let can_be_greedy = place.at_end && !place.annotated;
        if self.notation == Notation::Bnf
            || place.depth == DEEPEST_GROUP
            || !(barred.is_empty() || can_be_greedy)
            || self.is_reordered_by_folding(nonterminal)
        {
            return None;
        }
        let (Folded { looping, leaving, tail }, mut needs) =
            (self.fold(nonterminal), outer.clone());
        let mut choice = |productions: &[usize], last: Option<NonterminalId>| -> Vec<String> {
            let inner =
                Place { depth: place.depth + 1, at_end: place.at_end && last.is_none(), ..place };
            productions
                .iter()
                .map(|&production| {
                    sequence(&self.words(nonterminal, production, last, inner, &mut needs))
                })
                .collect()
        };
        let (looping, leaving) = (choice(&looping, Some(nonterminal)), choice(&leaving, tail));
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

    /// Whether order counts, and is not that of a loop or an option, which take their body first.
    fn is_reordered_by_folding(&self, nonterminal: NonterminalId) -> bool {
        let Folded { looping, leaving, tail } = self.fold(nonterminal);
        let is_empty = |&production: &usize| self.steps(nonterminal, production, tail).is_empty();
        self.bnf.program.is_ordered(nonterminal)
            && (looping.last() > leaving.first() || leaving.iter().rev().skip(1).any(is_empty))
    }

    fn words(
        &self,
        nonterminal: NonterminalId,
        production: usize,
        last: Option<NonterminalId>,
        place: Place,
        needs: &mut Needs,
    ) -> Vec<String> {
        let (steps, mut words) = (self.steps(nonterminal, production, last), Vec::new());
        for (index, step) in steps.iter().enumerate() {
            let place = Place { at_end: place.at_end && index + 1 == steps.len(), ..place };
            match self.bnf.helper(step) {
                Some(inner) => words.extend(self.used(inner, place, needs)),
                None => words.extend(self.bnf.spell_step(step)),
            }
        }
        words
    }

    fn used(&self, nonterminal: NonterminalId, place: Place, needs: &mut Needs) -> Vec<String> {
        let inlined = self.single[nonterminal].then(|| self.inline(nonterminal, place, needs));
        inlined.flatten().unwrap_or_else(|| vec![self.named(nonterminal, needs)])
    }

    fn named(&self, nonterminal: NonterminalId, needs: &mut Needs) -> String {
        needs.helpers.push(nonterminal);
        self.bnf.name(nonterminal).to_owned()
    }

    fn annotation(&self, nonterminal: NonterminalId, production: usize, place: Place) -> String {
        let (barred, taken) =
            (self.barred(nonterminal, production), self.bnf.predict(nonterminal, production));
        if !place.annotated || barred.is_empty() {
            return String::new();
        }
        let (word, tokens) =
            if taken.len() <= barred.len() { ("on", taken) } else { ("unless", barred) };
        format!("  /* {word} {} */", self.bnf.spell_abridged(&tokens).join(" "))
    }

    fn fold(&self, nonterminal: NonterminalId) -> Folded {
        let (looping, leaving): (Vec<usize>, Vec<usize>) =
            self.live[nonterminal].iter().partition(|&&production| {
                self.last_nonterminal(nonterminal, production) == Some(nonterminal)
            });
        let shared = |&tail: &NonterminalId| {
            leaving
                .iter()
                .all(|&production| self.last_nonterminal(nonterminal, production) == Some(tail))
        };
        let tail = leaving
            .get(1)
            .and_then(|&production| self.last_nonterminal(nonterminal, production))
            .filter(shared);
        Folded { looping, leaving, tail }
    }

    fn last_nonterminal(
        &self,
        nonterminal: NonterminalId,
        production: usize,
    ) -> Option<NonterminalId> {
        self.bnf.helper(self.steps(nonterminal, production, None).last()?)
    }

    /// The steps of a production that bear on its language, without `last` if it ends with that.
    fn steps(
        &self,
        nonterminal: NonterminalId,
        production: usize,
        last: Option<NonterminalId>,
    ) -> Vec<&'a Step> {
        let steps = self.bnf.program.nonterminals[nonterminal].productions[production].steps.iter();
        let mut steps: Vec<&Step> =
            steps.filter(|step| !step.is_mark() || step.predicate().is_some()).collect();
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
