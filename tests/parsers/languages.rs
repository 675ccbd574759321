//! Real languages, with their rules in the form that their specifications give them.

use ll_gen::{Error, Tree, TreeKind, ll_grammar};

ll_grammar! { file = "parsers/grammars/blocks.llg" }
ll_grammar! { file = "parsers/grammars/c.llg" }
ll_grammar! { file = "parsers/grammars/go.llg" }
ll_grammar! { file = "parsers/grammars/graphql.llg" }
ll_grammar! { file = "parsers/grammars/java.llg" }
ll_grammar! { file = "parsers/grammars/oberon.llg" }
ll_grammar! { file = "parsers/grammars/pascal.llg" }
ll_grammar! { file = "parsers/grammars/protobuf.llg" }
ll_grammar! { file = "parsers/grammars/queries.llg" }

/// The text of each node of a kind, in pre-order.
fn texts<'tree, K: TreeKind<Text = str> + PartialEq>(
    tree: &'tree Tree<'_, K>,
    kind: K,
) -> Vec<&'tree str> {
    tree.walk().filter(|node| node.kind() == kind).map(|node| node.text()).collect()
}

#[test]
fn go_statements_that_start_with_an_expression() -> Result<(), Error> {
    let tree = go::parse_SourceFile(
        "package main;
        func f(n int, rest ...fmt.Stringer,) {
            again: a, b := 1, []int{2, 3,};
            a, b[0] = b[1:], -a + 2 * a;
            for i, v := range b { c <- v; };
            for i := 0; i < n; i++ { g(i).h(); };
        };",
    )?;
    assert_eq!(texts(&tree, go::Kind::ShortVarDecl), ["a, b := 1, []int{2, 3,}", "i := 0"]);
    assert_eq!(texts(&tree, go::Kind::Assignment), ["a, b[0] = b[1:], -a + 2 * a"]);
    assert_eq!(texts(&tree, go::Kind::RangeClause), ["i, v := range b"]);
    assert_eq!(texts(&tree, go::Kind::SendStmt), ["c <- v"]);
    assert_eq!(texts(&tree, go::Kind::ExpressionStmt), ["g(i).h()"]);
    assert_eq!(texts(&tree, go::Kind::Label), ["again"]);
    Ok(())
}

#[test]
fn graphql_fields_named_like_keywords() -> Result<(), Error> {
    let tree = graphql::parse_Document(
        r#"query query($on: [ID!]! = []) { type: on(null: null) { ... on T { a } ...Parts } }
        """A thing.""" type T implements & A & B { "Its name." input: String! }"#,
    )?;
    assert_eq!(texts(&tree, graphql::Kind::Alias), ["type:"]);
    assert_eq!(texts(&tree, graphql::Kind::NonNullType), ["[ID!]!", "ID!", "String!"]);
    assert_eq!(texts(&tree, graphql::Kind::InlineFragment), ["... on T { a }"]);
    assert_eq!(texts(&tree, graphql::Kind::FragmentSpread), ["...Parts"]);
    assert_eq!(texts(&tree, graphql::Kind::Description), [r#""""A thing.""""#, r#""Its name.""#]);
    Ok(())
}

#[test]
fn oberon_assignments_and_calls() -> Result<(), Error> {
    let tree = oberon::parse_module(
        "MODULE M; IMPORT O := Out, In; (* a (* nested *) comment *)
        BEGIN a.b.c[1]^ := {1..2}; O.Int(-x DIV 2); O.Ln; END M.",
    )?;
    assert_eq!(texts(&tree, oberon::Kind::Assignment), ["a.b.c[1]^ := {1..2}"]);
    assert_eq!(texts(&tree, oberon::Kind::ProcedureCall), ["O.Int(-x DIV 2)", "O.Ln"]);
    assert_eq!(texts(&tree, oberon::Kind::Qualident), ["a.b", "O.Int", "x", "O.Ln"]);
    Ok(())
}

#[test]
fn pascal_variables_variants_and_else() -> Result<(), Error> {
    let tree = pascal::parse_program(
        "PROGRAM p; TYPE r = RECORD a: 1..n; CASE t: k OF 1: (b: k;); END;
        BEGIN if a then if f(b) then p^.q[1] := 2 else write(x:3) END.",
    )?;
    assert_eq!(texts(&tree, pascal::Kind::VariantPart), ["CASE t: k OF 1: (b: k;)"]);
    assert_eq!(texts(&tree, pascal::Kind::ComponentVariable), ["p^.q[1]", "p^.q"]);
    assert_eq!(
        texts(&tree, pascal::Kind::IfStatement)[1],
        "if f(b) then p^.q[1] := 2 else write(x:3)"
    );
    Ok(())
}

#[test]
fn protobuf_dotted_types_and_fields_named_like_keywords() -> Result<(), Error> {
    let tree = protobuf::parse_proto(
        r#"syntax = "proto3";
        message message { repeated .a.b.C option = 1 [(x).y = -2.5]; map<string, D> map = 2; }"#,
    )?;
    assert_eq!(texts(&tree, protobuf::Kind::MessageType), [".a.b.C", "D"]);
    assert_eq!(texts(&tree, protobuf::Kind::MessageName), ["message", "C", "D"]);
    assert_eq!(texts(&tree, protobuf::Kind::FieldName), ["option"]);
    Ok(())
}

#[test]
fn java_casts_declarations_and_assignments() -> Result<(), Error> {
    let tree = java::parse_CompilationUnit(
        "import a.b.*; class C { static int f(a.T[] x) {
            a.T[] y = (a.T[]) x; a.b[0] = (T) (y) + (z) - (int) -1; (a).g(new int[2][]).n++;
        } }",
    )?;
    assert_eq!(texts(&tree, java::Kind::CastExpression), ["(a.T[]) x", "(T) (y)", "(int) -1"]);
    assert_eq!(texts(&tree, java::Kind::LocalVariableDeclaration), ["a.T[] y = (a.T[]) x"]);
    assert_eq!(texts(&tree, java::Kind::LeftHandSide), ["a.b[0]"]);
    assert_eq!(texts(&tree, java::Kind::FieldAccess), ["(a).g(new int[2][]).n"]);
    Ok(())
}

