//! Seeded noise through grammars that have `error` alternatives in awkward places.

use ll_gen::{Error, Recovered};

use crate::invariants;

/// The same rules under several sets of attributes.
macro_rules! grammar {
    ($name:ident $($attributes:tt)*) => {
        ll_gen::ll_grammar! {
            #[lookahead(2)]
            $($attributes)*
            grammar $name;
            skip " ";
            skip "/*" until "*/";
            #[allow(split_word)]
            token NAME = r"[a-z]+";
            token TEXT = r#"'[^']*'"#;
            pub block = statement*;
            statement = "if" value "then" block "end" | "{" block "}" | "!" tail "." ";"
                      | NAME "=" value ";" | error ["=" value] ";";
            tail = NAME "." | NAME;
            value = NAME | TEXT | "(" item* % "," ")" | value "<" value | "<" NAME ">"
                  | value ">>" value;
            item = value | error;
            precedence value { nonassoc "<"; left ">>"; }
        }
    };
}

grammar!(typed);
grammar!(typed_in_context #[contextual]);
grammar!(tree #[tree]);
grammar!(tree_in_context #[tree] #[contextual]);

/// Valid text with a few pieces changed.
fn inputs() -> impl Iterator<Item = String> {
    let valid = "if a < b then { c = ( 'd' , < e > >> f ) ; /**/ ! g . ; } end h = ( ) ; ! i . . ;";
    let valid: Vec<&str> = valid.split(' ').collect();
    let pieces = [&valid[..], &["", "", "é", "'", "/*", "\u{feff}"]].concat();
    let mut seed = 1_u64;
    let mut below = move |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % limit
    };
    (0..400).map(move |round| {
        let mut words = valid.clone();
        for _ in 0..round % 12 {
            words[below(valid.len())] = pieces[below(pieces.len())];
        }
        words.join(if round % 5 == 0 { "" } else { " " })
    })
}

/// Recovery's errors are in order, and start with that of a plain parse.
fn agree<T>(input: &str, parsed: Result<T, Error>, recovered: Recovered<T>) -> Option<T> {
    let Recovered { value, errors } = recovered;
    let render = |error: &Error| error.render("noise", input);
    assert_eq!(errors.first().map(render), parsed.as_ref().err().map(render), "{input}");
    assert!(errors.is_sorted_by(|a, b| a.span().start < b.span().start), "{input}");
    assert!(value.is_some() || !errors.is_empty(), "{input}");
    value
}

#[test]
fn typed_recovery_ends_and_mostly_has_a_value() {
    let mut values = 0;
    for input in &inputs().collect::<Vec<_>>() {
        let plain = agree(input, typed::parse_block(input), typed::recover_block(input));
        let parsed = typed_in_context::parse_block(input);
        let in_context = agree(input, parsed, typed_in_context::recover_block(input));
        values += plain.iter().chain(&in_context).count();
    }
    assert!(values > 400, "{values}");
}

#[test]
fn tree_recovery_ends_and_is_lossless() {
    for input in &inputs().collect::<Vec<_>>() {
        let plain = agree(input, tree::parse_block(input), tree::recover_block(input));
        invariants::check(&plain.unwrap());
        let parsed = tree_in_context::parse_block(input);
        invariants::check(&agree(input, parsed, tree_in_context::recover_block(input)).unwrap());
    }
}
