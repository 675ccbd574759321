//! The memory and the processor time that `ll-gen parse` takes on large inputs.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::inputs;
use crate::recovery::scaling::{lua_block, repeated};
use crate::table::Table;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
/// So many bytes leave what the grammar itself takes out of the figures.
const BYTES: usize = 50 << 20;

pub fn report() {
    let (root, target) = (Path::new(BENCHES).join(".."), Path::new(BENCHES).join("target/command"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "ll-gen-cli"]).current_dir(&root);
    assert!(cargo.env("CARGO_TARGET_DIR", &target).status().is_ok_and(|it| it.success()));

    let array = |item: &str| format!("[{}0]", repeated(&format!("{item},"), BYTES));
    let json = "benches/src/json/validate.llg";
    let mut cases = Vec::new();
    for input in inputs::json() {
        cases.push((format!("JSON, {}", input.name), json, input.texts[0].clone()));
    }
    cases.push(("JSON, single digits".to_owned(), json, "1".to_owned()));
    cases.push(("Lua".to_owned(), "examples/lua/src/lua.llg", lua_block()));

    let (mut table, path) =
        (Table::new(["Input", "Peak bytes for each byte", "MB/s"]), target.join("input"));
    for (name, grammar, piece) in cases {
        let text = if grammar == json { array(&piece) } else { repeated(&piece, BYTES) };
        fs::write(&path, &text).expect("a writable target folder");

        let length = text.len() as f64;
        drop(text);
        let mut parse = Command::new(target.join("release/ll-gen"));
        let [peak, seconds] = usage(parse.arg("parse").arg(root.join(grammar)).arg(&path));
        table.row(
            &name,
            [format!("{:.1}", peak / length), format!("{:.0}", length / seconds / 1e6)],
        );
    }
    table.print("`ll-gen parse`, printing the tree");
}

/// The most bytes that the command had in memory, and its processor time.
#[cfg(target_os = "linux")]
fn usage(command: &mut Command) -> [f64; 2] {
    let id = command.stdout(Stdio::null()).spawn().expect("the command was built").id();
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and `wait4` writes only to it and to `status`.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(id.cast_signed(), &mut status, 0, &mut usage) > 0 && status == 0);
        usage
    };
    let microseconds =
        [usage.ru_utime, usage.ru_stime].map(|it| it.tv_sec * 1_000_000 + it.tv_usec);
    [1024.0 * usage.ru_maxrss as f64, microseconds.iter().sum::<i64>() as f64 / 1e6]
}

#[cfg(not(target_os = "linux"))]
fn usage(command: &mut Command) -> [f64; 2] {
    assert!(command.stdout(Stdio::null()).status().is_ok_and(|it| it.success()));
    [f64::NAN; 2]
}
