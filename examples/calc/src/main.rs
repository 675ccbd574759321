use std::process::ExitCode;

use example_calc::calc;
use example_driver::{Arguments, Input, Source};

const USAGE: &str = "\
usage: example-calc EXPRESSION

Evaluates an expression of numbers, + - * / and parentheses.";

fn main() -> ExitCode {
    let arguments = Arguments::from_env(USAGE, &[]);
    if arguments.operands.is_empty() {
        arguments.refuse("no expression");
    }
    let expression = arguments.operands.join(" ".as_ref()).into_encoded_bytes();
    let input = Input::Given(Source::new("<argument>", expression));
    example_driver::run(vec![input], |source, out| {
        let value = source.parse(calc::parse_expr)?;
        Ok(writeln!(out, "{value}")?)
    })
}
