//! The Lua parser, with and without recovery: there is always a tree, and it is lossless.

#![no_main]

use example_lua::lua;
use ll_gen::ErrorKind;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let recovered = lua::recover_chunk(input);
    let tree = recovered.value.expect("recovery gives a tree");
    assert!(tree.tokens().flat_map(|token| token.text()).eq(input));
    for node in tree.walk() {
        assert!(node.children().all(|child| child.parent() == Some(node)));
        assert_eq!(node.text(), &input[node.span().range()]);
    }
    let printed = tree.to_string();
    for error in &recovered.errors {
        assert!(error.render("input", input).contains('^'));
    }
    match lua::parse_chunk(input) {
        Ok(plain) => assert!(recovered.errors.is_empty() && plain.to_string() == printed),
        Err(error) if error.kind() == ErrorKind::TooDeep => assert!(!recovered.errors.is_empty()),
        Err(error) => assert_eq!(error.to_string(), recovered.errors[0].to_string()),
    }
});