#[test]
fn c_declarators_with_and_without_a_name() -> Result<(), Error> {
    use c::Kind::{AbstractDeclarator, Declarator, InitDeclarator, ParameterDeclaration};
    let tree = c::parse_translation_unit("static const size_t *const *a[2] = {0}, (*f)(void), b;")?;
    assert_eq!(texts(&tree, InitDeclarator), ["*const *a[2] = {0}", "(*f)(void)", "b"]);

    let tree = c::parse_translation_unit(
        "void f(int ((a)), int ((*)), int (size_t), int (), int [*], int b[*p], int [static 1], ...);",
    )?;
    assert_eq!(texts(&tree, Declarator)[1..], ["((a))", "(a)", "a", "b[*p]"]);
    let unnamed = ["((*))", "(*)", "*", "(size_t)", "()", "[*]", "[static 1]"];
    assert_eq!(texts(&tree, AbstractDeclarator), unnamed);

    let tree = c::parse_translation_unit("void (*signal(int, void (*)(int)))(int);")?;
    assert_eq!(texts(&tree, ParameterDeclaration), ["int", "void (*)(int)", "int", "int"]);
    Ok(())
}

#[test]
fn c_casts_compound_literals_and_sizeof() -> Result<(), Error> {
    use c::Kind::{CastExpression, MultiplicativeExpression, PostfixExpression, UnaryExpression};
    let whole = |input: &str, kind| -> Result<Vec<String>, Error> {
        let tree = c::parse_expression(input)?;
        let applied = tree.walk().filter(|node| node.kind() == kind && node.children().count() > 1);
        Ok(applied.map(|node| node.text().to_owned()).collect())
    };
    assert_eq!(whole("(a_t)-1+(a)-1", CastExpression)?, ["(a_t)-1"]);
    assert_eq!(whole("(int(*)[2])(long)*p", CastExpression)?, ["(int(*)[2])(long)*p", "(long)*p"]);
    let literal = "(int)(int[]){1,[2]=3,}[0]";
    assert_eq!(whole(literal, CastExpression)?, [literal]);
    assert_eq!(whole(literal, PostfixExpression)?, [&literal[5..], "(int[]){1,[2]=3,}"]);
    assert_eq!(whole("sizeof(int)*p", MultiplicativeExpression)?, ["sizeof(int)*p"]);
    assert_eq!(whole("sizeof(int)*p", UnaryExpression)?, ["sizeof(int)"]);
    assert_eq!(whole("sizeof(a_t){1}.x", UnaryExpression)?, ["sizeof(a_t){1}.x"]);
    assert_eq!(whole("sizeof(a)[0]", PostfixExpression)?, ["(a)[0]"]);
    // Only a unary expression can be assigned to.
    assert!(c::parse_expression("*(int*)p=(a_t){0}.x=1").is_ok());
    assert_eq!(c::parse_expression("(int)p=1").unwrap_err().span().start, 6);
    assert_eq!(c::parse_expression("a+b=1").unwrap_err().span().start, 3);
    Ok(())
}

#[test]
fn c_definitions_in_the_old_style_and_the_nearest_if() -> Result<(), Error> {
    let tree = c::parse_translation_unit(
        "int g(a); int f(a, b) int a; char *b; { a_t * p; a * p; l: if (a) if (b) x; else y; }",
    )?;
    assert_eq!(texts(&tree, c::Kind::FunctionDefinition).len(), 1);
    assert_eq!(texts(&tree, c::Kind::Declaration), ["int g(a);", "int a;", "char *b;", "a_t * p;"]);
    assert_eq!(texts(&tree, c::Kind::ExpressionStatement), ["a * p;", "x;", "y;"]);
    assert_eq!(texts(&tree, c::Kind::SelectionStatement)[1], "if (b) x; else y;");
    Ok(())
}

