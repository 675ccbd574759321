//! Statements that end at a line end, as in Kotlin and Swift. The `lines` block says which line ends
//! count, so the rules mention them only where a statement ends.

ll_gen::ll_grammar! {
    grammar script;

    skip r"\s+";
    skip r"//.*";
    token NAME = r"[a-z]+";

    lines {
        newline NEWLINE;
        except inside "(" ")";
        also inside "{" "}";
        except after "+" ";" "{";
        except before ".";
    }

    pub statements -> Vec<String> = sum* %% (";" | NEWLINE);

    sum -> String = left:sum "+" right:chain => { format!("{left}+{right}") } | chain;

    chain -> String
        = left:chain "." name:NAME => { format!("{left}.{name}") }
        | left:chain "(" arguments:sum* % "," ")" => { format!("{left}({})", arguments.join(",")) }
        | "{" body:statements "}" => { format!("{{{}}}", body.join(";")) }
        | name:NAME => { name.to_owned() };
}

#[test]
fn a_chain_goes_on_at_a_leading_dot() -> Result<(), ll_gen::Error> {
    let source = "list\n  .map\n\n  // and then\n  .sum\na +\n  b; c\n\nlast";
    for line_end in ["\n", "\r\n", "\r"] {
        let source = source.replace('\n', line_end);
        assert_eq!(script::parse_statements(&source)?, ["list.map.sum", "a+b", "c", "last"]);
    }
    Ok(())
}

#[test]
fn line_ends_count_again_in_braces_inside_parentheses() -> Result<(), ll_gen::Error> {
    assert_eq!(
        script::parse_statements("run(\n  a,\n  {\n    b\n    c\n  }\n)\n")?,
        ["run(a,{b;c})"]
    );
    Ok(())
}
