//! Long inputs. None of these tests would end in hours if lexing took quadratic time.

use ll_gen::ll_grammar;

const MILLION: usize = 1_000_000;

ll_grammar! {
    grammar greedy;
    token RUN = r"x+y";
    pub all -> Vec<&'input str> = ("x" | RUN)*;
}

ll_grammar! {
    grammar fused;
    token RUN = r"x+y";
    pub all -> Vec<&'input str> = "x"*;
    pub run = RUN;
}

ll_grammar! {
    #[contextual]
    grammar contextual;
    token RUN = r"x+y";
    token TEXT = r"[a-z]+";
    pub all -> Vec<&'input str> = (("x" | RUN) "x")*;
    pub text = TEXT;
}

#[test]
fn backing_up_takes_linear_time() {
    assert_eq!(greedy::parse_all("xx").unwrap(), ["x", "x"]);
    assert_eq!(greedy::parse_all("xxy").unwrap(), ["xxy"]);
    assert_eq!(greedy::parse_all(&"x".repeat(MILLION)).unwrap().len(), MILLION);
}

#[test]
fn backing_up_takes_linear_time_with_every_cursor() {
    let input = "x".repeat(MILLION / 4);
    assert_eq!(fused::parse_all(&input).unwrap().len(), input.len());
    assert_eq!(contextual::parse_all(&input).unwrap().len(), input.len() / 2);
    assert!(greedy::parse_all(&(input + "?")).is_err());
}

ll_grammar! {
    grammar texts;
    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    skip "(*" nested "*)";
    skip r"#[^\n]*";
    token STRING = r#""([^"\\]|\\.)*""#;
    pub all -> Vec<&'input str> = (STRING | "/" | "*")*;
}

#[test]
fn comments_that_never_close_take_linear_time() {
    assert_eq!(texts::parse_all(&"/* ".repeat(MILLION / 10)).unwrap().len(), MILLION / 5);
}

#[test]
fn a_huge_token_needs_no_stack() {
    let input = format!("\"{}\"", "é and \\\" ".repeat(MILLION));
    assert_eq!(texts::parse_all(&input).unwrap()[0].len(), 10 * MILLION + 2);
    let input = "(*".repeat(MILLION / 4) + &"*)".repeat(MILLION / 4);
    assert_eq!(texts::parse_all(&input).unwrap().len(), 0);
}

#[test]
fn a_million_comments_need_no_stack() {
    assert_eq!(texts::parse_all(&("/**/#\n".repeat(MILLION / 2) + "*")).unwrap(), ["*"]);
}
