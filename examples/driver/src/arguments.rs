//! The command line.

use std::ffi::OsString;
use std::{env, io, process};

use crate::{Input, say};

pub struct Arguments {
    usage: &'static str,
    flags: Vec<String>,
    pub operands: Vec<OsString>,
}

impl Arguments {
    /// Exits on `--help`, and on a flag that is not among the `known`.
    pub fn from_env(usage: &'static str, known: &[&str]) -> Self {
        let mut arguments = Self { usage, flags: Vec::new(), operands: Vec::new() };
        let mut words = env::args_os().skip(1);
        while let Some(word) = words.next() {
            match word.to_str() {
                Some("--") => arguments.operands.extend(&mut words),
                Some("-h" | "--help") => {
                    say(io::stdout(), usage);
                    process::exit(0);
                }
                Some(flag) if known.contains(&flag) => arguments.flags.push(flag.to_owned()),
                Some(flag) if is_flag(flag) => arguments.refuse(&format!("unknown option {flag}")),
                _ => arguments.operands.push(word),
            }
        }
        arguments
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }

    /// The files named, with `-` for standard input, or else `default`.
    pub fn inputs_or(&self, default: Input) -> Vec<Input> {
        if self.operands.is_empty() {
            return vec![default];
        }
        let input =
            |name: &OsString| if name == "-" { Input::Stdin } else { Input::File(name.into()) };
        self.operands.iter().map(input).collect()
    }

    /// Exits, for wrong usage.
    pub fn refuse(&self, reason: &str) -> ! {
        say(io::stderr(), &format!("error: {reason}\n\n{}", self.usage));
        process::exit(2);
    }
}

/// `-` and `-1` are operands.
fn is_flag(word: &str) -> bool {
    word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic)
}
