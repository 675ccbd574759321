//! The Lua race: a lossless syntax tree of each file.

use example_lua::lua::{self, Kind};

use crate::inputs::{self, Input};
use crate::memory::{TreeUsage, usage};
use crate::race::{Parser, Race, succeeded};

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
        Parser::new("tree-sitter-lua", |text| {
            succeeded(crate::sitter::valid(crate::sitter::LUA, text))
        }),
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
mod peers {

    use full_moon::ast::FunctionBody;
    use full_moon::visitors::Visitor;

    use crate::sitter;

    pub fn tree_sitter_functions(text: &str) -> Vec<usize> {
        let tree = sitter::valid(sitter::LUA, text).expect("valid Lua");
        sitter::starts(&tree, |node| (node.kind() == "parameters").then_some(node))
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
