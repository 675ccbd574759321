//! Real languages, with their rules in the form that their specifications give them.

use ll_gen::{Error, Tree, TreeKind, ll_grammar};

ll_grammar! { file = "parsers/grammars/go.llg" }
ll_grammar! { file = "parsers/grammars/graphql.llg" }
ll_grammar! { file = "parsers/grammars/java.llg" }
ll_grammar! { file = "parsers/grammars/oberon.llg" }
ll_grammar! { file = "parsers/grammars/pascal.llg" }
ll_grammar! { file = "parsers/grammars/protobuf.llg" }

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
