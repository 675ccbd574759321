//! A Python 3.13 parser. `build.rs` generates it from `python.llg`.

ll_gen::include_grammar!("python");
