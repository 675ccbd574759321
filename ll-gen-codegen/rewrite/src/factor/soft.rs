//! Takes a soft keyword out of a use of its host, where it collides with that keyword.
//!
//! ```text
//! soft ID "type" "as";                  s = "type" (ID "=" ID | {as ID} "=" ID)
//! s = "type" ID "=" ID | ID "=" ID; =>    | ID "=" ID    unless "type"
//! ```
//!
//! The other keywords stay with the host, so the result does not grow with their number.

use ll_gen_analysis::program::{Op, Step, Var};
use ll_gen_grammar::{TokenId, TokenSet};

use super::configuration::{Class, Configuration, copy_all};
use super::workspace::Workspace;

#[derive(Default)]
pub struct Splitter {
    /// Holds the place of a keyword in the tree. All splits use the same variable, so that a loop
    /// through one comes back to the same continuation.
    checkpoint: Option<Var>,
}

impl Splitter {
    /// Brings two colliding classes that start with tokens nearer to sharing one. Returns whether
    /// that changed anything.
    pub fn split(
        &mut self,
        ws: &mut Workspace,
        classes: &mut Vec<Class>,
        pair: [usize; 2],
    ) -> bool {
        let [Some(a), Some(b)] = pair.map(|index| leading_token(ws, &classes[index][0])) else {
            return false;
        };
        let soft = &ws.input.grammar.soft;
        if a == b {
            return soft.keywords(a).is_some() && align(ws, classes, pair, a);
        }
        let (index, host) = if soft.fits(a, b) { (pair[0], a) } else { (pair[1], b) };
        // All keywords that start a rival go at once, since each turn looks at every class.
        let mut rivals = TokenSet::default();
        for class in classes.iter() {
            if leading_token(ws, &class[0]).is_some_and(|token| soft.host(token) == Some(host)) {
                rivals.add(&ws.predict(&class[0]));
            }
        }
        let mut apart = Class::new();
        for member in &mut classes[index] {
            for keyword in rivals.intersection(&ws.predict(member)).iter() {
                apart.push(self.with_keyword(ws, member, keyword));
            }
            member.unless.add(&rivals);
        }
        classes[index].retain(|member| !ws.predict(member).is_empty());
        let has_changed = !apart.is_empty();
        classes.push(apart);
        has_changed
    }

    /// A copy of `original` that has `keyword` in the place of its first symbol, the host.
    fn with_keyword(
        &mut self,
        ws: &mut Workspace,
        original: &Configuration,
        keyword: TokenId,
    ) -> Configuration {
        let (header, mut steps) = (&ws.input.grammar.header, Vec::new());
        let mut rest = original.rest;
        while let Some((step, next)) = ws.continuations.split(rest) {
            rest = next;
            let &Step::Token { token: host, out, origin } = step else {
                steps.push(step.clone());
                continue;
            };
            let checkpoint =
                header.tree.then(|| *self.checkpoint.get_or_insert_with(|| ws.program.fresh()));
            // A host from the user's lexer has no fields, so its value is `()` and not a text.
            let unit = out.filter(|_| header.extern_tokens.is_some());
            steps.extend(checkpoint.map(|at| Step::mark(Op::Checkpoint, [], at)));
            steps.push(Step::Token { token: keyword, out: out.xor(unit), origin });
            steps.extend(unit.map(|out| Step::mark(Op::Tuple, [], out)));
            steps.extend(checkpoint.map(|at| Step::mark(Op::Retag(host), [at], None)));
            break;
        }
        ws.continuations.set_join(rest);
        let rest = ws.prepend(&steps, rest);
        Configuration { rest, unless: TokenSet::default(), ..original.copy(ws.budget) }
    }
}

/// For two classes that start with `host` and leave different keywords to others: makes of each
/// one class for the tokens that both take, and one for the rest.
fn align(ws: &mut Workspace, classes: &mut Vec<Class>, pair: [usize; 2], host: TokenId) -> bool {
    if classes[pair[0]][0].unless == classes[pair[1]][0].unless {
        return false;
    }
    let shared = ws.predict(&classes[pair[0]][0]).intersection(&ws.predict(&classes[pair[1]][0]));
    let others = ws.input.grammar.soft.fitting(host).without(&shared);
    for index in pair {
        let mut apart = copy_all(&classes[index], ws.budget);
        for member in &mut apart {
            member.unless.add(&shared);
        }
        apart.retain(|member| !ws.predict(member).is_empty());
        for member in &mut classes[index] {
            member.unless.clone_from(&others);
        }
        classes.push(apart);
    }
    true
}

fn leading_token(ws: &Workspace, configuration: &Configuration) -> Option<TokenId> {
    match ws.continuations.head(configuration.rest)? {
        (Step::Token { token, .. }, _) if !configuration.is_exit => Some(*token),
        _ => None,
    }
}
