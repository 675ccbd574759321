//! Turns left recursion into loops, in left-corner form.
//!
//! ```text
//! e = c | ID;              e     = ID has_e
//! c = e "(" ")";     =>    has_e = "(" ")" has_c | ε
//!                          has_c = has_e
//! ```
//!
//! A *group* is a set of rules that are left-recursive through one another, and each is a *member*.
//! To parse a member, the parser first matches one of the group's base cases, which yields some
//! member. It then takes any alternative that starts with the member that it has, or stops if that
//! is the member that was asked for. The nonterminal that makes this choice, as `has_e` does, is
//! the member's *ascent*. Each alternative keeps its marks, so values and nodes nest as written.

use ll_gen_analysis::program::{
    Function, FunctionId, Mark, Nonterminal, NonterminalKind, Op, Operators, Origin, Production,
    Program, Scope, Step, Var,
};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId};

use crate::budget::Budget;
use crate::copy::{self, Copier, MOST_ALTERNATIVES};
use crate::fault::Fault;
use crate::left_corner::LeftCorners;

/// Rules that are left-recursive through one another.
#[derive(Default)]
pub struct Group {
    /// In the order of their functions.
    members: Vec<Member>,
    /// Whether it is a rule with a `precedence` block, which is a group by itself.
    climbs: bool,
}

struct Member {
    id: FunctionId,
    function: Function,
    origin: Origin,
    greedy: bool,
    /// Each starts with a call of a member, or is a base case.
    productions: Vec<Production>,
}

/// A way out of a group's loop. Once the loop has made `member`, its value goes to `out` and
/// `production` runs.
pub struct Exit {
    pub member: FunctionId,
    pub out: Option<Var>,
    pub production: Production,
}

pub struct Groups {
    pub all: Vec<Group>,
    /// The index of the group that each function is a member of.
    pub of: IdVec<FunctionId, Option<usize>>,
}

/// Gives each left-recursive function that is called a loop for its body. Each gets a copy of its
/// whole group, so this can cost the square of the grammar's size.
pub fn remove(
    grammar: &Grammar,
    program: &mut Program,
    budget: &mut Budget,
    corners: &LeftCorners,
    greedy: &IdVec<RuleId, TokenSet>,
) -> Result<Groups, Fault> {
    let of = program.functions.map(|function| corners.group_of[function.body]);
    let mut groups = Groups { all: Vec::new(), of };
    groups.all.resize_with(corners.groups.len(), Group::default);
    for (id, function) in program.functions.entries() {
        let Some(index) = groups.of[id] else { continue };
        groups.all[index].members.push(Member {
            id,
            function: function.clone(),
            origin: program.nonterminals[function.body].origin,
            greedy: !greedy[function.rule].is_empty(),
            productions: leading_calls(program, budget, corners, function)
                .ok_or(Fault::TooLarge { rule: function.rule })?,
        });
        groups.all[index].climbs = grammar.rules[function.rule].precedence.is_some();
    }
    let mut too_large = None;
    graph::reach(program.entries.clone(), |id| {
        if too_large.is_some() {
            return Vec::new();
        }
        if let Some(index) = groups.of[id] {
            let Function { rule, body, parameters, result, .. } = program.functions[id].clone();
            let (origin, count) = (program.nonterminals[body].origin, program.nonterminals.len());
            let exit =
                Exit { member: id, out: result, production: Production::new(origin, Vec::new()) };
            let steps = groups.all[index].expand(program, &parameters, vec![exit]);
            let productions = vec![Production::new(origin, steps)];
            let body = Nonterminal::new(NonterminalKind::Alternatives, origin, productions);
            program.functions[id].body = program.nonterminals.push(body);
            for member in &groups.all[index].members {
                program.functions[id].greedy.add(&member.function.greedy);
            }
            budget.charge_nonterminals(program, count);
            if budget.is_spent() {
                too_large = Some(Fault::TooLarge { rule });
            }
        }
        program.callees(id)
    });
    too_large.map_or(Ok(groups), Err)
}

/// The function's productions, with each group or option that hides a left-recursive call
/// multiplied out. `None` if they are too many or too long.
fn leading_calls(
    program: &Program,
    budget: &mut Budget,
    corners: &LeftCorners,
    function: &Function,
) -> Option<Vec<Production>> {
    let group = corners.group_of[function.body];
    let mut waiting = program.nonterminals[function.body].productions.clone();
    waiting.reverse();
    let (limit, mut productions) = (waiting.len() + MOST_ALTERNATIVES, Vec::new());
    while let Some(production) = waiting.pop() {
        if let Some(first) = production.steps.iter().position(|step| !step.is_mark())
            && let Step::Nonterminal(id) = production.steps[first]
            && corners.group_of[id] == group
        {
            let mut spliced = copy::distribute(program, budget, &production, first)?;
            spliced.reverse();
            waiting.append(&mut spliced);
        } else if productions.len() < limit {
            productions.push(production);
        } else {
            return None;
        }
    }
    Some(productions)
}

impl Group {
    pub fn rules(&self) -> Vec<RuleId> {
        let mut rules = Vec::new();
        for member in &self.members {
            rules.push(member.function.rule);
        }
        rules
    }

