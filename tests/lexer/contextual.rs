//! `#[contextual]`: only the tokens that may come next compete.

use ll_gen::ll_grammar;

ll_grammar! {
    #[contextual]
    grammar settings;
    skip " ";
    #[allow(split_word)]
    token NAME = r"[a-z0-9]+";
    token NUMBER = r"[0-9]+\.[0-9]+";
    pub setting -> (Vec<&'input str>, Vec<&'input str>) = "set" NAME+ % "." "=" value;
    value -> Vec<&'input str> = NUMBER+ % ">>";
    pub kind -> usize = NAME inner:["<" kind ">"] => { inner.map_or(0, |depth| depth + 1) };
    pub short -> (&'input str, &'input str) = "(" maybe "!" NAME | "[" maybe NAME;
    maybe -> &'input str = "@" => { "at" } | "#" mark:["!!"] => { mark.unwrap_or("hash") };
}

#[test]
fn a_keyword_is_a_name_where_no_keyword_fits() {
    assert_eq!(settings::parse_setting("set set = 1.0").unwrap().0, ["set"]);
}

#[test]
fn a_number_is_a_dotted_key_where_no_number_fits() {
    let setting = settings::parse_setting("set 1.5 = 1.5>>2.5").unwrap();
    assert_eq!(setting, (vec!["1", "5"], vec!["1.5", "2.5"]));
}

#[test]
fn a_shift_closes_two_brackets() {
    assert_eq!(settings::parse_kind("vec<vec<t>>").unwrap(), 2);
}

#[test]
fn what_may_follow_depends_on_the_caller() {
    assert_eq!(settings::parse_short("(#!!!a").unwrap(), ("!!", "a"));
    assert_eq!(settings::parse_short("[#a").unwrap(), ("hash", "a"));
    assert!(settings::parse_short("(#a").is_err());
}

#[test]
fn an_error_names_the_token_that_was_found() {
    let error = settings::parse_setting("set a >> 1.0").unwrap_err();
    assert_eq!(error.to_string(), "1:7: expected `.` or `=`, found `>>`");
}

ll_grammar! {
    #[contextual]
    #[lookahead(2)]
    grammar ahead;
    skip " ";
    #[allow(split_word)]
    token NAME = r"[a-z]+";
    pub line -> Vec<&'input str> = "say" names "," "end" ".";
    names -> Vec<&'input str> = mut all:do { Vec::new() } (name:NAME => { all.push(name) })+ % "," => { all };
}

#[test]
fn context_works_with_more_lookahead() {
    assert_eq!(ahead::parse_line("say end, say, end.").unwrap(), ["end", "say"]);
    assert_eq!(ahead::parse_line("say a, b end").unwrap_err().span().range(), 9..12);
}
