//! What a grammar costs at build time. The crates that are timed are written below `target/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

use crate::table::Table;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
const ROUNDS: usize = 3;

/// Times a first `cargo build` of a crate that holds only a JSON grammar.
pub fn report_clean_builds() {
    let pest = Crate::new(
        "pest-user",
        "pest = \"2\"\npest_derive = \"2\"",
        "#[derive(pest_derive::Parser)]\n#[grammar = \"grammar\"]\npub struct Json;",
    );
    pest.set_grammar(include_str!("json/peers/json.pest"));
    let ll_gen = Crate::using_ll_gen("ll-gen-user");
    ll_gen.set_grammar(include_str!("json/validate.llg"));

    let crates = [("ll-gen", ll_gen), ("pest", pest)];
    let mut best = [[f64::INFINITY; 2]; 2];
    for _ in 0..ROUNDS {
        for ((_, user), best) in crates.iter().zip(&mut best) {
            let [elapsed, busy] = user.clean_build_seconds();
            *best = [best[0].min(elapsed), best[1].min(busy)];
        }
    }
    let mut table = Table::new(["Generator", "Elapsed (s)", "Processor time (s)"]);
    for ((name, _), seconds) in crates.iter().zip(best) {
        table.row(name, seconds.map(|seconds| format!("{seconds:.1}")));
    }
    table.row("Ratio", [0, 1].map(|column| format!("{:.2}", best[0][column] / best[1][column])));
    table.print(&format!("Clean debug build of a crate with a JSON grammar (best of {ROUNDS})"));
}

/// Times the macro as a debug build runs it, unoptimised, and rustc's check of what it wrote.
pub fn report_generator() {
    let user = Crate::using_ll_gen("generator-user");
    user.set_grammar(include_str!("json/validate.llg"));
    user.cargo(&["build", "--package", "ll-gen"]);

    let grammars = [
        ("Lua", include_str!("../../examples/lua/src/lua.llg").to_owned()),
        ("100 rules", grammar_of(100)),
        ("1,000 rules", grammar_of(1000)),
    ];
    let mut costs = Vec::new();
    let mut table = Table::new(["Grammar", "Macro (ms)", "rustc's check (ms)", "Output (kB)"]);
    for (name, grammar) in grammars {
        user.set_grammar(&grammar);
        let cost = user.expansion_cost();
        table.row(name, cost.map(|figure| format!("{figure:.0}")));
        costs.push(cost);
    }
    let growth =
        costs[2].iter().zip(costs[1]).map(|(large, small)| format!("{:.1}x", large / small));
    table.row("From 100 to 1,000", growth);
    table.print(&format!("The generator, unoptimised (best of {ROUNDS})"));
}

/// A language with one kind of statement for every five rules. Each kind has its own keyword, a
/// prefix to factor, left recursion and lists, and any statement can stand inside any other.
fn grammar_of(rules: usize) -> String {
    let kinds = 0..rules / 5;
    let statements: Vec<String> = kinds.clone().map(|n| format!("statement{n}")).collect();
    let mut grammar = format!(
        r#"pub grammar large;
        skip r"[ \n]+";
        token NAME = r"[a-z][a-z0-9]*";
        token NUMBER = r"[0-9]+";
        pub statement -> usize = {};"#,
        statements.join(" | ")
    );
    for n in kinds {
        grammar += &format!(
            r#"
            statement{n} -> usize = "key{n}" sum{n} ";" | "key{n}" block{n};
            block{n} -> usize = "{{" items:statement* "}}" => {{ items.len() }};
            sum{n} -> usize = a:sum{n} "+" b:term{n} => {{ a + b }} | term{n};
            term{n} -> usize = n:NUMBER =>? {{ n.parse() }} | "(" sum{n} ")" | call{n};
            call{n} -> usize = NAME "(" items:sum{n}* % "," ")" => {{ items.len() }};"#
        );
    }
    grammar
}

/// A library whose grammar is in `src/grammar`.
struct Crate(PathBuf);

impl Crate {
    fn new(name: &str, dependencies: &str, source: &str) -> Self {
        let this = Self(Path::new(BENCHES).join("target/crates").join(name));
        fs::create_dir_all(this.0.join("src")).expect("a writable target folder");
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

    fn using_ll_gen(name: &str) -> Self {
        let dependency =
            format!("ll-gen = {{ path = {:?} }}", Path::new(BENCHES).join("../ll-gen"));
        Self::new(name, &dependency, r#"ll_gen::ll_grammar! { file = "src/grammar" }"#)
    }

    fn set_grammar(&self, grammar: &str) {
        self.write("src/grammar", grammar);
    }

    fn write(&self, path: &str, text: &str) {
        fs::write(self.0.join(path), text).expect("a writable target folder");
    }

    /// Elapsed time, and processor time, which other work on the machine disturbs less.
    fn clean_build_seconds(&self) -> [f64; 2] {
        self.cargo(&["clean"]);
        let (start, busy) = (Instant::now(), children_seconds());
        self.cargo(&["build", "--offline"]);
        [start.elapsed().as_secs_f64(), children_seconds() - busy]
    }

    /// The milliseconds that rustc spends expanding the macro, those that it spends on the rest of
    /// a check, and the kilobytes of the expansion without its white space.
    fn expansion_cost(&self) -> [f64; 3] {
        let (mut expanding, mut checking) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let log = self.rustc(&["--emit=metadata", "--out-dir=target", "-Ztime-passes"]).stderr;
            let log = String::from_utf8_lossy(&log);
            let in_macro = pass_milliseconds(&log, "macro_expand_crate");
            expanding = expanding.min(in_macro);
            checking = checking.min(pass_milliseconds(&log, "total") - in_macro);
        }
        let output = self.rustc(&["-Zunpretty=expanded"]).stdout;
        let size = output.iter().filter(|byte| !byte.is_ascii_whitespace()).count();
        [expanding, checking, size as f64 / 1e3]
    }

    fn cargo(&self, arguments: &[&str]) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).env("CARGO_TARGET_DIR", "target").env("RUSTC_WRAPPER", "");
        // Cargo builds a path dependency incrementally, which it never does for one from a registry.
        self.run(cargo.env("CARGO_INCREMENTAL", "0"));
    }

    fn rustc(&self, arguments: &[&str]) -> Output {
        let mut rustc = Command::new("rustc");
        rustc.args(["src/lib.rs", "--crate-type=lib", "--edition=2024", "-Ltarget/debug/deps"]);
        rustc.arg("--extern=ll_gen=target/debug/libll_gen.rlib").args(arguments);
        // Only unstable flags give rustc's own timings and the expanded code.
        self.run(rustc.env("RUSTC_BOOTSTRAP", "1").env("CARGO_MANIFEST_DIR", &self.0))
    }

    fn run(&self, command: &mut Command) -> Output {
        let output = command.current_dir(&self.0).output().expect("a Rust toolchain");
        assert!(
            output.status.success(),
            "{command:?}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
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
