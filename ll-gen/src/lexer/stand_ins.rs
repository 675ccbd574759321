//! Reading each character outside ASCII as its *stand-in*: one of the same length that no pattern
//! of the grammar tells from it. That keeps automata with large Unicode classes small.

/// An input, with the table of a grammar's stand-ins. Most grammars have none.
///
/// The table is sorted, and has a record for each run of characters: the first of them, and then
/// their stand-in, each as UTF-8 that is filled up to four bytes with zeros.
pub(super) struct StandIns<'a> {
    runs: &'a [[u8; 8]],
    input: &'a [u8],
    /// The last stand-in that was looked up, and where its character starts.
    bytes: &'a [u8],
    start: usize,
}

impl<'a> StandIns<'a> {
    #[inline]
    pub(super) fn new(runs: &'a [[u8; 8]], input: &'a [u8]) -> Self {
        Self { runs, input, bytes: &[], start: 0 }
    }

    /// The byte to read at `at`. One that is not part of a character is read as it is.
    #[inline]
    pub(super) fn byte(&mut self, at: usize) -> u8 {
        let byte = self.input[at];
        if byte.is_ascii() || self.runs.is_empty() {
            return byte;
        }
        match self.bytes.get(at.wrapping_sub(self.start)) {
            Some(&known) => known,
            None => self.look_up(at).unwrap_or(byte),
        }
    }

    fn look_up(&mut self, at: usize) -> Option<u8> {
        let start = (at.saturating_sub(3)..=at).rfind(|&at| self.input[at] & 0xc0 != 0x80)?;
        let length = self.input[start].leading_ones() as usize;
        let character = self.input[start..].get(..length).filter(|_| at < start + length)?;
        core::str::from_utf8(character).ok()?;
        let mut key = 0;
        for (index, &byte) in character.iter().enumerate() {
            key |= u32::from(byte) << (24 - 8 * index);
        }
        let first = |run: &[u8; 8]| u32::from_be_bytes([run[0], run[1], run[2], run[3]]);
        let run = &self.runs[self.runs.partition_point(|run| first(run) <= key) - 1];
        (self.bytes, self.start) = (&run[4..4 + length], start);
        Some(self.bytes[at - start])
    }
}
