//! The grammar in the form that is rewritten, analysed and emitted: plain BNF with marks.
//!
//! Each [`Function`] has a [`Nonterminal`] as its body; the others stand for
//! the groups, options and loops inside it. Nonterminals of one function reach themselves only as
//! the last step of a production, so each is a `match` or a loop. All other recursion goes through
//! a [`Call`]. Variables are local to one run of a function, and shared by its nonterminals.

mod lower;
mod mark;
mod nesting;

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::map::Map;
use ll_gen_grammar::{CodeId, Item, Loc, RuleId, SoftKeywords, TokenId, TokenSet};
use proc_macro2::TokenStream;

pub use ll_gen_grammar::predicate::{Predicate, PredicateId, Verdict};
pub use lower::{lower, lower_with_scopes};
pub use mark::{Mark, Op, Replay, Role, Scope};
pub use nesting::nesting;

id!(pub FunctionId);
id!(pub NonterminalId);
id!(pub ReplayId);
id!(pub TurnId);
id!(pub TypeId);
id!(pub Var);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: IdVec<FunctionId, Function>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub replays: IdVec<ReplayId, Replay>,
    /// The Rust types of the items of options and lists, with `_` for what only rustc knows.
    pub types: IdVec<TypeId, TokenStream>,
    /// The item behind each type that has a `_`.
    pub unnamed_types: Map<TypeId, Item>,
    /// The states of the automata of all predicates.
    pub predicates: IdVec<PredicateId, Predicate>,
    /// The greedy tokens of each turn that a scan has to see.
    pub turns: IdVec<TurnId, TokenSet>,
    /// A [`Step::Token`] for a host also takes each of its soft keywords.
    pub soft: SoftKeywords,
    /// `#[lookahead(*)]`.
    pub scans_anywhere: bool,
    /// Whether `#[ordered]` covers the choices of each rule.
    pub ordered: IdVec<RuleId, bool>,
    /// The function of each `pub` rule, in the grammar's order.
    pub entries: Vec<FunctionId>,
    /// How many variables and scopes have been handed out.
    pub names: u32,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Several functions share a rule where its choices depend on who calls it.
    pub rule: RuleId,
    pub body: NonterminalId,
    pub parameters: Vec<Var>,
    pub result: Option<Var>,
    /// A scan must not let the function or a part of it end before one of these tokens where it could
    /// take it. For choices that do not scan, factoring has settled that with `Production::unless`.
    pub greedy: TokenSet,
    /// Those of them for which only a helper is greedy that was flattened into the function.
    pub greedy_in_helpers: TokenSet,
    /// Whether it has to be told who called it. The analysis sets this last.
    pub reaches_scan: bool,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    pub productions: Vec<Production>,
    pub kind: NonterminalKind,
    /// The rule, group, option or repetition that it came from.
    pub origin: Origin,
    /// Set on the loop of a rule that has a `precedence` block.
    pub operators: Option<Operators>,
    /// Set on a group, option or list that runs none of the user's code. Nonterminals of one shape
    /// match the same input and make the same value.
    pub shape: Option<Shape>,
    /// Why factoring left conflicts here.
    pub stuck: Vec<Stuck>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonterminalKind {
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

/// The loop of precedence climbing. Its last production is the exit.
///
/// A function runs with the minimum binding power that its caller gave. The loop exits on an
/// operator of less power. An operator of just that power is an error, which is how `nonassoc`
/// works. The powers of operators are even and positive.
#[derive(Clone, Debug)]
pub struct Operators {
    /// The rule was inlined in a caller, so its minimum binding power is 0.
    pub inlined: bool,
}

#[derive(Clone, Debug)]
pub struct Stuck {
    /// The same production twice where the trouble lies inside that production.
    pub productions: (usize, usize),
    pub reason: StuckReason,
    /// The tokens that still collided where factoring gave up.
    pub tokens: TokenSet,
    /// The rules that it had inlined by then.
    pub inlined: Vec<RuleId>,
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
pub struct Production {
    pub steps: Vec<Step>,
    /// The alternative; for the production that leaves an option or a loop, the option or the loop.
    pub origin: Origin,
    /// The production is not taken if one of these tokens is next: `greedy` or order gave the token
    /// to another production, or it is an operator of another level.
    pub unless: TokenSet,
    /// The binding power of a production of an operator loop. It is 0 for its exit, and elsewhere.
    pub power: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Token { token: TokenId, out: Option<Var>, origin: Origin },
    Call(Call),
    Nonterminal(NonterminalId),
    Mark(Mark),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: FunctionId,
    /// Each argument, with the variables of its bindings.
    pub arguments: Vec<(CodeId, Vec<Var>)>,
    /// 0, except for the right operand of an operator and under `#[above]`; see [`Operators`].
    pub min_power: u16,
    /// Whether it is the right operand of an operator, so that its rule's loop comes next.
    pub is_operand: bool,
    /// The number of this step in the runtime's table, if the function can reach a scan.
    pub site: Option<u32>,
    pub out: Option<Var>,
    pub origin: Origin,
}

/// A step as the analysis sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Nonterminal(NonterminalId),
}

impl Program {
    /// `None` for a mark. A call is its function's body.
    pub fn symbol(&self, step: &Step) -> Option<Symbol> {
        match step {
            Step::Token { token, .. } => Some(Symbol::Token(*token)),
            Step::Call(call) => Some(Symbol::Nonterminal(self.functions[call.function].body)),
            Step::Nonterminal(nonterminal) => Some(Symbol::Nonterminal(*nonterminal)),
            Step::Mark(_) => None,
        }
    }

    pub fn symbols<'a>(
        &'a self,
        steps: &'a [Step],
    ) -> impl DoubleEndedIterator<Item = Symbol> + 'a {
        steps.iter().filter_map(|step| self.symbol(step))
    }

    /// The nonterminals that the entry points reach, each once.
    pub fn reachable(&self) -> Vec<NonterminalId> {
        let bodies = self.entries.iter().map(|&entry| self.functions[entry].body);
        graph::reach(bodies, |nonterminal| self.used_by(nonterminal))
    }

    /// All nonterminals, each after those that it uses, as far as recursion allows.
    pub fn bottom_up(&self) -> Vec<NonterminalId> {
        graph::postorder(self.nonterminals.ids(), |nonterminal| self.used_by(nonterminal))
    }

    /// The nonterminals that stand in the productions of `nonterminal`, called ones included.
    pub fn used_by(&self, nonterminal: NonterminalId) -> Vec<NonterminalId> {
        let mut used = Vec::new();
        for step in self.nonterminals[nonterminal].steps() {
            if let Some(Symbol::Nonterminal(inner)) = self.symbol(step) {
                used.push(inner);
            }
        }
        used
    }

    /// The nonterminals of one function, its body first.
    pub fn nonterminals_of(&self, function: FunctionId) -> Vec<NonterminalId> {
        graph::reach([self.functions[function].body], |inner| self.inner_nonterminals(inner))
    }

    /// The function of each call that `function` makes.
    pub fn callees(&self, function: FunctionId) -> Vec<FunctionId> {
        self.steps_of(function).filter_map(|step| Some(step.call()?.function)).collect()
    }

    /// The nonterminals that stand directly in the productions of `nonterminal`.
    pub fn inner_nonterminals(&self, nonterminal: NonterminalId) -> Vec<NonterminalId> {
        self.nonterminals[nonterminal].steps().filter_map(Step::nonterminal).collect()
    }

    /// Every step of one function.
    pub fn steps_of(&self, function: FunctionId) -> impl Iterator<Item = &Step> {
        self.nonterminals_of(function)
            .into_iter()
            .flat_map(|nonterminal| self.nonterminals[nonterminal].steps())
    }

    /// A program with no functions, in which this one's marks keep their meaning.
    pub fn without_nonterminals(&self) -> Self {
        let (replays, types) = (self.replays.clone(), self.types.clone());
        let unnamed_types = self.unnamed_types.clone();
        let (predicates, ordered) = (self.predicates.clone(), self.ordered.clone());
        let (names, scans_anywhere) = (self.names, self.scans_anywhere);
        Self {
            replays,
            types,
            unnamed_types,
            predicates,
            turns: self.turns.clone(),
            soft: self.soft.clone(),
            scans_anywhere,
            ordered,
            names,
            ..Self::default()
        }
    }

    /// Whether an earlier production of the nonterminal wins over a later one.
    pub fn is_ordered(&self, nonterminal: NonterminalId) -> bool {
        self.ordered[self.nonterminals[nonterminal].origin.rule]
    }

    /// Whether the choice may be left to a scan.
    pub fn may_scan(&self, nonterminal: NonterminalId) -> bool {
        self.scans_anywhere || self.is_ordered(nonterminal)
    }

    /// The number in the runtime's table of the first step of each production. Each has one more
    /// step there, for its end.
    pub fn step_numbers(&self) -> IdVec<NonterminalId, Vec<u32>> {
        let mut next = 0;
        self.nonterminals.map(|nonterminal| {
            let mut starts = Vec::new();
            for production in &nonterminal.productions {
                starts.push(next);
                next +=
                    1 + production.steps.iter().filter(|step| step.is_in_table()).count() as u32;
            }
            starts
        })
    }

    pub fn fresh(&mut self) -> Var {
        self.names += 1;
        Var(self.names)
    }
}

