//! Keeps control characters away from the terminal.

/// Whether a terminal may obey `c`: C0, DEL, C1, and Unicode's separators and direction controls.
fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{061C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each control character but `\n` as Rust escapes it, such as `\u{1b}`.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c != '\n' && is_control(c) {
            shown += &c.escape_default().to_string();
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Source text with a symbol such as `␛` for each control character. One character stands for
/// one, so columns stay right. Tabs are left for the snippet's renderer to expand.
pub(super) fn with_symbols(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        shown.push(match c {
            '\n' | '\t' => c,
            '\0'..='\x1F' => char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or('?'),
            '\x7F' => '␡',
            _ if is_control(c) => char::REPLACEMENT_CHARACTER,
            _ => c,
        });
    }
    shown
}
