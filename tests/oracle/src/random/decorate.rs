//! Gives a grammar types, bindings, actions, `do` blocks and parameters, all well typed.

use crate::grammar::{Action, Alternative, Argument, Code, Item, ItemKind, Lexing, Rule};
use crate::{Grammar, Rng};

pub fn decorate(grammar: &mut Grammar, rng: &mut Rng) {
    grammar.tree = false;
    if rng.percent(15) {
        grammar.lexing = Lexing::Extern;
    }
    let parameters = *rng.pick(&[0, 0, 50, 100]);
    for rule in &mut grammar.rules {
        rule.typed = rng.percent(85);
        rule.parameter = rng.percent(parameters);
    }
    // A rule that a predicate uses has no code and no parameter.
    let tested = tested_rules(grammar);
    for &rule in &tested {
        (grammar.rules[rule].typed, grammar.rules[rule].parameter) = (false, false);
    }
    let mut decorator = Decorator {
        typed: grammar.rules.iter().map(|rule| rule.typed).collect(),
        has_parameter: false,
        labels: 0,
        do_blocks: *rng.pick(&[0, 0, 10, 25]),
        counting: *rng.pick(&[0, 0, 0, 30]),
        spans: *rng.pick(&[0, 20, 60]),
        rng,
    };
    for (_, rule) in grammar.rules.iter_mut().enumerate().filter(|it| !tested.contains(&it.0)) {
        decorator.has_parameter = rule.parameter;
        for alternative in &mut rule.alternatives {
            decorator.rule_alternative(alternative, rule.typed);
        }
    }
}

fn tested_rules(grammar: &Grammar) -> Vec<usize> {
    let predicates = grammar.items().into_iter().filter(|item| item.is_predicate());
    let alternatives = vec![Vec::from_iter(predicates.cloned()).into()];
    Rule { alternatives, ..Rule::default() }.items().into_iter().filter_map(Item::called).collect()
}

struct Decorator<'a> {
    rng: &'a mut Rng,
    /// By rule.
    typed: Vec<bool>,
    /// Whether the rule at hand has one.
    has_parameter: bool,
    labels: usize,
    /// These three are chances, in percent.
    do_blocks: usize,
    counting: usize,
    spans: usize,
}

impl Decorator<'_> {
    fn rule_alternative(&mut self, alternative: &mut Alternative, typed: bool) {
        let yields_value = match alternative.yielded()[..] {
            [only] => alternative.items[only].called().is_some_and(|rule| self.typed[rule]),
            _ => false,
        };
        if (yields_value || !typed) && self.rng.percent(50) {
            self.without_action(alternative, typed);
        } else {
            self.with_action(alternative);
        }
    }

    fn with_action(&mut self, alternative: &mut Alternative) {
        self.add_do_blocks(alternative);
        for (position, item) in alternative.items.iter_mut().enumerate() {
            if item.is_predicate() {
                continue;
            }
            item.binds_value = self.rng.percent(75);
            item.binds_span = self.rng.percent(self.spans / 2);
            self.item(item, item.binds_value, position == 0);
        }
        alternative.action = Some(Action {
            code: self.code(),
            fallible: self.rng.percent(15),
            span: self.rng.percent(self.spans),
            looks_out: self.rng.percent(15),
        });
    }

    fn without_action(&mut self, alternative: &mut Alternative, used: bool) {
        self.add_do_blocks(alternative);
        let yielded = alternative.yielded();
        for (position, item) in alternative.items.iter_mut().enumerate() {
            self.item(item, used && yielded.contains(&position), position == 0);
        }
    }

    /// Seldom before the first item, where it would stand in the way of most rewriting.
    fn add_do_blocks(&mut self, alternative: &mut Alternative) {
        for position in (0..=alternative.items.len()).rev() {
            if self.rng.percent(if position == 0 { self.do_blocks / 5 } else { self.do_blocks }) {
                alternative.items.insert(position, ItemKind::Do(self.code()).into());
            }
        }
    }

    fn item(&mut self, item: &mut Item, used: bool, leftmost: bool) {
        match &mut item.kind {
            ItemKind::Token(_)
            | ItemKind::Any(_)
            | ItemKind::Predicate { .. }
            | ItemKind::Do(_) => {}
            ItemKind::Rule(_, argument) => *argument = self.argument(leftmost),
            ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => {
                self.item(item, used, leftmost);
            }
            ItemKind::Group(group) => {
                // Without actions, the alternatives would differ in type.
                if (used && group.len() > 1) || self.rng.percent(50) {
                    group.iter_mut().for_each(|it| self.with_action(it));
                } else {
                    group.iter_mut().for_each(|it| self.without_action(it, used));
                }
            }
        }
    }

    /// Left recursion and shared prefixes need equal arguments, so those are the likeliest.
    fn argument(&mut self, leftmost: bool) -> Argument {
        let varies = self.rng.percent(if leftmost { 8 } else { 50 });
        match (varies, self.has_parameter) {
            (false, true) => Argument::Inherited,
            (false, false) => Argument::Constant(1),
            (true, true) => *self.rng.pick(&[Argument::Incremented, Argument::Measured]),
            (true, false) => *self.rng.pick(&[Argument::Constant(2), Argument::Measured]),
        }
    }

    fn code(&mut self) -> Code {
        self.labels += 1;
        Code { label: self.labels, counts: self.rng.percent(self.counting) }
    }
}
