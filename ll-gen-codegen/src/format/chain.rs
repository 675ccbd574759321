//! Bounds how deeply the formatter recurses. Brackets have a limit of their own, but a chain such
//! as `&&&…x` or `a + a + …` nests without them.

use proc_macro2::{TokenStream, TokenTree};

/// A chain of this many tokens fits the formatter's stack, also in a debug build.
pub const LONGEST: usize = 8192;

/// The bytes of stack that it takes to format `module`, whose longest chain of the user's has this
/// length. A stack counts against a limit on address space even where it is not used.
pub fn stack(chain: usize, module: TokenStream) -> usize {
    const LEAST: usize = 64 << 20;
    const PER_TOKEN: usize = 56 << 10;
    /// A bracket is as deep as this many tokens of a chain.
    const PER_BRACKET: usize = 4;
    let (mut deepest, mut open) = (0, vec![module.into_iter()]);
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => _ = open.pop(),
        }
        deepest = deepest.max(open.len());
    }
    LEAST + PER_TOKEN * LONGEST.min(chain + PER_BRACKET * deepest)
}

/// The most tokens that may be nested in one another anywhere in `code`.
pub fn length(code: TokenStream) -> usize {
    let (mut longest, mut run, mut inner) = (0, 0, 0);
    // A comma ends a chain, unless it may stand among generic arguments or a closure's parameters.
    let (mut is_in_list, mut previous) = (false, ' ');
    for token in code {
        let sign = if let TokenTree::Punct(sign) = &token { sign.as_char() } else { ' ' };
        if let TokenTree::Group(group) = token {
            inner = inner.max(length(group.stream()));
        }
        run += 1;
        longest = longest.max(run + inner);
        is_in_list |= matches!(sign, '<' | '|');
        if sign == ';' || (previous, sign) == ('=', '>') || sign == ',' && !is_in_list {
            (run, inner, is_in_list) = (0, 0, false);
        }
        previous = sign;
    }
    longest
}
