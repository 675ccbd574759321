//! Turns left recursion into loops, in left-corner form.
//!
//! ```text
//! e = c | ID;              e     = ID has_e
//! c = e "(" ")";     =>    has_e = "(" ")" has_c | ε
//!                          has_c = has_e
//! ```
//!
//! A member of a left-recursive group starts with one of the group's base cases. With a member in
//! hand, it then takes any alternative that starts with that member, or stops if it is the one
//! that was asked for. Each alternative keeps its marks, so values and nodes nest as written.

use std::collections::HashMap;

use ll_gen_analysis::program::{
    Function, FunctionId, Nonterminal, NonterminalId, NonterminalKind, Op, Operators, Origin,
    Production, Program, Scope, Step, Var,
};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{RuleId, TokenId};

use super::copy::{self, Copier};
use super::fault::Fault;
use super::left_corner::LeftCorners;

/// How many alternatives a rule may have once its leading groups and options are multiplied out.
pub const ALTERNATIVE_BUDGET: usize = 4096;
/// How many nonterminals the loops of all groups may add. Each member that is called has its own.
const NONTERMINAL_BUDGET: usize = 100_000;

/// Rules that are left-recursive through one another.
#[derive(Clone)]
pub struct Group {
    members: Vec<Member>,
    /// For a rule with a `precedence` block, which is a group by itself.
    powers: Option<Vec<(TokenId, u16)>>,
}

#[derive(Clone)]
struct Member {
    id: FunctionId,
    function: Function,
    origin: Origin,
    greedy: bool,
    /// Each starts with a call of a member, or with nothing that leads to one.
    productions: Vec<Production>,
}

/// A way out of a group's loop: with `member` in hand, its value goes to `out` and `production`
/// runs.
pub struct Exit {
    pub member: FunctionId,
    pub out: Option<Var>,
    pub production: Production,
}

#[derive(Default)]
pub struct Groups {
    pub all: Vec<Group>,
    pub of: HashMap<FunctionId, usize>,
}

/// Gives each left-recursive function that is called a loop for its body.
pub fn remove(
    program: &mut Program,
    corners: &LeftCorners,
    greedy: &IdVec<RuleId, TokenSet>,
    powers: &HashMap<FunctionId, Vec<(TokenId, u16)>>,
) -> Result<Groups, Fault> {
    let mut groups = Groups::default();
    groups.all.resize(corners.groups.len(), Group { members: Vec::new(), powers: None });
    for (id, function) in program.functions.entries() {
        let Some(index) = corners.group_of[function.body] else { continue };
        let productions = leading_calls(program, corners, function)?;
        let (origin, greedy) =
            (program.nonterminals[function.body].origin, !greedy[function.rule].is_empty());
        groups.all[index].members.push(Member {
            id,
            function: function.clone(),
            origin,
            greedy,
            productions,
        });
        groups.all[index].powers = powers.get(&id).cloned();
        groups.of.insert(id, index);
    }
    let (limit, mut too_large) = (program.nonterminals.len() + NONTERMINAL_BUDGET, None);
    graph::reach(program.entries.clone(), |id| {
        let Function { rule, body, parameters, result } = program.functions[id].clone();
        if let Some(&index) = groups.of.get(&id) {
            if program.nonterminals.len() > limit {
                too_large.get_or_insert(Fault::TooLarge { rule });
                return Vec::new();
            }
            let origin = program.nonterminals[body].origin;
            let exit =
                Exit { member: id, out: result, production: Production::new(origin, Vec::new()) };
            let steps = groups.all[index].expand(program, &parameters, vec![exit]);
            let nonterminal = Nonterminal::new(
                NonterminalKind::Alternatives,
                origin,
                vec![Production::new(origin, steps)],
            );
            program.functions[id].body = program.nonterminals.push(nonterminal);
        }
        program.callees(id)
    });
    too_large.map_or(Ok(groups), Err)
}

