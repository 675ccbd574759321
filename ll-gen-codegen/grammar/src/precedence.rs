//! What a `precedence` block means.
//!
//! Two operators compete where one operand stands between them, as `b` does in `a + b * c`. Each
//! level has a binding power, and gives its right operands a minimum binding power. The later
//! operator gets the operand if its power is above that minimum, and the earlier one if it is
//! below. If the two are equal the input is an error, which is how `nonassoc` works.
//! `#[above]` gives any use of the rule a minimum, and replaces that of a right operand.
//!
//! An operator is known by its first token: the one after its left operand, or for a prefix
//! operator the first of the alternative. Its level is that of the innermost listed alternative or
//! helper rule that holds this token, or else that of the token. The search for a name does not go
//! inside a rule that has a block, or a left recursion of its own.

use crate::{Fixity, Grammar, Level, Loc, Precedence, RuleId, TokenId};

/// What a block can list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Listed {
    Token(TokenId),
    Name(String),
}

/// A helper rule or a named alternative in a block.
#[derive(Clone, Debug)]
pub struct ListedName {
    pub text: String,
    pub loc: Loc,
    /// The helper rule, or all its instances. There is none for an alternative.
    pub helpers: Vec<RuleId>,
    /// The alternatives of that name. Each helper rule may have one.
    pub alternatives: Vec<Loc>,
}

/// `#[above(…)]` on a use of a rule.
#[derive(Clone, Debug)]
pub struct Above {
    /// It stands in the block of that rule.
    pub level: Listed,
    pub loc: Loc,
}

/// Where a block lists a name: the level, and the index among its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameIndex(pub usize, pub usize);

/// An operator's place in its block.
#[derive(Clone, Copy)]
pub struct Operator {
    /// From 0, the loosest.
    pub level: usize,
    pub fixity: Fixity,
}

/// Which of two operators gets the operand between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Winner {
    Earlier,
    Later,
    Neither,
}

impl Precedence {
    /// The level of the operators that start with `first`, and that no listed name holds.
    pub fn operator(&self, first: TokenId, is_prefix: bool) -> Option<Operator> {
        self.find(&Listed::Token(first), is_prefix)
    }

    pub fn at_level(&self, level: usize) -> Operator {
        Operator { level, fixity: self.levels[level].fixity }
    }

    /// The level that `#[above]` means. What is listed twice counts as infix or postfix.
    pub fn level_of(&self, listed: &Listed) -> Option<Operator> {
        self.find(listed, false).or_else(|| self.find(listed, true))
    }

    /// The innermost listed name that holds the item at `loc` in `rule`, leaving aside the rules
    /// that call `rule`. If the item is a use of `callee`, that rule holds it too.
    pub fn name_at(
        &self,
        rule: RuleId,
        loc: Loc,
        callee: Option<RuleId>,
        is_prefix: bool,
    ) -> Option<NameIndex> {
        let (mut innermost, mut least) = (None, u32::MAX);
        for (level, listed) in self.levels.iter().enumerate() {
            if (listed.fixity == Fixity::Prefix) != is_prefix {
                continue;
            }
            for (index, name) in listed.names.iter().enumerate() {
                if callee.is_some_and(|callee| name.helpers.contains(&callee)) {
                    return Some(NameIndex(level, index));
                }
                if innermost.is_none() && name.helpers.contains(&rule) {
                    innermost = Some(NameIndex(level, index));
                }
                for &Loc { start, end, .. } in &name.alternatives {
                    if start <= loc.start && loc.end <= end && end - start < least {
                        (innermost, least) = (Some(NameIndex(level, index)), end - start);
                    }
                }
            }
        }
        innermost
    }

    fn find(&self, wanted: &Listed, is_prefix: bool) -> Option<Operator> {
        for (index, level) in self.levels.iter().enumerate() {
            let is_listed = match wanted {
                Listed::Token(token) => level.operators.iter().any(|it| it.0 == *token),
                Listed::Name(name) => level.names.iter().any(|it| it.text == *name),
            };
            if is_listed && (level.fixity == Fixity::Prefix) == is_prefix {
                return Some(self.at_level(index));
            }
        }
        None
    }
}

impl Level {
    /// Its tokens, and then its names.
    pub fn listed(&self) -> Vec<(Listed, Loc)> {
        let mut listed = Vec::new();
        for &(token, loc) in &self.operators {
            listed.push((Listed::Token(token), loc));
        }
        for name in &self.names {
            listed.push((Listed::Name(name.text.clone()), name.loc));
        }
        listed
    }
}

impl Grammar {
    /// The minimum binding power of a use of `rule` that is not a right operand.
    pub fn min_power(&self, rule: RuleId, above: Option<&Above>) -> u16 {
        let (Some(block), Some(above)) = (&self.rules[rule].precedence, above) else { return 0 };
        block.level_of(&above.level).map_or(0, |operator| operator.power() + 1)
    }
}

impl Operator {
    /// Powers are even and positive, which leaves room for a minimum on each side of each.
    pub fn power(self) -> u16 {
        u16::try_from(2 * self.level + 2).unwrap_or(u16::MAX - 1)
    }

    /// The minimum binding power of its right operand. A postfix operator has none.
    pub fn min_power(self) -> Option<u16> {
        match self.fixity {
            Fixity::Left | Fixity::Prefix => Some(self.power() + 1),
            Fixity::Right => Some(self.power() - 1),
            Fixity::Nonassoc => Some(self.power()),
            Fixity::Postfix => None,
        }
    }

    /// Who gets an operand with this minimum binding power, which stands before this operator.
    pub fn after(self, min_power: u16) -> Winner {
        match self.power().cmp(&min_power) {
            std::cmp::Ordering::Less => Winner::Earlier,
            std::cmp::Ordering::Equal => Winner::Neither,
            std::cmp::Ordering::Greater => Winner::Later,
        }
    }
}

/// The loosest level, from 0, whose operators an operand with this minimum may take.
pub fn loosest_level(min_power: u16) -> usize {
    usize::from(min_power / 2)
}
