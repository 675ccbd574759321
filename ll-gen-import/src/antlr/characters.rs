//! ANTLR's escapes and sets of characters.

use regex_syntax::hir::{Class, HirKind};

pub use crate::pattern::*;

/// The code points of a literal, given with its quotes. They may be surrogates.
pub fn unquote(literal: &str) -> Result<Vec<u32>, String> {
    let (mut rest, mut points) = (&literal[1..literal.len() - 1], Vec::<u32>::new());
    while !rest.is_empty() {
        let point = next_point(&mut rest)?;
        match (points.last_mut(), point) {
            (Some(high @ 0xD800..=0xDBFF), 0xDC00..=0xDFFF) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    Ok(points)
}

fn next_point(rest: &mut &str) -> Result<u32, String> {
    let mut characters = rest.chars();
    let point = match (characters.next(), characters.clone().next()) {
        (Some('\\'), Some('u')) => {
            let after = &rest[2..];
            let split = match after.strip_prefix('{') {
                Some(inner) => inner.split_once('}'),
                None => after.split_at_checked(4),
            };
            let (point, after) = split
                .filter(|(digits, _)| !digits.starts_with('+'))
                .and_then(|(digits, after)| Some((u32::from_str_radix(digits, 16).ok()?, after)))
                .filter(|(point, _)| *point <= LAST)
                .ok_or("`\\u` takes four hexadecimal digits, or a code point in braces")?;
            *rest = after;
            return Ok(point);
        }
        (Some('\\'), Some(escaped)) => {
            characters.next();
            match escaped {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'b' => '\u{8}',
                'f' => '\u{c}',
                _ if escaped.is_alphanumeric() => {
                    return Err(format!("`\\{escaped}` is no escape"));
                }
                _ => escaped,
            }
        }
        (first, _) => first.unwrap_or_default(),
    };
    *rest = characters.as_str();
    Ok(point.into())
}

impl CharacterSet {
    /// Reads `[…]`.
    pub fn read(text: &str) -> Result<Self, String> {
        let (mut rest, mut set) = (&text[1..text.len() - 1], Self::default());
        while !rest.is_empty() {
            if rest.starts_with("\\p{") || rest.starts_with("\\P{") {
                let (name, after) = rest[3..].split_once('}').ok_or("`\\p{` lacks its `}`")?;
                set.members.extend(property(name, rest.starts_with("\\P"))?);
                rest = after;
                continue;
            }
            let first = next_point(&mut rest)?;
            let mut last = first;
            if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                rest = after;
                last = next_point(&mut rest)?;
            }
            if last < first {
                return Err("a range of this set ends before it starts".to_owned());
            }
            set.members.push(Member::Range((first, last)));
        }
        Ok(set)
    }
}

/// `None` for the class of surrogates, which is empty here.
fn property(name: &str, is_negated: bool) -> Result<Option<Member>, String> {
    const KEYCAPS: &str = r"\p{Regional_Indicator}*#0-9\u{A9}\u{AE}\u{2122}\u{3030}\u{303D}";
    let key = name.to_ascii_lowercase().replace(['_', '-', ' '], "");
    let class = match key.trim_start_matches("generalcategory=").trim_start_matches("gc=") {
        "cs" | "surrogate" if is_negated => r"\p{Any}".to_owned(),
        "cs" | "surrogate" => return Ok(None),
        key => {
            // These are ANTLR's own.
            let members = match key {
                "emojipresentation=emojidefault" => r"\p{Emoji}&&\p{Emoji_Presentation}".to_owned(),
                "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}".to_owned(),
                "emojipresentation=text" => r"\P{Emoji}".to_owned(),
                "emojirk" => KEYCAPS.to_owned(),
                "emojinrk" => format!(r"\p{{Emoji}}--[{KEYCAPS}]"),
                // These are the classes of POSIX, as Unicode's UTS #18 defines them.
                "alnum" => r"\p{Alphabetic}\p{Nd}".to_owned(),
                "blank" => r"\p{Zs}\t".to_owned(),
                "graph" => r"\p{Assigned}--[\p{White_Space}\p{Cc}]".to_owned(),
                "print" => r"\p{Assigned}--[\p{Zl}\p{Zp}\p{Cc}]".to_owned(),
                "xdigit" => r"\p{Nd}\p{Hex_Digit}".to_owned(),
                _ => String::new(),
            };
            match (members.is_empty(), is_negated) {
                (true, false) => format!("\\p{{{name}}}"),
                (true, true) => format!("\\P{{{name}}}"),
                (false, false) => format!("[{members}]"),
                (false, true) => format!("[^{members}]"),
            }
        }
    };
    let unknown = || format!("the Unicode property `{name}` is not known; write out its ranges");
    let ranges = match regex_syntax::parse(&class).map_err(|_| unknown())?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.ranges().iter().map(|it| (it.start().into(), it.end().into())).collect()
        }
        HirKind::Literal(only) => {
            String::from_utf8_lossy(&only.0).chars().map(|it| (it.into(), it.into())).collect()
        }
        _ => return Ok(None),
    };
    Ok(Some(Member::Property(class, ranges)))
}
