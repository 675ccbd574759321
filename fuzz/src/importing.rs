//! What holds of an importer on any file.

use std::path::Path;

use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::source::Source;
use ll_gen_import::{Notation, Options, Session};

/// It reports an error, or writes text that reads as a grammar. That need not build.
pub fn import(notation: Notation, file: &[u8]) {
    let mut session = Session::default();
    session.add(Path::new("absent/input"), Source::decode("input", file));
    let imported =
        ll_gen_import::import(notation, &Options::default(), &mut session, &str::to_owned);
    assert_eq!(imported.is_none(), session.has_errors());
    for message in session.messages() {
        assert!(!message.render(&session, false).is_empty());
    }
    let Some(imported) = imported else { return };
    for error in &imported.errors {
        let message = error.render(&imported.source, false);
        assert!(error.code != Code::Syntax, "{message}\n{}", imported.source.text());
    }
}
