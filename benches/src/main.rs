//! Measures ll-gen beside its peers and prints Markdown tables. `docs/performance.md` has the method.

mod any_grammar;
mod command;
mod compile;
mod inputs;
mod json;
mod lua;
mod memory;
mod python;
mod race;
mod recovery;
mod scans;
#[cfg(feature = "peers")]
mod sitter;
mod table;
mod toml;
mod user_crate;

use std::env;
use std::process::ExitCode;

use race::Race;

const USAGE: &str = "\
usage: ll-gen-benches [--rounds N] [SECTION...]
       ll-gen-benches once RACE PARSER [INPUT]
       ll-gen-benches grammar FILE FOLDER EXTENSION [OPTION...]

With no section, all are run. `once` runs one parser over each input, or over the one named,
and checks nothing else: profile it with

    valgrind --tool=callgrind --toggle-collect='*race::measured*'
";

/// A name for the command line, and what it runs.
type Section<T> = (&'static str, fn() -> T);

/// Sections that time parsers against one another.
const RACES: &[Section<Race>] = &[
    ("json-value", json::value_race),
    ("json-validate", json::validation_race),
    ("lua", lua::race),
    ("python", python::race),
    ("toml", toml::race),
];

/// The other sections.
const REPORTS: &[Section<()>] = &[
    ("memory", memory::report),
    ("command", command::report),
    ("recovery", recovery::languages::report_lua),
    ("recovery-cost", recovery::cost::report),
    ("python-recovery", recovery::languages::report_python),
    ("scaling", recovery::scaling::report),
    ("scans", scans::report),
    ("build", compile::report_clean_builds),
    ("generator", compile::report_generator),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let done = match arguments[..] {
        ["grammar", ref rest @ ..] => {
            let Err(message) = any_grammar::report(rest) else { return ExitCode::SUCCESS };
            eprintln!("{message}");
            return ExitCode::from(2);
        }
        ["once", race, parser] => once(race, parser, None),
        ["once", race, parser, input] => once(race, parser, Some(input)),
        ["--rounds", rounds, ref sections @ ..] => {
            rounds.parse().ok().filter(|&rounds| rounds > 0).and_then(|n| run(sections, n))
        }
        ref sections => run(sections, 40),
    };
    if done.is_none() {
        eprintln!("{USAGE}\nsections: {}", sections().join(" "));
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}

fn sections() -> Vec<&'static str> {
    RACES.iter().map(|race| race.0).chain(REPORTS.iter().map(|report| report.0)).collect()
}

/// `None` if a name is unknown.
fn run(names: &[&str], rounds: usize) -> Option<()> {
    if !names.iter().all(|name| sections().contains(name)) {
        return None;
    }
    let wanted = |name| names.is_empty() || names.contains(&name);
    for (_, race) in RACES.iter().filter(|race| wanted(race.0)) {
        race().report(rounds);
    }
    for (_, report) in REPORTS.iter().filter(|report| wanted(report.0)) {
        report();
    }
    Some(())
}

fn once(race: &str, parser: &str, input: Option<&str>) -> Option<()> {
    let (_, race) = RACES.iter().find(|(name, _)| *name == race)?;
    race().once(parser, input)
}
