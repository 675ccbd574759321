//! A program as a textbook would show it: named nonterminals with plain productions.

mod names;

use std::collections::HashMap;
use std::iter::successors;

use ll_gen_codegen::analyze::{Analysis, Sets, analyze};
use ll_gen_codegen::grammar::precedence::loosest_level;
use ll_gen_codegen::grammar::{
    Grammar, Item, ItemKind, Rule, RuleId, SoftKeywords, TokenId, TokenSet,
};
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{
    self, FunctionId, NonterminalId, PredicateId, Program, Step, Symbol,
};
use ll_gen_codegen::rewrite;
pub use names::Namer;

pub const EMPTY: &str = "ε";

pub struct Bnf<'a> {
    pub grammar: &'a Grammar,
    pub program: Program,
    pub sets: Sets,
    /// Each rule, and after it the helpers for its groups, options and loops.
    pub nonterminals: Vec<Nonterminal>,
    names: IdVec<NonterminalId, String>,
    /// A nonterminal whose only symbol is a helper is shown as that helper.
    shown_as: IdVec<NonterminalId, NonterminalId>,
    /// The first place where each predicate is written.
    predicates: HashMap<PredicateId, &'a Item>,
}

#[derive(Clone, Copy)]
pub struct Nonterminal {
    pub nonterminal: NonterminalId,
    /// The rule that it is, or is a helper of.
    pub rule: RuleId,
    pub is_helper: bool,
}

impl<'a> Bnf<'a> {
    /// Function `i` is rule `i`, also where no entry point reaches it.
    pub fn written(grammar: &'a Grammar) -> Self {
        let mut program = program::lower(grammar);
        let entries = std::mem::replace(&mut program.entries, program.functions.ids().collect());
        Self::new(grammar, Program { entries, ..rewrite::tidy(program) })
    }

    pub fn new(grammar: &'a Grammar, program: Program) -> Self {
        let last_helper = |nonterminal| {
            successors(Some(nonterminal), |&nonterminal| sole_helper(&program, nonterminal)).last()
        };
        let shown_as: IdVec<NonterminalId, NonterminalId> =
            program.nonterminals.ids().filter_map(last_helper).collect();
        let mut names = program.nonterminals.map(|_| String::new());
        let (mut namer, mut nonterminals) = (Namer::new(grammar), Vec::new());
        let mut functions: Vec<_> = program.functions.entries().collect();
        functions.sort_by_key(|(_, function)| function.rule);
        for (id, function) in functions {
            let (rule, head) = (function.rule, shown_as[function.body]);
            for nonterminal in program.nonterminals_of(id) {
                if shown_as[nonterminal] == nonterminal && names[nonterminal].is_empty() {
                    let is_helper = nonterminal != head;
                    names[nonterminal] =
                        namer.name(rule, is_helper.then(|| &program.nonterminals[nonterminal]));
                    nonterminals.push(Nonterminal { nonterminal, rule, is_helper });
                }
            }
        }
        let mut predicates = HashMap::new();
        for item in grammar.rules.iter().flat_map(Rule::parsed_items) {
            if let ItemKind::Predicate { start, .. } = item.kind {
                predicates.entry(start).or_insert(item);
            }
        }
        let sets = Sets::new(&program);
        Self { grammar, sets, program, nonterminals, names, shown_as, predicates }
    }

    /// In the grammar as written, the nonterminal that is a rule.
    pub fn body(&self, rule: RuleId) -> NonterminalId {
        self.program.functions[FunctionId(rule.0)].body
    }

    /// In the grammar as written, the rule that a nonterminal is, unless it is only inside one.
    pub fn rule_at(&self, nonterminal: NonterminalId) -> Option<RuleId> {
        Some(self.program.nonterminals[nonterminal].origin.rule)
            .filter(|&rule| self.body(rule) == nonterminal)
    }

    pub fn shown_as(&self, nonterminal: NonterminalId) -> NonterminalId {
        self.shown_as[nonterminal]
    }

    /// The rules that a step names: the one that it calls, or those that its predicate tests for.
    pub fn named_rules(&self, step: &Step) -> Vec<RuleId> {
        let mut rules =
            Vec::from_iter(step.call().map(|it| self.program.functions[it.function].rule));
        let mut items =
            Vec::from_iter(step.predicate().and_then(|start| self.predicates.get(&start).copied()));
        while let Some(item) = items.pop() {
            if let ItemKind::Rule { rule, .. } = item.kind {
                rules.push(rule);
            }
            items.extend(item.children());
        }
        rules
    }

