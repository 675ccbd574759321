//! What a conflict blames, and what it proposes.

use ll_gen_codegen::conflict::{Explanation, Fix, Harm, Label, Piece};
use ll_gen_codegen::grammar::{Grammar, TokenId};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{Checked, check};

fn checked(rules: &str) -> Checked {
    checked_under("", rules)
}

pub fn checked_under(header: &str, rules: &str) -> Checked {
    let token = "#[allow(unused_token)] token ID = r\"[a-z]+\";";
    check(&Source::new("g.llg", &format!("{header} grammar g; {token} {rules}")))
}

/// The help of each error.
fn helps(header: &str, rules: &str) -> Vec<String> {
    let checked = checked_under(header, rules);
    checked.diagnostics.iter().map(|it| it.helps.concat()).collect()
}

/// The fix of the only error, which is `#[ordered]` on these rules. Pasted, it gives no message,
/// and no rule can be spared.
fn ordered_rules(rules: &str) -> Vec<String> {
    let (grammar, conflicts) = conflicts(rules);
    let [Explanation { fix: Some(Fix::OrderedRules(ordered)), .. }] = &conflicts[..] else {
        panic!("{rules}: {conflicts:?}");
    };
    let names: Vec<String> = ordered.iter().map(|&rule| grammar.spell_rule(rule)).collect();
    let pasted = |spared: Option<&str>| {
        let paste = |rule: &str| {
            let name = rule.trim().trim_start_matches("pub ").split(' ').next().unwrap();
            let is_ordered = names.iter().any(|it| it == name) && spared != Some(name);
            format!("{} {rule}", if is_ordered { "#[ordered]" } else { "" })
        };
        checked(&rules.split_inclusive("; ").map(paste).collect::<String>())
    };
    assert!(pasted(None).diagnostics.is_empty(), "{:?}", pasted(None).diagnostics);
    assert!(names.iter().all(|name| pasted(Some(name)).parser.is_none()));
    names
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
        assert!(!matches!(conflicts[0].fix, Some(Fix::Greedy { .. })), "{rules}");
        let Harm::Loses { lost: found, .. } = &conflicts[0].harms[0] else { panic!("{rules}") };
        assert_eq!(spell(&grammar, &found.tokens), lost);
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
fn a_block_lists_no_faulty_rule_as_an_operator() {
    for faulty in ["bad = 'y' bad;", ""] {
        let helps = helps("", &format!("pub e = e bad e | e '+' e | 'x'; {faulty}"));
        assert!(!helps.is_empty() && !helps.iter().any(|it| it.contains("left bad")), "{helps:?}");
    }
}

#[test]
fn a_pasted_greedy_is_minimal_and_gives_no_warning() {
    let rules = "pub s = t ['a' | 'b' 'c']; t = ID {'a'} | '(' ')';";
    assert_eq!(fix(rules).unwrap(), r#"#[greedy("a")]"#);
    assert!(checked(&rules.replace("t =", "#[greedy('a')] t =")).diagnostics.is_empty());
}

#[test]
fn a_block_that_is_a_statement_or_a_value_gets_order_on_one_rule() {
    // No `greedy` serves: a statement that is a block can go on only with `;`.
    let rules = "pub block = '{' stmt* e? '}'; stmt = e ';' | block; e = ID | block;";
    assert_eq!(ordered_rules(rules), ["block"]);
}

#[test]
fn a_call_that_could_start_a_statement_gets_order() {
    let rules = "pub block = {stat}; stat = var '=' exp | call; exp = prefix | '0'; \
                 prefix = var | call | '(' exp ')'; var = ID | prefix '.' ID; \
                 call = prefix '(' [exp] ')';";
    assert!(ordered_rules(rules).contains(&"call".to_owned()));
}

const BRACKETS: &str = "s# = a# | b#; a# = '(' a# ')' | 'x'; b# = '(' b# ')' | 'y';";
const BLOCKS: &str = "s# = '{' t#* e#? '}'; t# = e# ';' | s#; e# = ID | s#;";

/// An entry point that leads to a copy of each of `parts`.
pub fn copies(parts: &[&str]) -> String {
    let calls: Vec<String> = (0..parts.len()).map(|n| format!("\"k{n}\" s{n}")).collect();
    let rules = parts.iter().enumerate().map(|(n, part)| part.replace('#', &n.to_string()));
    format!("pub all = {}; {}", calls.join(" | "), rules.collect::<String>())
}

#[test]
fn a_scan_is_proposed_where_no_k_serves_and_no_ambiguity_is_known() {
    let rules = copies(&[BRACKETS]);
    assert_eq!(fix(&rules).unwrap(), "#[lookahead(*)]");
    assert!(checked_under("#[lookahead(*)]", &rules).diagnostics.is_empty());
    assert!(helps("#[lookahead(2)]", &rules)[0].starts_with("change `#[lookahead(2)]` to"));
    assert_eq!(
        fix("pub s = a | b; a = '(' a ')' | 'x'; b = '(' b ')' | 'x' | 'y';").unwrap(),
        "#[ordered]"
    );
}

#[test]
fn a_scan_stands_in_for_the_k_of_other_conflicts() {
    let (_, conflicts) = conflicts(&copies(&["s# = t# ','? ';'; t# = ID+ % ',';", BRACKETS]));
    let [only] = &conflicts[..] else { panic!("{conflicts:?}") };
    assert_eq!((&only.fix, only.also_removes), (&Some(Fix::Scan { ordered: vec![] }), 1));
}

#[test]
fn greedy_is_still_found_beside_conflicts_that_need_a_scan() {
    let (grammar, conflicts) = conflicts(
        r#"pub s = e ";" | "if" "(" e ")" s ["else" s];
        e = sum | arrow | left "=" e; arrow = (ID | "(" element* % "," ")") "=>" e;
        element = (ID | "[" element* % "," "]" | "{" (ID ":" element)* % "," "}") ["=" e];
        sum = left | sum "+" left; left = new | call; new = member | "new" new;
        member = primary | member "[" e "]" | member "." ID | "new" member arguments;
        call = member arguments | call arguments | call "." ID; arguments = "(" e* % "," ")";
        primary = ID | "(" e ")" | "[" e* % "," "]" | "{" (ID ":" e)* % "," "}";"#,
    );
    let fixes = conflicts.iter().map(|it| it.fix.as_ref().unwrap().text(&grammar));
    assert_eq!(Vec::from_iter(fixes), [r#"#[greedy("else")]"#, "#[lookahead(*)]"]);
}

#[test]
fn the_first_tree_shown_is_the_one_that_order_picks() {
    for (rules, picked) in [
        ("pub s = a | b; a = ID | '1'; b = ID | '2';", "a"),
        ("pub s = b | a; a = ID | '1'; b = ID | '2';", "b"),
        // To go on with left recursion comes before being done, whichever is written first.
        ("pub s = l ['a' | 'a' 'b']; l = ID | l 'a';", r#"l "a""#),
        ("pub s = l ['a' | 'a' 'b']; l = l 'a' | ID;", r#"l "a""#),
    ] {
        let (grammar, conflicts) = conflicts(rules);
        let ambiguity = conflicts[0].ambiguity.as_ref().unwrap();
        assert_eq!(Piece::at(&grammar, ambiguity.decision.origin).spell(&grammar), picked);
        let first = &ambiguity.trees[0].children[0];
        let Label::Rule(rule) = first.label else { panic!("{rules}") };
        assert!(picked.starts_with(&grammar.spell_rule(rule)) && first.tokens() == ambiguity.input);
    }
}

#[test]
fn order_is_not_proposed_where_it_kills_an_alternative() {
    let rules = "pub s = word | 'a'; word = 'a' | 'b';";
    assert_eq!(fix(rules), None);
    assert!(helps("", rules)[0].contains("put it before `word` and `#[ordered]` on `s`"));
    assert!(checked("#[ordered] pub s = 'a' | word; pub word = 'a' | 'b';").diagnostics.is_empty());
}

#[test]
fn many_conflicts_get_the_one_weakest_attribute_that_makes_the_grammar_build() {
    let list = "s# = t# ','? ';'; t# = ID+ % ',';";
    for (part, last, attribute) in [
        (list, list, "#[lookahead(2)]"),
        (list, BRACKETS, "#[lookahead(*)]"),
        (BLOCKS, BRACKETS, "#[ordered]"),
    ] {
        let rules = copies(&[&[part; 59][..], &[last]].concat());
        let (grammar, conflicts) = conflicts(&rules);
        let [only] = &conflicts[..] else { panic!("{} errors", conflicts.len()) };
        assert_eq!(only.fix.as_ref().unwrap().text(&grammar), attribute);
        assert_eq!(only.also_removes, 59);
        assert!(checked_under(attribute, &rules).diagnostics.is_empty());
    }
}

#[test]
fn among_many_conflicts_only_the_ambiguous_rules_get_order() {
    let rules = copies(&[&[BRACKETS; 14][..], &[BLOCKS]].concat());
    let [help] = &helps("", &rules)[..] else { panic!("not one error") };
    assert!(help.starts_with("put `#[lookahead(*)]` on the grammar and `#[ordered]` on `s14`,"));
    let pasted = rules.replace("s14 =", "#[ordered] s14 =");
    assert!(checked_under("#[lookahead(*)]", &pasted).diagnostics.is_empty());
}

#[test]
fn among_many_conflicts_operators_still_get_a_block() {
    let rules = copies(&[&[BLOCKS; 14][..], &["s# = s# '+' s# | s# '*' s# | ID;"]].concat());
    let (_, conflicts) = conflicts(&rules);
    let fixes: Vec<_> = conflicts.iter().map(|it| it.fix.as_ref().unwrap()).collect();
    assert!(matches!(fixes[..], [Fix::OrderedGrammar, Fix::Precedence { .. }]), "{fixes:?}");
}

#[test]
fn an_example_respects_predicates() {
    let rules = "pub s = !('a' 'x') l t 'y'; l = 'a' 'x' | 'b' 'b' 'b'; t = 'y'?;";
    let (grammar, conflicts) = conflicts(rules);
    assert_eq!(spell(&grammar, &conflicts[0].example.as_ref().unwrap().prefix), "bbb");
}

#[test]
fn under_a_scan_greedy_is_not_proposed_where_it_loses_a_sentence() {
    let rules = "pub call = target ['(' 'x' {',' 'x'} ')']; target = 'x' {'(' 'x' ')'};";
    assert!(helps("#[lookahead(*)]", rules)[0].starts_with("put `#[ordered]` on `target`"));
    let rules = "pub s = 'i' s | 'i' s 'e' s | 'x';";
    assert!(helps("#[lookahead(*)]", rules)[0].starts_with(r#"put `#[greedy("e")]` on `s`"#));
}

/// Each of `a40` and `b40` is empty, by a derivation of 2^40 steps.
#[test]
fn enormous_empty_derivations_stay_within_every_budget() {
    let double = |n| format!("a{0} = a{n} a{n}; b{0} = b{n} b{n};", n + 1);
    let empty: String = (0..40).map(double).chain(["a0 = ; b0 = ;".to_owned()]).collect();
    let rules = format!("pub s = a40 'x' | b40 'x' 'y'; {empty}");
    assert!(helps("#[tree]", &rules)[0].starts_with("put `#[lookahead(*)]`"));
    let rules = format!("#[greedy('x')] pub s = a40 'x'+ | b40 'x' 'y'; {empty}");
    assert!(checked_under("#[tree] #[ordered]", &rules).parser.is_some());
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

#[test]
fn a_loose_operand_of_another_instance_is_ambiguous_and_a_tight_one_is_not() {
    let rules = |levels: &str| {
        format!(
            "pub s = e<false> | '(' e<true>; precedence e {{ {levels} }}
             e<const A> = ID | '-' '-' e<true> | '!' e<true> | e<A> '+' e<A>;"
        )
    };
    let tight = rules("left '+'; prefix '-' '!';");
    assert!(checked(&tight).diagnostics.is_empty());

    // A scan would only put the error off until such an input comes.
    let loose = rules("prefix '-'; left '+'; prefix '!';");
    let [error] = &checked(&loose).diagnostics[..] else { panic!() };
    assert!(error.notes.concat().contains("`- - ID + ID` has two trees"), "{error:?}");
    assert!(error.helps.concat().contains("`#[greedy(\"+\")]` on `e`"), "{error:?}");
    assert!(checked_under("#[lookahead(*)]", &loose).parser.is_none());
}
