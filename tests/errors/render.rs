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
fn carets_allow_for_sequences_that_share_their_cells() {
    let sequences = [
        ("\u{2764}\u{fe0f}", 2),
        ("\u{1f44d}\u{1f3fd}", 2),
        ("\u{1112}\u{1161}\u{11ab}", 2),
        ("1\u{fe0f}\u{20e3}", 2),
        ("\u{231a}\u{fe0e}", 1),
        ("\u{644}\u{627}", 1),
        ("\u{1fae8}", 2),
    ];
    for (text, cells) in sequences {
        assert_eq!(shown(&format!("\"{text}\" a"))[2], " ".repeat(cells + 3) + "^", "{text}");
        assert_eq!(shown(&format!("a \"{text}\""))[2], format!("  {}", "^".repeat(cells + 2)));
    }
    let joined = shown("\"\u{1f469}\u{200d}\u{1f4bb}\" a");
    assert_eq!(joined[1..], ["\"\u{1f469}\\u{200d}\u{1f4bb}\" a".into(), " ".repeat(15) + "^"]);
}

#[test]
fn clipping_never_parts_an_emoji_from_its_skin_tone() {
    let thumb = "\u{1f44d}\u{1f3fd}";
    let [_, line, caret] = shown(&format!("\"{}\" ?{}", thumb.repeat(50), "b".repeat(200)));
    assert!(line.starts_with(&format!("...{}\" ?", thumb.repeat(29))), "{line}");
    assert_eq!(caret, " ".repeat(63) + "^");
}

ll_gen::ll_grammar! {
    grammar statements;
    skip r"[ \r\n]+|#.*";
    token ID = r"[a-z]+";
    pub assignment = ID "=" ID ";";
}

ll_gen::ll_grammar! {
    grammar lines;
    pub block = "begin" "\n" "end";
}

#[test]
fn the_end_of_input_is_shown_after_the_last_token() {
    let snippet = |line| {
        format!("error: expected `;`, found end of input\n --> a:1:6\n  |\n1 | {line}\n  |      ^")
    };
    for (input, line) in [
        ("a = b", "a = b"),
        ("a = b\n", "a = b"),
        ("a = b\r\n\r\n  ", "a = b"),
        ("a = b # one\n# two", "a = b # one"),
    ] {
        let error = statements::parse_assignment(input).unwrap_err();
        assert_eq!((error.render("a", input), error.span().start), (snippet(line), input.len()));
    }
    let error = lines::parse_block("begin\n").unwrap_err();
    assert!(error.render("a", "begin\n").contains("1 | begin\n  |      ^\n"));
    let error = statements::parse_assignment("# one\n").unwrap_err();
    assert!(error.render("a", "# one\n").ends_with("1 | # one\n  |      ^"));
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
