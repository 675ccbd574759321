use std::process::ExitCode;

use example_driver::{Arguments, Input, Source};
use example_json::{Summary, json};

const USAGE: &str = "\
usage: example-json [FILE...]

Parses each JSON file, or else a built-in sample, and says what it holds.";

fn main() -> ExitCode {
    let sample = Input::Given(Source::new("sample.json", include_str!("../sample.json")));
    let inputs = Arguments::from_env(USAGE, &[]).inputs_or(sample);
    example_driver::run(inputs, |source, out| {
        let value = source.parse(json::parse_value)?;
        Ok(writeln!(out, "{}: {}", source.name, Summary::of(&value))?)
    })
}
