//! Turns an ambiguous grammar into one that `greedy` settles.

use crate::{Grammar, Reading, Reference, Rng};

const MOST_ATTRIBUTES: usize = 3;

/// For one ambiguity after another, forbids what one of its trees does. `None` if the grammar
/// needs no `greedy`, or if that does not help.
pub fn settle(mut grammar: Grammar, rng: &mut Rng) -> Option<Grammar> {
    for added in 0..=MOST_ATTRIBUTES {
        let reference = Reference::new(&grammar);
        let Some((entry, tokens)) = reference.find_ambiguity(40, rng) else {
            return (added > 0).then_some(grammar);
        };
        let Reading::Trees(trees) = reference.read(entry, &tokens) else { return None };
        let declined = |tree| reference.declined(tree, &tokens, |_, _| true);
        let [mut first, second] = [&trees[0], &trees[1]].map(|tree| declined(tree));
        let mut candidates: Vec<_> =
            second.iter().filter(|it| !first.contains(it)).copied().collect();
        first.retain(|it| !second.contains(it));
        candidates.extend(first);
        if candidates.is_empty() {
            return None;
        }
        let &(rule, token) = rng.pick(&candidates);
        grammar.rules[rule].greedy.push(token);
    }
    None
}
