//! A JSON parser written without a generator and tuned for speed: the limit to aim at.
//!
//! The position is passed and returned, so it stays in a register. Only arrays and objects cost a
//! call. Their items collect on a scratch stack, and then move to a `Vec` of the exact size.

mod scan;

use super::Output;

const MAX_DEPTH: usize = 1000;

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let bytes = text.as_bytes();
    let mut parser = Parser { items: Vec::new(), members: Vec::new(), depth: 0 };
    let (first, at) = scan::next(bytes, 0)?;
    let (value, end) = parser.value(text, first, at)?;
    scan::next(bytes, end).is_none().then_some(value)
}

struct Parser<'a, O: Output<'a>> {
    items: Vec<O>,
    members: Vec<(O::Name, O)>,
    depth: usize,
}

impl<'a, O: Output<'a>> Parser<'a, O> {
    /// The value that starts with `first`, at `at`, and where it ends.
    #[inline(always)]
    fn value(&mut self, text: &'a str, first: u8, at: usize) -> Option<(O, usize)> {
        let bytes = text.as_bytes();
        Some(match first {
            b'"' => {
                let end = scan::string(bytes, at)?;
                (O::string(token(text, at, end)), end)
            }
            b'-' | b'0'..=b'9' => {
                let end = scan::number(bytes, first, at)?;
                (O::number(token(text, at, end)), end)
            }
            b'[' => {
                let base = self.items.len();
                let end = self.array(text, at + 1)?;
                (O::array(pop_from(&mut self.items, base)), end)
            }
            b'{' => {
                let base = self.members.len();
                let end = self.object(text, at + 1)?;
                (O::object(pop_from(&mut self.members, base)), end)
            }
            b't' => (O::boolean(true), scan::word(bytes, at, b"true")?),
            b'f' => (O::boolean(false), scan::word(bytes, at + 1, b"alse")?),
            b'n' => (O::null(), scan::word(bytes, at, b"null")?),
            _ => return None,
        })
    }

    /// Pushes the items that follow a `[`, and returns the end of the array.
    #[inline(never)]
    fn array(&mut self, text: &'a str, at: usize) -> Option<usize> {
        let bytes = text.as_bytes();
        let (mut first, mut at) = scan::next(bytes, at)?;
        if first == b']' {
            return Some(at + 1);
        }
        self.enter()?;
        loop {
            let (item, end) = self.value(text, first, at)?;
            self.items.push(item);
            match scan::next(bytes, end)? {
                (b',', comma) => (first, at) = scan::next(bytes, comma + 1)?,
                (b']', close) => return Some(self.leave(close)),
                _ => return None,
            }
        }
    }

    /// Pushes the members that follow a `{`, and returns the end of the object.
    #[inline(never)]
    fn object(&mut self, text: &'a str, at: usize) -> Option<usize> {
        let bytes = text.as_bytes();
        let mut quote = match scan::next(bytes, at)? {
            (b'"', quote) => quote,
            (b'}', close) => return Some(close + 1),
            _ => return None,
        };
        self.enter()?;
        loop {
            let name_end = scan::string(bytes, quote)?;
            let colon = scan::expect(bytes, name_end, b':')?;
            let (first, at) = scan::next_after_space(bytes, colon + 1)?;
            let (value, end) = self.value(text, first, at)?;
            self.members.push((O::name(token(text, quote, name_end)), value));
            match scan::next(bytes, end)? {
                (b',', comma) => quote = scan::expect(bytes, comma + 1, b'"')?,
                (b'}', close) => return Some(self.leave(close)),
                _ => return None,
            }
        }
    }

    fn enter(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth <= MAX_DEPTH).then_some(())
    }

    fn leave(&mut self, close: usize) -> usize {
        self.depth -= 1;
        close + 1
    }
}

#[inline(always)]
fn pop_from<T>(stack: &mut Vec<T>, base: usize) -> Vec<T> {
    if stack.len() == base { Vec::new() } else { stack.split_off(base) }
}

#[inline(always)]
fn token(text: &str, start: usize, end: usize) -> &str {
    // SAFETY: a scanner has read `start..end`, and every token starts and ends in ASCII.
    unsafe { text.get_unchecked(start..end) }
}
