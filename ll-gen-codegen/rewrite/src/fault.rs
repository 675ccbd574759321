//! What rewriting cannot do.

use ll_gen_analysis::program::Origin;
use ll_gen_grammar::precedence::NameIndex;
use ll_gen_grammar::{CodeId, Loc, RuleId, TokenSet};

/// One link of a cycle: `callee` is used at `at`.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub at: Origin,
    pub callee: RuleId,
}

#[derive(Clone, Debug)]
pub enum Fault {
    /// A rule derives itself and nothing else.
    DerivesItself { cycle: Vec<Link> },
    /// Left recursion behind `prefix`, which can be empty.
    HiddenLeftRecursion { cycle: Vec<Link>, prefix: Loc },
    /// This code stands before a left-recursive use, so it would have to run before it is known
    /// how many times.
    CodeBeforeLeftRecursion { cycle: Vec<Link>, code: CodeId },
    /// This predicate stands before a left-recursive use, so it would have to be tested before it
    /// is known whether its alternative is taken.
    PredicateBeforeLeftRecursion { cycle: Vec<Link>, predicate: Loc },
    /// A left-recursive use does not pass on exactly its rule's parameters, unchanged.
    LeftRecursiveArguments { link: Link },
    /// These first tokens of an operator are not in the `precedence` block of `rule`.
    MissingOperators {
        rule: RuleId,
        alternative: Origin,
        tokens: TokenSet,
        position: OperatorPosition,
    },
    /// These operators are declared `postfix`, by `name` if there is one, but the alternative has a
    /// right operand.
    PostfixWithOperand {
        rule: RuleId,
        alternative: Origin,
        tokens: TokenSet,
        name: Option<NameIndex>,
    },
    /// A left operand has `#[above]`.
    AboveOnLeftOperand { rule: RuleId, at: Loc },
    /// An operator of `rule` starts with `other`, which can be empty and cannot be inlined, and the
    /// operator's level depends on whether it is.
    EmptyBeforeName { rule: RuleId, other: RuleId, at: Loc },
    /// `rule` has a `precedence` block, and is left-recursive through `other`, which has a block
    /// or a left recursion of its own.
    TangledPrecedence { rule: RuleId, other: RuleId },
    /// Turning this rule's operators or left recursion into a loop takes more than the budget.
    TooLarge { rule: RuleId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorPosition {
    Prefix,
    Infix,
    Postfix,
}
