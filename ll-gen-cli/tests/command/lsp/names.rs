//! Navigation, renaming, hover, completion, symbols and highlighting in one file.

use ll_gen_oracle::{Rng, seeds};
use serde_json::{Value, json};

use super::client::Client;
use crate::folder::{Folder, grammar, list};

const ALL: &str = r##"grammar g;
fragment DIGIT = r"[0-9]";
token NUMBER = DIGIT+;
token PLUS = "+" -> push(inner);
mode inner { include main except NUMBER; token PLUS = "+" -> pop; }
/// A **sum**.
#[greedy(PLUS)]
pub e -> u8 = n:NUMBER => { NUMBER } | e '+' e | #[name(Twice)] e "*" #[above(Twice)] list<e, true>;
list<e, const F> = #[if(F)] e+;
precedence e { left PLUS; left Twice; }
"##;

fn at(text: &str, before: &str) -> String {
    assert!(text.contains(before), "{before}");
    text.replacen(before, &format!("{before}‸"), 1)
}

#[test]
fn references_follow_the_meaning_of_a_name() {
    let mut client = Client::new();
    for (before, expected) in [
        ("= DIG", "2:DIGIT 3:DIGIT"),
        ("n:NUMBER", "3:NUMBER 5:NUMBER 8:NUMBER"),
        ("e '", "4:PLUS 5:PLUS 7:PLUS 8:'+' 10:PLUS"),
        ("push(", "4:inner 5:inner"),
        ("pub e", "8:e 8:e 8:e 8:e 8:e 10:e"),
        ("\nlist<e", "9:e 9:e"),
        ("#[if(", "9:F 9:F"),
        ("left Tw", "8:Twice 8:Twice 10:Twice"),
    ] {
        let place = client.edit("g.llg", &at(ALL, before));
        assert_eq!(client.references(place).join(" ").replace("g.llg:", ""), expected);
    }
    let found = client.ask("definition", &at(ALL, "e '"));
    assert_eq!(client.places(&found), ["g.llg:4:PLUS", "g.llg:5:PLUS"]);
    assert_eq!(client.ask("definition", &at(ALL, "{ NUM")), Value::Null);
    assert_eq!(list(&client.ask("documentHighlight", &at(ALL, "= DIG"))).len(), 2);
}

#[test]
fn definitions_are_found_in_half_typed_text() {
    let mut client = Client::new();
    for broken in [
        "(tar‸get",
        "\"a \"b\" | tar‸get",
        "[(tar‸get]",
        "tar‸get => { f(",
        "$ tar‸get ) r\"",
        "/* tar‸get",
        "x: | tar‸get |",
    ] {
        for header in ["grammar g;", "grammar ;", "#[tree grammar g"] {
            let found = client.ask(
                "definition",
                &format!("{header}\npub s = {broken}\nt = \";\" \"(\";\ntarget = \"𝄞\";"),
            );
            assert_eq!(client.places(&found), ["g.llg:4:target"], "{header} {broken}");
        }
    }
}

#[test]
fn a_rename_changes_every_use_and_nothing_else() {
    let mut client = Client::new();
    for (before, new, expected) in [
        ("n:NUM", "𐐀", ALL.replace("NUMBER", "𐐀").replace("{ 𐐀", "{ NUMBER")),
        ("left PL", "r#do", ALL.replace("PLUS", "r#do")),
        ("push(", "text", ALL.replace("inner", "text")),
        ("left Tw", "Times", ALL.replace("Twice", "Times")),
        ("\nlist<e", "T", ALL.replace("<e, const F> = #[if(F)] e", "<T, const F> = #[if(F)] T")),
    ] {
        let place = client.edit("g.llg", &at(ALL, before));
        client.rename(place, new).unwrap();
        assert_eq!(client.text("g.llg"), expected);
    }
    let place = client.edit("g.llg", "grammar g; pub s = café r#café; caf‸e\u{301} = ;");
    client.rename(place, "t").unwrap();
    assert_eq!(client.text("g.llg"), "grammar g; pub s = t t; t = ;");
}

