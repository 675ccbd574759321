//! A TOML 1.0.0 decoder. All of the syntax is in `toml.llg`; these modules give it meaning.
//!
//! ```
//! use example_toml::Value;
//!
//! let document = example_toml::parse("[server]\nport = 8080")?;
//! let Value::Table(server) = document.root()["server"] else { panic!("not a table") };
//! assert_eq!(document[server]["port"], Value::Integer(8080));
//! # Ok::<(), ll_gen::Error>(())
//! ```

mod datetime;
mod document;
mod invalid;
mod number;
mod string;
mod tagged;

pub use datetime::{Date, Datetime, Time};
pub use document::{Document, Table, TableId, Value};
pub use invalid::Invalid;
pub use tagged::TaggedJson;

ll_gen::ll_grammar! { file = "src/toml.llg" }

/// Decodes a document. Where the syntax is right but the meaning is not, the error's `source()`
/// is an [`Invalid`].
pub fn parse(text: &str) -> Result<Document<'_>, ll_gen::Error> {
    let mut document = Document::new();
    toml::parse_toml(text, &mut document)?;
    Ok(document)
}
