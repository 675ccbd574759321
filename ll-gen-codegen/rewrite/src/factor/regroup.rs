//! Puts threads that have won back together where they owe the same marks.
//!
//! ```text
//! ID ("=" … | {var} "+" … | {var} "*" … | {var})   =>   ID ("=" … | {var} ("+" … | "*" … | ε))
//! ```
//!
//! Getting at one collision can inline many levels of a rule. Without this, the actions that were
//! put off would be written out once for each production of each level.

use std::collections::HashMap;

use ll_gen_analysis::program::{Mark, Op};
use ll_gen_grammar::TokenSet;

use super::Thread;
use super::attempt::Attempt;

/// Classes of one thread each, and the marks that they all start with.
pub struct Family {
    pub marks: Vec<Mark>,
    pub members: Vec<Vec<Thread>>,
}

impl Attempt<'_, '_> {
    /// Takes the families out of `classes`.
    pub(super) fn families(&self, classes: &mut Vec<Vec<Thread>>) -> Vec<Family> {
        let (mut groups, mut by_marks) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for (index, class) in classes.iter().enumerate() {
            let [thread] = class.as_slice() else { continue };
            let Some(first) = thread.pending.iter().position(|mark| mark.op != Op::Move) else {
                continue;
            };
            let group =
                *by_marks.entry((thread.root, &thread.pending[..=first])).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(index);
        }
        for group in &mut groups {
            self.keep_apart(classes, group);
        }
        let mut families = Vec::new();
        for group in groups.into_iter().filter(|group| group.len() > 1) {
            let mut members: Vec<_> =
                group.into_iter().map(|index| std::mem::take(&mut classes[index])).collect();
            let mut marks = members[0][0].pending.clone();
            for thread in members.iter().flatten() {
                marks.truncate(
                    marks.iter().zip(&thread.pending).take_while(|(a, b)| a == b).count(),
                );
            }
            members.iter_mut().flatten().for_each(|thread| _ = thread.pending.drain(..marks.len()));
            families.push(Family { marks, members });
        }
        classes.retain(|class| !class.is_empty());
        families
    }

    /// A family's production starts on whatever its members could, `unless` aside. So a member that
    /// leaves a token to a class outside the family cannot be in it.
    fn keep_apart(&self, classes: &[Vec<Thread>], group: &mut Vec<usize>) {
        while group.len() > 1 {
            let mut outside = TokenSet::default();
            for (_, class) in classes.iter().enumerate().filter(|(index, _)| !group.contains(index))
            {
                class.iter().for_each(|thread| _ = outside.add(self.factorer.first(thread.rest)));
            }
            let count = group.len();
            group.retain(|&index| {
                !classes[index][0].sealed && !classes[index][0].unless.overlaps(&outside)
            });
            if group.len() == count {
                break;
            }
        }
    }
}
