//! Deep and long input, on the stack that a thread gets by default.

use ll_gen::{ErrorKind, Recovered};

use crate::invariants;

const MILLION: usize = 1_000_000;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(depth: usize) -> String {
    "(".repeat(depth) + "x" + &")".repeat(depth)
}

ll_gen::ll_grammar! {
    grammar lists;
    pub repeated -> usize = items:item* => { items.len() };
    pub left -> usize = count:left item => { count + 1 } | => { 0 };
    pub right -> usize = => { 0 } | item count:right => { count + 1 };
    pub nest -> usize = "(" depth:nest ")" => { depth + 1 } | item => { 0 } | error => { 0 };
    item = "x";
}

ll_gen::ll_grammar! {
    #[tree]
    #[bytes]
    grammar trees;
    pub left = left "x" | ;
    pub right = | "x" right;
    pub nest = "(" nest ")" | "x";
}

#[test]
fn a_million_items_take_no_depth() {
    on_a_small_stack(|| {
        let input = "x".repeat(MILLION);
        for parse in [lists::parse_repeated, lists::parse_left, lists::parse_right] {
            assert_eq!(parse(&input).unwrap(), MILLION);
        }
    });
}

#[test]
fn an_error_after_a_long_list_takes_no_depth() {
    on_a_small_stack(|| {
        let input = "x".repeat(MILLION / 10) + ")";
        for parse in [lists::parse_repeated, lists::parse_left, lists::parse_right] {
            assert_eq!(parse(&input).unwrap_err().span().start, MILLION / 10);
        }
    });
}

#[test]
fn a_deep_tree_is_walked_printed_and_dropped_without_recursion() {
    on_a_small_stack(|| {
        let input = vec![b'x'; MILLION / 10];
        for parse in [trees::parse_left, trees::parse_right] {
            let tree = parse(&input).unwrap();
            assert_eq!(tree.walk().count(), 2 * input.len() + 1);
            assert_eq!(tree.to_string().matches(')').count(), input.len() + 1);
        }
    });
}

#[test]
fn a_million_levels_are_a_depth_error() {
    on_a_small_stack(|| {
        assert_eq!(lists::parse_nest(&nested(200)).unwrap(), 200);
        assert_eq!(lists::parse_nest(&nested(MILLION)).unwrap_err().kind(), ErrorKind::TooDeep);
        let Recovered { value, errors } = lists::recover_nest(&nested(MILLION));
        assert_eq!((value, errors.len(), errors[0].kind()), (None, 1, ErrorKind::TooDeep));
    });
}

#[test]
fn the_depth_limit_can_be_set() {
    let (shallow, deep) = (nested(8), nested(12));
    assert_eq!(lists::Parser::new(&shallow).max_depth(10).parse_nest().unwrap(), 8);
    let error = lists::Parser::new(&deep).max_depth(10).parse_nest().unwrap_err();
    let recovered = lists::Parser::new(&deep).max_depth(10).recover_nest();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_eq!(recovered.errors[0].to_string(), error.to_string());
}

#[test]
fn input_that_is_too_deep_still_has_a_tree() {
    on_a_small_stack(|| {
        for input in [nested(1500), nested(50_000), format!("){}", nested(50_000))] {
            let Recovered { value, errors } = trees::recover_nest(input.as_bytes());
            assert_eq!(errors.last().unwrap().kind(), ErrorKind::TooDeep);
            let tree = value.unwrap();
            invariants::check(&tree);
            assert!(tree.root().children().map(|child| child.is_error()).eq([true]));
        }
    });
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_tree_refuses_four_gibibytes() {
    // The pages are never touched, so they take no memory.
    let input = vec![0; 1 << 32];
    assert_eq!(trees::parse_left(&input).unwrap_err().kind(), ErrorKind::TooLarge);
    let Recovered { value, errors } = trees::recover_left(&input);
    assert!(value.is_none() && errors.iter().map(ll_gen::Error::kind).eq([ErrorKind::TooLarge]));
}
