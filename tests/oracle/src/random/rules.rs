//! Random rules. Uniformly random ones are nearly all ambiguous, so these are put together from
//! the shapes that real grammars have, mostly with tokens that are not yet in use.

use crate::Rng;
use crate::grammar::{Alternative, Item, Rule, Separator, Token};

/// Hands out tokens.
pub struct Alphabet {
    used: u8,
    /// The chance, in percent, of a token that is not yet in use.
    freshness: usize,
}

impl Alphabet {
    pub fn new(freshness: usize) -> Self {
        Self { used: 0, freshness }
    }

    pub fn token(&mut self, rng: &mut Rng) -> Token {
        if self.used == 0 || (self.used < 25 && rng.percent(self.freshness)) {
            self.used += 1;
            return b'a' + self.used - 1;
        }
        b'a' + rng.below(self.used.into()) as u8
    }
}

/// With `dangling`, many alternatives end in something that may or may not go on.
pub fn rules(dangling: bool, rng: &mut Rng) -> Vec<Rule> {
    let mut maker = Maker {
        count: *rng.pick(&[1, 2, 2, 3, 3, 3, 4, 4, 5, 6]),
        current: 0,
        alphabet: Alphabet::new(*rng.pick(&[25, 50, 70, 85, 95])),
        ebnf: *rng.pick(&[0, 15, 30, 45]),
        left_recursion: *rng.pick(&[0, 0, 15, 30]),
        sharing: *rng.pick(&[0, 20, 40, 60]),
        dangling: if dangling { 30 } else { 2 },
        made: Vec::new(),
        rng,
    };
    (0..maker.count).map(|index| maker.rule(index)).collect()
}

struct Maker<'a> {
    rng: &'a mut Rng,
    count: usize,
    current: usize,
    alphabet: Alphabet,
    /// These four are chances, in percent.
    ebnf: usize,
    left_recursion: usize,
    sharing: usize,
    dangling: usize,
    /// Every alternative of a rule so far.
    made: Vec<Vec<Item>>,
}

impl Maker<'_> {
    fn rule(&mut self, index: usize) -> Rule {
        self.current = index;
        let mut alternatives: Vec<Alternative> = Vec::new();
        for _ in 0..*self.rng.pick(&[1, 1, 2, 2, 2, 3, 3, 4]) {
            let items = self.alternative();
            self.made.push(items.clone());
            alternatives.push(items.into());
        }
        if self.rng.percent(15) {
            alternatives.push(Alternative::default());
        }
        let turn = self.rng.below(alternatives.len());
        alternatives.rotate_left(turn);
        Rule { alternatives, public: index == 0 || self.rng.percent(15), ..Rule::default() }
    }

    fn alternative(&mut self) -> Vec<Item> {
        let mut items = if self.rng.percent(self.left_recursion) {
            vec![self.left_corner(), self.operator()]
        } else if !self.made.is_empty() && self.rng.percent(self.sharing) {
            self.shared_prefix()
        } else if self.current + 1 < self.count && self.rng.percent(20) {
            return vec![self.atom()];
        } else {
            vec![self.item(0)]
        };
        if self.rng.percent(self.dangling) {
            items.extend(self.dangling_end());
            return items;
        }
        match self.rng.below(10) {
            0 => items.extend([self.token(), self.any_rule()]),
            1 => items.extend([self.token(), self.any_rule(), self.token()]),
            2 => items.push(Item::rule(self.current)),
            _ => items.extend(self.sequence(0, 0)),
        }
        items
    }

    /// This rule or one that may lead to it, perhaps in a group or an option.
    fn left_corner(&mut self) -> Item {
        let rule = Item::rule(self.rng.within(0..=self.current));
        match self.rng.below(10) {
            0 => rule.optional(),
            1 => Item::group([vec![rule], self.sequence(1, 1)]),
            2 => Item::group([vec![rule, self.token()]]).optional(),
            _ => rule,
        }
    }

    fn operator(&mut self) -> Item {
        if self.rng.percent(70) { self.token() } else { self.item(0) }
    }

    /// The start of a recent alternative, and then mostly something to tell the two apart.
    fn shared_prefix(&mut self) -> Vec<Item> {
        let recent = &self.made[self.made.len().saturating_sub(4)..];
        let mut items = self.rng.pick(recent).clone();
        items.truncate(self.rng.within(1..=items.len()));
        if self.rng.percent(80) {
            items.push(self.token());
        }
        items
    }

    fn dangling_end(&mut self) -> Vec<Item> {
        let more = Item::group([vec![self.token(), self.any_rule()]]);
        let mut end = vec![self.token(), self.any_rule()];
        end.push(match self.rng.below(4) {
            0 => more.repeated(false, None),
            1 => self.token().optional(),
            2 => self.atom(),
            _ => more.optional(),
        });
        end
    }

    fn sequence(&mut self, least: usize, depth: usize) -> Vec<Item> {
        (0..self.rng.within(least..=2)).map(|_| self.item(depth)).collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        if depth > 1 || !self.rng.percent(self.ebnf) {
            return self.atom();
        }
        let inner = if self.rng.percent(50) { self.atom() } else { self.group(depth + 1) };
        match self.rng.below(8) {
            0 => self.group(depth + 1),
            1..=3 => inner.optional(),
            4..=5 => inner.repeated(self.rng.percent(40), None),
            _ => {
                let token = self.alphabet.token(self.rng);
                let separator = Separator { token, trailing: self.rng.percent(35) };
                inner.repeated(self.rng.percent(60), Some(separator))
            }
        }
    }

    fn group(&mut self, depth: usize) -> Item {
        let mut alternatives = vec![self.sequence(1, depth)];
        while alternatives.len() < 3 && self.rng.percent(40) {
            let shared = usize::from(self.rng.percent(self.sharing));
            let mut items = alternatives[0][..shared].to_vec();
            let least = usize::from(self.rng.percent(85));
            items.extend(self.sequence(least, depth));
            alternatives.push(items);
        }
        Item::group(alternatives)
    }

    /// A token or a later rule, so that it adds no recursion.
    fn atom(&mut self) -> Item {
        if self.current + 1 < self.count && self.rng.percent(50) {
            return Item::rule(self.rng.within(self.current + 1..=self.count - 1));
        }
        self.token()
    }

    fn any_rule(&mut self) -> Item {
        Item::rule(self.rng.below(self.count))
    }

    fn token(&mut self) -> Item {
        Item::token(self.alphabet.token(self.rng))
    }
}
