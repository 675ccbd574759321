//! Soft keywords in each subcommand, and in random grammars.

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::read_grammar;
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_oracle::grammar::Lexing;
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::{Grammar, Reference, Rng, seeds};
use serde_json::{Value, json};

use crate::folder::{Folder, is_valid, list};

const ALIASES: &str = r#"
    token ID = r"[a-z]+";
    soft ID "type" "as";
    pub stmt = "type" ID "=" value ";" | ID "=" value ";";
    value = ID ["as" ID];"#;

/// A tree with the kind of each token. A use of the rule `name` counts as a `NAME`.
fn kinds(node: &Value) -> String {
    match node["children"].as_array() {
        _ if node["rule"] == "name" => "NAME".to_owned(),
        Some(children) => {
            let children = Vec::from_iter(children.iter().map(kinds));
            format!("({} {})", node["rule"].as_str().unwrap_or("error"), children.join(" "))
        }
        None => node["token"].as_str().unwrap().replace('"', ""),
    }
}

#[test]
fn every_strategy_gives_a_keyword_the_kind_that_it_is_used_as() {
    let folder = Folder::with_rules(ALIASES);
    for strategy in ["predictive", "depth-first", "breadth-first"] {
        let inputs = ["type = as;", "type type = as as as;"];
        let results = folder.parse_all(&["g.llg", "--strategy", strategy], &inputs);
        assert_eq!(
            Vec::from_iter(results.iter().map(|result| kinds(&result["trees"][0]))),
            ["(stmt ID = (value ID) ;)", "(stmt type ID = (value ID as ID) ;)"]
        );
    }
}

#[test]
fn sets_have_a_keyword_only_where_a_rule_asks_for_it() {
    let sets = Folder::with_rules(ALIASES).run("sets g.llg --format json").json();
    assert_eq!(sets["rules"][0]["first"], json!(["\"type\"", "ID"]));
    assert_eq!(sets["rules"][1]["first"], json!(["ID"]));
}

