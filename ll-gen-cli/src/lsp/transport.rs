//! The framing of messages. lsp-server's own ends the connection at the first malformed one.

use std::io::{BufRead, Cursor, Read};

use serde_json::Value;

use crate::console::{Console, Outcome};

const LENGTH: &[u8] = b"content-length:";
/// Room for the largest grammar, with every character escaped.
const LONGEST: u64 = 32 << 20;

pub struct Reader<R> {
    input: R,
    /// What a wrong length has taken from the next messages.
    returned: Cursor<Vec<u8>>,
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, returned: Cursor::default() }
    }

    /// The next message, or what is wrong with it. `None` at the end of the input.
    pub fn read(&mut self) -> Option<Result<Value, String>> {
        let mut length = None;
        let length = loop {
            let mut line = Vec::new();
            let mut input = (&mut self.returned).chain(&mut self.input).take(LONGEST);
            input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
            match find_length(&line) {
                Some(0) => length = Some(line.split_off(LENGTH.len())),
                Some(start) => {
                    self.give_back(&line[start..]);
                    return Some(Err("text stands outside any message".to_owned()));
                }
                None if line.trim_ascii().is_empty() => match length.take() {
                    Some(length) => break length,
                    None => continue,
                },
                None => {}
            }
        };
        let length = String::from_utf8_lossy(&length).trim().parse::<u64>().ok();
        let Some(length) = length.filter(|&length| length <= LONGEST) else {
            return Some(Err(format!("Content-Length is not a number up to {LONGEST}")));
        };
        let mut body = Vec::new();
        (&mut self.returned).chain(&mut self.input).take(length).read_to_end(&mut body).ok()?;
        Some(serde_json::from_slice(&body).map_err(|cause| {
            self.give_back(&body[find_length(&body).unwrap_or(body.len())..]);
            format!("the message is not JSON: {cause}")
        }))
    }

    fn give_back(&mut self, bytes: &[u8]) {
        let unread = &self.returned.get_ref()[self.returned.position() as usize..];
        self.returned = Cursor::new([bytes, unread].concat());
    }
}

fn find_length(text: &[u8]) -> Option<usize> {
    text.windows(LENGTH.len()).position(|window| window.eq_ignore_ascii_case(LENGTH))
}

pub fn write(console: &mut Console, mut message: Value) -> Outcome {
    message["jsonrpc"] = "2.0".into();
    let text = message.to_string();
    write!(console, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    console.flush()
}
