//! What a conflict blames, and what it proposes.

use ll_gen_codegen::conflict::{Explanation, Fix, Piece};
use ll_gen_codegen::grammar::{Grammar, TokenId};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{Checked, check};

fn checked(rules: &str) -> Checked {
    check(&Source::new("g.llg", &format!("grammar g; token ID = r\"[a-z]+\"; {rules}")))
}

fn conflicts(rules: &str) -> (Grammar, Vec<Explanation>) {
    let Checked { grammar, conflicts, .. } = checked(rules);
    assert!(!conflicts.is_empty(), "{rules} has no conflict");
    (grammar.unwrap(), conflicts)
}

/// The fix of the first conflict, on one line.
fn fix(rules: &str) -> Option<String> {
    let (grammar, conflicts) = conflicts(rules);
    let text = conflicts[0].fix.as_ref()?.text(&grammar);
    Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn spell(grammar: &Grammar, tokens: &[TokenId]) -> String {
    tokens.iter().map(|&token| grammar.spell_token(token).replace('"', "")).collect()
}

fn blamed(grammar: &Grammar, conflict: &Explanation) -> [String; 2] {
    conflict.ways.map(|way| Piece::at(grammar, way.origin).spell(grammar))
}

#[test]
fn greedy_is_not_proposed_where_it_loses_a_sentence() {
    for (rules, lost) in [
        ("pub call = target ['(' 'x' {',' 'x'} ')']; target = 'x' {'(' 'x' ')'};", "x(x,x)"),
        // The loss lies two rules further out than the ambiguity.
        ("pub s = t | '[' u 'a' 'b'; t = l ['a']; u = 'k' l; l = 'x' {'a'};", "[kxab"),
    ] {
        let (grammar, conflicts) = conflicts(rules);
        assert_eq!(conflicts[0].fix, None, "{rules}");
        assert_eq!(spell(&grammar, &conflicts[0].harmful.as_ref().unwrap().lost.tokens), lost);
    }
}

#[test]
fn greedy_is_proposed_where_it_only_picks_a_tree() {
    let rules = "pub call = target ['(' ID ')']; target = ID {'(' ID ')'} | '#';";
    assert_eq!(fix(rules).unwrap(), r#"#[greedy("(")]"#);
}

#[test]
fn greedy_is_not_proposed_where_it_kills_an_alternative() {
    assert_eq!(fix("pub call = target ['(' ID ')']; target = ID {'(' ID ')'};"), None);
}

#[test]
fn every_lookahead_is_tried_before_greedy() {
    let rules = "pub e = ID | ID '{' (ID ':' e)* '}' | 'i' e '{' e '}';";
    assert_eq!(fix(rules).unwrap(), "#[lookahead(3)]");
    let rules = "pub s = t 'a' 'a' 'a' 'a' 'a' 'a' 'a' ID; t = ['a' 'a' 'a' 'a' 'a' 'a' 'a' 'b'];";
    assert_eq!(fix(rules).unwrap(), "#[lookahead(8)]");
}

#[test]
fn the_blame_goes_to_two_alternatives_that_do_not_build_together() {
    let (grammar, conflicts) = conflicts(
        "pub q = 's' item | '(' q ')' 'u' q; item = ID '.' '*' | e;
         e = '(' e ')' | '(' e ',' e ')' | '(' q ')' | ID+ % '.';",
    );
    let all: Vec<_> = conflicts.iter().map(|it| blamed(&grammar, it)).collect();
    assert_eq!(all, [[r#""(" e ")""#, r#""(" q ")""#]]);
}

#[test]
fn the_two_trees_differ_in_the_conflict_that_they_are_shown_for() {
    // Every input is ambiguous in `t` as well.
    let (_, conflicts) = conflicts("pub s = t ID | t ID; t = 'a' | 'a';");
    let [outer, inner] = [0, 1].map(|index| &conflicts[index].ambiguity.as_ref().unwrap().trees);
    assert_ne!(outer[0].alternative, outer[1].alternative);
    assert_eq!(outer[0].children, outer[1].children);
    assert_eq!(inner[0].alternative, inner[1].alternative);
}

#[test]
fn juxtaposition_is_proposed_tighter_than_infix_operators() {
    assert_eq!(
        fix("pub e = ID | '(' e ')' | e e | e '|' e | e '*';").unwrap(),
        r#"precedence e { left "|"; left "(" ID; postfix "*"; }"#,
    );
    assert_eq!(
        fix("pub e = ID | apply | e '^' e | e '+' e; apply = e e;").unwrap(),
        r#"precedence e { left "+"; right "^"; left ID; }"#,
    );
}

#[test]
fn a_pasted_greedy_is_minimal_and_gives_no_warning() {
    let rules = "pub s = t ['a' | 'b' 'c']; t = ID {'a'} | '(' ')';";
    assert_eq!(fix(rules).unwrap(), r#"#[greedy("a")]"#);
    assert!(checked(&rules.replace("t =", "#[greedy('a')] t =")).diagnostics.is_empty());
}

#[test]
fn greedy_is_not_proposed_for_tokens_that_the_rule_could_not_take() {
    // A statement that is a block can go on only with `;`, which both trees of `{ { } }` lack.
    assert_eq!(fix("pub block = '{' stmt* e? '}'; stmt = e ';' | block; e = ID | block;"), None);
}

/// `r0` has only phrases of 2^40 tokens.
pub fn doubling_rules() -> String {
    (0..40).map(|n| format!("r{n} = r{0} r{0};", n + 1)).collect::<String>() + "r40 = 'x';"
}

#[test]
fn a_conflict_whose_every_example_is_enormous_is_still_reported() {
    let (_, conflicts) = conflicts(&format!("pub s = r0 t 'a'; t = 'a'?; {}", doubling_rules()));
    assert!(conflicts[0].example.is_none());
    assert_eq!(conflicts[0].fix, Some(Fix::Lookahead(2)));
}