#[test]
fn the_other_subcommands_know_of_soft_keywords() {
    let folder = Folder::with_rules(ALIASES);
    let explained = folder.run("explain g.llg").ok();
    assert!(explained.contains(r#"soft ID "type" "as";"#), "{explained}");
    folder.write("final.llg", explained);
    assert!(is_valid(&folder.parse_all(&["final.llg"], &["type = as as type;"])[0]));
    let trace = folder.pipe("type = as;", "parse g.llg --trace").ok();
    assert!(
        trace.contains(r#""type" "=" "as" ";" $"#) && trace.contains(r#"match "as" as ID"#),
        "{trace}"
    );
    assert!(folder.run("report g.llg").ok().contains("Soft keywords"));
    let has_clash = |line| folder.run(line).ok().contains("\"clash\":true");
    assert!(has_clash("table g.llg --format json"));
    assert!(!has_clash("table g.llg --format json --rewritten"));
    let (samples, run) = folder.samples(&["g.llg"]);
    assert_eq!(run.stderr, "");
    assert!(samples.iter().any(|sample| sample.starts_with("type ")));
    assert!(folder.parse_all(&["g.llg"], &samples).iter().all(is_valid));
}

#[test]
fn a_sample_has_the_soft_keyword_that_a_predicate_asks_of_a_name() {
    let folder =
        Folder::with_rules(r#"token ID = r"[a-z]+"; soft ID "t"; pub s = &"t" ID "!" | "?";"#);
    let (samples, run) = folder.samples(&["g.llg"]);
    assert_eq!(run.stderr, "");
    assert!(samples.iter().any(|sample| sample.trim() == "t !"), "{samples:?}");
}

#[test]
fn a_real_ambiguity_is_a_conflict_that_speaks_of_the_name() {
    let declarations = r#"token ID = r"[a-z]+"; soft ID "type" "as";"#;
    let folder = Folder::with_rules(&format!(r#"{declarations} pub s = "type" | ID | "as" "as";"#));
    let run = folder.run("check g.llg").fails(1, "`\"type\"` is soft");
    assert!(run.stderr.contains("two trees"), "{}", run.stderr);
    let rules = r#"pub s = (list "as" "type"? "!" | "?" list ID?) "."; list = ID*;"#;
    let folder = Folder::with_rules(&format!("{declarations} {rules}"));
    folder.run("check g.llg").fails(1, "on `ID`, this could go on or end");
}

/// The grammar with `"a"` made a name for which `"b"` and `"c"` are soft, and the same without
/// `soft`, where a rule lists the three. `None` if `"a"` is an operator.
fn with_and_without_soft(grammar: &Grammar) -> Option<[String; 2]> {
    let text = grammar.to_string() + "token NAME = r\"[abc]\";\n";
    if text.lines().any(|line| line.starts_with("precedence") && line.contains("\"a\"")) {
        return None;
    }
    let listed = text.replace("#[greedy(\"a\")]", "#[greedy(NAME, \"b\", \"c\")]");
    Some([
        text.replace("\"a\"", "NAME") + "soft NAME \"b\" \"c\";",
        listed.replace("\"a\"", "name") + "name = NAME | \"b\" | \"c\";",
    ])
}

fn builds(text: &str) -> bool {
    let Ok(grammar) = read_grammar(text) else { return false };
    let is_decided = |program| analyze(program, grammar.header.lookahead).conflicts.is_empty();
    rewrite(&grammar).is_ok_and(|rewritten| is_decided(rewritten.program))
}

#[test]
fn a_soft_keyword_means_what_a_rule_for_names_does() {
    use Family::{Greedy, Operators, Ordered, Plain, Predicates, Scanned};
    let (folder, mut compared, mut refused) = (Folder::new(), 0, 0);
    for family in [Plain, Operators, Greedy, Predicates, Scanned, Ordered] {
        for seed in seeds(16) {
            let grammar = Grammar { lexing: Lexing::Letters, ..random::grammar(family, seed) };
            let Some([soft, listed]) = with_and_without_soft(&grammar) else { continue };
            if !soft.contains("NAME ") || !builds(&listed) {
                continue;
            }
            folder.write("soft.llg", &soft);
            folder.write("listed.llg", &listed);
            if folder.run("check listed.llg").code != Some(0) {
                continue;
            }
            if folder.run("check soft.llg").code != Some(0) {
                println!("refused:\n{soft}");
                refused += 1;
                continue;
            }
            compared += 1;
            let rng = &mut Rng::new(seed);
            let entry = *rng.pick(&grammar.entries());
            let mut inputs = Vec::new();
            for tokens in Reference::new(&grammar).inputs(entry, 16, rng) {
                let vary = |&token| if token == b'a' { *rng.pick(b"abc") } else { token };
                inputs.push(Vec::from_iter(tokens.iter().map(vary)));
            }
            let rule = format!("--rule=r{entry}");
            let [found, right] =
                ["soft.llg", "listed.llg"].map(|file| folder.parse_all(&[file, &rule], &inputs));
            // Under `.` and `~x` a soft keyword is a name, and a listed one is itself.
            let has_sets = soft.contains(['.', '~']);
            for ((input, found), right) in inputs.iter().zip(&found).zip(&right) {
                let context = format!("\n{soft}\n{rule} on {}", input.escape_ascii());
                let [mine, theirs] = [found, right].map(|it| list(&it["errors"]).first());
                let place = |error: &Value| (error["start"].clone(), error["kind"].clone());
                assert_eq!(mine.map(place), theirs.map(place), "{context}");
                if mine.is_none() && !has_sets {
                    assert_eq!(kinds(&found["trees"][0]), kinds(&right["trees"][0]), "{context}");
                }
            }
        }
    }
    println!("{compared} compared, {refused} refused");
    assert!(compared > 15 * refused.max(1));
}

#[test]
fn the_parser_does_not_grow_with_keywords_times_uses_of_the_name() {
    let size = |count: usize| {
        let (mut keywords, mut statements) = (String::new(), Vec::new());
        for number in 0..count {
            keywords += &format!(r#" "a{number}" "b{number}""#);
            statements.push(format!(r#""a{number}" ID ("b{number}" ID | ID "." ID)"#));
        }
        let rules = format!(r#"pub s = ID "=" ID | {};"#, statements.join(" | "));
        let text = format!(r#"token ID = r"[a-z0-9]+"; soft ID {keywords}; {rules}"#);
        Folder::with_rules(&text).run("generate g.llg").ok().len()
    };
    let (small, large) = (size(50), size(200));
    assert!(large < 5 * small, "{small} and {large} bytes");
}
