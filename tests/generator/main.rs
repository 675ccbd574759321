//! What the generator says and writes: diagnostics, generated code and build scripts.

mod advice;
mod ambiguity;
mod automata;
mod budgets;
mod build_script;
mod code;
mod dead;
mod diagnostics;
mod formatting;
mod language;
mod layers;
mod macro_input;
mod mutation;
mod random;
mod rebuilds;
mod sets;
mod shortcut;
mod signs;
mod syntax_tree;
mod ui;
