//! What the tokens of the user's code show.
//!
//! A macro may expand to anything, so these answers only choose among ways to run the code. Each
//! way gives the right result or fails to compile, whatever the macros do.

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

const PANICS: [&str; 4] = ["panic", "todo", "unimplemented", "unreachable"];

/// The other macros of the standard library that blocks often call. None of them jumps.
const STANDARD: &str = "assert assert_eq assert_ne concat dbg debug_assert debug_assert_eq \
    debug_assert_ne eprint eprintln format format_args matches print println stringify vec write \
    writeln";

/// Whether `test` holds for the tokens of any group, at any depth.
fn any_group(tokens: &TokenStream, mut test: impl FnMut(&[TokenTree]) -> bool) -> bool {
    let mut waiting = vec![tokens.clone()];
    while let Some(stream) = waiting.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        if test(&tokens) {
            return true;
        }
        for token in tokens {
            if let TokenTree::Group(group) = token {
                waiting.push(group.stream());
            }
        }
    }
    false
}

/// Whether `test` holds for the tokens from any one to the end of its group.
fn anywhere(tokens: &TokenStream, mut test: impl FnMut(&[TokenTree]) -> bool) -> bool {
    any_group(tokens, |tokens| (0..tokens.len()).any(|index| test(&tokens[index..])))
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

pub fn has_sign(code: &TokenStream, sign: char) -> bool {
    anywhere(code, |rest| is_sign(&rest[0], sign))
}

pub fn has_word(code: &TokenStream, words: &[&str]) -> bool {
    anywhere(code, |rest| words.iter().any(|word| is_word(&rest[0], word)))
}

/// Whether the code may refer to `name`, in a format string too.
pub fn mentions(code: &TokenStream, name: &str) -> bool {
    anywhere(code, |rest| match &rest[0] {
        TokenTree::Literal(text) => text.to_string().contains(name),
        token => is_word(token, name),
    })
}

/// The name and the arguments of the macro call that `tokens` start with.
fn macro_call(tokens: &[TokenTree]) -> Option<(String, TokenStream)> {
    let [name, bang, TokenTree::Group(arguments), ..] = tokens else { return None };
    if !is_sign(bang, '!') {
        return None;
    }
    let is_name = match name {
        TokenTree::Ident(word) => !["if", "in", "match", "while"].iter().any(|it| word == it),
        TokenTree::Group(fragment) => fragment.delimiter() == Delimiter::None,
        _ => false,
    };
    is_name.then(|| (name.to_string(), arguments.stream()))
}

pub fn calls_macro(code: &TokenStream) -> bool {
    anywhere(code, |rest| macro_call(rest).is_some())
}

fn is_standard(name: &str) -> bool {
    PANICS.contains(&name) || STANDARD.split(' ').any(|standard| standard == name)
}

/// Whether the code has a `return`, `?`, `break` or `continue` of its own.
pub fn shows_jump(code: &TokenStream) -> bool {
    has_word(code, &["return", "break", "continue"]) || has_sign(code, '?')
}

/// Whether the code calls a macro that has no standard name, and so may well jump.
pub fn calls_unknown_macro(code: &TokenStream) -> bool {
    anywhere(code, |rest| macro_call(rest).is_some_and(|(name, _)| !is_standard(&name)))
}

/// Whether the variable stands anywhere but after a `&` or before a method call.
pub fn uses_by_value(code: &TokenStream, name: &Ident) -> bool {
    let name = &name.to_string();
    any_group(code, |tokens| {
        (0..tokens.len()).any(|index| {
            let is_apart = match &tokens[..index] {
                [.., first, second] if is_sign(first, '&') && is_word(second, "mut") => true,
                [.., first, second] if is_sign(first, '.') && is_sign(second, '.') => false,
                [.., last] => is_sign(last, '&') || is_sign(last, '.'),
                [] => false,
            };
            let is_receiver = matches!(&tokens[index + 1..],
                [dot, _, TokenTree::Group(_), ..] if is_sign(dot, '.'));
            is_word(&tokens[index], name) && !is_apart && !is_receiver
        })
    })
}

/// Whether some block in the code mentions the variable, and itself panics or ends the process.
pub fn stops_after(code: &TokenStream, name: &Ident) -> bool {
    let stops = |rest: &[TokenTree]| match rest {
        [word, TokenTree::Group(_), ..] => is_word(word, "exit") || is_word(word, "abort"),
        _ => macro_call(rest).is_some_and(|(callee, _)| PANICS.contains(&callee.as_str())),
    };
    any_group(code, |tokens| {
        (0..tokens.len()).any(|index| stops(&tokens[index..]))
            && has_word(&tokens.iter().cloned().collect(), &[&name.to_string()])
    })
}

/// Whether the code may move out of the variable and then assign to it, as `x = f(x)` and
/// `update!(x)` do.
pub fn may_replace(code: &TokenStream, name: &Ident) -> bool {
    let word = &name.to_string();
    let is_argument = |arguments: TokenStream| {
        let tokens: Vec<TokenTree> = arguments.into_iter().collect();
        tokens.split(|it| is_sign(it, ',')).any(|it| matches!(it, [only] if is_word(only, word)))
    };
    let mut uses = 0;
    let is_handed_over = anywhere(code, |rest| {
        uses += usize::from(is_word(&rest[0], word));
        macro_call(rest).is_some_and(|(callee, it)| !is_standard(&callee) && is_argument(it))
    });
    is_handed_over || (uses > 1 && assigns_to(code, name))
}

pub fn assigns_to(code: &TokenStream, name: &Ident) -> bool {
    let name = &name.to_string();
    anywhere(code, |rest| assigns(rest, name))
}

/// Whether `tokens` start with `name =`, `name.field =` or `(name, other) =`.
fn assigns(tokens: &[TokenTree], name: &str) -> bool {
    let mut rest = match tokens {
        [TokenTree::Group(targets), rest @ ..] if has_word(&targets.stream(), &[name]) => rest,
        [first, rest @ ..] if is_word(first, name) => rest,
        _ => return false,
    };
    while rest.len() > 2 && is_sign(&rest[0], '.') {
        rest = &rest[2..];
    }
    match rest {
        [TokenTree::Punct(sign), next, ..] if sign.as_char() == '=' => {
            sign.spacing() == Spacing::Alone || !(is_sign(next, '=') || is_sign(next, '>'))
        }
        _ => false,
    }
}

/// Whether the value of the code may borrow a temporary that a `let` would keep alive, as that of
/// `{ &format!("…") }` does.
pub fn may_lend_temporary(code: &TokenStream) -> bool {
    let mut waiting = vec![code.clone()];
    while let Some(stream) = waiting.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let tail = tokens.rsplit(|token| is_sign(token, ';')).next().unwrap_or_default();
        for (index, token) in tail.iter().enumerate() {
            let before = tail[..index].last();
            let starts_operand = before.is_none_or(|before| match before {
                TokenTree::Group(block) => block.delimiter() == Delimiter::Brace,
                _ => is_sign(before, ',') || is_sign(before, ':') || is_sign(before, '>'),
            });
            let operand = tail[index + 1..].split(|it| is_sign(it, ',')).next().unwrap_or_default();
            let lends = match token {
                TokenTree::Group(group) => {
                    // The arguments of a call are not kept alive, but those of `Some(…)` are.
                    let constructs = before.is_some_and(|it| {
                        it.to_string().starts_with(|first: char| first.is_uppercase())
                    });
                    if starts_operand || constructs || group.delimiter() == Delimiter::Brace {
                        waiting.push(group.stream());
                    }
                    false
                }
                _ if is_sign(token, '&') => starts_operand && makes_value(operand),
                _ => macro_call(&tail[index..])
                    .is_some_and(|(name, _)| name == "pin" || name == "format_args"),
            };
            if lends {
                return true;
            }
        }
    }
    false
}

