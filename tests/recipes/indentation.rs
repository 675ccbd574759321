//! Blocks by indentation. A `lines` block makes tokens of the line ends and the indentation in
//! skipped text, and the rules use those as they would use `;`, `{` and `}`.

#[derive(Debug, PartialEq)]
struct Entry<'input>(&'input str, Vec<Entry<'input>>);

ll_gen::ll_grammar! {
    grammar outline;

    skip r"\s+";
    skip r"#.*";
    token TEXT = r"[^\s#].*";

    lines {
        newline NEWLINE;
        indent INDENT DEDENT;
    }

    pub entries -> Vec<Entry<'input>> = entry+;

    entry -> Entry<'input> = text:TEXT NEWLINE below:[INDENT block:entries DEDENT]
                             => { Entry(text, below.unwrap_or_default()) };
}

#[test]
fn indented_lines_belong_to_the_line_above() -> Result<(), ll_gen::Error> {
    let source = "fruit\n  apple\n\n# sour\n  citrus\n    lime\nnuts\n  pecan";
    let leaf = |text| Entry(text, Vec::new());
    assert_eq!(
        outline::parse_entries(source)?,
        [
            Entry("fruit", vec![leaf("apple"), Entry("citrus", vec![leaf("lime")])]),
            Entry("nuts", vec![leaf("pecan")]),
        ]
    );
    Ok(())
}

#[test]
fn a_line_must_go_back_to_an_open_block() {
    let error = outline::parse_entries("fruit\n    apple\n  pear\n").unwrap_err();
    assert_eq!(
        error.to_string(),
        "3:3: the indentation of this line matches that of no open block"
    );
}
