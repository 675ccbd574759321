//! Opens a rule up only for the tokens on which it collides, and calls it for the others.
//!
//! ```text
//! cast = "(" expr ")" unary | "(" ID "[" "]" ")" unary;
//! ```
//!
//! `expr` must be inlined for `ID`. Inlined whole, it would bring along its own `cast`, which
//! would have to open `expr` again, without end. No plain grammar can say "this rule, but not on
//! that token", so a function is factored this way only after the plain way has failed.

use ll_gen_analysis::program::Step;

use super::Thread;
use super::attempt::Attempt;

impl Attempt<'_, '_> {
    /// Nonterminals each of two classes that start with a call into the tokens on which the two
    /// collide and the rest. Returns whether that changed anything.
    pub(super) fn narrow(&self, classes: &mut Vec<Vec<Thread>>, pair: [usize; 2]) -> bool {
        let factorer = &*self.factorer;
        let [a, b] = pair.map(|index| factorer.predict(&classes[index][0]));
        let (shared, count) = (a.intersection(&b), classes.len());
        for (index, predict) in pair.into_iter().zip([a, b]) {
            let head = factorer.function.rests.head(classes[index][0].rest).map(|(step, _)| step);
            let body = head
                .and_then(Step::call)
                .map(|call| factorer.program.functions[call.function].body);
            let others = predict.without(&shared);
            if body.is_some_and(|body| !factorer.sets.nullable[body])
                && !others.is_empty()
                && !shared.is_empty()
            {
                let mut apart = classes[index].clone();
                apart.iter_mut().for_each(|thread| _ = thread.unless.add(&shared));
                classes[index].iter_mut().for_each(|thread| _ = thread.unless.add(&others));
                classes.push(apart);
            }
        }
        classes.len() > count
    }

    /// A thread that has won for only some tokens, but starts with a nonterminal that still
    /// collides, perhaps on the others. Opening that nonterminal drops the productions that the
    /// thread cannot take.
    pub(super) fn too_wide(&self, classes: &[Vec<Thread>]) -> Option<usize> {
        let factorer = &*self.factorer;
        classes.iter().position(|class| {
            match (class.as_slice(), factorer.function.rests.head(class[0].rest)) {
                ([thread], Some((&Step::Nonterminal(nonterminal), next))) => {
                    !thread.unless.is_empty()
                        && !thread.sealed
                        && self.can_open(thread)
                        && !factorer.predict(thread).is_empty()
                        && !factorer.is_clean(nonterminal, factorer.first(next).clone())
                }
                _ => false,
            }
        })
    }
}
