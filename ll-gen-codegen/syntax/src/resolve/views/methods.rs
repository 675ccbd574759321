//! The names of a view's methods, all different.
//!
//! | In the grammar | Method |
//! | --- | --- |
//! | `value:`, `ifStat`, `LINE_END` | `value`, `if_stat`, `line_end` |
//! | `type` | `r#type` |
//! | `cast`, `syntax`, `self` | `cast_`, `syntax_`, `self_` |
//! | `name` beside `name:`, `NAME` beside either | `name_rule`, `name_token` |

use ll_gen_grammar::map::Set;
use proc_macro2::{Ident, Span};

use super::children::Source;
use crate::syntax::is_keyword;

/// The methods that every view has, and the words that even `r#` makes no identifier of.
const RESERVED: [&str; 8] = ["cast", "syntax", "__new", "crate", "self", "Self", "super", "_"];

pub fn names(fields: &[(Source, String)]) -> Vec<Ident> {
    let (mut taken, mut names) = (Set::default(), vec![String::new(); fields.len()]);
    for word in RESERVED {
        taken.insert(word.to_owned());
    }
    // Whoever can have the name that it wants goes first, so that no made-up name takes that.
    for may_change in [false, true] {
        for (source, suffix) in
            [(Source::Label, "_"), (Source::Rule, "_rule"), (Source::Token, "_token")]
        {
            for (index, (own, written)) in fields.iter().enumerate() {
                if *own != source || !names[index].is_empty() {
                    continue;
                }
                let mut name =
                    if source == Source::Label { written.clone() } else { snake(written) };
                if may_change {
                    name += if RESERVED.contains(&name.as_str()) { "_" } else { suffix };
                    while taken.contains(&name) {
                        name.push('_');
                    }
                }
                if taken.insert(name.clone()) {
                    names[index] = name;
                }
            }
        }
    }
    let mut idents = Vec::new();
    for name in &names {
        let new = if is_keyword(name) { Ident::new_raw } else { Ident::new };
        idents.push(new(name, Span::call_site()));
    }
    idents
}

fn snake(name: &str) -> String {
    let (letters, mut snake) = (Vec::from_iter(name.chars()), String::new());
    for (index, letter) in letters.iter().enumerate() {
        if index > 0 && letter.is_uppercase() && letters[index - 1] != '_' {
            let starts_word = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
            if starts_word || letters[index - 1].is_lowercase() {
                snake.push('_');
            }
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
