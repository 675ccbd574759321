//! Turns the tokens of a macro call into the parser's own.

extern crate proc_macro;

use ll_gen_grammar::Loc;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

use super::{Kind, MAX_NESTING, Token, too_deep, too_large};
use crate::diagnostic::Diagnostic;
use crate::source::MAX_SIZE;

/// A place in a Rust file. Only the compiler knows it, so there is none outside a macro.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn start(span: Span) -> Option<Self> {
        proc_macro::is_available().then(|| Self::of(span.unwrap().start()))
    }

    fn end(span: Span) -> Option<Self> {
        proc_macro::is_available().then(|| Self::of(span.unwrap().end()))
    }

    fn of(span: proc_macro::Span) -> Self {
        Self { line: span.line(), column: span.column() }
    }
}

pub fn flatten(stream: TokenStream) -> Result<Vec<Token>, Box<Diagnostic>> {
    let mut tokens = Vec::new();
    push_stream(&mut tokens, stream, 0)?;
    let last = tokens.last().map_or_else(Span::call_site, |token| token.loc.span);
    push(&mut tokens, Kind::End, String::new(), last, None);
    if tokens.iter().map(|token| token.text.len()).sum::<usize>() > MAX_SIZE {
        return Err(Box::new(too_large(tokens[0].loc)));
    }
    Ok(tokens)
}

fn push_stream(
    tokens: &mut Vec<Token>,
    stream: TokenStream,
    depth: usize,
) -> Result<(), Box<Diagnostic>> {
    for tree in stream {
        let kind = match &tree {
            TokenTree::Group(group) => {
                push_group(tokens, group, depth + 1)?;
                continue;
            }
            TokenTree::Ident(_) => Kind::Ident,
            TokenTree::Punct(punct) => Kind::Punct(punct.as_char()),
            TokenTree::Literal(_) => Kind::Literal,
        };
        push(tokens, kind, tree.to_string(), tree.span(), Some(tree));
    }
    Ok(())
}

fn push_group(tokens: &mut Vec<Token>, group: &Group, depth: usize) -> Result<(), Box<Diagnostic>> {
    let start = tokens.len();
    if depth > MAX_NESTING {
        return Err(Box::new(too_deep(loc(start, group.span_open()))));
    }
    let (open, close) = match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => {
            push_stream(tokens, group.stream(), depth)?;
            let end = tokens.len();
            if let Some(first) = tokens.get_mut(start) {
                first.fragment = Some((group.clone(), end));
            }
            return Ok(());
        }
    };
    let tree = Some(group.clone().into());
    push(tokens, Kind::Open(group.delimiter()), open.to_owned(), group.span_open(), tree);
    push_stream(tokens, group.stream(), depth)?;
    tokens[start].close = tokens.len();
    push(tokens, Kind::Close, close.to_owned(), group.span_close(), None);
    Ok(())
}

fn push(tokens: &mut Vec<Token>, kind: Kind, text: String, span: Span, tree: Option<TokenTree>) {
    // Asking the compiler is slow, and spacing matters only around `@` and `~`. Where it is not
    // known, a `~` counts as apart from the next token, so that `a ~ b` is never taken for `a ~b`.
    let spaced = tokens.last().is_some_and(|before| match (before.kind, kind) {
        (Kind::Punct('~'), _) => !touches(before.loc.span, span),
        (Kind::Punct('@'), _) | (_, Kind::Punct('@' | '~')) => is_gap(before.loc.span, span),
        _ => false,
    });
    let joint = matches!(&tree, Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint);
    tokens.push(Token { tree, spaced, joint, ..Token::new(kind, text, loc(tokens.len(), span)) });
}

/// Whether the compiler knows of white space between two tokens.
pub fn is_gap(before: Span, after: Span) -> bool {
    Position::end(before) < Position::start(after)
        && before.unwrap().file() == after.unwrap().file()
}

/// Whether the compiler knows that one token ends where the other starts.
fn touches(before: Span, after: Span) -> bool {
    Position::end(before).is_some_and(|end| Some(end) == Position::start(after))
}

fn loc(index: usize, span: Span) -> Loc {
    Loc { span, last: span, start: index as u32, end: index as u32 + 1 }
}
