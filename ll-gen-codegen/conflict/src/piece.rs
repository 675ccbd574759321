//! From an origin back to what the user wrote there.

use ll_gen_analysis::program::Origin;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId};

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Rule(RuleId),
    Alternative(&'a Alternative),
    Item(&'a Item),
}

impl<'a> Piece<'a> {
    /// An alternative of one item has the same place as that item, and this returns the item.
    pub fn at(grammar: &'a Grammar, origin: Origin) -> Self {
        let rule = &grammar.rules[origin.rule];
        let groups = rule.all_items().flat_map(|item| match &item.kind {
            ItemKind::Group(alternatives) => &alternatives[..],
            _ => &[],
        });
        let item = rule.all_items().find(|item| item.loc == origin.loc).map(Self::Item);
        let alternative =
            || rule.alternatives.iter().chain(groups).find(|each| each.loc == origin.loc);
        item.or_else(|| alternative().map(Self::Alternative)).unwrap_or(Self::Rule(origin.rule))
    }

    pub fn spell(self, grammar: &Grammar) -> String {
        match self {
            Self::Rule(rule) => grammar.spell_rule(rule),
            Self::Alternative(alternative) => grammar.spell_items(&alternative.items),
            Self::Item(item) => grammar.spell_item(item),
        }
    }
}
