//! A Python 3.13 parser. `build.rs` generates it from `python.llg`.
//!
//! ```
//! use example_python::python::{self, Kind};
//!
//! let tree = python::parse_file("print(f'{a + b:>{width}}')")?;
//! assert!(tree.walk().any(|node| node.kind() == Kind::Sum && node.text() == "a + b"));
//! # Ok::<(), ll_gen::Error>(())
//! ```

mod encoding;

pub use encoding::{EncodingError, to_utf8};

ll_gen::include_grammar!("python");
