//! Tokens that begin well and go wrong.

use ll_gen::ErrorKind;

ll_gen::ll_grammar! {
    #[tree]
    grammar values;
    skip r"\s+";
    #[display("a string")] token STRING = r#""([^"\\\x00-\x1f]|\\[n"]|\\u[0-9]{4})*""#;
    #[display("a text")] token TEXT = r"<([^>\\]|\\n)*>";
    #[display("a number")] token NUMBER = r"-?[0-9]+";
    pub list = (STRING | TEXT | NUMBER)* % ",";
}

#[test]
fn a_flaw_in_a_string_is_one_error_that_names_it() {
    for (string, flaw) in [
        (r#""a\qb""#, r"\q"),
        (r#""\é \" \q""#, r"\é"),
        (r#""\u12""#, r#"\u12""#),
        ("\"a\tb\"", r"\t"),
    ] {
        let input = format!(r#"1, {string}, "c""#);
        let recovered = values::recover_list(&input);
        let [error] = &recovered.errors[..] else { panic!("{:?}", recovered.errors) };
        assert_eq!(error.message(), format!("invalid string: unexpected `{flaw}`"));
        assert_eq!((error.kind(), &input[error.span().range()]), (ErrorKind::InvalidToken, string));
        assert!(recovered.value.unwrap().to_string().ends_with(r#"(missing STRING) "," "\"c\"")"#));
    }
}

#[test]
fn a_flawed_string_ends_with_its_line() {
    let error = values::parse_list("\"a\\q, 1\n, \"b\"").unwrap_err();
    assert_eq!(error.span().range(), 0..7);
}

#[test]
fn a_snippet_points_at_the_flaw_too() {
    let input = "<a\nb\\q>";
    let snippet = r"error: invalid text: unexpected `\q`
 --> list:1:1
  |
1 | <a
  | ^^
2 | b\q>
  |  -- not allowed here";
    assert_eq!(values::parse_list(input).unwrap_err().render("list", input), snippet);
}

#[test]
fn only_what_has_a_closer_is_called_unclosed() {
    assert_eq!(values::parse_list("<a").unwrap_err().message(), "unclosed text");
    let error = values::parse_list("1, -").unwrap_err();
    assert_eq!(error.message(), "expected a number, a string or a text, found `-`");
}
