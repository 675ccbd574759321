//! Diagnostics, their fixes, and formatting.

use serde_json::{Value, json};

use super::client::{Client, span};
use crate::folder::{Folder, grammar, list};

#[test]
fn a_conflict_comes_with_its_labels_and_notes_and_goes_with_the_next_edit() {
    let mut client = Client::new();
    client.edit("g.llg", &grammar("pub s = a\n| b;\na = \"x\"; b = \"x\";"));
    let [conflict] = &client.diagnostics("g.llg")[..] else { panic!() };
    assert_eq!((&conflict["code"], &conflict["severity"]), (&json!("conflict"), &json!(1)));
    let message = conflict["message"].as_str().unwrap();
    assert!(
        message.contains("\nnote: the grammar is ambiguous") && message.contains("\nhelp: "),
        "{message}"
    );
    let labels = list(&conflict["relatedInformation"]).iter().map(|it| it["location"].clone());
    assert_eq!(client.places(&Value::from_iter(labels)), ["g.llg:3:a", "g.llg:4:b"]);
    client.edit("g.llg", &grammar("pub s = \"x\"; t = s;"));
    let [warning] = &client.diagnostics("g.llg")[..] else { panic!() };
    assert_eq!((&warning["code"], &warning["severity"]), (&json!("unreachable_rule"), &json!(2)));
    client
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("g.llg") } }));
    assert_eq!(client.take(|it| it["method"].is_string())["params"]["diagnostics"], json!([]));
}

#[test]
fn rust_that_does_not_parse_is_reported() {
    let mut client = Client::new();
    client.edit("g.llg", &grammar(r#"pub s -> u8 = "a" => { 1 + };"#));
    assert_eq!(client.codes("g.llg"), ["invalid_rust"]);
}

#[test]
fn each_kind_of_fix_leaves_a_grammar_that_builds() {
    let nested = r#"pub s = a | b; a = "(" a ")" | "x"; b = "(" b ")" | "y";"#;
    let cases = [
        (grammar(r#"pub s = t "a"; t = ["a"];"#), "Put `#[lookahead(2)]` on the grammar"),
        (grammar(nested), "Put `#[lookahead(*)]` on the grammar"),
        (
            format!("/// G.\n#[lookahead(2)] pub {}", grammar(nested)),
            "Put `#[lookahead(*)]` on the grammar",
        ),
        (
            grammar("/// S.\n  pub s = \"if\" s [\"else\" s] | \"x\";"),
            "Put `#[greedy(\"else\")]` on `s`",
        ),
        (
            grammar("pub e = e \"+\" e | e \"*\" e | \"𝄞\"; // E.\npub f = e;"),
            "Add a `precedence` block for `e`",
        ),
        (grammar(r#"pub s = a | b; a = "x"+; b = "x" ["y"];"#), "Put `#[ordered]` on `s`"),
        (
            grammar(r#"pub s = t<"x"> t<"y">; t<T> = "if" t<T> ["else" t<T>] | T;"#),
            "Put `#[greedy(\"else\")]` on `t`",
        ),
        (grammar(r#"pub s = "𝄞" statment; statement = "x";"#), "Change to `statement`"),
        (grammar(r#"pub s = eror; r#error = "x";"#), "Change to `r#error`"),
        (format!("#[tre] {}", grammar(r#"pub s = "x";"#)), "Change to `tree`"),
        (grammar("pub s = t\nt = \"x\";"), "Add the `;`"),
        (grammar("pub s = 'if';"), "Change to `\"if\"`"),
        (grammar("pub s = “if”;"), "Change to `\"if\"`"),
    ];
    let mut clients = [Client::new(), Client::with(Folder::new(), json!({}))];
    for (text, title) in cases {
        for (client, line_end) in clients.iter_mut().zip(["\n", "\r\n"]) {
            client.edit("g.llg", &text.replace('\n', line_end));
            assert_eq!(client.fix("g.llg"), title);
            let fixed = client.text("g.llg");
            assert_eq!(client.codes("g.llg"), [""; 0], "{fixed}");
            assert_eq!(fixed.matches('\n').count(), fixed.matches(line_end).count());
        }
    }
}

#[test]
fn each_conflict_gets_its_own_fix() {
    let mut client = Client::new();
    let rules = "pub e = e \"+\" e | \"x\";\n\npub s = \"if\" s [\"else\" s] | \"y\";";
    client.edit("g.llg", &grammar(rules));
    client.fix("g.llg");
    client.fix("g.llg");
    let added = "\n\nprecedence e {\n    left \"+\";\n}\n\n#[greedy(\"else\")]\n";
    assert_eq!(client.text("g.llg"), grammar(&rules.replace("\n\n", added)));
}

#[test]
fn positions_count_utf_16_under_any_line_end_and_uri() {
    let mut client = Client::new();
    for (name, start, line_end) in [("a b.llg", "", "\r\n"), ("é 𝄞#%.llg", "\u{FEFF}", "\n")] {
        let text = format!("{start}grammar g; pub s = \"𝄞é\" one{line_end}\"𝄞𝄞\" two;");
        client.edit(name, &text);
        let found = Vec::from_iter(
            client.diagnostics(name).iter().map(|it| &text[span(&text, &it["range"])]),
        );
        assert_eq!(found, ["one", "two"]);
    }
    for uri in ["untitled:Untitled-1", "file:///no such/[é].llg"] {
        let document = json!({ "uri": uri, "languageId": "llg", "version": 1, "text": "grammar g; pub s = t;" });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        assert_eq!(
            client.take(|it| it["params"]["uri"] == uri)["params"]["diagnostics"][0]["code"],
            "unknown_name"
        );
    }
}

#[test]
fn changes_apply_in_order_and_a_range_out_of_bounds_is_cut() {
    let mut client = Client::new();
    let place = client.edit("g.llg", "a=\"𝄞\" b;\r\nc=d;\r\n");
    let change = |[line, character, last, end]: [u32; 4], text: &str| {
        let (start, end) = (
            json!({ "line": line, "character": character }),
            json!({ "line": last, "character": end }),
        );
        json!({ "range": { "start": start, "end": end }, "text": text })
    };
    let changes = [
        change([0, 7, 0, 8], "x"),
        change([0, 99, 1, 1], "y"),
        change([0, 4, 0, 4], "é"),
        change([9, 9, 7, 0], "z=;"),
    ];
    let document = json!({ "uri": client.uri("g.llg"), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    let edits = client.request("textDocument/formatting", place);
    assert_eq!(edits[0]["newText"], "a = \"é𝄞\" x;\r\ny = d;\r\nz = ;\r\n");
}

#[test]
fn formatting_changes_only_what_it_must_and_no_broken_file() {
    let mut client = Client::new();
    let edits = client.ask("formatting", "a = \"𝄞\";\r\nb=c;\r\nd = e;\r\n");
    assert_eq!(edits[0]["newText"], "b = c;\r\n");
    client.apply_to("g.llg", &edits);
    assert_eq!(client.ask("formatting", &client.text("g.llg")), json!([]));
    assert_eq!(client.ask("formatting", "a=(b;"), Value::Null);
}
