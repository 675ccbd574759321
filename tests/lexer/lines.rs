//! The tokens that a `lines` block makes. The recipes have optional semicolons and an outline.

use ll_gen::{ErrorKind, Span};

ll_gen::ll_grammar! {
    #[tree]
    grammar python;
    skip r"[ \t\x0c\r\n]+";
    skip r"#.*";
    skip CONTINUATION = r"\\(\r\n?|\n)";
    token NAME = r"[a-z]+";
    token STRING = "'" until "'";
    lines {
        newline NEWLINE;
        indent INDENT DEDENT;
        except inside "(" ")";
        except in CONTINUATION;
    }
    pub tokens = (NAME | STRING | "(" | ")" | NEWLINE | INDENT | DEDENT)*;
    pub file = statement*;
    statement = NAME NEWLINE | NAME ":" NEWLINE INDENT statement+ DEDENT;
}

/// The tokens, with `;`, `{` and `}` for those of `lines`.
fn tokens(input: &str) -> String {
    let tree = python::parse_tokens(input).unwrap();
    let shown = tree.tokens().filter(|it| !it.is_skip()).map(|token| match token.kind() {
        python::Kind::Newline => ";",
        python::Kind::Indent => "{",
        python::Kind::Dedent => "}",
        _ => token.text(),
    });
    shown.collect()
}

#[test]
fn blank_lines_and_comments_make_no_token_whatever_ends_a_line() {
    for end in ["\n", "\r\n", "\r"] {
        let input = "\n# c\na # c\n\n      # c\n  b\n    c\n \nd\n  e".replace('\n', end);
        assert_eq!(tokens(&input), "a;{b;{c;}}d;{e;}");
    }
    assert_eq!([tokens(""), tokens(" \n # c")], ["", ""]);
}

#[test]
fn line_ends_do_not_count_in_brackets_tokens_and_excepted_skips() {
    assert_eq!(tokens("a (\n    b\n ) c\nd \\\n    e '\n  ' f"), "a(b)c;de'\n  'f;");
}

#[test]
fn a_byte_order_mark_and_a_form_feed_take_no_column() {
    assert_eq!(tokens("\u{feff}a\n  \x0cb\n\x0c c"), "a;b;{c;}");
    assert_eq!(tokens("\u{feff} a"), "{a;}");
}

#[test]
fn a_block_may_not_depend_on_the_width_of_a_tab() {
    assert_eq!(tokens("a\n\tb\n\t c\n\td"), "a;{b;{c;}d;}");
    for input in ["a\n\tb\n        c", "a\n  b\n\tc", "a\n\tb\n\t\tc\n        d"] {
        let error = python::parse_tokens(input).unwrap_err();
        assert_eq!(
            error.message(),
            "the block that this line belongs to depends on the width of a tab"
        );
        assert_eq!(
            (error.kind(), error.span()),
            (ErrorKind::InvalidToken, Span::new(input.len() - 1, input.len() - 1))
        );
    }
}

#[test]
fn errors_name_the_tokens_in_words() {
    let error = |input| python::parse_file(input).unwrap_err();
    assert_eq!(error("a b").to_string(), "1:3: expected `:` or end of line, found NAME `b`");
    assert_eq!(error("a\n  b").to_string(), "2:3: expected NAME or end of input, found an indent");
    assert_eq!(error("a:\nb").to_string(), "2:1: expected an indent, found NAME `b`");
    assert_eq!(error("a:\n  b:\n").kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn a_node_takes_in_no_trailing_comment_and_only_inserted_tokens_are_missing() {
    let tree = python::parse_file("a:\n  b  # c\n\n# d\ne\n").unwrap();
    let statements = tree.walk().filter(|node| node.kind() == python::Kind::Statement);
    assert_eq!(Vec::from_iter(statements.map(|it| it.text())), ["a:\n  b", "b", "e"]);
    assert!(tree.tokens().all(|token| !token.is_missing()));
    let repaired = python::recover_file("a:\nb\nc").value.unwrap().to_string();
    let block = r#"(statement "a" ":" NEWLINE (missing INDENT) (statement "b" NEWLINE) DEDENT)"#;
    assert_eq!(repaired, format!(r#"(file {block} (statement "c" NEWLINE))"#));
}

ll_gen::ll_grammar! {
    grammar go;
    skip r"\s+";
    skip "/*" until "*/";
    token NAME = r"[a-z]+";
    lines {
        newline END;
        only after NAME ")" "return";
    }
    pub statements -> Vec<usize> = (start:statement END)*;
    statement -> usize = @at:sum => { at.start } | @at:"return" [sum] => { at.start };
    sum = (NAME ["(" sum* %% "," ")"])+ % "+";
}

#[test]
fn only_the_listed_tokens_end_a_line() {
    assert_eq!(
        go::parse_statements("a +\nb(\nc,\n)\nreturn\nd /*\n*/ e").unwrap(),
        [0, 12, 19, 27]
    );
    let error = go::parse_statements("f(a\n)").unwrap_err();
    assert_eq!((error.found(), error.span()), (Some("end of line"), Span::new(3, 3)));
}

ll_gen::ll_grammar! {
    #[tree]
    grammar entries;
    skip r"\s+";
    token NAME = r"[a-z]+";
    lines { newline END; }
    pub ended = (sum END)* nothing;
    nothing = ["."];
    pub sum = NAME+ % "+";
    pub separated = sum+ % END;
    pub trailing = sum+ %% END;
    pub mixed = NAME ["." END];
}

#[test]
fn an_entry_that_cannot_end_with_a_line_end_gets_none() {
    for input in ["a + b", "a + b\n", "a + b\r\n\r\n"] {
        let (sum, recovered) = (r#"(sum "a" "+" "b")"#, entries::recover_sum(input));
        assert_eq!(entries::parse_sum(input).unwrap().to_string(), sum);
        assert_eq!((recovered.errors.len(), recovered.value.unwrap().to_string()), (0, sum.into()));
        assert!(entries::parse_ended(input).unwrap().to_string().contains("END"));
        assert!(entries::parse_trailing(input).unwrap().to_string().ends_with("END)"));
    }
    let two = entries::parse_separated("a\nb\n").unwrap();
    assert_eq!(two.to_string(), r#"(separated (sum "a") END (sum "b"))"#);
    assert_eq!(entries::parse_sum("a\n+ b").unwrap_err().found(), Some("end of line"));
}

#[test]
fn the_end_of_input_is_never_both_expected_and_found() {
    let error = entries::parse_mixed("a").unwrap_err();
    assert_eq!(error.to_string(), "1:2: expected `.` or end of input, found end of line");
}
