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
