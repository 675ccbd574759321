//! Holds the tables, and the rules for sequences, against unicode-width.
//!
//! To follow a new version of that crate, update it in Cargo.lock and write tables.rs again:
//!
//! ```sh
//! LL_GEN_WRITE_TABLES=1 cargo test -p ll-gen --lib width
//! ```

extern crate std;

use std::string::String;
use std::vec::Vec;
use std::{env, format, fs, vec};

use unicode_width::{UNICODE_VERSION, UnicodeWidthChar, UnicodeWidthStr};

use super::{EMOJI_STYLE, TEXT_STYLE, first_cluster, holds, tables};

const SKIN_TONE: char = '\u{1f3fd}';
const COENG: char = '\u{17d2}';
const LAM: char = '\u{644}';
const ALEF: char = '\u{627}';

fn theirs(text: &[char]) -> usize {
    String::from_iter(text).width()
}

fn ours(mut text: &[char]) -> usize {
    let mut total = 0;
    while !text.is_empty() {
        let (length, columns) = first_cluster(text);
        (text, total) = (&text[length..], total + columns);
    }
    total
}

/// The Rust source of a table. No sequence has a base past the first two planes, so only
/// characters up to `last` are tried.
fn table(name: &str, last: char, belongs: fn(char, usize) -> bool) -> String {
    let mut bounds = Vec::new();
    for character in ' '..=last {
        let is_member = character.width().is_some_and(|width| belongs(character, width));
        if is_member != (bounds.len() % 2 == 1) {
            bounds.push(format!("{:#x},", u32::from(character)));
        }
    }
    let rows = String::from_iter(bounds.chunks(10).map(|row| format!("    {}\n", row.join(" "))));
    format!("\npub(super) const {name}: &[u32] = &[\n{rows}];\n")
}

#[test]
fn the_tables_are_those_of_unicode_width() {
    let (major, minor, _) = UNICODE_VERSION;
    let bases = |name, belongs| table(name, '\u{1ffff}', belongs);
    let source = [
        format!("//! Sets of characters in Unicode {major}.{minor}, written by tests.rs.\n"),
        table("ZERO_WIDTH", char::MAX, |_, width| width == 0),
        table("WIDE", char::MAX, |_, width| width == 2),
        bases("WIDE_IN_EMOJI_STYLE", |it, width| width == 1 && theirs(&[it, EMOJI_STYLE]) == 2),
        bases("NARROW_IN_TEXT_STYLE", |it, width| width == 2 && theirs(&[it, TEXT_STYLE]) == 1),
        bases("TAKES_SKIN_TONE", |it, width| width > 0 && theirs(&[it, SKIN_TONE]) == 2),
        bases("KHMER_SUBSCRIPT", |it, width| width == 1 && theirs(&[COENG, it]) == 0),
        bases("ARABIC_LAM", |it, width| width == 1 && theirs(&[it, ALEF]) == 1),
        bases("ARABIC_ALEF", |it, width| width == 1 && theirs(&[LAM, it]) == 1),
    ]
    .concat();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/error/width/tables.rs");
    if env::var_os("LL_GEN_WRITE_TABLES").is_some() {
        fs::write(path, &source).unwrap();
    }
    let written = fs::read_to_string(path).unwrap();
    assert!(written.lines().eq(source.lines()), "tables.rs is stale; see the top of {}", file!());
}

#[test]
fn every_character_has_its_width() {
    for character in (' '..='\u{3ffff}').chain('\u{e0000}'..='\u{e1000}') {
        if let Some(width) = character.width() {
            assert_eq!(ours(&[character]), width, "{character:?}");
        }
    }
}

#[test]
fn every_sequence_has_its_width() {
    let mut sequences = vec![
        vec!['\u{1112}', '\u{1161}', '\u{11ab}'],
        vec!['#', EMOJI_STYLE, '\u{20e3}'],
        vec!['\u{1f1e9}', '\u{1f1ea}', '\u{1f1eb}'],
        vec![LAM, '\u{64e}', '\u{651}', ALEF, LAM, '\u{64e}', 'a'],
        vec!['\u{2d4f}', '\u{2d7f}', '\u{2d3e}', '\u{2d7f}'],
        vec!['\u{16d63}', '\u{16d67}', '\u{16d67}'],
    ];
    for script in ['\u{a4f7}'..='\u{a4fe}', '\u{16d62}'..='\u{16d6a}'] {
        for first in script.clone() {
            sequences.extend(script.clone().map(|second| vec![first, second]));
        }
    }
    for it in ('!'..='~').chain('\u{a1}'..='\u{33ff}').chain('\u{1f000}'..='\u{1faff}') {
        if !holds(tables::ZERO_WIDTH, it) {
            let after = [EMOJI_STYLE, TEXT_STYLE, '\u{fe01}', SKIN_TONE, ALEF, '\u{301}'];
            sequences.extend(after.map(|next| vec![it, next]));
            sequences.extend([vec![COENG, it], vec![LAM, it]]);
        }
    }
    for sequence in sequences {
        assert_eq!(ours(&sequence), theirs(&sequence), "{sequence:?}");
    }
}
