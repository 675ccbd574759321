//! Rewriting ends within its budgets, and spends them where they do some good.

use std::collections::BTreeSet;

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::rewrite::{Fault, Rewritten, rewrite};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{check, read_grammar};

/// Factoring finds no end to these rules, and leaves more marks pending at each turn.
const HOPELESS: &str = r#"
    p# = "(" (c# | f# "=") ")";
    f# = p# | f# "[" (c# | f# "=") "]" | (("[" c# "]")+)? "(";
    c# = f#;
"#;

/// `text` once for each number below `count`, with that number for each `#`.
fn numbered(text: &str, count: usize, between: &str) -> String {
    let copies: Vec<String> = (0..count).map(|n| text.replace('#', &n.to_string())).collect();
    copies.join(between)
}

fn rewritten(text: &str) -> Rewritten {
    rewrite(&read_grammar(text).unwrap()).unwrap()
}

fn steps(rewritten: &Rewritten) -> usize {
    rewritten.program.nonterminals.iter().map(|nonterminal| nonterminal.steps().count()).sum()
}

/// The rules that the analysis reports conflicts in.
fn blamed(text: &str) -> BTreeSet<String> {
    let grammar = read_grammar(text).unwrap();
    let analysis = analyze(rewrite(&grammar).unwrap().program, grammar.header.lookahead);
    let rule = |id| analysis.program.nonterminals[id].origin.rule;
    let conflicts = analysis.conflicts.iter();
    conflicts.map(|conflict| grammar.spell_rule(rule(conflict.nonterminal)).to_string()).collect()
}

fn too_large(rules: &str) -> String {
    let grammar = read_grammar(&format!("grammar g; {rules}")).unwrap();
    match rewrite(&grammar).err().as_deref() {
        Some([Fault::TooLarge { rule }]) => grammar.spell_rule(*rule).to_string(),
        other => panic!("{other:?}"),
    }
}

