//! What the example commands share: arguments, reading files, reporting errors and exit codes.
//!
//! A command exits with 0 if every input is valid, with 1 if one is not, and with 2 for wrong
//! usage or a file that it cannot read.

mod arguments;
mod source;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

pub use arguments::Arguments;
pub use source::{Input, Source};

/// Why an input was not dealt with.
#[derive(Debug)]
pub enum Failure {
    /// The messages to show.
    Invalid(String),
    Unreadable(String, io::Error),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Reads each input and gives it to `process`, with standard output. A failure does not stop the
/// inputs after it, and the worst one decides the exit code.
pub fn run(
    inputs: Vec<Input>,
    process: impl Fn(&Source, &mut dyn Write) -> Result<(), Failure>,
) -> ExitCode {
    let mut worst = 0;
    for input in inputs {
        let mut out = BufWriter::new(io::stdout().lock());
        let processed = input.read().and_then(|source| process(&source, &mut out));
        let flushed = out.flush().map_err(Failure::Output);
        if let Err(failure) = processed.and(flushed) {
            worst = worst.max(report(failure));
        }
    }
    ExitCode::from(worst)
}

/// Returns the exit code.
fn report(failure: Failure) -> u8 {
    let (code, message) = match failure {
        Failure::Invalid(messages) => (1, messages),
        Failure::Unreadable(name, error) => (2, format!("error: cannot read {name}: {error}")),
        // The reader, such as `head`, has all that it wants.
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
        Failure::Output(error) => (2, format!("error: cannot write the output: {error}")),
    };
    say(io::stderr(), &message);
    code
}

/// Unlike `eprintln!`, this does not panic on a closed pipe.
fn say(mut stream: impl Write, message: &str) {
    let _ = writeln!(stream, "{}", message.trim_end());
}
