//! Puts the classes of a decision back together where they have the same marks pending.
//!
//! ```text
//! ID ("=" … | {var} "+" … | {var} "*" … | {var})   =>   ID ("=" … | {var} ("+" … | "*" … | ε))
//! ```
//!
//! Getting at one collision can inline many levels of a rule. Without this, the actions that were
//! put off would be written out once for each production of each level.

use ll_gen_analysis::program::{Mark, Op};
use ll_gen_grammar::TokenSet;

use super::configuration::{Class, Configuration};
use super::pending;
use super::workspace::Workspace;

/// Classes of one configuration each, and the pending marks that they all started with.
pub struct Family {
    pub marks: Vec<Mark>,
    pub members: Vec<Class>,
}

/// Takes the families out of `classes`.
pub fn take(ws: &mut Workspace, classes: &mut Vec<Class>) -> Vec<Family> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, class) in classes.iter().enumerate() {
        let [configuration] = class.as_slice() else { continue };
        let Some(marks) = through_first_effect(configuration) else { continue };
        ws.budget.charge(marks.len() + groups.len() / 8);
        let is_alike = |group: &Vec<usize>| {
            let other = &classes[group[0]][0];
            other.root == configuration.root && other.pending.starts_with(marks)
        };
        match groups.iter().position(is_alike) {
            Some(group) => groups[group].push(index),
            None => groups.push(vec![index]),
        }
    }
    for group in &mut groups {
        drop_misfits(ws, classes, group);
    }
    let mut families = Vec::new();
    for group in groups {
        if group.len() < 2 {
            continue;
        }
        let (mut configurations, mut members) = (Vec::new(), Vec::new());
        for index in group {
            configurations.append(&mut classes[index]);
        }
        let marks = pending::take_common_prefix(ws.budget, &mut configurations);
        for configuration in configurations {
            members.push(vec![configuration]);
        }
        families.push(Family { marks, members });
    }
    classes.retain(|class| !class.is_empty());
    families
}

/// The pending marks up to and including the first that is not a move.
fn through_first_effect(configuration: &Configuration) -> Option<&[Mark]> {
    let first = configuration.pending.iter().position(|mark| mark.op != Op::Move)?;
    Some(&configuration.pending[..=first])
}

/// A family's production has no `unless`, so it starts on every token that its members can start
/// with. A member that leaves a token to a class outside the family therefore cannot be in it.
fn drop_misfits(ws: &mut Workspace, classes: &[Class], group: &mut Vec<usize>) {
    while group.len() > 1 {
        ws.budget.charge(classes.len());
        let mut outside = TokenSet::default();
        for (index, class) in classes.iter().enumerate() {
            if group.binary_search(&index).is_err() {
                for configuration in class {
                    outside.add(ws.first(configuration.rest));
                }
            }
        }
        let count = group.len();
        group.retain(|&index| {
            let member = &classes[index][0];
            !member.is_exit && !member.unless.overlaps(&outside)
        });
        if group.len() == count {
            break;
        }
    }
}
