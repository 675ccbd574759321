//! Crates such as a user would write, made below `target/` to be built and timed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
pub const ROUNDS: usize = 3;

pub struct Crate(PathBuf);

impl Crate {
    pub fn new(name: &str, dependencies: &str, source: &str) -> Self {
        let this = Self(Path::new(BENCHES).join("target/crates").join(name));
        fs::create_dir_all(this.path("src/bin")).expect("a writable target folder");
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"");
        this.write(
            "Cargo.toml",
            &format!("{package}\n[workspace]\n[dependencies]\n{dependencies}"),
        );
        this.write("Cargo.lock", include_str!("../Cargo.lock"));
        this.write("src/lib.rs", source);
        this.cargo(&["fetch"]);
        this
    }

    pub fn using_ll_gen(name: &str, other_dependencies: &str, source: &str) -> Self {
        let path = Path::new(BENCHES).join("../ll-gen");
        Self::new(name, &format!("ll-gen = {{ path = {path:?} }}\n{other_dependencies}"), source)
    }

    pub fn path(&self, inside: &str) -> PathBuf {
        self.0.join(inside)
    }

    pub fn set_grammar(&self, grammar: &str) {
        self.write("src/grammar", grammar);
    }

    pub fn write(&self, path: &str, text: &str) {
        fs::write(self.path(path), text).expect("a writable target folder");
    }

    pub fn clean_build_seconds(&self) -> [f64; 2] {
        self.cargo(&["clean"]);
        self.build_seconds("dev")
    }

    /// The same for the library alone, as after an edit of its grammar.
    pub fn rebuild_seconds(&self, profile: &str) -> [f64; 2] {
        self.cargo(&[
            "build",
            "--profile",
            profile,
            "--package",
            "ll-gen",
            "--package",
            "cpu-time",
        ]);
        self.write("src/lib.rs", &fs::read_to_string(self.path("src/lib.rs")).expect("a library"));
        self.build_seconds(profile)
    }

    /// Elapsed time, and processor time, which other work on the machine disturbs less.
    fn build_seconds(&self, profile: &str) -> [f64; 2] {
        let (start, busy) = (Instant::now(), children_seconds());
        self.cargo(&["build", "--offline", "--lib", "--profile", profile]);
        [start.elapsed().as_secs_f64(), children_seconds() - busy]
    }

    /// The milliseconds that rustc spends expanding the macro, those that it spends on the rest of
    /// a check, and the kilobytes of the expansion without its white space.
    pub fn expansion_cost(&self) -> [f64; 3] {
        let (mut expanding, mut checking) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let log = self.rustc(&["--emit=metadata", "--out-dir=target", "-Ztime-passes"]);
            let log = log.unwrap_or_else(|messages| panic!("{messages}")).stderr;
            let log = String::from_utf8_lossy(&log);
            let in_macro = pass_milliseconds(&log, "macro_expand_crate");
            expanding = expanding.min(in_macro);
            checking = checking.min(pass_milliseconds(&log, "total") - in_macro);
        }
        let output = self.expansion().expect("what has been checked expands");
        let size = output.bytes().filter(|byte| !byte.is_ascii_whitespace()).count();
        [expanding, checking, size as f64 / 1e3]
    }

    /// The library with its macros expanded, or rustc's messages.
    pub fn expansion(&self) -> Result<String, String> {
        Ok(String::from_utf8_lossy(&self.rustc(&["-Zunpretty=expanded"])?.stdout).into_owned())
    }

    pub fn cargo(&self, arguments: &[&str]) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).env("CARGO_TARGET_DIR", "target").env("RUSTC_WRAPPER", "");
        // Cargo builds a path dependency incrementally, which it never does for one from a registry.
        self.run(cargo.env("CARGO_INCREMENTAL", "0"))
            .unwrap_or_else(|messages| panic!("{messages}"));
    }

    fn rustc(&self, arguments: &[&str]) -> Result<Output, String> {
        let mut rustc = Command::new("rustc");
        rustc.args(["src/lib.rs", "--crate-type=lib", "--edition=2024", "-Ltarget/debug/deps"]);
        rustc.arg("--extern=ll_gen=target/debug/libll_gen.rlib").args(arguments);
        // Only unstable flags give rustc's own timings and the expanded code.
        self.run(rustc.env("RUSTC_BOOTSTRAP", "1").env("CARGO_MANIFEST_DIR", &self.0))
    }

    fn run(&self, command: &mut Command) -> Result<Output, String> {
        let output = command.current_dir(&self.0).output().expect("a Rust toolchain");
        if output.status.success() {
            Ok(output)
        } else {
            Err(String::from_utf8_lossy(&output.stderr).into_owned())
        }
    }
}

/// The processor time of all the child processes that have ended.
#[cfg(unix)]
fn children_seconds() -> f64 {
    // SAFETY: `rusage` is plain integers, and `getrusage` writes nothing else.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
}

#[cfg(not(unix))]
fn children_seconds() -> f64 {
    f64::NAN
}

/// Reads a line such as `time:   0.120; rss:   40MB ->   60MB (  +20MB)  total`.
fn pass_milliseconds(log: &str, pass: &str) -> f64 {
    let line = log.lines().find(|line| line.split_whitespace().last() == Some(pass));
    let seconds = line.and_then(|line| line.strip_prefix("time:")?.split(';').next());
    let seconds: Option<f64> = seconds.and_then(|seconds| seconds.trim().parse().ok());
    seconds.unwrap_or_else(|| panic!("no time for {pass} in\n{log}")) * 1e3
}
