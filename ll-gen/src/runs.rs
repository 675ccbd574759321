//! Passing over a run of bytes of one class, a block at a time.
//!
//! A class is a few inclusive ranges. These functions are meant to be inlined where the ranges
//! are constants, which leaves two or three instructions for each range.

#![allow(unsafe_code)]

/// The end of the run, from `at` on, of bytes that are in one of the ranges.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_of<const N: usize>(input: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    run::<Native, N>(input, at, ranges, true)
}

/// [`run_of`] for a class whose runs are mostly short. A predicted branch answers at once, where
/// the next token would have to wait for a block's result.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn short_run_of<const N: usize>(input: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    const PROBES: usize = 3;
    for at in at..at + PROBES {
        if !input.get(at).is_some_and(|&byte| is_member(byte, ranges)) {
            return at;
        }
    }
    run_of(input, at + PROBES, ranges)
}

/// The end of the run, from `at` on, of bytes that are in none of the ranges.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_until<const N: usize>(input: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    run::<Native, N>(input, at, ranges, false)
}

/// A way to test several bytes at once.
pub(crate) trait Block {
    const WIDTH: usize;

    /// The length of the run at the start of `block`, which is `WIDTH` bytes long, or `None`
    /// if the run fills it. The run's bytes are `inside` the ranges, or else outside them.
    fn run<const N: usize>(block: &[u8], ranges: [(u8, u8); N], inside: bool) -> Option<usize>;
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn run<B: Block, const N: usize>(
    input: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
    inside: bool,
) -> usize {
    if let Some(last) = input.len().checked_sub(B::WIDTH) {
        while at <= last {
            // SAFETY: `at + WIDTH <= input.len()`. The optimiser does not see that by itself.
            let block = unsafe { input.get_unchecked(at..at + B::WIDTH) };
            if let Some(length) = B::run(block, ranges, inside) {
                return at + length;
            }
            at += B::WIDTH;
        }
    }
    rarely();
    run_bytewise(input, at, ranges, inside)
}

/// It is inlined, since one call would cost a scanner all the registers that it has to save.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run_bytewise<const N: usize>(
    input: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
    inside: bool,
) -> usize {
    while input.get(at).is_some_and(|&byte| is_member(byte, ranges) == inside) {
        at += 1;
    }
    at
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_member<const N: usize>(byte: u8, ranges: [(u8, u8); N]) -> bool {
    ranges.iter().any(|&(low, high)| low <= byte && byte <= high)
}

/// Tells the optimiser that the branch which calls it is seldom taken.
#[cold]
#[inline]
pub(crate) fn rarely() {}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::Sse2 as Native;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use word::Word as Native;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128,
        _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8,
    };

    pub(crate) struct Sse2;

    impl super::Block for Sse2 {
        const WIDTH: usize = 16;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn run<const N: usize>(block: &[u8], ranges: [(u8, u8); N], inside: bool) -> Option<usize> {
            let block = &block[..Self::WIDTH];
            // SAFETY: this module is only compiled where the target has SSE2. The load reads the
            // 16 bytes of `block`, and needs no alignment.
            let members = unsafe {
                let bytes = _mm_loadu_si128(block.as_ptr().cast());
                let mut members = _mm_setzero_si128();
                for (low, high) in ranges {
                    let start = _mm_set1_epi8(low.cast_signed());
                    let found = if low == high {
                        _mm_cmpeq_epi8(bytes, start)
                    } else {
                        let offsets = _mm_sub_epi8(bytes, start);
                        let width = _mm_set1_epi8(high.wrapping_sub(low).cast_signed());
                        _mm_cmpeq_epi8(_mm_min_epu8(offsets, width), offsets)
                    };
                    members = _mm_or_si128(members, found);
                }
                _mm_movemask_epi8(members).cast_unsigned()
            };
            let stops = if inside { members ^ 0xffff } else { members };
            (stops != 0).then(|| stops.trailing_zeros() as usize)
        }
    }
}

#[allow(dead_code, reason = "where there are vectors, only tests use it")]
pub(crate) mod word {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    const TOPS: u64 = ONES * 0x80;

    pub(crate) struct Word;

    impl super::Block for Word {
        const WIDTH: usize = 8;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn run<const N: usize>(block: &[u8], ranges: [(u8, u8); N], inside: bool) -> Option<usize> {
            let word = u64::from_le_bytes(core::array::from_fn(|index| block[index]));
            let mut members = 0;
            for (low, high) in ranges {
                members |= at_least(word, low.into()) & !at_least(word, u64::from(high) + 1);
            }
            let stops = if inside { members ^ TOPS } else { members };
            (stops != 0).then(|| stops.trailing_zeros() as usize / 8)
        }
    }

    /// Sets the top bit of each byte that is at least `bound`, which is at most 256. The sums
    /// are of seven bits and at most 128, so no carry crosses from one byte to the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_least(word: u64, bound: u64) -> u64 {
        let low_bits = word & !TOPS;
        if bound <= 0x80 {
            ((low_bits + ONES * (0x80 - bound)) | word) & TOPS
        } else {
            (low_bits + ONES * (0x100 - bound)) & word & TOPS
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Block, Native, run, run_bytewise, word::Word};

    /// Tries every byte at every offset of a few blocks, against ranges at all the edges.
    fn agrees_with_a_plain_loop<B: Block>() {
        let edges = [(0, 0), (0, 0x1f), (b'0', b'9'), (0x7f, 0x80), (0x80, 0xff), (0xfe, 0xfe)];
        for range in edges {
            let ranges = [range, (b'_', b'_')];
            for (inside, filler) in [(true, b'_'), (false, b'a')] {
                for byte in 0..=255 {
                    for offset in 0..2 * B::WIDTH + 3 {
                        let input = &mut [filler; 80][..2 * B::WIDTH + 3];
                        input[offset] = byte;
                        let expected = run_bytewise(input, 1, ranges, inside);
                        assert_eq!(run::<B, 2>(input, 1, ranges, inside), expected);
                    }
                }
            }
        }
    }

    #[test]
    fn the_native_scanner_agrees_with_a_plain_loop() {
        agrees_with_a_plain_loop::<Native>();
    }

    #[test]
    fn the_word_scanner_agrees_with_a_plain_loop() {
        agrees_with_a_plain_loop::<Word>();
    }
}
