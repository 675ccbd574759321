//! Makes identifiers of the names in other notations.

use std::collections::HashSet;

use unicode_ident::{is_xid_continue, is_xid_start};

/// `name` with `_` for each character that an identifier cannot have, as in `path_abempty`.
pub fn identifier(name: &str) -> String {
    let mut identifier: String =
        name.chars().map(|it| if is_xid_continue(it) { it } else { '_' }).collect();
    if !identifier.starts_with(|it| it == '_' || is_xid_start(it)) {
        identifier.insert(0, '_');
    }
    if identifier == "_" {
        identifier.push('_');
    }
    identifier
}

/// An identifier that can name a module or a variable: `type_` for `type`.
pub fn rust_identifier(name: &str) -> String {
    let identifier = identifier(name);
    let is_reserved = ll_gen_codegen::syntax::is_keyword(&identifier)
        || matches!(identifier.as_str(), "self" | "Self" | "super" | "crate");
    if is_reserved { identifier + "_" } else { identifier }
}

/// The names that are taken in one namespace.
#[derive(Debug, Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// Takes the [`identifier`] for `name`, or if that is taken, `name_2`, `name_3` and so on.
    pub fn fresh(&mut self, name: &str) -> String {
        let stem = identifier(name);
        let (mut name, mut number) = (stem.clone(), 1);
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}
