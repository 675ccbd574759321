//! Short grammars that ask for a great deal of work either build or meet the lexer's budget.

use ll_gen_codegen::lexer::{self, FaultKind, Lexer};

/// A lexer with a token for each definition, or else the fault, which must be the budget.
fn build(definitions: impl IntoIterator<Item = String>) -> Option<Lexer> {
    let tokens = definitions.into_iter().enumerate().map(|(i, it)| format!("token T{i} = {it};"));
    let text = format!("grammar g; {} pub s = T0;", String::from_iter(tokens));
    let built = lexer::build(&ll_gen_codegen::read_grammar(&text).ok().unwrap());
    built.inspect_err(|faults| assert_eq!(faults[0].kind, FaultKind::TooLarge)).ok()
}

fn pattern(text: &str) -> Option<Lexer> {
    build([format!("r\"{text}\"")])
}

#[test]
fn folding_the_case_of_a_large_class_is_cheap() {
    // A character takes a state to start in, and seven for the rest of its bytes.
    assert_eq!(pattern(&r"(?i)\p{Any}".repeat(5000)).unwrap().dfa.states.len(), 5000 * 8 + 1);
    assert_eq!(build(vec![r#"r"(?i)\p{Any}""#.to_owned(); 5000]).unwrap().shadowed.len(), 4999);
}

#[test]
fn translating_patterns_counts() {
    let range = |start| format!(r"[\x{{{start:x}}}-\x{{10ffff}}]");
    assert!(
        build((0x100..0x1500).map(|start| format!("r\"(?i)a{}{{0}}\"", range(start)))).is_none()
    );
    assert!(pattern(&format!("[{}]", r"\w\pL".repeat(50_000))).is_none());
    assert!(pattern(&format!("[{}]", "a".repeat(3_000_000))).is_none());
}

#[test]
fn the_groups_of_all_closers_share_the_budget() {
    let closed_by = |count| build([format!(r#"r"<(a)>" until "{}""#, "$1".repeat(count))]);
    assert!(closed_by(100).is_some());
    assert!(closed_by(1_000_000).is_none());
}

#[test]
fn a_large_counted_class_still_builds() {
    assert!(pattern(r"\w{1,150}").is_some());
}

#[test]
fn differences_and_predicates_count() {
    let one = |definition: &str| build([definition.to_owned()]);
    assert!(one(r#".+ - (.* "a" .{40})"#).is_none());
    assert!(one(r#""a" !(.* "a" .{40})"#).is_none());
    assert!(one(r#"(&(.{30} "a") "a" | "b")+"#).is_none());
    assert!(one(r#"((("a" !"b"){1000}){1000}){1000}"#).is_none());
    assert!(one(&r#""a" !"b" "#.repeat(20_000)).is_none());
    assert!(one(r#"(!("a"* "b") "a")+"#).is_some());
}

#[test]
fn fragments_that_double_at_each_step_meet_the_budget() {
    for first in [r#""a""#, r#""a" !"b""#] {
        let mut text = format!("grammar g; pub s = T; token T = F40; fragment F0 = {first};");
        for index in 0..40 {
            text += &format!("fragment F{} = F{index} F{index};", index + 1);
        }
        let faults = lexer::build(&ll_gen_codegen::read_grammar(&text).ok().unwrap()).unwrap_err();
        assert_eq!(faults[0].kind, FaultKind::TooLarge);
    }
}

#[test]
fn the_deepest_expressions_fit_the_stack_of_a_build_script() {
    let check = || {
        let nested = |depth| format!("{}\"a\"{}", "[\"b\" - ".repeat(depth), "]".repeat(depth));
        let chain = |length: usize| {
            let links = (0..length).map(|index| format!("fragment F{index} = F{};", index + 1));
            let regex = format!("{}a{}", "(".repeat(60), ")+".repeat(60));
            format!("F0; {} fragment F{length} = r\"{regex}\"", String::from_iter(links))
        };
        let cases = [
            (format!("\"c\" {}", nested(60).replace("\"b\"", ".")), true),
            (format!("{}\"a\"{}", "(".repeat(126), ")".repeat(126)), true),
            (format!("{}\"a\"", "(\"b\" !\"c\")? ".repeat(120)), false),
            (format!("{}\"a\"", "(\"b\" !\"c\") ".repeat(120)), true),
            (chain(120), true),
            (chain(5000), false),
            (format!("{}\"a\"", "!".repeat(5000)), false),
            (format!("\"a\"{}", "+".repeat(5000)), false),
        ];
        for (definition, builds) in cases {
            let text = format!("grammar g; pub s = T; token T = {definition};");
            let checked = ll_gen_codegen::check(&ll_gen_codegen::source::Source::new("", &text));
            let codes = Vec::from_iter(checked.diagnostics.iter().map(|it| it.code.name()));
            assert_eq!(codes, if builds { vec![] } else { vec!["limit"] }, "{definition:.80}");
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}
