//! Corners of `greedy` and order that few random grammars reach.

use ll_gen::__private::{self as runtime, END, Log, Syntax};
use ll_gen::Span;
use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::index::Id;
use ll_gen_codegen::{Checked, recognizer};

use super::tree;
use crate::advice::checked_under;

fn errors(checked: &Checked) -> Vec<Code> {
    checked.diagnostics.iter().map(|it| it.code).filter(|code| !code.is_warning()).collect()
}

/// The table, and a token for each character of `input`.
fn prepare(checked: &Checked, input: &str) -> (Vec<u8>, Vec<u16>) {
    assert_eq!(errors(checked), []);
    let grammar = checked.grammar.as_ref().unwrap();
    let token = |at: usize| {
        let is_next =
            |&id: &_| grammar.spell_token(id).trim_matches(['"', '\'']) == &input[at..=at];
        grammar.tokens.ids().find(is_next).unwrap().index() as u16
    };
    let table = recognizer::table(grammar, &checked.parser.as_ref().unwrap().analysis);
    (table, (0..input.len()).map(token).collect())
}

fn accepts(checked: &Checked, input: &str) -> bool {
    let ((table, tokens), mut log) = (prepare(checked, input), Log::default());
    for (at, token) in tokens.into_iter().enumerate() {
        log.push(token, Span::new(at, at + 1));
    }
    Syntax::new(&table).first_error(0, runtime::Input::log(&mut log)).is_none()
}

fn first_tree(checked: &Checked, input: &str) -> String {
    let (table, tokens) = prepare(checked, input);
    let moves = Syntax::new(&table).derive(0, tokens.into_iter().chain([END]));
    let program = &checked.parser.as_ref().unwrap().analysis.program;
    tree::display(checked.grammar.as_ref().unwrap(), program, &moves)
}

#[test]
fn uses_of_a_greedy_rule_with_different_starts_do_not_compete() {
    for rule in ["r = 'a' 'a';", "r = 'a' 'a' | r 'b';"] {
        let checked = checked_under("", &format!("pub s = 'a'+ r 'a'; #[greedy('a')] {rule}"));
        for length in 0..8 {
            assert_eq!(accepts(&checked, &"a".repeat(length)), length >= 4, "{rule} on {length}");
        }
    }
}

#[test]
fn greedy_holds_for_each_turn_under_every_attribute() {
    for header in ["", "#[lookahead(*)]", "#[ordered]"] {
        let checked = checked_under(header, "#[greedy('a')] pub r = 'x' | 'x' 'a' 'b' | r 'a';");
        assert!(accepts(&checked, "xaba") && !accepts(&checked, "xa"), "{header}");
    }
}

const TWINS: &str = "p = '(' p ')' | 'x'; q = '(' q ')' | 'y';";

#[test]
fn a_scan_keeps_each_turn_greedy() {
    let rules = format!("#[greedy('a')] pub r = p | q | p 'a' 'b' | r 'a'; {TWINS}");
    for header in ["#[lookahead(*)]", "#[ordered]"] {
        let checked = checked_under(header, &rules);
        for (input, is_sentence) in [("((x))aba", true), ("((y))aa", true), ("((x))a", false)] {
            assert_eq!(accepts(&checked, input), is_sentence, "{header} on {input}");
        }
    }
}

#[test]
fn a_greedy_loop_whose_turns_end_in_one_place_may_scan() {
    for rule in [
        "r = p | q | r '.' 'x' | r ':' 'x' 'a' | r 'a';",
        "r = p | q | r '+' r | r 'a'; precedence r { left '+'; postfix 'a'; }",
    ] {
        let rules = format!("pub s = r ['a' '!']; #[greedy('a')] {rule} {TWINS}");
        let checked = checked_under("#[lookahead(*)]", &rules);
        assert!(accepts(&checked, "((y))aa") && !accepts(&checked, "((y))a!"), "{rule}");
    }
}

#[test]
fn a_scan_keeps_a_helper_greedy_and_not_its_operator_rule() {
    let rules = format!(
        "pub s = e ['e' '!']; e = p | q | q 'e' 'x' | e '+' e | h; #[greedy('e')] h = 'i' e ['e' e];
         precedence e {{ prefix 'i'; left '+'; }} {TWINS}"
    );
    let checked = checked_under("#[ordered]", &rules);
    for (input, is_sentence) in [("iixe(y)", true), ("(y)e!", true), ("i(x)e!", false)] {
        assert_eq!(accepts(&checked, input), is_sentence, "{input}");
    }
}

#[test]
fn no_ambiguity_is_claimed_that_greedy_on_a_turn_settles() {
    let rules =
        "#[greedy('a')] pub r = 'a' r 'b' | r 'a' r | r r | 'a'; precedence r { left 'a'; }";
    let checked = checked_under("#[lookahead(*)]", rules);
    assert_eq!(errors(&checked), []);

    let rules = "#[greedy('c')] pub r = 'a' | r 'c' r* 'a'; precedence r { postfix 'c'; }";
    let checked = checked_under("", rules);
    assert!(!checked.conflicts.is_empty());
    assert!(
        checked
            .conflicts
            .iter()
            .all(|it| it.ambiguity.as_ref().is_none_or(|it| it.input.len() != 6))
    );
}