/// Variables are counted apart from the budget, so they show work that it was not charged for.
#[test]
fn pending_marks_count_as_work() {
    let nested = HOPELESS.replace('#', "").replacen("p =", "pub p =", 1);
    let doubling: String = (0..40)
        .map(|n| format!("a{0} = a{n} a{n}; b{0} = b{n} b{n};", n + 1))
        .chain([r#"pub s = a40 "x" | b40 "y"; a0 = "a"; b0 = "a";"#.to_owned()])
        .collect();
    for rules in [nested, doubling] {
        let rewritten = rewritten(&format!("#[tree] grammar g; {rules}"));
        assert!(rewritten.work < 1_000_000, "{} for {rules}", rewritten.work);
        assert!(rewritten.program.names < 10_000, "{} for {rules}", rewritten.program.names);
        assert!(!analyze(rewritten.program, 1).conflicts.is_empty());
    }
}

/// A search for lookahead comes to `w` in 512 ways.
#[test]
fn looking_ahead_counts_the_width_of_the_rules_that_it_enters() {
    let wide = numbered(r#""a" "b#" "c" "c" "c" "c" "c""#, 2000, " | ");
    let levels: String = (0..9).map(|n| format!(r#"a{} = a{n} "p" | a{n} "q";"#, n + 1)).collect();
    let rules = format!(r#"pub s = a9 "x" | "a" "y"; a0 = w; w = {wide}; {levels}"#);
    let work = rewritten(&format!("#[lookahead(2)] grammar g; {rules}")).work;
    assert!(work < 6_000_000, "{work}");
}

#[test]
fn multiplying_out_counts_the_length_of_what_is_copied() {
    let operators = numbered(r#""a#""#, 1000, " ");
    let (choices, long) = (numbered(r#"e "a#""#, 1000, " | "), r#""z" "#.repeat(5000));
    let left_recursive = format!(r#"pub e = ({choices}) {long} | "x";"#);
    assert_eq!(too_large(&left_recursive), "e");
    assert_eq!(
        too_large(&format!("{left_recursive} precedence e {{ postfix {operators}; }}")),
        "e"
    );

    let (op, levels) = (numbered(r#""a#""#, 1000, " | "), numbered(r#"left "a#";"#, 1000, " "));
    let by_level =
        format!(r#"pub e = e op {long} e | "x"; op = {op}; precedence e {{ {levels} }}"#);
    assert_eq!(too_large(&by_level), "e");
}

#[test]
fn a_loop_for_each_member_of_a_cycle_counts_the_length_of_the_cycle() {
    let long = r#""z" "#.repeat(300);
    let rule = |n| format!(r#"pub r{n} = r{} {long} | "b{n}";"#, (n + 1) % 100);
    assert!(too_large(&(0..100).map(rule).collect::<String>()).starts_with('r'));
}

/// Each base case is followed by the nodes of all the rules above it.
#[test]
fn a_long_chain_of_left_recursive_rules_is_not_written_out_for_each_base_case() {
    let count = 1000;
    let rule = |n| format!(r#"r{n} = r{} | "b{n}";"#, (n + 1) % count);
    let chain: String = (1..count).map(rule).collect();
    let rewritten = rewritten(&format!(r#"#[tree] grammar g; pub r0 = r1 "x" | "y"; {chain}"#));
    assert!(steps(&rewritten) < 20 * count, "{} steps", steps(&rewritten));
    assert!(analyze(rewritten.program, 1).conflicts.is_empty());
}

#[test]
fn a_parser_with_a_copy_of_a_long_cycle_for_each_member_is_refused_before_it_is_written() {
    let codes = |count: usize| {
        let rule = |n| format!(r#"pub r{n} = r{} "x" "x" "x" "x" | "b{n}";"#, (n + 1) % count);
        let rules: String = (0..count).map(rule).collect();
        let source = Source::new("g.llg", &format!("#[tree] grammar g; {rules}"));
        Vec::from_iter(check(&source).diagnostics.iter().map(|it| it.message.clone()))
    };
    assert_eq!(codes(10), [""; 0]);
    let messages = codes(120);
    assert!(
        matches!(&messages[..], [only] if only.starts_with("the parser would")),
        "{messages:?}"
    );
}

#[test]
fn hopeless_rules_do_not_get_the_rules_after_them_blamed() {
    let java = include_str!("../parsers/grammars/java.llg");
    let (entries, hopeless) = (numbered(r#""k#" p#"#, 40, " | "), numbered(HOPELESS, 40, ""));
    let rules = format!("pub start = {entries} | \"java\" CompilationUnit; {hopeless}\n");
    let blamed = blamed(&java.replace("pub CompilationUnit", &format!("{rules} CompilationUnit")));
    assert!(!blamed.is_empty());
    let is_hopeless = |rule: &String| rule.starts_with(['p', 'f', 'c']);
    assert!(blamed.iter().all(is_hopeless), "{blamed:?}");
}

#[test]
fn every_plain_conflict_is_reported_beside_many_hopeless_ones() {
    let entries = numbered(r#""k#" p# | "e#" easy# | "a#" ambiguous#"#, 40, " | ");
    let others = r#"
        easy# = set# ";" | call# ";"; set# = "i" "=" "n"; call# = "i" "(" ")";
        ambiguous# = "i" ["n"] ["n"];
    "#;
    let rules = numbered(HOPELESS, 40, "") + &numbered(others, 40, "");
    let blamed = blamed(&format!("#[tree] grammar g; pub start = {entries}; {rules}"));
    let count = |start| blamed.iter().filter(|rule| rule.starts_with(start)).count();
    assert_eq!((count("ambiguous"), count("easy")), (40, 0), "{blamed:?}");
}

/// The choices are all in one rule, and the hopeless ones come first.
#[test]
fn an_easy_choice_is_factored_and_greedy_applied_after_hopeless_choices() {
    let choices = numbered(r#""k#" (c0 | f0 "=") ";""#, 30, " ");
    let grammar = read_grammar(&format!(
        r#"#[tree] grammar g;
        pub s = t ["else"];
        #[greedy("else")] t = {choices} ("i" "=" | "i" "+") ["else"];
        {}"#,
        numbered(HOPELESS, 1, "")
    ))
    .unwrap();
    let rewritten = rewrite(&grammar).unwrap();
    assert_eq!(rewritten.used_greedy.len(), 1);
    let analysis = analyze(rewritten.program, 1);
    assert!(!analysis.conflicts.is_empty());
    for decision in analysis.decisions.iter() {
        let colliding = ll_gen_codegen::analyze::lookahead::colliding(&decision.predict);
        for token in colliding.iter().map(|token| grammar.spell_token(token)) {
            assert!(token != r#""i""# && token != r#""else""#, "{token} collides");
        }
    }
}
