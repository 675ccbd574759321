//! Tells apart the uses of a greedy rule by where they start.
//!
//! ```text
//! s = "a"+ r "a";
//! #[greedy("a")] r = "a" "a";
//! ```
//!
//! After `a a a`, one configuration is done with an `r` and another is in the middle of one. They
//! are in the same scope, but not in the same use, so neither gives way. Only the order of the
//! starts is kept, so that a loop comes back to the same configurations.

use ll_gen_analysis::program::{Op, StuckReason};
use ll_gen_grammar::order::Order;

use super::configuration::{Configuration, Failure};
use super::greedy::Greedy;
use super::workspace::Workspace;

/// How many open uses of the same scope started earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Start(usize);

impl Start {
    const EARLIEST: Self = Self(0);
    /// The use has started since the last symbol.
    pub const HERE: Self = Self(usize::MAX);
}

/// In the order of the scopes' instances. The earliest starts are left out.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Starts(Vec<(u32, Start)>);

impl Starts {
    /// The start of the use of `instance` once `signposts` are passed.
    pub fn after(&self, signposts: &[Op], instance: u32) -> Start {
        if signposts.iter().any(|op| matches!(op, Op::Enter(scope) if scope.instance == instance)) {
            return Start::HERE;
        }
        self.0.iter().find(|it| it.0 == instance).map_or(Start::EARLIEST, |it| it.1)
    }
}

/// Notes that the class has matched a symbol.
pub fn advance(
    ws: &mut Workspace,
    greedy: &mut Greedy,
    class: &mut [Configuration],
) -> Result<(), Failure> {
    let instances = unsettled(class);
    let mut all = vec![Starts::default(); class.len()];
    for &instance in &instances {
        let open = open_uses(ws, greedy, class, instance);
        ws.check_budget(&class[0], &class[1])?;
        let mut distinct = Vec::new();
        for &(_, start) in &open {
            distinct.push(start);
        }
        distinct.order();
        distinct.dedup();
        for (member, start) in open {
            let rank = Start(distinct.partition_point(|&other| other < start));
            if rank != Start::EARLIEST {
                all[member].0.push((instance, rank));
            }
        }
    }
    for (member, starts) in class.iter_mut().zip(all) {
        member.starts = starts;
        member.signposts.clear();
    }
    Ok(())
}

/// The starts of one configuration that stands for all `members`. There is none if they are in
/// different uses of one scope.
pub fn common(
    ws: &mut Workspace,
    greedy: &mut Greedy,
    members: &[Configuration],
) -> Result<Starts, StuckReason> {
    let mut starts = Starts::default();
    for instance in unsettled(members) {
        let open = open_uses(ws, greedy, members, instance);
        if ws.budget.is_spent() {
            return Err(StuckReason::Endless);
        }
        let Some(&(_, start)) = open.first() else { continue };
        if open.iter().any(|other| other.1 != start) {
            return Err(StuckReason::NothingShared);
        }
        if start != Start::EARLIEST {
            starts.0.push((instance, start));
        }
    }
    Ok(starts)
}

/// The instances in which some member has a start other than the earliest, in order.
fn unsettled(members: &[Configuration]) -> Vec<u32> {
    let mut instances = Vec::new();
    for member in members {
        for &(instance, _) in &member.starts.0 {
            instances.push(instance);
        }
        for op in &member.signposts {
            if let Op::Enter(scope) = op
                && scope.instance == scope.start
            {
                instances.push(scope.instance);
            }
        }
    }
    instances.order();
    instances.dedup();
    instances
}

/// The index of each member that is inside `instance`, with the start of its use.
fn open_uses(
    ws: &mut Workspace,
    greedy: &mut Greedy,
    members: &[Configuration],
    instance: u32,
) -> Vec<(usize, Start)> {
    ws.budget.charge(members.len() / 4);
    let mut open = Vec::new();
    for (index, member) in members.iter().enumerate() {
        if greedy.is_inside(ws, member.rest, instance) {
            open.push((index, member.starts.after(&member.signposts, instance)));
        }
    }
    open
}
