//! The Lua race: a lossless syntax tree of each file.

use example_lua::lua::{self, Kind};

use crate::inputs::{self, Input};
use crate::memory::{Usage, usage};
use crate::race::{Parser, Race, succeeded};

type TreeUsage = fn(&str) -> Usage;

/// tree-sitter is absent: it allocates in C, past the counting allocator.
pub const TREES: &[(&str, TreeUsage)] = &[
    ("ll-gen", |text| usage(|| lua::parse_chunk(text.as_bytes()))),
    #[cfg(feature = "peers")]
    ("full_moon", |text| usage(|| full_moon::parse(text))),
];

pub fn race() -> Race {
    let parsers = vec![
        Parser::new("ll-gen", |text| succeeded(lua::parse_chunk(text.as_bytes()).ok())),
        Parser::new("ll-gen, recovering", |text| {
            succeeded(lua::recover_chunk(text.as_bytes()).value)
        }),
        #[cfg(feature = "peers")]
        Parser::new("full_moon", |text| succeeded(full_moon::parse(text).ok())),
        #[cfg(feature = "peers")]
        Parser::new("tree-sitter-lua", |text| succeeded(peers::tree_sitter(text.as_bytes()))),
    ];
    Race { title: "Lua, building a lossless tree", parsers, inputs: vec![inputs::lua()], check }
}

/// The trees differ in shape, so they are compared by where they find functions' parameters.
fn check(inputs: &[Input]) {
    for text in inputs.iter().flat_map(|input| &input.texts) {
        let tree = lua::parse_chunk(text.as_bytes()).expect("valid Lua");
        assert!(tree.tokens().flat_map(|token| token.text()).eq(text.as_bytes()));
        let functions = tree.walk().filter(|node| node.kind() == Kind::Funcbody);
        let functions: Vec<usize> = functions.map(|node| node.span().start).collect();
        assert!(functions.iter().all(|&start| text[start..].starts_with('(')));
        #[cfg(feature = "peers")]
        {
            assert_eq!(peers::full_moon_functions(text), functions);
            assert_eq!(peers::tree_sitter_functions(text), functions);
        }
    }
}

#[cfg(feature = "peers")]
pub mod peers {
    use std::cell::RefCell;

    use full_moon::ast::FunctionBody;
    use full_moon::visitors::Visitor;

    thread_local! {
        /// tree-sitter advises one parser for many files.
        static PARSER: RefCell<tree_sitter::Parser> = {
            let mut parser = tree_sitter::Parser::new();
            parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("versions that match");
            RefCell::new(parser)
        };
    }

    pub fn tree_sitter(text: &[u8]) -> Option<tree_sitter::Tree> {
        PARSER.with_borrow_mut(|parser| parser.parse(text, None))
    }

    pub fn tree_sitter_functions(text: &str) -> Vec<usize> {
        let tree = tree_sitter(text.as_bytes()).expect("a tree");
        assert!(!tree.root_node().has_error());
        let mut starts = Vec::new();
        let mut pending = vec![tree.root_node()];
        while let Some(node) = pending.pop() {
            starts.extend((node.kind() == "parameters").then(|| node.start_byte()));
            pending.extend(node.children(&mut node.walk()));
        }
        starts.sort_unstable();
        starts
    }

    pub fn full_moon_functions(text: &str) -> Vec<usize> {
        struct Starts(Vec<usize>);

        impl Visitor for Starts {
            fn visit_function_body(&mut self, body: &FunctionBody) {
                self.0.push(body.parameters_parentheses().tokens().0.start_position().bytes());
            }
        }

        let tree = full_moon::parse(text).expect("valid Lua");
        assert_eq!(tree.to_string(), text);
        let mut starts = Starts(Vec::new());
        starts.visit_ast(&tree);
        starts.0.sort_unstable();
        starts.0
    }
}
