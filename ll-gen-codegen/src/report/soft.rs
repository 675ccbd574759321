//! Messages about soft keywords.

use ll_gen_grammar::{Grammar, TokenKind, TokenSet};
use ll_gen_lexer::Lexer;
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics};

use super::token_name;

/// Reports each soft keyword that its host does not match.
pub fn misfits(grammar: &Grammar, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    for keyword in grammar.tokens.ids() {
        let Some((host, loc)) = grammar.soft.declaration(keyword) else { continue };
        let is_in_another_mode = matches!(grammar.tokens[host].kind, TokenKind::BuiltIn);
        if is_in_another_mode || lexer.covers(host, keyword) {
            continue;
        }
        let (name, word) = (token_name(grammar, host), token_name(grammar, keyword));
        let spellings = if grammar.header.ignore_case { "every spelling of " } else { "" };
        let always = if lexer.conditions.is_empty() { "" } else { " whatever follows it" };
        diagnostics
            .report(
                Code::BadSoftKeyword,
                loc,
                format!("{name} does not match {spellings}{word}{always}"),
            )
            .label(grammar.tokens[host].loc, "its pattern")
            .note(format!("a soft keyword is a {name} wherever no rule asks for the keyword"))
            .help("widen the pattern, or take the keyword out of `soft`");
    }
}

/// Says how a keyword comes to be among the `tokens` on which two ways collide.
pub fn note_collision(grammar: &Grammar, tokens: &TokenSet, diagnostic: &mut Diagnostic) {
    for keyword in grammar.soft.abridged(tokens).iter() {
        if let Some(host) = grammar.soft.host(keyword) {
            let (name, word) = (token_name(grammar, host), token_name(grammar, keyword));
            diagnostic.note(format!("{word} is soft, so it also fits wherever a rule has {name}"));
            return;
        }
    }
}
