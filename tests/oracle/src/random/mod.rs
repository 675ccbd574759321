//! Makes grammars from seeds.

mod decorate;
mod greedy;
mod operators;
mod rules;

use crate::grammar::{Lexing, Rule};
use crate::{Grammar, Reference, Rng};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Rich in recursion, repetition and shared prefixes, and with nothing to settle ambiguity.
    Plain,
    /// Around a rule with a `precedence` block.
    Operators,
    /// Ambiguous but for `greedy`.
    Greedy,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Plain, Self::Operators, Self::Greedy];
}

/// A well-formed `#[tree]` grammar with a lookahead of 1 to 3. It may be ambiguous.
pub fn grammar(family: Family, seed: u64) -> Grammar {
    let rng = &mut Rng::new(seed ^ ((family as u64) << 56));
    loop {
        let candidate = match family {
            Family::Plain => complete(rules::rules(false, rng), rng).filter(|it| is_kept(it, rng)),
            Family::Operators => complete(operators::rules(rng), rng),
            Family::Greedy => {
                complete(rules::rules(true, rng), rng).and_then(|it| greedy::settle(it, rng))
            }
        };
        if let Some(grammar) = candidate {
            return grammar;
        }
    }
}

/// The same rules as [`grammar`] gives, with types, bindings, actions, `do` blocks and parameters.
pub fn typed_grammar(family: Family, seed: u64) -> Grammar {
    let mut grammar = grammar(family, seed);
    decorate::decorate(&mut grammar, &mut Rng::new(!seed));
    grammar
}

fn complete(rules: Vec<Rule>, rng: &mut Rng) -> Option<Grammar> {
    let lookahead = *rng.pick(&[1, 1, 1, 2, 2, 3]);
    let lexing = *rng.pick(&[Lexing::Letters, Lexing::Letters, Lexing::Words, Lexing::Contextual]);
    let grammar = Grammar { rules, lookahead, tree: true, lexing };
    let usable = grammar.unreachable().is_empty() && Reference::new(&grammar).is_well_formed();
    usable.then_some(grammar)
}

/// Thins out the ambiguous and the LL(1) grammars, which leave the rewriting least to get wrong.
fn is_kept(grammar: &Grammar, rng: &mut Rng) -> bool {
    let reference = Reference::new(grammar);
    let is_ambiguous = reference.find_ambiguity(20, rng).is_some();
    rng.percent(if is_ambiguous {
        15
    } else if reference.is_ll(1) {
        40
    } else {
        100
    })
}
