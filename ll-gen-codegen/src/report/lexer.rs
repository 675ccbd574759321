//! Messages for what the lexer stage finds.

use ll_gen_grammar::{Grammar, Pattern, TokenId, TokenKind};
use ll_gen_lexer::{Fault, FaultKind, Shadowed, Unsupported};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics, listed};

pub fn fault(grammar: &Grammar, fault: &Fault, diagnostics: &mut Diagnostics) {
    let token = &grammar.tokens[fault.token];
    let name = describe(grammar, fault.token);
    let (code, problem) = match fault.kind {
        FaultKind::BadPattern { .. } => (Code::BadPattern, "has a pattern that does not parse"),
        FaultKind::Unsupported(_) => (Code::BadPattern, "has a pattern that is not supported"),
        FaultKind::MatchesNothing => (Code::BadPattern, "matches nothing at all"),
        FaultKind::MatchesEmpty => (Code::EmptyToken, "matches the empty string"),
        FaultKind::TooLarge => (Code::Limit, "makes the lexer larger than its budget"),
    };
    let diagnostic = diagnostics.report(code, token.loc, format!("{name} {problem}"));
    match &fault.kind {
        FaultKind::BadPattern { reason, at } => {
            diagnostic.note(point_at(pattern(&token.kind), at.clone(), reason));
        }
        FaultKind::Unsupported(what) => explain_unsupported(*what, diagnostic),
        FaultKind::MatchesEmpty => {
            diagnostic.help(match token.kind {
                TokenKind::Delimited { .. } => "make both its opener and its closer take a character",
                _ if token.skip => "write `+` for `*`: a skip is optional already",
                _ => "make it take a character (`+` for `*`), and write `?` where a rule can do without it",
            });
        }
        FaultKind::MatchesNothing => {
            diagnostic.help("look for a character class that excludes everything");
        }
        FaultKind::TooLarge => {
            diagnostic.help(
                "a counted repetition such as `\\w{1,200}` is copied that many times: \
                 write `+` and check the length in an action",
            );
        }
    }
}

fn explain_unsupported(what: Unsupported, diagnostic: &mut Diagnostic) {
    match what {
        Unsupported::Assertion => diagnostic
            .note("a token cannot look at what is around it, as `^`, `$` and `\\b` do")
            .help(
                "leave it out, since the longest match wins anyway; \
                 for the character, write `\\^` or `\\$`",
            ),
        Unsupported::LazyRepetition => diagnostic
            .note("the longest match wins, so `*?`, `+?` and `??` cannot stop early")
            .help("to stop at a closer, write `\"/*\" until \"*/\"`"),
        Unsupported::NestedPattern => diagnostic.help("give `nested` a literal as its opener"),
        Unsupported::MissingGroup(group) => diagnostic
            .note(format!("the closer has `${group}`, and the opener has no group {group}")),
        Unsupported::UnclearGroup(group) => diagnostic
            .note(format!("the opener's text must show where group {group} starts and ends"))
            .help("keep the group out of repetitions and alternatives, between fixed text"),
    };
}

fn pattern(kind: &TokenKind) -> &str {
    match kind {
        TokenKind::Plain(Pattern::Regex(text))
        | TokenKind::Delimited { open: Pattern::Regex(text), .. } => text,
        _ => "",
    }
}

/// The compiler cannot point into a literal, so the note repeats that part of the pattern.
fn point_at(pattern: &str, at: std::ops::Range<usize>, reason: &str) -> String {
    const AROUND: usize = 40;
    let Some((before, rest)) = pattern.split_at_checked(at.start) else { return reason.to_owned() };
    let before: Vec<char> = before.chars().rev().take_while(|&c| c != '\n').take(AROUND).collect();
    let rest: String = rest.chars().take_while(|&c| c != '\n').take(AROUND).collect();
    let width = rest.char_indices().take_while(|&(index, _)| index < at.len()).count().max(1);
    let indent = " ".repeat(before.len());
    let line: String = before.into_iter().rev().chain(rest.chars()).collect();
    format!("{reason}\n  {}\n  {indent}{}", line.replace('\t', " "), "^".repeat(width))
}

pub fn shadowed(grammar: &Grammar, shadowed: &Shadowed, diagnostics: &mut Diagnostics) {
    let winners = listed(shadowed.by.iter().map(|&token| describe(grammar, token)), "or");
    let message = format!("{} can never match", describe(grammar, shadowed.token));
    let diagnostic =
        diagnostics.report(Code::ShadowedToken, grammar.tokens[shadowed.token].loc, message);
    for &token in shadowed.by.iter().take(3) {
        diagnostic.label(grammar.tokens[token].loc, format!("{} wins", describe(grammar, token)));
    }
    diagnostic.note(format!("{winners} takes all that it matches")).help(
        "at equal length a literal wins, then the earlier declaration; \
             `#[contextual]` lets only the tokens that may come next compete",
    );
}

fn describe(grammar: &Grammar, id: TokenId) -> String {
    let token = &grammar.tokens[id];
    let keyword = if token.skip { "skip" } else { "token" };
    match &token.kind {
        _ if token.name.is_some() => format!("the {keyword} `{}`", grammar.spell_token(id)),
        TokenKind::Plain(pattern) | TokenKind::Delimited { open: pattern, .. } => match pattern {
            Pattern::Literal(text) => format!("the {keyword} `{text:?}`"),
            Pattern::Regex(text) if text.len() <= 40 && !text.contains('\n') => {
                format!("the {keyword} `r\"{text}\"`")
            }
            Pattern::Regex(_) => format!("a {keyword}"),
        },
        _ => format!("a {keyword}"),
    }
}
