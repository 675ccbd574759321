//! The smallest tree of a rule. Where recovery gives up, the root gets that tree's nodes as holes,
//! so that it still has the shape of its rule.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId, graph};

use crate::diagnostic::{Code, Diagnostics};

/// A tree with this many nodes counts as endless.
const TOO_MANY: usize = 10_000;

pub fn smallest_trees(
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<Vec<(u16, Option<u16>)>> {
    let (sizes, mut trees) = (Sizes::new(grammar), Vec::new());
    for (id, rule) in grammar.rules.entries().filter(|(_, rule)| rule.public) {
        trees.push(sizes.tree(id).unwrap_or_else(|| {
            let message = format!("every tree of `{}` has {TOO_MANY} nodes or more", rule.name);
            diagnostics
                .report(Code::Limit, rule.loc, message)
                .note("a typed tree needs a smaller one, to stand in where recovery gives up");
            Vec::new()
        }));
    }
    trees
}

struct Sizes<'a> {
    grammar: &'a Grammar,
    rules: IdVec<RuleId, usize>,
}

enum Task<'a> {
    /// An item, and the sum of the tags around it.
    Item(&'a Item, u16),
    /// The end of a rule's node, with its number.
    Close(u16),
}

impl<'a> Sizes<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut sizes = Self { grammar, rules: grammar.rules.map(|_| TOO_MANY) };
        let order = graph::postorder(grammar.rules.ids(), |rule| grammar.rules[rule].callees());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &order {
                let size = 1 + sizes.best(&grammar.rules[rule].alternatives).1;
                if size < sizes.rules[rule] {
                    (sizes.rules[rule], has_changed) = (size, true);
                }
            }
        }
        sizes
    }

    /// The index and the size of the first smallest alternative.
    fn best(&self, alternatives: &[Alternative]) -> (usize, usize) {
        let mut best = (0, TOO_MANY);
        for (index, alternative) in alternatives.iter().enumerate() {
            let size = alternative.items.iter().map(|item| self.size(item)).sum();
            if size < best.1 {
                best = (index, size);
            }
        }
        best
    }

    fn size(&self, item: &Item) -> usize {
        match &item.kind {
            ItemKind::Token { .. } | ItemKind::Any { .. } => 1,
            ItemKind::Rule { rule, .. } => self.rules[*rule],
            ItemKind::Group(alternatives) => self.best(alternatives).1,
            ItemKind::Repeat { item, count, separator } if count.min > 0 => {
                let between = separator.as_ref().map_or(0, |it| self.size(&it.item));
                TOO_MANY.min(count.min * self.size(item) + (count.min - 1) * between)
            }
            _ => 0,
        }
    }

    /// As `Views::smallest` has it. `None` if it is too large.
    fn tree(&self, root: RuleId) -> Option<Vec<(u16, Option<u16>)>> {
        if self.rules[root] >= TOO_MANY {
            return None;
        }
        // For each open node, how many children it has so far.
        let (mut nodes, mut tasks, mut open) = (Vec::new(), Vec::new(), vec![0]);
        self.open(root, 0, &mut tasks, &mut open);
        while let Some(task) = tasks.pop() {
            let node = match task {
                Task::Close(number) => (number, open.pop()),
                Task::Item(item, outer) => {
                    let tag = outer + item.tag;
                    let Some(token) = self.expand(item, tag, &mut tasks, &mut open) else {
                        continue;
                    };
                    (token + tag, None)
                }
            };
            nodes.push(node);
            *open.last_mut()? += 1;
        }
        Some(nodes)
    }

    /// Returns the item's token, or else adds the tasks for what is in it.
    fn expand(
        &self,
        item: &'a Item,
        tag: u16,
        tasks: &mut Vec<Task<'a>>,
        open: &mut Vec<u16>,
    ) -> Option<u16> {
        match &item.kind {
            ItemKind::Token { token, .. } => return Some(token.0 as u16),
            ItemKind::Any { tokens, .. } => return tokens.iter().next().map(|it| it.0 as u16),
            ItemKind::Rule { rule, .. } => self.open(*rule, tag, tasks, open),
            ItemKind::Group(alternatives) => {
                add_items(&alternatives[self.best(alternatives).0], tag, tasks);
            }
            ItemKind::Repeat { item, count, separator } => {
                for turn in 0..count.min {
                    let between = separator.as_ref().filter(|_| turn > 0);
                    tasks.extend(between.map(|it| Task::Item(&it.item, tag)));
                    tasks.push(Task::Item(item, tag));
                }
            }
            _ => {}
        }
        None
    }

    fn open(&self, id: RuleId, tag: u16, tasks: &mut Vec<Task<'a>>, open: &mut Vec<u16>) {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let alternative = self.best(&rule.alternatives).0;
        if rule.inline {
            return add_items(&rule.alternatives[alternative], tag, tasks);
        }
        let number = match grammar.views.number(id, alternative) {
            0 => (grammar.tokens.len() + rule.kind.index()) as u16,
            named => named,
        };
        open.push(0);
        tasks.push(Task::Close(number + tag));
        add_items(&rule.alternatives[alternative], 0, tasks);
    }
}

fn add_items<'a>(alternative: &'a Alternative, tag: u16, tasks: &mut Vec<Task<'a>>) {
    for item in alternative.items.iter().rev() {
        tasks.push(Task::Item(item, tag));
    }
}
