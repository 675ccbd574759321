//! Names in `precedence` blocks and `#[above]`, in each subcommand that has to know of them.

use serde_json::Value;

use crate::folder::{Folder, grammar, is_valid};

const RULES: &str = r##"
    pub s = e | "#" #[above(Shift)] e ">" "x";
    e = "x" | e op e | "-" #[above(">")] e | range | #[name(Bang)] e ">" "!";
    op = ">" | #[name(Shift)] ">" ">" | "&";
    range = e "~" #[above("&")] e "&" e;
    precedence e { left "&"; right range; nonassoc ">"; postfix Bang; left Shift; }"##;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.llg", format!("#[lookahead(*)] {}", grammar(RULES)));
    folder
}

/// Each sequence of up to three operators, whether or not `precedence` allows it.
fn inputs() -> Vec<String> {
    let steps = ["> x", "> > x", "& x", "> !", "~ x & x", "> > - x", "~ x > x & x"];
    let mut inputs = vec!["x".to_owned(), "- x".to_owned(), "# x".to_owned()];
    let mut longest = 0..inputs.len();
    for _ in 0..3 {
        for index in longest.clone() {
            inputs.extend(steps.map(|step| format!("{} {step}", inputs[index])));
        }
        longest = longest.end..inputs.len();
    }
    inputs.retain(|input| input.split(' ').count() <= 10);
    inputs
}

fn trees(folder: &Folder, arguments: &[&str]) -> Vec<Option<Value>> {
    let results = folder.parse_all(arguments, &inputs());
    results.iter().map(|result| is_valid(result).then(|| result["trees"].clone())).collect()
}

#[test]
fn backtracking_allows_just_the_tree_that_the_parser_makes() {
    let folder = folder();
    // Beside a conflict there is no parser to ask, so backtracking has to apply the block itself.
    folder.write("broken.llg", grammar(&format!(r#"{RULES} pub twice = "x" | "x";"#)));
    let right = trees(&folder, &["g.llg"]);
    let found = trees(&folder, &["broken.llg", "--strategy=depth-first", "--all"]);
    for ((input, right), found) in inputs().iter().zip(&right).zip(&found) {
        assert_eq!(found, right, "{input}");
    }
    let valid = right.iter().flatten().count();
    assert!(valid > 100 && right.len() - valid > 100, "{valid} of {}", right.len());
}

#[test]
fn the_final_grammar_keeps_names_and_minimums() {
    let (folder, rules) = (Folder::new(), RULES.replace(r#"e ">" "x""#, r#"e "&" "x""#));
    folder.write("g.llg", format!("#[lookahead(2)] {}", grammar(&rules)));
    for notation in ["explain g.llg", "explain g.llg --bnf"] {
        let text = folder.run(notation).ok();
        for piece in ["#[name(Shift)] \">\" \">\"", "#[above(\"&\")] e", "right range;"] {
            assert!(text.contains(piece), "{piece} is not in {text}");
        }
        folder.write("final.llg", text);
        let accepts = |file| Vec::from_iter(trees(&folder, &[file]).iter().map(Option::is_some));
        assert_eq!(accepts("final.llg"), accepts("g.llg"));
    }
}

#[test]
fn the_report_lists_the_names_of_a_level() {
    let folder = folder();
    folder.run("report g.llg -o g.html");
    let page = folder.read("g.html");
    assert!(page.contains("postfix</span> <code>Bang</code>"));
    assert!(page.contains("right</span> <a "));
}

#[test]
fn generated_code_names_a_level_after_its_alternative() {
    let code = folder().run("generate g.llg").ok();
    for power in ["Self::E_SHIFT + 1", "Self::E_RANGE - 1", "<= Self::E_BANG"] {
        assert!(code.contains(power), "{power} is not in {code}");
    }
}
