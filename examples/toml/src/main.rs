use std::process::ExitCode;

use example_driver::{Arguments, Input};
use example_toml::TaggedJson;

const USAGE: &str = "\
usage: example-toml [FILE...]

Decodes each TOML file, or else standard input, and prints it as one line of tagged JSON.";

fn main() -> ExitCode {
    let inputs = Arguments::from_env(USAGE, &[]).inputs_or(Input::Stdin);
    example_driver::run(inputs, |source, out| {
        let document = source.parse(example_toml::parse)?;
        Ok(writeln!(out, "{}", TaggedJson(&document))?)
    })
}
