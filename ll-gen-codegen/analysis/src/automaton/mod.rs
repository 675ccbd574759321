//! Automata over tokens, which answer most scans before the general parser is started.
//!
//! ```text
//! #[ordered]
//! stmt = target "=" expr | expr;        NAME, then ".", NAME or "[" … "]" again and again,
//!                                       then "=" for the first production, or else the second
//! ```
//!
//! A state is a list of *configurations*: a production of the choice, and a stack of what it has
//! still to match. The configurations cover every way to read the tokens so far, and may cover more.
//! So once all have the same production, no other can lead to a parse. Four things keep the number
//! of states small:
//!
//! - What stands in brackets is stepped over, unless only that can tell the productions apart.
//! - So is a recursive rule that all productions match at the same place, such as an expression.
//! - Under `#[ordered]`, a configuration is dropped if one of an earlier production has the same
//!   stack, and is sure to be a real reading whenever the later one is.
//! - What follows the choice is not guessed. Where it matters, the automaton asks the parser which
//!   step called the rule.
//!
//! A recursive grammar still has no end of states. The likeliest are made first, until the budget is
//! spent, and all others lead to the general parser. An automaton thus changes the speed of a
//! parser, and never its result.
//!
//! [`bnf`] reduces the program to its language, [`stacks`] and [`closure`] follow configurations over
//! one token, [`brackets`] and [`runs`] follow them over a bracket and over a rule, [`agenda`] picks the
//! next state, [`edges`] makes a state, and [`pack`] the table.

mod agenda;
mod bnf;
mod brackets;
mod closure;
mod edges;
mod masks;
mod pack;
mod runs;
mod stacks;

use ll_gen_grammar::Grammar;
use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::map::Set;

use crate::analyze::Analysis;
use agenda::Agenda;
use bnf::Bnf;
use brackets::Skips;
use closure::Configuration;
use masks::Tokens;
pub(crate) use pack::Packed;
use runs::Runs;
use stacks::Stacks;

/// The work that each step of the program pays for, and the most for any program. A unit is one
/// visit to a stack.
const WORK_PER_STEP: usize = 400;
const MOST_WORK: usize = 2_000_000;

id!(StateId);

/// What tells one state from another.
#[derive(PartialEq, Eq, Hash)]
struct State {
    /// In the order of their worlds, and then of their productions.
    configurations: Vec<Configuration>,
    is_ordered: bool,
    entered: Entered,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entered {
    Plainly,
    ByOpener,
    /// By asking for a caller, while one of these tokens is next.
    ByCaller(Tokens),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// The general parser has to decide.
    General,
    Production(u32),
    /// Goes on at the token after this one.
    Next(StateId),
    /// Goes on after the token that closes the innermost bracket.
    Closer(StateId),
    /// Goes on at this token.
    Same(StateId),
    /// Goes on as the [`CallerTest`] with this index says.
    Caller(usize),
}

/// A test of the step to which the parser returns next.
struct CallerTest {
    /// The steps after which the token can come. Their frame then counts as left.
    steps: Vec<(u32, Target)>,
    otherwise: Target,
}

struct Builder<'a> {
    analysis: &'a Analysis,
    bnf: &'a Bnf,
    stacks: Stacks<'a>,
    skips: Skips,
    runs: Runs,
    states: Set<State>,
    /// Empty for a state that the budget did not reach.
    edges: IdVec<StateId, Vec<(Tokens, Target)>>,
    caller_tests: Vec<CallerTest>,
    agenda: Agenda,
}

/// The automata of all choices that scan. Entry points have their steps from `first_entry_step` on.
pub(crate) fn build(grammar: &Grammar, analysis: &Analysis, first_entry_step: u32) -> Packed {
    // To step over a bracket would read tokens before the actions that steer their lexer have run.
    if analysis.scanned.is_empty() || grammar.header.extern_tokens.is_some() {
        return Packed::default();
    }
    let bnf = Bnf::new(grammar, analysis, first_entry_step);
    let (states, edges, caller_tests) = Default::default();
    let (skips, runs) = (Skips::new(&bnf), Runs::new(analysis, &bnf));
    let (stacks, agenda) = (Stacks::new(&bnf), Agenda::new(grammar));
    let mut builder =
        Builder { analysis, bnf: &bnf, stacks, skips, runs, states, edges, caller_tests, agenda };
    let (program, mut starts) = (&analysis.program, Vec::new());
    for (id, nonterminal) in program.nonterminals.entries() {
        let mut start = Target::General;
        // Which productions of an operator loop may be taken depends on its minimum binding power.
        if analysis.decisions[id].scans() && nonterminal.operators.is_none() {
            let (bottom, mut configurations) = (builder.stacks.bottom(id), Vec::new());
            for (production, &sequence) in bnf.written[id].iter().enumerate() {
                let stack = builder.stacks.push(sequence, bottom);
                configurations.push(Configuration::start(production as u32, stack));
            }
            // Under `greedy`, what a stack can match depends on how it came about.
            let is_ordered = program.is_ordered(id) && bnf.greedy.is_empty();
            start = builder.state(&configurations, is_ordered, Entered::Plainly, Target::Same);
        }
        starts.push(start);
    }
    builder.explore(MOST_WORK.min(WORK_PER_STEP * first_entry_step as usize));
    pack::pack(&builder, &starts)
}

impl Builder<'_> {
    fn explore(&mut self, budget: usize) {
        while self.stacks.work < budget
            && let Some(state) = self.agenda.next()
        {
            self.edges[state] = self.edges_of(state);
        }
    }

    /// The target that goes on with these configurations, in a state if need be.
    fn state(
        &mut self,
        configurations: &[Configuration],
        is_ordered: bool,
        entered: Entered,
        target: fn(StateId) -> Target,
    ) -> Target {
        let configurations = self.stacks.distinct(configurations, is_ordered);
        if let Some(decided) = closure::decided(&configurations) {
            return decided;
        }
        if self.stacks.shared(&configurations) == configurations.len() {
            return Target::General;
        }
        let state = StateId::new(self.states.intern(State { configurations, is_ordered, entered }));
        if state.index() == self.edges.len() {
            self.edges.push(Vec::new());
        }
        self.agenda.add(state);
        target(state)
    }
}
