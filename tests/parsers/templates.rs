//! Templates, flags, `#[inline]` and `include`.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

fn name() -> &'static str {
    "the function"
}

ll_grammar! {
    grammar values(log: &mut Vec<String>);
    include "grammars/lists.llg";

    number -> u32 = digits:NUMBER =>? { digits.parse() };
    pair<A, B> -> (A, B) = A B;
    sum<T>(start: T) -> T = items:list<T> => { items.into_iter().fold(start, |a: T, b| a + b) };
    or_default<T> -> T = item:T? => { item.unwrap_or_else(T::default) };
    named<T> -> usize = name:NAME T do { log.push(name.to_owned()) } => { name.len() };
    signed<const SIGN> -> String = sign:[#[if(SIGN)] "-"] rest:{#[if(SIGN)] "!"} n:number
        => { format!("{SIGN} {:?} {} {n}", sign.map(|it| it.len()), rest.len()) };
    chain<T, OP> -> String = a:chain<T, OP> op:OP b:T => { format!("({a}{op}{b})") }
        | first:T => { first.to_string() };

    pub nested -> Vec<Vec<u32>> = list<within<"[", list<number>, "]">>;
    pub literal -> (&'input str, Option<u32>) = pair<"+", number?>;
    pub fields -> Vec<(&'input str, u32)> = list<(key:NAME "=" value:number)>;
    pub total -> (u32, u32) = first:or_default<number> ":" all:sum<number>(first);
    pub apart -> usize = named<("!" do { log.push(name().to_owned()) })>;
    pub signs -> (String, String) = signed<true> signed<false>;
    pub terms -> String = chain<chain<number, "*">, ("+" | "-")>;
    pub mended -> Vec<Option<u32>> = list<or_error<number>>;
    or_error<T> -> Option<T> = it:T => { Some(it) } | error => { None };
}

#[test]
fn a_parameter_has_the_value_and_the_type_of_its_argument() {
    let log = &mut Vec::new();
    assert_eq!(values::parse_nested("[1, 2], [],", log).unwrap(), [vec![1, 2], vec![]]);
    assert_eq!(values::parse_literal("+ 4", log).unwrap(), ("+", Some(4)));
    assert_eq!(values::parse_fields("a = 1, b = 2", log).unwrap(), [("a", 1), ("b", 2)]);
    assert_eq!(values::parse_total("10: 1, 2", log).unwrap(), (10, 13));
    assert_eq!(values::parse_total(": 1", log).unwrap(), (0, 1));
}

#[test]
fn an_argument_does_not_see_the_bindings_of_the_template() {
    let mut log = Vec::new();
    assert_eq!(values::parse_apart("abc !", &mut log).unwrap(), 3);
    assert_eq!(log, ["the function", "abc"]);
}

#[test]
fn what_a_flag_empties_keeps_its_type() {
    let (with, without) = values::parse_signs("- ! ! 1 2", &mut Vec::new()).unwrap();
    assert_eq!([with, without], ["true Some(1) 2 1", "false None 0 2"]);
    assert_eq!(refusal(values::parse_signs("1 -2", &mut Vec::new())), (2, "NUMBER".into()));
}

#[test]
fn instances_may_be_left_recursive_and_recover() {
    assert_eq!(
        values::parse_terms("1 - 2 * 3 * 4 + 5", &mut Vec::new()).unwrap(),
        "((1-((2*3)*4))+5)"
    );
    let mended = values::recover_mended("1, + +, 3", &mut Vec::new());
    assert_eq!((mended.value, mended.errors.len()), (Some(vec![Some(1), None, Some(3)]), 1));
}

ll_grammar! {
    #[tree]
    grammar flags;
    skip " ";
    token NAME = r"[a-z]+";
    soft NAME "as";

    pub stmt = "go" expr<true> | "try" maybe<NAME, "else">;
    #[display("an expression")]
    expr<const STRUCT> = NAME
        | #[if(STRUCT)] NAME "{" fields "}"
        | "if" expr<false> block
        | "(" expr<true> ")"
        | expr<STRUCT> infix<"+", "-"> expr<STRUCT>
        | #[if(STRUCT)] expr<STRUCT> "?" #[above("*")] expr<false> "*" "!"
        | expr<STRUCT> "*" expr<STRUCT>;
    #[inline]
    infix<A, B> = A | B;
    #[inline]
    fields = (except<"as"> ":" expr<true>)* % ",";
    except<T> = !T NAME;
    block = "{" "}";
    #[greedy(ELSE)]
    maybe<T, ELSE> = "?" maybe<T, ELSE> [ELSE T] | T;

    precedence expr {
        left infix;
        left "*";
        postfix "?";
    }
}

#[test]
fn a_flag_removes_alternatives() {
    let tree = |text| shape(flags::parse_stmt(text));
    assert_eq!(tree("go a { }"), "(stmt go (expr a { }))");
    assert_eq!(tree("go if a { }"), "(stmt go (expr if (expr a) (block { })))");
    assert_eq!(
        tree("go if (as { }) { }"),
        "(stmt go (expr if (expr ( (expr as { }) )) (block { })))"
    );
    assert_eq!(refusal(flags::parse_stmt("go if a { b: c } { }")), (10, "`}`".into()));
    let error = flags::parse_stmt("go if").unwrap_err();
    assert!(error.message().starts_with("expected an expression"), "{error}");
    assert_eq!(refusal(flags::parse_stmt("go a { as: c }")).0, 7);
}

#[test]
fn instances_share_their_kind_and_their_block() {
    let tree = flags::parse_stmt("go if a - b * c { } + d").unwrap();
    assert_eq!(tree.walk().filter(|node| node.kind() == flags::Kind::Expr).count(), 8);
    assert_eq!(
        shape(Ok(tree)),
        "(stmt go (expr (expr if (expr (expr a) - (expr (expr b) * (expr c))) (block { })) + (expr d)))"
    );
    assert_eq!(
        shape(flags::parse_stmt("go a ? b * !")),
        "(stmt go (expr (expr a) ? (expr b) * !))"
    );
}

#[test]
fn a_parameter_can_be_greedy() {
    let tree = shape(flags::parse_stmt("try ? ? a else b"));
    assert_eq!(tree, "(stmt try (maybe ? (maybe ? (maybe a) else b)))");
}

#[test]
fn an_inline_rule_leaves_its_children_to_its_caller() {
    let mended = flags::recover_stmt("go a { b: c, d e }");
    assert_eq!(mended.errors.len(), 1);
    assert_eq!(
        shape(Ok(mended.value.unwrap())),
        "(stmt go (expr a { (except b) : (expr c) , (except d) (missing :) (expr e) }))"
    );
}

ll_grammar! {
    #[tree]
    grammar across;
    skip " ";

    pub start = e<true, (">" ">")>;
    #[ordered]
    e<const ALL, SHIFT> = "x" | #[if(ALL)] "y"
        | "-" e<false, SHIFT>
        | "return" e<true, SHIFT>
        | e<ALL, SHIFT> "+" e<ALL, SHIFT>
        | #[name(Shift)] e<ALL, SHIFT> SHIFT e<ALL, SHIFT>;

    precedence e {
        prefix "return";
        left Shift;
        left "+";
        prefix "-";
    }
}

#[test]
fn a_level_holds_for_an_operand_of_another_instance() {
    let tree = |text| shape(across::parse_start(text));
    assert_eq!(tree("- x + x"), "(start (e (e - (e x)) + (e x)))");
    assert_eq!(tree("- return x + x"), "(start (e - (e return (e (e x) + (e x)))))");
    assert_eq!(tree("x > > y + x"), "(start (e (e x) > > (e (e y) + (e x))))");
}

enum Token {
    Comma,
    Range(u8, u8),
}

ll_grammar! {
    grammar external;
    extern tokens Token {
        "," = Token::Comma;
        RANGE(low: u8, high: u8) = Token::Range(low, high);
    }

    pub ranges -> Vec<(u8, u8)> = joined<RANGE, ",">;
    joined<T, BETWEEN> -> Vec<T> = T+ % BETWEEN;
}

#[test]
fn an_extern_token_has_the_type_of_its_fields() {
    let tokens = [Token::Range(1, 2), Token::Comma, Token::Range(3, 4)];
    let spanned = tokens.into_iter().zip(0..).map(|(token, at)| (Ok::<_, ()>(token), at..at + 1));
    assert_eq!(external::parse_ranges(spanned).unwrap(), [(1, 2), (3, 4)]);
}
