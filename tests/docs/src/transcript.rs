//! Runs the commands of `console` blocks.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::page::{Block, pages, repository};

/// The programs that a block may run. The package that builds each one replays its commands.
pub const COMMAND: &str = "ll-gen";
pub const TUTORIAL: &str = "cargo run -q";

/// A line `$ [echo 'INPUT' |] PROGRAM ARGUMENT…`, and what it is shown to print.
pub struct Step<'a> {
    line: &'a str,
    input: Option<&'a str>,
    program: &'static str,
    arguments: &'a str,
    output: Vec<&'a str>,
}

/// `None` if the block has a line that cannot be run.
pub fn steps(block: &Block) -> Option<Vec<Step<'_>>> {
    let mut steps: Vec<Step> = Vec::new();
    for line in block.text.lines() {
        let Some(line) = line.strip_prefix("$ ") else {
            steps.last_mut()?.output.push(line);
            continue;
        };
        let piped = line.strip_prefix("echo '").and_then(|rest| rest.split_once("' | "));
        let (input, call) = piped.map_or((None, line), |(input, call)| (Some(input), call));
        let program = [COMMAND, TUTORIAL].into_iter().find(|name| call.starts_with(name))?;
        let arguments = &call[program.len()..];
        steps.push(Step { line, input, program, arguments, output: Vec::new() });
    }
    Some(steps)
}

/// Runs each step of `program` as `executable`, in a folder under `scratch`.
pub fn replay(program: &str, executable: &str, scratch: &str) {
    let (mut count, mut faults) = (0, Vec::new());
    let pages = pages();
    for block in pages.iter().flat_map(|page| &page.blocks).filter(|it| it.language == "console") {
        let folder = block.lay_out(&Path::new(scratch).join(program));
        for step in steps(block).iter().flatten().filter(|step| step.program == program) {
            let printed = step.run(executable, &folder).unwrap();
            if !is_shown(&step.output, &Vec::from_iter(printed.lines())) {
                faults.push(format!("{}: `{}` prints\n{printed}", block.place, step.line));
            }
            count += 1;
        }
    }
    assert!(count > 0, "no page runs {program}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

impl Step<'_> {
    /// Returns both output streams, mixed as a terminal shows them.
    fn run(&self, executable: &str, folder: &Path) -> io::Result<String> {
        let root = format!("{}/", repository().display());
        let arguments = self.arguments.split_whitespace().map(|argument| {
            format!("{}{argument}", if argument.starts_with("examples/") { &root } else { "" })
        });
        let (mut output, writer) = io::pipe()?;
        let mut child = Command::new(executable)
            .args(arguments)
            .current_dir(folder)
            .env("NO_COLOR", "1")
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        if let (Some(mut stdin), Some(input)) = (child.stdin.take(), self.input) {
            writeln!(stdin, "{input}")?;
        }
        let mut printed = String::new();
        output.read_to_string(&mut printed)?;
        child.wait()?;
        Ok(printed.replace(&root, ""))
    }
}

/// Whether `shown` is `printed`, but for blanks at the ends of lines and for lines of `…`.
pub fn is_shown(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "…" => {
            (0..=printed.len()).any(|skipped| is_shown(rest, &printed[skipped..]))
        }
        ([one, shown @ ..], [other, printed @ ..]) => {
            one.trim_end() == other.trim_end() && is_shown(shown, printed)
        }
        _ => shown.iter().chain(printed).all(|line| line.trim().is_empty()),
    }
}
