//! A program as a textbook would show it: named nonterminals with plain productions.

mod names;

use std::iter::successors;

use ll_gen_codegen::analyze::{Analysis, Sets, analyze};
use ll_gen_codegen::grammar::{Grammar, RuleId, TokenId, TokenSet};
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{self, FunctionId, PartId, Program, Step, Symbol};
use ll_gen_codegen::rewrite;
pub use names::Namer;

pub const EMPTY: &str = "ε";

pub struct Bnf<'a> {
    pub grammar: &'a Grammar,
    pub program: Program,
    pub sets: Sets,
    /// Each rule, and after it the helpers for its groups, options and loops.
    pub nonterminals: Vec<Nonterminal>,
    names: IdVec<PartId, String>,
    /// A part that only hands over to a helper is shown as that helper.
    shown_as: IdVec<PartId, PartId>,
}

#[derive(Clone, Copy)]
pub struct Nonterminal {
    pub part: PartId,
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
        let last_helper = |part| successors(Some(part), |&part| sole_helper(&program, part)).last();
        let shown_as: IdVec<PartId, PartId> = program.parts.ids().filter_map(last_helper).collect();
        let mut names = program.parts.map(|_| String::new());
        let (mut namer, mut nonterminals) = (Namer::new(grammar), Vec::new());
        let mut functions: Vec<_> = program.functions.entries().collect();
        functions.sort_by_key(|(_, function)| function.rule);
        for (id, function) in functions {
            let (rule, head) = (function.rule, shown_as[function.body]);
            for part in program.parts_of(id) {
                if shown_as[part] == part && names[part].is_empty() {
                    let is_helper = part != head;
                    names[part] = namer.name(rule, is_helper.then(|| &program.parts[part]));
                    nonterminals.push(Nonterminal { part, rule, is_helper });
                }
            }
        }
        Self { grammar, sets: Sets::new(&program), program, nonterminals, names, shown_as }
    }

    /// In the grammar as written, the part that is a rule.
    pub fn body(&self, rule: RuleId) -> PartId {
        self.program.functions[FunctionId(rule.0)].body
    }

    /// In the grammar as written, the rule that a part is, unless it is only inside one.
    pub fn rule_at(&self, part: PartId) -> Option<RuleId> {
        Some(self.program.parts[part].origin.rule).filter(|&rule| self.body(rule) == part)
    }

    pub fn shown_as(&self, part: PartId) -> PartId {
        self.shown_as[part]
    }

    /// The helper that a step uses, unless it is a token, a mark or a call.
    pub fn helper(&self, step: &Step) -> Option<PartId> {
        Some(self.shown_as[step.part()?])
    }

    pub fn name(&self, part: PartId) -> &str {
        &self.names[self.shown_as[part]]
    }

    pub fn spell(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.grammar.spell_token(token),
            Symbol::Part(part) => self.name(part).to_owned(),
        }
    }

    /// `None` for a mark. An operand that takes only operators from level 3 on is `exp(3)`.
    pub fn spell_step(&self, step: &Step) -> Option<String> {
        let name = self.spell(self.program.symbol(step)?);
        Some(match step.call().map_or(1, |call| call.floor / 2 + 1) {
            1 => name,
            level => format!("{name}({level})"),
        })
    }

    pub fn right_side(&self, part: PartId, arm: usize) -> Vec<String> {
        let steps = &self.program.parts[part].arms[arm].steps;
        steps.iter().filter_map(|step| self.spell_step(step)).collect()
    }

    /// `E → T E2`.
    pub fn production(&self, part: PartId, arm: usize) -> String {
        format!("{} → {}", self.name(part), sequence(&self.right_side(part, arm)))
    }

    pub fn symbols(&self, part: PartId, arm: usize) -> impl DoubleEndedIterator<Item = Symbol> {
        self.program.symbols(&self.program.parts[part].arms[arm].steps)
    }

    /// The tokens on which an arm may be taken.
    pub fn predict(&self, part: PartId, arm: usize) -> TokenSet {
        let arm = &self.program.parts[part].arms[arm];
        self.sets.predict(&self.program, arm, &self.sets.follow[part])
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

fn sole_helper(program: &Program, part: PartId) -> Option<PartId> {
    let [arm] = program.parts[part].arms.as_slice() else { return None };
    let mut steps = arm.steps.iter().filter(|step| !step.is_mark());
    steps.next()?.part().filter(|_| steps.next().is_none() && arm.unless.is_empty())
}
