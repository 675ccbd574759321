//! Under `#[lookahead(*)]`, an input with no first tree is a build error if the generator finds it.

use ll_gen_codegen::Checked;

use crate::advice::{checked_under, copies};

/// The input that each error shows.
fn ambiguous_inputs(rules: &str) -> Vec<String> {
    let Checked { grammar, conflicts, parser, diagnostics } =
        checked_under("#[lookahead(*)]", rules);
    assert_eq!(parser.is_some(), conflicts.is_empty(), "{rules}: {diagnostics:?}");
    let spell = |&token| grammar.as_ref().unwrap().spell_token(token).replace('"', "");
    let inputs = conflicts.iter().map(|it| &it.ambiguity.as_ref().unwrap().input);
    inputs.map(|input| input.iter().map(spell).collect()).collect()
}

const BRACKETS: &str = "a = '(' a ')' | 'x'; b = '(' b ')' | 'y' | '(' 'x' ')';";

#[test]
fn an_ambiguity_that_a_scan_would_meet_is_an_error() {
    assert_eq!(ambiguous_inputs(&format!("pub s = a | b; {BRACKETS}")), ["(x)"]);
    assert_eq!(ambiguous_inputs("pub s = 'i' s ['e' s] | 'x';"), ["iixex"]);
    assert_eq!(ambiguous_inputs("pub e = e '+' e | 'x';"), ["x+x+x"]);
}

#[test]
fn what_a_declaration_settles_is_no_error() {
    for rules in [
        &format!("#[ordered] pub s = a | b; {BRACKETS}"),
        "pub s = a | b; a = '(' a ')' | 'x'; b = '(' b ')' | !('x' ')') ('x' 'x' | 'y') | '(' !'x' a ']';",
        "pub s = a | b; a = '(' a ')' | 'x'; b = '(' b ')' | !'x' ('x' | 'y');",
        "#[greedy('e')] pub s = 'i' s | 'i' s 'e' s | 'x';",
        "pub e = e '+' e | e '(' e ')' | e '(' e ')' '!' | 'x';
         precedence e { left '+'; postfix '('; }",
        "pub e = 'x' | e 'a' e | e 'b' #[above('a')] e 'a' e; precedence e { left 'a'; left 'b'; }",
        // Both trees of `t` are beaten by a third, in which `t` has no part.
        "#[ordered] pub s = 'a' | t; t = u | v; u = 'a' | 'b'; v = 'a' | 'c';",
        // Order on one rule of a left-recursive cycle holds for the other.
        "pub s = l 'a'* ';'; l = m 'a' | 'x'; #[ordered] m = l | 'y';",
    ] {
        assert_eq!(ambiguous_inputs(rules), [""; 0], "{rules}");
    }
}

#[test]
fn order_settles_only_the_decision_at_which_the_trees_part() {
    assert_eq!(
        ambiguous_inputs("#[ordered] pub s = t | 'a'; t = u | v; u = 'a' | 'b'; v = 'a' | 'c';"),
        ["a"]
    );
    assert_eq!(
        ambiguous_inputs("pub s = t u; t = 'a' | 'a' 'a'; #[ordered] u = 'a' | 'a' 'a';"),
        ["aaa"]
    );
    assert_eq!(
        ambiguous_inputs("pub s = t u; #[ordered] t = 'a' | 'a' 'a'; u = 'a' | 'a' 'a';"),
        [""; 0]
    );
}

#[test]
fn a_plain_ambiguity_is_found_among_many_choices_that_use_up_their_search() {
    let endless = "s# = a# | b#; a# = '(' a# a# ')' | '[' a# ']' | 'x'; b# = '(' b# b# ')' | '[' b# ']' | 'y';";
    for place in [0, 40, 80] {
        let mut parts = vec![endless; 80];
        parts.insert(place, "s# = 'i' s# ['e' s#] | 'x';");
        assert_eq!(ambiguous_inputs(&copies(&parts)), [format!("k{place}iixex")]);
    }
}