#[test]
fn c_atomic_before_a_bracketed_type_is_a_specifier() -> Result<(), Error> {
    let tree = c::parse_translation_unit(
        "_Atomic(int *) a; _Atomic int b; int f(_Atomic(char));
        struct s { _Atomic(long) c : 1, : 2; } d = { .c = sizeof(const _Atomic(short)) };",
    )?;
    let specifiers = ["_Atomic(int *)", "_Atomic(char)", "_Atomic(long)", "_Atomic(short)"];
    assert_eq!(texts(&tree, c::Kind::AtomicTypeSpecifier), specifiers);
    assert_eq!(texts(&tree, c::Kind::TypeQualifier), ["_Atomic", "const"]);
    Ok(())
}

#[test]
fn blocks_are_values_and_follow_conditions() -> Result<(), Error> {
    use blocks::Kind::{Binary, Braces, Case, Record, Statement};
    let tree = blocks::parse_body("a = if x {1} else {2}; while x { g(); } if x { y }")?;
    assert_eq!(texts(&tree, Binary), ["a = if x {1} else {2}"]);
    assert_eq!(texts(&tree, Braces), ["{1}", "{2}", "{ g(); }", "{ y }"]);
    assert_eq!(texts(&tree, Record), [""; 0]);

    let tree = blocks::parse_body("if p == P { x } { y } let q = P { x: 1, y };")?;
    assert_eq!(texts(&tree, Record), ["P { x }", "P { x: 1, y }"]);
    assert_eq!(texts(&tree, Statement).len(), 2);

    let tree = blocks::parse_body("match v { A(x) if x => y => x, (a, b) => return }")?;
    assert_eq!(texts(&tree, Case), ["A(x) if x => y => x", "(a, b) => return"]);
    Ok(())
}

#[test]
fn type_arguments_beside_comparisons_and_shifts() -> Result<(), Error> {
    use blocks::Kind::{Apply, Binary, Convert, Method};
    let tree = blocks::parse_body("f<T>(a < b); 1 + g<A<B>>(x) * 2; a < b >> c; v.m<T>() as U<V>")?;
    assert_eq!(texts(&tree, Apply), ["f<T>(a < b)", "g<A<B>>(x)"]);
    let binary = ["a < b", "1 + g<A<B>>(x) * 2", "g<A<B>>(x) * 2", "a < b >> c", "b >> c"];
    assert_eq!(texts(&tree, Binary), binary);
    assert_eq!(texts(&tree, Method), ["v.m<T>()"]);
    assert_eq!(texts(&tree, Convert), ["v.m<T>() as U<V>"]);
    // Up to the `c` it could still be a call.
    assert_eq!(blocks::parse_body("a < b > c").unwrap_err().span().start, 8);
    Ok(())
}

#[test]
fn lambdas_beside_tuples_and_open_spans() -> Result<(), Error> {
    use blocks::Kind::{Lambda, Span, Tuple};
    let tree = blocks::parse_body("((a, b), c); ((a, b), c: T) => x => a + 1..; f(..b * 2, ..)")?;
    assert_eq!(texts(&tree, Tuple), ["((a, b), c)", "(a, b)"]);
    assert_eq!(texts(&tree, Lambda), ["((a, b), c: T) => x => a + 1..", "x => a + 1.."]);
    assert_eq!(texts(&tree, Span), ["a + 1..", "..b * 2", ".."]);
    Ok(())
}

#[test]
fn brackets_around_queries_values_and_joins() -> Result<(), Error> {
    use queries::Kind::{Join, Label, Query, Row, Subquery};
    let tree = queries::parse_query("((select 1) union select (2))")?;
    assert_eq!(texts(&tree, Query)[1..], ["(select 1) union select (2)", "select 1"]);
    assert_eq!(texts(&tree, Subquery), [""; 0]);

    let tree = queries::parse_query(
        "SELECT ((select 1) + 2), ((a), b) offset, t.* FROM (((select 3) u) join v on a) LIMIT 1 offset 2",
    )?;
    assert_eq!(texts(&tree, Subquery), ["(select 1)"]);
    assert_eq!(texts(&tree, Row), ["((a), b)"]);
    assert_eq!(texts(&tree, Join), ["((select 3) u) join v on a"]);
    assert_eq!(texts(&tree, Label), ["offset", "u"]);
    Ok(())
}

#[test]
fn query_operators_that_start_with_not() -> Result<(), Error> {
    use queries::Kind::{Among, Between};
    let tree = queries::parse_query(
        "select a not between b and c + 1 and d, not a not like b not in (1, 2) is not null",
    )?;
    assert_eq!(texts(&tree, Between), ["a not between b and c + 1"]);
    assert_eq!(texts(&tree, Among), ["a not like b not in (1, 2)"]);
    Ok(())
}
