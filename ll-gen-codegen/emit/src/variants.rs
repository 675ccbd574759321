//! Names in upper camel case for a grammar's rules and tokens, all different.
//!
//! | In the grammar | Variant |
//! | --- | --- |
//! | `if_stat`, `ifStat` | `IfStat` |
//! | `LINE_COMMENT` | `LineComment`, or `LineCommentToken` if a rule has that name |
//! | `"if"` | `IfKeyword` |
//! | `"+="` | `PlusEquals`, or `PlusEqualsToken` if a rule or a named token has that name |
//!
//! Names that still collide are numbered in the order of their spellings, so no name depends on
//! the order of the declarations.

use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, TokenId};

/// The variant that all unnamed skips share.
pub(super) const SKIP: &str = "Skip";
/// The built-in tokens, by number.
const BUILT_IN: [&str; 3] = [SKIP, "Error", "Invalid"];

/// Who gets a name that several want, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    BuiltIn,
    Rule,
    Token,
    Literal,
    /// `Kind` has no variant for it.
    Inline,
}

struct Request<'a> {
    claim: Claim,
    spelling: &'a str,
    wanted: String,
    /// Among the tokens and then the rules.
    number: usize,
}

/// The names of the tokens, and those of the rules. Instances have that of their template.
pub(super) fn names(grammar: &Grammar) -> (Vec<String>, Vec<String>) {
    let mut names = vec![SKIP.to_owned(); grammar.tokens.len() + grammar.rules.len()];
    names.splice(..BUILT_IN.len(), BUILT_IN.map(String::from));
    let mut requests = requests(grammar);
    requests.order_by_key(|it| (it.claim, it.spelling != it.wanted, it.spelling));

    let (mut owners, mut taken) = (Map::default(), Set::default());
    for reserved in BUILT_IN.into_iter().chain(["Self"]) {
        owners.insert(reserved, Claim::BuiltIn);
        taken.insert(reserved.to_owned());
    }
    let mut outbid = Vec::new();
    for request in &requests {
        let owner = *owners.get_or_insert(&request.wanted, request.claim);
        if taken.insert(request.wanted.clone()) {
            names[request.number].clone_from(&request.wanted);
        } else {
            outbid.push((request, owner));
        }
    }
    let mut counts = Map::default();
    for (request, owner) in outbid {
        let suffix = match request.claim {
            claim if claim == owner => "",
            Claim::Rule | Claim::Inline => "Rule",
            _ => "Token",
        };
        let stem = format!("{}{suffix}", request.wanted);
        let count = counts.get_or_insert(stem.clone(), 1);
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            *count += 1;
            name = format!("{stem}{count}");
        }
        names[request.number] = name;
    }
    let mut rules = names.split_off(grammar.tokens.len());
    for (id, rule) in grammar.rules.entries() {
        rules[id.0 as usize] = rules[rule.kind.0 as usize].clone();
    }
    (names, rules)
}

fn requests(grammar: &Grammar) -> Vec<Request<'_>> {
    let tokens = grammar.tokens.entries().map(|(id, token)| {
        match (token.name.as_deref(), token.kind.quoted_text()) {
            _ if id <= TokenId::INVALID => None,
            (Some(name), _) => Some((Claim::Token, name, of_identifier(name, "Token"))),
            (None, Some(text)) if !token.skip => Some((Claim::Literal, text, of_literal(text))),
            _ => None,
        }
    });
    let rules = grammar.rules.entries().map(|(id, rule)| {
        let claim = if rule.inline { Claim::Inline } else { Claim::Rule };
        (rule.kind == id).then(|| (claim, &*rule.name, of_identifier(&rule.name, "Rule")))
    });
    let requests = tokens.chain(rules).enumerate().filter_map(|(number, request)| {
        request.map(|(claim, spelling, wanted)| Request { claim, spelling, wanted, number })
    });
    requests.collect()
}

/// `prefix` is for a name such as `_1`, whose first letter cannot start an identifier.
pub(super) fn of_identifier(name: &str, prefix: &str) -> String {
    let camel: String = name.split('_').map(capitalized).collect();
    let starts_well =
        !name.starts_with('_') || camel.starts_with(|it: char| it.is_ascii_alphabetic());
    if starts_well { camel } else { format!("{prefix}{camel}") }
}

fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let shouted = !word.contains(char::is_lowercase);
    let rest = if shouted { letters.as_str().to_lowercase() } else { letters.collect() };
    first.chain(rest.chars()).collect()
}

fn of_literal(text: &str) -> String {
    let is_word = text.starts_with(|it: char| it.is_ascii_alphabetic())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '_' | '-' | ' '));
    if is_word {
        return text.split(['_', '-', ' ']).map(capitalized).collect::<String>() + "Keyword";
    }
    let mut name = String::new();
    for piece in text.split_inclusive(|it: char| !it.is_ascii_alphanumeric()) {
        let word = piece.trim_end_matches(|it: char| !it.is_ascii_alphanumeric());
        name += &capitalized(word);
        name.extend(piece[word.len()..].chars().map(of_sign));
    }
    if name.starts_with(|it: char| it.is_ascii_alphabetic()) {
        name
    } else {
        format!("Literal{name}")
    }
}

pub(super) fn of_sign(sign: char) -> String {
    let name = match sign {
        '\t' => "Tab",
        '\n' => "Newline",
        '\r' => "CarriageReturn",
        ' ' => "Space",
        '!' => "Bang",
        '"' => "DoubleQuote",
        '#' => "Hash",
        '$' => "Dollar",
        '%' => "Percent",
        '&' => "Ampersand",
        '\'' => "Quote",
        '(' => "LeftParen",
        ')' => "RightParen",
        '*' => "Star",
        '+' => "Plus",
        ',' => "Comma",
        '-' => "Minus",
        '.' => "Dot",
        '/' => "Slash",
        ':' => "Colon",
        ';' => "Semicolon",
        '<' => "Less",
        '=' => "Equals",
        '>' => "Greater",
        '?' => "Question",
        '@' => "At",
        '[' => "LeftBracket",
        '\\' => "Backslash",
        ']' => "RightBracket",
        '^' => "Caret",
        '_' => "Underscore",
        '`' => "Backtick",
        '{' => "LeftBrace",
        '|' => "Pipe",
        '}' => "RightBrace",
        '~' => "Tilde",
        _ => return format!("U{:04x}", u32::from(sign)),
    };
    name.to_owned()
}
