//! Each rewrite in words, with the rules before and after it.

use std::collections::HashSet;

use ll_gen_codegen::diagnostic::listed;
use ll_gen_codegen::grammar::{Grammar, RuleId, TokenSet};
use ll_gen_codegen::rewrite::{Rewrite, before_factoring};

use super::printed::Printed;
use super::shape::{Notation, Shaper};
use crate::bnf::Bnf;
use crate::columns::wrapped;

const TEXT_WIDTH: usize = 90;

pub struct Step {
    pub title: String,
    /// Pieces of the grammar stand in backquotes.
    pub why: String,
    pub rules: Vec<RuleId>,
    pub before: Vec<Printed>,
    pub after: Vec<Printed>,
}

/// `bnf` is the rewritten grammar.
pub fn steps(bnf: &Bnf<'_>, rewrites: &[Rewrite], notation: Notation) -> Vec<Step> {
    let grammar = bnf.grammar;
    let Ok(looped) = before_factoring(grammar) else { return Vec::new() };
    let (written, looped) = (Bnf::written(grammar), Bnf::new(grammar, looped));
    let [written, looped, factored] = [&written, &looped, bnf].map(|it| Shaper::new(it, notation));
    let mut changed = HashSet::<RuleId>::new();
    let mut step = |rewrite: &Rewrite| {
        let (title, why, rules) = describe(grammar, rewrite);
        let current = |&rule: &RuleId| {
            let loops = if changed.contains(&rule) { looped.annotated(rule) } else { Vec::new() };
            if loops.is_empty() { written.as_written(rule) } else { loops }
        };
        let before = rules.iter().flat_map(current).collect();
        let after = match rewrite {
            Rewrite::Factoring { rule, .. } => factored.annotated(*rule),
            _ => {
                changed.extend(&rules);
                rules.iter().flat_map(|&rule| looped.annotated(rule)).collect()
            }
        };
        Step { title, why, rules, before, after }
    };
    // No entry point reaches a rule that has nothing to show afterwards.
    rewrites.iter().map(&mut step).filter(|step| !step.after.is_empty()).collect()
}

impl Step {
    pub fn text(&self, number: usize) -> String {
        let why = wrapped(self.why.split(' '), TEXT_WIDTH).join("\n   ");
        let [before, after] =
            [&self.before, &self.after].map(|rules| Printed::all(rules).replace('\n', "\n     "));
        format!(
            "{number}. {}\n   {why}\n   before:\n     {before}\n   after:\n     {after}",
            self.title
        )
    }
}

/// The title, the reason, and the rules concerned.
fn describe(grammar: &Grammar, rewrite: &Rewrite) -> (String, String, Vec<RuleId>) {
    match rewrite {
        Rewrite::Precedence(rule) => {
            let name = grammar.rule_name(*rule);
            let why = format!(
                "The alternatives do not say which operator takes an operand; the `precedence` \
                 block does. An operand is parsed first, and a loop then takes operators. \
                 `{name}(3)` takes only those of level 3 or tighter, the loosest level being 1."
            );
            (format!("Precedence climbing in `{name}`"), why, vec![*rule])
        }
        Rewrite::LeftRecursion(rules) => {
            let why = match rules.as_slice() {
                [_] => {
                    "The rule starts with itself, so a top-down parser would call it for ever. It \
                     now parses a base case, and a loop adds to what it has."
                }
                _ => {
                    "These rules start with one another, so a top-down parser would call them for \
                     ever. Each that is called from outside now parses a base case, and then loops \
                     on which rule it has in hand and on the next token."
                }
            };
            (format!("Left recursion in {}", names(grammar, rules)), why.to_owned(), rules.clone())
        }
        Rewrite::Factoring { rule, tokens, inlined } => {
            let others = inlined.iter().copied().filter(|other| other != rule);
            let title = format!("Left factoring in `{}`", grammar.rule_name(*rule));
            (
                title,
                why_factored(grammar, tokens, inlined),
                [*rule].into_iter().chain(others).collect(),
            )
        }
    }
}

fn why_factored(grammar: &Grammar, tokens: &TokenSet, inlined: &[RuleId]) -> String {
    let spelled = tokens.iter().map(|token| format!("`{}`", grammar.spell_token(token)));
    let example = match tokens.is_empty() {
        true => String::new(),
        false => format!(", as with {}", listed(spelled, "or")),
    };
    let inside = match inlined {
        [] => String::new(),
        _ => format!(" That meant inlining {}.", names(grammar, inlined)),
    };
    format!(
        "Several choices can start alike{example}. What they share is now parsed once, and the \
         choice is made after it.{inside}"
    )
}

fn names(grammar: &Grammar, rules: &[RuleId]) -> String {
    listed(rules.iter().map(|&rule| format!("`{}`", grammar.rule_name(rule))), "and")
}
