//! Which rules can end with a line end or a dedent.
//!
//! The end of input ends the last line, but `pub expr` has no place for that token and would accept
//! nothing. So the lexer leaves the token out for such an entry.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::modes::Lines;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId};

/// How the sentences of a rule, or of a piece of one, can end.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ending {
    pub with_line: bool,
    nullable: bool,
}

pub fn endings(grammar: &Grammar, lines: &Lines) -> IdVec<RuleId, Ending> {
    let mut search = Search { lines, rules: grammar.rules.map(|_| Ending::default()) };
    // Most grammars are written from the top down, so backwards takes the fewest rounds.
    let (order, mut changed) = (Vec::from_iter(grammar.rules.ids()), true);
    while std::mem::take(&mut changed) {
        for &id in order.iter().rev() {
            let ending = search.choice(&grammar.rules[id].alternatives);
            changed |= std::mem::replace(&mut search.rules[id], ending) != ending;
        }
    }
    search.rules
}

struct Search<'a> {
    lines: &'a Lines,
    rules: IdVec<RuleId, Ending>,
}

impl Search<'_> {
    fn choice(&self, alternatives: &[Alternative]) -> Ending {
        let mut all = Ending::default();
        for alternative in alternatives {
            let mut nullable = true;
            for item in alternative.items.iter().rev() {
                let ending = self.item(item);
                all.with_line |= nullable && ending.with_line;
                nullable &= ending.nullable;
            }
            all.nullable |= nullable;
        }
        all
    }

    fn item(&self, item: &Item) -> Ending {
        let Lines { newline, indent, .. } = *self.lines;
        let enders = [newline, indent.map_or(newline, |(_, dedent)| dedent)];
        let (with_line, nullable) = match &item.kind {
            ItemKind::Token { token, .. } => (enders.contains(token), false),
            ItemKind::Any { tokens, .. } => (enders.iter().any(|&it| tokens.contains(it)), false),
            ItemKind::Rule { rule, .. } => return self.rules[*rule],
            ItemKind::Group(alternatives) => return self.choice(alternatives),
            ItemKind::Optional(item) => (self.item(item).with_line, true),
            ItemKind::Do(_) | ItemKind::Predicate { .. } => (false, true),
            ItemKind::Repeat { item, count, separator } => {
                let body = self.item(item);
                let last = separator.as_ref().filter(|it| it.trailing || body.nullable);
                let with_line =
                    body.with_line || last.is_some_and(|it| self.item(&it.item).with_line);
                (with_line, body.nullable || count.min == 0)
            }
        };
        Ending { with_line, nullable }
    }
}
