//! The grammar in the form that is rewritten, analysed and emitted: plain BNF with marks.
//!
//! A [`Part`] is a nonterminal. Each [`Function`] has one as its body; the others stand for the
//! groups, options and loops inside it. Parts of one function reach themselves only as the last
//! step of an arm, so each is a `match` or a loop. All other recursion goes through a [`Call`].
//! Variables are local to one run of a function, and shared by its parts.

mod lower;
mod mark;

use std::collections::HashMap;

use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{CodeId, Item, Loc, RuleId, TokenId, TokenSet};
use proc_macro2::TokenStream;

pub use lower::{lower, lower_with_scopes};
pub use mark::{Mark, Op, Replay, Role, Scope};

id!(pub FunctionId);
id!(pub PartId);
id!(pub ReplayId);
id!(pub TypeId);
id!(pub Var);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: IdVec<FunctionId, Function>,
    pub parts: IdVec<PartId, Part>,
    pub replays: IdVec<ReplayId, Replay>,
    /// The Rust types of the items of options and lists, with `_` for what only rustc knows.
    pub types: IdVec<TypeId, TokenStream>,
    /// The item behind each type that has a `_`.
    pub unnamed_types: HashMap<TypeId, Item>,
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
    /// Why factoring left conflicts here.
    pub stuck: Vec<Stuck>,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// The same arm twice where the trouble lies inside that arm.
    pub arms: (usize, usize),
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Token { token: TokenId, out: Option<Var>, origin: Origin },
    Call(Call),
    Part(PartId),
    Mark(Mark),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: FunctionId,
    /// Each argument, with the variables of its bindings.
    pub arguments: Vec<(CodeId, Vec<Var>)>,
    /// 0, except for the right operand of an operator; see [`Operators`].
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

    pub fn symbols<'a>(
        &'a self,
        steps: &'a [Step],
    ) -> impl DoubleEndedIterator<Item = Symbol> + 'a {
        steps.iter().filter_map(|step| self.symbol(step))
    }

    /// The parts that the entry points reach, each once.
    pub fn reachable(&self) -> Vec<PartId> {
        let bodies = self.entries.iter().map(|&entry| self.functions[entry].body);
        self.reach(bodies, |step| self.symbol(step)?.part())
    }

    /// The parts of one function, its body first.
    pub fn parts_of(&self, function: FunctionId) -> Vec<PartId> {
        self.reach([self.functions[function].body], Step::part)
    }

    /// The function of each call that `function` makes.
    pub fn callees(&self, function: FunctionId) -> Vec<FunctionId> {
        self.steps_of(function).filter_map(|step| Some(step.call()?.function)).collect()
    }

    /// The parts that stand directly in the arms of `part`.
    pub fn inner_parts(&self, part: PartId) -> Vec<PartId> {
        self.parts[part].steps().filter_map(Step::part).collect()
    }

    /// Every step of one function.
    pub fn steps_of(&self, function: FunctionId) -> impl Iterator<Item = &Step> {
        self.parts_of(function).into_iter().flat_map(|part| self.parts[part].steps())
    }

    fn reach(
        &self,
        roots: impl IntoIterator<Item = PartId>,
        target: impl Fn(&Step) -> Option<PartId>,
    ) -> Vec<PartId> {
        ll_gen_grammar::graph::reach(roots, |part| {
            self.parts[part].steps().filter_map(&target).collect()
        })
    }

    /// A program with no functions, in which this one's marks keep their meaning.
    pub fn without_parts(&self) -> Self {
        let (replays, types) = (self.replays.clone(), self.types.clone());
        let unnamed_types = self.unnamed_types.clone();
        Self { replays, types, unnamed_types, names: self.names, ..Self::default() }
    }

    pub fn fresh(&mut self) -> Var {
        self.names += 1;
        Var(self.names)
    }
}

impl Part {
    pub fn new(kind: PartKind, origin: Origin, arms: Vec<Arm>) -> Self {
        Self { arms, kind, origin, operators: None, shape: None, stuck: Vec::new() }
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.arms.iter().flat_map(|arm| &arm.steps)
    }

    pub fn steps_mut(&mut self) -> impl Iterator<Item = &mut Step> {
        self.arms.iter_mut().flat_map(|arm| &mut arm.steps)
    }
}

impl Arm {
    pub fn new(origin: Origin, steps: Vec<Step>) -> Self {
        Self { steps, origin, unless: TokenSet::default() }
    }

    /// The steps before the tail.
    pub fn body(&self) -> &[Step] {
        &self.steps[..self.steps.len() - usize::from(self.tail().is_some())]
    }

    /// The part that the arm ends by going on to.
    pub fn tail(&self) -> Option<PartId> {
        self.steps.last()?.part()
    }
}

impl Step {
    pub fn mark(op: Op, inputs: impl Into<Vec<Var>>, out: impl Into<Option<Var>>) -> Self {
        Self::Mark(Mark::new(op, inputs, out))
    }

    pub fn is_mark(&self) -> bool {
        matches!(self, Self::Mark(_))
    }

    pub fn part(&self) -> Option<PartId> {
        match self {
            Self::Part(part) => Some(*part),
            _ => None,
        }
    }

    /// Where a token or a call was written.
    pub fn origin(&self) -> Option<Origin> {
        match self {
            Self::Token { origin, .. } | Self::Call(Call { origin, .. }) => Some(*origin),
            _ => None,
        }
    }

    pub fn call(&self) -> Option<&Call> {
        match self {
            Self::Call(call) => Some(call),
            _ => None,
        }
    }
}

impl Symbol {
    pub fn part(self) -> Option<PartId> {
        match self {
            Self::Part(part) => Some(part),
            Self::Token(_) => None,
        }
    }
}
