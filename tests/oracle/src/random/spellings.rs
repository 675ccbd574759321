//! Strews predicates, `.`, `~x` and counted repetition over a grammar.

use crate::grammar::{Alternative, Count, Item, ItemKind, Rule, Separator, Token};
use crate::{Grammar, Rng};

pub fn strew(grammar: &mut Grammar, rng: &mut Rng) {
    let has_operators = grammar.rules.iter().any(|rule| !rule.precedence.is_empty());
    let mut strewer = Strewer {
        alphabet: grammar.tokens(),
        first_new_rule: grammar.rules.len(),
        new_rules: Vec::new(),
        predicates: *rng.pick(&[0, 8, 15, 25]),
        // An operator is known by its tokens, and a right operand by its place.
        wildcards: if has_operators { 0 } else { *rng.pick(&[0, 0, 8, 20]) },
        counts: *rng.pick(&[0, 40, 80]),
        rng,
    };
    for rule in &mut grammar.rules {
        rule.change_items(&mut |item| strewer.item(item));
        strewer.choice(&mut rule.alternatives);
    }
    grammar.rules.append(&mut strewer.new_rules);
    let tokens = grammar.tokens();
    grammar.rules.iter_mut().for_each(|rule| rule.greedy.retain(|token| tokens.contains(token)));
}

struct Strewer<'a> {
    rng: &'a mut Rng,
    alphabet: Vec<Token>,
    first_new_rule: usize,
    /// The rules that predicates use.
    new_rules: Vec<Rule>,
    /// These three are chances, in percent.
    predicates: usize,
    wildcards: usize,
    counts: usize,
}

impl Strewer<'_> {
    fn item(&mut self, item: &mut Item) {
        match &mut item.kind {
            &mut ItemKind::Token(own) if self.rng.percent(self.wildcards) => {
                let mut but = self.alphabet.clone();
                let share = *self.rng.pick(&[0, 30, 80]);
                but.retain(|&token| token != own && self.rng.percent(share));
                item.kind = ItemKind::Any(but);
            }
            ItemKind::Repeat { count, .. } if self.rng.percent(self.counts) => {
                *count = self.count()
            }
            ItemKind::Optional(body) if self.rng.percent(2 * self.predicates) => {
                // As in `("else" s | !"else")`.
                let refusal = self.start_of(std::slice::from_ref(body)).predicate(true);
                *item = Item::group([vec![(**body).clone()], vec![refusal]]);
            }
            _ => {}
        }
    }

    fn count(&mut self) -> Count {
        let least = self.rng.within(0..=3);
        let most = least.max(1) + self.rng.within(0..=2);
        Count { least, most: self.rng.percent(70).then_some(most) }
    }

    /// Mostly a predicate that holds in the alternative where it stands, or fails in another.
    fn choice(&mut self, alternatives: &mut [Alternative]) {
        let written = alternatives.to_vec();
        for Alternative { items, .. } in alternatives {
            for at in (0..=items.len()).rev() {
                if let Some(Item { kind: ItemKind::Group(group), .. }) = items.get_mut(at) {
                    self.choice(group);
                }
                let starts_with_rule = at == 0 && items.first().and_then(Item::called).is_some();
                if !self.rng.percent(self.predicates / if starts_with_rule { 3 } else { 1 }) {
                    continue;
                }
                let rival = self.rng.pick(&written).items.get(at..).unwrap_or_default();
                let predicate = match self.rng.below(4) {
                    0 => self.start_of(&items[at..]).predicate(false),
                    1 | 2 => self.start_of(rival).predicate(true),
                    _ => self.body(0).predicate(self.rng.percent(75)),
                };
                items.insert(at, predicate);
            }
        }
    }

    /// Up to three tokens that `items` are likely to start with.
    fn start_of(&mut self, items: &[Item]) -> Item {
        let mut start = Vec::new();
        for item in items.iter().take(self.rng.within(1..=3)) {
            start.push(match &item.kind {
                ItemKind::Token(token) => Item::token(*token),
                ItemKind::Group(group) if start.is_empty() => {
                    return self.start_of(&group[0].items);
                }
                _ if self.rng.percent(50) => ItemKind::Any(Vec::new()).into(),
                _ => self.token(),
            });
        }
        match start.len() {
            0 => self.token(),
            1 => start.remove(0),
            _ => Item::group([start]),
        }
    }

    /// It matches at most 6 tokens, and never none.
    fn body(&mut self, depth: usize) -> Item {
        let mut items = vec![self.single()];
        let last = match self.rng.below(8) {
            0 => return items.remove(0),
            1 => return Item::group([items, vec![self.token(), self.single()]]),
            2 => {
                items.insert(0, self.token().optional());
                self.single()
            }
            3 => {
                let separator =
                    Separator { token: *self.rng.pick(&self.alphabet), trailing: false };
                let separator = self.rng.percent(30).then_some(separator);
                self.token().counted(Count { least: 2, most: Some(2) }, separator)
            }
            4 | 5 if depth < 2 => self.body(depth + 1).predicate(self.rng.percent(70)),
            _ => self.single(),
        };
        items.push(last);
        if depth > 0 || self.rng.percent(75) {
            return Item::group([items]);
        }
        self.new_rules.push(Rule { alternatives: vec![items.into()], ..Rule::default() });
        Item::rule(self.first_new_rule + self.new_rules.len() - 1)
    }

    fn single(&mut self) -> Item {
        match self.rng.below(6) {
            0 => ItemKind::Any(Vec::new()).into(),
            1 => ItemKind::Any(vec![*self.rng.pick(&self.alphabet)]).into(),
            _ => self.token(),
        }
    }

    fn token(&mut self) -> Item {
        Item::token(*self.rng.pick(&self.alphabet))
    }
}
