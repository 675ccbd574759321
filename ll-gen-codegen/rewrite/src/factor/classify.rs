//! Sorts configurations into classes that the lookahead tells apart, and whose members can share
//! their first symbol. Where two classes collide, it inlines the symbol that can contain the other.

use ll_gen_analysis::analyze::lookahead::{self, Candidate};
use ll_gen_analysis::program::{FunctionId, Step, StuckReason, Symbol};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{TokenId, TokenSet};

use super::configuration::{Class, Configuration, Failure, copy_all};
use super::greedy::Greedy;
use super::inline::Inliner;
use super::narrow;
use super::policy::{Inlining, Policy};
use super::share::{self, Captures};
use super::soft::Splitter;
use super::workspace::Workspace;

/// What it costs to take one configuration through one turn of `classify`.
const TURN_COST: usize = 6;

pub struct Classifier {
    pub greedy: Greedy,
    pub inliner: Inliner,
    splitter: Splitter,
    policy: Policy,
}

/// What configurations must have in common to share their first symbol.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Head {
    Token { token: TokenId, unless: TokenSet },
    Call { function: FunctionId, class: u16, unless: TokenSet },
    Shape { id: u32, unless: TokenSet },
}

impl Classifier {
    pub fn new(policy: Policy) -> Self {
        let (greedy, splitter) = Default::default();
        Self { greedy, inliner: Inliner::new(policy), splitter, policy }
    }

    pub fn classify(
        &mut self,
        ws: &mut Workspace,
        captures: &mut Captures,
        mut live: Vec<Configuration>,
    ) -> Result<Vec<Class>, Failure> {
        loop {
            ws.budget.charge_with_sets(live.len(), TURN_COST);
            self.greedy.apply(ws, &mut live)?;
            let mut classes = self.classes(ws, captures, std::mem::take(&mut live));
            if self.policy.inlining == Inlining::Narrow
                && let Some(index) = narrow::too_wide(ws, &self.inliner, &classes)
            {
                let wide = classes.remove(index).remove(0);
                ws.check_budget(&wide, &wide)?;
                let failure = ws.failure(&wide, &wide, StuckReason::Endless);
                match self.inliner.inline_head(ws, wide) {
                    Ok(inlined) => classes.push(inlined),
                    Err(reason) => return Err(Failure { reason, ..failure }),
                }
            } else if let Some((high, low)) = collision(ws, &classes) {
                let (a, b) = (&classes[high][0], &classes[low][0]);
                ws.check_budget(a, b)?;
                let failure = ws.failure(a, b, StuckReason::Endless);
                if let Err(reason) = self.expose(ws, captures, &mut classes, high, low) {
                    return Err(Failure { reason, ..failure });
                }
            } else {
                return Ok(classes);
            }
            for class in &mut classes {
                live.append(class);
            }
        }
    }

    /// Takes one step toward the first tokens of two colliding classes.
    fn expose(
        &mut self,
        ws: &mut Workspace,
        captures: &mut Captures,
        classes: &mut Vec<Class>,
        high: usize,
        low: usize,
    ) -> Result<(), StuckReason> {
        let (a, b) = (&classes[high][0], &classes[low][0]);
        // Operators of different levels must each keep a production of the loop.
        if a.is_exit || b.is_exit || a.rest == b.rest || a.power != b.power {
            return Err(StuckReason::NothingShared);
        }
        // If both start with the same rule and cannot share it, inlining would only hide why.
        let head = self.head(ws, a);
        if matches!(head, Some(Head::Call { .. } | Head::Token { .. })) && head == self.head(ws, b)
        {
            let mut pair = [a.copy(ws.budget), b.copy(ws.budget)];
            share::prepare(ws, captures, &mut pair)?;
        }
        if !ws.program.soft.is_empty() && self.splitter.split(ws, classes, [high, low]) {
            return Ok(());
        }
        if self.policy.inlining == Inlining::Narrow && narrow::split(ws, classes, [high, low]) {
            return Ok(());
        }
        self.inliner.inline_either(ws, &mut self.greedy, captures, classes, high, low)
    }

