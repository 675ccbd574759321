//! Warnings for grammars that build, but read some input as their author cannot have meant.

use ll_gen_codegen::source::Source;

const WORDS: &str = r#"token ID = r"[a-z]+";"#;
const QUOTED: &str = r##"token T = r#"[^"]+"#; pub s = "\"" [T] "\"";"##;

/// Each warning of a grammar that builds, as its code and its example.
fn warnings(attributes: &str, body: &str) -> Vec<String> {
    let text = format!("#[allow(unused_token, unused_lookahead)] {attributes} grammar g; {body}");
    let checked = ll_gen_codegen::check(&Source::new("g.llg", &text));
    assert!(checked.parser.is_some(), "{text}: {:?}", checked.diagnostics);
    let example = |note: &str| note.split('`').nth(1).unwrap_or_default().to_owned();
    let diagnostics = checked.diagnostics.iter();
    diagnostics.map(|it| format!("{}: {}", it.code.name(), example(&it.notes.concat()))).collect()
}

fn contextual(body: &str) -> Vec<String> {
    warnings("#[contextual]", body)
}

#[test]
fn a_skip_that_takes_the_blanks_of_a_text_is_reported() {
    assert_eq!(contextual(&format!(r#"skip r"\s+"; {QUOTED}"#)), [r#"skipped_text: " ""#]);
    let template = r#"skip " "; token TEXT = r"[^{]+"; pub s = {TEXT | "{" ID "}"};"#;
    assert_eq!(contextual(&format!("{template} {WORDS}")), ["skipped_text:  "]);
    let character = r#"skip " "; token C = r"[^']"; pub s = "'" C "'";"#;
    assert_eq!(warnings("", character), ["skipped_text: ' '"]);
    let indent = r#"skip r"[ \t]+"; pub s = "\t" ID;"#;
    assert_eq!(warnings("", &format!("{indent} {WORDS}")), [r"skipped_text:  \ta"]);
}

#[test]
fn a_skip_that_runs_on_over_other_lines_is_reported() {
    let with = |skip| warnings("", &format!("{WORDS} {skip}; pub s = ID;"));
    for line in [r##"skip "#" .*"##, r#"skip r"(?s)#.*""#] {
        assert_eq!(with(line), [r"endless_skip: #\nx\n#"]);
    }
    assert_eq!(with(r#"skip "/*" .* "*/""#), [r"endless_skip: /**/\nx\n/**/"]);
    assert_eq!(with(r##"skip "#" .* "\n""##), [r"endless_skip: #\n\nx\n#\n"]);
    for sound in [
        r##"skip r"#.*""##,
        r#"skip r"[^a-z]+""#,
        r#"skip "/*" until "*/""#,
        r#"skip "/*" (!"*/" .)* "*/""#,
        r#"#[allow(endless_skip)] skip "__END__" .*"#,
    ] {
        assert_eq!(with(sound), [""; 0], "{sound}");
    }
}

#[test]
fn a_comment_that_starts_inside_a_text_is_reported() {
    let with = |skip| contextual(&format!("{QUOTED} skip {skip};"));
    assert_eq!(with(r#"r"//[^\n]*""#), [r#"skipped_text: "//""#]);
    assert_eq!(with(r#""/*" until "*/""#), [r#"skipped_text: "/*""#]);
}

#[test]
fn a_skip_that_takes_a_line_end_is_reported() {
    let lines = |tokens, end| warnings("", &format!("{tokens} {WORDS} pub s = ID {end} ID;"));
    assert_eq!(lines(r#"skip r"\s+";"#, r#""\n""#), [r"skipped_newline: a \na"]);
    assert_eq!(lines(r#"token N = r"\r?\n"; skip r"\s+";"#, "N"), [r"skipped_newline: a \na"]);
    assert_eq!(lines(r#"skip r"[\r\n]+";"#, r#""\n""#), [r"skipped_newline: a\n\na"]);
    for comment in [r##"skip r"#[^\n]*\n?";"##, r##"skip "#" until "\n";"##] {
        assert_eq!(lines(comment, r#""\n""#), [r"skipped_newline: a#x\na"]);
    }
}

#[test]
fn a_keyword_that_splits_a_word_is_reported() {
    let rules = |rules| contextual(&format!(r#"skip " "; {WORDS} {rules}"#));
    assert_eq!(rules(r#"pub s = "as" ID;"#), ["split_word: asa"]);
    assert_eq!(rules(r#"pub s = ID ["not" "in" "(" ")"];"#), ["split_word: a notin()"]);
    assert_eq!(rules(r#"token AS = r"(?i)AS"; pub s = "(" AS ID ")";"#), ["split_word: (asa)"]);
    // Only the second caller of `k` keeps a name from competing.
    assert_eq!(rules(r#"pub s = k ID | ID | "(" k ID; k = "as";"#), ["split_word: (asa"]);
}

#[test]
fn sound_grammars_get_no_warning() {
    let line = r#"pub s = ID "\n";"#;
    for (attributes, body) in [
        ("", r#"skip " "; pub s = "as" ID;"#.to_owned()),
        ("", format!(r##"skip r"[ \t]+"; skip r"#[^\n]*"; skip "/*" until "*/"; {line}"##)),
        ("", format!(r#"skip r"[ \t]+"; skip "\\\n"; skip r"\n[ \t]+"; {line}"#)),
        ("", r#"skip r"[ \n]"; pub s = ID "\n";"#.to_owned()),
        ("", r#"token N = r"\s*\n\s*"; skip r"\s+"; pub s = ID N;"#.to_owned()),
        ("", r#"skip r"\s+"; token ANY = r"."; pub s = {ANY};"#.to_owned()),
        ("", r#"skip r"--[^\n]*"; skip " "; token OP = r"[-+]+"; pub s = ID OP ID;"#.to_owned()),
        ("#[contextual]", r#"skip " "; pub s = "as" ID | ID;"#.to_owned()),
        ("#[contextual]", r#"skip " "; pub s = "if" "(" ID ")";"#.to_owned()),
        ("#[contextual]", r#"pub s = "as" ID;"#.to_owned()),
        ("#[contextual]", format!(r#"{QUOTED} skip r"\s+";"#)),
        (
            "#[contextual]",
            r#"skip " "; token N = r"[0-9]+"; token W = r"\w+"; pub s = "v" N;"#.into(),
        ),
        ("#[contextual] #[lookahead(2)]", r#"skip " "; pub s = ["!" "as" ID] "!" ID;"#.to_owned()),
    ] {
        assert_eq!(warnings(attributes, &format!("{WORDS} {body}")), [""; 0], "{body}");
    }
}

// The meaning of these grammars is that of release 0.1.
ll_gen::ll_grammar! {
    #[contextual]
    grammar allowed;
    #[allow(skipped_text, skipped_newline)] skip r"\s+";
    #[allow(split_word)] token ID = r"[a-z]+";
    token T = r#"[^"]+"#;
    pub quoted -> Option<&'input str> = "\"" text:[T] "\"" => { text };
    pub alias -> &'input str = "as" ID;
    pub line = ID "\n";
}

#[test]
fn the_examples_are_misread_as_the_warnings_say() {
    assert_eq!(allowed::parse_quoted(r#"" ""#).unwrap(), None);
    assert_eq!(allowed::parse_alias("asc").unwrap(), "c");
    assert!(allowed::parse_line("a\n").is_ok() && allowed::parse_line("a \n").is_err());
}

#[test]
fn one_allow_covers_every_keyword() {
    let rules = r#"skip " "; pub s = "use" ID "as" ID;"#;
    assert_eq!(contextual(&format!("{WORDS} {rules}")).len(), 1);
    assert_eq!(contextual(&format!("#[allow(split_word)] {WORDS} {rules}")).len(), 0);
}

#[test]
fn each_token_is_judged_in_its_own_mode() {
    let with = |skip: &str| {
        let text = r##"token T = r#"[^"]+"#; token Q = "\"" -> pop;"##;
        let main = r#"skip r"\s+"; skip r"//.*"; token Q = "\"" -> push(m); pub s = ID Q [T] Q;"#;
        contextual(&format!("{main} {WORDS} mode m {{ {skip} {text} }}"))
    };
    assert_eq!(with(""), [""; 0]);
    assert_eq!(with(r#"skip " ";"#), [r#"skipped_text: a" ""#]);
}
