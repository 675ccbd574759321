//! Which variables are still needed at each place. A `match` yields, and a loop carries, only
//! those.

use std::collections::{BTreeSet, HashMap};

use ll_gen_analysis::program::{FunctionId, Mark, NonterminalId, Op, Program, Step, Var};
use ll_gen_grammar::graph;

pub type Vars = BTreeSet<Var>;

pub struct Liveness<'a> {
    program: &'a Program,
    nonterminals: HashMap<NonterminalId, Effect>,
}

/// What some steps do to variables.
#[derive(Clone, Default, PartialEq)]
struct Effect {
    /// Read before they are set.
    reads: Vars,
    /// Set on every path.
    sets: Vars,
}

impl<'a> Liveness<'a> {
    pub fn new(program: &'a Program, function: FunctionId) -> Self {
        let mut liveness = Self { program, nonterminals: HashMap::new() };
        let order = graph::postorder([program.functions[function].body], |nonterminal| {
            program.inner_nonterminals(nonterminal)
        });
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &nonterminal in &order {
                // A production that leads to a nonterminal with no effect yet counts from the next
                // round on.
                let productions = program.nonterminals[nonterminal]
                    .productions
                    .iter()
                    .filter_map(|production| liveness.effect(&production.steps));
                let either = |a: Effect, b: Effect| Effect {
                    reads: &a.reads | &b.reads,
                    sets: &a.sets & &b.sets,
                };
                if let Some(effect) = productions.reduce(either) {
                    changed |= liveness.nonterminals.get(&nonterminal) != Some(&effect);
                    liveness.nonterminals.insert(nonterminal, effect);
                }
            }
        }
        liveness
    }

    /// What is live before `step`, given what is live after it.
    pub fn before(&self, step: &Step, after: &Vars) -> Vars {
        let Effect { reads, sets } = self.effect(std::slice::from_ref(step)).unwrap_or_default();
        &(after - &sets) | &reads
    }

    /// The variables that `steps` may set.
    pub fn may_set(&self, steps: &[Step]) -> Vars {
        let nonterminals =
            graph::reach(steps.iter().filter_map(Step::nonterminal), |nonterminal| {
                self.program.inner_nonterminals(nonterminal)
            });
        let mut set = Vars::new();
        for step in steps.iter().chain(
            nonterminals
                .into_iter()
                .flat_map(|nonterminal| self.program.nonterminals[nonterminal].steps()),
        ) {
            match step {
                Step::Token { out, .. } => set.extend(out),
                Step::Call(call) => set.extend(call.out),
                Step::Mark(mark) => {
                    set.extend(unfold(self.program, mark).iter().filter_map(|mark| mark.out))
                }
                Step::Nonterminal(_) => {}
            }
        }
        set
    }

    fn effect(&self, steps: &[Step]) -> Option<Effect> {
        let mut effect = Effect::default();
        for step in steps {
            let (reads, sets): (Vars, Vars) = match step {
                Step::Token { out, .. } => (Vars::new(), out.iter().copied().collect()),
                Step::Call(call) => {
                    let inputs = call.arguments.iter().flat_map(|(_, inputs)| inputs);
                    (inputs.copied().collect(), call.out.into_iter().collect())
                }
                Step::Mark(mark) => (
                    reads(self.program, std::slice::from_ref(mark)),
                    mark.out.into_iter().collect(),
                ),
                Step::Nonterminal(nonterminal) => self
                    .nonterminals
                    .get(nonterminal)
                    .map(|inner| (inner.reads.clone(), inner.sets.clone()))?,
            };
            effect.reads.extend(reads.difference(&effect.sets));
            effect.sets.extend(sets);
        }
        Some(effect)
    }
}

/// The variables that `marks` read before they set them.
pub fn reads(program: &Program, marks: &[Mark]) -> Vars {
    let mut live = Vars::new();
    for mark in marks.iter().rev() {
        mark.out.iter().for_each(|out| _ = live.remove(out));
        live.extend(&mark.inputs);
        if let Op::Replay(id, script) = mark.op {
            let replay = &program.replays[id];
            for (saved, marks) in replay.records.iter().zip(&replay.scripts[script]) {
                live.extend(reads(program, marks).into_iter().filter(|var| !saved.contains(var)));
            }
        }
    }
    live
}

/// `mark`, and all the marks that it replays.
pub fn unfold<'a>(program: &'a Program, mark: &'a Mark) -> Vec<&'a Mark> {
    let mut marks = vec![mark];
    if let Op::Replay(id, script) = mark.op {
        marks.extend(
            program.replays[id].scripts[script]
                .iter()
                .flatten()
                .flat_map(|inner| unfold(program, inner)),
        );
    }
    marks
}