#[test]
fn a_rename_that_could_change_a_meaning_is_refused() {
    let mut client = Client::new();
    for (text, new, reason) in [
        (at(ALL, "pub e"), "DIGIT", "already declared, in line 2"),
        (at(ALL, "pub e"), "two words", "not an identifier"),
        (at(ALL, "pub e"), "a = ; b", "not an identifier"),
        (at(ALL, "pub e"), "", "not an identifier"),
        (at(ALL, "pub e"), "error", "write `r#error`"),
        (at(ALL, "left PL"), "Twice", "another meaning"),
        (at(ALL, "= DIG"), "until", "another meaning"),
        (at(ALL, "push("), "main", "another meaning"),
        (at(ALL, "include ma"), "top", "top level"),
        (at(ALL, "e '"), "x", "a literal"),
        (at(ALL, "u8 = n"), "x", "a name in Rust"),
        (at(ALL, "frag"), "x", "no name"),
        (grammar("pub s = t<u>; t<T> = T u; ‸u = ;"), "T", "another meaning"),
        (grammar("pub s = t<s>; t<‸T> -> Vec<T> = T*;"), "U", "the Rust in this rule"),
        (grammar("pub s = ‸t;"), "u", "not declared"),
        (grammar("pub s = ‸t; t = (;"), "u", "syntax error"),
    ] {
        let place = client.edit("g.llg", &text);
        let refusal = client.rename(place, new).expect_err(reason);
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn a_hover_tells_what_the_analysis_knows() {
    let mut client = Client::new();
    let mut hover = |rules: &str| {
        let place = client.edit("g.llg", &format!("#[lookahead(*)] {}", grammar(rules)));
        client.diagnostics("g.llg");
        client.request("textDocument/hover", place)["contents"]["value"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let expected = "```llg\nt = \"(\" t \")\" | \"x\" \"y\";\n```\n\nIn *brackets*.\n\n---\n\n\
        **FIRST:** `\"(\" \"x\"`\n\n**FOLLOW:** ``\"`\" \")\"``\n\n**Shortest sentence:** `\"x\" \"y\"`\n\n\
        **Choices:**\n\n```text\nt: 1 token\n    between \"(\" t \")\" | \"x\" \"y\"\n```";
    let shown = hover("pub s = ‸t \"`\";\n/// In *brackets*.\nt = \"(\" t \")\" | \"x\" \"y\";");
    assert_eq!(shown, expected);
    for (rules, part) in [
        (r#"pub ‸s = a | b; a = "(" a ")" | "x"; b = "(" b ")" | "y";"#, "s: scan"),
        (r#"pub ‸s = "a"*;"#, "`\"a\" ε`\n\n**FOLLOW:** `$`\n\n**Shortest sentence:** `ε`"),
        (r#"pub ‸s = !"a" t; t = "a" | "b" "c";"#, "**Shortest sentence:** `\"b\" \"c\"`"),
        (r#"pub s = ‸l<"a"> l<"b">; l<T> = T;"#, "**`l<\"b\">`**\n\n**FIRST:** `\"b\"`"),
        (r#"pub ‸s = "a" nothing;"#, "**FIRST:** `\"a\"`"),
        (r#"pub ‸s = "a" | "a";"#, "once the errors are mended"),
        ("pub s = ‸A;\n/// An a.\ntoken A = \"a\";", "token A = \"a\";\n```\n\nAn a."),
    ] {
        let shown = hover(rules);
        assert!(shown.contains(part), "{shown}");
    }
}

#[test]
fn completion_offers_what_can_stand_there() {
    let mut client = Client::new();
    let rest = "\nrule = A;\ntoken A = F;\nskip S = \" \";\nfragment F = \"f\";\nmode m { }";
    for (text, expected) in [
        ("pub s = (\"a\" ‸", "s rule A error do"),
        ("pub s = r‸;", "s rule A error do"),
        ("pub s = a => { 1 } // c\n    | ‸;", "s rule A error do"),
        ("t<T> = ‸", "T t rule A error do"),
        ("t<const G> = #[if(‸)] A;", "G"),
        ("fragment B = ‸", "B A S F"),
        ("token B = \"b\" -> ‸", "push pop switch enter more"),
        ("token B = \"b\" -> push(‸);", "main m"),
        ("#[greedy(‸", "A S"),
        ("precedence r‸", "rule"),
        ("precedence rule { left A; ‸ }", "left right nonassoc prefix postfix"),
        ("precedence rule { left ‸ }", "rule A S"),
        ("mode n { skip \"x\"; ‸ }", "token skip include"),
        (
            "precedence rule { left A; }\nto‸",
            "pub token skip fragment precedence soft mode lines include use extern",
        ),
        ("pub s = \"a‸\";", ""),
        ("pub s = A => { a‸ };", ""),
        ("// a‸", ""),
    ] {
        let items = client.ask("completion", &format!("grammar g;\n{text}{rest}"));
        let labels = Vec::from_iter(list(&items).iter().map(|it| it["label"].as_str().unwrap()));
        assert_eq!(labels.join(" "), expected, "{text}");
    }
    let items = client.ask("completion", "#[‸zzzzzzzz] grammar g; pub s = ;");
    let labels = Vec::from_iter(list(&items).iter().map(|it| it["label"].as_str().unwrap()));
    let message = client.diagnostics("g.llg")[0]["message"].to_string();
    assert!(message.ends_with(&format!("the attributes are {}\"", labels.join(", "))), "{message}");
}

#[test]
fn symbols_are_nested_for_an_editor_that_takes_that() {
    let names = |symbols: &Value| {
        Vec::from_iter(list(symbols).iter().map(|it| it["name"].as_str().unwrap())).join(", ")
    };
    let mut client = Client::new();
    assert_eq!(
        names(&client.ask("documentSymbol", ALL)),
        "g, DIGIT, NUMBER, PLUS, inner, PLUS, e, list, precedence e"
    );
    assert_eq!(names(&client.request("workspace/symbol", json!({ "query": "nmb" }))), "NUMBER");
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let symbols = Client::with(Folder::new(), nested).ask("documentSymbol", ALL);
    assert_eq!(names(&symbols[4]["children"]), "PLUS");
}

#[test]
fn semantic_tokens_tell_rules_from_tokens() {
    let mut client = Client::uninitialized(Folder::new());
    let server = client.request("initialize", json!({ "capabilities": {} }));
    let types = &server["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let text = "#[tree] grammar g; /* 𝄞\r\n*/ pub S = v:\"𝄞\" t S;\r\ntoken t = r\"a\"{2};";
    let data = client.ask("semanticTokens/full", text)["data"].take();
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in list(&data).chunks(5) {
        let [down, right, length, kind, modifiers] =
            [0, 1, 2, 3, 4].map(|it| token[it].as_u64().unwrap() as usize);
        (line, column) = (line + down, right + if down == 0 { column } else { 0 });
        let units = Vec::from_iter(text.lines().nth(line).unwrap().encode_utf16());
        let word = String::from_utf16(&units[column..column + length]).unwrap();
        found.push(format!("{word} {}{}", types[kind].as_str().unwrap(), "!".repeat(modifiers)));
    }
    let expected = "tree decorator, grammar keyword, g namespace!, /* 𝄞 comment, */ comment, pub keyword, \
        S function!, v variable!, \"𝄞\" string, t enumMember, S function, token keyword, t enumMember!, \
        r\"a\" regexp, 2 number";
    assert_eq!(found.join(", "), expected);
}

#[test]
fn no_damage_to_a_grammar_makes_a_request_fail() {
    let mut client = Client::new();
    client.folder.write("other.llg", "other(a: A) = e;");
    for seed in seeds(40) {
        let mut random = Rng::new(seed);
        let mut text =
            Vec::from_iter(format!("{ALL}lines {{ newline N; }} include \"other.llg\";").chars());
        text.truncate(text.len() - random.below(2) * random.below(text.len()));
        for _ in 0..3 {
            let at = random.below(text.len() + 1);
            let removed = at..text.len().min(at + random.below(6));
            text.splice(
                removed,
                random.pick(&["", "\"", "(", "}", "/*", "𝄞", "'", "\n", "<", "#[", "é;"]).chars(),
            );
        }
        text.insert(random.below(text.len() + 1), '‸');
        let mut place = client.edit("g.llg", &String::from_iter(&text));
        place["newName"] = "x".into();
        for method in [
            "completion",
            "definition",
            "documentSymbol",
            "formatting",
            "rename",
            "semanticTokens/full",
            "hover",
        ] {
            let code =
                client.response(&format!("textDocument/{method}"), place.clone())["error"]["code"]
                    .take();
            assert!(
                code.is_null() || method == "rename" && code == -32803,
                "{method} in {}",
                String::from_iter(text)
            );
        }
        let diagnostics = client.diagnostics("g.llg");
        assert!(
            diagnostics.iter().all(|it| it["code"].is_string() || it["severity"] == 3),
            "{diagnostics:?}"
        );
    }
}
