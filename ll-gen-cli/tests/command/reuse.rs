//! Templates, flags, `#[inline]` and `include` in each subcommand.

use crate::folder::{Folder, from_json, list};

const RULES: &str = r#"token NAME = r"[a-z]";
pub args = "(" list<expr<true>> ")" | "[" list<(NAME "=" NAME)> "]";
list<T> = T* %% ",";
expr<const STRUCT> = atom
    | #[if(STRUCT)] "{" list<NAME> "}"
    | "?" expr<false> "{" "}"
    | expr<STRUCT> op expr<STRUCT>
    | #[if(!STRUCT)] #[name(Shift)] expr<STRUCT> "<<" expr<STRUCT>;
#[inline] atom = NAME;
op = "+";
precedence expr { left Shift; left "+"; }"#;

#[test]
fn instances_are_named_with_their_arguments() {
    let folder = Folder::with_rules(RULES);
    for command in ["sets", "table", "explain"] {
        let text = folder.run(&format!("{command} g.llg")).ok();
        for name in ["list<expr<true>>", "list<(NAME \"=\" NAME)>", "expr<false>"] {
            assert!(text.contains(name), "{command} lacks {name}:\n{text}");
        }
    }
    folder.run("report g.llg -o report.html").ok();
    let page = folder.read("report.html");
    assert!(page.contains("href=\"#rule-expr-2\">expr&lt;false&gt;</a>"), "{page}");
    assert!(page.contains("id=\"rule-expr-2\"") && page.contains("list&lt;T&gt; = T* %%"));
    let code = folder.run("generate g.llg").ok();
    for name in ["list_expr_true", "list_name_equals_name", "expr_struct", "expr_no_struct"] {
        assert!(code.contains(&format!("fn parse_{name}(")), "{name}");
    }
}

#[test]
fn explain_shows_each_template_and_a_grammar_that_builds() {
    let folder = Folder::with_rules(RULES);
    let text = folder.run("explain g.llg").ok();
    assert!(text.contains("// list<T> = T* %% \",\";\n"), "{text}");
    folder.write("final.llg", &text);
    let (samples, _) = folder.samples(&["g.llg"]);
    assert!(samples.iter().any(|sample| sample.contains("<<")), "{samples:?}");
    let results = folder.parse_all(&["final.llg"], &samples);
    assert!(results.iter().all(|result| list(&result["errors"]).is_empty()));
}

#[test]
fn any_instance_or_inline_rule_can_be_the_start() {
    let folder = Folder::with_rules(RULES);
    let tree = |input, rule: &str| folder.pipe(input, &format!("parse g.llg --rule {rule}")).ok();
    assert_eq!(tree("a << b", "expr<false>").matches("expr").count(), 3);
    assert!(tree("a", "atom").contains("atom") && !tree("a", "expr<true>").contains("atom"));
    folder.pipe("a", "parse g.llg --rule expr").fails(2, "only `expr<true>` and `expr<false>`");
}

