//! The standard traits of what parsers return.

use std::error::Error as _;
use std::fmt::{Debug, Display};
use std::num::ParseIntError;

use ll_gen::{Error, ErrorKind, Node, Recovered, Span, Tree};

ll_gen::ll_grammar! {
    #[tree]
    grammar text;
    pub list = "(" list* ")";
}

ll_gen::ll_grammar! {
    #[tree]
    #[bytes]
    grammar binary;
    pub list = "(" list* ")";
}

ll_gen::ll_grammar! {
    grammar numbers;
    token DIGITS = r"[0-9]+";
    pub byte -> u8 = digits:DIGITS =>? { digits.parse() };
}

#[test]
fn a_clone_of_a_tree_outlives_the_original() {
    let copy = Tree::clone(&text::parse_list("(())").unwrap());
    assert_eq!(copy.to_string(), r#"(list "(" (list "(" ")") ")")"#);
    assert_eq!(Tree::clone(&binary::parse_list(b"()").unwrap()).root().text(), b"()");
}

#[test]
fn a_clone_of_an_error_has_all_its_parts() {
    let copy = Error::clone(&numbers::parse_byte("256").unwrap_err());
    assert!(copy.source().unwrap().is::<ParseIntError>());
    let recovered = text::recover_list("(()");
    let copy = Recovered::clone(&recovered);
    assert_eq!(copy.errors[0].render("a", "(()"), recovered.errors[0].render("a", "(()"));
    assert_eq!(copy.value.unwrap().to_string(), recovered.value.unwrap().to_string());
}

/// Results can be kept, shown, and sent to other threads.
const _: () = {
    const fn is_plain_data<T: Clone + Debug + Send + Sync + Unpin>() {}
    const fn is_shown<T: Display>() {}
    is_plain_data::<(Error, ErrorKind, Span, Recovered<u8>, text::Parser<'_>)>();
    is_plain_data::<(Tree<'_, text::Kind>, Node<'_, text::Kind>, Tree<'_, binary::Kind>)>();
    is_shown::<Node<'_, binary::Kind>>();
};
