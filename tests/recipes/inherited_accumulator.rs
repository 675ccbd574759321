//! Left-associative values from a right-recursive grammar: each use of `rest` is handed the value
//! so far. Textbooks teach this form; a left-recursive rule would do the same.

ll_gen::ll_grammar! {
    grammar sums;

    skip r"\s+";
    token NUMBER = r"[0-9]+";

    pub expr -> i64 = first:term total:rest(first) => { total };

    rest(so_far: i64) -> i64 = "+" next:term total:rest(so_far + next) => { total }
                             | "-" next:term total:rest(so_far - next) => { total }
                             | => { so_far };

    term -> i64 = digits:NUMBER =>? { digits.parse() };
}

#[test]
fn operators_apply_from_the_left() -> Result<(), ll_gen::Error> {
    assert_eq!(sums::parse_expr("9 - 5 + 2")?, 6);
    assert_eq!(sums::parse_expr("9")?, 9);
    Ok(())
}