/// Whether the operand of a `&` is more than a variable, or a field or an element of one.
fn makes_value(operand: &[TokenTree]) -> bool {
    let mut is_place = false;
    for token in operand {
        match token {
            TokenTree::Group(index) if is_place && index.delimiter() == Delimiter::Bracket => {}
            TokenTree::Group(_) => return true,
            _ => is_place = !is_word(token, "mut") && !matches!(token, TokenTree::Punct(_)),
        }
    }
    false
}

/// A `self` or `Self` that the code has not declared, which would be the generated parser.
pub fn stray_self(code: &TokenStream) -> Option<Ident> {
    fn find(code: TokenStream, is_macro_input: bool) -> Option<Ident> {
        let tokens: Vec<TokenTree> = code.into_iter().collect();
        tokens.iter().enumerate().find_map(|(index, token)| {
            let before = |sign| tokens.get(index + 1).is_some_and(|next| is_sign(next, sign));
            match token {
                TokenTree::Group(group) => {
                    let is_call = macro_call(&tokens[index.saturating_sub(2)..=index]).is_some();
                    find(group.stream(), is_macro_input || is_call)
                }
                // To a macro such as `stringify!`, the word alone may be only a word.
                TokenTree::Ident(word) if word == "self" => {
                    (if is_macro_input { before('.') } else { !before(':') }).then(|| word.clone())
                }
                TokenTree::Ident(word) if word == "Self" => {
                    (!is_macro_input || before(':')).then(|| word.clone())
                }
                _ => None,
            }
        })
    }
    let items = ["enum", "fn", "impl", "macro_rules", "pub", "struct", "trait", "union", "use"];
    if has_word(code, &items) { None } else { find(code.clone(), false) }
}

