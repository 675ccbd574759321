//! The errors of the grammar's fallible actions.

use std::fmt;

/// Why well-formed text is still not TOML.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invalid {
    DuplicateKey(String),
    RedefinedTable(String),
    /// A key or a header goes through a value, or through a table that is closed to it.
    CannotExtend(String),
    /// The name of a field of a date or time, and its value.
    OutOfRange(&'static str, u16),
    IntegerOverflow,
    FloatOverflow,
    /// The digits of a `\u` or `\U` escape.
    NotACharacter(String),
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DuplicateKey(name) => write!(f, "duplicate key {name:?}"),
            Self::RedefinedTable(name) => write!(f, "table {name:?} is already defined"),
            Self::CannotExtend(name) => {
                write!(f, "{name:?} is already defined, and cannot be extended here")
            }
            Self::OutOfRange(field, value) => write!(f, "{field} {value} is out of range"),
            Self::IntegerOverflow => f.write_str("the integer does not fit in 64 bits"),
            Self::FloatOverflow => f.write_str("the float does not fit in 64 bits"),
            Self::NotACharacter(digits) => write!(f, "U+{digits} is not a Unicode scalar value"),
        }
    }
}

impl std::error::Error for Invalid {}
