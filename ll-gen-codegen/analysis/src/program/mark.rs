//! Marks: the steps that consume no input. Rewriting carries them along like any other symbol,
//! which is what keeps values, spans and trees those of the grammar as written.

use ll_gen_grammar::{BindingId, CodeId, RuleId, TokenId};

use super::{PredicateId, ReplayId, TurnId, TypeId, Var};

/// `out = op(inputs)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    pub op: Op,
    pub inputs: Vec<Var>,
    pub out: Option<Var>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The input under another name.
    Move,
    /// Runs the user's code. The inputs are its bindings, in the order of `Code::bindings`; a
    /// fallible action has its alternative's span after them.
    Run(CodeId, Role),
    /// The input, as the value of this alternative of this rule.
    Yield(RuleId, usize),
    /// Fails unless the predicate holds for the next tokens.
    Require(PredicateId),
    Tuple,
    Some,
    None(TypeId),
    NewList(TypeId),
    /// Appends the second input to the first, in place.
    Push,
    /// The height of a stack of items, where a list begins. Only `transform` makes this mark and
    /// the next two.
    Height(usize),
    /// Puts the second input on the stack, for the list that began at the first.
    Stack(usize),
    /// The list of the items above the input, a height.
    Unstack(usize),
    /// Where the next token starts.
    Start,
    /// Where the last token ended.
    End,
    /// A span from a `Start` and an `End`.
    Span,
    /// The place in the tree where a node will begin.
    Checkpoint,
    /// Closes a node that began at the input, a checkpoint, for this alternative of this rule.
    Node(RuleId, usize),
    /// Holds the place where a node would close, for when it is not yet known whether it does.
    Reserve,
    /// Closes a node that began at the first input at the place held by the second.
    Fill(RuleId, usize),
    /// Makes the soft keyword that came first after the input, a checkpoint, a token of this kind.
    Retag(TokenId),
    /// Adds an `Item::tag` to the number of each child between the inputs, two checkpoints.
    Tag(u16),
    /// An empty log for this replay's records.
    NewLog(ReplayId),
    /// Appends a record to the first input, a log. The other inputs are the values of the
    /// variables in `Replay::records` at this index.
    Record(ReplayId, usize),
    /// Takes each record from the input, a log, restores its variables, and runs its marks
    /// from `Replay::readers` at this index.
    Replay(ReplayId, usize),
    /// Where one use of a greedy rule begins. Factoring reads it, and drops it unless it has a turn.
    Enter(Scope),
    /// Where that use is done.
    Leave(Scope),
    /// The end of a rule that factoring inlined. Only factoring reads it.
    Inlined(RuleId),
}

/// One use of a greedy rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope {
    pub rule: RuleId,
    pub instance: u32,
    /// The instance whose `Enter` is where the use starts. That is its own, except for a turn of a
    /// left-recursive loop, which starts where the whole loop does.
    pub start: u32,
    /// Set where a scan has to see the scope, since the stack does not show it.
    pub turn: Option<TurnId>,
}

/// What a piece of the user's code is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// `rule` is the rule whose value it makes, or `None` in a group.
    Action {
        rule: Option<RuleId>,
        fallible: bool,
    },
    Do,
    /// The value of a parameter of a rule that was inlined in its caller.
    Argument(RuleId, BindingId),
}

/// Marks that a loop put off, to be run once for each turn that it took.
#[derive(Clone, Debug, Default)]
pub struct Replay {
    /// For each kind of record, the variables that it saves.
    pub records: Vec<Vec<Var>>,
    /// A *reader* is one way to go through the log. It has the marks to run for each kind of record.
    pub readers: Vec<Vec<Vec<Mark>>>,
    /// Whether the newest record is read first.
    pub backwards: bool,
}

impl Op {
    /// Whether it only guides factoring, and does nothing in a parser.
    pub fn is_signpost(&self) -> bool {
        matches!(self, Self::Enter(_) | Self::Leave(_) | Self::Inlined(_)) && self.turn().is_none()
    }

    /// Whether it bears on the language, unlike all other marks. So it can never be put off past a
    /// symbol, nor be moved before a choice.
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Require(_)) || self.turn().is_some()
    }

    /// The turn that it starts or ends.
    pub fn turn(&self) -> Option<TurnId> {
        match self {
            Self::Enter(scope) | Self::Leave(scope) => scope.turn,
            _ => None,
        }
    }
}

impl Mark {
    pub fn new(op: Op, inputs: impl Into<Vec<Var>>, out: impl Into<Option<Var>>) -> Self {
        Self { op, inputs: inputs.into(), out: out.into() }
    }

    pub fn moving(from: Var, to: Var) -> Self {
        Self::new(Op::Move, [from], to)
    }

    pub fn rename(&mut self, mut new_name: impl FnMut(Var) -> Var) {
        for var in self.inputs.iter_mut().chain(&mut self.out) {
            *var = new_name(*var);
        }
    }
}
