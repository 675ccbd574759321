//! Where results and messages go, and the exit status. Results go to standard output or a file,
//! and never have colour; messages go to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Stderr, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::AutoStream;
use clap::ColorChoice;
use clap::builder::styling::AnsiColor;
use ll_gen_codegen::diagnostic::Diagnostic;
use ll_gen_codegen::render::printable;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{FileId, Files};

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// The grammar or the input is faulty, and that has been reported.
    Faulty,
    /// Wrong usage, or a file that cannot be read or written.
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl Failure {
    pub fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::Usage(format!("cannot {verb} `{}`: {cause}", path.display()))
    }
}

pub struct Console {
    results: BufWriter<StdoutLock<'static>>,
    messages: AutoStream<Stderr>,
}

impl Console {
    pub fn new(color: ColorChoice) -> Self {
        let choice = match color {
            ColorChoice::Auto => anstream::ColorChoice::Auto,
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => anstream::ColorChoice::Never,
        };
        let results = BufWriter::new(io::stdout().lock());
        Self { results, messages: AutoStream::new(io::stderr(), choice) }
    }

    /// What `write!` and `writeln!` call.
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Outcome {
        self.results.write_fmt(text).map_err(Failure::Output)
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Outcome {
        self.results.write_all(bytes).map_err(Failure::Output)
    }

    pub fn flush(&mut self) -> Outcome {
        self.results.flush().map_err(Failure::Output)
    }

    /// Writes to `path`, or without one to standard output.
    pub fn write_file(&mut self, path: Option<&Path>, contents: &[u8], files: &Files) -> Outcome {
        // `/dev/stdout` may lead to a log that the shell appends to, which must not be replaced.
        let is_stdout = |path: &Path| {
            path.is_symlink() && FileId::of(path).is_some_and(|id| Some(id) == FileId::of_stdout())
        };
        match path {
            Some(path) if !is_stdout(path) => {
                files.write(path, contents).map_err(|cause| Failure::file("write", path, &cause))
            }
            _ => self.write_bytes(contents),
        }
    }

    pub fn diagnostics(&mut self, source: &Source, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            self.message(format_args!("{}\n", diagnostic.render(source, true)));
        }
    }

    pub fn error(&mut self, text: impl Display) {
        self.labelled("error", AnsiColor::BrightRed, text);
    }

    pub fn warning(&mut self, text: impl Display) {
        self.labelled("warning", AnsiColor::Yellow, text);
    }

    pub fn help(&mut self, text: impl Display) {
        self.labelled("help", AnsiColor::BrightCyan, text);
    }

    /// A reader that has seen enough and closes the pipe is no failure.
    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        let flushed = self.flush();
        let message = match outcome.and(flushed) {
            Ok(()) => return ExitCode::SUCCESS,
            Err(Failure::Faulty) => return ExitCode::from(1),
            Err(Failure::Usage(message)) => message,
            Err(Failure::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Err(Failure::Output(cause)) => format!("cannot write to standard output: {cause}"),
        };
        self.error(message);
        ExitCode::from(2)
    }

    fn labelled(&mut self, label: &str, color: AnsiColor, text: impl Display) {
        let (style, text) = (color.on_default().bold(), printable(&text.to_string()));
        self.message(format_args!("{style}{label}{style:#}: {text}"));
    }

    pub fn message(&mut self, text: fmt::Arguments<'_>) {
        // Flushing keeps the two streams in order. If it fails, it will again in `finish`.
        _ = self.results.flush();
        // Without standard error there is nowhere to complain.
        _ = writeln!(self.messages, "{text}");
    }
}
