//! Words for what the stages after `resolve` find. They hand over plain data, and know nothing of
//! messages.

pub mod conflict;
pub mod dead;
mod drawing;
pub mod lexer;
pub mod rewrite;

use ll_gen_grammar::{Grammar, RuleId, TokenId};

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

fn rule_name(grammar: &Grammar, rule: RuleId) -> String {
    format!("`{}`", grammar.spell_rule(rule))
}

fn token_name(grammar: &Grammar, token: TokenId) -> String {
    match token {
        TokenId::END => "the end of input".to_owned(),
        _ => format!("`{}`", grammar.spell_token(token)),
    }
}
