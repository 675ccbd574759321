//! Rust compares identifiers in Unicode's Normalization Form C, so an `é` is the same letter
//! whether it was saved as one character or as two. Names in a file are compared likewise.

extern crate proc_macro;

/// Inside a macro the compiler does the work, so the macro's users need not build the tables.
pub fn normalized(identifier: &str) -> String {
    if identifier.is_ascii() {
        return identifier.to_owned();
    }
    if proc_macro::is_available() {
        return identifier
            .parse::<proc_macro::TokenStream>()
            .map_or_else(|_| identifier.to_owned(), |token| token.to_string());
    }
    by_tables(identifier)
}

#[cfg(feature = "normalization")]
fn by_tables(identifier: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(identifier).collect()
}

#[cfg(not(feature = "normalization"))]
fn by_tables(identifier: &str) -> String {
    identifier.to_owned()
}
