//! The generator on any file: it gives a parser or an error, and can show each message.

#![no_main]

use ll_gen_codegen::diagnostic::Diagnostic;
use ll_gen_codegen::source::Source;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let source = Source::decode("input", file);
    let checked = ll_gen_codegen::check(&source);
    assert_eq!(checked.parser.is_none(), checked.diagnostics.iter().any(Diagnostic::is_error));
    for diagnostic in &checked.diagnostics {
        assert!(diagnostic.render(&source, false).contains("input"));
    }
    assert!(!checked.tokens().is_empty() || checked.parser.is_none());
});
