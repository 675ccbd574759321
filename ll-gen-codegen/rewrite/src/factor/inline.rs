//! Inlines the first symbol of a class, to get at what it starts with.

use ll_gen_analysis::program::{Call, Mark, Op, Production, Step, StuckReason, Var};
use ll_gen_grammar::RuleId;

use super::configuration::{Class, Configuration};
use super::continuation::Continuation;
use super::greedy::Greedy;
use super::policy::Policy;
use super::share::{self, Captures};
use super::table::Table;
use super::uses;
use super::workspace::Workspace;
use crate::copy;
use crate::left_recursion::Exit;

/// How many times a rule may be inlined inside itself.
const MAX_NESTING: usize = 4;

pub struct Inliner {
    /// The rules that the present attempt has inlined, in the order of the grammar.
    pub rules: Vec<RuleId>,
    /// Whether it has made one configuration of several.
    pub merged: bool,
    /// What each continuation that starts with a call was inlined to. A second copy would have
    /// other variables, and a loop through the call would then never close.
    expansions: Table<Option<Continuation>>,
    policy: Policy,
}

impl Inliner {
    pub fn new(policy: Policy) -> Self {
        Self { rules: Vec::new(), merged: false, expansions: Table::default(), policy }
    }

    /// Inlines the first symbol of the class `high`, or of `low` if that cannot be done.
    pub fn inline_either(
        &mut self,
        ws: &mut Workspace,
        greedy: &mut Greedy,
        captures: &mut Captures,
        classes: &mut Vec<Class>,
        high: usize,
        low: usize,
    ) -> Result<(), StuckReason> {
        let index = if self.can_inline(ws, &classes[high][0]) { high } else { low };
        if !self.can_inline(ws, &classes[index][0]) {
            return Err(StuckReason::NothingShared);
        }
        let last_var = Var(ws.program.names);
        let group = self.leading_group(ws, &classes[high][0]);
        let (unless, power) = (classes[high][0].unless.clone(), classes[high][0].power);
        let is_member = |class: &Class| {
            self.leading_group(ws, &class[0]) == group
                && class[0].unless == unless
                && class[0].power == power
        };
        let merges = group.is_some() && is_member(&classes[low]) || classes[index].len() > 1;
        if merges && !self.policy.may_merge {
            return Err(StuckReason::NothingShared);
        }
        let inlined = if let Some(group) = group
            && is_member(&classes[low])
        {
            let mut members = Vec::new();
            for class in classes.iter_mut() {
                if is_member(class) {
                    members.append(class);
                }
            }
            classes.retain(|class| !class.is_empty());
            vec![self.merge_members(ws, greedy, captures, group, members)?]
        } else {
            let mut class = classes.remove(index);
            // Inlined one by one, the members would each run a copy of the symbol, side by side.
            let one =
                if class.len() > 1 { merge(ws, greedy, captures, class)? } else { class.remove(0) };
            self.inline_head(ws, one)?
        };
        // What merging captured is the merged configuration's own, and is unset until that runs.
        captures.forget_after(last_var);
        self.merged |= merges;
        classes.push(inlined);
        Ok(())
    }

    /// An operator loop that heeds a minimum binding power means something only as a whole.
    pub fn can_inline(&self, ws: &Workspace, configuration: &Configuration) -> bool {
        match ws.continuations.head(configuration.rest) {
            Some((Step::Call(call), _)) => self.may_inline(ws, call),
            Some((Step::Nonterminal(id), _)) => match &ws.program.nonterminals[*id].operators {
                Some(operators) => operators.inlined,
                None => true,
            },
            _ => false,
        }
    }

    fn may_inline(&self, ws: &Workspace, call: &Call) -> bool {
        self.policy.may_inline(call)
            && ws.facts.scans.may_inline(ws.input.grammar, ws.program, call.function)
    }

    /// The configurations that `outer` becomes when its first symbol is inlined.
    pub fn inline_head(
        &mut self,
        ws: &mut Workspace,
        mut outer: Configuration,
    ) -> Result<Vec<Configuration>, StuckReason> {
        ws.pass_marks(&mut outer);
        let Some((step, next)) = ws.continuations.split(outer.rest) else { return Ok(vec![outer]) };
        let step = step.clone();
        ws.continuations.set_join(next);
        let Step::Nonterminal(id) = step else {
            if let Step::Call(call) = step {
                outer.rest = self.inline_call(ws, &call, outer.rest, next)?;
            }
            return Ok(vec![outer]);
        };
        ws.set_joins(id, next);
        let mut inlined = Vec::new();
        for index in 0..ws.program.nonterminals[id].productions.len() {
            if ws.budget.is_spent() {
                return Err(StuckReason::Endless);
            }
            let mut inner = outer.copy(ws.budget);
            inner.rest = ws.prepend_production(id, index, next);
            inner.unless.add(&ws.program.nonterminals[id].productions[index].unless);
            // A class becomes one production with one `unless`. Tokens that this configuration
            // cannot start with are dropped from it, or they would be refused for the others too.
            inner.unless = inner.unless.intersection(ws.first(inner.rest));
            if !ws.predict(&inner).is_empty() {
                inlined.push(inner);
            }
        }
        Ok(inlined)
    }

