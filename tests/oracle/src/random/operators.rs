//! Random expression grammars with a `precedence` block.

use super::rules::Alphabet;
use crate::Rng;
use crate::grammar::{Alternative, Fixity, Item, Rule, Separator, Token};

const EXPRESSION: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operators {
    /// Each is listed by its first token.
    ByToken,
    /// The same, with few tokens, so that operators and operands are hard to tell apart.
    Clashing,
    /// Some are listed by a name, and some operands have `#[above]`.
    ByName,
}

pub fn rules(operators: Operators, rng: &mut Rng) -> Vec<Rule> {
    let expression = Rule { public: true, ..Rule::default() };
    let freshness = if operators == Operators::Clashing { [70, 55, 40] } else { [100, 100, 85] };
    let alphabet = Alphabet::new(*rng.pick(&freshness));
    let mut maker = Maker { rng, alphabet, rules: vec![expression], placed: Vec::new() };
    maker.operands();
    for _ in 0..maker.rng.within(1..=5) {
        if operators == Operators::ByName && maker.rng.percent(45) {
            maker.named_level();
        } else {
            maker.level();
        }
    }
    if operators == Operators::ByName {
        maker.limited_operands();
    }
    if maker.rng.percent(50) {
        maker.statement();
    }
    let alternatives = &mut maker.rules[EXPRESSION].alternatives;
    let turn = maker.rng.below(alternatives.len());
    alternatives.rotate_left(turn);
    maker.rules
}

struct Maker<'a> {
    rng: &'a mut Rng,
    alphabet: Alphabet,
    rules: Vec<Rule>,
    /// The operators so far, and whether each is a prefix.
    placed: Vec<(Token, bool)>,
}

fn expression() -> Item {
    Item::rule(EXPRESSION)
}

