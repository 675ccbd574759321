//! Checks that every rule can finish and that every repetition consumes input.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Loc, RuleId};

use super::Resolved;
use super::symbols::placeholder;
use crate::diagnostic::{Code, Diagnostics, listed};

/// Reports the faults, and mends each with a placeholder.
pub fn check(resolved: &mut Resolved, diagnostics: &mut Diagnostics) {
    for rule in check_endless(&resolved.grammar, diagnostics) {
        resolved.set_aside(rule);
    }
    let grammar = &mut resolved.grammar;
    let nullable = Derives::new(grammar, Target::Nothing);
    let mut faults = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        for item in rule.all_items().filter(|item| is_empty_repetition(item, &nullable)) {
            report_empty_repetition(grammar, id, item, diagnostics);
            faults.push(item.loc);
        }
    }
    if let Some(&loc) = faults.first() {
        let kind = ItemKind::Token { token: placeholder(grammar, None, loc), quoted: false };
        let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        let mut pending: Vec<&mut Item> = alternatives.flat_map(|a| &mut a.items).collect();
        while let Some(item) = pending.pop() {
            if is_empty_repetition(item, &nullable) {
                item.kind = kind.clone();
            }
            pending.extend(item.children_mut());
        }
    }
}

fn is_empty_repetition(item: &Item, nullable: &Derives) -> bool {
    matches!(item.kind, ItemKind::Repeat { .. })
        && item.children().into_iter().all(|child| nullable.item(child))
}

fn report_empty_repetition(
    grammar: &Grammar,
    owner: RuleId,
    repetition: &Item,
    diagnostics: &mut Diagnostics,
) {
    let ItemKind::Repeat { item, .. } = &repetition.kind else { return };
    let body = match &item.kind {
        ItemKind::Group(alternatives) => grammar.spell_alternatives(alternatives),
        _ => grammar.spell_item(item),
    };
    let message = format!("`{body}` can be empty, so it cannot be repeated");
    let diagnostic = diagnostics.report(Code::EmptyRepetition, repetition.loc, message);
    if grammar.rules[owner].instance.is_some() {
        diagnostic.label(repetition.loc, format!("in `{}`", grammar.spell_rule(owner)));
    }
    if let ItemKind::Rule { rule, .. } = item.kind {
        diagnostic.label(grammar.rules[rule].loc, format!("`{body}` can match no input at all"));
    }
    diagnostic
        .note("there would be no telling how many times it occurs")
        .help("make each turn take at least one token; `*` and `{ }` already allow for none");
}

/// Returns one rule of each cycle that has no way out.
fn check_endless(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Vec<RuleId> {
    const MOST_CYCLES: usize = 20;
    let mut finishes = Derives::new(grammar, Target::AnyInput);
    let mut endless = Vec::new();
    for start in grammar.rules.ids() {
        while !finishes.rules[start] {
            // Each search may cross the whole grammar, so the rest wait for the next build.
            if endless.len() == MOST_CYCLES {
                endless.extend(grammar.rules.ids().filter(|&rule| !finishes.rules[rule]));
                return endless;
            }
            let cycle = finishes.cycle_from(grammar, start);
            report_endless(grammar, &cycle, diagnostics);
            finishes.grant(grammar, cycle[0].0);
            endless.push(cycle[0].0);
        }
    }
    endless
}

fn report_endless(grammar: &Grammar, cycle: &[(RuleId, Loc)], diagnostics: &mut Diagnostics) {
    let name = |rule: RuleId| format!("`{}`", grammar.rule_name(rule));
    let (first, _) = cycle[0];
    let message = format!("{} can never finish", name(first));
    let diagnostic = diagnostics.report(Code::EndlessRule, grammar.rules[first].loc, message);
    for (index, &(rule, loc)) in cycle.iter().enumerate().take(8) {
        let (next, _) = cycle[(index + 1) % cycle.len()];
        diagnostic.label(loc, format!("{} needs {} here", name(rule), name(next)));
    }
    let members = listed(cycle.iter().map(|&(rule, _)| name(rule)), "or");
    diagnostic.help(format!("give {members} an alternative that ends the recursion"));
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Nothing,
    AnyInput,
}

/// Which rules derive the target.
struct Derives {
    target: Target,
    rules: IdVec<RuleId, bool>,
    users: IdVec<RuleId, Vec<RuleId>>,
}

impl Derives {
    fn new(grammar: &Grammar, target: Target) -> Self {
        let mut users = grammar.rules.map(|_| Vec::new());
        for (user, rule) in grammar.rules.entries() {
            for callee in rule.callees() {
                if users[callee].last() != Some(&user) {
                    users[callee].push(user);
                }
            }
        }
        let mut derives = Self { target, rules: grammar.rules.map(|_| false), users };
        derives.settle(grammar, grammar.rules.ids().collect());
        derives
    }

    /// Treats `rule` as if it derived the target, and updates the rules that use it.
    fn grant(&mut self, grammar: &Grammar, rule: RuleId) {
        self.rules[rule] = true;
        self.settle(grammar, self.users[rule].clone());
    }

    /// Works in rounds, so that a long rule is not looked at again for each rule that it uses.
    fn settle(&mut self, grammar: &Grammar, mut round: Vec<RuleId>) {
        while !round.is_empty() {
            for rule in std::mem::take(&mut round) {
                if !self.rules[rule] && self.any(&grammar.rules[rule].alternatives) {
                    self.rules[rule] = true;
                    round.extend(&self.users[rule]);
                }
            }
            round.order();
            round.dedup();
        }
    }

    fn any(&self, alternatives: &[Alternative]) -> bool {
        alternatives.iter().any(|alternative| alternative.items.iter().all(|item| self.item(item)))
    }

    fn item(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Token { .. } | ItemKind::Any { .. } => self.target == Target::AnyInput,
            ItemKind::Rule { rule, .. } => self.rules[*rule],
            ItemKind::Group(alternatives) => self.any(alternatives),
            ItemKind::Repeat { item, count, separator } if count.min > 0 => {
                let needed = separator.as_ref().filter(|_| count.min > 1);
                self.item(item) && needed.is_none_or(|separator| self.item(&separator.item))
            }
            ItemKind::Repeat { .. }
            | ItemKind::Optional(_)
            | ItemKind::Do(_)
            | ItemKind::Predicate { .. } => true,
        }
    }

    /// Goes from `start` to a rule that it needs and that cannot finish, and so on until a rule
    /// comes again. Returns that cycle, with the place where each member needs the next.
    fn cycle_from(&self, grammar: &Grammar, start: RuleId) -> Vec<(RuleId, Loc)> {
        let mut path: Vec<(RuleId, Loc)> = Vec::new();
        let mut positions = grammar.rules.map(|_| None);
        let mut rule = start;
        loop {
            if let Some(position) = positions[rule] {
                return path.split_off(position);
            }
            positions[rule] = Some(path.len());
            let mut items: Vec<&Item> = grammar.rules[rule].alternatives[0].items.iter().collect();
            while let Some(item) = items.iter().find(|item| !self.item(item)) {
                if let ItemKind::Rule { rule: next, .. } = item.kind {
                    path.push((rule, item.loc));
                    rule = next;
                    break;
                }
                items = item.children();
            }
        }
    }
}
