//! Lines, columns and carets.

ll_gen::ll_grammar! {
    grammar lists;
    skip r"[ \t\r\n]+";
    token WORD = r#"\w+|"[^"]*""#;
    pub item = WORD | "[" item* % "," "]";
}

ll_gen::ll_grammar! {
    #[bytes]
    grammar binary;
    token BLOB = r"(?-u:[\x80-\xff]+)";
    pub blob = BLOB ";";
}

fn render(input: &str) -> String {
    lists::parse_item(input).unwrap_err().render("a.txt", input)
}

/// The position, the line, and the caret.
fn shown(input: &str) -> [String; 3] {
    let text = render(input);
    let lines: Vec<&str> = text.lines().collect();
    let position = lines[1].split_once("a.txt:").unwrap().1;
    assert!(
        lists::parse_item(input).unwrap_err().to_string().starts_with(&format!("{position}: "))
    );
    [position, lines[3].get(4..).unwrap_or(""), &lines[4][4..]].map(String::from)
}

#[test]
fn a_snippet_shows_the_opener_on_its_own_line() {
    let input = format!("[a,{}b  cd]", "\n".repeat(10));
    let snippet = "\
error: expected `,` or `]`, found WORD `cd`
  --> a.txt:11:4
   |
 1 | [a,
   | - this `[` is still open
...
11 | b  cd]
   |    ^^";
    assert_eq!(render(&input), snippet);
}

#[test]
fn a_snippet_shows_a_line_once() {
    let snippet = "\
error: expected `,` or `]`, found end of input
 --> a.txt:1:7
  |
1 | [a, [b
  |       ^
  |     - this `[` is still open";
    assert_eq!(render("[a, [b"), snippet);
}

#[test]
fn line_breaks_and_the_byte_order_mark_take_no_column() {
    assert_eq!(shown("\r\n\r\na b\r\n"), ["3:3", "a b", "  ^"]);
    assert_eq!(shown("\u{feff}a b"), ["1:3", "a b", "  ^"]);
    assert_eq!(shown("\u{feff}"), ["1:1", "", "^"]);
    assert_eq!(shown("a \"b\r\nc\""), ["1:3", "a \"b", "  ^^"]);
}

#[test]
fn columns_count_characters_and_carets_count_cells() {
    assert_eq!(shown("\ta\tb"), ["1:4", "    a    b", "         ^"]);
    assert_eq!(shown("漢字 かな"), ["1:4", "漢字 かな", "     ^^^^"]);
    assert_eq!(shown("\"🦀\" e\u{301}"), ["1:5", "\"🦀\" e\u{301}", "     ^"]);
}

#[test]
fn control_characters_are_escaped() {
    let line = r#""\u{1b}\u{202e}\r" \0"#;
    assert_eq!(shown("\"\u{1b}\u{202e}\r\" \0"), ["1:7", line, "                   ^^"]);
}

#[test]
fn a_huge_line_is_clipped_around_the_caret() {
    let input = format!("{} ?{}", "é".repeat(50_000), "b".repeat(50_000));
    let line = format!("...{} ?{}...", "é".repeat(59), "b".repeat(59));
    assert_eq!(shown(&input), ["1:50002".into(), line, " ".repeat(63) + "^"]);
    assert!(render(&format!("a{} ?", "\u{301}".repeat(100_000))).len() < 2000);
    assert!(render(&format!("[{} ?", "a,".repeat(100_000))).len() < 2000);
}

#[test]
fn bytes_that_are_not_utf8_take_one_column_each() {
    let input = b"\xc3\xa9\xff\xfe!";
    let error = binary::parse_blob(input).unwrap_err();
    assert_eq!(error.to_string(), "1:4: expected `;`, found `!`");
    assert!(error.render("blob", input).ends_with("1 | é\\xff\\xfe!\n  |          ^"));
}

#[test]
fn any_source_can_be_rendered() {
    let error = lists::parse_item("\n[a,\n b c]").unwrap_err();
    for source in ["", "\u{feff}", "\n", "漢字漢字漢字", "\r\n\r\n\r\n\r\n\r\n"] {
        assert!(error.render("other", source).contains('^'), "{source:?}");
    }
}
