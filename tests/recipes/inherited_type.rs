//! Passing a value down: in `int a, *b, c[4];` each declarator needs the type that stands before
//! the list. A rule takes it as a parameter.

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Int,
    Float,
    Pointer(Box<Type>),
    Array(Box<Type>, usize),
}

ll_gen::ll_grammar! {
    grammar c;

    skip r"\s+";
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";
    token SIZE = r"[0-9]+";

    pub declaration -> Vec<(&'input str, Type)> =
        base:type names:declarator(base.clone())+ % "," ";" => { names };

    type -> Type = "int" => { Type::Int } | "float" => { Type::Float };

    declarator(ty: Type) -> (&'input str, Type) =
          "*" declarator(Type::Pointer(Box::new(ty)))
        | name:NAME => { (name, ty) }
        | name:NAME "[" size:size "]" => { (name, Type::Array(Box::new(ty), size)) };

    size -> usize = digits:SIZE =>? { digits.parse() };
}

#[test]
fn each_name_gets_the_declared_type() {
    assert_eq!(
        c::parse_declaration("float x, y;").unwrap(),
        [("x", Type::Float), ("y", Type::Float)]
    );
}

#[test]
fn a_declarator_adds_to_the_type_that_it_was_given() {
    let pointer = Type::Pointer(Box::new(Type::Int));
    let pointers = Type::Array(Box::new(pointer.clone()), 4);
    assert_eq!(
        c::parse_declaration("int *a, b, *c[4];").unwrap(),
        [("a", pointer), ("b", Type::Int), ("c", pointers)]
    );
}
