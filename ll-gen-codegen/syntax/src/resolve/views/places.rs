//! Proves that kinds and places alone tell a field's children from all others.
//!
//! ```text
//! if = "if" test:expr "then" yes:block ["else" no:block];    `no` is the second `block`
//! slice = [low:expr] ":" [high:expr];                        the first `expr` may be either
//! ```
//!
//! A child's *place* is the number of children before it that have one of the field's kinds. A set
//! of places is a bit mask, whose highest bit stands for all later places too.

use ll_gen_grammar::views::{NodeKind, Selector};

use super::children::{Children, Kinds, Pattern};

const LAST: u32 = 1 << 31;

/// `None` if a child of the field and another may have the same place.
pub fn selector(children: &Children, field: usize) -> Option<Selector> {
    let mut kinds = Vec::new();
    for child in children.all.iter().filter(|child| child.fields.contains(&field)) {
        let Kinds::One(kind) = child.kinds else {
            kinds.clear();
            break;
        };
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    let mut walk = Walk { children, field, kinds: &kinds, own: 0, others: 0 };
    walk.after(&children.pattern, 1);
    let Walk { own, others, .. } = walk;
    let places = if others == 0 { u32::MAX } else { own };
    (own & others == 0).then_some(Selector::Places { kinds, places })
}

struct Walk<'a> {
    children: &'a Children<'a>,
    field: usize,
    /// Empty for all kinds.
    kinds: &'a [NodeKind],
    /// The places that the field's children may have, and those that others may.
    own: u32,
    others: u32,
}

impl Walk<'_> {
    /// The places that a child may have after `pattern`, given those that it may have before.
    fn after(&mut self, pattern: &Pattern, before: u32) -> u32 {
        match pattern {
            &Pattern::Child(child) => {
                if !self.may_count(pattern) {
                    return before;
                }
                let child = &self.children.all[child];
                let is_own = child.fields.contains(&self.field);
                *(if is_own { &mut self.own } else { &mut self.others }) |= before;
                let is_sure = self.kinds.is_empty() || matches!(child.kinds, Kinds::One(_));
                before << 1 | before & LAST | if is_sure { 0 } else { before }
            }
            Pattern::Sequence(parts) => parts.iter().fold(before, |at, part| self.after(part, at)),
            Pattern::Choice(ways) => ways.iter().fold(0, |all, way| all | self.after(way, before)),
            Pattern::Repeat { .. } if !self.may_count(pattern) => before,
            Pattern::Repeat { item, separator, is_required } => {
                let any_later = before | before.wrapping_neg();
                let after_item = self.after(item, any_later);
                self.after(separator, after_item);
                if *is_required { after_item } else { any_later }
            }
        }
    }

    /// Whether it can give a child with one of the kinds.
    fn may_count(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Child(_) if self.kinds.is_empty() => true,
            &Pattern::Child(child) => match self.children.all[child].kinds {
                Kinds::One(kind) => self.kinds.contains(&kind),
                Kinds::AnyOf(tokens) => (self.kinds.iter())
                    .any(|kind| matches!(*kind, NodeKind::Token(token) if tokens.contains(token))),
            },
            Pattern::Sequence(all) | Pattern::Choice(all) => {
                all.iter().any(|it| self.may_count(it))
            }
            Pattern::Repeat { item, separator, .. } => {
                self.may_count(item) || self.may_count(separator)
            }
        }
    }
}
