//! The rows of nonterminals and productions.

use super::{Row, Syntax, TokenRanges, halves, number, range};

const OPERATOR_LOOP: u32 = 1;
const POWER_BY_PRODUCTION: u32 = 2;
const INLINED: u32 = 4;
const ORDERED: u32 = 8;
const GREEDY: u32 = 16;
const ONE_TOKEN: u32 = 32;

#[derive(Clone, Copy)]
pub(crate) struct Nonterminal<'a> {
    productions: &'a [Row<3>],
    pub(crate) first: TokenRanges<'a>,
    powers: &'a [Row<1>],
    flags: u32,
}

impl<'a> Syntax<'a> {
    #[inline]
    pub(crate) fn nonterminal(&self, nonterminal: u32) -> Nonterminal<'a> {
        let row = &self.nonterminals[nonterminal as usize];
        Nonterminal {
            productions: &self.productions[range(row, 0)],
            first: TokenRanges(&self.sets[range(row, 2)]),
            powers: &self.powers[range(row, 4)],
            flags: number(row, 6),
        }
    }

    /// Whether this production of the nonterminal may be taken on `token`.
    #[inline]
    pub(crate) fn predicts(
        &self,
        nonterminal: Nonterminal<'_>,
        production: usize,
        token: u16,
    ) -> bool {
        TokenRanges(&self.sets[range(&nonterminal.productions[production], 0)]).holds(token)
    }

    #[inline]
    pub(crate) fn has_greedy_rules(&self) -> bool {
        !self.greedy.is_empty()
    }

    /// Whether the nonterminal is the body of a rule that scans, and has this greedy token.
    pub(crate) fn is_greedy_for(&self, nonterminal: u32, token: u16) -> bool {
        let is_its_row = |row: &Row<3>| {
            number(row, 0) == nonterminal && TokenRanges(&self.sets[range(row, 1)]).holds(token)
        };
        self.nonterminal(nonterminal).is_greedy() && self.greedy.iter().any(is_its_row)
    }
}

impl Nonterminal<'_> {
    #[inline]
    pub(crate) fn production_count(self) -> usize {
        self.productions.len()
    }

    #[inline]
    pub(crate) fn first_step(self, production: usize) -> u32 {
        number(&self.productions[production], 2)
    }

    /// The last production of such a loop is its exit.
    #[inline]
    pub(crate) fn is_operator_loop(self) -> bool {
        self.flags & OPERATOR_LOOP != 0
    }

    /// Whether the operator loop stands in another rule, whose minimum binding power it ignores.
    pub(crate) fn is_inlined(self) -> bool {
        self.flags & INLINED != 0
    }

    /// Whether the table says that no token fits two productions.
    #[inline]
    pub(crate) fn needs_one_token(self) -> bool {
        self.flags & ONE_TOKEN != 0
    }

    pub(crate) fn is_ordered(self) -> bool {
        self.flags & ORDERED != 0
    }

    #[inline]
    pub(crate) fn is_greedy(self) -> bool {
        self.flags & GREEDY != 0
    }

    /// The binding power of a production of an operator loop that is taken on `token`. The tables
    /// of release 0.1 list it by token, and have none for an inlined loop.
    pub(crate) fn power(self, production: usize, token: u16) -> Option<u16> {
        let key = if self.flags & POWER_BY_PRODUCTION == 0 { token } else { production as u16 };
        for row in self.powers {
            let (own, power) = halves(row);
            if own == key {
                return Some(power);
            }
        }
        None
    }
}
