//! `>>` as two closing brackets in a type and as one operator in an expression. The longest match
//! would always make it one token; under `#[contextual]` it competes only where it may come next.

ll_gen::ll_grammar! {
    #[contextual]
    grammar language;

    skip r"\s+";
    // The price of context: `letx` is read as `let x`.
    #[allow(split_word)]
    token NAME = r"[a-zA-Z]+";

    pub binding -> (&'input str, String, String) = "let" NAME ":" type "=" expr ";";

    type -> String = name:NAME => { name.to_owned() }
                   | name:NAME "<" of:type+ % "," ">" => { format!("({name} of {})", of.join(", ")) };

    expr -> String = name:NAME => { name.to_owned() }
                   | a:expr op:(">" | ">=" | ">>") b:expr => { format!("({a} {op} {b})") };

    precedence expr {
        nonassoc ">" ">=";
        left ">>";
    }
}

#[test]
fn the_place_decides_what_the_characters_are() -> Result<(), ll_gen::Error> {
    let (name, ty, value) = language::parse_binding("let v: Vec<Vec<T>>= a >> b >= c;")?;
    assert_eq!(name, "v");
    assert_eq!(ty, "(Vec of (Vec of T))");
    assert_eq!(value, "((a >> b) >= c)");
    Ok(())
}
