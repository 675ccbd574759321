//! Numbers the items whose children the parser has to tag.
//!
//! ```text
//! s = a:pair b:pair;                   a +3, b +6
//! #[inline] pair = [l:X] ":" [r:X];    l +1, r +2
//! ```
//!
//! A child's tag is the sum of the offsets of the items on its path: the uses of inline rules that
//! lead to it, and its own item. Each marked item gets a range of sums to itself, as in Ball and
//! Larus's numbering of paths.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId, graph};

pub struct Tags {
    /// By the address of each marked item.
    offsets: Map<usize, usize>,
    /// For each inline rule, how many sums its children can have.
    widths: IdVec<RuleId, usize>,
}

fn address(item: &Item) -> usize {
    std::ptr::from_ref(item).addr()
}

impl Tags {
    pub fn new(grammar: &Grammar) -> Self {
        Self { offsets: Map::default(), widths: grammar.rules.map(|_| 1) }
    }

    pub fn is_empty(&self) -> bool {
        self.offsets.entries().is_empty()
    }

    /// Marks all items of a path, and returns its sum. That is 0 until they are numbered.
    pub fn mark(&mut self, path: &[&Item]) -> usize {
        let mut sum = 0_usize;
        for item in path {
            sum = sum.saturating_add(*self.offsets.get_or_insert(address(item), 0));
        }
        sum
    }

    pub fn offset(&self, item: &Item) -> usize {
        self.offsets.get(&address(item)).map_or(0, |&offset| offset)
    }

    pub fn number_inline_rules(&mut self, grammar: &Grammar) {
        for id in graph::postorder(grammar.rules.ids(), |id| inline_callees(grammar, id)) {
            if grammar.rules[id].inline {
                self.widths[id] = self.number(&Vec::from_iter(&grammar.rules[id].alternatives));
            }
        }
    }

    /// Numbers the marked items of some alternatives, and returns how many sums there are.
    pub fn number(&mut self, alternatives: &[&Alternative]) -> usize {
        let (mut waiting, mut marked, mut next) = (Vec::new(), Vec::new(), 1);
        for alternative in alternatives {
            waiting.extend(&alternative.items);
        }
        while let Some(item) = waiting.pop() {
            let width = match item.kind {
                ItemKind::Rule { rule, .. } => self.widths[rule],
                _ => 1,
            };
            if self.offsets.contains_key(&address(item)) {
                marked.push((address(item), width));
            } else if !item.only_tests_children() {
                next = next.max(width);
                waiting.append(&mut item.children());
            }
        }
        while let Some((item, width)) = marked.pop() {
            self.offsets.insert(item, next);
            next = next.saturating_add(width);
        }
        next
    }
}

pub fn inline_callees(grammar: &Grammar, rule: RuleId) -> Vec<RuleId> {
    let mut callees = Vec::new();
    for item in grammar.rules[rule].parsed_items() {
        if let ItemKind::Rule { rule, .. } = item.kind
            && grammar.rules[rule].inline
        {
            callees.push(rule);
        }
    }
    callees
}
