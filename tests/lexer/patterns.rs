//! What the lexer stage refuses, and what else it reports.

use ll_gen_codegen::grammar::{Grammar, TokenId};
use ll_gen_codegen::lexer::{self, FaultKind, Unsupported};

fn grammar(tokens: &str) -> Grammar {
    ll_gen_codegen::read_grammar(&format!("grammar g; {tokens} pub all = T;")).ok().unwrap()
}

/// The one fault, which must blame `T`.
fn fault(definition: &str) -> FaultKind {
    let grammar = grammar(&format!(r#"token A = r"\w+"; token T = {definition}; token Z = "z";"#));
    let [fault] = &lexer::build(&grammar).unwrap_err()[..] else { panic!("several faults") };
    assert_eq!(grammar.spell_token(fault.token), "T");
    fault.kind.clone()
}

#[test]
fn a_bad_pattern_is_refused_with_its_place() {
    assert!(matches!(fault(r#"r"a[z-a]""#), FaultKind::BadPattern { at, .. } if at == (2..5)));
}

#[test]
fn a_token_must_match_something_that_is_not_empty() {
    assert_eq!(fault(r#"r"a*""#), FaultKind::MatchesEmpty);
    assert_eq!(fault(r#"r"[a&&b]|a?""#), FaultKind::MatchesEmpty);
    assert_eq!(fault(r#""a" until """#), FaultKind::MatchesEmpty);
    assert_eq!(fault(r#"r"a[a&&b]""#), FaultKind::MatchesNothing);
}

#[test]
fn what_longest_match_cannot_honour_is_refused() {
    let cases = [
        (r#"r"a\b""#, Unsupported::Assertion),
        (r#"r"<.*?>""#, Unsupported::LazyRepetition),
        (r#"r"<+" nested ">""#, Unsupported::NestedPattern),
        (r#"r"<(a)" until "$2""#, Unsupported::MissingGroup(2)),
        (r#"r"<(a)*" until "$1""#, Unsupported::UnclearGroup(1)),
        (r#"r"<a*(a*)>" until "$1""#, Unsupported::UnclearGroup(1)),
        (r#"r"<(é+)\w*>" until "$1""#, Unsupported::UnclearGroup(1)),
    ];
    for (definition, unsupported) in cases {
        assert_eq!(fault(definition), FaultKind::Unsupported(unsupported), "{definition}");
    }
}

#[test]
fn the_token_that_breaks_the_budget_is_named() {
    assert_eq!(fault(r#"r"[ab]*a[ab]{30}""#), FaultKind::TooLarge);
    assert_eq!(fault(r#"r"((a{1000}){1000}){1000}""#), FaultKind::TooLarge);
}

#[test]
fn a_token_that_never_wins_is_reported() {
    let grammar = grammar(
        r#"token A = r"[a-m]"; token B = r"[n-z]"; token T = r"[a-z]"; token L = "a";
           token C = "<" until ">"; token D = "<=";"#,
    );
    let spell = |token: &TokenId| grammar.tokens[*token].name.clone().unwrap();
    let shadowed = lexer::build(&grammar).unwrap().shadowed;
    let mut found: Vec<(_, Vec<_>)> =
        shadowed.iter().map(|it| (spell(&it.token), it.by.iter().map(spell).collect())).collect();
    found.iter_mut().for_each(|(_, by)| by.sort());
    found.sort();
    assert_eq!(format!("{found:?}"), r#"[("D", ["C"]), ("T", ["A", "B", "L"])]"#);
}

#[test]
fn the_automaton_is_minimal() {
    let lexer = lexer::build(&grammar(r#"token T = r"(a|b)*abb|(a*b*)*abb";"#)).unwrap();
    assert_eq!(lexer.dfa.states.len(), 4);
}

#[test]
fn a_sample_lexes_as_its_token() {
    let grammar =
        grammar(r#"token A = "a"; token T = r"\w+"; token L = r"\[(=+)\[" until "]$1]";"#);
    let lexer = lexer::build(&grammar).unwrap();
    let samples = grammar.tokens.ids().filter_map(|token| lexer.sample(token, &mut |_| 0));
    assert_eq!(samples.collect::<Vec<_>>(), [&b"a"[..], b"b", b"[=[ ]=]"]);
}
