//! The standard library, held against `ast`. `LL_GEN_SCALE` is the percentage of its files to take.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::{env, fs};

use example_corpus::{Python, python};
use example_python::python::{Kind, parse_file};
use example_python::to_utf8;
use ll_gen::{Node, Tree};

use crate::cpython::{CPython, Place};

/// Between them they have every construct and several encodings, so each sample takes them.
const ALWAYS: &[&str] = &[
    "test_grammar.py",
    "test_fstring.py",
    "test_patma.py",
    "test_type_params.py",
    "module_iso_8859_1.py",
    "module_koi8_r.py",
];

const EDITS_IN_A_FILE: usize = 24;
/// An edit is made in a copy of the statement at the top level around it, if that is no longer.
const LONGEST_EXCERPT: usize = 8000;

fn random(seed: impl Hash, bound: usize) -> usize {
    let mut hasher = DefaultHasher::new();
    seed.hash(&mut hasher);
    (hasher.finish() % bound as u64) as usize
}

fn sample(python: &Python) -> Vec<PathBuf> {
    let percentage = env::var("LL_GEN_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut files = python.files();
    files.retain(|path| {
        let name = path.strip_prefix(&python.library).unwrap();
        random(name, 100) < percentage || ALWAYS.iter().any(|always| name.ends_with(always))
    });
    files
}

/// The class of `ast` that a node stands for, among those that are compared.
fn sort(node: Node<'_, Kind>) -> Option<&'static str> {
    let second = || node.children().filter(|child| !child.is_skip()).nth(1).map(Node::kind);
    match node.kind() {
        // `ast` starts a definition after its decorators, and makes an `if` of each `elif`.
        Kind::SimpleStmt
        | Kind::FunctionDefRaw
        | Kind::ClassDefRaw
        | Kind::IfStmt
        | Kind::ElifStmt
        | Kind::WithStmt
        | Kind::ForStmt
        | Kind::TryStmt
        | Kind::WhileStmt
        | Kind::MatchStmt => Some("statement"),
        Kind::Primary | Kind::TPrimary => {
            matches!(second(), Some(Kind::LeftParen | Kind::Genexp)).then_some("call")
        }
        Kind::BitwiseOr
        | Kind::BitwiseXor
        | Kind::BitwiseAnd
        | Kind::ShiftExpr
        | Kind::Sum
        | Kind::Term
        | Kind::Power
        | Kind::ComplexNumber => second().map(|_| "operation"),
        _ => None,
    }
}

pub fn places(tree: &Tree<'_, Kind>) -> Vec<Place> {
    let place =
        |node: Node<'_, Kind>| Some((sort(node)?.to_owned(), node.span().start, node.span().end));
    let mut places: Vec<Place> = tree.walk().filter_map(place).collect();
    places.sort();
    places
}

#[test]
fn files_parse_as_they_do_in_cpython_and_their_trees_give_them_back() {
    let Some(python) = python() else { return };
    let mut cpython = CPython::start(&python);
    let (mut valid, mut invalid, mut bytes, mut spans) = (0, 0, 0, 0);
    for path in sample(&python) {
        let file = fs::read(&path).unwrap();
        let text = to_utf8(&file).ok().and_then(|text| String::from_utf8(text.into()).ok());
        let Some(expected) = cpython.places(&file) else {
            assert!(text.is_none_or(|text| parse_file(&text).is_err()), "{path:?} is accepted");
            invalid += 1;
            continue;
        };
        let text = text.unwrap_or_else(|| panic!("{path:?} cannot be decoded"));
        let tree = parse_file(&text).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        assert!(tree.tokens().map(Node::text).collect::<String>() == text, "{path:?}");
        let found = places(&tree);
        assert_eq!(found.iter().zip(&expected).find(|pair| pair.0 != pair.1), None, "{path:?}");
        assert_eq!(found.len(), expected.len(), "{path:?}");
        (valid, bytes, spans) = (valid + 1, bytes + file.len(), spans + found.len());
    }
    println!("{valid} valid files with {bytes} bytes and {spans} spans; {invalid} invalid files");
    assert!(valid > 0);
}

/// Statements from the top level of a file, each without one token.
fn deletions(tree: &Tree<'_, Kind>) -> Vec<String> {
    let mut candidates = Vec::new();
    let statements = tree.root().children().flat_map(Node::children);
    for statement in statements.filter(|node| node.text().len() <= LONGEST_EXCERPT) {
        let tokens = statement.tokens().filter(|it| !it.is_skip() && !it.text().is_empty());
        candidates.extend(tokens.map(|token| (statement.span(), token.span())));
    }
    let (text, count) = (tree.text(), candidates.len());
    let edit = |index| {
        let (statement, token) = candidates[random((text.len(), index), count)];
        [&text[statement.start..token.start], &text[token.end..statement.end], "\n"].concat()
    };
    (0..EDITS_IN_A_FILE.min(count)).map(edit).collect()
}

#[test]
fn with_one_token_deleted_the_verdict_is_that_of_cpython() {
    let Some(python) = python() else { return };
    let mut cpython = CPython::start(&python);
    let (mut valid, mut invalid) = (0, 0);
    let mut disagreements = Vec::new();
    for path in sample(&python) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let Ok(tree) = parse_file(&text) else { continue };
        for edited in deletions(&tree) {
            let error = parse_file(&edited).err();
            *(if error.is_none() { &mut valid } else { &mut invalid }) += 1;
            if error.is_none() != cpython.accepts(edited.as_bytes()) {
                disagreements.push(format!("{path:?}: {error:?}\n{edited}"));
            }
        }
    }
    println!("{valid} valid and {invalid} invalid edits");
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    assert!(valid > 20 && invalid > 100);
}
