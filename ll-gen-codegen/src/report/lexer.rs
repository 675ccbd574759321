//! Messages for what the lexer stage finds.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::expression::Operator;
use ll_gen_grammar::{Grammar, Pattern, TokenId, TokenKind, TokenSet};
use ll_gen_lexer::{Fault, FaultKind, Lexer, MisreadingKind, Shadowed, Unsupported};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics, listed};

use super::token_name;
use crate::misreading::{self, Finding};

const PREDICATES: &str =
    "to test what follows, write `&x` or `!x` after the pattern, as in `r\"[0-9]+\" !r\"\\w\"`";

pub fn fault(grammar: &Grammar, fault: &Fault, diagnostics: &mut Diagnostics) {
    let token = &grammar.tokens[fault.token];
    let name = describe(grammar, fault.token);
    let part = fault.part.as_ref();
    let (code, problem) = match fault.kind {
        FaultKind::Unsupported(Unsupported::LongComplement) => {
            (Code::BadComplement, "has `~` before something other than single characters")
        }
        FaultKind::BadPattern { .. } => (Code::BadPattern, "has a pattern that does not parse"),
        FaultKind::Unsupported(_) => (Code::BadPattern, "has a pattern that is not supported"),
        FaultKind::MatchesNothing => (Code::BadPattern, "matches nothing at all"),
        FaultKind::MatchesEmpty => (Code::EmptyToken, "matches the empty string"),
        FaultKind::TooLarge => (Code::Limit, "makes the lexer larger than its budget"),
    };
    let loc = part.map_or(token.loc, |part| part.loc);
    let diagnostic = diagnostics.report(code, loc, format!("{name} {problem}"));
    match &fault.kind {
        FaultKind::BadPattern { reason, at } => {
            let pattern = match part.map(|part| &part.operator) {
                Some(Operator::Regex(pattern)) => pattern,
                _ => "",
            };
            diagnostic.note(point_at(pattern, at.clone(), reason));
            if reason.contains("look-around") {
                diagnostic.help(PREDICATES);
            }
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
            diagnostic.help(match token.kind.expressions()[..] {
                [] => "look for a character class that excludes everything",
                _ => "look for a difference that leaves nothing, or a predicate that never holds",
            });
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
            .note("a pattern cannot look at what is around it, as `^`, `$` and `\\b` do")
            .help(
                "leave it out, since the longest match wins anyway; \
                 for the character, write `\\^` or `\\$`",
            )
            .help(PREDICATES),
        Unsupported::LongComplement => diagnostic
            .note("`~x` is any one character that `x` does not match")
            .help("for a character where `x` does not start, write `!x .`"),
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

/// Warns of inputs that are not read as the author can have meant. A warning stands at the skip,
/// or at the token for words, so that one `#[allow]` there covers all tokens that it concerns.
pub fn misreadings(
    grammar: &Grammar,
    analysis: &Analysis,
    lexers: &[Lexer],
    diagnostics: &mut Diagnostics,
) {
    let mut prefixes = None;
    for (token, mode) in misreading::stray_literals(grammar, analysis, &mut prefixes) {
        let (name, mode) = (token_name(grammar, token), &grammar.context.modes[mode]);
        let message =
            format!("{name} is needed in the mode `{}`, which does not have it", mode.name);
        diagnostics
            .report(Code::WrongMode, grammar.tokens[token].loc, message)
            .label(mode.loc, "only this mode's own tokens compete there")
            .note("a literal that no mode declares is a token of `main`")
            .help(format!("declare it with `token` in `mode {}`", mode.name));
    }
    let mut reported = TokenSet::default();
    for lexer in lexers {
        for (skip, input) in lexer.endless_skips() {
            if reported.insert(skip) {
                diagnostics.push(endless_skip(grammar, skip, &input));
            }
        }
    }
    for finding in misreading::find(grammar, analysis, lexers, prefixes) {
        let diagnostic = diagnostics.push(match finding.kind {
            MisreadingKind::SplitWord => split_word(grammar, &finding),
            _ => skipped(grammar, &finding),
        });
        if let [_, others @ ..] = &finding.tokens[..]
            && !others.is_empty()
        {
            let others = listed(others.iter().map(|&token| token_name(grammar, token)), "and");
            diagnostic.note(format!("the same goes for {others}"));
        }
    }
}

fn skipped(grammar: &Grammar, finding: &Finding) -> Diagnostic {
    let (skip, token) = (finding.other, finding.tokens[0]);
    let (code, what, help) = match finding.kind {
        MisreadingKind::SkippedNewline => (
            Code::SkippedNewline,
            "a line end",
            "leave line ends out of the skip, as `r\"[ \\t]+\"` and `r\"#[^\\n]*\"` do",
        ),
        _ => (
            Code::SkippedText,
            "text",
            "skips compete everywhere: make the text and what surrounds it one token, \
             or narrow the skip",
        ),
    };
    let name = token_name(grammar, token);
    let message = format!("{} takes {what} that {name} is meant to have", describe(grammar, skip));
    let mut diagnostic = Diagnostic::new(code, grammar.tokens[skip].loc, message);
    let (input, text) = (shown(&finding.input), shown(&finding.text));
    let place = if finding.follower.is_some() { " at the start of" } else { " on" };
    diagnostic
        .label(grammar.tokens[skip].loc, "this skip wins")
        .label(grammar.tokens[token].loc, format!("{name} loses"))
        .note(format!("in the input {input}, the skip wins{place} {text}"))
        .help(help);
    diagnostic
}

fn endless_skip(grammar: &Grammar, skip: TokenId, input: &[u8]) -> Diagnostic {
    let message = format!("{} can take the lines that follow it", describe(grammar, skip));
    let mut diagnostic = Diagnostic::new(Code::EndlessSkip, grammar.tokens[skip].loc, message);
    diagnostic
        .note(format!("it takes all of {}, since the longest match wins", shown(input)))
        .help("to stop at the end of the line, write `r\"[^\\r\\n]*\"` in place of `.*`")
        .help("to stop at the first closer, write `\"/*\" until \"*/\"`");
    diagnostic
}

fn split_word(grammar: &Grammar, finding: &Finding) -> Diagnostic {
    let (word, keyword) = (finding.other, finding.tokens[0]);
    let (name, keyword_name) = (token_name(grammar, word), token_name(grammar, keyword));
    let follower = token_name(grammar, finding.follower.unwrap_or(word));
    let message = format!("the keyword {keyword_name} can split a word in two");
    let mut diagnostic = Diagnostic::new(Code::SplitWord, grammar.tokens[word].loc, message);
    let (input, text) = (shown(&finding.input), shown(&finding.text));
    diagnostic
        .label(grammar.tokens[word].loc, format!("{name} matches all of {text}"))
        .label(grammar.tokens[keyword].loc, format!("{keyword_name} takes the start of it"))
        .note(format!("in the input {input}, {text} is read as {keyword_name} and then {follower}"))
        .note(format!("under `#[contextual]`, {name} competes only where it may come next"))
        .help(format!(
            "declare `soft {} {};`, and likewise for other keywords, which then need no \
             `#[contextual]`; or, if such input does no harm, put `#[allow(split_word)]` on {name}",
            grammar.spell_token(word),
            grammar.spell_token(keyword),
        ));
    diagnostic
}

/// Input in backquotes, with escapes for what could not be seen.
fn shown(input: &[u8]) -> String {
    let mut shown = String::from("`");
    for chunk in input.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\'' => shown.push(character),
                _ => shown += &character.escape_debug().to_string(),
            }
        }
        shown += &chunk.invalid().escape_ascii().to_string();
    }
    shown + "`"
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
            _ => format!("a {keyword}"),
        },
        _ => format!("a {keyword}"),
    }
}
