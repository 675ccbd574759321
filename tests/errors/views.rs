//! The views of `#[tree(typed)]`, on valid and on recovered trees.

use ll_gen::{Node, TreeKind};

use crate::invariants;

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar lang;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    soft NAME "type";

    pub file = stmt*;
    pub stmt = #[name(Let)] "let" name:NAME [":" type] "=" value:expr ";"
        | #[name(Alias)] word:"type" new:NAME "=" type ";"
        | #[name(Call)] callee:NAME arguments:("(" expr* %% "," ")") ";"
        | #[name(Raw)] "raw" first:. rest:~";"* ";"
        | #[name(Broken)] "try" error ";"
        | block;
    block = "{" stmt* "}";
    type = NAME;
    expr = #[name(Binary)] left:expr op:("+" | "*" | "is" "not"?) right:expr
        | #[name(Slice)] of:expr "[" [low:expr] ":" [high:expr] "]"
        | #[name(Number)] NUMBER
        | #[name(Table)] "<" (key:NAME "=" value:NAME)* % ("," | between:NAME) ">";
    precedence expr { left "is"; left "+"; left "*"; postfix "["; }
}

use lang::ast::{self, Expr, Stmt};

fn texts<'a, K: TreeKind<Text = str>>(nodes: impl Iterator<Item = Node<'a, K>>) -> Vec<&'a str> {
    nodes.map(Node::text).collect()
}

fn show(expr: Expr<'_>) -> String {
    let maybe = |expr: Option<Expr<'_>>| expr.map_or("_".to_owned(), show);
    match expr {
        Expr::Binary(it) => {
            format!("({} {} {})", show(it.left()), texts(it.op()).join("-"), show(it.right()))
        }
        Expr::Slice(it) => format!("{}[{}:{}]", show(it.of()), maybe(it.low()), maybe(it.high())),
        Expr::Number(it) if it.number().is_missing() => "?".to_owned(),
        Expr::Number(it) => it.number().text().to_owned(),
        Expr::Table(it) => {
            format!("{:?}", [texts(it.key()), texts(it.value()), texts(it.between())])
        }
    }
}

