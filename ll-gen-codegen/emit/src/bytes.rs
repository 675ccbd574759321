//! Bytes and sets of them, as Rust source.

use ll_gen_lexer::ByteSet;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Testing a block of bytes at once costs a few instructions for each range. Past this many
/// ranges, a plain loop is as quick.
const MAX_VECTOR_RANGES: usize = 8;

/// A token that starts with a run from a class this small, as a number does, is mostly short.
const MAX_NARROW_CLASS: usize = 16;

pub fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}

/// An or-pattern for a set that is not empty.
pub fn pattern(set: ByteSet) -> TokenStream {
    let cases = set.ranges().into_iter().flat_map(|(low, high)| {
        if high - low < if low.is_ascii_punctuation() { 4 } else { 2 } {
            (low..=high).map(byte).map(|one| quote!(#one)).collect()
        } else {
            let (low, high) = (byte(low), byte(high));
            vec![quote!(#low..=#high)]
        }
    });
    quote!(#(#cases)|*)
}

/// `set` in as few ranges as can be, by adding bytes that are `spare`.
pub fn widened(set: ByteSet, spare: ByteSet) -> ByteSet {
    let mut widened = ByteSet::default();
    for (low, high) in (set | spare).ranges() {
        let members = (set & ByteSet::range(low, high)).ranges();
        if let (Some(first), Some(last)) = (members.first(), members.last()) {
            widened |= ByteSet::range(if low == 0 { 0 } else { first.0 }, last.1);
        }
    }
    widened
}

/// A statement that moves `at` past a run of these bytes. A `leading` run is at the start of a
/// token.
pub fn run(set: ByteSet, leading: bool) -> TokenStream {
    let (members, stops) = (set.ranges(), (!set).ranges());
    let cost = |ranges: &[(u8, u8)]| -> usize {
        ranges.iter().map(|(low, high)| if low == high { 2 } else { 4 }).sum()
    };
    let (function, ranges) = if leading && set.len() <= MAX_NARROW_CLASS {
        (quote!(short_run_of), members)
    } else if cost(&members) <= cost(&stops) {
        (quote!(run_of), members)
    } else {
        (quote!(run_until), stops)
    };
    if ranges.len() > MAX_VECTOR_RANGES {
        let pattern = pattern(set);
        return quote!(while let Some(#pattern) = input.get(at) { at += 1; });
    }
    let (lows, highs): (Vec<_>, Vec<_>) =
        ranges.into_iter().map(|(low, high)| (byte(low), byte(high))).unzip();
    quote!(at = __rt::#function(input, at, [#((#lows, #highs)),*]);)
}
