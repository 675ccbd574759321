//! Random expression grammars with a rule for each level, as the references of C and Python have them.

use super::rules::Alphabet;
use crate::Rng;
use crate::grammar::{Alternative, Count, Item, Rule, Separator};

/// With `scans`, some operands are told apart only after their brackets.
pub fn rules(scans: bool, rng: &mut Rng) -> Vec<Rule> {
    let alphabet = Alphabet::new(*rng.pick(&[100, 100, 92]));
    let levels = rng.within(4..=7);
    let mut maker = Maker { rng, alphabet, levels, helpers: Vec::new() };
    let mut all = Vec::from_iter((0..levels).map(|level| maker.level(level)));
    all.push(maker.operands(scans));
    all.append(&mut maker.helpers);
    let rule = |(index, alternatives): (usize, Vec<Vec<Item>>)| Rule {
        alternatives: alternatives.into_iter().map(Alternative::from).collect(),
        public: index == 0 || index < levels && rng.percent(10),
        ..Rule::default()
    };
    all.into_iter().enumerate().map(rule).collect()
}

struct Maker<'a> {
    rng: &'a mut Rng,
    alphabet: Alphabet,
    levels: usize,
    /// The rules after that of the operands.
    helpers: Vec<Vec<Vec<Item>>>,
}

impl Maker<'_> {
    fn token(&mut self) -> Item {
        Item::token(self.alphabet.token(self.rng))
    }

    fn helper(&mut self, alternatives: Vec<Vec<Item>>) -> Item {
        self.helpers.push(alternatives);
        Item::rule(self.levels + self.helpers.len())
    }

    fn level(&mut self, level: usize) -> Vec<Vec<Item>> {
        let (own, next) = (|| Item::rule(level), || Item::rule(level + 1));
        let token = self.alphabet.token(self.rng);
        let (sign, trailing) = (Item::token(token), self.rng.percent(30));
        let more = Item::group([vec![sign.clone(), next()]]);
        let separator = Some(Separator { token, trailing });
        let other = match self.rng.below(14) {
            0 => return vec![vec![next(), more.repeated(false, None)]],
            1 => return vec![vec![next().repeated(true, separator)]],
            2 => return vec![vec![next().counted(Count { least: 1, most: Some(5) }, separator)]],
            3 => return vec![vec![sign.optional(), next()]],
            4 => return vec![vec![next(), sign.predicate(true)]],
            5 => vec![next(), more.repeated(true, None)],
            6 => vec![next(), sign, own()],
            7 => vec![next(), sign, Item::rule(0), self.token(), own()],
            8 => vec![sign, own()],
            9 => vec![own(), sign],
            10 => vec![self.helper(vec![vec![own(), sign, next()]])],
            11 => vec![self.helper(vec![vec![sign, next()]])],
            _ => vec![own(), sign, next()],
        };
        let mut alternatives = vec![other, vec![next()]];
        alternatives.rotate_left(self.rng.below(2));
        alternatives
    }

    fn operands(&mut self, scans: bool) -> Vec<Vec<Item>> {
        let brackets = vec![self.token(), Item::rule(0), self.token()];
        let mut operands = vec![vec![self.token()], vec![self.token()], brackets.clone()];
        let literal = vec![vec![self.token()]];
        operands.push(vec![self.helper(literal)]);
        if scans {
            let list = vec![brackets[0].clone(), Item::rule(self.levels + 2), brackets[2].clone()];
            let pattern = self.helper(vec![operands[0].clone(), list]);
            operands.push(vec![pattern, self.token()]);
        }
        operands
    }
}
