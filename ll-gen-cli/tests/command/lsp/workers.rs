//! The processes that check. The tests stop and kill them, so that none depends on timing.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};

use super::client::Client;
use crate::folder::{example, list};

/// Python's grammar with so many conflicts that its check is long.
fn slow_grammar() -> String {
    fs::read_to_string(example("python")).unwrap().replace("#[ordered]", "")
}

fn signal(name: &str, process: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

/// Opens the slow grammar, and halts its check. Returns a place in it, and the worker's id.
fn halted_check(client: &mut Client) -> (Value, String) {
    let place = client.edit("g.llg", &slow_grammar().replacen("pub file", "pub ‸file", 1));
    let server = client.server.id().to_string();
    let is_worker = |process: &String| {
        let read = |file| fs::read_to_string(format!("/proc/{process}/{file}")).unwrap_or_default();
        read("stat").rsplit(") ").next().unwrap().split(' ').nth(1) == Some(&server)
            && read("cmdline").contains("--worker")
    };
    for _ in 0..10_000 {
        let processes = fs::read_dir("/proc").unwrap().flatten();
        if let Some(worker) =
            processes.map(|it| it.file_name().display().to_string()).find(is_worker)
        {
            signal("STOP", &worker);
            return (place, worker);
        }
        thread::sleep(Duration::from_millis(2));
    }
    panic!("no check was started");
}

#[test]
fn requests_are_answered_during_a_check_and_an_edit_ends_it() {
    let mut client = Client::new();
    let (place, worker) = halted_check(&mut client);
    let hover = client.request("textDocument/hover", place.clone()).to_string();
    assert!(hover.contains("FIRST") && hover.contains("still being checked"), "{hover}");
    assert!(list(&client.request("textDocument/documentSymbol", place)).len() > 190);
    client.edit("g.llg", "grammar g; pub s = t;");
    assert_eq!(client.codes("g.llg"), ["unknown_name"]);
    assert!(!Path::new("/proc").join(worker).exists());
    assert_eq!(client.inbox, [""; 0]);
}

#[test]
fn a_check_that_crashes_is_reported_and_the_next_one_runs() {
    let mut client = Client::new();
    let (_, worker) = halted_check(&mut client);
    signal("KILL", &worker);
    assert!(client.diagnostics("g.llg")[0]["message"].to_string().contains("ended early"));
    client.edit("g.llg", "grammar g; pub s = \"a\";");
    assert_eq!(client.codes("g.llg"), [""; 0]);
}

#[test]
fn a_large_grammar_shows_its_conflicts_first_and_a_quick_fix_waits_for_the_search() {
    let mut client = Client::new();
    client.edit(
        "g.llg",
        &fs::read_to_string(example("python")).unwrap().replace("#[ordered]", "#[lookahead(*)]"),
    );
    let first = client.diagnostics("g.llg").swap_remove(0);
    assert!(
        first["message"].to_string().contains("two trees")
            && first["message"].to_string().contains("still running"),
        "{first}"
    );
    let place = json!({ "textDocument": { "uri": client.uri("g.llg") }, "range": first["range"], "context": { "diagnostics": [] } });
    assert!(
        client.request("textDocument/codeAction", place)[0]["title"]
            .to_string()
            .contains("#[ordered]")
    );
}

#[test]
fn no_check_outlives_the_server() {
    let mut client = Client::new();
    let (_, worker) = halted_check(&mut client);
    client.notify("exit", json!(null));
    client.server.wait().unwrap();
    assert!(!Path::new("/proc").join(worker).exists());
}

/// Measures the time to the first diagnostics.
#[test]
#[ignore = "it needs a release build and a quiet machine"]
fn keystrokes_in_pythons_grammar() {
    let (mut client, python) = (Client::new(), fs::read_to_string(example("python")).unwrap());
    let stat = format!("/proc/{}/stat", client.server.id());
    // The time of the server and of its ended workers, which Linux counts in hundredths of a second.
    let processor = || -> u64 {
        let text = fs::read_to_string(&stat).unwrap();
        text.rsplit(") ")
            .next()
            .unwrap()
            .split(' ')
            .skip(11)
            .take(4)
            .map(|it| 10 * it.parse::<u64>().unwrap())
            .sum()
    };
    for (what, old, new) in [
        ("no error", "statements = statement+", "statements =  statement+"),
        ("an open bracket", "statements = statement+", "statements = (statement+"),
        ("an unknown name", "statements = statement+", "statements = statemen+"),
        ("a bad pattern", "r\"[ars]\"", "r\"[ars\""),
        ("one more alternative", "statements = statement+", "statements = statement+ | statement"),
        ("ambiguities", "#[ordered]", "#[lookahead(*)]"),
        ("conflicts everywhere", "#[ordered]", "//#[ordered]"),
    ] {
        const TIMES: u32 = 5;
        assert!(python.contains(old), "{old}");
        let (before, mut elapsed, mut count) = (processor(), Duration::ZERO, 0);
        for _ in 0..TIMES {
            let start = Instant::now();
            client.edit("g.llg", &python.replacen(old, new, 1));
            count = client.diagnostics("g.llg").len();
            elapsed += start.elapsed();
            // This ends the check, so that what it does after its first result is not counted.
            client.edit("g.llg", "");
            client.diagnostics("g.llg");
        }
        let spent = (processor() - before) / u64::from(TIMES);
        println!(
            "{what}: {count} diagnostics after {} ms, with {spent} ms of processor time",
            (elapsed / TIMES).as_millis()
        );
    }
}