    /// The helper that a step uses, unless it is a token, a mark or a call.
    pub fn helper(&self, step: &Step) -> Option<NonterminalId> {
        Some(self.shown_as[step.nonterminal()?])
    }

    pub fn name(&self, nonterminal: NonterminalId) -> &str {
        &self.names[self.shown_as[nonterminal]]
    }

    pub fn spell(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.grammar.spell_token(token),
            Symbol::Nonterminal(nonterminal) => self.name(nonterminal).to_owned(),
        }
    }

    /// `None` for a mark other than a predicate. An operand that takes only operators from level 3
    /// on is `exp(3)`.
    pub fn spell_step(&self, step: &Step) -> Option<String> {
        if let Some(start) = step.predicate() {
            return Some(match self.predicates.get(&start) {
                Some(item) => self.grammar.spell_item(item),
                // Lowering has made it, for a `~x` that excepts soft keywords.
                None => format!(
                    "!({})",
                    self.spell_set(&self.program.predicates[start].refused).join(" | ")
                ),
            });
        }
        let name = self.spell(self.program.symbol(step)?);
        Some(match step.call().map_or(1, |call| loosest_level(call.min_power) + 1) {
            1 => name,
            level => format!("{name}({level})"),
        })
    }

    pub fn right_side(&self, nonterminal: NonterminalId, production: usize) -> Vec<String> {
        let steps = &self.program.nonterminals[nonterminal].productions[production].steps;
        steps.iter().filter_map(|step| self.spell_step(step)).collect()
    }

    /// `S2` for the second alternative of `S`; `E2.1` where the name ends in a digit.
    pub fn label(&self, nonterminal: NonterminalId, production: usize) -> String {
        let name = self.name(nonterminal);
        let dot = if name.ends_with(|last: char| last.is_ascii_digit()) { "." } else { "" };
        format!("{name}{dot}{}", production + 1)
    }

    /// `E → T E2`.
    pub fn production(&self, nonterminal: NonterminalId, production: usize) -> String {
        format!(
            "{} → {}",
            self.name(nonterminal),
            sequence(&self.right_side(nonterminal, production))
        )
    }

    pub fn symbols(
        &self,
        nonterminal: NonterminalId,
        production: usize,
    ) -> impl DoubleEndedIterator<Item = Symbol> {
        self.program.symbols(&self.program.nonterminals[nonterminal].productions[production].steps)
    }

    /// The tokens on which a production may be taken.
    pub fn predict(&self, nonterminal: NonterminalId, production: usize) -> TokenSet {
        let production = &self.program.nonterminals[nonterminal].productions[production];
        self.sets.predict(&self.program, production, &self.sets.follow[nonterminal])
    }

    /// FIRST and FOLLOW with a soft keyword only where a rule has it, and not wherever its host is.
    pub fn sets_as_written(&self) -> Sets {
        Sets::new(&Program { soft: SoftKeywords::default(), ..self.program.clone() })
    }

    /// [`Self::spell_set`], where a host stands for its soft keywords.
    pub fn spell_abridged(&self, tokens: &TokenSet) -> Vec<String> {
        self.spell_set(&self.grammar.soft.abridged(tokens))
    }

    pub fn spell_set(&self, tokens: &TokenSet) -> Vec<String> {
        in_order(tokens).map(|token| self.grammar.spell_token(token)).collect()
    }
}

/// The rewritten grammar, which may still have conflicts; `None` if it cannot be rewritten.
pub fn rewritten(grammar: &Grammar) -> Option<Analysis> {
    Some(analyze(rewrite::rewrite(grammar).ok()?.program, grammar.header.lookahead))
}

/// In the grammar's order, with the end of input last.
pub fn in_order(tokens: &TokenSet) -> impl Iterator<Item = TokenId> {
    let end = tokens.contains(TokenId::END).then_some(TokenId::END);
    tokens.iter().filter(|&token| token != TokenId::END).chain(end)
}

pub fn sequence(words: &[String]) -> String {
    if words.is_empty() { EMPTY.to_owned() } else { words.join(" ") }
}

fn sole_helper(program: &Program, nonterminal: NonterminalId) -> Option<NonterminalId> {
    let [production] = program.nonterminals[nonterminal].productions.as_slice() else {
        return None;
    };
    let mut steps = production.steps.iter().filter(|step| step.is_in_table());
    steps.next()?.nonterminal().filter(|_| steps.next().is_none() && production.unless.is_empty())
}
