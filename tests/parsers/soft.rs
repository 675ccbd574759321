//! Soft keywords.

use ll_gen::{Tree, TreeKind, ll_grammar};

use crate::refusal;

/// The name of each token's kind. A missing one has a `?` after it.
fn kinds<K: TreeKind>(tree: &Tree<'_, K>) -> String {
    let tokens = tree.tokens().filter(|token| !token.is_skip());
    let names =
        tokens.map(|it| it.name().replace('"', "") + if it.is_missing() { "?" } else { "" });
    Vec::from_iter(names).join(" ")
}

ll_grammar! {
    grammar aliases;
    skip " ";
    token ID = r"[a-z]+";
    soft ID "type" "as";

    pub stmt -> String
        = "type" name:ID "=" value:value ";" => { format!("declare {name} {value}") }
        | name:ID "=" value:value ";" => { format!("assign {name} {value}") };
    value -> String = a:ID "as" b:ID => { format!("{a}:{b}") } | a:ID => { a.to_owned() };

    pub until -> Vec<&'input str> = words:(~"as")* "as" .;
    pub tested -> u8 = !"type" ID => { 1 } | &ID "type" => { 2 };
    pub signs -> usize = signs:(~ID)* ID => { signs.len() };
}

#[test]
fn a_soft_keyword_is_a_name_where_no_rule_asks_for_it() -> Result<(), ll_gen::Error> {
    assert_eq!(aliases::parse_stmt("type = a;")?, "assign type a");
    assert_eq!(aliases::parse_stmt("type a = b;")?, "declare a b");
    assert_eq!(aliases::parse_stmt("type type = as as as;")?, "declare type as:as");
    Ok(())
}

#[test]
fn a_soft_keyword_never_splits_a_word() {
    assert_eq!(aliases::parse_stmt("asc = asc;").unwrap(), "assign asc asc");
    assert_eq!(refusal(aliases::parse_stmt("a = b asc;")), (6, "`;` `as`".into()));
}

#[test]
fn errors_name_a_soft_keyword_only_where_a_rule_asks_for_it() {
    assert_eq!(refusal(aliases::parse_stmt(";")), (0, "ID `type`".into()));
    assert_eq!(refusal(aliases::parse_stmt("type ;")), (5, "ID `=`".into()));
    assert_eq!(aliases::parse_stmt("a = ;").unwrap_err().message(), "expected ID, found `;`");
}

#[test]
fn in_predicates_and_sets_a_name_stands_for_its_soft_keywords() -> Result<(), ll_gen::Error> {
    assert_eq!(aliases::parse_until("a type = as as")?, ["a", "type", "="]);
    assert_eq!(refusal(aliases::parse_until("as as as")).0, 6);
    assert_eq!(["a", "as", "type"].map(|it| aliases::parse_tested(it).unwrap()), [1, 1, 2]);
    assert_eq!(aliases::parse_signs("= ; type")?, 2);
    assert_eq!(refusal(aliases::parse_signs("type a")).0, 5);
    Ok(())
}

ll_grammar! {
    #[tree]
    #[ignore_case]
    grammar trees;
    skip " ";
    token ID = r"[a-zA-Z]+";
    soft ID "type" "as" "not" "and";

    pub file = stmt*;
    stmt = "type" ID "=" expr ";" | ID "=" expr ";" | "[" list;
    expr = expr "and" expr | expr "as" ID | "(" "not" ID ")" | "(" ID ")" | ID;
    precedence expr { left "and"; postfix "as"; }
    list = ("type" ",")* "]" | (ID ",")* ">" .;
}

#[test]
fn in_a_tree_a_soft_keyword_has_the_kind_that_it_is_used_as() {
    for (input, right) in [
        ("TYPE = As;", "ID = ID ;"),
        ("type type = and AND and as as;", "type ID = ID and ID as ID ;"),
        ("a = (not) and (not not);", "ID = ( ID ) and ( not ID ) ;"),
        ("[type, type, ]", "[ type , type , ]"),
        ("[type, type, as, > type", "[ ID , ID , ID , > ID"),
    ] {
        assert_eq!(kinds(&trees::parse_file(input).unwrap()), right);
    }
}

