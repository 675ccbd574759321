//! Stand-ins for the characters outside ASCII.
//!
//! A class such as `\w` takes some 300 states over UTF-8, for each place where it stands. But the
//! patterns of one grammar tell only a few sorts of character apart. So the table lexer can read
//! each character as the first of its sort, its *stand-in*, and the automaton has to be right only
//! on those. That leaves `\w` about ten states.
//!
//! A stand-in is as long as its character, so positions keep their meaning, and under `#[bytes]` a
//! token can still end inside a character. Bytes that are not UTF-8 are read as they are.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use ll_gen_grammar::order::Order;

use super::ByteSet;
use super::budget::Budget;
use super::interner::Interner;

/// Where the characters of two, three and four bytes start, and where they end.
const LENGTHS: [u64; 4] = [0x80, 0x800, 0x1_0000, 0x11_0000];
/// In place of a byte, a stand-in may have any other of the same group.
const GROUPS: [(u8, u8); 4] = [(0x80, 0xbf), (0xc2, 0xdf), (0xe0, 0xef), (0xf0, 0xf4)];

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// In order: the first of a run of characters, and their stand-in.
    runs: Vec<(char, char)>,
    /// In order: the stand-ins, and the characters just after those of literals. The automaton
    /// treats any other character as it does the last of these before it.
    bounds: Vec<u64>,
}

/// The sets of characters that patterns have, each as the starts and ends of its ranges.
#[derive(Default)]
struct Sets {
    sets: Interner,
    after_literals: Vec<u64>,
}

impl Alphabet {
    /// `None` if that takes too long, or if a pattern over bytes could tell a character from its
    /// stand-in.
    pub(super) fn new(patterns: &[Hir], budget: &mut Budget) -> Option<Self> {
        let mut sets = Sets::default();
        for pattern in patterns {
            sets.add(pattern)?;
        }
        let Sets { sets, after_literals: mut bounds } = sets;
        let mut cuts = LENGTHS.to_vec();
        for number in 0..sets.len() {
            cuts.extend_from_slice(sets.get(number));
        }
        cuts.order();
        cuts.dedup();
        let sorts = sorts(&sets, &cuts, budget)?;
        let (mut runs, mut known, mut stand_ins) = (Vec::new(), Interner::default(), Vec::new());
        for index in 0..cuts.len() - 1 {
            let number = known.intern(&[sorts[index] as u64]);
            if number == stand_ins.len() {
                stand_ins.push(cuts[index]);
            }
            runs.push((character(cuts[index]), character(stand_ins[number])));
        }
        bounds.extend(stand_ins);
        bounds.push(LENGTHS[3]);
        bounds.order();
        bounds.dedup();
        Some(Self { runs, bounds })
    }

    /// A class with the same stand-ins in it, and few ranges.
    pub(super) fn simplified(&self, class: &ClassUnicode) -> ClassUnicode {
        let mut ranges = Vec::new();
        for range in class.ranges() {
            if range.start().is_ascii() {
                ranges.push(ClassUnicodeRange::new(range.start(), range.end().min('\x7f')));
            }
            let first = self.bounds.partition_point(|&bound| bound < range.start().into());
            let past = self.bounds.partition_point(|&bound| bound <= range.end().into());
            if first < past {
                let (low, high) = (self.bounds[first], self.bounds[past] - 1);
                ranges.push(ClassUnicodeRange::new(character(low), character(high)));
            }
        }
        ClassUnicode::new(ranges)
    }

    /// The runs, as the runtime's `StandIns` reads them.
    pub(super) fn table(&self) -> Vec<u8> {
        let mut table = Vec::new();
        for &(first, stand_in) in &self.runs {
            let mut record = [0; 8];
            first.encode_utf8(&mut record[..4]);
            stand_in.encode_utf8(&mut record[4..]);
            table.extend_from_slice(&record);
        }
        table
    }

    /// The bytes of the input that the automaton may read as one of `bytes`.
    pub(super) fn sources(mut bytes: ByteSet) -> ByteSet {
        for (low, high) in GROUPS {
            if bytes.overlaps(ByteSet::range(low, high)) {
                bytes |= ByteSet::range(low, high);
            }
        }
        bytes
    }
}

/// For the characters from each cut to the next, a number that is the same just where they are of
/// one length and in the same sets.
fn sorts(sets: &Interner, cuts: &[u64], budget: &mut Budget) -> Option<Vec<u32>> {
    let mut sorts = Vec::new();
    for &cut in cuts {
        sorts.push(LENGTHS.partition_point(|&start| start <= cut) as u32);
    }
    // For each sort: the last set that split it, and the sort of that set's members.
    let mut splits = vec![(usize::MAX, 0); LENGTHS.len() + 1];
    for number in 0..sets.len() {
        for range in sets.get(number).chunks(2) {
            let first = cuts.partition_point(|&cut| cut < range[0]);
            let past = cuts.partition_point(|&cut| cut < range[1]);
            budget.spend(2 + past - first).ok()?;
            for sort in &mut sorts[first..past] {
                if splits[*sort as usize].0 != number {
                    splits[*sort as usize] = (number, splits.len() as u32);
                    splits.push((usize::MAX, 0));
                }
                *sort = splits[*sort as usize].1;
            }
        }
    }
    Some(sorts)
}

impl Sets {
    fn add(&mut self, hir: &Hir) -> Option<()> {
        match hir.kind() {
            HirKind::Literal(literal) => {
                for chunk in literal.0.utf8_chunks() {
                    for one in chunk.valid().chars().filter(|one| !one.is_ascii()) {
                        self.sets.intern(&[one.into(), after(one)]);
                        self.after_literals.push(after(one));
                    }
                    for &byte in chunk.invalid() {
                        is_blind(ByteSet::of(byte)).then_some(())?;
                    }
                }
            }
            HirKind::Class(Class::Unicode(class)) => {
                let mut set = Vec::new();
                for range in class.ranges() {
                    if !range.end().is_ascii() {
                        set.extend([LENGTHS[0].max(range.start().into()), after(range.end())]);
                    }
                }
                self.sets.intern(&set);
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut bytes = ByteSet::default();
                for range in class.ranges() {
                    bytes |= ByteSet::range(range.start(), range.end());
                }
                is_blind(bytes).then_some(())?;
            }
            other => {
                for sub in other.subs() {
                    self.add(sub)?;
                }
            }
        }
        Some(())
    }
}

/// Whether the set cannot tell a character from its stand-in.
fn is_blind(bytes: ByteSet) -> bool {
    Alphabet::sources(bytes) == bytes
}

fn after(character: char) -> u64 {
    if character == '\u{d7ff}' { 0xe000 } else { u64::from(character) + 1 }
}

/// The last character that is not past this code point.
fn character(code: u64) -> char {
    char::from_u32(code as u32).unwrap_or('\u{d7ff}')
}