    fn head(&self, ws: &mut Workspace, configuration: &Configuration) -> Option<Head> {
        if configuration.is_exit {
            return None;
        }
        let (step, next) = ws.continuations.head(configuration.rest)?;
        let unless = configuration.unless.clone();
        match *step {
            Step::Token { token, .. } => {
                let is_host = ws.program.soft.keywords(token).is_some();
                (unless.is_empty() || is_host).then_some(Head::Token { token, unless })
            }
            Step::Call(ref call) => {
                let class = self.policy.sharing_class(call);
                Some(Head::Call { function: call.function, class, unless })
            }
            Step::Nonterminal(nonterminal) => {
                let id = ws.program.nonterminals[nonterminal].shape?.id;
                ws.is_ll1(nonterminal, next).then_some(Head::Shape { id, unless })
            }
            Step::Mark(_) => None,
        }
    }

    /// The classes, in the order of their first members.
    fn classes(
        &self,
        ws: &mut Workspace,
        captures: &mut Captures,
        live: Vec<Configuration>,
    ) -> Vec<Class> {
        let (mut heads, mut leaders, mut by_leader) = (Vec::new(), Vec::new(), Vec::new());
        for (index, configuration) in live.iter().enumerate() {
            if let Some(head) = self.head(ws, configuration) {
                heads.push(((head, configuration.power), index));
            }
            leaders.push(index);
            by_leader.push(Class::new());
        }
        heads.order_by(|a, b| a.0.cmp(&b.0));
        for at in 1..heads.len() {
            if heads[at - 1].0 == heads[at].0 {
                leaders[heads[at].1] = leaders[heads[at - 1].1];
            }
        }
        for (index, configuration) in live.into_iter().enumerate() {
            by_leader[leaders[index]].push(configuration);
        }
        let mut classes = Vec::new();
        for class in by_leader {
            if class.len() > 1 && can_share(ws, captures, &class) {
                classes.push(class);
            } else {
                for configuration in class {
                    classes.push(vec![configuration]);
                }
            }
        }
        classes
    }
}

fn can_share(ws: &mut Workspace, captures: &mut Captures, class: &[Configuration]) -> bool {
    let mut copies = copy_all(class, ws.budget);
    share::prepare(ws, captures, &mut copies).is_ok()
}

/// Two classes that the lookahead cannot tell apart. The first has the greatest height of all such
/// classes, so that a rule is never inlined before one that starts with it.
fn collision(ws: &mut Workspace, classes: &[Class]) -> Option<(usize, usize)> {
    let mut candidates = Vec::new();
    for class in classes {
        let mut candidate = Candidate { stacks: Vec::new(), predict: TokenSet::default() };
        for configuration in class {
            candidate.predict.add(&ws.predict(configuration));
            candidate.stacks.push(ws.continuations.stack(configuration.rest));
        }
        candidates.push(candidate);
    }
    let colliding = lookahead::colliding(candidates.iter().map(|candidate| &candidate.predict));
    let mut order = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        if candidate.predict.overlaps(&colliding) {
            order.push((index, height(ws, &classes[index][0])));
        }
    }
    order.order_by(|a, b| b.1.cmp(&a.1));
    let mut suspects = Vec::new();
    for &(index, _) in &order {
        suspects.push(candidates[index].clone());
    }
    if suspects.is_empty() || ws.is_separable(&suspects) {
        return None;
    }
    for (high, a) in suspects.iter().enumerate() {
        ws.budget.charge(suspects.len() / 8);
        for (low, b) in suspects.iter().enumerate().skip(high + 1) {
            if a.predict.overlaps(&b.predict) && !ws.is_separable(&[a.clone(), b.clone()]) {
                return Some((order[high].0, order[low].0));
            }
        }
    }
    None
}

/// The height of the configuration's first symbol, which is 0 for a token.
fn height(ws: &mut Workspace, configuration: &Configuration) -> usize {
    let Some((step, _)) = ws.continuations.head(configuration.rest) else { return 0 };
    match ws.program.symbol(step) {
        Some(Symbol::Nonterminal(nonterminal)) => ws.facts.height(ws.program, nonterminal),
        _ => 0,
    }
}
