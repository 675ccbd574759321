//! `&x` and `!x`, alone and with each other feature.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

/// Every string of at most `length` of these letters.
pub fn strings(letters: &str, length: usize) -> Vec<String> {
    let (mut all, mut next) = (vec![String::new()], 0);
    while all[next].len() < length {
        let shorter = all[next].clone();
        all.extend(letters.chars().map(|letter| format!("{shorter}{letter}")));
        next += 1;
    }
    all
}

#[test]
fn a_predicate_tests_a_prefix_of_what_is_left() {
    ll_grammar! {
        grammar tests;
        pub nested = &("a" !("b" "c") . | "b"{2,3} % "a" !.) .*;
        pub by_rule = !(pair pair? "c") .*;
        pub trailing = &("a"{0,2} %% "b" "c") .*;
        #[allow(dead_alternative)]
        pub never = !("a"?) .* | "c";
        pair = "a" ~"a";
    }
    for text in strings("abc", 6) {
        let starts = |prefixes: &str| prefixes.split(' ').any(|prefix| text.starts_with(prefix));
        let nested =
            text.len() > 1 && starts("a") && !starts("abc") || text == "bab" || text == "babab";
        assert_eq!(tests::parse_nested(&text).is_ok(), nested, "{text}");
        let by_rule = !starts("abc acc ababc abacc acabc acacc");
        assert_eq!(tests::parse_by_rule(&text).is_ok(), by_rule, "{text}");
        assert_eq!(tests::parse_trailing(&text).is_ok(), starts("c ac abc abac ababc"), "{text}");
        assert_eq!(tests::parse_never(&text).is_ok(), text == "c", "{text}");
    }
}

#[test]
fn a_choice_looks_as_far_as_its_predicates() {
    ll_grammar! {
        grammar far;
        pub s -> (char, usize) = &(.{7} "!") do { 1 } all:.* => { ('!', all.len()) }
                               | !(.{7} "!") do { 2 } all:"a"* => { ('a', all.len()) };
    }
    assert_eq!(far::parse_s("aaaaaaa!a").unwrap(), ('!', 9));
    assert_eq!(far::parse_s("aaaaaaaaa").unwrap(), ('a', 9));
    assert_eq!(refusal(far::parse_s("aaaaaaaa!")), (8, "`a` end of input".into()));
}

#[test]
fn a_predicate_sees_past_the_end_of_its_rule_and_is_not_yielded() {
    ll_grammar! {
        grammar fields;
        skip " ";
        token W = r"[a-z]+";
        pub all(limit: usize) -> Vec<(&'input str, Vec<&'input str>)> = (W ":" words(limit))*;
        words(limit: usize) -> Vec<&'input str> = mut all:(!(W ":") W)* &(W ":" | !.) => {
            all.truncate(limit);
            all
        };
        pub literal -> &'input str = !W ":";
        pub place -> ll_gen::Span = W @at:(&W) W => { at };
    }
    let parsed = fields::parse_all("a: b c d e: f:", 2).unwrap();
    assert_eq!(parsed, [("a", vec!["b", "c"]), ("e", vec![]), ("f", vec![])]);
    assert_eq!(fields::parse_literal(":").unwrap(), ":");
    assert!(fields::parse_place("a b").unwrap().is_empty());
}

#[test]
fn errors_expect_only_what_predicates_allow() {
    ll_grammar! {
        grammar exact;
        pub s = !"a" letter !("b" "c") letter letter;
        letter = "a" | "b" | "c";
    }
    assert_eq!(refusal(exact::parse_s("a")), (0, "`b` `c`".into()));
    assert_eq!(refusal(exact::parse_s("bbc")), (2, "`a` `b`".into()));
    assert_eq!(refusal(exact::parse_s("bb")), (2, "`a` `b`".into()));
    assert!(exact::parse_s("bcc").is_ok());
}

#[test]
fn alternatives_that_differ_only_in_a_predicate_are_not_merged() {
    ll_grammar! {
        #[lookahead(2)] grammar shapes;
        pub s -> u8 = (&("a" "b") "a" | "x") . => { 1 } | (&("a" "c") "a" | "y") . => { 2 };
        pub t -> u8 = "a" &"b" . => { 1 } | "a" &"c" . => { 2 };
    }
    assert_eq!(["ab", "ac"].map(|text| shapes::parse_s(text).unwrap()), [1, 2]);
    assert_eq!(["ab", "ac"].map(|text| shapes::parse_t(text).unwrap()), [1, 2]);
    assert_eq!(refusal(shapes::parse_s("aa")), (1, "`b` `c`".into()));
}

