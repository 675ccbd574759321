//! A parser in another process.
//!
//! Its last argument is a file that lists the inputs, a path on each line. It reads them all. Then,
//! for each line on its standard input, it parses each of them once, and prints a line with the
//! seconds that this took and the number that it refused. It ends when its input does.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

/// One pass over the inputs.
#[derive(Clone, Copy)]
pub struct Turn {
    pub seconds: f64,
    pub refused: usize,
}

pub struct Worker {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    pub fn start(command: &mut Command, list: &Path) -> Result<Self, String> {
        let started = command.arg(list).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = started.map_err(|error| format!("{command:?}: {error}"))?;
        Ok(Self { answers: BufReader::new(process.stdout.take().expect("a pipe")), process })
    }

    /// `None` if it has stopped, or answers something else.
    pub fn take_turn(&mut self) -> Option<Turn> {
        writeln!(self.process.stdin.as_mut()?).ok()?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer).ok()?;
        let (seconds, refused) = answer.trim().split_once(' ')?;
        Some(Turn { seconds: seconds.parse().ok()?, refused: refused.parse().ok()? })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // This closes its input first.
        let _ = self.process.wait();
    }
}