impl Function {
    pub fn greedy_as_a_whole(&self) -> TokenSet {
        self.greedy.without(&self.greedy_in_helpers)
    }
}

impl Nonterminal {
    pub fn new(kind: NonterminalKind, origin: Origin, productions: Vec<Production>) -> Self {
        Self { productions, kind, origin, operators: None, shape: None, stuck: Vec::new() }
    }

    /// Whether it is an operator loop that heeds a minimum binding power.
    pub fn climbs(&self) -> bool {
        self.operators.as_ref().is_some_and(|operators| !operators.inlined)
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.productions.iter().flat_map(|production| &production.steps)
    }

    pub fn steps_mut(&mut self) -> impl Iterator<Item = &mut Step> {
        self.productions.iter_mut().flat_map(|production| &mut production.steps)
    }
}

impl Production {
    pub fn new(origin: Origin, steps: Vec<Step>) -> Self {
        Self { steps, origin, unless: TokenSet::default(), power: 0 }
    }

    /// The steps before the tail.
    pub fn body(&self) -> &[Step] {
        &self.steps[..self.steps.len() - usize::from(self.tail().is_some())]
    }

    /// The nonterminal that the production ends by going on to.
    pub fn tail(&self) -> Option<NonterminalId> {
        self.steps.last()?.nonterminal()
    }
}

impl Step {
    pub fn mark(op: Op, inputs: impl Into<Vec<Var>>, out: impl Into<Option<Var>>) -> Self {
        Self::Mark(Mark::new(op, inputs, out))
    }

    pub fn predicate(&self) -> Option<PredicateId> {
        match self {
            Self::Mark(Mark { op: Op::Require(predicate), .. }) => Some(*predicate),
            _ => None,
        }
    }

    /// Whether it bears on which inputs are accepted, so that the runtime's table has it.
    pub fn is_in_table(&self) -> bool {
        !self.is_mark() || self.is_condition()
    }

    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Mark(mark) if mark.op.is_condition())
    }

    pub fn is_mark(&self) -> bool {
        matches!(self, Self::Mark(_))
    }

    pub fn nonterminal(&self) -> Option<NonterminalId> {
        match self {
            Self::Nonterminal(nonterminal) => Some(*nonterminal),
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
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Nonterminal(nonterminal) => Some(nonterminal),
            Self::Token(_) => None,
        }
    }
}