#[test]
fn predicates_steer_left_recursion_and_operators() {
    ll_grammar! {
        #[tree] grammar loops;
        pub path = (names &("." "*") "." "*") | names !"." "!";
        names = names !("." "*") "." "n" | "n";
        pub e = e "<" !"<" e | e "+" e | !("-" "-") "-" e | "n";
        precedence e { left "<"; left "+"; prefix "-"; }
    }
    assert_eq!(shape(loops::parse_e("n<-n+n")), "(e (e n) < (e (e - (e n)) + (e n)))");
    assert_eq!(refusal(loops::parse_e("--n")), (1, "`n`".into()));
    assert_eq!(shape(loops::parse_path("n.n!")), "(path (names (names n) . n) !)");
}

#[test]
fn the_tokens_of_a_predicate_compete_in_a_contextual_lexer() {
    ll_grammar! {
        #[contextual] grammar words;
        skip " ";
        #[allow(split_word)]
        token W = r"[a-z]+";
        pub s -> (&'input str, &'input str) = W !"end" W;
        pub t -> &'input str = &~"end" W;
    }
    assert_eq!(words::parse_s("end ending").unwrap(), ("end", "ending"));
    assert_eq!(refusal(words::parse_s("a end")), (2, "W".into()));
    assert_eq!(refusal(words::parse_t("end")), (0, "W".into()));
}

#[test]
fn predicates_read_extern_tokens() {
    ll_grammar! {
        grammar chars;
        extern tokens char { "=" = '='; LETTER(letter: char) = letter @ 'a'..='z'; }
        pub keys -> Vec<char> = (key:LETTER "=" (!(LETTER "=") LETTER)* &(LETTER "=" | !.))* !"=";
    }
    let parse = |text: &str| {
        chars::parse_keys(text.char_indices().map(|(at, it)| (Ok::<_, ()>(it), at..at + 1)))
    };
    assert_eq!(parse("a=xyb=c=z").unwrap(), ['a', 'b', 'c']);
    assert_eq!(refusal(parse("a==")), (2, "LETTER end of input".into()));
}

#[test]
fn recovery_makes_only_repairs_that_predicates_allow() {
    ll_grammar! {
        grammar typed;
        pub all -> Vec<bool> = (line ";")*;
        line -> bool = !("a" "a") "a"+ "b" => { true } | error => { false };
    }
    let recovered = typed::recover_all("ab;aaaab;ab;");
    assert_eq!(recovered.errors[0].span().start, 4);
    assert_eq!(recovered.value.unwrap(), [true, false, true]);

    ll_grammar! {
        #[tree] grammar tree;
        #[allow(dead_alternative)]
        pub all = (!("a" "b") letter letter !"c" (";" | "c" | !.))*;
        letter = "a" | "b" | "c";
    }
    for text in strings("abc;", 5) {
        let recovered = tree::recover_all(&text);
        assert_eq!(recovered.errors.is_empty(), tree::parse_all(&text).is_ok(), "{text}");
        assert_eq!(recovered.value.expect(&text).text(), text);
    }
}

#[test]
fn scans_and_order_heed_predicates() {
    ll_grammar! {
        #[lookahead(*)] grammar scanned;
        pub s -> u8 = a &"x" . => { 1 } | b !"x" . => { 2 };
        a = "(" a ")" | "n";
        b = "(" b ")" | "n" | "m" "y";
    }
    assert_eq!(scanned::parse_s("(((((n)))))x").unwrap(), 1);
    assert_eq!(scanned::parse_s("(((((n)))))y").unwrap(), 2);
    assert_eq!(refusal(scanned::parse_s("(((((my)))))x")).0, 12);

    ll_grammar! {
        #[ordered] grammar ordered;
        pub s -> Vec<u8> = (&("a" "b") . => { 1 } | "a" !. => { 2 } | . => { 3 })*;
    }
    assert_eq!(ordered::parse_s("aaba").unwrap(), [3, 1, 3, 2]);
}
