mod outline;

use std::io::Write;
use std::process::ExitCode;

use example_driver::{Arguments, Failure, Input, Source};
use example_python::EncodingError;
use example_python::python::{self, Kind};

const USAGE: &str = "\
usage: example-python [--tree | --outline] [FILE...]

Checks the syntax of each Python 3.13 file, or else of standard input, and reports every error.

  --tree     print the syntax tree, also of a file with errors
  --outline  list the classes and the functions, also of a file with errors";

fn main() -> ExitCode {
    let arguments = Arguments::from_env(USAGE, &["--tree", "--outline"]);
    if arguments.has("--tree") && arguments.has("--outline") {
        arguments.refuse("give only one of --tree and --outline");
    }
    example_driver::run(arguments.inputs_or(Input::Stdin), |file, out| check(file, &arguments, out))
}

fn check(file: &Source, arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let text =
        example_python::to_utf8(&file.bytes).map_err(|EncodingError { message, line }| {
            Failure::Invalid(format!("error: {message}\n --> {}:{line}:1", file.name))
        })?;
    let code = Source::new(&file.name, text);
    let parsed = code.parse(|text| Ok(python::recover_file(text)))?;
    let written = match &parsed.value {
        Some(tree) if arguments.has("--tree") => writeln!(out, "{tree}"),
        Some(tree) if arguments.has("--outline") => outline::write(&code.name, tree, out),
        Some(tree) if parsed.errors.is_empty() => {
            let is_statement = |kind: &Kind| matches!(kind, Kind::SimpleStmt | Kind::CompoundStmt);
            let count = tree.walk().map(|node| node.kind()).filter(is_statement).count();
            writeln!(out, "{}: {count} statement{}", code.name, if count == 1 { "" } else { "s" })
        }
        _ => Ok(()),
    };
    if parsed.errors.is_empty() { Ok(written?) } else { Err(code.invalid(parsed.errors)) }
}
