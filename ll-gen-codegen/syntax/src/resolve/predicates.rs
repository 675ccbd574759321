//! Checks what follows `&`, `!` and `~`, and gives each predicate its automaton and each `.` and
//! `~x` its tokens.
//!
//! Rules are summed up from the bottom, so a long chain of them costs no recursion.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::predicate::MAX_PREDICATE_LENGTH;
use ll_gen_grammar::{
    Alternative, Grammar, Item, ItemKind, Loc, RuleId, SoftKeywords, TokenId, TokenKind, TokenSet,
    graph,
};

use super::automata::Automata;
use super::symbols::placeholder;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::tokens::MAX_NESTING;

/// What an item can match.
#[derive(Clone, Default)]
struct Extent {
    /// The most tokens that it takes.
    length: usize,
    /// The most tokens that it reads, which is more where it ends in a predicate.
    reach: usize,
    /// How deep groups and rules nest in it.
    depth: usize,
    /// Its tokens, if it is a choice of single ones.
    set: Option<TokenSet>,
}

/// Why an item cannot be tested for.
#[derive(Clone, Copy)]
enum Obstacle {
    Code(Loc),
    Parameters(Loc),
    Recursion(Loc),
    Endless(Loc),
    Error(Loc),
    /// A `~x` inside it is faulty.
    Complement(Loc),
    /// A placeholder, whose fault has been reported.
    Reported,
}

struct Summaries {
    /// What `.` matches.
    all: TokenSet,
    placeholders: TokenSet,
    soft: SoftKeywords,
    /// `None` while the rule is not summed up, which a use sees only on a cycle.
    rules: IdVec<RuleId, Option<Result<Extent, Obstacle>>>,
}

/// Reports the faults, and mends each with a placeholder.
pub fn compile(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    if !grammar.rules.iter().any(|rule| rule.all_items().any(Item::only_tests_children)) {
        return;
    }
    let summaries = Summaries::new(grammar);
    edit(grammar, &mut |grammar, item| {
        let outcome = summaries.check(grammar, item);
        outcome.map_err(|fault| fault.into_iter().for_each(|it| _ = diagnostics.push(*it)))
    });
    let mut automata = Automata::new(summaries.all);
    edit(grammar, &mut |grammar, item| {
        let ItemKind::Predicate { item: inner, negated, start } = &mut item.kind else {
            return Ok(());
        };
        *start = automata.add(grammar, inner, *negated).ok_or_else(|| {
            let message = "the automaton of this predicate takes more work than the budget allows";
            diagnostics.report(Code::Limit, item.loc, message).help("test fewer alternatives");
        })?;
        Ok(())
    });
    grammar.predicates = automata.finish();
}

/// Calls `each` on every predicate, `.` and `~x`, outer ones first. One that it refuses becomes a
/// placeholder. The grammar that `each` is given is that from before the changes.
fn edit(grammar: &mut Grammar, each: &mut dyn FnMut(&Grammar, &mut Item) -> Result<(), ()>) {
    let mut rules = grammar.rules.clone();
    let mut pending: Vec<&mut Item> = Vec::new();
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        pending.extend(&mut alternative.items);
    }
    while let Some(item) = pending.pop() {
        if item.only_tests_children() && each(grammar, item).is_err() {
            let token = placeholder(grammar, None, item.loc);
            item.kind = ItemKind::Token { token, quoted: false };
        }
        pending.extend(item.children_mut());
    }
    grammar.rules = rules;
}

impl Summaries {
    fn new(grammar: &Grammar) -> Self {
        let (all, placeholders) = Default::default();
        let soft = grammar.soft.clone();
        let mut summaries = Self { all, placeholders, soft, rules: grammar.rules.map(|_| None) };
        for (id, token) in grammar.tokens.entries() {
            if grammar.is_placeholder(id) {
                summaries.placeholders.insert(id);
            } else if !token.skip && !matches!(token.kind, TokenKind::BuiltIn) {
                summaries.all.insert(id);
            }
        }
        for rule in graph::postorder(grammar.rules.ids(), |rule| grammar.rules[rule].callees()) {
            summaries.rules[rule] = Some(summaries.choice(&grammar.rules[rule].alternatives));
        }
        summaries
    }

