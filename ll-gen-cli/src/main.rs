//! The `ll-gen` command: one module for each subcommand, over the generator's own analysis.

mod arguments;
mod bnf;
mod check;
mod choices;
mod columns;
mod console;
mod explain;
mod fmt;
mod format;
mod generate;
mod grammar_file;
mod import;
mod interpreter;
mod lsp;
mod parse;
mod report;
mod sample;
mod sets;
mod table;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use console::{Console, Outcome};

fn main() -> ExitCode {
    let Arguments { command, color } = Arguments::parse();
    let mut console = Console::new(color);
    let outcome = run(&command, &mut console);
    console.finish(outcome)
}

fn run(command: &Command, console: &mut Console) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(arguments, console),
        Command::Generate(arguments) => generate::run(arguments, console),
        Command::Explain(arguments) => explain::run(arguments, console),
        Command::Sets(arguments) => sets::run(arguments, console),
        Command::Table(arguments) => table::run(arguments, console),
        Command::Parse(arguments) => parse::run(arguments, console),
        Command::Sample(arguments) => sample::run(arguments, console),
        Command::Report(arguments) => report::run(arguments, console),
        Command::Fmt(arguments) => fmt::run(arguments, console),
        Command::Lsp(arguments) => lsp::run(arguments, console),
        Command::Import(arguments) => import::run(arguments, console),
    }
}
