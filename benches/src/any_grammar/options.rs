//! The arguments of `ll-gen-benches grammar`.

use std::path::PathBuf;

pub const USAGE: &str = "\
usage: ll-gen-benches grammar FILE FOLDER EXTENSION [OPTION...]

Compiles the grammar in FILE, and times it on the files with that extension below FOLDER.

  --rule NAME          the entry point; the first by default
  --rounds N           how many turns each parser takes; 5 by default
  --every N            take only every Nth file
  --peer NAME          tree-sitter-java, tree-sitter-lua or tree-sitter-python
  --command NAME=LINE  another program, with its arguments, that takes turns too
  --no-build-times     only time the parsers

A program's last argument lists the inputs, a path on each line. For each line that it reads, it
parses them all and prints `SECONDS REFUSED`.
";

pub struct Options<'a> {
    pub grammar: PathBuf,
    pub folder: PathBuf,
    pub extension: &'a str,
    pub rule: Option<&'a str>,
    pub rounds: usize,
    pub every: usize,
    pub peers: Vec<&'a str>,
    /// Each name, with a program and its arguments.
    pub commands: Vec<(&'a str, &'a str)>,
    pub build_times: bool,
}

impl<'a> Options<'a> {
    pub fn parse(arguments: &[&'a str]) -> Result<Self, String> {
        let [grammar, folder, extension, rest @ ..] = arguments else {
            return Err(USAGE.to_owned());
        };
        let path =
            |path: &str| std::fs::canonicalize(path).map_err(|error| format!("{path}: {error}"));
        let mut options = Self {
            grammar: path(grammar)?,
            folder: path(folder)?,
            extension: extension.trim_start_matches('.'),
            rule: None,
            rounds: 5,
            every: 1,
            peers: Vec::new(),
            commands: Vec::new(),
            build_times: true,
        };
        let mut words = rest.iter().copied();
        while let Some(flag) = words.next() {
            options
                .set(flag, &mut words)
                .ok_or_else(|| format!("bad option `{flag}`\n\n{USAGE}"))?;
        }
        Ok(options)
    }

    fn set(&mut self, flag: &str, words: &mut dyn Iterator<Item = &'a str>) -> Option<()> {
        let count = |word: &str| word.parse().ok().filter(|&count| count > 0);
        match flag {
            "--rule" => self.rule = Some(words.next()?),
            "--rounds" => self.rounds = count(words.next()?)?,
            "--every" => self.every = count(words.next()?)?,
            "--peer" => self.peers.push(words.next()?),
            "--command" => self.commands.push(words.next()?.split_once('=')?),
            "--no-build-times" => self.build_times = false,
            _ => return None,
        }
        Some(())
    }
}
