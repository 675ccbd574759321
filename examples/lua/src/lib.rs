//! A Lua 5.4 parser. `build.rs` generates it from `lua.llg`.
//!
//! ```
//! use example_lua::lua;
//!
//! let tree = lua::parse_chunk(b"goto done")?;
//! assert_eq!(tree.to_string(), r#"(chunk (block (stat "goto" "done")))"#);
//! # Ok::<(), ll_gen::Error>(())
//! ```

ll_gen::include_grammar!("lua");

/// The part of a file that is Lua: all of it, less a first line that starts with `#`.
///
/// The end of that line is kept, so that line numbers are those of the file.
pub fn without_shebang(file: &[u8]) -> &[u8] {
    let text = file.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(file);
    if !text.starts_with(b"#") {
        return file;
    }
    let line_end = text.iter().position(|&byte| byte == b'\n');
    &text[line_end.unwrap_or(text.len())..]
}
