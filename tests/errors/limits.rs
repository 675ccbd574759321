//! Deep and long input, on stacks of 1 MiB and less.

use ll_gen::{ErrorKind, Recovered};

use crate::invariants;

const MILLION: usize = 1_000_000;

fn on_a_stack_of(bytes: usize, test: fn()) {
    std::thread::Builder::new().stack_size(bytes).spawn(test).unwrap().join().unwrap();
}

/// The size of the main thread's on Windows and wasm32.
fn on_a_small_stack(test: fn()) {
    on_a_stack_of(1 << 20, test);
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

/// A value of `N` bytes that knows its depth.
struct Heavy<const N: usize>(usize, [u8; N]);

impl<const N: usize> Heavy<N> {
    fn around(items: &[Self]) -> Self {
        Self(items.first().map_or(0, |item| item.0 + 1), [0; N])
    }
}

ll_gen::ll_grammar! {
    grammar heavy;
    pub small -> Heavy<150> = "(" items:small* ")" => { Heavy::around(&items) }
        | ("x" | "!" error) => { Heavy::around(&[]) };
    pub large -> Heavy<12_000> = "(" items:large* ")" => { Heavy::around(&items) }
        | ("x" | "!" error) => { Heavy::around(&[]) };
    pub both = light "," large;
    light = "(" light ")" | "x";
}

ll_gen::ll_grammar! {
    grammar external;
    extern tokens char { "(" = '('; ")" = ')'; "x" = 'x'; "!" = '!'; }
    pub large -> Heavy<12_000> = "(" items:large* ")" => { Heavy::around(&items) }
        | ("x" | "!" error) => { Heavy::around(&[]) };
}

fn characters(text: &str) -> impl Iterator<Item = (Result<char, ()>, std::ops::Range<usize>)> {
    text.char_indices().map(|(at, character)| (Ok(character), at..at + 1))
}

fn is_too_deep<T>(result: Result<T, ll_gen::Error>) -> bool {
    result.is_err_and(|error| error.kind() == ErrorKind::TooDeep)
}

fn ends_too_deep<T>(recovered: Recovered<T>) -> bool {
    recovered.errors.iter().map(ll_gen::Error::kind).eq([ErrorKind::TooDeep])
}

#[test]
fn large_values_stay_within_a_small_stack() {
    on_a_small_stack(|| {
        assert_eq!(heavy::parse_small(&nested(100)).unwrap().0, 100);
        assert!(is_too_deep(heavy::parse_small(&"(".repeat(5000))));
        assert!(ends_too_deep(heavy::recover_small(&nested(5000))));
    });
}

#[test]
fn huge_values_are_stopped_within_a_few_levels() {
    on_a_small_stack(|| {
        let deep = nested(900);
        assert_eq!(heavy::parse_large(&nested(1)).unwrap().0, 1);
        assert!(is_too_deep(heavy::parse_large(&deep)));
        assert!(ends_too_deep(heavy::recover_large(&deep)));
        assert!(is_too_deep(external::parse_large(characters(&deep))));
        assert!(ends_too_deep(external::recover_large(characters(&deep))));
    });
}

#[test]
fn a_depth_that_was_safe_for_small_frames_is_checked_again_for_large_ones() {
    on_a_small_stack(|| {
        assert!(heavy::parse_both(&format!("{},x", nested(500))).is_ok());
        assert!(is_too_deep(heavy::parse_both(&format!("{0},{0}", nested(500)))));
    });
}

#[test]
fn the_stack_limit_can_be_set_for_a_tiny_thread() {
    on_a_stack_of(64 << 10, || {
        let (shallow, deep) = (nested(5), nested(5000));
        let typed = |input| heavy::Parser::new(input).max_stack(24 << 10).max_depth(MILLION);
        assert_eq!(typed(&shallow).parse_small().unwrap().0, 5);
        assert!(is_too_deep(typed(&deep).parse_small()));
        assert!(ends_too_deep(typed(&deep).recover_small()));
        let tree = trees::Parser::new(deep.as_bytes()).max_depth(MILLION).max_stack(24 << 10);
        assert!(is_too_deep(tree.clone().parse_nest()));
        assert!(ends_too_deep(tree.recover_nest()));
    });
}

#[test]
fn each_limit_set_alone_has_its_own_meaning() {
    on_a_stack_of(256 << 20, || {
        let (deep, deeper) = (nested(200), nested(1500));
        assert!(is_too_deep(heavy::parse_large(&deep)));
        assert_eq!(heavy::Parser::new(&deep).max_depth(300).parse_large().unwrap().0, 200);
        assert_eq!(heavy::Parser::new(&deep).max_stack(usize::MAX).parse_large().unwrap().0, 200);
        assert!(is_too_deep(lists::Parser::new(&deeper).max_stack(usize::MAX).parse_nest()));
        assert!(is_too_deep(lists::Parser::new(&deep).max_stack(0).parse_nest()));
    });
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