/// Whether a fallible action has an `Err(…)` that gives its error a type.
pub fn makes_error(code: &TokenStream) -> bool {
    fn converted(argument: TokenStream) -> bool {
        let tokens: Vec<TokenTree> = argument.into_iter().collect();
        matches!(tokens.as_slice(), [.., method, TokenTree::Group(_)] if is_word(method, "into"))
    }
    // `Err(e) =>` and `Err(e) =` are patterns, and `Err(e)?` converts.
    anywhere(code, |rest| match rest {
        [_, _, TokenTree::Punct(after), ..] if matches!(after.as_char(), '=' | '?' | '|') => false,
        [word, TokenTree::Group(argument), ..] => {
            is_word(word, "Err") && !converted(argument.stream())
        }
        _ => false,
    })
}

/// Whether a fallible action says nothing that rustc could infer its error's type from, as in
/// `{ Ok(text.parse()?) }`.
pub fn leaves_error_open(code: &TokenStream) -> bool {
    !makes_error(code)
        && match last_branch(code).as_slice() {
            [.., word, TokenTree::Group(_)] => is_word(word, "Ok") || is_word(word, "Err"),
            [.., last] => is_sign(last, '?') || is_sign(last, ';'),
            [] => false,
        }
}

pub fn ends_in_macro(code: &TokenStream) -> bool {
    let tokens = last_branch(code);
    macro_call(&tokens[tokens.len().saturating_sub(3)..]).is_some()
}

/// The innermost block or `match` that the code ends in.
fn last_branch(code: &TokenStream) -> Vec<TokenTree> {
    let mut tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    loop {
        match tokens.as_slice() {
            [.., comma] if is_sign(comma, ',') => _ = tokens.pop(),
            [.., bang, TokenTree::Group(_)] if is_sign(bang, '!') => return tokens,
            [.., TokenTree::Group(last)] if last.delimiter() != Delimiter::Parenthesis => {
                tokens = last.stream().into_iter().collect();
            }
            _ => return tokens,
        }
    }
}
