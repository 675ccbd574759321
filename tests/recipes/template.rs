//! A template language. An input starts in `main`, so here `main` is the text, and skips nothing.
//! The code between braces has a mode of its own, which declares every token that it needs.

ll_gen::ll_grammar! {
    grammar template(look_up: &dyn Fn(&str) -> String);

    token TEXT = r"[^{]+|\{";
    token OPEN = "{{" -> push(code);

    mode code {
        skip r"\s+";
        token NAME = r"[a-z]+";
        token PIPE = "|";
        token UPPER = "upper";
        token CLOSE = "}}" -> pop;
    }

    pub page -> String = pieces:piece* => { pieces.concat() };
    piece -> String = text:TEXT => { text.to_owned() } | "{{" text:value "}}";
    value -> String = name:NAME => { look_up(name) }
                    | text:value "|" "upper" => { text.to_uppercase() };
}

#[test]
fn the_space_between_two_tags_is_text() -> Result<(), ll_gen::Error> {
    let twice = |name: &str| name.repeat(2);
    assert_eq!(template::parse_page("text {{ a }} {{ b }}", &twice)?, "text aa bb");
    assert_eq!(template::parse_page("{ a | upper } {{a|upper}}", &twice)?, "{ a | upper } AA");
    Ok(())
}
