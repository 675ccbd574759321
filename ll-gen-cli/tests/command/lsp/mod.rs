//! `ll-gen lsp`, over standard input and output. In a text, `‸` marks the cursor.

mod client;
mod diagnostics;
mod includes;
mod names;
mod neovim;
mod protocol;
#[cfg(target_os = "linux")]
mod workers;
