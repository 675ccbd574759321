//! What the generator says and writes: diagnostics, generated code and build scripts.

mod build_script;
mod diagnostics;
mod language;
mod macro_input;
mod mutation;
mod ui;
