//! A grammar without what needs a Rust compiler. Rules and tokens keep their numbers.

use ll_gen_codegen::grammar::{
    Alternative, Grammar, Item, ItemKind, Pattern, Token, TokenId, TokenKind,
};

/// The same rules as a `#[tree]` grammar.
pub fn without_rust(written: &Grammar) -> Grammar {
    let mut grammar = written.clone();
    grammar.header.tree = true;
    for rule in grammar.rules.iter_mut() {
        (rule.ty, rule.parameters) = (None, Vec::new());
        strip_alternatives(&mut rule.alternatives);
    }
    grammar
}

fn strip_alternatives(alternatives: &mut [Alternative]) {
    for alternative in alternatives {
        alternative.action = None;
        alternative.items.retain(|item| !matches!(item.kind, ItemKind::Do(_)));
        alternative.items.iter_mut().for_each(strip_item);
    }
}

/// The limit on a grammar's nesting bounds this recursion.
fn strip_item(item: &mut Item) {
    (item.value, item.span) = (None, None);
    match &mut item.kind {
        ItemKind::Rule { arguments, .. } => arguments.clear(),
        ItemKind::Group(alternatives) => strip_alternatives(alternatives),
        ItemKind::Do(_) => item.kind = ItemKind::Group(vec![empty(item)]),
        _ => item.children_mut().into_iter().for_each(strip_item),
    }
}

fn empty(at: &Item) -> Alternative {
    Alternative { name: None, items: Vec::new(), action: None, loc: at.loc }
}

/// Adds what an input of token names has beside them. Returns the token for any other word.
pub fn add_blanks_and_words(grammar: &mut Grammar) -> TokenId {
    let mut loc = grammar.header.loc;
    // Of two patterns that match alike, the one declared later loses.
    (loc.start, loc.end) = (u32::MAX, u32::MAX);
    let token = |pattern: &str, skip| {
        let kind = TokenKind::Plain(Pattern::Regex(pattern.to_owned()));
        Token { name: None, kind, skip, display: None, docs: Vec::new(), loc }
    };
    grammar.tokens.push(token(r"[ \t\r\n]+", true));
    grammar.tokens.push(token("[A-Za-z0-9_]+", false))
}

/// For the lexer: each extern token matches its name, or its literal with or without the quotes.
pub fn with_tokens_as_names(grammar: &Grammar) -> Grammar {
    let mut named = grammar.clone();
    for (id, token) in grammar.tokens.entries() {
        let TokenKind::Extern { literal, .. } = &token.kind else { continue };
        let is_visible = |text: &&String| !text.is_empty() && !text.contains(char::is_whitespace);
        let mut pattern = escaped(&grammar.spell_token(id));
        if let Some(bare) = literal.iter().chain(&token.name).find(is_visible) {
            pattern = format!("{pattern}|{}", escaped(bare));
        }
        named.tokens[id].kind = TokenKind::Plain(Pattern::Regex(pattern));
    }
    named
}

/// A pattern that matches just `text`.
fn escaped(text: &str) -> String {
    text.escape_unicode().to_string()
}
