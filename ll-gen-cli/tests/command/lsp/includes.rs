//! Grammars of several files.

use serde_json::json;

use super::client::Client;

const SHARED: &str = "token WORD = r\"[a-z]+\";\r\nids(n: u8) = WORD(\",\" item)*;\r\n";

fn with_files() -> Client {
    let client = Client::new();
    client.folder.write("é lib/shared.llg", SHARED);
    client.folder.write(
        "src/a.llg",
        "grammar a;\ninclude \"../é lib/shared.llg\";\npub s = ids (WORD);\nitem = WORD;",
    );
    client.folder.write(
        "b.llg",
        "grammar b;\ninclude \"é lib/shared.llg\";\npub item = \"(\" ids(1) \")\";",
    );
    client.folder.write("apart.llg", "grammar apart; pub item = WORD; token WORD = \"w\";");
    client
}

#[test]
fn definitions_are_found_in_both_directions() {
    let mut client = with_files();
    let text = client.text("src/a.llg");
    for (marked, expected) in
        [("= i‸ds", "é lib/shared.llg:2:ids"), ("sha‸red", "é lib/shared.llg:1:")]
    {
        let place = client.edit("src/a.llg", &text.replace(&marked.replace('‸', ""), marked));
        let found = client.request("textDocument/definition", place);
        assert_eq!(client.places(&found), [expected]);
    }
    let place = client.edit("é lib/shared.llg", &SHARED.replace("item", "‸item"));
    let found = client.request("textDocument/definition", place);
    assert_eq!(client.places(&found), ["b.llg:3:item", "src/a.llg:4:item"]);
}

#[test]
fn a_rename_from_an_included_file_reaches_saved_and_unsaved_grammars() {
    let mut client = with_files();
    let (a, b) = (client.text("src/a.llg"), client.text("b.llg") + "\n\npub unsaved = WORD;");
    client.edit("b.llg", &b);
    let place = client.edit("é lib/shared.llg", &SHARED.replace("token W", "token ‸W"));
    assert!(client.rename(place.clone(), "unsaved").unwrap_err().contains("`b.llg`"));
    client.rename(place, "NAME").unwrap();
    assert_eq!(client.text("é lib/shared.llg"), SHARED.replace("WORD", "NAME"));
    assert_eq!(client.text("src/a.llg"), a.replace("= WORD", "= NAME"));
    assert_eq!(client.text("b.llg"), b.replace("WORD", "NAME"));
    assert!(client.text("apart.llg").contains("WORD"));
}

#[test]
fn a_name_that_a_shared_file_uses_is_renamed_in_every_grammar_that_supplies_it() {
    let mut client = with_files();
    let place = client.edit("b.llg", &client.text("b.llg").replace("item", "‸item"));
    let expected = ["é lib/shared.llg:2:item", "b.llg:3:item", "src/a.llg:4:item"];
    assert_eq!(client.references(place.clone()), expected);
    client.rename(place, "entry").unwrap();
    assert!(client.text("src/a.llg").contains("entry = WORD"));
}

#[test]
fn an_included_file_is_checked_and_mended_as_part_of_its_grammar() {
    let mut client = Client::new();
    client.folder.write("g.llg", "grammar g;\r\ninclude \"rules.llg\";\r\npub s = t \"a\";\r\n");
    client.edit("rules.llg", "t = [\"a\"];");
    assert_eq!(client.fix("rules.llg"), "Put `#[lookahead(2)]` on the grammar");
    assert!(client.text("g.llg").starts_with("#[lookahead(2)]\r\ngrammar g;"));
    assert_eq!(client.codes("g.llg"), [""; 0]);
    client.edit("rules.llg", "renamed = [\"a\"];");
    assert_eq!(client.codes("g.llg"), ["unknown_name"]);
}

#[test]
fn a_change_on_disk_is_followed() {
    let capabilities =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut client = Client::with(crate::folder::Folder::new(), capabilities);
    let request = client.take(|it| it["method"] == "client/registerCapability");
    client.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }));
    client.edit("g.llg", "grammar g; include \"t.llg\"; pub s = t;");
    assert_eq!(client.codes("g.llg"), ["unreadable_file"]);
    for (text, own, included) in
        [("t = u;", Some([""; 0]), &["unknown_name"][..]), ("t = \"t\";", None, &[])]
    {
        client.folder.write("t.llg", text);
        client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        own.inspect(|own| assert_eq!(client.codes("g.llg"), own));
        assert_eq!(client.codes("t.llg"), included);
    }
}

#[test]
fn a_grammar_in_a_rust_file_is_read_but_never_edited() {
    let mut client = Client::new();
    client.folder.write("lib.rs", "ll_grammar! { grammar g; include \"t.llg\"; pub s = t; }");
    let place = client.edit("t.llg", "‸t = nothing;");
    assert_eq!(client.codes("t.llg"), ["unknown_name"]);
    assert_eq!(client.references(place.clone()), ["lib.rs:1:t", "t.llg:1:t"]);
    assert!(client.rename(place, "u").unwrap_err().contains("`lib.rs`"));
}

#[test]
fn a_file_that_nothing_includes_has_only_its_syntax_checked() {
    let mut client = Client::new();
    client.edit("t.llg", "t = elsewhere;");
    let [remark] = &client.diagnostics("t.llg")[..] else { panic!() };
    assert_eq!(remark["severity"], 3);
    client.edit("t.llg", "t = (;");
    assert_eq!(client.codes("t.llg"), ["syntax"]);
}
