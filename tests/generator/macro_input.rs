//! What only the real macro can get: fragments of `macro_rules!`, hygiene, and spacing.

macro_rules! from_fragments {
    (#[$meta:meta] $vis:vis $name:ident, $ty:ty, $word:literal, $sum:expr, $v:ident => $block:block) => {
        ll_gen::ll_grammar! {
            #[$meta]
            $vis grammar $name;
            pub start -> $ty = $word => { $sum * 2 } | $v:"x" => $block | "y" => $sum | "z" given($sum);
            given(n: $ty) -> $ty = => { n };
        }
    };
}

from_fragments!(#[ignore_case] pub(crate) fragments, usize, "word", 1 + 2, text => { text.len() });

#[test]
fn fragments_keep_their_meaning() {
    let values = ["WORD", "x", "y", "z"].map(|input| fragments::parse_start(input).unwrap());
    assert_eq!(values, [6, 1, 3, 3]);
}

macro_rules! from_file {
    ($path:literal) => {
        ll_gen::ll_grammar! { file = $path }
    };
}

from_file!("generator/scaled.llg");

#[test]
fn actions_from_a_file_see_parameters_and_bindings() {
    let mut seen = Vec::new();
    assert_eq!(scaled::parse_number("7", 10, &mut seen, 1).unwrap(), 71);
    assert_eq!(seen, ["7 at 0"]);
}

ll_gen::ll_grammar! { file = "generator/arguments.llg" }

#[test]
fn arguments_on_one_line_of_a_file_each_keep_their_own_value() {
    assert_eq!(arguments::parse_constants(".").unwrap(), [1, 2, 3]);
    assert_eq!(arguments::parse_bindings("45.").unwrap(), [4, 5, 9]);
    assert_eq!(arguments::parse_passed(".", 7).unwrap(), [8, 7, 9]);
}

ll_gen::ll_grammar! {
    grammar spacing;
    pub item -> usize = key @at:"=" => { at.start };
    pub bound -> usize = key@at:key "=" => { key + at.start };
    pub keyword -> (&'input str, &'input str) = type:"a" match:"b";
    key -> usize = "key" => { 10 };
}

#[test]
fn spacing_tells_a_span_binding_from_the_item_before_it() {
    assert_eq!(spacing::parse_item("key=").unwrap(), 3);
    assert_eq!(spacing::parse_bound("key=").unwrap(), 10);
}

#[test]
fn a_keyword_can_be_bound() {
    assert_eq!(spacing::parse_keyword("ab").unwrap(), ("a", "b"));
}

mod facade {
    pub use ll_gen as runtime;

    ll_gen::ll_grammar! {
        #[crate = self::runtime]
        pub grammar beside;
        pub start = "a";
    }
}

ll_gen::ll_grammar! {
    #[crate = crate::macro_input::facade::runtime]
    grammar absolute;
    pub start = "a";
}

#[test]
fn the_runtime_can_have_another_path() {
    assert!(facade::beside::parse_start("a").is_ok());
    assert!(absolute::parse_start("b").is_err());
}

ll_gen::ll_grammar! { file = "generator/decomposed.llg" }

#[test]
fn a_name_in_a_file_is_the_same_composed_and_decomposed() {
    assert_eq!(decomposed::parse_start("x").unwrap(), 2);
}

macro_rules! with_rust {
    ($line:item $pattern:pat, $life:lifetime, $ty:ty, $closure:expr) => {
        ll_gen::ll_grammar! {
            grammar rust;
            $line
            extern tokens char {
                DIGIT = '0'..='9';
                LETTER = $pattern;
                OTHER(c: char) = c if c.is_ascii_punctuation();
            }
            pub start -> String = DIGIT LETTER w:OTHER n:apply($closure, std::ptr::null::<u8>() as *const Result<u8, ()>, "ab")
                => { format!("{w:{<3}{}", max(n, 1)) };
            apply(f: fn($ty, $ty) -> $ty, p: *const Result<u8, ()>, text: &$life str) -> $ty
                = n:curried(|_| |b, c| b * c + u8::from(b > c), u8::from(p.is_null())) => { f(n, text.len() as $ty) };
            curried(f: fn(u8) -> fn(u8, u8) -> u8, n: u8) -> u8 = => { f(0)(n, 3) };
        }
    };
}

with_rust!(use std::cmp::max; 'a'..='z' | '_', 'static, u8, |a, b| a + b);

#[test]
fn rust_is_read_as_the_compiler_reads_it() {
    let tokens = "7_!".char_indices().map(|(at, c)| (Ok::<_, ()>(c), at..at + 1));
    assert_eq!(rust::parse_start(tokens).unwrap(), "!{{5");
}