fn with_files(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

#[test]
fn files_are_read_once_and_as_if_written_in_place() {
    let folder = with_files(&[
        (
            "src/g.llg",
            "grammar g; skip ' '; include \"lib/a.llg\"; include \"./lib/../lib/b.llg\";
             token LATE = r\"[a-z]+\"; pub s = (pair(1) | LATE)*; last = EARLY;",
        ),
        ("src/lib/a.llg", "include \"b.llg\";\npair(n: u8) = '(' last ')';"),
        ("src/lib/b.llg", "token EARLY = r\"[a-m]+\";"),
    ]);
    let tree = folder.pipe("(abc) xyz", "parse src/g.llg --format json").ok();
    assert!(tree.contains("EARLY") && tree.contains("LATE"), "{tree}");
    folder.run("generate src/g.llg -o src/lib/b.llg").fails(2, "it is the grammar itself");
}

#[test]
fn a_message_names_the_included_file() {
    let folder = with_files(&[
        ("g.llg", "grammar g;\ninclude \"lib/a.llg\";\npub s = t;\ns2 = lost;"),
        ("lib/a.llg", "// é\n\nt = 'é' missing;\ns = 'x';"),
    ]);
    let text = folder.run("check g.llg").fails(1, "--> lib/a.llg:3:9").stderr;
    assert!(text.contains("3 | t = 'é' missing;") && text.contains("--> g.llg:4:6"), "{text}");
    let json = from_json(&folder.run("check g.llg --format json").stdout);
    let place = |it: &serde_json::Value| format!("{}:{}:{}", it["file"], it["line"], it["column"]);
    let all = list(&json["diagnostics"]);
    assert_eq!(
        Vec::from_iter(all.iter().map(place)),
        ["\"lib/a.llg\":3:9", "\"g.llg\":3:5", "\"g.llg\":4:6"]
    );
    assert_eq!(place(&all[1]["labels"][0]), "\"lib/a.llg\":4:1");
}

#[test]
fn no_declaration_runs_on_into_another_file() {
    for (text, message) in [
        ("t = 'a'", "a `;` is missing"),
        ("t = ('a';", "a.llg:1:5"),
        ("t = 'a'; #[ordered]", "`#[ordered]` belongs on"),
        ("grammar other; t = 'a';", "an included file has no header"),
        ("include \"g.llg\"; t = 'a';", "the circle is g.llg → a.llg → g.llg"),
        ("include \"none.llg\";", "cannot read `none.llg`"),
    ] {
        let folder =
            with_files(&[("g.llg", "grammar g; include \"a.llg\"; pub s = t;"), ("a.llg", text)]);
        let run = folder.run("check g.llg").fails(1, message);
        assert_eq!(run.stderr.matches("error[").count(), 1, "{}", run.stderr);
    }
}

#[test]
fn a_chain_of_files_ends_at_the_limit() {
    let folder = with_files(&[("g.llg", "grammar g; include \"1.llg\"; pub s = t;")]);
    for number in 1..250 {
        folder.write(&format!("{number}.llg"), format!("include \"{}.llg\";", number + 1));
    }
    folder.write("250.llg", "t = 'a';");
    folder.run("check g.llg").ok();
    folder.write("250.llg", "include \"251.llg\";");
    folder.run("check g.llg").fails(1, "limit of 250 included files");
}

#[test]
fn allow_on_an_include_covers_its_files() {
    let folder = with_files(&[
        (
            "g.llg",
            "grammar g; #[allow(unreachable_rule)] include \"a.llg\"; pub s = 'a'; own = 'b';",
        ),
        ("a.llg", "list<T> = T*; include \"b.llg\"; after = 'a';"),
        ("b.llg", "inner = 'a';"),
    ]);
    let warnings = folder.run("check g.llg").stderr;
    assert!(warnings.matches("warning[").count() == 1 && warnings.contains("`own`"), "{warnings}");
}

#[test]
fn an_included_file_reads_alike_however_it_was_saved() {
    let text = "\u{FEFF}// é\r\nt = \"é\" => { 1 };\r\n".replace("t =", "t -> u8 =");
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let folder = with_files(&[("g.llg", "grammar g; include \"a.llg\"; pub s -> u8 = t;")]);
    folder.write("a.llg", text[3..].replace('\r', ""));
    let plain = folder.run("generate g.llg").ok();
    for saved in [text.clone().into_bytes(), text.replace('\n', "").into_bytes(), utf16] {
        folder.write("a.llg", saved);
        assert_eq!(folder.run("generate g.llg").ok(), plain);
    }
    folder.write("a.llg", b"t = \"\xE9\";");
    folder.run("check g.llg").fails(1, "--> a.llg:1:6");
}

#[test]
fn a_macro_call_includes_from_beside_its_file_or_its_manifest() {
    let call = "ll_grammar! { grammar g; include \"a.llg\"; include \"src/b.llg\"; pub s = a b; }";
    let folder = with_files(&[
        ("Cargo.toml", ""),
        ("src/lib.rs", call),
        ("src/a.llg", "a = 'a';"),
        ("src/b.llg", "b = 'b';"),
    ]);
    folder.run("check src/lib.rs").ok();
    folder.write("a.llg", "a = 'c';");
    folder.run("check src/lib.rs").fails(1, "could mean `src/a.llg` or `a.llg`");
}

#[test]
fn the_new_words_are_still_names() {
    let folder = Folder::with_rules(
        "pub s = {inline} include \"x\";\npub t = [const] include \"x\";\n\
         include = \"i\"; inline = true; true = \"t\"; const = \"c\";",
    );
    folder.pipe("t t i x", "parse g.llg").ok();
}
