//! Which token wins.

use ll_gen::ll_grammar;

ll_grammar! {
    grammar words;
    skip r"\s+";
    token UPPER = r"[A-Z]+";
    token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    pub all -> Vec<String> = one*;
    one -> String
        = "if" => { "keyword".into() }
        | text:UPPER => { format!("upper {text}") }
        | text:NAME => { format!("name {text}") };
}

#[test]
fn a_keyword_does_not_split_an_identifier() {
    assert_eq!(words::parse_all("iffy").unwrap(), ["name iffy"]);
    assert_eq!(words::parse_all("if i ifé").unwrap(), ["keyword", "name i", "name ifé"]);
}

#[test]
fn at_equal_length_the_earlier_pattern_wins() {
    assert_eq!(words::parse_all("AB ABc").unwrap(), ["upper AB", "name ABc"]);
}

#[test]
fn classes_are_unicode() {
    assert_eq!(words::parse_all("größe\u{2003}変数").unwrap(), ["name größe", "name 変数"]);
    assert_eq!(words::parse_all("a€").unwrap_err().span().range(), 1..4);
}

ll_grammar! {
    grammar binding;
    skip " ";
    token NAME = r"[a-z]+";
    pub binding -> &'input str = "let" NAME;
}

#[test]
fn a_token_scanned_in_place_must_still_be_the_longest_match() {
    assert_eq!(binding::parse_binding("let letter").unwrap(), "letter");
    assert!(binding::parse_binding("letx").is_err());
    assert!(binding::parse_binding("let let").is_err());
}

ll_grammar! {
    #[ignore_case]
    grammar any_case;
    skip " ";
    token NAME = r"[a-z]+";
    pub all -> Vec<(bool, &'input str)> = (t:"Select" => { (true, t) } | t:NAME => { (false, t) })*;
}

#[test]
fn ignore_case_applies_to_literals_alone() {
    let tokens = any_case::parse_all("SELECT select selects").unwrap();
    assert_eq!(tokens, [(true, "SELECT"), (true, "select"), (false, "selects")]);
    assert!(any_case::parse_all("NAME").is_err());
}

ll_grammar! {
    #[bytes]
    grammar binary;
    token HIGH = r"[\x80-\xff]+";
    pub all -> Vec<&'input [u8]> = (HIGH | "a")*;
}

#[test]
fn bytes_need_not_be_utf8() {
    assert_eq!(binary::parse_all(b"\xff\x80a").unwrap(), [&b"\xff\x80"[..], b"a"]);
}

#[test]
fn no_byte_is_taken_for_the_end_of_input() {
    for byte in (0..0x80).filter(|&byte| byte != b'a') {
        assert!(binary::parse_all(&[b'a', byte]).is_err());
    }
}

#[test]
fn a_byte_order_mark_is_skipped_at_the_start_only() {
    assert_eq!(words::parse_all("\u{feff}a").unwrap(), ["name a"]);
    assert_eq!(binding::parse_binding("\u{feff} let a").unwrap(), "a");
    assert!(words::parse_all(" \u{feff}a").is_err());
    assert!(binding::parse_binding("let \u{feff}a").is_err());
}

#[test]
fn a_token_may_match_the_byte_order_mark() {
    assert_eq!(binary::parse_all("\u{feff}a".as_bytes()).unwrap().len(), 2);
}
