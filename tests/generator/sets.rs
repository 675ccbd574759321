//! NULLABLE, FIRST and FOLLOW of grammars whose sets are in the textbooks.

use ll_gen_codegen::analyze::Sets;
use ll_gen_codegen::grammar::TokenSet;
use ll_gen_codegen::{program, read_grammar};

/// A line for each rule: its name, FIRST with `ε` if it is nullable, and FOLLOW.
fn sets(rules: &str) -> Vec<String> {
    let grammar = read_grammar(&format!("grammar g; {rules}")).unwrap();
    let program = program::lower(&grammar);
    let sets = Sets::new(&program);
    let spell = |set: &TokenSet| {
        let mut tokens: Vec<_> =
            set.iter().map(|it| grammar.spell_token(it).replace('"', "")).collect();
        tokens.sort();
        tokens.join(" ")
    };
    let lines = program.functions.iter().map(|function| {
        let (name, nonterminal) = (&grammar.rules[function.rule].name, function.body);
        let empty = if sets.nullable[nonterminal] { " ε" } else { "" };
        format!(
            "{name}: {}{empty} / {}",
            spell(&sets.first[nonterminal]),
            spell(&sets.follow[nonterminal])
        )
    });
    lines.collect()
}

#[test]
fn follow_passes_through_nullable_tails() {
    let expressions = r#"
        pub E = T E2;  E2 = "+" T E2 | ε;
        T = F T2;      T2 = "*" F T2 | ε;
        F = "(" E ")" | "id";
    "#;
    assert_eq!(
        sets(expressions),
        [
            "E: ( id / $ )",
            "E2: + ε / $ )",
            "T: ( id / $ ) +",
            "T2: * ε / $ ) +",
            "F: ( id / $ ) * +"
        ]
    );
}

#[test]
fn only_a_closing_bracket_follows_a_list() {
    let lists = r#"pub S = "x" | "(" L ")"; L = ε | S L;"#;
    assert_eq!(sets(lists), ["S: ( x / $ ( ) x", "L: ( x ε / )"]);
}

#[test]
fn a_rule_can_follow_itself() {
    assert_eq!(sets(r#"pub S = "+" S S | "*" S S | "a";"#), ["S: * + a / $ * + a"]);
}
