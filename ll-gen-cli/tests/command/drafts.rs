//! First drafts of two languages, which lie beside the corpus. They have to build with only
//! attributes, `soft` and their `precedence` blocks changed.

use std::fs;

use serde_json::Value;

use crate::folder::{Folder, is_valid, list};

/// The draft in `g.llg`, with each first text in `changes` replaced by the second.
fn draft(name: &str, changes: &[(&str, &str)]) -> Option<Folder> {
    let files = example_corpus::files("../grammars", "llg")?;
    let path = files.iter().find(|path| path.ends_with(name)).expect("the draft is there");
    let mut text = fs::read_to_string(path).unwrap();
    for (old, new) in changes {
        assert_eq!(text.matches(old).count(), 1, "{old}");
        text = text.replace(old, new);
    }
    let folder = Folder::new();
    folder.write("g.llg", format!("#[ordered]\n{text}"));
    folder.run("check g.llg").ok();
    Some(folder)
}

/// Asserts which pieces of `input` the rule matches, in pre-order.
#[track_caller]
fn assert_matches(folder: &Folder, input: &str, rule: &str, right: &[&str]) {
    let result = folder.parse_all(&["g.llg"], &[input]).remove(0);
    assert!(is_valid(&result), "{result}");
    let (mut waiting, mut found) = (vec![&result["trees"][0]], Vec::new());
    while let Some(node) = waiting.pop() {
        let offset = |key: &str| node[key].as_u64().unwrap() as usize;
        if node["rule"] == rule {
            found.push(&input[offset("start")..offset("end")]);
        }
        if let children @ Value::Array(_) = &node["children"] {
            waiting.extend(list(children).iter().rev());
        }
    }
    assert_eq!(found, right, "{input}");
}

#[test]
fn a_language_like_rust() {
    let changes = [
        (r#"prefix "return";"#, r#"prefix "return" closure;"#),
        (r#"nonassoc "..";"#, r#"nonassoc ".."; prefix "..";"#),
        (r#"postfix "(""#, "postfix call"),
    ];
    let Some(folder) = draft("modern.llg", &changes) else { return };
    let check = |body: &str, rule, right: &[&str]| {
        assert_matches(&folder, &format!("fn f() {{ {body} }}"), rule, right);
    };
    let value = "if x {1} else {2}";
    check("a = if x {1} else {2};", "expr", &[&format!("a = {value}"), "a", value, "x", "1", "2"]);
    check("while x { g(); }", "while_expr", &["while x { g(); }"]);
    check("f<T>(a < b)", "expr", &["f<T>(a < b)", "f", "a < b", "a", "b"]);
    check("a + f<T>(x) * c", "call", &["f<T>(x)"]);
    check("if x { y } let p = P { y };", "struct_lit", &["P { y }"]);
    check("((a, b), c); ((a, b), c) => a + b", "closure", &["((a, b), c) => a + b"]);
    check("a.b<T>(c).d[1]?", "method_call", &["a.b<T>(c)"]);
    check("a as T < b; a as T<U> + 1", "generic_args", &["<U>"]);
    check("a..; ..b + c; ..", "range", &["a..", "..b + c", ".."]);
    check("match x { A | B if y => z, _ => 1 }", "arm", &["A | B if y => z", "_ => 1"]);
}

#[test]
fn a_language_like_sql() {
    let changes = [
        (r#""between" expr"#, r#""between" #[above("and")] expr"#),
        (
            r#" | "first" | "last" | "nulls" | "offset";"#,
            r#"; soft IDENT "first" "last" "nulls" "offset";"#,
        ),
    ];
    let Some(folder) = draft("sql.llg", &changes) else { return };
    let check = |input, rule, right: &[&str]| assert_matches(&folder, input, rule, right);
    let union = "((select 1) union select (2))";
    check(union, "query", &[union, "(select 1) union select (2)", "select 1"]);
    check(union, "expr", &["1", "(2)", "2"]);
    let values = ["a between b and c and d", "a between b and c", "a", "b", "c", "d"];
    check("select a between b and c and d", "expr", &values);
    check("select a offset, t.* from (t) limit 1 offset 2", "alias", &["offset"]);
    let tables = ["((select 1) x join u on a)", "(select 1) x", "u"];
    check("select * from ((select 1) x join u on a)", "table_primary", &tables);
}
