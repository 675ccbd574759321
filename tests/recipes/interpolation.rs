//! Strings with expressions in them. Inside a string only the tokens of the mode `string` compete,
//! so its spaces and its `//` are text. `${` goes back to `main`, and the stack lets that nest.

ll_gen::ll_grammar! {
    grammar strings;

    skip r"\s+";
    skip r"//.*";
    token NAME = r"[a-z]+";
    token QUOTE = "\"" -> push(string);
    // Every `}` pops, so every `{` must push.
    token LEFT_BRACE = "{" -> push(main);
    token RIGHT_BRACE = "}" -> pop;

    mode string {
        token TEXT = r#"[^"$\\]+|\$"#;
        token ESCAPE = r#"\\["$\\]"#;
        token OPEN = "${" -> push(main);
        token QUOTE = "\"" -> pop;
    }

    pub value -> String
        = name:NAME => { name.to_uppercase() }
        | name:NAME "(" argument:value ")" => { format!("{name}<{argument}>") }
        | "{" inner:value "}"
        | QUOTE pieces:piece* QUOTE => { pieces.concat() };

    piece -> String
        = text:TEXT => { text.to_owned() }
        | escape:ESCAPE => { escape[1..].to_owned() }
        | "${" inner:value "}";
}

#[test]
fn interpolations_nest_and_text_is_kept_whole() -> Result<(), ll_gen::Error> {
    assert_eq!(strings::parse_value(r#""a ${ f("${b}") } //c" // d"#)?, "a f<B> //c");
    assert_eq!(strings::parse_value(r#"" $1 \${ ${ { x } } ""#)?, " $1 ${ X ");
    Ok(())
}

#[test]
fn an_unclosed_string_is_reported_where_it_starts() {
    let error = strings::parse_value(r#"f("a ${b} c)"#).unwrap_err();
    assert_eq!(error.to_string(), "1:3: unclosed `\"`");
}