    /// Steps that parse members until one of `exits` is taken.
    pub fn expand(&self, program: &mut Program, parameters: &[Var], exits: Vec<Exit>) -> Vec<Step> {
        // For each member, its ascent and the variable that holds its value there.
        let (mut copier, mut ascents) = (Copier::default(), Vec::new());
        for Member { function, origin, .. } in &self.members {
            copier.bind(&function.parameters, parameters);
            let mut ascent =
                Nonterminal::new(NonterminalKind::Ascent(function.rule), *origin, Vec::new());
            ascent.operators = self.climbs.then_some(Operators { inlined: false });
            let value = function.result.map(|result| copier.variable(program, result));
            ascents.push((program.nonterminals.push(ascent), value));
        }
        let (mut beginning, mut bases) = (Beginning::default(), Vec::new());
        let index_of = |member| self.index_of(member).expect("an exit is for a member");
        let goal = index_of(exits[0].member);
        let mut start = None;
        for (index, written) in self.ranked(program, goal) {
            let mut production = copier.production(program, written);
            for step in &mut production.steps {
                if let Step::Mark(Mark { op: Op::Enter(scope) | Op::Leave(scope), .. }) = step {
                    scope.start = *start.get_or_insert_with(|| program.fresh().0);
                }
            }
            production.steps.push(Step::Nonterminal(ascents[index].0));
            let mut first = 0;
            while let Step::Mark(mark) = &mut production.steps[first] {
                beginning.share(program, mark);
                first += 1;
            }
            if let Step::Call(call) = &production.steps[first]
                && let Some(corner) = self.index_of(call.function)
            {
                let (ascent, value) = ascents[corner];
                match (value, call.out) {
                    (Some(value), Some(out)) => {
                        production.steps[first] = Step::Mark(Mark::moving(value, out));
                    }
                    _ => _ = production.steps.remove(first),
                }
                program.nonterminals[ascent].productions.push(production);
            } else {
                bases.push(production);
            }
        }
        let (mut steps, mut leaves) = (Vec::new(), Vec::new());
        for (index, member) in self.members.iter().enumerate() {
            // The first member's scope tells where the turns start, so it need not be greedy.
            if let Some(start) = start.filter(|_| member.greedy || index == 0) {
                let instance = if index == 0 { start } else { program.fresh().0 };
                let scope = Scope { rule: member.function.rule, instance, start, turn: None };
                steps.push(Step::mark(Op::Enter(scope), [], None));
                leaves.push(Step::mark(Op::Leave(scope), [], None));
            }
        }
        let origin = self.members[goal].origin;
        for Exit { member, out, mut production } in exits {
            let ((ascent, value), mut leaving) = (ascents[index_of(member)], leaves.clone());
            if let (Some(value), Some(out)) = (value, out) {
                leaving.push(Step::Mark(Mark::moving(value, out)));
            }
            leaving.append(&mut production.steps);
            production.steps = leaving;
            program.nonterminals[ascent].productions.push(production);
        }
        for mark in beginning.marks {
            steps.push(Step::Mark(mark));
        }
        let bases = Nonterminal::new(NonterminalKind::Alternatives, origin, bases);
        steps.push(Step::Nonterminal(program.nonterminals.push(bases)));
        steps
    }

    /// Each production with the index of its member. Where order counts, they stand as if each
    /// member were written out where it is first used, starting from `goal`.
    fn ranked(&self, program: &Program, goal: usize) -> Vec<(usize, &Production)> {
        let (mut ranked, mut is_seen) = (Vec::new(), vec![false; self.members.len()]);
        let mut path = Vec::new();
        if program.ordered[self.members[goal].function.rule] {
            is_seen[goal] = true;
            path.push((goal, 0));
        }
        while let Some((member, next)) = path.pop() {
            let Some(production) = self.members[member].productions.get(next) else { continue };
            let first = production.steps.iter().find(|step| !step.is_mark());
            match first.and_then(|step| self.index_of(step.call()?.function)) {
                Some(corner) if !std::mem::replace(&mut is_seen[corner], true) => {
                    path.extend([(member, next), (corner, 0)])
                }
                _ => {
                    ranked.push((member, production));
                    path.push((member, next + 1));
                }
            }
        }
        for (index, member) in self.members.iter().enumerate() {
            for production in if is_seen[index] { &[][..] } else { &member.productions } {
                ranked.push((index, production));
            }
        }
        ranked
    }

    fn index_of(&self, function: FunctionId) -> Option<usize> {
        self.members.binary_search_by(|member| member.id.cmp(&function)).ok()
    }
}

/// Every member that the loop makes begins where its base case did. So the marks that note where a
/// production begins run once, before the loop.
#[derive(Default)]
struct Beginning {
    marks: Vec<Mark>,
}

impl Beginning {
    fn share(&mut self, program: &mut Program, mark: &mut Mark) {
        if !matches!(mark.op, Op::Start | Op::Checkpoint) {
            return;
        }
        let shared = match self.marks.iter().find(|known| known.op == mark.op) {
            Some(&Mark { out: Some(var), .. }) => var,
            _ => {
                let var = program.fresh();
                self.marks.push(Mark::new(mark.op.clone(), [], var));
                var
            }
        };
        *mark = Mark::new(Op::Move, [shared], mark.out);
    }
}
