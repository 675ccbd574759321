//! Keywords that are not reserved. `#[ignore_case]` lets literals match in any case, and a `soft`
//! keyword is a name wherever no rule asks for it.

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
    #[ignore_case]
    grammar sql;

    skip r"\s+";
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";
    soft NAME "select" "from" "order" "by" "asc" "desc";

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

#[test]
fn a_keyword_does_not_split_a_word() {
    let error = sql::parse_select("select id fromage").unwrap_err();
    assert_eq!(error.message(), "expected `,` or `from`, found NAME `fromage`");
}
