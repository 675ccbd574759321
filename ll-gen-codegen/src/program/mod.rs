//! The grammar in the form that is rewritten, analysed and emitted: plain BNF with marks.
//!
//! A [`Part`] is a nonterminal. Each [`Function`] has one as its body; the others stand for the
//! groups, options and loops inside it. Parts of one function reach themselves only as the last
//! step of an arm, so each is a `match` or a loop. All other recursion goes through a [`Call`].
//! Variables are local to one run of a function, and shared by its parts.

mod mark;

use crate::grammar::{CodeId, Loc, RuleId, TokenId, TokenSet};
use crate::index::{IdVec, id};
pub use mark::{Mark, Op, Replay, Role, Scope};

id!(pub FunctionId);
id!(pub PartId);
id!(pub ReplayId);
id!(pub Var);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: IdVec<FunctionId, Function>,
    pub parts: IdVec<PartId, Part>,
    pub replays: IdVec<ReplayId, Replay>,
    /// The function of each `pub` rule, in the grammar's order.
    pub entries: Vec<FunctionId>,
    /// How many variables and scopes have been handed out.
    pub names: u32,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Several functions share a rule where its choices depend on who calls it.
    pub rule: RuleId,
    pub body: PartId,
    pub parameters: Vec<Var>,
    pub result: Option<Var>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub arms: Vec<Arm>,
    pub kind: PartKind,
    /// The rule, group, option or repetition that it came from.
    pub origin: Origin,
    /// Set on the loop of a rule that has a `precedence` block.
    pub operators: Option<Operators>,
    /// Set on a group, option or list that runs none of the user's code. Parts of one shape
    /// match the same input and make the same value.
    pub shape: Option<Shape>,
    /// Why factoring left a conflict here.
    pub stuck: Option<Stuck>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartKind {
    /// The alternatives of a rule or a group.
    Alternatives,
    Option,
    Repetition,
    /// With this member of a left-recursive group in hand: wrap it in more, or stop.
    Ascent(RuleId),
    /// What is left of several alternatives after a shared prefix.
    Factored,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub id: u32,
    /// Where it leaves its value, if anything uses it.
    pub out: Option<Var>,
}

/// The piece of the written grammar that a rewritten piece stands for.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub rule: RuleId,
    pub loc: Loc,
}

/// The loop of precedence climbing. Its last arm is the exit.
///
/// A function runs with the `floor` that its caller gave. On an operator whose power is below
/// the floor the loop exits. To take an operator whose power equals the floor is an error, which
/// is how `nonassoc` works. Powers are even and positive.
#[derive(Clone, Debug)]
pub struct Operators {
    /// The power of each infix and postfix operator, by first token. Empty where the rule was
    /// opened up in a caller, since the floor is then 0.
    pub powers: Vec<(TokenId, u16)>,
}

#[derive(Clone, Debug)]
pub struct Stuck {
    pub reason: StuckReason,
    /// The tokens that still collided where factoring gave up.
    pub tokens: TokenSet,
    /// The rules that it had opened up by then.
    pub opened: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StuckReason {
    /// The alternatives have nothing more in common to factor out.
    NothingShared,
    /// This code would have to run before the choice is known.
    Effect(CodeId),
    /// The alternatives pass different arguments to this rule.
    Arguments(RuleId),
    /// The shared prefix has no end, or the work budget ran out.
    Endless,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub steps: Vec<Step>,
    /// The alternative; for the arm that leaves an option or a loop, the option or the loop.
    pub origin: Origin,
    /// The arm is not taken if one of these tokens is next: `greedy` gave the token to another
    /// arm, or it is an operator of another level.
    pub unless: TokenSet,
}

#[derive(Clone, Debug)]
pub enum Step {
    Token { token: TokenId, out: Option<Var>, origin: Origin },
    Call(Call),
    Part(PartId),
    Mark(Mark),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: FunctionId,
    /// Each argument, with the variables of its bindings.
    pub arguments: Vec<(CodeId, Vec<Var>)>,
    /// 0, except for the right operand of an operator; see [`Operators`]. Only marks stand
    /// between such a call and the operator loop.
    pub floor: u16,
    pub out: Option<Var>,
    pub origin: Origin,
}

/// A step as the analysis sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Part(PartId),
}

impl Program {
    /// `None` for a mark. A call is its function's body.
    pub fn symbol(&self, step: &Step) -> Option<Symbol> {
        match step {
            Step::Token { token, .. } => Some(Symbol::Token(*token)),
            Step::Call(call) => Some(Symbol::Part(self.functions[call.function].body)),
            Step::Part(part) => Some(Symbol::Part(*part)),
            Step::Mark(_) => None,
        }
    }

    pub fn fresh(&mut self) -> Var {
        self.names += 1;
        Var(self.names)
    }
}
