//! The Python parser, with and without recovery, and views of what it has recovered.

#![no_main]

use example_python::python::{self, ast};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(bytes) = example_python::to_utf8(file) else { return };
    let Ok(text) = str::from_utf8(&bytes) else { return };
    let recovered = python::recover_file(text);
    ll_gen_fuzz::parses_agree(&bytes, python::parse_file(text), &recovered);
    for node in recovered.value.iter().flat_map(ll_gen::Tree::walk) {
        if let Some(function) = ast::FunctionDefRaw::cast(node) {
            assert!(function.name().span().end <= function.body().syntax().span().start);
        } else if let Some(it) = ast::Conditional::cast(node) {
            assert!(it.then().syntax() != it.test().syntax());
        }
    }
});
