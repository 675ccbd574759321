//! The warning for an alternative that no input can use.

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::conflict::{DeadKind, dead_alternatives};
use ll_gen_codegen::diagnostic::{Code, Diagnostic};
use ll_gen_codegen::index::Id;
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{check, read_grammar};
use ll_gen_oracle::grammar::{Alternative, Argument, Item, ItemKind, Rule};
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::{Grammar, Reading, Reference, Rng, seeds};

use crate::advice::doubling_rules;

/// The text that each warning points at, and the warning.
fn warnings(rules: &str) -> Vec<(String, Diagnostic)> {
    let text = format!("grammar g; {rules}");
    let checked = check(&Source::new("g.llg", &text));
    assert!(checked.parser.is_some(), "{rules}: {:?}", checked.diagnostics);
    let dead = checked.diagnostics.into_iter().filter(|it| it.code == Code::DeadAlternative);
    dead.map(|it| (text[it.loc.start as usize..it.loc.end as usize].to_owned(), it)).collect()
}

fn dead(rules: &str) -> Vec<String> {
    warnings(rules).into_iter().map(|(text, _)| text).collect()
}

const LIST: &str = "#[greedy(',')] list = 'x' {',' 'x'};";

#[test]
fn an_operand_can_take_the_token_that_should_end_it() {
    let rules = "#[greedy('a')] pub e = 'x' | e 'a' e | e 'b' e 'a' e;
                 precedence e { left 'a'; left 'b'; }";
    let [(text, warning)] = &warnings(rules)[..] else { panic!("not one warning") };
    assert_eq!(text, "e 'b' e 'a' e");
    assert!(warning.notes[0].contains("x b x • a x") && warning.notes[0].ends_with("is refused"));
}

#[test]
fn groups_options_and_repetitions_can_be_dead() {
    assert_eq!(dead(&format!("pub s = list (',' 'y' | ';'); {LIST}")), ["',' 'y'"]);
    assert_eq!(dead(&format!("pub s = list ','? ';'; {LIST}")), ["','"]);
    assert_eq!(dead(&format!("pub s = list (',' 'y')* ';'; {LIST}")), ["(',' 'y')"]);
    assert_eq!(dead(&format!("pub s = list+ % ',' ';'; {LIST}")), ["','"]);
    assert_eq!(dead(&format!("pub s = list end; end = ',' 'y' | ; {LIST}")), ["',' 'y'"]);
}

#[test]
fn an_empty_alternative_can_be_dead() {
    let rules = "pub s = o 'a' 'b'; #[greedy('a')] o = 'a' | ε;";
    assert_eq!(dead(rules), ["ε"]);
}

#[test]
fn the_warning_says_when_the_input_is_read_in_another_way() {
    let warnings = warnings(&format!("pub s = list (',' 'x')?; {LIST}"));
    assert!(warnings[0].1.notes[0].ends_with("is read in another way"));
}

#[test]
fn what_lies_inside_a_dead_alternative_gets_no_warning_of_its_own() {
    let rules = format!("pub s = 'k' | list ',' t ('c' | 'd'); t = 'a' | 'b'; {LIST}");
    assert_eq!(dead(&rules), ["list ',' t ('c' | 'd')"]);
}

#[test]
fn one_use_is_enough() {
    for rules in [
        "#[greedy('e')] pub s = 'i' s ['e' s] | 'x';".to_owned(),
        "#[greedy('e')] pub s = 'i' s | 'i' s 'e' s | 'x';".to_owned(),
        // The shortest input that was meant for `',' 'y'` is refused, but a longer one is not.
        "pub s = l [',' 'y']; #[greedy(',')] l = 'x' {',' 'x'} | '(' 'x' ')';".to_owned(),
        format!("pub s = list ('k' | r0 ','); {LIST} {}", doubling_rules()),
        format!("pub s = list end | 'k' end; end = ',' 'y' | ';'; {LIST}"),
        format!("pub s = list end; pub end = ',' 'y' | ';'; {LIST}"),
    ] {
        assert_eq!(dead(&rules), [""; 0], "{rules}");
    }
}

#[test]
fn actions_with_the_same_text_hide_nothing() {
    let rules = "pub s -> u8 = list 'a' => { 1 } | list ',' 'b' => { 1 } | list 'c' => { 1 };";
    assert_eq!(dead(&format!("{rules} {LIST}")), ["list ',' 'b'"]);
}

#[test]
fn allow_silences_it() {
    assert_eq!(dead(&format!("#[allow(dead_alternative)] pub s = list ','?; {LIST}")), [""; 0]);
}

#[test]
fn order_kills_what_earlier_alternatives_match() {
    for (rules, expected) in [
        ("pub s = 'a' 'b' | 'c' | 'a'  'b';", "'a'  'b'"),
        ("pub s = word | 'a'; word = 'a' | 'b';", "'a'"),
        ("pub s = 'a' | 'b' | word; word = 'a' | 'b';", "word"),
        ("pub s = 'a' 'x'? | word; word = 'a' | 'b';", "'a'"),
        ("pub s = ('a' | 'b')* ';' | 'a'+ ';';", "'a'+ ';'"),
        ("pub s = e ';' | 'x' ';'; e = e '+' e | 'x'; precedence e { left '+'; }", "'x' ';'"),
        ("pub e = e '+' e | 'x' | e '+'  e; precedence e { left '+'; }", "e '+'  e"),
        ("pub s = !'b' ('a' | 'c') | ('a');", "('a')"),
        ("pub s = 'x'* ('x')*;", "('x')"),
        ("pub s = 'x'+ ('x')?;", "('x')"),
    ] {
        let rules = rules.replace("pub ", "#[ordered] pub ");
        let [(text, warning)] = &warnings(&rules)[..] else { panic!("{rules}: not one warning") };
        assert_eq!(text, expected);
        assert!(warning.notes[0].contains("but order prefers"), "{rules}");
    }
}

