//! Asks `ast.parse` about files, through one process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use example_corpus::Python;

/// A sort of node, where it starts and where it ends.
pub type Place = (String, usize, usize);

pub struct CPython {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl CPython {
    pub fn start(python: &Python) -> Self {
        let mut command = Command::new(&python.program);
        command.args(["-I", "-c", include_str!("cpython.py")]);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    pub fn accepts(&mut self, file: &[u8]) -> bool {
        self.ask(file, false).is_some()
    }

    /// In order. `None` if the file is invalid.
    pub fn places(&mut self, file: &[u8]) -> Option<Vec<Place>> {
        let answer = self.ask(file, true)?;
        let words: Vec<&str> = answer.split_whitespace().collect();
        let place =
            |it: &[&str]| (it[0].to_owned(), it[1].parse().unwrap(), it[2].parse().unwrap());
        let mut places: Vec<Place> = words.chunks(3).map(place).collect();
        places.sort();
        Some(places)
    }

    fn ask(&mut self, file: &[u8], wants_places: bool) -> Option<String> {
        let header = format!("{} {wants_places}\n", file.len());
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&[header.as_bytes(), file].concat())
            .unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        assert!(!answer.is_empty(), "Python has stopped");
        answer.strip_prefix("valid").map(str::to_owned)
    }
}

impl Drop for CPython {
    fn drop(&mut self) {
        // This closes its input first, which ends it.
        let _ = self.process.wait();
    }
}
