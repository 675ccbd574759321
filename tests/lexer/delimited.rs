//! `until` and `nested`.

use ll_gen::ll_grammar;

ll_grammar! {
    grammar texts;
    skip r"[ \n]+";
    skip r"//[^\n]*";
    skip "/*" until "*/";
    skip "(*" nested "*)";
    skip r"--[^\n]*";
    skip r"--\[(=*)\[" until "]$1]";
    token LONG = r"\[(=*)\[" until "]$1]";
    token RAW = r##"b?r(#*)""## until "\"$1";
    token HERE = r"<<-?(\w+)\s*\n" until "\n$1";
    token DOLLAR = r"\$([a-z]*)\$" until "$$1$";
    token NAME = r"[a-z]+";
    pub all -> Vec<&'input str> = (LONG | RAW | HERE | DOLLAR | NAME | "(" | "[")*;
}

fn tokens(input: &str) -> Vec<&str> {
    texts::parse_all(input).unwrap()
}

#[test]
fn comments_need_no_final_newline() {
    assert_eq!(tokens("/***/ a // end"), ["a"]);
}

#[test]
fn until_ends_at_the_first_closer() {
    assert_eq!(tokens("/* /* */ a /*/ b */"), ["a"]);
}

#[test]
fn nested_counts_its_openers() {
    assert_eq!(tokens("(* (* a *) b *) c (*) *) ("), ["c", "("]);
}

#[test]
fn a_closer_repeats_the_group() {
    assert_eq!(tokens("[==[ ]] ]=] ]===] ]==] [[]] ["), ["[==[ ]] ]=] ]===] ]==]", "[[]]", "["]);
    assert_eq!(tokens(r##"br#"a"b"# r"c""##), [r##"br#"a"b"#"##, r#"r"c""#]);
    assert_eq!(tokens("<<-Éa \nÉ\nÉa b"), ["<<-Éa \nÉ\nÉa", "b"]);
    assert_eq!(tokens("$a$ $$ $a$ $$ $$"), ["$a$ $$ $a$", "$$ $$"]);
}

#[test]
fn an_opener_beats_a_longer_plain_match() {
    assert_eq!(tokens("--[[ a ]] b\n--[ c ]] d"), ["b"]);
}

#[test]
fn an_unclosed_token_is_an_error_where_it_starts() {
    for input in ["a /* b", "a (* (* *)", "a [=[ ]]", "a --[[ b\nc"] {
        assert_eq!(texts::parse_all(input).unwrap_err().span().start, 2, "{input}");
    }
}

#[test]
fn a_long_closer_is_found_in_linear_time() {
    let word = "a".repeat(200_000);
    let near_miss = format!("\n{}", &word[1..]).repeat(4);
    let input = format!("<<{word}\n{near_miss}\n{word} b");
    assert_eq!(tokens(&input)[1..], ["b"]);
}
