//! Which variables are still needed at each place. A `match` yields, and a loop carries, only
//! those.

use ll_gen_analysis::program::{FunctionId, Mark, NonterminalId, Op, Program, Step, Var};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::sparse::SparseSet;

pub type Vars = SparseSet<Var>;

pub struct Liveness<'a> {
    program: &'a Program,
    effects: IdVec<NonterminalId, Option<Effect>>,
    /// Whether a variable is ever live where a nonterminal begins or ends. Effects leave the
    /// others out, or each link in a chain of nonterminals would list those of all the rest.
    crosses: Vec<bool>,
}

/// What some steps do to variables.
#[derive(Default, PartialEq)]
struct Effect {
    /// Read before they are set.
    reads: Vars,
    /// Set on every path.
    sets: Vars,
}

impl<'a> Liveness<'a> {
    /// It can then answer for the steps of `functions`.
    pub fn new(program: &'a Program, functions: &[FunctionId]) -> Self {
        let (effects, crosses) = (program.nonterminals.map(|_| None), crossing(program));
        let mut liveness = Self { program, effects, crosses };
        for &function in functions {
            let body = program.functions[function].body;
            let order = graph::postorder([body], |id| program.inner_nonterminals(id));
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &id in &order {
                    let effect = liveness.effect_of_choice(id);
                    changed |= effect != liveness.effects[id];
                    liveness.effects[id] = effect;
                }
            }
        }
        liveness
    }

    /// What is live before `step`, given what is live after it.
    pub fn before(&self, step: &Step, after: &Vars) -> Vars {
        let Effect { reads, sets } = self.effect(std::slice::from_ref(step)).unwrap_or_default();
        let mut live = after.without(&sets);
        live.add(&reads);
        live
    }

    /// The variables that `steps` may set.
    pub fn may_set(&self, steps: &[Step]) -> Vars {
        let (program, mut set) = (self.program, Vars::new());
        add_outputs(program, steps, &mut set);
        for id in graph::reach(nonterminals_in(steps), |id| program.inner_nonterminals(id)) {
            for production in &program.nonterminals[id].productions {
                add_outputs(program, &production.steps, &mut set);
            }
        }
        set
    }

    /// A production counts only once the effects of all the nonterminals in it are known.
    fn effect_of_choice(&self, nonterminal: NonterminalId) -> Option<Effect> {
        let mut all: Option<Effect> = None;
        for production in &self.program.nonterminals[nonterminal].productions {
            let Some(mut effect) = self.effect(&production.steps) else { continue };
            effect.sets.retain(|var| self.crosses[var.index()]);
            match &mut all {
                Some(all) => {
                    all.reads.add(&effect.reads);
                    all.sets = all.sets.intersection(&effect.sets);
                }
                None => all = Some(effect),
            }
        }
        all
    }

    fn effect(&self, steps: &[Step]) -> Option<Effect> {
        let mut effect = Effect::default();
        for step in steps {
            let (mut read, mut set) = accesses(self.program, step);
            if let Step::Nonterminal(id) = step {
                let inner = self.effects[*id].as_ref()?;
                (read, set) = (inner.reads.clone(), &inner.sets);
            }
            effect.reads.add(&read.without(&effect.sets));
            effect.sets.add(set);
        }
        Some(effect)
    }
}

/// What a step reads and sets by itself.
fn accesses<'a>(program: &Program, step: &'a Step) -> (Vars, &'a [Var]) {
    let mut read = Vars::new();
    let set = match step {
        Step::Token { out, .. } => out.as_slice(),
        Step::Call(call) => {
            for (_, inputs) in &call.arguments {
                read.add(inputs);
            }
            call.out.as_slice()
        }
        Step::Mark(mark) => {
            read = reads(program, std::slice::from_ref(mark));
            mark.out.as_slice()
        }
        Step::Nonterminal(_) => &[],
    };
    (read, set)
}

/// For each variable, whether it is a function's result, or is read somewhere without having been
/// set since the last nonterminal in that production.
fn crossing(program: &Program) -> Vec<bool> {
    let mut crosses = vec![false; program.names as usize + 1];
    for function in program.functions.iter() {
        if let Some(result) = function.result {
            crosses[result.index()] = true;
        }
    }
    for nonterminal in program.nonterminals.iter() {
        for production in &nonterminal.productions {
            let mut fresh = Vars::new();
            for step in &production.steps {
                let (read, set) = accesses(program, step);
                for var in read.iter() {
                    crosses[var.index()] |= !fresh.contains(var);
                }
                fresh.add(set);
                if step.nonterminal().is_some() {
                    fresh = Vars::new();
                }
            }
        }
    }
    crosses
}

pub(crate) fn nonterminals_in(steps: &[Step]) -> Vec<NonterminalId> {
    steps.iter().filter_map(Step::nonterminal).collect()
}

fn add_outputs(program: &Program, steps: &[Step], set: &mut Vars) {
    for step in steps {
        match step {
            Step::Token { out, .. } => set.add(out.as_slice()),
            Step::Call(call) => set.add(call.out.as_slice()),
            Step::Mark(mark) => {
                for mark in unfold(program, mark) {
                    set.add(mark.out.as_slice());
                }
            }
            Step::Nonterminal(_) => {}
        }
    }
}

/// The variables that `marks` read before they set them.
pub(crate) fn reads(program: &Program, marks: &[Mark]) -> Vars {
    let mut live = Vars::new();
    for mark in marks.iter().rev() {
        if let Some(out) = &mark.out {
            live.remove(out);
        }
        live.add(&mark.inputs);
        if let Op::Replay(id, reader) = mark.op {
            let replay = &program.replays[id];
            for (saved, marks) in replay.records.iter().zip(&replay.readers[reader]) {
                let mut read = reads(program, marks);
                for var in saved {
                    read.remove(var);
                }
                live.add(&read);
            }
        }
    }
    live
}

/// `mark`, and all the marks that it replays.
pub fn unfold<'a>(program: &'a Program, mark: &'a Mark) -> Vec<&'a Mark> {
    let mut marks = vec![mark];
    if let Op::Replay(id, reader) = mark.op {
        for turn in &program.replays[id].readers[reader] {
            for inner in turn {
                marks.append(&mut unfold(program, inner));
            }
        }
    }
    marks
}
