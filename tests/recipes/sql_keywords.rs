//! Keywords that are not reserved. `#[ignore_case]` lets literals match in any case, and under
//! `#[contextual]` a word is a keyword only where that keyword could stand.

#[derive(Debug, PartialEq)]
struct Select<'a> {
    columns: Vec<&'a str>,
    table: &'a str,
    order: Option<(&'a str, Direction)>,
}

#[derive(Debug, PartialEq)]
enum Direction {
    Ascending,
    Descending,
}

ll_gen::ll_grammar! {
    #[contextual]
    #[ignore_case]
    grammar sql;

    skip r"\s+";
    // The price of context: `selectx` is read as `select x`.
    #[allow(split_word)]
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";

    pub select -> Select<'input> =
        "select" columns:NAME+ % "," "from" table:NAME order:["order" "by" NAME direction]
        => { Select { columns, table, order } };

    direction -> Direction = "asc"? => { Direction::Ascending }
                           | "desc" => { Direction::Descending };
}

#[test]
fn keywords_match_in_any_case() -> Result<(), ll_gen::Error> {
    assert_eq!(
        sql::parse_select("Select Id FROM users order BY Age")?,
        Select { columns: vec!["Id"], table: "users", order: Some(("Age", Direction::Ascending)) }
    );
    Ok(())
}

#[test]
fn a_column_may_be_named_like_a_keyword() -> Result<(), ll_gen::Error> {
    let select = sql::parse_select("SELECT from, desc FROM order ORDER BY desc DESC")?;
    assert_eq!(select.columns, ["from", "desc"]);
    assert_eq!(select.table, "order");
    assert_eq!(select.order, Some(("desc", Direction::Descending)));
    Ok(())
}
