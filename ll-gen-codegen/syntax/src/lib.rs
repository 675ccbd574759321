//! The front end of `ll-gen`: from a grammar's text or Rust tokens to a `Grammar`, with messages
//! for what is wrong. It is internal: any release may change any item here.
//!
//! Each module uses only those above it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `parts` | Numbers the places of a grammar that has several files. |
//! | `source` | Decodes a file, and maps offsets back to it. |
//! | `diagnostic` | Errors and warnings, as data. |
//! | `tokens` | Turns a file or a macro call into one flat list of tokens. |
//! | `syntax` | Parses the tokens. A formatter or an editor needs nothing further. |
//! | `resolve` | Looks up names, and gives the `Grammar`. |
//! | `render` | Shows a diagnostic, as text or through the compiler. |

pub mod diagnostic;
mod parts;
pub mod render;
pub mod resolve;
pub mod source;
pub mod syntax;
mod tokens;
