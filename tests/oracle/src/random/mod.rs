//! Makes grammars from seeds.

mod cascades;
mod decorate;
mod greedy;
mod operators;
mod rules;
mod spellings;
mod twins;

use crate::grammar::{Lexing, Rule};
use crate::reference::Terms;
use crate::{Grammar, Reading, Reference, Rng};
use operators::Operators;

/// In items. Larger grammars take long to generate, and show little that small ones do not.
const LARGEST_MIXTURE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Rich in recursion, repetition and shared prefixes, and with nothing to settle ambiguity.
    Plain,
    /// Around a rule with a `precedence` block.
    Operators,
    /// Ambiguous but for `greedy`.
    Greedy,
    /// With predicates, `.`, `~x` and counted repetition.
    Predicates,
    /// With levels by named alternative or helper rule, and `#[above]`.
    Levels,
    /// A mixture of all those under `#[lookahead(*)]`. Few are ambiguous, and few LL(2).
    Scanned,
    /// A mixture under `#[ordered]`. Most would be ambiguous without it.
    Ordered,
    /// A mixture with `#[ordered]` on some rules, with or without `#[lookahead(*)]`.
    PartlyOrdered,
    /// A rule for each level of operators, so that trees have long chains. Some scan.
    Cascades,
}

impl Family {
    /// The families that need only the notation of release 0.1.
    pub const BASIC: [Self; 3] = [Self::Plain, Self::Operators, Self::Greedy];
}

/// A well-formed `#[tree]` grammar. It may be ambiguous.
pub fn grammar(family: Family, seed: u64) -> Grammar {
    let rng = &mut Rng::new(seed ^ ((family as u64) << 56));
    loop {
        if let Some(grammar) = candidate(family, rng) {
            return grammar;
        }
    }
}

fn candidate(family: Family, rng: &mut Rng) -> Option<Grammar> {
    match family {
        Family::Plain => complete(rules::rules(false, rng), rng).filter(|it| is_kept(it, rng)),
        Family::Operators => complete(operators::rules(Operators::ByToken, rng), rng),
        Family::Greedy => greedy::settle(complete(rules::rules(true, rng), rng)?, rng),
        Family::Predicates => {
            let rules = match rng.below(6) {
                0 => operators::rules(Operators::ByToken, rng),
                shape => rules::rules(shape == 1, rng),
            };
            let plain = complete(rules, rng)?;
            let grammar = with_spellings(plain.clone(), rng)?;
            (grammar.to_string() != plain.to_string() && is_kept(&grammar, rng)).then_some(grammar)
        }
        Family::Levels => complete(operators::rules(Operators::ByName, rng), rng),
        Family::Cascades => {
            let (scans, ordered) = (rng.percent(30), rng.percent(20));
            let grammar = complete(cascades::rules(scans, rng), rng)?;
            let lookahead = if scans { 1 } else { grammar.lookahead };
            Some(Grammar { scans, ordered, lookahead, ..grammar })
        }
        Family::Scanned => {
            let grammar = Grammar { scans: true, lookahead: 1, ..mixture(rng)? };
            is_kept_by(&grammar, [10, 15, 100], 2, rng).then_some(grammar)
        }
        Family::Ordered => {
            let grammar = mixture(rng).filter(|it| is_kept_by(it, [100, 3, 25], 2, rng))?;
            Some(maybe_scanning(Grammar { ordered: true, ..grammar }, 20, rng))
        }
        Family::PartlyOrdered => {
            let mut grammar = mixture(rng).filter(|it| is_kept_by(it, [100, 3, 25], 2, rng))?;
            grammar.rules.iter_mut().for_each(|rule| rule.ordered = rng.percent(55));
            let is_mixed = grammar.rules.iter().any(|it| it.ordered) && !grammar.is_all_ordered();
            is_mixed.then(|| maybe_scanning(grammar, 60, rng))
        }
    }
}

/// A grammar with any of the features that need no attribute on the header.
fn mixture(rng: &mut Rng) -> Option<Grammar> {
    let shape = rng.below(10);
    let rules = match shape {
        0 => operators::rules(Operators::ByName, rng),
        1 => operators::rules(Operators::Clashing, rng),
        _ => rules::rules(shape < 5, rng),
    };
    let mut grammar = complete(rules, rng).filter(|it| it.items().len() <= LARGEST_MIXTURE)?;
    if shape > 0 && grammar.items().len() < 16 && rng.percent(30) {
        twins::add(&mut grammar, rng);
        grammar = usable(grammar)?;
    }
    if rng.percent(30) {
        (0..rng.within(1..=2)).for_each(|_| greedy::strew(&mut grammar, rng));
    }
    if rng.percent(30) { with_spellings(grammar, rng) } else { Some(grammar) }
}

/// `None` if the predicates leave hardly a sentence.
fn with_spellings(mut grammar: Grammar, rng: &mut Rng) -> Option<Grammar> {
    spellings::strew(&mut grammar, rng);
    let grammar = usable(grammar)?;
    let reference = Reference::new(&grammar);
    let has_sentences = |entry| {
        let all = reference.sentences(entry, 12, rng);
        let readings =
            all.iter().map(|tokens| reference.read_up_to(1, Terms::default(), entry, tokens));
        4 * readings.filter(|it| !matches!(it, Reading::Error { .. })).count() > all.len()
    };
    grammar.entries().into_iter().all(has_sentences).then_some(grammar)
}

fn maybe_scanning(grammar: Grammar, chance: usize, rng: &mut Rng) -> Grammar {
    if rng.percent(chance) { Grammar { scans: true, lookahead: 1, ..grammar } } else { grammar }
}

/// The same rules as [`grammar`] gives, with types, bindings, actions, `do` blocks and parameters.
pub fn typed_grammar(family: Family, seed: u64) -> Grammar {
    let mut grammar = grammar(family, seed);
    decorate::decorate(&mut grammar, &mut Rng::new(!seed));
    grammar
}

/// The same rules as [`grammar`] gives, for most seeds with labels and under `#[tree(typed)]`.
pub fn viewed_grammar(family: Family, seed: u64) -> Grammar {
    let mut grammar = grammar(family, seed);
    if seed % 3 != 2 {
        crate::views::decorate(&mut grammar, &mut Rng::new(!seed));
    }
    grammar
}

fn complete(rules: Vec<Rule>, rng: &mut Rng) -> Option<Grammar> {
    let lookahead = *rng.pick(&[1, 1, 1, 2, 2, 3]);
    let lexing = *rng.pick(&[Lexing::Letters, Lexing::Letters, Lexing::Words, Lexing::Contextual]);
    usable(Grammar { rules, lookahead, scans: false, ordered: false, tree: true, lexing })
}

fn usable(grammar: Grammar) -> Option<Grammar> {
    let is_usable = grammar.unreachable().is_empty() && Reference::new(&grammar).is_well_formed();
    is_usable.then_some(grammar)
}

/// Thins out the ambiguous and the LL(1) grammars, which leave the rewriting least to get wrong.
fn is_kept(grammar: &Grammar, rng: &mut Rng) -> bool {
    is_kept_by(grammar, [15, 40, 100], 1, rng)
}

/// The chances are those of an ambiguous grammar, an LL(k) grammar, and any other.
fn is_kept_by(grammar: &Grammar, chances: [usize; 3], k: usize, rng: &mut Rng) -> bool {
    let reference = Reference::new(grammar);
    let is_ambiguous = reference.find_ambiguity(20, rng).is_some();
    rng.percent(chances[if is_ambiguous { 0 } else { 2 - usize::from(reference.is_ll(k)) }])
}
