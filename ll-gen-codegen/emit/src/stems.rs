//! An identifier for each rule, all different.
//!
//! | Rule | Stem |
//! | --- | --- |
//! | `expr` | `expr` |
//! | `list<expr, ",">` | `list_expr_comma` |
//! | `expr<true>`, `expr<false>` for `expr<const STRUCT>` | `expr_struct`, `expr_no_struct` |

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId};

use crate::variants::of_sign;
use crate::words::Words;

/// For each argument. More would only make the name harder to read.
const MOST_WORDS: usize = 5;

pub fn stems(grammar: &Grammar) -> IdVec<RuleId, String> {
    let mut taken = Words::default();
    for rule in grammar.rules.iter() {
        taken.insert(&rule.name);
    }
    for token in grammar.tokens.iter() {
        taken.insert(token.name.as_deref().unwrap_or_default());
    }
    grammar.rules.map(|rule| {
        let mut stem = rule.name.clone();
        let Some(instance) = &rule.instance else { return stem };
        for argument in &instance.arguments {
            if argument.is_flag && argument.text == "false" {
                stem += "_no";
            }
            let text = if argument.is_flag { &argument.parameter } else { &argument.text };
            for word in words(text).split_whitespace().take(MOST_WORDS) {
                stem.push('_');
                stem += word;
            }
        }
        taken.claim(&stem)
    })
}

/// The names in `text` and the names of the signs in its literals, with spaces between them.
fn words(text: &str) -> String {
    let (mut words, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for c in text.chars() {
        let was_escaped = std::mem::take(&mut is_escaped);
        if c.is_ascii_alphanumeric() || !is_quoted && c.is_alphabetic() {
            words.extend(c.to_lowercase());
            continue;
        }
        match c {
            '\\' if !was_escaped => is_escaped = true,
            '"' if !was_escaped => is_quoted = !is_quoted,
            _ if is_quoted => {
                for letter in of_sign(c).chars() {
                    words.extend(letter.is_uppercase().then_some(' '));
                    words.push(letter.to_ascii_lowercase());
                }
            }
            _ => {}
        }
        words.push(' ');
    }
    words
}
