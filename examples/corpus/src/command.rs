//! Runs an example as its user would.

use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended the command, as a stack overflow does.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a program that reads all of `stdin`, or none of it, before it writes much.
///
/// # Panics
///
/// If the program cannot be started.
pub fn run(program: &str, arguments: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    run_writing_to(Stdio::piped(), program, arguments, stdin.as_ref())
}

/// The same as [`run`], with nothing to read the program's output.
pub fn run_into_closed_pipe(program: &str, arguments: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    let (_, writer) = std::io::pipe().expect("a pipe");
    run_writing_to(writer.into(), program, arguments, stdin.as_ref())
}

fn run_writing_to(stdout: Stdio, program: &str, arguments: &[&str], stdin: &[u8]) -> Outcome {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
    // The write fails only if the program has no use for its input.
    let _ = child.stdin.take().map(|mut pipe| pipe.write_all(stdin));
    let output = child.wait_with_output().unwrap_or_else(|error| panic!("{program}: {error}"));
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Outcome { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}
