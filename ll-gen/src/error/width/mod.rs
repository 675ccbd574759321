//! How many columns text takes on a terminal, as the crate unicode-width has it.
//!
//! Sequences with a zero-width joiner need no rule here. Terminals disagree about them, so a
//! snippet shows the joiner as an escape.

#[rustfmt::skip]
mod tables;
#[cfg(test)]
mod tests;

const TEXT_STYLE: char = '\u{fe0e}';
const EMOJI_STYLE: char = '\u{fe0f}';

/// A *cluster* is a character, or a few whose width together is not the sum of their widths.
/// Returns how many characters the first cluster of `text` has, and how many columns.
pub(super) fn first_cluster(text: &[char]) -> (usize, usize) {
    match *text {
        [] => (0, 0),
        [base, EMOJI_STYLE, ..] if holds(tables::WIDE_IN_EMOJI_STYLE, base) => (2, 2),
        [base, TEXT_STYLE, ..] if holds(tables::NARROW_IN_TEXT_STYLE, base) => (2, 1),
        [base, '\u{1f3fb}'..='\u{1f3ff}', ..] if holds(tables::TAKES_SKIN_TONE, base) => (2, 2),
        // A curly quote in its full-width form.
        ['\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}', '\u{fe01}', ..] => (2, 2),
        ['\u{17d2}', letter, ..] if holds(tables::KHMER_SUBSCRIPT, letter) => (2, 0),
        // The Khmer sign beyyal is the only character of three columns.
        ['\u{17d8}', ..] => (1, 3),
        // Two tone letters of Lisu.
        ['\u{a4f8}'..='\u{a4fb}', '\u{a4fc}' | '\u{a4fd}', ..] => (2, 1),
        [one, '\u{2d7f}', other, ..] if is_tifinagh(one) && is_tifinagh(other) => (3, 1),
        // The decomposed vowel signs of Kirat Rai.
        ['\u{16d63}', '\u{16d67}', '\u{16d67}', ..] => (3, 1),
        ['\u{16d63}' | '\u{16d67}' | '\u{16d69}', '\u{16d67}', ..]
        | ['\u{16d63}', '\u{16d68}', ..] => (2, 1),
        [first, ref rest @ ..] if holds(tables::ARABIC_LAM, first) => (1 + up_to_alef(rest), 1),
        [first, ..] if holds(tables::ZERO_WIDTH, first) => (1, 0),
        [first, ..] => (1, 1 + usize::from(holds(tables::WIDE, first))),
    }
}

/// A lam makes a ligature with an alef, also across vowel marks. Returns how many characters after
/// the lam belong to it.
fn up_to_alef(text: &[char]) -> usize {
    let mut marks = 0;
    while marks < text.len() && holds(tables::ZERO_WIDTH, text[marks]) {
        marks += 1;
    }
    if marks < text.len() && holds(tables::ARABIC_ALEF, text[marks]) { marks + 1 } else { 0 }
}

/// Whether it is a consonant of Tifinagh.
fn is_tifinagh(character: char) -> bool {
    matches!(character, '\u{2d31}'..='\u{2d65}' | '\u{2d6f}')
}

/// A table lists where its ranges start and end, in turns. So a character is in a range if an odd
/// number of the entries are not above it.
fn holds(table: &[u32], character: char) -> bool {
    table.partition_point(|&bound| bound <= u32::from(character)) % 2 == 1
}
