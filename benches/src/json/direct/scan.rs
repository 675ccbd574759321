//! The direct parser's scanners. Each takes a position and returns a later one.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// The next byte that is not white space, and its position.
#[inline(always)]
pub fn next(bytes: &[u8], at: usize) -> Option<(u8, usize)> {
    let byte = *bytes.get(at)?;
    if byte > b' ' {
        return Some((byte, at));
    }
    let at = run::<Space>(bytes, at);
    Some((*bytes.get(at)?, at))
}

/// The same as [`next`], for where a single space is likely.
#[inline(always)]
pub fn next_after_space(bytes: &[u8], at: usize) -> Option<(u8, usize)> {
    if *bytes.get(at)? == b' ' { next(bytes, at + 1) } else { next(bytes, at) }
}

/// The position of the next byte that is not white space, if it is `wanted`.
#[inline(always)]
pub fn expect(bytes: &[u8], at: usize, wanted: u8) -> Option<usize> {
    if *bytes.get(at)? == wanted {
        return Some(at);
    }
    let at = run::<Space>(bytes, at);
    (*bytes.get(at)? == wanted).then_some(at)
}

#[inline(always)]
pub fn word(bytes: &[u8], at: usize, word: &[u8; 4]) -> Option<usize> {
    (bytes.get(at..at + 4)? == word).then_some(at + 4)
}

#[inline(always)]
pub fn string(bytes: &[u8], quote: usize) -> Option<usize> {
    let at = run::<Plain>(bytes, quote + 1);
    if *bytes.get(at)? == b'"' { Some(at + 1) } else { escaped_string(bytes, at) }
}

#[inline(never)]
fn escaped_string(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += match bytes.get(at..)? {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
            [b'\\', b'u', rest @ ..] if rest.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
            _ => return None,
        };
        at = run::<Plain>(bytes, at);
    }
}

#[inline(always)]
pub fn number(bytes: &[u8], mut first: u8, mut at: usize) -> Option<usize> {
    if first == b'-' {
        at += 1;
        first = *bytes.get(at)?;
    }
    at = match first {
        b'0' => at + 1,
        b'1'..=b'9' => digits(bytes, at + 1),
        _ => return None,
    };
    if bytes.get(at) == Some(&b'.') {
        at = some_digits(bytes, at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        let signed = matches!(bytes.get(at + 1), Some(b'+' | b'-'));
        at = some_digits(bytes, at + 1 + usize::from(signed))?;
    }
    Some(at)
}

#[inline(always)]
fn some_digits(bytes: &[u8], at: usize) -> Option<usize> {
    Some(run::<Digit>(bytes, at)).filter(|&end| end > at)
}

/// The rest of an integer. Most are short, and a predicted branch answers sooner than any
/// arithmetic; the others go eight digits at a time, in one word.
#[inline(always)]
fn digits(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    for _ in 0..3 {
        if !bytes.get(at).is_some_and(u8::is_ascii_digit) {
            return at;
        }
        at += 1;
    }
    while let Some(chunk) = bytes.get(at..at + 8) {
        let word = u64::from_le_bytes(chunk.try_into().expect("eight bytes"));
        let values = word ^ (ONES * u64::from(b'0'));
        // A carry spoils only the bytes after the first that is no digit.
        let others = (values | values.wrapping_add(ONES * (0x80 - 10))) & (ONES * 0x80);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    tail::<Digit>(bytes, at)
}

/// Where the run of bytes of class `C` ends.
#[inline(always)]
#[cfg(target_arch = "x86_64")]
fn run<C: Class>(bytes: &[u8], mut at: usize) -> usize {
    while at + 16 <= bytes.len() {
        // SAFETY: the sixteen bytes are in bounds, and every x86-64 processor has SSE2.
        let others = unsafe { C::others(_mm_loadu_si128(bytes.as_ptr().add(at).cast())) };
        if others != 0 {
            return at + others.trailing_zeros() as usize;
        }
        at += 16;
    }
    tail::<C>(bytes, at)
}

#[cfg(not(target_arch = "x86_64"))]
use tail as run;

#[cfg_attr(target_arch = "x86_64", cold)]
fn tail<C: Class>(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|&&byte| C::holds(byte)).count()
}

trait Class {
    fn holds(byte: u8) -> bool;

    /// A bit for each byte that is not in the class.
    ///
    /// # Safety
    ///
    /// The processor must have SSE2.
    #[cfg(target_arch = "x86_64")]
    unsafe fn others(chunk: __m128i) -> i32;
}

struct Space;

impl Class for Space {
    fn holds(byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
    }

    #[inline(always)]
    #[cfg(target_arch = "x86_64")]
    unsafe fn others(chunk: __m128i) -> i32 {
        unsafe {
            let is = |byte: u8| _mm_cmpeq_epi8(chunk, _mm_set1_epi8(byte as i8));
            // A tab and a carriage return differ in one bit.
            let folded = _mm_or_si128(chunk, _mm_set1_epi8((b'\t' ^ b'\r') as i8));
            let tab_or_return = _mm_cmpeq_epi8(folded, _mm_set1_epi8(b'\r' as i8));
            _mm_movemask_epi8(_mm_or_si128(_mm_or_si128(is(b' '), is(b'\n')), tab_or_return))
                ^ 0xFFFF
        }
    }
}

/// What stands for itself in a string.
struct Plain;

impl Class for Plain {
    fn holds(byte: u8) -> bool {
        !matches!(byte, b'"' | b'\\' | ..b' ')
    }

    #[inline(always)]
    #[cfg(target_arch = "x86_64")]
    unsafe fn others(chunk: __m128i) -> i32 {
        unsafe {
            // Flipping bit 1 moves the quote next to the control characters, and flipping the
            // sign lets one signed comparison find them all.
            let moved = _mm_xor_si128(chunk, _mm_set1_epi8(0x82_u8 as i8));
            let low = _mm_cmplt_epi8(moved, _mm_set1_epi8((0x80_u8 + 0x21) as i8));
            let backslash = _mm_cmpeq_epi8(chunk, _mm_set1_epi8(b'\\' as i8));
            _mm_movemask_epi8(_mm_or_si128(low, backslash))
        }
    }
}

struct Digit;

impl Class for Digit {
    fn holds(byte: u8) -> bool {
        byte.is_ascii_digit()
    }

    #[inline(always)]
    #[cfg(target_arch = "x86_64")]
    unsafe fn others(chunk: __m128i) -> i32 {
        unsafe {
            // The digits become the ten lowest signed bytes.
            let moved = _mm_add_epi8(chunk, _mm_set1_epi8((0x80 - b'0') as i8));
            _mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(i8::MIN + 9)))
        }
    }
}