fn outline(stmt: Stmt<'_>) -> String {
    assert_eq!(Stmt::cast(stmt.syntax()), Some(stmt));
    match stmt {
        Stmt::Let(it) => {
            let ty = it.r#type().map(|ty| ty.name().text());
            format!("let {} {ty:?} {}", it.name().text(), show(it.value()))
        }
        Stmt::Alias(it) => format!("alias {} {}", it.new().text(), it.r#type().name().text()),
        Stmt::Call(it) => {
            format!("{} {:?}", it.callee().text(), Vec::from_iter(it.arguments().map(show)))
        }
        Stmt::Raw(it) => format!("raw {} {:?}", it.first().text(), texts(it.rest())),
        Stmt::Broken(_) => "broken".to_owned(),
        Stmt::Block(block) => format!("{:?}", Vec::from_iter(block.stmt().map(outline))),
    }
}

fn statements(text: &str, errors: usize) -> Vec<String> {
    let recovered = lang::recover_file(text);
    assert_eq!(recovered.errors.len(), errors, "{:?}", recovered.errors);
    let tree = recovered.value.unwrap();
    invariants::check(&tree);
    ast::File::cast(tree.root()).unwrap().stmt().map(outline).collect()
}

#[test]
fn labels_and_names_are_methods() {
    assert_eq!(
        statements("let a: int = 1 + 2 * 3 is not 4; { f(1, 2,); {} } let b = 5;", 0),
        [
            r#"let a Some("int") ((1 + (2 * 3)) is-not 4)"#,
            r#"["f [\"1\", \"2\"]", "[]"]"#,
            "let b None 5"
        ],
    );
}

#[test]
fn a_soft_keyword_has_the_role_that_it_was_parsed_in() {
    assert_eq!(statements("type type = type; type();", 0), ["alias type type", "type []"]);
}

#[test]
fn any_token_has_a_label_too() {
    assert_eq!(statements("raw ; raw + type;", 0), [r#"raw ; ["raw", "+", "type"]"#]);
}

#[test]
fn children_of_one_kind_keep_their_labels() {
    assert_eq!(
        statements("f(1[2 :][: 3][4:5[:]]); f(<a = b and c = d, e = f>);", 0),
        [
            r#"f ["1[2:_][_:3][4:5[_:_]]"]"#,
            r#"f ["[[\"a\", \"c\", \"e\"], [\"b\", \"d\", \"f\"], [\"and\"]]"]"#,
        ],
    );
}

#[test]
fn recovery_leaves_holes_and_accessors_pass_over_errors() {
    assert_eq!(statements("let a = 1 + ;", 1), ["let a None (1 + ?)"]);
    assert_eq!(statements("let = 1[: @ 2];", 2), ["let  None 1[_:2]"]);
    assert_eq!(statements("raw @ a @ b;", 2), [r#"raw a ["b"]"#]);
    assert_eq!(statements("try @ 1 @ 2; f();", 1), ["broken", "f []"]);
}

#[test]
fn cast_refuses_any_other_node() {
    let tree = lang::parse_stmt("let a = 1;").unwrap();
    assert!(ast::Let::cast(tree.root()).is_some());
    assert_eq!(ast::Alias::cast(tree.root()), None);
    assert_eq!(ast::Block::cast(tree.root()), None);
    assert_eq!(tree.walk().filter_map(Expr::cast).count(), 1);
    assert_eq!((tree.root().kind(), tree.root().name()), (lang::Kind::Stmt, "stmt"));
}

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar nested;
    skip " ";
    token NAME = r"[a-z]+";
    pub pair = ["!" low:value] "=" high:value ["," low:value];
    value = #[name(List)] "(" value ")" | #[name(Name)] NAME;
}

#[test]
fn the_root_keeps_its_shape_where_recovery_gives_up() {
    let text = format!(" = {}a ", "(".repeat(50));
    let recovered = nested::Parser::new(&text).max_depth(10).recover_pair();
    assert_eq!(recovered.errors[0].kind(), ll_gen::ErrorKind::TooDeep);
    let tree = recovered.value.unwrap();
    invariants::check(&tree);
    let pair = nested::ast::Pair::cast(tree.root()).unwrap();
    assert!(matches!(pair.high(), nested::ast::Value::Name(it) if it.name().is_missing()));
    assert_eq!(pair.low().count(), 0);
    assert_eq!(tree.root().children().find(|it| it.is_error()).unwrap().text(), text.trim());
}

ll_gen::ll_grammar! {
    #[tree(typed)]
    #[ordered]
    grammar ordered;
    skip " ";
    token X = "x";
    pub twins = a:X? b:X? (c:empty | d:empty ";");
    empty = ;
    pub same = #[name(Last)] X !. | #[name(Other)] X | rest:twins;
    pub two = same same;
}

#[test]
fn the_parser_tells_what_the_children_do_not() {
    use ordered::ast::{Same, Twins, Two};
    for (text, right) in [("x", [true, false, true, false]), ("x x ;", [true, true, false, true])] {
        let tree = ordered::parse_twins(text).unwrap();
        let it = Twins::cast(tree.root()).unwrap();
        assert_eq!([it.a().is_some(), it.b().is_some(), it.c().is_some(), it.d().is_some()], right);
    }
    let tree = ordered::parse_two("x x").unwrap();
    let both = Vec::from_iter(Two::cast(tree.root()).unwrap().same());
    assert!(matches!(both[..], [Same::Other(_), Same::Last(_)]));
    assert_eq!(both[0].rest(), None);
    let tree = ordered::parse_same(";").unwrap();
    assert_eq!(Same::cast(tree.root()).unwrap().rest().unwrap().syntax().text(), ";");
}

mod own_tokens {
    pub mod ast {
        pub const EQUALS: u8 = b'=';
    }

    ll_gen::ll_grammar! {
        #[tree(typed)]
        #[bytes]
        pub grammar pairs;
        extern tokens u8 { "=" = &ast::EQUALS; LETTER = b'a'..=b'z'; }
        pub pair = key:LETTER? "=" value:LETTER;
    }
}

#[test]
fn views_work_over_bytes_and_your_own_tokens() {
    use own_tokens::pairs;
    for (source, key, value) in [(&b"a = b"[..], Some(&b"a"[..]), &b"b"[..]), (b" = ", None, b"")] {
        let tokens = source.iter().enumerate().filter(|it| *it.1 != b' ');
        let tokens = tokens.map(|(at, &byte)| (Ok::<_, ()>(byte), at..at + 1));
        let tree = pairs::recover_pair(source, tokens).into_owned().value.unwrap();
        let pair = pairs::ast::Pair::cast(tree.root()).unwrap();
        assert_eq!((pair.key().map(Node::text), pair.value().text()), (key, value));
    }
}

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar clashes;
    token NAME = "n";
    token SELF = "s";
    pub option = cast syntax:"." syntax_:"," name NAME SELF match:"m" ifStat;
    cast = "c";
    name = "a";
    ifStat = #[name(Some)] "1" | #[name(Iterator)] "2" | #[name(Name)] "3" | name | iterator;
    iterator = #[name(Some)] "4" | #[name(not_camel)] "5";
}

#[test]
fn names_that_clash_are_kept_apart() {
    use clashes::ast::{IfStat, IfStatName, IfStatSome, Iterator, IteratorSome, NotCamel};
    let tree = clashes::parse_option("c.,ansm5").unwrap();
    let it = clashes::ast::Option::cast(tree.root()).unwrap();
    let nodes = [it.cast_().syntax(), it.syntax__(), it.syntax_(), it.name().syntax()];
    assert_eq!(texts(nodes.into_iter()), ["c", ".", ",", "a"]);
    assert_eq!(texts([it.name_token(), it.self_(), it.r#match()].into_iter()), ["n", "s", "m"]);
    let IfStat::IteratorRule(Iterator::NotCamel(inner)) = it.if_stat() else { panic!() };
    assert_eq!(NotCamel::cast(inner.syntax()), Some(inner));
    let others = (IfStatSome::cast(inner.syntax()), IteratorSome::cast(inner.syntax()));
    assert_eq!((others, IfStatName::cast(inner.syntax())), ((None, None), None));
}

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar reused;
    skip " ";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";

    pub call = "(" arguments:list<value<true>> ")" rows:range "," columns:range sign tail boxed<NUMBER>;
    #[inline] list<T> = T* % ",";
    #[inline] range = [low:NUMBER] ":" [high:NUMBER];
    #[inline] sign = "+" | "-";
    #[inline] tail = NAME [tail];
    value<const NESTS> = #[name(Name)] NAME
        | #[if(NESTS)] #[name(Nested)] "[" inner:value<false> "]"
        | boxed<NAME>;
    boxed<T> = "<" content:T ">";
}

#[test]
fn instances_share_a_view_and_inline_rules_count_as_groups() {
    use reused::ast::{Call, Value};
    let tree = reused::parse_call("(a, [<b>]) 1 : , : 2 - x y z <3>").unwrap();
    let call = Call::cast(tree.root()).unwrap();
    let [Value::Name(_), Value::Nested(nested)] = Vec::from_iter(call.arguments())[..] else {
        panic!("{tree}")
    };
    assert!(matches!(nested.inner(), Value::Boxed(it) if it.content().text() == "b"));
    assert_eq!([texts(call.rows()), texts(call.columns())], [["1"], ["2"]]);
    assert_eq!([texts(call.low()), texts(call.high())], [["1"], ["2"]]);
    assert_eq!((call.sign().text(), texts(call.name())), ("-", vec!["x", "y", "z"]));
    assert_eq!(call.boxed().content().text(), "3");

    let tree = reused::Parser::new("([a").max_depth(0).max_stack(0).recover_call().value.unwrap();
    invariants::check(&tree);
    assert!(Call::cast(tree.root()).unwrap().sign().is_missing());
}

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar layered;
    skip " ";
    token NAME = r"[a-z]+";
    token OPEN = "(";

    pub start = sums:within<"(", (sum* % ","), ")"> within<"(", maybe<wrapped, "_">, ")">;
    #[inline] within<BEFORE, T, AFTER> = BEFORE T AFTER;
    sum = chain<chain<atom, "*">, "+">;
    chain<T, SIGN> = #[name(More)] left:chain<T, SIGN> SIGN right:T | T;
    atom = NAME;
    maybe<T, NONE> = T | #[name(Absent)] NONE;
    wrapped = #[name(Star)] "*" | maybe<atom, "?">;
}

#[test]
fn a_label_passes_over_a_literal_that_is_an_argument() {
    use layered::ast::{Start, Sum};
    let tree = layered::recover_start("(a, b + c (_)").value.unwrap();
    let sums = Start::cast(tree.root()).unwrap().sums();
    assert_eq!(texts(sums.map(Sum::syntax)), ["a", "b + c"]);
}

#[test]
fn a_variant_that_would_hold_its_own_enum_holds_the_node() {
    use layered::ast::{Chain, Maybe, Start, Wrapped};
    let tree = layered::parse_start("(a * b) (c)").unwrap();
    let start = Start::cast(tree.root()).unwrap();
    let outer = start.sums().next().unwrap().chain();
    let Chain::Chain(inner) = outer else { panic!("{tree}") };
    assert_eq!(inner.parent(), Some(outer.syntax()));
    assert!(matches!(Chain::cast(inner), Some(Chain::More(it)) if it.right().text() == "b"));

    let Maybe::Wrapped(node) = start.maybe() else { panic!("{tree}") };
    let Some(Wrapped::Maybe(Maybe::Atom(atom))) = Wrapped::cast(node) else { panic!("{tree}") };
    assert_eq!(atom.name().text(), "c");
}