/// The function's productions, with each group or option that hides a left-recursive call inlined.
fn leading_calls(
    program: &Program,
    corners: &LeftCorners,
    function: &Function,
) -> Result<Vec<Production>, Fault> {
    let group = corners.group_of[function.body];
    let mut waiting: Vec<Production> =
        program.nonterminals[function.body].productions.iter().rev().cloned().collect();
    let (limit, mut productions) = (waiting.len() + ALTERNATIVE_BUDGET, Vec::new());
    while let Some(production) = waiting.pop() {
        let first = production.steps.iter().position(|step| !step.is_mark());
        match first.and_then(|index| Some((index, production.steps[index].nonterminal()?))) {
            Some((index, nonterminal)) if corners.group_of[nonterminal] == group => {
                waiting.extend(
                    copy::distribute(program, &production, index, nonterminal).into_iter().rev(),
                );
            }
            _ => productions.push(production),
        }
        if productions.len() > limit {
            return Err(Fault::TooLarge { rule: function.rule });
        }
    }
    Ok(productions)
}

impl Group {
    pub fn rules(&self) -> Vec<RuleId> {
        self.members.iter().map(|member| member.function.rule).collect()
    }

    /// Steps that parse members until one of `exits` is taken.
    pub fn expand(&self, program: &mut Program, parameters: &[Var], exits: Vec<Exit>) -> Vec<Step> {
        let mut copier = Copier::default();
        let mut in_hand: HashMap<FunctionId, (NonterminalId, Option<Var>)> = HashMap::new();
        for Member { id, function, origin, .. } in &self.members {
            copier.bind(&function.parameters, parameters);
            let mut nonterminal =
                Nonterminal::new(NonterminalKind::Ascent(function.rule), *origin, Vec::new());
            nonterminal.operators = self.powers.clone().map(|powers| Operators { powers });
            let value = function.result.map(|result| copier.variable(program, result));
            in_hand.insert(*id, (program.nonterminals.push(nonterminal), value));
        }
        let (mut beginning, mut bases) = (Beginning::default(), Vec::new());
        for member in &self.members {
            for written in &member.productions {
                let mut production = copier.production(program, written);
                production.steps.push(Step::Nonterminal(in_hand[&member.id].0));
                let first = production.steps.iter().position(|step| !step.is_mark()).unwrap_or(0);
                production.steps[..first]
                    .iter_mut()
                    .for_each(|step| beginning.share(program, step));
                let corner = production.steps[first]
                    .call()
                    .and_then(|call| Some((in_hand.get(&call.function)?, call.out)));
                if let Some((&(nonterminal, value), out)) = corner {
                    production.steps.splice(first..=first, hand_over(value, out));
                    program.nonterminals[nonterminal].productions.push(production);
                } else {
                    bases.push(production);
                }
            }
        }
        let greedy = self.members.iter().filter(|member| member.greedy);
        let scopes: Vec<_> = greedy
            .map(|member| Scope { rule: member.function.rule, instance: program.fresh().0 })
            .collect();
        let signposts =
            |op: fn(Scope) -> Op| scopes.iter().map(move |&scope| Step::mark(op(scope), [], None));
        let origin = program.nonterminals[in_hand[&exits[0].member].0].origin;
        for Exit { member, out, mut production } in exits {
            let (nonterminal, value) = in_hand[&member];
            production.steps.splice(..0, signposts(Op::Leave).chain(hand_over(value, out)));
            program.nonterminals[nonterminal].productions.push(production);
        }
        let bases = program.nonterminals.push(Nonterminal::new(
            NonterminalKind::Alternatives,
            origin,
            bases,
        ));
        signposts(Op::Enter).chain(beginning.marks).chain([Step::Nonterminal(bases)]).collect()
    }
}

fn hand_over(value: Option<Var>, out: Option<Var>) -> Option<Step> {
    Some(Step::mark(Op::Move, [value?], out?))
}

/// Every member that the loop makes begins where its base case did.
#[derive(Default)]
struct Beginning {
    marks: Vec<Step>,
    variables: HashMap<Op, Var>,
}

impl Beginning {
    fn share(&mut self, program: &mut Program, step: &mut Step) {
        let Step::Mark(mark) = step else { return };
        if matches!(mark.op, Op::Start | Op::Checkpoint) {
            let shared = *self.variables.entry(mark.op.clone()).or_insert_with(|| {
                let var = program.fresh();
                self.marks.push(Step::mark(mark.op.clone(), [], var));
                var
            });
            *step = Step::mark(Op::Move, [shared], mark.out);
        }
    }
}
