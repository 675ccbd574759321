//! What a `precedence` block means.
//!
//! Two operators compete where one operand stands between them, as `b` does in `a + b * c`. Each
//! level has a binding power, and gives its right operands a minimum binding power. The later
//! operator gets the operand if its power is above that minimum, and the earlier one if it is
//! below. If the two are equal the input is an error, which is how `nonassoc` works.

use crate::{Fixity, Precedence, TokenId};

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
    /// An operator is known by its first token: the one after its left operand, or for a prefix
    /// operator the first of the alternative.
    pub fn operator(&self, first: TokenId, is_prefix: bool) -> Option<Operator> {
        for (level, listed) in self.levels.iter().enumerate() {
            for &(token, _) in &listed.operators {
                if token == first && (listed.fixity == Fixity::Prefix) == is_prefix {
                    return Some(Operator { level, fixity: listed.fixity });
                }
            }
        }
        None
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

    /// Who gets the operand that stands after this operator and before `later`.
    pub fn against(self, later: Self) -> Winner {
        match later.power().cmp(&self.min_power().unwrap_or(self.power())) {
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
