//! The languages whose recovery is measured, each with a peer.

use example_lua::lua;
use example_python::python;
use ll_gen::{Node, Recovered, Tree, TreeKind};

use super::quality::{self, Language, Summary};
use crate::inputs;

pub fn report_lua() {
    use lua::Kind;

    let recover = |text: &str| {
        summary(text, lua::recover_chunk(text.as_bytes()), &[Kind::Stat, Kind::Retstat], &[])
    };
    quality::report(&Language { name: "Lua", recover, peer: peers::LUA }, &inputs::lua());
}

pub fn report_python() {
    use python::Kind;

    // Anywhere else, the text of an f-string would be many tokens.
    let recover = |text: &str| {
        summary(
            text,
            python::recover_file(text),
            &[Kind::SimpleStmt, Kind::CompoundStmt],
            &[Kind::FstringMiddleToken],
        )
    };
    let Some(input) = inputs::python() else { return };
    quality::report(&Language { name: "Python", recover, peer: peers::PYTHON }, &input);
}

fn summary<K: TreeKind + PartialEq>(
    text: &str,
    recovered: Recovered<Tree<'_, K>>,
    statements: &[K],
    unedited: &[K],
) -> Summary
where
    K::Text: AsRef<[u8]>,
{
    let tree = recovered.value.expect("a tree");
    assert!(tree.tokens().flat_map(|token| token.text().as_ref()).eq(text.as_bytes()));
    let is_edited = |token: &Node<'_, K>| {
        !token.is_skip() && !token.span().is_empty() && !unedited.contains(&token.kind())
    };
    let range = |node: Node<'_, K>| node.span().range();
    Summary {
        errors: recovered.errors.len(),
        tokens: tree.tokens().filter(is_edited).map(range).collect(),
        statements: tree
            .walk()
            .filter(|node| statements.contains(&node.kind()))
            .map(range)
            .collect(),
        nodes: tree.walk().filter(|node| node.is_error() || node.is_missing()).count(),
    }
}

#[cfg(feature = "peers")]
mod peers {
    use super::quality::Peer;
    use crate::{python, sitter};

    pub const LUA: Option<Peer> = Some(Peer {
        heading: "The same in tree-sitter-lua",
        measure: |text| sitter::error_nodes(sitter::LUA, text) as f64,
    });
    pub const PYTHON: Option<Peer> = Some(Peer {
        heading: "Exactly one error in ruff (%)",
        measure: |text| 100.0 * f64::from(python::peers::ruff_errors(text) == 1),
    });
}

#[cfg(not(feature = "peers"))]
mod peers {
    use super::quality::Peer;

    pub const LUA: Option<Peer> = None;
    pub const PYTHON: Option<Peer> = None;
}
