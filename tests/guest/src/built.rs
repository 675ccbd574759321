//! Parsers from the build script. Lints that spare the output of macros apply here in full.

use crate::Token;
#[allow(unused_imports, clippy::wildcard_imports)]
use crate::shadows::*;

ll_gen::include_grammar!("bytes");
ll_gen::include_grammar!("contextual");
ll_gen::include_grammar!("external");
ll_gen::include_grammar!("lookahead");
ll_gen::include_grammar!("modes");
ll_gen::include_grammar!("names");
ll_gen::include_grammar!("ordered");
ll_gen::include_grammar!("predicates");
ll_gen::include_grammar!("expressions");
ll_gen::include_grammar!("scans");
ll_gen::include_grammar!("soft");
ll_gen::include_grammar!("templates");
ll_gen::include_grammar!("tiny");
ll_gen::include_grammar!("tree");
ll_gen::include_grammar!("typed");
ll_gen::include_grammar!("views");

/// Whether the private grammar accepts the input.
#[must_use]
pub fn is_tiny(input: &str) -> bool {
    tiny::parse_only(input).is_ok()
}
