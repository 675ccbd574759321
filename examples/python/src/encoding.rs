//! The encoding of a file, as its byte-order mark and its coding line declare it (PEP 263).

use std::borrow::Cow;
use std::error::Error;
use std::fmt;

/// The characters from 0x80 on. U+FFFD stands for a byte that has none.
const CP1251: &str = "\
    ЂЃ‚ѓ„…†‡€‰Љ‹ЊЌЋЏђ‘’“”•–—\u{FFFD}™љ›њќћџ\
    \u{A0}ЎўЈ¤Ґ¦§Ё©Є«¬\u{AD}®Ї°±Ііґµ¶·ё№є»јЅѕї\
    АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ\
    абвгдежзийклмнопрстуфхцчшщъыьэюя";
const CP1252: &str = "\
    €\u{FFFD}‚ƒ„…†‡ˆ‰Š‹Œ\u{FFFD}Ž\u{FFFD}\u{FFFD}‘’“”•–—˜™š›œ\u{FFFD}žŸ\
    \u{A0}¡¢£¤¥¦§¨©ª«¬\u{AD}®¯°±²³´µ¶·¸¹º»¼½¾¿\
    ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß\
    àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ";
const KOI8_R: &str = "\
    ─│┌┐└┘├┤┬┴┼▀▄█▌▐░▒▓⌠■∙√≈≤≥\u{A0}⌡°²·÷\
    ═║╒ё╓╔╕╖╗╘╙╚╛╜╝╞╟╠╡Ё╢╣╤╥╦╧╨╩╪╫╬©\
    юабцдефгхийклмнопярстужвьызшэщчъ\
    ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧЪ";

/// Why a file cannot be read in the encoding that it declares.
#[derive(Debug)]
pub struct EncodingError {
    pub message: String,
    /// From 1.
    pub line: usize,
}

impl fmt::Display for EncodingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.line, self.message)
    }
}

impl Error for EncodingError {}

/// Converts a file that declares ASCII, Latin-1, Latin-9, CP1251, CP1252 or KOI8-R to UTF-8. One that
/// declares UTF-8 or nothing is given back unchecked, with its byte-order mark.
///
/// # Errors
///
/// If the encoding is another, contradicts a byte-order mark, or has no character for some byte.
pub fn to_utf8(file: &[u8]) -> Result<Cow<'_, [u8]>, EncodingError> {
    let unmarked = file.strip_prefix("\u{FEFF}".as_bytes());
    let Some((line, name)) = declaration(unmarked.unwrap_or(file)) else { return Ok(file.into()) };
    let refuse =
        |line, why: &str| EncodingError { message: format!("the encoding `{name}` {why}"), line };
    let spelled = name.to_ascii_lowercase().replace('_', "-") + "-";
    if unmarked.is_some() && !spelled.starts_with("utf-8-") {
        return Err(refuse(line, "is not `utf-8`, which the byte-order mark declares"));
    }
    // Emacs adds the kind of line end.
    let key = spelled.replace('-', "");
    let key = ["unix", "dos", "mac"].iter().find_map(|end| key.strip_suffix(end)).unwrap_or(&key);
    let latin_1 = '\u{80}'..='\u{FF}';
    let upper_half: Vec<char> = match key {
        "utf8" | "utf8sig" => return Ok(file.into()),

        "ascii" | "usascii" => vec![char::REPLACEMENT_CHARACTER; 128],
        "latin1" | "iso88591" | "isolatin1" => latin_1.collect(),
        "latin9" | "iso885915" => latin_1.map(in_latin_9).collect(),
        "cp1251" | "windows1251" => CP1251.chars().collect(),
        "cp1252" | "windows1252" => CP1252.chars().collect(),
        "koi8r" => KOI8_R.chars().collect(),
        _ => return Err(refuse(line, "is not supported; save the file as UTF-8")),
    };
    let mut text = String::with_capacity(file.len());
    for &byte in file {
        let character =
            if byte.is_ascii() { byte.into() } else { upper_half[usize::from(byte - 0x80)] };
        if character == char::REPLACEMENT_CHARACTER {
            let why = format!("has no character for the byte {byte:#X}");
            return Err(refuse(text.split('\n').count(), &why));
        }
        text.push(character);
    }
    Ok(text.into_bytes().into())
}

fn in_latin_9(latin_1: char) -> char {
    let mut changes = "¤¦¨´¸¼½¾".chars().zip("€ŠšŽžŒœŸ".chars());
    changes.find(|change| change.0 == latin_1).map_or(latin_1, |change| change.1)
}

/// The name in a comment such as `# coding: latin-1` that comes before any code, with its line.
fn declaration(mut rest: &[u8]) -> Option<(usize, String)> {
    for number in [1, 2] {
        let end = rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len());
        let line = String::from_utf8_lossy(rest[..end].trim_ascii_start());
        if !line.is_empty() && !line.starts_with('#') {
            return None;
        }
        for after in line.split("coding").skip(1).filter_map(|it| it.strip_prefix([':', '='])) {
            let is_in_name = |it: &char| it.is_ascii_alphanumeric() || "-_.".contains(*it);
            let name = after.trim_start_matches([' ', '\t']).chars().take_while(is_in_name);
            let name: String = name.collect();
            if !name.is_empty() {
                return Some((number, name));
            }
        }
        rest = rest[end..].strip_prefix(b"\r\n").or(rest.get(end + 1..))?;
    }
    None
}
