//! `#[lookahead(*)]`: choices that look as far ahead as they need.

use std::cell::Cell;

use ll_gen::{ErrorKind, ll_grammar};

use crate::{refusal, shape};

ll_grammar! {
    #[tree] #[lookahead(*)] grammar twins;
    pub s = a | b;
    a = "(" a ")" | "x";
    b = "(" b ")" | "y";
}

ll_grammar! {
    #[tree] #[lookahead(*)] grammar closures;
    skip " ";
    token ID = r"[a-z]+";
    pub e = ID | "(" e* % "," ")" | "(" p* % "," ")" "=>" e | "1";
    p = ID | "(" p* % "," ")";
}

#[test]
fn two_recursive_rules_that_stay_alike_are_told_apart() {
    assert_eq!(shape(twins::parse_s("((((((x))))))")).matches("(a").count(), 7);
    assert_eq!(shape(twins::parse_s("((((((y))))))")).matches("(b").count(), 7);
    assert_eq!(refusal(twins::parse_s("(((((()")), (6, "`(` `x` `y`".into()));
}

#[test]
fn a_tuple_and_a_closure_differ_only_after_their_brackets() {
    let tuple = "(e ( (e ( (e a) , (e b) )) , (e c) ))";
    assert_eq!(shape(closures::parse_e("((a, b), c)")), tuple);
    let closure = "(e ( (p ( (p a) , (p b) )) , (p c) ) => (e a))";
    assert_eq!(shape(closures::parse_e("((a, b), c) => a")), closure);
    assert_eq!(refusal(closures::parse_e("((a, 1), c) => a")), (12, "end of input".into()));
    assert_eq!(refusal(closures::parse_e("((a, b), c) a")), (12, "`=>` end of input".into()));
}

#[test]
fn a_declarator_is_abstract_if_no_name_turns_up() {
    ll_grammar! {
        #[tree] #[lookahead(*)] grammar c;
        skip " ";
        token ID = r"[a-z]+";
        pub param = "int" (decl | abstract);
        decl = "*"* (ID | "(" decl ")") {"[" "]"};
        abstract = "*"* ["(" abstract ")"] {"[" "]"};
    }
    assert_eq!(shape(c::parse_param("int (*a)[]")), "(param int (decl ( (decl * a) ) [ ]))");
    assert_eq!(shape(c::parse_param("int (*)[]")), "(param int (abstract ( (abstract *) ) [ ]))");
    assert!(shape(c::parse_param("int *(*(**(*a)[]))")).starts_with("(param int (decl"));
}

#[test]
fn a_scan_knows_who_called_the_rule() {
    ll_grammar! {
        #[lookahead(*)] grammar callers;
        pub s -> (bool, usize) = "1" o:outer n:nest "x" => { (o, n) }
                               | "2" o:outer "o" n:nest "x" => { (o, n) }
                               | "3" o:outer n:nest "y" => { (o, n) };
        outer -> bool = "[" inner | inner;
        inner -> bool = "o" nest "z" => { true } | "o" => { true } | => { false };
        nest -> usize = "(" n:nest ")" => { n + 1 } | => { 0 };
    }
    let deep = "((((((()))))))";
    let parse = |before, after| callers::parse_s(&format!("{before}{deep}{after}")).unwrap();
    assert_eq!(parse("1[o", "x"), (true, 7));
    assert_eq!(parse("2[o", "x"), (false, 7));
    assert_eq!(parse("2[o", "zo()x"), (true, 1));
    assert_eq!(parse("3o", "zy"), (true, 0));
}

#[test]
fn a_scan_runs_no_action_and_each_action_runs_once_in_order() {
    ll_grammar! {
        #[lookahead(*)] grammar logged(log: &mut String);
        pub s = do { log.push('A') } list(1) "a" | do { log.push('B') } list(2) "b";
        list(n: u32) = "(" do { *log += &n.to_string() } s* ")";
    }
    let mut log = String::new();
    logged::parse_s("((()a)b()a)b", &mut log).unwrap();
    assert_eq!(log, "B2B2A1A1");
    log.clear();
    assert!(logged::parse_s("((()a)b()a)c", &mut log).is_err());
    assert_eq!(log, "");
}

