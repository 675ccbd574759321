//! A scratch folder for each test, and the command run in it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

use serde_json::Value;

pub const COMMAND: &str = env!("CARGO_BIN_EXE_ll-gen");

pub struct Folder(PathBuf);

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A grammar whose tokens are literals with blanks between them.
pub fn grammar(rules: &str) -> String {
    format!("grammar g;\nskip r\"\\s+\";\n{rules}\n")
}

pub fn example(name: &str) -> String {
    let file = if name == "calc" { "lib.rs".to_owned() } else { format!("{name}.llg") };
    format!("{}/../examples/{name}/src/{file}", env!("CARGO_MANIFEST_DIR"))
}

impl Folder {
    /// It has the name of the test, and stays afterwards to be looked at.
    pub fn new() -> Self {
        let test = thread::current().name().expect("a test's thread").replace("::", "-");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(test);
        _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    /// With `grammar(rules)` in `g.llg`.
    pub fn with_rules(rules: &str) -> Self {
        let folder = Self::new();
        folder.write("g.llg", grammar(rules));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// With nothing in the environment that asks for or against colour.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(COMMAND);
        command.args(arguments).current_dir(&self.0).stdin(Stdio::null());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    /// `line` is split at blanks.
    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(&Vec::from_iter(line.split(' '))))
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Run {
        self.write("stdin", input);
        let stdin = fs::File::open(self.path("stdin")).unwrap();
        Run::of(self.command(&Vec::from_iter(line.split(' '))).stdin(stdin))
    }

    /// Parses all of `inputs` in one run, and gives the JSON for each.
    pub fn parse_all(&self, arguments: &[&str], inputs: &[impl AsRef<[u8]>]) -> Vec<Value> {
        let names: Vec<String> = (0..inputs.len()).map(|number| format!("in{number}")).collect();
        names.iter().zip(inputs).for_each(|(name, input)| self.write(name, input));
        let run = Run::of(self.command(&["parse", "--format=json"]).args(arguments).args(names));
        let results: Vec<Value> = run.stdout.lines().map(from_json).collect();
        assert_eq!(results.len(), inputs.len(), "{}", run.stderr);
        assert_eq!(run.code, Some(i32::from(!results.iter().all(is_valid))), "{}", run.stderr);
        results
    }

    /// The files that `sample` writes.
    pub fn samples(&self, arguments: &[&str]) -> (Vec<String>, Run) {
        _ = fs::remove_dir_all(self.path("samples"));
        let run = Run::of(self.command(&["sample", "-o", "samples"]).args(arguments));
        let names = (1..).map(|number| self.path(&format!("samples/sample-{number:04}.txt")));
        (names.map_while(|path| fs::read_to_string(path).ok()).collect(), run)
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The output of a run that went well, and said nothing else.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.code, &*self.stderr), (Some(0), ""), "{}", self.stdout);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        from_json(&self.ok())
    }

    #[track_caller]
    pub fn fails(self, code: i32, message: &str) -> Self {
        assert!(self.code == Some(code) && self.stderr.contains(message), "{self:#?}");
        self
    }
}

pub fn from_json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text}"))
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("no array: {value}"))
}

pub fn is_valid(result: &Value) -> bool {
    list(&result["errors"]).is_empty()
}

/// A node of `parse --format json`, as a `Tree` displays it.
pub fn display(node: &Value) -> String {
    let text = |key: &str| node[key].as_str().unwrap();
    match node["children"].as_array() {
        Some(children) => {
            let children = children.iter().map(|child| format!(" {}", display(child)));
            format!("({}{})", node["rule"].as_str().unwrap_or("error"), String::from_iter(children))
        }
        None if node["missing"] == true => format!("(missing {})", text("token")),
        None => format!("{:?}", text("text")),
    }
}

/// Checks an error of `parse --format json` against a generated parser's.
#[track_caller]
pub fn assert_same_error(found: Option<&Value>, right: Option<&ll_gen::Error>, context: &str) {
    let keys = ["message", "start", "end", "expected"];
    let found = found.map(|error| Value::from_iter(keys.map(|key| error[key].clone())));
    let right = right.map(|error| {
        let (span, expected) = (error.span(), Vec::from_iter(error.expected()));
        serde_json::json!([error.message(), span.start, span.end, expected])
    });
    assert_eq!(found, right, "{context}");
}
