//! Trees as S-expressions.

use core::fmt::{self, Write};

use super::{Node, Tree, TreeKind, WalkEvent};

impl<K: TreeKind> fmt::Display for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for visit in self.visits() {
            let WalkEvent::Enter(node) = visit else {
                f.write_char(')')?;
                continue;
            };
            if node != *self {
                if node.is_skip() {
                    continue;
                }
                f.write_char(' ')?;
            }
            if !node.is_token() {
                f.write_char('(')?;
                f.write_str(node.name())?;
            } else if node.is_error() {
                f.write_str("(error)")?;
            } else if node.is_missing() {
                write!(f, "(missing {})", node.name())?;
            } else if node.span().is_empty() {
                f.write_str(node.name())?;
            } else {
                write_string(f, node.text().as_ref())?;
            }
        }
        Ok(())
    }
}

/// Writes text as `Debug` writes a `str`, with `\xff` for a byte that is not UTF-8.
fn write_string(f: &mut fmt::Formatter<'_>, text: &[u8]) -> fmt::Result {
    f.write_char('"')?;
    for chunk in text.utf8_chunks() {
        let is_plain = |byte| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\';
        let (plain, rest) =
            chunk.valid().split_at(chunk.valid().bytes().take_while(|&it| is_plain(it)).count());
        f.write_str(plain)?;
        for character in rest.chars() {
            match character {
                ' ' | '#'..='[' | ']'..='~' => f.write_char(character)?,
                _ => write!(f, "{}", character.escape_debug())?,
            }
        }
        if !chunk.invalid().is_empty() {
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
    }
    f.write_char('"')
}

impl<K: TreeKind> fmt::Debug for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}

impl<K: TreeKind> fmt::Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl<K: TreeKind> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