/// The limit on work is linear in the input, so scans that went over the same tokens again at each
/// level would end in `TooComplex` long before these sizes.
#[test]
fn scans_inside_scans_stay_linear() {
    const DEPTH: usize = 20_000;
    let nested = |inner, close: &str| "(".repeat(DEPTH) + inner + &close.repeat(DEPTH);
    let parse = move || {
        twins::Parser::new(&nested("y", ")")).max_depth(usize::MAX).parse_s().unwrap();
        let long = format!("({}a)", "(a, b), ".repeat(DEPTH));
        for input in [nested("a", ")"), nested("1", ")"), nested("a", ", b)") + "=> a", long] {
            closures::Parser::new(&input).max_depth(usize::MAX).parse_e().unwrap();
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(parse).unwrap().join().unwrap();
}

#[test]
fn deep_input_is_too_deep_and_not_an_overflow_of_the_scan() {
    let input = "(".repeat(200_000) + "y";
    assert_eq!(twins::parse_s(&input).unwrap_err().kind(), ErrorKind::TooDeep);
    assert_eq!(twins::recover_s(&input).errors[0].kind(), ErrorKind::TooDeep);
}

ll_grammar! {
    // Every `a` could be the middle, so all the ways stay open until the input ends.
    #[tree] #[lookahead(*)] grammar palindromes;
    pub s = "a" s "a" | "b" s "b" | "a" | "b";
}

#[test]
fn a_grammar_that_cannot_be_scanned_in_linear_time_meets_the_limit_on_work() {
    assert_eq!(shape(palindromes::parse_s("abaaaba")), "(s a (s b (s a (s a) a) b) a)");
    let error = palindromes::parse_s(&"a".repeat(100_001)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooComplex);
}

ll_grammar! {
    // Only 210 words, or a multiple, are both. That is too long for the generator to find.
    #[tree] #[lookahead(*)] grammar counts;
    pub s = "<" (fourteens | fifteens) ">" "!"?;
    fourteens = (five five "a" "a" "a" "a")+;
    fifteens = (five five five)+;
    five = "a" "a" "a" "a" "a";
}

#[test]
fn an_ambiguity_that_the_generator_missed_is_an_error_in_the_input() {
    let input = |count, end| format!("<{}{end}", "a".repeat(count));
    assert!(shape(counts::parse_s(&input(196, ">"))).starts_with("(s < (fourteens"));
    assert!(shape(counts::parse_s(&input(195, ">"))).starts_with("(s < (fifteens"));
    let error = counts::parse_s(&input(210, ">!")).unwrap_err();
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::Ambiguous, 1..2));
    let errors = counts::recover_s(&input(210, ">")).errors;
    assert!(errors.iter().map(ll_gen::Error::kind).eq([ErrorKind::Ambiguous]));

    let error = counts::Parser::new(&input(210, ">!!")).prefix_s().unwrap_err();
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::Ambiguous, 1..2));

    // An input with an error has no two trees, whatever a repair makes of it.
    let invalid = input(210, ">!!");
    assert_eq!(refusal(counts::parse_s(&invalid)), (213, "end of input".into()));
    let recovered = counts::recover_s(&invalid);
    assert_eq!(recovered.errors.len(), 1);
    assert!(recovered.value.unwrap().to_string().contains("(fourteens"));
}

#[test]
fn recovery_repairs_what_a_scan_then_reads() {
    let recovered = closures::recover_e("((a, b) c) => (x, y");
    assert_eq!(recovered.errors.len(), 2);
    let tree = recovered.value.unwrap();
    assert_eq!(
        shape(Ok(tree)),
        "(e ( (p ( (p a) , (p b) )) (missing ,) (p c) ) => (e ( (e x) , (e y) (missing ))))"
    );
}

#[test]
fn error_alternatives_work_beside_scans() {
    ll_grammar! {
        #[lookahead(*)] grammar lines;
        pub all -> String = lines:line* => { lines.into_iter().collect() };
        line -> char = a ";" => { 'a' } | b ";" => { 'b' } | error ";" => { '?' };
        a = "(" a ")" | "x";
        b = "(" b ")" | "y";
    }
    let recovered = lines::recover_all("(((((x)))));(((((z)))));(((((y)))));");
    assert_eq!((recovered.value.unwrap(), recovered.errors.len()), ("a?b".to_owned(), 1));
}

#[test]
fn contextual_tokens_are_those_that_any_open_way_allows() {
    ll_grammar! {
        #[tree] #[contextual] #[lookahead(*)] grammar types;
        token ID = r"[a-z]";
        pub s = ty ":" ID | e ";";
        ty = "&"? ID ["<" ty ">"];
        e = ID {("<" | ">>") ID};
    }
    let declaration = "(s (ty a < (ty b < (ty c < (ty & d) >) >) >) : x)";
    assert_eq!(shape(types::parse_s("a<b<c<&d>>>:x")), declaration);
    assert_eq!(shape(types::parse_s("a>>b<c;")), "(s (e a >> b < c) ;)");
}

#[test]
fn a_scan_reads_no_more_of_the_users_tokens_than_it_needs() {
    ll_grammar! {
        #[lookahead(*)] grammar counted(read: &Cell<usize>);
        extern tokens char { "(" = '('; ")" = ')'; "x" = 'x'; "y" = 'y'; }
        pub all -> Vec<usize> = one*;
        one -> usize = n:do { read.get() } a | n:do { 100 + read.get() } b;
        a = "(" a ")" | "x";
        b = "(" b ")" | "y";
    }
    let read = Cell::new(0);
    let tokens = |text: &'static str| {
        read.set(0);
        let spanned = text.char_indices().map(|(at, token)| (Ok::<_, ()>(token), at..at + 1));
        spanned.inspect(|_| read.set(read.get() + 1))
    };
    assert_eq!(counted::parse_all(tokens("(((((x)))))(((((y)))))"), &read).unwrap(), [6, 117]);
    assert_eq!(refusal(counted::parse_all(tokens("x((((()"), &read)).0, 6);
}

#[test]
fn greedy_holds_where_the_choice_scans() {
    ll_grammar! {
        #[tree] #[lookahead(*)] grammar branches;
        #[greedy("e")]
        pub s = "i" a s | "i" b s "e" s | "o";
        a = "(" a ")" | "c";
        b = "(" b ")" | "c";
    }
    let nearest = "(s i (a c) (s i (b c) (s o) e (s o)))";
    assert_eq!(shape(branches::parse_s("icicoeo")), nearest);
}