#[test]
fn order_spares_what_some_input_still_needs() {
    for rules in [
        "pub s = 'i' s ['e' s] | 'x';",
        "pub s = 'i' s | 'i' s 'e' s | 'x';",
        "pub s = 'x'* 'x' '.' | 'x'+ '!';",
        "pub s = ('a' | 'a' 'b') 'c';",
        "pub s = 'a' | word | '(' word ')'; word = 'a' | 'b';",
        "pub s = 'a' | word; pub word = 'a' | 'b';",
        "pub s = 'a' | ~'c' | 'c' 'd';",
        "pub s = t 'b'?; #[ordered] t = !('a' 'b') 'a' | 'a';",
        "pub s = (l | 'x') ','?; #[greedy(',')] l = 'x' [',' 'x'];",
    ] {
        assert_eq!(dead(&rules.replacen("pub ", "#[ordered] pub ", 1)), [""; 0], "{rules}");
    }
}

#[test]
fn a_predicate_can_bar_an_alternative() {
    assert_eq!(dead("pub s = !'a' t; t = 'a' 'x' | 'b';"), ["'a' 'x'"]);
    assert_eq!(dead("pub s = &('a' 'b') 'a' ('b' | 'c');"), ["'c'"]);
    assert_eq!(dead("pub s = 'a' &'b' | 'c';"), ["'a' &'b'"]);
    assert_eq!(dead("pub s = t 'b'?; t = 'a' &'b' | 'c' !.;"), [""; 0]);
    assert_eq!(dead("pub s = !'a' t | '(' t; t = 'a' | 'b';"), [""; 0]);
}

/// Few alternatives die by chance. So every rule becomes greedy for every token, and a new entry
/// point has an alternative for each token, in which that token follows the first rule.
fn follow_with_each_token(grammar: &mut Grammar) {
    let tokens = grammar.tokens();
    for rule in &mut grammar.rules {
        rule.greedy.clone_from(&tokens);
    }
    let alternative = |&token: &u8| {
        let first = ItemKind::Rule(0, Argument::Constant(0));
        let items = [ItemKind::Token(token), first, ItemKind::Token(token)].map(Item::from);
        Alternative::from(Vec::from(items))
    };
    let alternatives = tokens.iter().map(alternative).collect();
    grammar.rules.push(Rule { alternatives, public: true, ..Rule::default() });
}

#[test]
fn random_grammars_get_no_false_alarm() {
    let grammars = seeds(400).filter_map(|seed| {
        let mut grammar = random::grammar(Family::BASIC[seed as usize % Family::BASIC.len()], seed);
        (grammar.items().len() <= 14).then(|| follow_with_each_token(&mut grammar))?;
        Some(grammar)
    });
    assert_no_false_alarm(grammars);
}

#[test]
fn random_grammars_with_order_or_predicates_get_no_false_alarm() {
    let families = [Family::Ordered, Family::PartlyOrdered, Family::Predicates];
    assert_no_false_alarm(
        seeds(150).map(|seed| random::grammar(families[seed as usize % 3], seed)),
    );
}

/// The independent parser finds no first tree with an alternative of a rule that is called dead.
fn assert_no_false_alarm(grammars: impl Iterator<Item = Grammar>) {
    let mut checked = 0;
    for grammar in grammars {
        let Ok(resolved) = read_grammar(&grammar.to_string()) else { continue };
        let Ok(rewritten) = rewrite(&resolved) else { continue };
        let analysis = analyze(rewritten.program, grammar.lookahead);
        if !analysis.conflicts.is_empty() {
            continue;
        }
        let reference = Reference::new(&grammar);
        for dead in dead_alternatives(&resolved, &analysis) {
            let (rule, alternatives) =
                (dead.origin.rule.index(), &resolved.rules[dead.origin.rule].alternatives);
            let index = alternatives.iter().position(|it| it.loc == dead.origin.loc);
            let Some(index) = index.filter(|_| dead.kind == DeadKind::Alternative) else {
                continue;
            };
            checked += 1;
            for entry in grammar.entries() {
                for tokens in reference.inputs(entry, 40, &mut Rng::new(checked)) {
                    let Reading::Trees(trees) = reference.read(entry, &tokens) else { continue };
                    let mut uses =
                        trees.iter().filter(|_| trees.len() == 1).flat_map(|tree| tree.rules());
                    let is_used = uses.any(|(own, node)| own == rule && node.alternative == index);
                    assert!(!is_used, "{grammar}r{entry} on {}", tokens.escape_ascii());
                }
            }
        }
    }
    println!("{checked} dead alternatives were checked");
    assert!(checked >= 10);
}
