//! The user's items come before those of the generated module.

use ll_gen::ll_grammar;

mod library {
    pub struct Parser(pub usize);

    pub fn parse_number(digits: &str) -> usize {
        digits.len()
    }
}

#[test]
fn a_glob_brings_the_users_function_and_type() {
    macro_rules! hidden {
        ($digits:expr) => {
            parse_number($digits)
        };
    }
    ll_grammar! {
        grammar globbed;
        use super::library::*;
        token N = r"[0-9]+";
        pub number -> usize = n:N => { parse_number(n) };
        pub by_macro -> usize = n:N => { hidden!(n) };
        pub by_argument -> usize = n:N p:made(parse_number(n)) => { p.0 };
        made(size: usize) -> Parser = "." => { Parser(size) };
    }
    assert_eq!(globbed::parse_number("123").unwrap(), 3);
    assert_eq!(globbed::parse_by_macro("12").unwrap(), 2);
    assert_eq!(globbed::parse_by_argument("1234.").unwrap(), 4);
}

fn parse_word(text: &str) -> usize {
    text.len()
}

#[test]
fn a_binding_hides_the_users_function_which_hides_the_entry_point() {
    ll_grammar! {
        grammar beside;
        token ID = r"[a-z]+";
        pub word -> usize = id:ID size:given(parse_word(id)) => { size };
        pub bound -> &'input str = parse_word:ID => { parse_word };
        given(size: usize) -> usize = => { size };
    }
    assert_eq!(beside::parse_word("abc").unwrap(), 3);
    assert_eq!(beside::parse_bound("abc").unwrap(), "abc");
}

#[test]
fn an_action_may_call_its_own_entry_point() {
    ll_grammar! {
        grammar quoting;
        token QUOTED = r"'[a-z]*'";
        pub size -> usize = all:"a"* => { all.len() } | text:QUOTED =>? { parse_size(text.trim_matches('\'')) };
        pub limited -> usize = text:QUOTED =>? { Parser::new(text).max_depth(9).parse_size() };
    }
    assert_eq!(quoting::parse_size("'aa'").unwrap(), 2);
    assert_eq!(quoting::parse_limited("'aaa'").unwrap(), 3);
}

#[test]
fn a_grammar_inside_an_action_has_its_own_tokens() {
    ll_grammar! {
        grammar outer;
        token TEXT = r"[a-z]+";
        pub start -> Vec<u8> = text:TEXT =>? {
            ll_grammar! {
                grammar inner;
                token PAIR = "ab";
                token TEXT = "ac";
                pub codes -> Vec<u8> = all:(PAIR => { vec![1] } | TEXT => { vec![2] })* => { all.concat() };
            }
            inner::parse_codes(text)
        };
    }
    assert_eq!(outer::parse_start("acab").unwrap(), [2, 1]);
}
