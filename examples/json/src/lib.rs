//! A JSON parser, with its grammar in `json.llg`.
//!
//! ```
//! use example_json::{Text, Value, json};
//!
//! let value = json::parse_value(r#"[1.5, "two"]"#)?;
//! assert_eq!(value, Value::Array(vec![Value::Number(1.5), Value::String(Text("two"))]));
//! # Ok::<(), ll_gen::Error>(())
//! ```

mod summary;
mod text;

pub use summary::Summary;
pub use text::Text;

ll_gen::ll_grammar! { file = "src/json.llg" }

/// A value that borrows its strings from the input.
///
/// It is no deeper than the parser's depth limit, so dropping it cannot overflow the stack.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    /// The nearest `f64`: infinite, for a number beyond its range.
    Number(f64),
    String(Text<'input>),
    Array(Vec<Value<'input>>),
    /// The members in the order written, repeated names included.
    Object(Vec<(Text<'input>, Value<'input>)>),
}
