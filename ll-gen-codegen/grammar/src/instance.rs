//! The instances of templates.
//!
//! An instance is a rule like any other, with the name of its template. Its arguments are written
//! in place of the parameters, and the alternatives that its flags remove are gone. Each piece
//! keeps the place that it has in the template, so all instances have the same places.

use crate::notation::escaped;
use crate::{Grammar, Loc, RuleId};

#[derive(Clone, Debug)]
pub struct Instance {
    pub arguments: Vec<Argument>,
    /// The declaration of the template, from its name to its `;`.
    pub template: Loc,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub parameter: String,
    /// In the grammar language, and cut short if it is long.
    pub text: String,
    pub is_flag: bool,
}

impl Grammar {
    /// All instances of the template that `rule` is an instance of; otherwise just `rule`.
    pub fn instances(&self, rule: RuleId) -> Vec<RuleId> {
        let (first, mut instances) = (self.rules[rule].kind, Vec::new());
        for (later, id) in self.rules.iter().skip(first.0 as usize).zip(first.0..) {
            if later.kind != first {
                break;
            }
            instances.push(RuleId(id));
        }
        instances
    }

    /// The name that is declared: `list` for `list<expr>`.
    pub fn spell_declared(&self, rule: RuleId) -> String {
        escaped(&self.rules[rule].name)
    }

    /// What follows the name of an instance, such as `<expr, true>`. Other rules have nothing.
    pub fn spell_arguments(&self, rule: RuleId) -> String {
        let Some(instance) = &self.rules[rule].instance else { return String::new() };
        let mut text = String::new();
        for argument in &instance.arguments {
            text += if text.is_empty() { "<" } else { ", " };
            text += &argument.text;
        }
        text + ">"
    }

    /// [`spell_rule`](Self::spell_rule) without any `r#`.
    pub fn rule_name(&self, rule: RuleId) -> String {
        self.rules[rule].name.clone() + &self.spell_arguments(rule)
    }
}
