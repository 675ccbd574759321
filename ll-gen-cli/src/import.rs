//! `ll-gen import`.

use ll_gen_codegen::FileId;
use ll_gen_import::{Notation, Options, Prose, Session, import};

use crate::arguments::{self, Import};
use crate::console::{Console, Failure, Outcome};

pub fn run(arguments: &Import, console: &mut Console) -> Outcome {
    let notation = notation(arguments)?;
    let prose = Prose {
        explicit_space: arguments.explicit_space,
        ignore_case: arguments.ignore_case,
        keep_case: arguments.keep_case.clone(),
        line_comments: arguments.line_comment.clone(),
    };
    if notation != Notation::W3c && prose != Prose::default() {
        let text = "--explicit-space, --ignore-case and --line-comment are only for W3C EBNF";
        return Err(Failure::Usage(text.to_owned()));
    }
    let mut session = Session::default();
    for path in &arguments.files {
        session.open(path).map_err(|cause| Failure::file("read", path, &cause))?;
    }
    let options = Options { start: arguments.start.clone(), prose };
    // Text with a syntax error stays as it is, and the check of the result reports the error.
    let lay_out = |text: &str| crate::format::format(text).unwrap_or_else(|_| text.to_owned());
    let imported = import(notation, &options, &mut session, &lay_out);
    for message in session.messages() {
        console.message(format_args!("{}\n", message.render(&session, true)));
    }
    let imported = imported.ok_or(Failure::Faulty)?;
    if let Some(stdout) = FileId::of_stdout() {
        session.files.check_unread(&stdout).map_err(Failure::Output)?;
    }
    let (output, text) = (arguments.output.as_deref(), imported.source.text().as_bytes());
    if imported.errors.is_empty() {
        return console.write_file(output, text, &session.files);
    }
    if output.is_none() {
        console.write_bytes(text)?;
    }
    console.diagnostics(&imported.source, &imported.errors);
    console.error("the grammar was converted, but the result does not build");
    if output.is_some() {
        console.help("nothing was written; without -o the result is printed, for you to mend");
    }
    Err(Failure::Faulty)
}

fn notation(arguments: &Import) -> Outcome<Notation> {
    if let Some(from) = arguments.from {
        return Ok(match from {
            arguments::Notation::Antlr => Notation::Antlr,
            arguments::Notation::W3c => Notation::W3c,
            arguments::Notation::Abnf => Notation::Abnf,
            arguments::Notation::Yacc => Notation::Yacc,
        });
    }
    let first = Notation::of(&arguments.files[0]);
    let odd = arguments.files.iter().find(|path| first.is_none() || Notation::of(path) != first);
    first.filter(|_| odd.is_none()).ok_or_else(|| {
        let path = odd.unwrap_or(&arguments.files[0]).display();
        let fault = match first {
            Some(_) => "has another extension than the first file",
            None => "does not end in .g4, .ebnf, .abnf or .y",
        };
        Failure::Usage(format!("`{path}` {fault}; name the notation with --from"))
    })
}
