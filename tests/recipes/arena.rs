//! A syntax tree in an arena: the grammar takes the arena and its lifetime as parameters. Nodes
//! are freed all at once, so even a very deep tree needs no stack to be dropped.

use bumpalo::Bump;

#[derive(Debug, PartialEq)]
enum Expr<'ast> {
    Name(&'ast str),
    Add(&'ast Expr<'ast>, &'ast Expr<'ast>),
    Call(&'ast Expr<'ast>, &'ast [&'ast Expr<'ast>]),
}

ll_gen::ll_grammar! {
    grammar syntax<'ast>(arena: &'ast Bump);

    skip r"\s+";
    token NAME = r"[a-z]+";

    pub expr -> &'ast Expr<'ast> =
          name:NAME => { arena.alloc(Expr::Name(arena.alloc_str(name))) }
        | left:expr "+" right:expr => { arena.alloc(Expr::Add(left, right)) }
        | callee:expr "(" arguments:expr* % "," ")" => {
              arena.alloc(Expr::Call(callee, arena.alloc_slice_copy(&arguments)))
          };

    precedence expr {
        left "+";
        postfix "(";
    }
}

#[test]
fn the_tree_outlives_its_source() -> Result<(), ll_gen::Error> {
    let arena = Bump::new();
    let source = String::from("a + f(b)");
    let tree = syntax::parse_expr(&source, &arena)?;
    drop(source);

    let call = Expr::Call(&Expr::Name("f"), &[&Expr::Name("b")]);
    assert_eq!(tree, &Expr::Add(&Expr::Name("a"), &call));
    Ok(())
}
