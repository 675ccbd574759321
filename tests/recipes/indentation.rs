//! Blocks by indentation. No regular expression can compare one line's indentation with another's,
//! so a lexer of our own turns it into tokens, and the grammar reads those.

use std::fmt;
use std::ops::Range;

enum Token<'input> {
    Text(&'input str),
    Indent,
    Dedent,
}

#[derive(Debug)]
struct UnalignedLine;

impl fmt::Display for UnalignedLine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("this line is aligned with no line above it")
    }
}

impl std::error::Error for UnalignedLine {}

fn tokens(source: &str) -> Vec<(Result<Token<'_>, UnalignedLine>, Range<usize>)> {
    let mut tokens = Vec::new();
    let mut open = vec![0];
    let mut offset = 0;
    for line in source.split_inclusive('\n') {
        let text = line.trim();
        let width = line.len() - line.trim_start().len();
        let start = offset + width;
        offset += line.len();
        if text.is_empty() {
            continue;
        }
        if open.last() < Some(&width) {
            open.push(width);
            tokens.push((Ok(Token::Indent), start..start));
        }
        while open.pop_if(|inner| *inner > width).is_some() {
            tokens.push((Ok(Token::Dedent), start..start));
        }
        let token =
            if open.last() == Some(&width) { Ok(Token::Text(text)) } else { Err(UnalignedLine) };
        tokens.push((token, start..start + text.len()));
    }
    tokens.extend(open[1..].iter().map(|_| (Ok(Token::Dedent), offset..offset)));
    tokens
}

#[derive(Debug, PartialEq)]
struct Entry<'input>(&'input str, Vec<Entry<'input>>);

ll_gen::ll_grammar! {
    grammar outline;

    extern tokens Token<'input> {
        TEXT(text: &'input str) = Token::Text(text);
        INDENT = Token::Indent;
        DEDENT = Token::Dedent;
    }

    pub entries -> Vec<Entry<'input>> = entry+;

    entry -> Entry<'input> = text:TEXT below:[INDENT block:entries DEDENT]
                             => { Entry(text, below.unwrap_or_default()) };
}

#[test]
fn indented_lines_belong_to_the_line_above() -> Result<(), ll_gen::Error> {
    let source = "fruit\n  apple\n\n  citrus\n    lime\nnuts\n  pecan";
    let leaf = |text| Entry(text, Vec::new());
    assert_eq!(
        outline::parse_entries(tokens(source))?,
        [
            Entry("fruit", vec![leaf("apple"), Entry("citrus", vec![leaf("lime")])]),
            Entry("nuts", vec![leaf("pecan")]),
        ]
    );
    Ok(())
}

#[test]
fn the_lexers_error_comes_through() {
    let source = "fruit\n    apple\n  pear\n";
    let error = outline::parse_entries(tokens(source)).unwrap_err();
    assert_eq!(&source[Range::from(error.span())], "pear");
    assert!(error.to_string().contains("aligned"), "{error}");
}