#[test]
fn recovery_keeps_the_kinds_and_inserts_a_name() {
    let recovered = trees::recover_file("type = ; type as = type;");
    assert_eq!(recovered.errors.len(), 1);
    assert_eq!(kinds(&recovered.value.unwrap()), "ID = ID? ; type ID = ID ;");
}

ll_grammar! {
    #[tree]
    #[ordered]
    grammar scanned;
    skip " ";
    token ID = r"[a-z]+";
    soft ID "match" "end";

    pub stmt = "match" nested ":" | ID nested | words "end";
    nested = "(" nested ")" | ID;
    words = "!" ID*;
}

#[test]
fn lookahead_scans_and_order_decide_as_for_any_choice() {
    for (input, right) in [
        ("match (((end))):", "match ( ( ( ID ) ) ) :"),
        ("match (((end)))", "ID ( ( ( ID ) ) )"),
        ("! end match end", "! ID ID end"),
    ] {
        assert_eq!(kinds(&scanned::parse_stmt(input).unwrap()), right);
    }
}

ll_grammar! {
    #[contextual]
    grammar infix;
    skip " ";
    token ID = r"[a-z]+";
    soft ID "to" "from";

    pub query -> String = "from" expr;
    expr -> String
        = a:expr name:ID b:expr => { format!("({a} {name} {b})") }
        | a:expr "!" "to" => { a }
        | "<" lists:words+ ">" => { format!("{lists:?}") };
    precedence expr { left ID; left "to"; postfix "!"; }
    #[greedy(ID)]
    words -> usize = words:ID+ => { words.len() };
}

#[test]
fn in_greedy_and_precedence_a_name_stands_for_its_soft_keywords() {
    let value = infix::parse_query("from <to from> from <a> to <b> ! to").unwrap();
    assert_eq!(value, "([2] from ([1] to [1]))");
}

#[test]
fn a_contextual_lexer_splits_no_word_at_a_soft_keyword() {
    assert_eq!(refusal(infix::parse_query("fromage <a>")), (0, "`from`".into()));
}

ll_grammar! {
    #[tree]
    grammar lines;
    skip r"\s+";
    token ID = r"[a-z]+";
    soft ID "type";
    lines { newline END; only after ID; }

    pub file = (("type" ID "=" ID | ID "=" ID) END)*;
}

#[test]
fn in_lines_a_name_stands_for_its_soft_keywords() {
    let tree = lines::parse_file("type =\n type\ntype a = type").unwrap();
    assert_eq!(kinds(&tree), "ID = ID END type ID = ID END");
}

ll_grammar! {
    grammar external;
    extern tokens char { "t" = 't'; "=" = '='; LETTER = 'a'..='z'; }
    soft LETTER "t";

    pub stmt -> (u8, ()) = "t" a:LETTER "=" => { (1, a) } | a:LETTER "=" => { (2, a) };
}

#[test]
fn extern_tokens_can_be_soft() {
    let parse = |input: &str| {
        let tokens = input.char_indices().map(|(at, token)| (Ok::<_, ()>(token), at..at + 1));
        external::parse_stmt(tokens).unwrap().0
    };
    assert_eq!(["tt=", "t=", "ta=", "a="].map(parse), [1, 2, 1, 2]);
}

ll_gen::ll_grammar! {
    #[tree]
    grammar in_modes;
    token TEXT = r"[^<]+";
    token OPEN = "<" -> push(head);
    mode head {
        token NAME = r"[a-z]+" -> switch(rest);
    }
    mode rest {
        skip " ";
        token NAME = r"[a-z]+";
        token CLOSE = ">" -> pop;
    }
    soft NAME "as";
    pub all = (TEXT | "<" NAME ["as" NAME] ">")*;
}

#[test]
fn a_soft_keyword_is_in_the_modes_of_its_host_and_has_its_actions() {
    let tree = in_modes::parse_all("as<as as as>").unwrap();
    let kinds = Vec::from_iter(tree.tokens().map(|token| token.kind()));
    use in_modes::Kind::{AsKeyword, Close, Name, Open, Skip, Text};
    assert_eq!(kinds, [Text, Open, Name, Skip, AsKeyword, Skip, Name, Close]);
}