#[test]
fn order_still_spreads_from_a_rule_that_has_an_error() {
    let rules =
        "#[ordered] pub s = ['z'] s 'y' | t 'b'; t = s 'c' | u | v; u = 'a' | 'd'; v = 'a' | 'e';
                 pub w = t;";
    assert_eq!(errors(&checked_under("#[lookahead(*)]", rules)), [Code::HiddenLeftRecursion]);
}

#[test]
fn order_on_a_helper_does_not_cover_its_choices_in_an_operator_rule() {
    let rules = "pub e = 'x' | e '+' e | h; #[ordered] h = 'i' e ['e' e];
                 precedence e { prefix 'i'; left '+'; }";
    for header in ["", "#[lookahead(*)]"] {
        let checked = checked_under(header, rules);
        assert_eq!(errors(&checked), [Code::Conflict], "{header}");
        let help = checked.diagnostics[0].helps.concat();
        assert!(help.contains("]` on `e`, which removes"), "{header}: {help}");
        assert!(checked.conflicts[0].ambiguity.is_some(), "{header}");
        assert!(accepts(&checked_under(header, &format!("#[ordered] {rules}")), "iixex"));
    }
}

#[test]
fn order_settles_a_choice_whose_alternatives_start_with_an_unordered_rule() {
    let checked = checked_under("#[lookahead(*)]", "#[ordered] pub s = r | r 'a'; r = | r 'a';");
    assert!(accepts(&checked, "a") && accepts(&checked, "aaa"));
}

#[test]
fn a_greedy_nonassoc_operand_ends_before_a_looser_operator_that_starts_alike() {
    let rules = "#[greedy('d')] pub r = #[name(Tight)] r 'd' r | 'x' | r 'd' 'f';
                 precedence r { postfix 'd'; nonassoc Tight; }";
    let checked = checked_under("#[ordered]", rules);
    assert!(accepts(&checked, "xdxdf") && !accepts(&checked, "xdxdx"));
}

#[test]
fn an_operand_is_not_followed_by_its_own_operators_when_callers_are_told_apart() {
    let rules = "pub e = 'x' | 'p' e | e 'a'; pub s = e 'a' 'b'; pub t = e 'b';
                 precedence e { prefix 'p'; postfix 'a'; }";
    let checked = checked_under("#[lookahead(2)]", rules);
    assert!(accepts(&checked, "pxaa"));
}

#[test]
fn a_reading_stays_ruled_out_once_its_rival_has_failed() {
    let rules = "pub s = r ('a' 'b' | 'z' 'a' 'b' | 'y' 'z' 'a' 'b') 'c';
                 #[greedy('a')] r = p ('y' 'z' | 'y' | ) | q 'y' 'z' 'a' '!';
                 p = '(' p ')' | 'x'; q = '(' q ')' | 'x';";
    let checked = checked_under("#[tree] #[ordered]", rules);
    assert_eq!(
        first_tree(&checked, "(x)yzabc"),
        r#"(r0 (r1 (r2 "(" (r2 "x") ")") "y") "z" "a" "b" "c")"#
    );
}

#[test]
fn a_turn_after_the_end_of_its_rule_is_no_rival_of_an_empty_turn() {
    let rules = "pub s = q; q = 'b' | r 'z'; #[greedy('b')] r = s | r 'b' | ;";
    let checked = checked_under("#[tree] #[lookahead(*)]", rules);
    assert!(accepts(&checked, "z") && !accepts(&checked, "bbz"));
    let checked = checked_under("#[tree] #[ordered]", rules);
    assert_eq!(first_tree(&checked, "bbz"), r#"(r0 (r1 (r2 (r2 (r0 (r1 "b"))) "b") "z"))"#);

    let rules = "#[greedy('b')] pub r = | r 'b' | q; q = q 'z' 'b'? | | q 'a' 'a';";
    assert_eq!(first_tree(&checked_under("#[tree] #[ordered]", rules), "b"), r#"(r0 (r0) "b")"#);
}

#[test]
fn the_way_to_a_rival_may_pass_an_empty_turn_of_another_rule() {
    let rules = "q = r 'b' | 'z'?; #[greedy('b')] pub r = q | ;";
    let checked = checked_under("#[tree] #[ordered]", rules);
    assert_eq!(first_tree(&checked, "b"), r#"(r1 (r0 (r1) "b"))"#);
}

#[test]
fn no_ambiguity_is_claimed_that_greedy_on_another_rule_of_the_cycle_settles() {
    let rules = "pub s = r r; r = q | ; #[greedy('b')] q = 'b' 'c' | r 'b' 'd';";
    assert!(accepts(&checked_under("#[lookahead(*)]", rules), "bcbd"));
}
