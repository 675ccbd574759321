//! A yacc file, as yacc sees it.

use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::index::{IdVec, id};

use crate::Place;
use crate::model::{Comment, Declaration};

/// Terminals and nonterminals share the generator's ids of tokens, and so its sets of them.
pub type SymbolId = TokenId;

id!(pub RuleId);

pub const END: SymbolId = TokenId(0);
pub const ERROR: SymbolId = TokenId(1);

pub struct File {
    pub symbols: IdVec<SymbolId, Symbol>,
    /// The alternatives, in yacc's order.
    pub rules: IdVec<RuleId, Rule>,
    pub start: SymbolId,
    pub parts: Vec<Part>,
    /// Whether the parser is no plain LALR(1) one, and may not settle a conflict by default.
    pub keeps_conflicts: bool,
}

#[derive(Default)]
pub struct Symbol {
    /// An identifier. It is empty for a literal, and for the nonterminal of a mid-rule action.
    pub name: String,
    /// The text of a literal, or an alias that can be that of its token.
    pub spelling: Option<String>,
    /// An alias that describes its token.
    pub description: Option<String>,
    pub precedence: Option<Precedence>,
    /// Whether `%token` declares it.
    pub is_declared: bool,
    /// A terminal has none.
    pub rules: Vec<RuleId>,
    pub place: Place,
}

pub struct Rule {
    pub left: SymbolId,
    pub right: Vec<SymbolId>,
    /// The token of its `%prec`, or else its last.
    pub ranked_as: Option<SymbolId>,
    /// Each with the number of symbols before it.
    pub comments: Vec<(usize, Comment)>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: usize,
    /// What happens between equals. `%precedence` does not say.
    pub tie: Option<Action>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Shift,
    Reduce,
    Error,
}

/// The file in its order.
pub enum Part {
    Layout(Vec<Declaration>),
    /// Where a token is first declared.
    Token(SymbolId),
    Rules {
        rules: Vec<RuleId>,
        trailing: Vec<Declaration>,
    },
}

impl File {
    pub fn is_terminal(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].rules.is_empty()
    }

    pub fn precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.symbols[self.rules[rule].ranked_as?].precedence
    }
}

/// What precedence makes of a conflict between reducing by a rule and shifting a token.
pub fn decide(rule: Option<Precedence>, token: Option<Precedence>) -> Option<Action> {
    let (rule, token) = (rule?, token?);
    match token.level.cmp(&rule.level) {
        std::cmp::Ordering::Less => Some(Action::Reduce),
        std::cmp::Ordering::Equal => token.tie,
        std::cmp::Ordering::Greater => Some(Action::Shift),
    }
}
