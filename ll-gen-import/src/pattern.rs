//! Spells sets of characters and texts as patterns.

use std::fmt::Write;

/// The first and the last code point.
pub type Range = (u32, u32);

const SURROGATES: Range = (0xD800, 0xDFFF);
pub const LAST: u32 = char::MAX as u32;

/// A set as it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CharacterSet {
    pub members: Vec<Member>,
    pub is_negated: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Member {
    Range(Range),
    /// A class of the `regex` crate, with the characters that it has.
    Property(String, Vec<Range>),
}

impl CharacterSet {
    pub fn of(ranges: &[Range]) -> Self {
        Self { members: ranges.iter().copied().map(Member::Range).collect(), is_negated: false }
    }

    /// The set with these sorted ranges, negated if that is shorter.
    pub fn shortest(ranges: &[Range]) -> Self {
        match ranges.last() {
            Some((_, LAST)) => Self { is_negated: true, ..Self::of(&complement(ranges)) },
            _ => Self::of(ranges),
        }
    }

    /// Adds the other case of each range whose ends are letters of one case, as ANTLR does.
    pub fn fold_case(&mut self) {
        for member in self.members.clone() {
            let Member::Range((first, last)) = member else { continue };
            let [lower, upper] = [true, false].map(|it| (in_case(first, it), in_case(last, it)));
            let is_mixed = (lower.0 == first) != (lower.1 == last);
            if is_mixed || lower.1.wrapping_sub(lower.0) != upper.1.wrapping_sub(upper.0) {
                continue;
            }
            for range in [lower, upper].map(Member::Range) {
                if !self.members.contains(&range) {
                    self.members.push(range);
                }
            }
        }
    }

    /// Its characters, sorted. No text has a surrogate.
    pub fn ranges(&self) -> Vec<Range> {
        let mut ranges = Vec::new();
        for member in &self.members {
            match member {
                Member::Range(range) => ranges.push(*range),
                Member::Property(_, own) => ranges.extend(own),
            }
        }
        let outside = complement(&ranges);
        if self.is_negated { outside } else { complement(&outside) }
    }

    /// The pattern for a set that has some character.
    pub fn spell(&self) -> String {
        let mut inside = String::new();
        for member in &self.members {
            match *member {
                Member::Property(ref class, _) => inside.push_str(class),
                Member::Range((first, last)) => {
                    let first =
                        if char::from_u32(first).is_some() { first } else { SURROGATES.1 + 1 };
                    let last = if char::from_u32(last).is_some() { last } else { SURROGATES.0 - 1 };
                    if first <= last {
                        escape(first, "\\[]^-&~", &mut inside);
                    }
                    if first < last {
                        inside.push_str(if first + 1 < last { "-" } else { "" });
                        escape(last, "\\[]^-&~", &mut inside);
                    }
                }
            }
        }
        match (self.is_negated, &self.members[..]) {
            (true, _) if inside.is_empty() => "(?s:.)".to_owned(),
            (true, _) => format!("[^{inside}]"),
            (false, [Member::Property(..)]) => inside,
            (false, _) => format!("[{inside}]"),
        }
    }
}

/// The characters that are in none of the ranges, sorted.
pub fn complement(ranges: &[Range]) -> Vec<Range> {
    let mut sorted = [ranges, &[SURROGATES]].concat();
    sorted.sort_unstable();
    let (mut outside, mut next) = (Vec::new(), 0);
    for (first, last) in sorted {
        if next < first {
            outside.push((next, first - 1));
        }
        next = next.max(last + 1);
    }
    outside.extend((next <= LAST).then_some((next, LAST)));
    outside
}

/// What one character of a literal matches.
pub fn cases(character: char, ignores_case: bool) -> CharacterSet {
    let mut set = CharacterSet::of(&[(character.into(), character.into())]);
    if ignores_case {
        set.fold_case();
    }
    set
}

pub fn has_cases(character: char) -> bool {
    in_case(character.into(), true) != in_case(character.into(), false)
}

fn in_case(point: u32, is_lower: bool) -> u32 {
    let Some(character) = char::from_u32(point) else { return point };
    let mapped: Vec<char> = if is_lower {
        character.to_lowercase().collect()
    } else {
        character.to_uppercase().collect()
    };
    if let [only] = mapped[..] { only.into() } else { point }
}

/// The pattern for a literal.
pub fn spell_text(text: &str, ignores_case: bool) -> String {
    let is_plain = !ignores_case || text.is_ascii();
    let mut pattern = String::new();
    for character in text.chars() {
        if !is_plain && has_cases(character) {
            pattern.push_str(&cases(character, true).spell());
        } else {
            escape(character.into(), "\\.+*?()|[]{}^$", &mut pattern);
        }
    }
    // Without `-u`, `k` would match the Kelvin sign too.
    let folds = ignores_case && is_plain && text.chars().any(has_cases);
    if folds { format!("(?i-u:{pattern})") } else { pattern }
}

fn escape(point: u32, special: &str, pattern: &mut String) {
    _ = match char::from_u32(point).unwrap_or_default() {
        '\n' => write!(pattern, "\\n"),
        '\r' => write!(pattern, "\\r"),
        '\t' => write!(pattern, "\\t"),
        character if special.contains(character) => write!(pattern, "\\{character}"),
        character @ ' '..='~' => write!(pattern, "{character}"),
        _ if point < 0x100 => write!(pattern, "\\x{point:02X}"),
        _ => write!(pattern, "\\u{{{point:04X}}}"),
    };
}
