//! Chains of nodes with one child each. The parser passes over them and the tree stores them once,
//! and neither shows.

use std::collections::HashSet;

use ll_gen::{ErrorKind, Node};

use crate::invariants;

ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar levels;
    skip " ";
    token NAME = r"[a-z]+";

    pub test = #[name(If)] or "?" yes:test ":" no:test | or;
    or = not ("|" not)*;
    not = #[name(Not)] "!" not | sum;
    sum = #[name(Add)] left:sum "+" right:power | power;
    power = call ["^" power];
    call = #[name(Call)] call "(" [low:test] ":" [high:test] ")" | atom | group;
    atom = #[name(Name)] NAME | #[name(Nil)] "0";
    group = "(" test ")";
}

const OPERAND: [&str; 7] = ["test", "or", "not", "sum", "power", "call", "atom"];

#[test]
fn each_node_of_a_chain_is_a_node_of_its_own() {
    let tree = levels::parse_test(" x ").unwrap();
    invariants::check(&tree);
    let rules = Vec::from_iter(tree.walk().filter(|node| !node.is_token()));
    assert_eq!(Vec::from_iter(rules.iter().map(|node| node.name())), OPERAND);
    assert_eq!(HashSet::<&Node<'_, _>>::from_iter(&rules).len(), OPERAND.len());
    assert!(rules.iter().all(|node| node.span().range() == (1..2)));
    assert!(tree.token_at(1).unwrap().ancestors().skip(1).eq(rules.iter().rev().copied()));
    assert_eq!(tree.root().children().count(), 3, "only the root has the blanks");
    assert_eq!(rules[4].to_string(), r#"(power (call (atom "x")))"#);
    assert!(rules[4].walk().take(3).eq(rules[4..].iter().copied()));
}

#[test]
fn any_level_can_go_on_after_the_first_operand() {
    let shape = |text| {
        let tree = levels::parse_test(text).unwrap();
        invariants::check(&tree);
        let wide = tree.walk().filter(|node| node.children().count() > 1);
        Vec::from_iter(wide.map(|node| format!("{} {}", node.name(), node.text())))
    };
    assert_eq!(shape("a?b:c?d:e"), ["test a?b:c?d:e", "test c?d:e"]);
    assert_eq!(shape("a^b+c|!d"), ["or a^b+c|!d", "sum a^b+c", "power a^b", "not !d"]);
    assert_eq!(shape("(a)(:)+b+c")[..3], ["sum (a)(:)+b+c", "sum (a)(:)+b", "call (a)(:)"]);
}

#[test]
fn views_and_errors_find_their_place_in_a_chain() {
    use levels::ast::{Atom, Call, CallCall};
    let tree = levels::recover_test("f(:0 @)").value.unwrap();
    invariants::check(&tree);
    let call = tree.walk().find_map(CallCall::cast).unwrap();
    assert_eq!((call.low(), call.high().unwrap().syntax().text()), (None, "0"));
    assert!(matches!(call.call(), Call::Atom(Atom::Name(_))));
    assert_eq!(tree.walk().find(|node| node.is_error()).unwrap().parent(), Some(call.syntax()));
}

#[test]
fn a_shortcut_counts_each_level_of_nesting() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(levels::Parser::new(&nested(19)).max_depth(20).parse_test().is_ok());
    let error = levels::Parser::new(&nested(21)).max_depth(20).parse_test().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
}
