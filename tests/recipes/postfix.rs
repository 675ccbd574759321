//! Translating while parsing: `do` blocks write the output as the input goes by, and no tree is
//! built. A grammar parameter is visible in all of them.

ll_gen::ll_grammar! {
    grammar infix(out: &mut Vec<&'input str>);

    skip r"\s+";
    token OPERAND = r"[a-z0-9]+";

    pub expr = term { op:("+" | "-") term do { out.push(op) } };
    term = factor { op:("*" | "/") factor do { out.push(op) } };
    factor = operand:OPERAND do { out.push(operand) } | "(" expr ")";
}

fn postfix(input: &str) -> Result<String, ll_gen::Error> {
    let mut out = Vec::new();
    infix::parse_expr(input, &mut out)?;
    Ok(out.join(" "))
}

#[test]
fn operators_come_after_their_operands() -> Result<(), ll_gen::Error> {
    assert_eq!(postfix("9 - 5 + 2")?, "9 5 - 2 +");
    assert_eq!(postfix("a * (b + c) - d / e")?, "a b c + * d e / -");
    Ok(())
}
