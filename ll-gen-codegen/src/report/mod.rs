//! Words for what the stages after `resolve` find. They hand over plain data, and know nothing of
//! messages.

mod advice;
pub mod conflict;
pub mod dead;
mod drawing;
pub mod lexer;
pub mod rewrite;
pub mod soft;

use ll_gen_analysis::program::Origin;
use ll_gen_conflict::Piece;
use ll_gen_grammar::{Grammar, Loc, RuleId, TokenId};
use ll_gen_syntax::diagnostic::Diagnostic;

/// Long enough to know an alternative by; the snippet shows the rest.
const LONGEST_QUOTE: usize = 60;

fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => {
            format!("`{} …`", text[..cut].rsplit_once(' ').map_or(&text[..cut], |(kept, _)| kept))
        }
        None => format!("`{text}`"),
    }
}

fn piece(grammar: &Grammar, origin: Origin) -> String {
    quoted(&Piece::at(grammar, origin).spell(grammar))
}

/// Adds a label, unless it would overlap one that is there.
fn label_apart(diagnostic: &mut Diagnostic, new: Loc, text: impl Into<String>) {
    if diagnostic.labels.iter().all(|(old, _)| old.end <= new.start || new.end <= old.start) {
        diagnostic.label(new, text);
    }
}

fn rule_name(grammar: &Grammar, rule: RuleId) -> String {
    format!("`{}`", grammar.spell_rule(rule))
}

/// The rule as an attribute or a block knows it: `list` for `list<expr>`.
fn declared_name(grammar: &Grammar, rule: RuleId) -> String {
    format!("`{}`", grammar.spell_declared(rule))
}

fn token_name(grammar: &Grammar, token: TokenId) -> String {
    match token {
        TokenId::END => "the end of input".to_owned(),
        _ => format!("`{}`", grammar.spell_token(token)),
    }
}
