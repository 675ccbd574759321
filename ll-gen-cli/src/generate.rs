//! `ll-gen generate`.

use std::path::Path;
use std::{fs, io};

use ll_gen_codegen::source::Source;

use crate::arguments::Generate;
use crate::console::{Console, Failure, Outcome};
use crate::grammar_file::GrammarFile;

pub fn run(arguments: &Generate, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let mut checked = file.check();
    let parser = checked.formatted();
    console.diagnostics(&file.source, &checked.diagnostics);
    let parser = parser.ok_or(Failure::Faulty)?;
    match arguments.output.as_deref() {
        Some(output) if arguments.check => compare(output, &parser, &file.source, console),
        output => console.write_file(output, parser.as_bytes(), &file.files),
    }
}

fn compare(output: &Path, parser: &str, source: &Source, console: &mut Console) -> Outcome {
    let state = match fs::read(output) {
        // A checkout on Windows may have changed the line ends.
        Ok(old) if String::from_utf8_lossy(&old).lines().eq(parser.lines()) => return Ok(()),
        Ok(_) => format!("is stale: it is not what `{}` generates", source.path()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => "does not exist".to_owned(),
        Err(cause) => return Err(Failure::file("read", output, &cause)),
    };
    console.error(format_args!("`{}` {state}", output.display()));
    console.help("run the same command without --check");
    Err(Failure::Faulty)
}