impl Maker<'_> {
    fn operands(&mut self) {
        let name = self.token();
        self.add(vec![name.clone()]);
        if self.rng.percent(50) {
            let bracketed = vec![self.token(), expression(), self.token()];
            self.add(bracketed);
        }
        if self.rng.percent(20) {
            let longer = vec![name, self.token()];
            self.add(longer);
        }
    }

    fn level(&mut self) {
        use Fixity::{Left, Nonassoc, Postfix, Prefix, Right};
        let fixity = *self
            .rng
            .pick(&[Left, Left, Left, Right, Right, Nonassoc, Prefix, Prefix, Postfix, Postfix]);
        let count = self.rng.within(1..=2);
        let operators: Vec<Token> = (0..count).filter_map(|_| self.operator(fixity)).collect();
        if operators.is_empty() {
            return;
        }
        let each = operators.iter().map(|&token| vec![Item::token(token)]);
        let spellings = match self.rng.below(4) {
            0 => vec![self.helper(each)],
            1 => vec![Item::group(each)],
            _ => each.flatten().collect(),
        };
        for operator in spellings {
            self.application(fixity, &operator);
            // As `is` beside `is not`.
            if self.rng.percent(10) {
                let longer = Item::group([vec![operator, self.token()]]);
                self.application(fixity, &longer);
            }
        }
        self.rules[EXPRESSION].precedence.push((fixity, operators));
    }

    /// An operator that often starts as another does, as `> >` does beside `>`.
    fn named_level(&mut self) {
        use Fixity::{Left, Nonassoc, Postfix, Prefix, Right};
        let fixity = *self.rng.pick(&[Left, Left, Right, Nonassoc, Prefix, Postfix]);
        let level = Some(self.rules[EXPRESSION].precedence.len());
        self.rules[EXPRESSION].precedence.push((fixity, Vec::new()));
        let mut operator = vec![self.token()];
        if !self.placed.is_empty() && self.rng.percent(70) {
            operator.insert(0, Item::token(self.rng.pick(&self.placed).0));
        }
        let listed = self.rng.below(3);
        if listed == 0 {
            operator = vec![self.helper([operator])];
        }
        let mut items = Vec::from_iter((fixity != Prefix).then(expression));
        items.append(&mut operator);
        items.extend((fixity != Postfix).then(expression));
        if listed == 1 {
            items = vec![self.helper([items])];
        }
        let mut alternative = Alternative::from(items);
        if listed < 2 {
            self.rules.last_mut().expect("just added").level = level;
        } else {
            alternative.level = level;
        }
        self.rules[EXPRESSION].alternatives.push(alternative);
    }

    /// Uses `#[above]`, mostly before an operator that it bars, as `between` does before `and`.
    fn limited_operands(&mut self) {
        for _ in 0..self.rng.below(3) {
            let levels = self.rules[EXPRESSION].precedence.clone();
            let Some(level) = (!levels.is_empty()).then(|| self.rng.below(levels.len())) else {
                return;
            };
            let barred = levels[..=level].iter().flat_map(|level| level.1.clone());
            let mut followers: Vec<Item> = barred.map(Item::token).collect();
            followers.push(self.token());
            let operand = Item { above: Some(level), ..expression() };
            let mut items = vec![operand, self.rng.pick(&followers).clone()];
            match self.rng.below(4) {
                3 => {
                    let alternatives = &mut self.rules[EXPRESSION].alternatives;
                    let index = self.rng.below(alternatives.len());
                    if let [_, .., last] = &mut alternatives[index].items[..]
                        && last.called() == Some(EXPRESSION)
                    {
                        last.above = Some(level);
                    }
                }
                0 => {
                    items.insert(0, self.token());
                    self.add(items);
                }
                1 => {
                    items.push(expression());
                    self.helper([items]);
                    self.rules.last_mut().expect("just added").public = true;
                }
                _ => {
                    let Some(token) = self.operator(Fixity::Left) else { continue };
                    self.rules[EXPRESSION].precedence.push((Fixity::Left, vec![token]));
                    self.add(
                        [vec![expression(), Item::token(token)], items, vec![expression()]]
                            .concat(),
                    );
                }
            }
        }
    }

    /// Often one that is already an operator in the other position, as `-` is.
    fn operator(&mut self, fixity: Fixity) -> Option<Token> {
        let token = if !self.placed.is_empty() && self.rng.percent(20) {
            self.rng.pick(&self.placed).0
        } else {
            self.alphabet.token(self.rng)
        };
        let operator = (token, fixity == Fixity::Prefix);
        (!self.placed.contains(&operator)).then(|| {
            self.placed.push(operator);
            token
        })
    }

    fn application(&mut self, fixity: Fixity, operator: &Item) {
        let mut items = Vec::from_iter((fixity != Fixity::Prefix).then(expression));
        items.push(operator.clone());
        match self.rng.below(10) {
            0 | 1 => items.extend([expression(), self.token()]),
            2 => items.extend([self.list(), self.token()]),
            3 => items.push(self.token().optional()),
            _ => {}
        }
        items.extend((fixity != Fixity::Postfix).then(expression));
        self.add(items);
    }

    /// A rule that uses expressions, often in alternatives that have to be factored.
    fn statement(&mut self) {
        let name = self.rules[EXPRESSION].alternatives[0].items[0].clone();
        let mut alternatives = Vec::new();
        for _ in 0..self.rng.within(1..=3) {
            alternatives.push(match self.rng.below(5) {
                0 => vec![expression(), self.token()],
                1 => vec![expression(), self.token(), expression()],
                2 => vec![name.clone(), self.token(), expression()],
                3 => vec![self.list(), self.token()],
                _ => vec![self.token(), expression()],
            });
        }
        self.helper(alternatives);
        self.rules.last_mut().expect("just added").public = true;
        self.rules[EXPRESSION].public = self.rng.percent(50);
    }

    fn list(&mut self) -> Item {
        let token = self.alphabet.token(self.rng);
        let separator = Separator { token, trailing: self.rng.percent(30) };
        expression().repeated(self.rng.percent(50), Some(separator))
    }

    /// Adds an alternative to the expression rule, at times by way of a rule of its own.
    fn add(&mut self, items: Vec<Item>) {
        let items = if self.rng.percent(20) { vec![self.helper([items])] } else { items };
        self.rules[EXPRESSION].alternatives.push(items.into());
    }

    fn helper(&mut self, alternatives: impl IntoIterator<Item = Vec<Item>>) -> Item {
        let alternatives = alternatives.into_iter().map(Into::into).collect();
        self.rules.push(Rule { alternatives, ..Rule::default() });
        Item::rule(self.rules.len() - 1)
    }

    fn token(&mut self) -> Item {
        Item::token(self.alphabet.token(self.rng))
    }
}
