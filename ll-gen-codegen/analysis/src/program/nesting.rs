//! The brackets that can be matched by counting, with no parse of what is inside them.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::modes::Layout;
use ll_gen_grammar::{Grammar, TokenId, TokenKind};

use super::{Nonterminal, Program, Step};

/// For each token: 1 if it opens a bracket, -1 if it closes one, and otherwise 0. Only kinds of
/// brackets count that match within every production, so `program` must not be factored yet.
pub fn nesting(grammar: &Grammar, program: &Program) -> IdVec<TokenId, isize> {
    // A rule that only predicates use may name a bracket alone.
    let (mut all, reachable) = (grammar.tokens.map(|_| 0), program.reachable());
    for pair in [Some(('(', ')')), Some(('[', ']')), Some(('{', '}')), None] {
        let own = grammar.tokens.map(|token| match (pair, &token.kind) {
            (Some((open, close)), kind) => {
                let text = kind.quoted_text().unwrap_or_default();
                isize::from(text.contains(open)) - isize::from(text.contains(close))
            }
            (None, TokenKind::Layout(Layout::Indent)) => 1,
            (None, TokenKind::Layout(Layout::Dedent)) => -1,
            (None, _) => 0,
        });
        let mut counts = true;
        for (token, &change) in own.entries() {
            // A soft keyword may be a name wherever it stands.
            counts &= change == 0 || all[token] == 0 && program.soft.host(token).is_none();
        }
        for &id in &reachable {
            counts = counts && is_balanced(&program.nonterminals[id], &own);
        }
        if counts {
            for (token, change) in own.entries() {
                all[token] += change;
            }
        }
    }
    all
}

fn is_balanced(nonterminal: &Nonterminal, nesting: &IdVec<TokenId, isize>) -> bool {
    for production in &nonterminal.productions {
        let (mut depth, mut lowest) = (0, 0);
        for step in &production.steps {
            if let Step::Token { token, .. } = step {
                depth += nesting[*token];
                lowest = lowest.min(depth);
            }
        }
        if (depth, lowest) != (0, 0) {
            return false;
        }
    }
    true
}
