//! Times the parser of any grammar file on a folder of inputs, and what it costs to build.

mod options;
mod worker;

use std::fs;
use std::process::Command;

use crate::inputs::Random;
use crate::table::Table;
use crate::user_crate::Crate;
use options::Options;
use worker::{Turn, Worker};

/// A name, and how to take a turn.
type Entrant<'a> = (&'a str, Box<dyn FnMut() -> Option<Turn> + 'a>);

pub fn report(arguments: &[&str]) -> Result<(), String> {
    let options = Options::parse(arguments)?;
    let (mut list, mut texts) = (String::new(), Vec::new());
    let paths = example_corpus::files_below(&options.folder, options.extension);
    for path in paths.iter().step_by(options.every) {
        match fs::read_to_string(path) {
            Ok(text) => {
                list += &format!("{}\n", path.display());
                texts.push(text);
            }
            Err(error) => eprintln!("skipped {}: {error}", path.display()),
        }
    }
    if texts.is_empty() {
        return Err(format!("{} has no `.{}` files", options.folder.display(), options.extension));
    }
    let mut entrants = Vec::new();
    for &name in &options.peers {
        entrants.push(peer(name, &texts).ok_or_else(|| format!("no peer is named `{name}`"))?);
    }

    let user = build(&options)?;
    user.write("inputs", &list);
    let mut commands = vec![("ll-gen", Command::new(user.path("target/release/worker")))];
    for (name, line) in &options.commands {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        commands.push((name, command));
    }
    for (index, (name, mut command)) in commands.into_iter().enumerate() {
        let mut worker = Worker::start(&mut command, &user.path("inputs"))?;
        entrants.insert(index, (name, Box::new(move || worker.take_turn())));
    }
    race(entrants, &texts, options.rounds)?;
    if options.build_times {
        report_build_times(&user);
    }
    Ok(())
}

/// A library with the parser, and a worker that calls it, in the release profile.
fn build(options: &Options<'_>) -> Result<Crate, String> {
    let call = format!("ll_gen::ll_grammar! {{ file = {:?} }}\n", options.grammar);
    let user = Crate::using_ll_gen("grammar-user", "cpu-time = \"1\"", &call);
    user.cargo(&["build", "--package", "ll-gen"]);
    let expansion = user.expansion()?;
    let name_after = |starts: &[&str]| {
        let mut lines = expansion.lines().map(str::trim_start);
        let rest = lines.find_map(|line| starts.iter().find_map(|start| line.strip_prefix(start)));
        rest.and_then(|rest| rest.split([' ', '(', '<']).next())
            .expect("a module with an entry point")
    };
    let module = name_after(&["mod ", "pub mod ", "pub(crate) mod "]);
    let rule = options.rule.unwrap_or_else(|| name_after(&["pub fn parse_"]));
    let parse = format!("std::hint::black_box({module}::parse_{rule}(text.as_ref()))");
    user.write(
        "src/lib.rs",
        &format!("{call}pub fn accepts(text: &str) -> bool {{ {parse}.is_ok() }}"),
    );
    user.write("src/bin/worker.rs", include_str!("worker.rs.in"));
    user.cargo(&["build", "--release"]);
    Ok(user)
}

#[cfg(feature = "peers")]
fn peer<'a>(name: &'a str, texts: &'a [String]) -> Option<Entrant<'a>> {
    use crate::sitter;

    let language = match name {
        "tree-sitter-java" => sitter::JAVA,
        "tree-sitter-lua" => sitter::LUA,
        "tree-sitter-python" => sitter::PYTHON,
        _ => return None,
    };
    let take_turn = move || {
        let start = cpu_time::ThreadTime::now();
        let refused = texts.iter().filter(|text| sitter::valid(language, text).is_none()).count();
        Some(Turn { seconds: start.elapsed().as_secs_f64(), refused })
    };
    Some((name, Box::new(take_turn)))
}

#[cfg(not(feature = "peers"))]
fn peer<'a>(_: &'a str, _: &'a [String]) -> Option<Entrant<'a>> {
    None
}

/// Each is judged by its best turn, so the first turns are there to warm it up.
fn race(mut entrants: Vec<Entrant<'_>>, texts: &[String], rounds: usize) -> Result<(), String> {
    let mut best = vec![Turn { seconds: f64::INFINITY, refused: 0 }; entrants.len()];
    let (mut order, mut random) = (Vec::from_iter(0..entrants.len()), Random::new());
    for _ in 0..rounds {
        random.shuffle(&mut order);
        for &index in &order {
            let (name, take_turn) = &mut entrants[index];
            let turn =
                take_turn().ok_or_else(|| format!("{name} did not answer `SECONDS REFUSED`"))?;
            if turn.seconds < best[index].seconds {
                best[index] = turn;
            }
        }
    }
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let mut table = Table::new(["Parser", "MB/s", "ll-gen's ratio", "Files refused"]);
    for ((name, _), Turn { seconds, refused }) in entrants.iter().zip(&best) {
        let [speed, ratio] =
            [megabytes / seconds, seconds / best[0].seconds].map(|it| format!("{it:.2}"));
        table.row(name, [speed, ratio, refused.to_string()]);
    }
    table.print(&format!("{} files, {megabytes:.1} MB (best of {rounds})", texts.len()));
    Ok(())
}

fn report_build_times(user: &Crate) {
    let [expanding, checking, size] = user.expansion_cost();
    let mut table = Table::new(["Step", "Elapsed (s)", "Processor time (s)"]);
    for (name, milliseconds) in [("The macro, unoptimised", expanding), ("rustc's check", checking)]
    {
        table.row(name, [format!("{:.2}", milliseconds / 1e3), String::new()]);
    }
    for (name, profile) in [("Debug build", "dev"), ("Release build", "release")] {
        table.row(name, user.rebuild_seconds(profile).map(|seconds| format!("{seconds:.2}")));
    }
    table.print(&format!("Building a crate with this grammar, whose output has {size:.0} kB"));
}
