//! What the input from some point on has to be like. Equal constraints have the same number.

use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

id!(pub Constraint);

impl Constraint {
    pub const NONE: Self = Self(0);
}

/// A constraint either wants tokens or bars them. Where both apply, the first wanted token has
/// already been held against the barred ones.
struct Definition {
    /// The token that must come first, and the constraint after it.
    first: Option<(TokenId, Constraint)>,
    /// How many tokens must come.
    wanted: usize,
    /// The tokens that cannot come first; see `Production::unless`.
    barred: TokenSet,
    /// The constraints that want one more token in front of this one.
    longer: Vec<(TokenId, Constraint)>,
}

pub struct Constraints {
    all: IdVec<Constraint, Definition>,
    /// Those that bar tokens.
    barring: Vec<Constraint>,
}

impl Default for Constraints {
    fn default() -> Self {
        let mut constraints = Self { all: IdVec::default(), barring: Vec::new() };
        constraints.define(None, 0, TokenSet::default());
        constraints
    }
}

impl Constraints {
    /// The input starts with `tokens`.
    pub fn wanting(&mut self, tokens: &[TokenId]) -> Constraint {
        let mut rest = Constraint::NONE;
        for (index, &token) in tokens.iter().rev().enumerate() {
            rest = match self.all[rest].longer.iter().find(|(first, _)| *first == token) {
                Some(&(_, known)) => known,
                None => {
                    let new = self.define(Some((token, rest)), index + 1, TokenSet::default());
                    self.all[rest].longer.push((token, new));
                    new
                }
            };
        }
        rest
    }

    /// `from`, and none of `tokens` comes first. `None` if no input is like that.
    pub fn barring(&mut self, from: Constraint, tokens: &TokenSet) -> Option<Constraint> {
        if let Some(first) = self.first_wanted(from) {
            return (!tokens.contains(first)).then_some(from);
        }
        let mut barred = self.all[from].barred.clone();
        if !barred.add(tokens) {
            return Some(from);
        }
        for &known in &self.barring {
            if self.all[known].barred == barred {
                return Some(known);
            }
        }
        let new = self.define(None, 0, barred);
        self.barring.push(new);
        Some(new)
    }

    /// What is left of `from` after `token`. `None` if the token cannot come first.
    pub fn after(&self, from: Constraint, token: TokenId) -> Option<Constraint> {
        let definition = &self.all[from];
        match definition.first {
            Some((first, rest)) if first.0 == token.0 => Some(rest),
            None if !definition.barred.contains(token) => Some(Constraint::NONE),
            _ => None,
        }
    }

    pub fn first_wanted(&self, constraint: Constraint) -> Option<TokenId> {
        Some(self.all[constraint].first?.0)
    }

    /// How many tokens it wants.
    pub fn wanted(&self, constraint: Constraint) -> usize {
        self.all[constraint].wanted
    }

    pub fn barred(&self, constraint: Constraint) -> &TokenSet {
        &self.all[constraint].barred
    }

    /// How many sets [`Self::barring`] may have to compare.
    pub fn barred_sets(&self) -> usize {
        self.barring.len()
    }

    fn define(
        &mut self,
        first: Option<(TokenId, Constraint)>,
        wanted: usize,
        barred: TokenSet,
    ) -> Constraint {
        self.all.push(Definition { first, wanted, barred, longer: Vec::new() })
    }
}