    /// `rest`, which is `call` and then `next`, with the callee's body in place of the call.
    fn inline_call(
        &mut self,
        ws: &mut Workspace,
        call: &Call,
        rest: Continuation,
        next: Continuation,
    ) -> Result<Continuation, StuckReason> {
        let end = self.end_of(ws, call, next)?;
        if let Some(expansion) = *self.expansions.at(rest.0) {
            return Ok(expansion);
        }
        let (mut steps, parameters) = copy::arguments(ws.input.grammar, ws.program, call);
        steps.append(&mut copy::body(ws.program, call, &parameters));
        steps.push(end);
        let expansion = ws.prepend(&steps, next);
        *self.expansions.at(rest.0) = Some(expansion);
        Ok(expansion)
    }

    /// The mark for the end of `call`, once it is inlined before `next`. Counting these marks in a
    /// continuation tells how deep the rule is inlined in itself.
    fn end_of(
        &mut self,
        ws: &mut Workspace,
        call: &Call,
        mut next: Continuation,
    ) -> Result<Step, StuckReason> {
        let rule = ws.program.functions[call.function].rule;
        add_rule(&mut self.rules, rule);
        ws.budget.charge(ws.continuations.length(next) / 4);
        let (end, mut nesting) = (Step::mark(Op::Inlined(rule), [], None), 0);
        while let Some((step, after)) = ws.continuations.split(next) {
            nesting += usize::from(*step == end);
            next = after;
        }
        if nesting < MAX_NESTING { Ok(end) } else { Err(StuckReason::Endless) }
    }

    /// The left-recursive group that the configuration starts with a member of, if that can be
    /// inlined.
    fn leading_group(&self, ws: &Workspace, configuration: &Configuration) -> Option<usize> {
        let call = ws.leading_call(configuration)?;
        let may_inline = self.may_inline(ws, call) && !configuration.is_exit;
        if may_inline { ws.input.groups.of[call.function] } else { None }
    }

    /// One configuration for several that start with members of one left-recursive group. It runs
    /// the group's loop once, and goes on as one that asked for the member that the loop ends with.
    fn merge_members(
        &mut self,
        ws: &mut Workspace,
        greedy: &mut Greedy,
        captures: &mut Captures,
        group: usize,
        mut members: Vec<Configuration>,
    ) -> Result<Configuration, StuckReason> {
        let (pending, arguments) = share::prepare(ws, captures, &mut members)?;
        let mut calls = Vec::new();
        for member in &mut members {
            if let Some((Step::Call(call), next)) = ws.continuations.split(member.rest) {
                calls.push(call.clone());
                member.rest = next;
            }
        }
        let (productions, end) = endings(ws, captures, &members)?;
        let call = Call { arguments, ..calls[0] };
        for (_, inputs) in &call.arguments {
            captures.pin(inputs);
        }
        let (mut steps, parameters) = copy::arguments(ws.input.grammar, ws.program, &call);
        let mut exits = Vec::new();
        for (index, production) in productions.into_iter().enumerate() {
            exits.push(Exit { member: calls[index].function, out: calls[index].out, production });
        }
        steps.append(&mut ws.input.groups.all[group].expand(ws.program, &parameters, exits));
        for call in &calls {
            steps.push(self.end_of(ws, call, end)?);
        }
        let rest = ws.prepend(&steps, end);
        merged(ws, greedy, members, pending, rest)
    }
}

/// Adds `rule` to a set that is kept in order.
pub fn add_rule(rules: &mut Vec<RuleId>, rule: RuleId) {
    if let Err(index) = rules.binary_search(&rule) {
        rules.insert(index, rule);
    }
}

/// One configuration that matches the symbol that all of `class` start with, and then chooses.
fn merge(
    ws: &mut Workspace,
    greedy: &mut Greedy,
    captures: &mut Captures,
    mut class: Class,
) -> Result<Configuration, StuckReason> {
    let (pending, head) = share::take_head(ws, captures, &mut class)?;
    let (productions, end) = endings(ws, captures, &class)?;
    let choice = ws.add(class[0].origin, productions);
    let rest = ws.prepend(&[head, Step::Nonterminal(choice)], end);
    merged(ws, greedy, class, pending, rest)
}

/// A production for what each member has left to do before the end that all have in common, and
/// that end.
fn endings(
    ws: &mut Workspace,
    captures: &mut Captures,
    members: &[Configuration],
) -> Result<(Vec<Production>, Continuation), StuckReason> {
    let mut end = members[0].rest;
    for member in members {
        end = ws.continuations.common_end(end, member.rest);
    }
    let mut productions = Vec::new();
    for member in members {
        let (mut steps, mut rest) = (Vec::new(), member.rest);
        for mark in &member.pending {
            captures.pin(&mark.inputs);
            steps.push(Step::Mark(mark.clone()));
        }
        while rest != end
            && let Some((step, next)) = ws.continuations.split(rest)
        {
            steps.push(step.clone());
            rest = next;
        }
        ws.budget.charge(steps.len());
        if ws.budget.is_spent() {
            return Err(StuckReason::Endless);
        }
        productions.push(Production::new(member.origin, steps));
    }
    Ok((productions, end))
}

fn merged(
    ws: &mut Workspace,
    greedy: &mut Greedy,
    mut members: Class,
    pending: Vec<Mark>,
    rest: Continuation,
) -> Result<Configuration, StuckReason> {
    let starts = uses::common(ws, greedy, &members)?;
    Ok(Configuration { pending, rest, signposts: Vec::new(), starts, ..members.swap_remove(0) })
}
