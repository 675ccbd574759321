use std::fs;

use example_corpus::{files, run, run_into_closed_pipe};
use example_json::json::parse_value;
use example_json::{Summary, Text, Value};
use ll_gen::ErrorKind;

const JSON: &str = env!("CARGO_BIN_EXE_example-json");

fn same(ours: &Value<'_>, theirs: &serde_json::Value) -> bool {
    use serde_json::Value as Theirs;
    match (ours, theirs) {
        (Value::Null, Theirs::Null) => true,
        (Value::Bool(a), Theirs::Bool(b)) => a == b,
        (Value::Number(a), Theirs::Number(b)) => Some(*a) == b.as_f64(),
        (Value::String(a), Theirs::String(b)) => a.decode() == *b,
        (Value::Array(a), Theirs::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (Value::Object(a), Theirs::Object(b)) => {
            // Of members with one name, both maps keep the last.
            let a: std::collections::BTreeMap<_, _> =
                a.iter().map(|(name, value)| (name.decode(), value)).collect();
            a.len() == b.len()
                && a.iter().all(|(name, a)| b.get(&**name).is_some_and(|b| same(a, b)))
        }
        _ => false,
    }
}

fn agrees_with_serde_json(text: &str) -> bool {
    parse_value(text).is_ok_and(|ours| same(&ours, &serde_json::from_str(text).unwrap()))
}

#[test]
fn the_suite_gets_the_right_verdicts_and_values() {
    let Some(paths) = files("json-suite", "json") else { return };
    assert!(paths.len() >= 281);
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.starts_with("y_") {
            assert!(agrees_with_serde_json(&fs::read_to_string(&path).unwrap()), "{name}");
        } else {
            assert_eq!(run(JSON, &[path.to_str().unwrap()], "").code, Some(1), "{name}");
        }
    }
}

#[test]
fn large_files_give_the_values_of_serde_json() {
    let Some(paths) = files("json-large", "json") else { return };
    assert_eq!(paths.len(), 3);
    for path in paths {
        assert!(agrees_with_serde_json(&fs::read_to_string(&path).unwrap()), "{path:?}");
    }
}

#[test]
fn strings_decode() {
    assert!(agrees_with_serde_json(r#"["é\"\\\/\b\f\n\r\t", "\ud83d\ude00\u0000", "\\u0041"]"#));
    assert_eq!(Text(r"a\ud83db").decode(), "a\u{FFFD}b");
}

#[test]
fn whatever_depth_parses_can_be_walked_and_dropped() {
    let nested = |depth| r#"{"a":["#.repeat(depth / 2) + &"]}".repeat(depth / 2);
    let deepest =
        (200..).step_by(100).take_while(|&depth| parse_value(&nested(depth)).is_ok()).last();
    let deepest = deepest.expect("200 levels parse");
    assert_eq!(Summary::of(&parse_value(&nested(deepest)).unwrap()).depth, deepest);
    assert_eq!(parse_value(&nested(1_000_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}

#[test]
fn length_is_not_depth() {
    let text = format!("[{}0]", "0,".repeat(999_999));
    assert_eq!(Summary::of(&parse_value(&text).unwrap()).numbers, 1_000_000);
}

#[test]
fn with_no_argument_the_command_sums_up_its_sample() {
    let outcome = run(JSON, &[], "");
    let summary =
        "sample.json: 3 objects, 1 array, 4 strings, 3 numbers, 1 boolean, 1 null, depth 3\n";
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), summary));
}

#[test]
fn invalid_input_exits_with_1_and_a_snippet() {
    let cases: [(&[u8], &[&str]); 3] = [
        (b"[1,\n 2, 3}", &["expected `,` or `]`, found `}`", "<stdin>:2:6", " 2, 3}", "^"]),
        (b"[\n\"caf\xE9\"]", &["invalid UTF-8", "<stdin>:2:5", "\"caf", "^"]),
        (b"\xFF\xFE1\0", &["UTF-16", "<stdin>:1:1"]),
    ];
    for (input, parts) in cases {
        let outcome = run(JSON, &["-"], input);
        assert_eq!(outcome.code, Some(1));
        assert!(parts.iter().all(|part| outcome.stderr.contains(part)), "{}", outcome.stderr);
    }
}

#[test]
fn every_file_is_read_and_the_worst_decides_the_exit_code() {
    let outcome = run(JSON, &["absent.json", "-", "sample.json"], "{");
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("cannot read absent.json"), "{outcome:?}");
    assert!(outcome.stderr.contains("<stdin>:1:2"), "{outcome:?}");
    assert!(outcome.stdout.starts_with("sample.json: 3 objects"), "{outcome:?}");
}

#[test]
fn usage_is_shown_on_request_and_for_an_unknown_option() {
    let (help, unknown) = (run(JSON, &["--help"], ""), run(JSON, &["--tree"], ""));
    assert!(help.code == Some(0) && help.stdout.starts_with("usage:"), "{help:?}");
    assert!(unknown.code == Some(2) && unknown.stderr.contains("usage:"), "{unknown:?}");
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_none() {
    let outcome = run_into_closed_pipe(JSON, &[], "");
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    assert_eq!(run_into_closed_pipe(JSON, &["sample.json", "-"], "{").code, Some(1));
}
