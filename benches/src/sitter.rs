//! tree-sitter, with each language that is a peer.

use std::cell::RefCell;
use std::thread::LocalKey;

use tree_sitter::{Language, Node, Parser, Tree};

/// tree-sitter advises one parser for many files.
pub type Sitter = &'static LocalKey<RefCell<Parser>>;

pub const JAVA: Sitter = &JAVA_PARSER;
pub const LUA: Sitter = &LUA_PARSER;
pub const PYTHON: Sitter = &PYTHON_PARSER;

thread_local! {
    static JAVA_PARSER: RefCell<Parser> = parser(&tree_sitter_java::LANGUAGE.into());
    static LUA_PARSER: RefCell<Parser> = parser(&tree_sitter_lua::LANGUAGE.into());
    static PYTHON_PARSER: RefCell<Parser> = parser(&tree_sitter_python::LANGUAGE.into());
}

fn parser(language: &Language) -> RefCell<Parser> {
    let mut parser = Parser::new();
    parser.set_language(language).expect("versions that match");
    RefCell::new(parser)
}

pub fn recovered(sitter: Sitter, text: &str) -> Tree {
    sitter.with_borrow_mut(|parser| parser.parse(text, None)).expect("a tree")
}

/// The tree, unless it has an error.
pub fn valid(sitter: Sitter, text: &str) -> Option<Tree> {
    Some(recovered(sitter, text)).filter(|tree| !tree.root_node().has_error())
}

/// Where the nodes start that `pick` gives for any node of the tree, in order.
pub fn starts(tree: &Tree, pick: fn(Node<'_>) -> Option<Node<'_>>) -> Vec<usize> {
    let (mut pending, mut starts) = (vec![tree.root_node()], Vec::new());
    while let Some(node) = pending.pop() {
        starts.extend(pick(node).map(|picked| picked.start_byte()));
        pending.extend(node.children(&mut node.walk()));
    }
    starts.sort_unstable();
    starts
}

pub fn error_nodes(sitter: Sitter, text: &str) -> usize {
    let tree = recovered(sitter, text);
    let (mut pending, mut count) = (vec![tree.root_node()], 0);
    while let Some(node) = pending.pop() {
        count += usize::from(node.is_error() || node.is_missing());
        pending.extend(node.children(&mut node.walk()).filter(Node::has_error));
    }
    count
}
