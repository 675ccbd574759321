use std::io::Write;
use std::process::ExitCode;

use example_driver::{Arguments, Failure, Input, Source};
use example_lua::lua::{self, Kind};

const USAGE: &str = "\
usage: example-lua [--tree] [FILE...]

Checks the syntax of each Lua 5.4 file, or else of standard input, and reports every error.

  --tree  print the syntax tree, also of a file with errors";

fn main() -> ExitCode {
    let arguments = Arguments::from_env(USAGE, &["--tree"]);
    let print_tree = arguments.has("--tree");
    example_driver::run(arguments.inputs_or(Input::Stdin), |file, out| check(file, print_tree, out))
}

fn check(file: &Source, print_tree: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let code = Source::new(&file.name, example_lua::without_shebang(&file.bytes));
    let parsed = lua::recover_chunk(&code.bytes);
    let written = match &parsed.value {
        Some(tree) if print_tree => writeln!(out, "{tree}"),
        Some(tree) if parsed.errors.is_empty() => {
            let is_statement = |kind: &Kind| matches!(kind, Kind::Stat | Kind::Retstat);
            let count = tree.walk().map(|node| node.kind()).filter(is_statement).count();
            writeln!(out, "{}: {count} statement{}", code.name, if count == 1 { "" } else { "s" })
        }
        _ => Ok(()),
    };
    if parsed.errors.is_empty() { Ok(written?) } else { Err(code.invalid(parsed.errors)) }
}
