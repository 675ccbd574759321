//! Names for what rewriting adds. Each is an identifier that the grammar does not use, and for an
//! instance has its arguments after it.

use std::collections::{HashMap, HashSet};

use ll_gen_codegen::grammar::{Grammar, RuleId};
use ll_gen_codegen::program::{Nonterminal, NonterminalKind};

pub struct Namer<'a> {
    grammar: &'a Grammar,
    taken: HashSet<String>,
    /// The last number tried after each stem.
    numbers: HashMap<String, usize>,
    named_rules: HashSet<RuleId>,
}

impl<'a> Namer<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| rule.name.clone());
        let tokens = grammar.tokens.iter().filter_map(|token| token.name.clone());
        let taken = rules.chain(tokens).collect();
        Self { grammar, taken, numbers: HashMap::new(), named_rules: HashSet::new() }
    }

    /// The name of a helper of `rule`, or without one, of the rule itself or a copy of it.
    pub(super) fn name(&mut self, rule: RuleId, helper: Option<&Nonterminal>) -> String {
        let role = match helper.map(|nonterminal| nonterminal.kind) {
            None if self.named_rules.insert(rule) => return self.grammar.spell_rule(rule),
            None => "copy".to_owned(),
            Some(NonterminalKind::Alternatives) => "group".to_owned(),
            Some(NonterminalKind::Option) => "opt".to_owned(),
            Some(NonterminalKind::Repetition) => "loop".to_owned(),
            Some(NonterminalKind::Factored) => "rest".to_owned(),
            Some(NonterminalKind::Ascent(member)) if member == rule => "tail".to_owned(),
            Some(NonterminalKind::Ascent(member)) => {
                format!("after_{}", self.grammar.rules[member].name)
            }
        };
        let stem = format!("{}_{role}", self.grammar.rules[rule].name);
        self.fresh_before(&stem, &self.grammar.spell_arguments(rule))
    }

    /// `stem`, or else `stem2`, `stem3` and so on.
    pub fn fresh(&mut self, stem: &str) -> String {
        self.fresh_before(stem, "")
    }

    /// The same, with the arguments of an instance after the number.
    fn fresh_before(&mut self, stem: &str, arguments: &str) -> String {
        let number = self.numbers.entry(format!("{stem}{arguments}")).or_default();
        loop {
            *number += 1;
            let name = if *number == 1 { stem.to_owned() } else { format!("{stem}{number}") };
            let name = name + arguments;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
