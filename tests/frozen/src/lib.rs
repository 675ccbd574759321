//! Parsers that `ll-gen generate` wrote, as users have them checked in. They need only the runtime.
//!
//! Nothing in a release's folder is ever edited or generated again: if it stops working, mend the
//! product. A release that adds to the language, or to what generated code calls, adds a folder.

/// Between them, these use each cursor of the runtime, with and without recovery.
pub mod v0_1 {
    include!("../v0_1/contextual.rs");
    include!("../v0_1/external.rs");
    include!("../v0_1/fused.rs");
    include!("../v0_1/recovering.rs");
    include!("../v0_1/scripted.rs");
    include!("../v0_1/tokens.rs");
    include!("../v0_1/tree.rs");

    /// What the grammar `external` reads.
    pub enum Token<'input> {
        Sign(char),
        Word(&'input str),
        Pair(u8, u8),
    }
}
