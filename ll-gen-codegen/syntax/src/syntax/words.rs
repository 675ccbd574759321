//! The names that a piece of Rust may use, which tell what bindings it needs.

use std::collections::BTreeSet;

use unicode_ident::is_xid_continue;

use crate::tokens::literal::unquote;
use crate::tokens::{Kind, Token};

/// Whether `word` is a keyword in some edition, and can be written with `r#`.
pub fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else \
        enum extern false final fn for gen if impl in let loop macro match mod move mut override \
        priv pub ref return static struct trait true try type typeof unsafe unsized use virtual \
        where while yield";
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// See `grammar::Code::words`.
pub fn words(tokens: &[Token]) -> BTreeSet<String> {
    let mut words = BTreeSet::new();
    let mut dots = 0;
    let mut in_lifetime = false;
    for token in tokens {
        match token.kind {
            Kind::Ident if dots != 1 && !in_lifetime => drop(words.insert(token.name().to_owned())),
            Kind::Literal if token.text.contains('{') => {
                if let Some(Ok(text)) = unquote(&token.text) {
                    add_captures(&text.value, &mut words);
                }
            }
            _ => {}
        }
        dots = if token.kind == Kind::Punct('.') { dots + 1 } else { 0 };
        in_lifetime = token.kind == Kind::Punct('\'');
    }
    words
}

/// Adds the variables that `text` would capture as a format string.
fn add_captures(mut text: &str, words: &mut BTreeSet<String>) {
    while let Some((_, after)) = text.split_once('{') {
        text = match after.strip_prefix('{') {
            Some(after_escape) => after_escape,
            None => placeholder(after, words).unwrap_or(after),
        };
    }
}

/// Reads `name:fill<width$.precision$}`, in which each part is optional. Returns what follows.
fn placeholder<'a>(text: &'a str, words: &mut BTreeSet<String>) -> Option<&'a str> {
    let end = text.find([':', '{', '}'])?;
    let (argument, mut rest) = text.split_at(end);
    if let Some(format) = rest.strip_prefix(':') {
        // The fill is any character before an alignment, even a brace or a `$`.
        let mut after_fill = format.chars();
        after_fill.next();
        let has_fill = after_fill.as_str().starts_with(['<', '^', '>']);
        rest = if has_fill { after_fill.as_str() } else { format };
    }
    let (mut format, rest) = rest.split_at(rest.find(['{', '}'])?);
    let rest = rest.strip_prefix('}')?;
    add_name(argument.trim_end(), words);
    while let Some((before, after)) = format.split_once('$') {
        let count = &before[before.trim_end_matches(is_xid_continue).len()..];
        // A `0` before a width is the flag for padding with zeros.
        add_name(count.trim_start_matches('0'), words);
        format = after;
    }
    Some(rest)
}

fn add_name(name: &str, words: &mut BTreeSet<String>) {
    if !name.is_empty() && name.chars().all(is_xid_continue) {
        words.insert(name.to_owned());
    }
}
