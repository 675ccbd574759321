//! Compiles an imported grammar's parser, with warnings denied, into a program that prints trees.

use std::path::PathBuf;
use std::process::Command;

use crate::folder::{Folder, Run};

/// It prints what the reference does. `MODULE` and `START` are filled in.
const MAIN: &str = r#"
include!("parser.rs");

fn print(path: &str) {
    let text = std::fs::read_to_string(path).unwrap();
    let tree = MODULE::Parser::new(&text).max_depth(100_000).parse_START();
    let tree = tree.unwrap_or_else(|error| panic!("{path}: {error}"));
    let mut words = Vec::new();
    for event in tree.root().events() {
        match event {
            ll_gen::WalkEvent::Enter(node) if !node.is_token() => words.push(format!("({}", node.name())),
            ll_gen::WalkEvent::Leave(node) if !node.is_token() => words.push(")".to_owned()),
            ll_gen::WalkEvent::Enter(node) if !node.is_skip() => {
                let name = if node.name().starts_with('"') { "'" } else { node.name() };
                words.push(format!("{name}:{}", node.text().len()));
            }
            _ => {}
        }
    }
    println!("{}", words.join(" "));
}

fn main() {
    let all = || std::env::args().skip(1).for_each(|path| print(&path));
    std::thread::Builder::new().stack_size(1 << 29).spawn(all).unwrap().join().unwrap();
}
"#;

pub struct Compiler {
    runtime: PathBuf,
}

fn rustc(folder: &Folder) -> Command {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg("--edition=2024").current_dir(folder.path(""));
    rustc
}

impl Compiler {
    pub fn new(folder: &Folder) -> Self {
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/../ll-gen/src/lib.rs");
        let flags =
            ["--crate-type=rlib", "--crate-name=ll_gen", "-Copt-level=1", "--cap-lints=allow"];
        Run::of(rustc(folder).args(flags).arg(source)).ok();
        Self { runtime: folder.path("libll_gen.rlib") }
    }

    /// The program, or what the generator or the compiler said.
    pub fn compile(&self, folder: &Folder, grammar: &str, start: &str) -> Result<Command, String> {
        let quietly = |run: Run| {
            if run.code == Some(0) && run.stderr.is_empty() { Ok(()) } else { Err(run.stderr) }
        };
        quietly(folder.run(&format!("generate {grammar} -o parser.rs")))?;
        let text = folder.read(grammar);
        let module = text.lines().find_map(|line| line.strip_prefix("grammar ")?.strip_suffix(';'));
        folder.write("main.rs", MAIN.replace("MODULE", module.unwrap()).replace("START", start));
        let runtime = format!("--extern=ll_gen={}", self.runtime.display());
        quietly(Run::of(rustc(folder).args(["-Dwarnings", &runtime, "main.rs", "-o", "parser"])))?;
        Ok(Command::new(folder.path("parser")))
    }
}