    /// Checks a predicate, or finds the tokens of a `.` or `~x`. The error is `None` if it only
    /// follows from another.
    fn check(&self, grammar: &Grammar, item: &mut Item) -> Result<(), Option<Box<Diagnostic>>> {
        let (loc, spelled) = (item.loc, grammar.spell_item(item));
        let fault = |code, message: String, help: &str| {
            let mut diagnostic = Box::new(Diagnostic::new(code, loc, message));
            diagnostic.help(help);
            Some(diagnostic)
        };
        let (code, help) = match item.kind {
            ItemKind::Any { .. } => (
                Code::BadComplement,
                "`~` takes a token or a choice of single tokens; for a longer `x`, write `!x .`",
            ),
            _ => (
                Code::BadPredicate,
                "test only the first few tokens; under `#[lookahead(*)]` a choice looks further by itself",
            ),
        };
        let extent = match item.children().first() {
            None => Extent { set: Some(TokenSet::default()), ..Extent::default() },
            Some(inner) => self.item(inner).map_err(|obstacle| {
                let (at, what, label) = obstacle.wording()?;
                let help = match obstacle {
                    Obstacle::Code(_) | Obstacle::Parameters(_) | Obstacle::Error(_) => {
                        "name the tokens themselves, or a rule that has only tokens"
                    }
                    _ => help,
                };
                let mut diagnostic = fault(code, format!("`{spelled}` {what}"), help)?;
                diagnostic.label(at, label);
                Some(diagnostic)
            })?,
        };
        if let ItemKind::Any { tokens, .. } = &mut item.kind {
            let Some(excepted) = extent.set else {
                return Err(fault(
                    code,
                    format!("`{spelled}` excepts more than single tokens"),
                    help,
                ));
            };
            *tokens = self.all.without(&excepted);
            if tokens.is_empty() {
                let help = "only the grammar's own tokens count, and no skips; declare one more";
                return Err(fault(code, format!("`{spelled}` leaves no token to match"), help));
            }
        } else if extent.reach > MAX_PREDICATE_LENGTH {
            let message = format!("`{spelled}` can read more than {MAX_PREDICATE_LENGTH} tokens");
            return Err(fault(code, message, help));
        } else if extent.depth > MAX_NESTING {
            let message =
                format!("this predicate is nested deeper than the limit of {MAX_NESTING}");
            return Err(fault(Code::Limit, message, "test the tokens themselves"));
        }
        Ok(())
    }

    fn choice(&self, alternatives: &[Alternative]) -> Result<Extent, Obstacle> {
        let mut whole = Extent { set: Some(TokenSet::default()), ..Extent::default() };
        for alternative in alternatives {
            if alternative.action.is_some() {
                return Err(Obstacle::Code(alternative.loc));
            }
            let (mut length, mut set) = (0_usize, None);
            for item in &alternative.items {
                let own = self.item(item)?;
                whole.reach = whole.reach.max(length.saturating_add(own.reach));
                whole.depth = whole.depth.max(own.depth + 1);
                length = length.saturating_add(own.length);
                set = own.set.filter(|_| alternative.items.len() == 1);
            }
            whole.length = whole.length.max(length);
            match (&mut whole.set, set) {
                (Some(all), Some(own)) => _ = all.add(&own),
                _ => whole.set = None,
            }
        }
        Ok(whole)
    }

    fn item(&self, item: &Item) -> Result<Extent, Obstacle> {
        let one_of = |set| Ok(Extent { length: 1, reach: 1, depth: 0, set: Some(set) });
        let around = |inner: Extent| Extent { depth: inner.depth + 1, set: None, ..inner };
        match &item.kind {
            ItemKind::Token { token: TokenId::ERROR, .. } => Err(Obstacle::Error(item.loc)),
            ItemKind::Token { token, .. } if self.placeholders.contains(*token) => {
                Err(Obstacle::Reported)
            }
            ItemKind::Token { token, .. } => one_of(self.soft.fitting(*token)),
            ItemKind::Any { except: None, .. } => one_of(self.all.clone()),
            ItemKind::Any { except: Some(inner), .. } => {
                let excepted = self.item(inner)?.set.ok_or(Obstacle::Complement(item.loc))?;
                one_of(self.all.without(&excepted))
            }
            ItemKind::Rule { arguments, .. } if !arguments.is_empty() => {
                Err(Obstacle::Parameters(item.loc))
            }
            ItemKind::Rule { rule, .. } => {
                self.rules[*rule].clone().unwrap_or(Err(Obstacle::Recursion(item.loc)))
            }
            ItemKind::Group(alternatives) => self.choice(alternatives),
            ItemKind::Optional(inner) => self.item(inner).map(around),
            ItemKind::Predicate { item: inner, .. } => {
                Ok(Extent { length: 0, ..around(self.item(inner)?) })
            }
            ItemKind::Repeat { item: inner, count, separator } => {
                let turns = count.max.ok_or(Obstacle::Endless(item.loc))?;
                let (own, mut between) = (self.item(inner)?, Extent::default());
                if let Some(separator) = separator {
                    between = self.item(&separator.item)?;
                }
                let before_last =
                    own.length.saturating_add(between.length).saturating_mul(turns - 1);
                let mut length = before_last.saturating_add(own.length);
                let mut reach = before_last.saturating_add(own.reach);
                if separator.as_ref().is_some_and(|separator| separator.trailing) {
                    reach = reach.max(length.saturating_add(between.reach));
                    length = length.saturating_add(between.length);
                } else if turns > 1 {
                    let last_separator = before_last.saturating_sub(between.length);
                    reach = reach.max(last_separator.saturating_add(between.reach));
                }
                Ok(Extent { length, reach, depth: own.depth.max(between.depth) + 1, set: None })
            }
            ItemKind::Do(_) => Err(Obstacle::Code(item.loc)),
        }
    }
}

impl Obstacle {
    /// Its place, the end of the message, and a label for the place.
    fn wording(self) -> Option<(Loc, &'static str, &'static str)> {
        Some(match self {
            Self::Code(at) => (at, "has code in it", "this has code, which a test would not run"),
            Self::Parameters(at) => (at, "uses a rule with parameters", "its arguments are code"),
            Self::Recursion(at) => (at, "has recursion in it", "this leads back to itself"),
            Self::Endless(at) => (at, "can be of any length", "this has no upper bound"),
            Self::Error(at) => (at, "has `error` in it", "this is no token of the input"),
            Self::Complement(at) => {
                (at, "has a faulty `~` in it", "this excepts more than single tokens")
            }
            Self::Reported => return None,
        })
    }
}
