//! A Python 3.13 parser. `build.rs` generates it from `python.llg`.
//!
//! ```
//! use example_python::python::{self, ast};
//!
//! let tree = python::parse_file("print(f'{a + b:>{width}}')")?;
//! let sum = tree.walk().find_map(ast::Add::cast).unwrap();
//! assert_eq!([sum.left().syntax().text(), sum.right().syntax().text()], ["a", "b"]);
//! # Ok::<(), ll_gen::Error>(())
//! ```

mod encoding;

pub use encoding::{EncodingError, to_utf8};

ll_gen::include_grammar!("python");
