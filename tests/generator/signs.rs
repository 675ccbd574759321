//! How `&`, `!`, `.`, `~` and counts are read, what is refused, and how much code they make.

use ll_gen_codegen::grammar::{ItemKind, RuleId};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{Checked, check, read_grammar};

fn checked(rules: &str) -> Checked {
    check(&Source::new("g.llg", &format!("grammar g; {rules}")))
}

fn codes(rules: &str) -> Vec<&'static str> {
    checked(rules).diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

#[test]
fn a_complement_binds_tighter_than_a_suffix_and_a_predicate_looser() {
    let grammar = read_grammar(r#"grammar g; pub s = ~"a"* !"b"{2} &!. . .;"#).unwrap();
    let items = &grammar.rules[RuleId(0)].alternatives[0].items;
    assert!(matches!(items[0].kind, ItemKind::Repeat { .. }));
    assert!(matches!(items[1].kind, ItemKind::Predicate { negated: true, .. }));
    assert_eq!(grammar.spell_items(items), r#"~"a"* !"b"{2} &!. . ."#);
}

#[test]
fn the_sequence_of_pest_is_never_a_complement() {
    for sequence in [r#""a" ~ "b""#, r#""a"~"b""#, r#""a"~ "b""#, "\"a\"\n~ \"b\"", r#""a" ~ !"b""#]
    {
        assert_eq!(codes(&format!("pub s = {sequence};")), ["foreign_syntax"], "{sequence}");
    }
    for complement in [r#""a" ~"b""#, r#""a" (~ "b")"#, r#"~ "b" "a""#, r#""a" v:~ "b""#] {
        assert_eq!(codes(&format!("pub s = {complement};")), [""; 0], "{complement}");
    }
    // Outside the compiler, tokens have no spacing.
    let tokens = r#"grammar g; pub s = "a" ~ "b";"#.parse().unwrap();
    assert_eq!(ll_gen_codegen::check_tokens(tokens).diagnostics[0].code.name(), "foreign_syntax");
}

#[test]
fn each_misuse_has_one_error() {
    let cases = [
        (r#"&"a"{9} .*"#, "bad_predicate"),
        (r#"&("a"{5} !("a"{4})) .*"#, "bad_predicate"),
        (r#"&("a"{4,5} % ",") .*"#, "bad_predicate"),
        (r#"&(!"a"*) ."#, "bad_predicate"),
        (r#""a" &s"#, "bad_predicate"),
        (r#"&("a" do { }) ."#, "bad_predicate"),
        (r#"v:&"a" ."#, "bad_predicate"),
        (r#"&("a" @at:"b") ."#, "bad_predicate"),
        (r#"&unknown "a""#, "unknown_name"),
        (r#"~("a"?) "b""#, "bad_complement"),
        (r#"~("a" |) "b""#, "bad_complement"),
        (r#"~error "b""#, "bad_complement"),
        (r#"~. "b""#, "bad_complement"),
        (".", "bad_complement"),
        (r#""a" .. "z""#, "foreign_syntax"),
        (r#""a" | ! => { }"#, "foreign_syntax"),
        (r#"(!"a")* "b""#, "empty_repetition"),
        (r#""a"?{3}"#, "empty_repetition"),
        (r#""a"{0,0}"#, "bad_count"),
        (r#""a"{1..3}"#, "bad_count"),
        (r#""a"{0x10}"#, "bad_count"),
        (r#"{3} "a""#, "bad_count"),
        (r#""a"{2} % s"#, "endless_rule"),
        (r#""a"{99999999999999999999999}"#, "limit"),
        (r#"("a"{256} "b"){256}{256}"#, "limit"),
        (r#"!"b" s "a" | "a""#, "hidden_left_recursion"),
    ];
    for (body, code) in cases {
        assert_eq!(codes(&format!("pub s = {body};")), [code], "{body}");
    }
    assert_eq!(codes(&format!("pub s = {}\"a\";", "!".repeat(100_000))), ["limit"]);
    assert_eq!(codes(&format!("pub s = {}\"a\";", "~".repeat(100_000))), ["limit"]);
    let chain: String = (0..5_000).map(|n| format!("r{n} = r{};", n + 1)).collect();
    assert_eq!(codes(&format!("pub s = &r0 \"a\"; {chain} r5000 = \"a\";")), ["limit"]);
}

#[test]
fn an_automaton_that_explodes_meets_a_limit() {
    let way = |n: usize| format!("{} \"t{n}\" {} \"t{n}\"", ". ".repeat(n % 4), ". ".repeat(3));
    let ways: Vec<String> = (0..400).map(way).collect();
    assert_eq!(codes(&format!("pub s = &({}) .*;", ways.join(" | "))), ["limit"]);
}

#[test]
fn what_only_a_predicate_or_a_set_uses_is_used() {
    let rules = r#"token A = "a"; token OTHER = r"[0-9]"; pub s = !keyword ~sign;
        keyword = A | "b" ["c"]; sign = "+" | "-";"#;
    assert_eq!(codes(rules), [""; 0]);
}

/// The lines of the function of `s`.
fn lines(rules: &str) -> usize {
    let code = checked(rules).formatted().expect(rules);
    let (_, rest) = code.split_once("fn parse_s(&mut self").expect("it has one");
    rest.split_once("\n        }\n").expect("it ends").0.lines().count()
}

#[test]
fn the_code_for_a_set_does_not_grow_with_its_tokens() {
    let rules = r#"pub s -> usize = a:. b:~"t0"* "t0" c:(v:. "t1" => { v } | "t2" "t3")
        => { a.len() + b.len() + c.len() };"#;
    let external = r#"pub s -> usize = . b:~"t0"* "t0" => { b.len() };"#;
    let [few, many] = [20, 300].map(|count| {
        let declare = |each: fn(usize) -> String| (0..count).map(each).collect::<String>();
        let own = declare(|n| format!("token T{n} = \"t{n}\";"));
        let others = declare(|n| format!("\"t{n}\" = {n};"));
        [format!("{own} {rules}"), format!("extern tokens u32 {{ {others} }} {external}")]
            .map(|grammar| lines(&grammar))
    });
    assert_eq!(few, many);
}

#[test]
fn the_code_for_a_count_does_not_grow_with_it() {
    for list in ["D{N}", "D{N,}", "D{0,N}", r#"D{1,N} %% ",""#, r#"(D ";"?){N} % ",""#] {
        let [few, many] = ["10", "256"].map(|count| {
            let list = list.replace('N', count);
            lines(&format!("token D = r\"[0-9]\"; pub s -> usize = all:{list} => {{ all.len() }};"))
        });
        assert_eq!(few, many, "{list}");
    }
}
