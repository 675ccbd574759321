//! The Python race: a syntax tree of each file of the standard library.

use example_python::python::{self, Kind};

use crate::inputs::{self, Input};
use crate::memory::{TreeUsage, usage};
use crate::race::{Parser, Race, succeeded};

pub const TREES: &[(&str, TreeUsage)] = &[
    ("ll-gen", |text| usage(|| python::parse_file(text))),
    #[cfg(feature = "peers")]
    ("ruff", |text| usage(|| ruff_python_parser::parse_module(text))),
    #[cfg(feature = "peers")]
    ("rustpython-parser", |text| usage(|| peers::rustpython(text))),
    #[cfg(all(feature = "peers", target_os = "linux"))]
    ("tree-sitter-python", |text| crate::memory::in_c::usage(|| peers::tree_sitter(text))),
];

pub fn race() -> Race {
    let parsers = vec![
        Parser::new("ll-gen", |text| succeeded(python::parse_file(text).ok())),
        #[cfg(feature = "peers")]
        Parser::new("ruff", |text| succeeded(ruff_python_parser::parse_module(text).ok())),
        #[cfg(feature = "peers")]
        Parser::new("rustpython-parser", |text| succeeded(peers::rustpython(text))),
        #[cfg(feature = "peers")]
        Parser::new("tree-sitter-python", |text| succeeded(peers::tree_sitter(text))),
    ];
    let inputs = Vec::from_iter(common_input());
    Race { title: "Python, building a tree", parsers, inputs, check }
}

/// The files that every parser can read. Some peers lack the newest syntax.
pub fn common_input() -> Option<Input> {
    #[cfg_attr(not(feature = "peers"), expect(unused_mut))]
    let mut input = inputs::python()?;
    #[cfg(feature = "peers")]
    {
        let all = input.texts.len();
        input
            .texts
            .retain(|text| peers::rustpython(text).is_some() && peers::tree_sitter(text).is_some());
        eprintln!(
            "Python: every parser reads {} of {all} files, {} bytes",
            input.texts.len(),
            input.bytes()
        );
    }
    Some(input)
}

/// The trees differ in shape, so they are compared by where they find the names of functions.
fn check(inputs: &[Input]) {
    for text in inputs.iter().flat_map(|input| &input.texts) {
        let tree = python::parse_file(text).expect("valid Python");
        assert!(tree.tokens().map(|token| token.text()).collect::<String>() == *text);
        let functions = tree.walk().filter_map(python::ast::FunctionDefRaw::cast);
        let names: Vec<usize> = functions.map(|function| function.name().span().start).collect();
        assert_eq!(names.len(), tree.tokens().filter(|it| it.kind() == Kind::DefKeyword).count());
        #[cfg(feature = "peers")]
        {
            assert_eq!(peers::ruff_functions(text), names);
            assert_eq!(peers::tree_sitter_functions(text), names);
        }
    }
}

#[cfg(feature = "peers")]
pub mod peers {
    use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
    use ruff_python_ast::{PySourceType, Stmt};
    use rustpython_parser::{Parse, ast::Suite};

    use crate::sitter;

    pub fn rustpython(text: &str) -> Option<Suite> {
        Suite::parse(text, "").ok()
    }

    pub fn tree_sitter(text: &str) -> Option<tree_sitter::Tree> {
        sitter::valid(sitter::PYTHON, text)
    }

    pub fn tree_sitter_functions(text: &str) -> Vec<usize> {
        let tree = tree_sitter(text).expect("valid Python");
        sitter::starts(&tree, |node| {
            node.child_by_field_name("name").filter(|_| node.kind() == "function_definition")
        })
    }

    pub fn ruff_functions(text: &str) -> Vec<usize> {
        struct Starts(Vec<usize>);

        impl<'a> StatementVisitor<'a> for Starts {
            fn visit_stmt(&mut self, statement: &'a Stmt) {
                if let Stmt::FunctionDef(function) = statement {
                    self.0.push(function.name.range.start().to_usize());
                }
                walk_stmt(self, statement);
            }
        }

        let mut starts = Starts(Vec::new());
        starts.visit_body(ruff_python_parser::parse_module(text).expect("valid Python").suite());
        starts.0
    }

    pub fn ruff_errors(text: &str) -> usize {
        ruff_python_parser::parse_unchecked_source(text, PySourceType::Python).errors().len()
    }
}
