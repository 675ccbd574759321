//! Inlines a rule only for the tokens on which it collides, and calls it for the others.
//!
//! ```text
//! cast = "(" expr ")" unary | "(" ID "[" "]" ")" unary;
//! ```
//!
//! `expr` must be inlined for `ID`. Inlined whole, it would bring along its own `cast`, which
//! would have to inline `expr` again, without end. No plain grammar can say "this rule, but not on
//! that token", so a function is factored this way only after the plain way has failed.

use ll_gen_analysis::program::Step;

use super::configuration::{Class, copy_all};
use super::inline::Inliner;
use super::workspace::Workspace;

/// Splits each of the two classes that starts with a call into one class for the tokens on which
/// the two collide and one for its other tokens. Returns whether that changed anything.
pub fn split(ws: &mut Workspace, classes: &mut Vec<Class>, pair: [usize; 2]) -> bool {
    let predict = [ws.predict(&classes[pair[0]][0]), ws.predict(&classes[pair[1]][0])];
    let (shared, count) = (predict[0].intersection(&predict[1]), classes.len());
    for (side, &index) in pair.iter().enumerate() {
        let Some(call) = ws.leading_call(&classes[index][0]) else { continue };
        let is_nullable = ws.facts.sets.nullable[ws.program.functions[call.function].body];
        let others = predict[side].without(&shared);
        if is_nullable || others.is_empty() || shared.is_empty() {
            continue;
        }
        let mut apart = copy_all(&classes[index], ws.budget);
        for configuration in &mut apart {
            configuration.unless.add(&shared);
        }
        for configuration in &mut classes[index] {
            configuration.unless.add(&others);
        }
        classes.push(apart);
    }
    classes.len() > count
}

/// A configuration that is alone in its class and is taken on only some of its tokens, but starts
/// with a nonterminal that collides, perhaps on the other tokens. Inlining that nonterminal drops
/// the productions that the configuration cannot take.
pub fn too_wide(ws: &mut Workspace, inliner: &Inliner, classes: &[Class]) -> Option<usize> {
    for (index, class) in classes.iter().enumerate() {
        if let [only] = class.as_slice()
            && let Some((&Step::Nonterminal(nonterminal), next)) = ws.continuations.head(only.rest)
            && !only.unless.is_empty()
            && !only.is_exit
            && inliner.can_inline(ws, only)
            && !ws.predict(only).is_empty()
            && !ws.is_ll1(nonterminal, next)
        {
            return Some(index);
        }
    }
    None
}
