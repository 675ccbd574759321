//! Adds `greedy` where it makes a difference.

use crate::grammar::Token;
use crate::reference::Terms;
use crate::{Grammar, Reading, Reference, Rng};

const MOST_ATTRIBUTES: usize = 3;

/// Settles one ambiguity after another. `None` if the grammar needs no `greedy`, or if that does
/// not help.
pub fn settle(mut grammar: Grammar, rng: &mut Rng) -> Option<Grammar> {
    for added in 0..=MOST_ATTRIBUTES {
        let Some((entry, tokens)) = Reference::new(&grammar).find_ambiguity(40, rng) else {
            return (added > 0).then_some(grammar);
        };
        let mut settled = variants(&grammar, entry, &tokens);
        settled.retain(|it| trees(it, entry, &tokens) == Some(1));
        grammar = (!settled.is_empty()).then(|| rng.pick(&settled).clone())?;
    }
    None
}

/// Adds an attribute that takes a tree from some sentence, be it the last, if there is one.
pub fn strew(grammar: &mut Grammar, rng: &mut Rng) {
    let entry = *rng.pick(&grammar.entries());
    for tokens in Reference::new(grammar).sentences(entry, 12, rng) {
        let (mut changed, before) =
            (variants(grammar, entry, &tokens), trees(grammar, entry, &tokens));
        changed.retain(|it| trees(it, entry, &tokens) != before);
        if !changed.is_empty() {
            *grammar = rng.pick(&changed).clone();
            return;
        }
    }
}

/// The grammar with one more attribute, for each rule that ends before a token in the first trees.
fn variants(grammar: &Grammar, entry: usize, tokens: &[Token]) -> Vec<Grammar> {
    let Reading::Trees(trees) = Reference::new(grammar).read(entry, tokens) else { return vec![] };
    let nodes = trees.iter().take(2).flat_map(|tree| tree.rules());
    let mut ends: Vec<_> =
        nodes.filter_map(|(rule, node)| Some((rule, *tokens.get(node.tokens.end)?))).collect();
    ends.sort_unstable();
    ends.dedup();
    ends.retain(|(rule, token)| !grammar.rules[*rule].greedy.contains(token));
    let with = |(rule, token): (usize, Token)| {
        let mut grammar = grammar.clone();
        grammar.rules[rule].greedy.push(token);
        grammar
    };
    ends.into_iter().map(with).collect()
}

fn trees(grammar: &Grammar, entry: usize, tokens: &[Token]) -> Option<usize> {
    match Reference::new(grammar).read_up_to(8, Terms::default(), entry, tokens) {
        Reading::Trees(trees) => Some(trees.len()),
        Reading::Countless => None,
        Reading::Error { .. } => Some(0),
    }
}
