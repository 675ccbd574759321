use std::error::Error;
use std::fs;
use std::ops::Range;

use example_corpus::{files, run};
use example_toml::{Invalid, TaggedJson, parse};
use ll_gen::ErrorKind;
use serde_json::{Value, json};

const TOML: &str = env!("CARGO_BIN_EXE_example-toml");

fn decode(text: &str) -> Value {
    let document = parse(text).unwrap_or_else(|error| panic!("{}", error.render("input", text)));
    serde_json::from_str(&TaggedJson(&document).to_string()).unwrap()
}

/// Spells floats and times in one way, since the suite compares them by value.
fn normalise(value: &mut Value) {
    let scalar = value["type"].as_str().zip(value["value"].as_str());
    match scalar {
        Some(("float", text)) => value["value"] = text.parse::<f64>().unwrap().to_string().into(),
        Some(("datetime" | "datetime-local" | "time-local", text)) => {
            value["value"] = without_trailing_zeros(text).replace("+00:00", "Z").into();
        }
        _ => match value {
            Value::Array(items) => items.iter_mut().for_each(normalise),
            Value::Object(members) => members.values_mut().for_each(normalise),
            _ => {}
        },
    }
}

fn without_trailing_zeros(time: &str) -> String {
    let Some((whole, rest)) = time.split_once('.') else { return time.to_owned() };
    let zone = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let fraction = format!(".{}", &rest[..rest.len() - zone.len()]);
    format!("{whole}{}{zone}", fraction.trim_end_matches('0').trim_end_matches('.'))
}

#[test]
fn the_valid_suite_decodes() {
    let Some(paths) = files("toml-suite/valid", "toml") else { return };
    assert!(paths.len() >= 152);
    for path in paths {
        let mut ours = decode(&fs::read_to_string(&path).unwrap());
        let expected = fs::read(path.with_extension("json")).unwrap();
        let mut expected = serde_json::from_slice(&expected).unwrap();
        normalise(&mut ours);
        normalise(&mut expected);
        assert_eq!(ours, expected, "{path:?}");
    }
}

#[test]
fn the_invalid_suite_is_refused() {
    let Some(paths) = files("toml-suite/invalid", "toml") else { return };
    assert!(paths.len() >= 331);
    for path in paths {
        assert_eq!(run(TOML, &[path.to_str().unwrap()], "").code, Some(1), "{path:?}");
    }
}

#[test]
fn scalars_decode() {
    let cases = [
        ("-9_223_372_036_854_775_808", "integer", "-9223372036854775808"),
        ("0x7fff_FFFF", "integer", "2147483647"),
        ("0o17", "integer", "15"),
        ("0b1_0", "integer", "2"),
        ("-0.0", "float", "-0.0"),
        ("1_0e-0_1", "float", "1.0"),
        ("-nan", "float", "nan"),
        ("+inf", "float", "inf"),
        (r#""\\u0041\u00e9\U0001F600\b	#""#, "string", "\\u0041é😀\u{8}\t#"),
        ("\"\"\"\r\na\\ \r\n\n  b\r\n\\r\\n\"\"\"\"\"", "string", "ab\n\r\n\"\""),
        ("'''\n\n''\\n'''''", "string", "\n''\\n''"),
        ("''''''", "string", ""),
        ("2000-02-29 23:59:60.1234567899z", "datetime", "2000-02-29T23:59:60.123456789Z"),
        ("0001-01-01t00:00:00-00:30", "datetime", "0001-01-01T00:00:00-00:30"),
        ("1999-12-31T00:00:00.50", "datetime-local", "1999-12-31T00:00:00.5"),
        ("1999-12-31 # 12:00:00", "date-local", "1999-12-31"),
        ("12:00:00", "time-local", "12:00:00"),
    ];
    for (text, tag, value) in cases {
        assert_eq!(decode(&format!("a = {text}"))["a"], json!({ "type": tag, "value": value }));
    }
}

#[test]
fn the_same_text_is_a_key_or_a_value_by_where_it_stands() {
    let document = decode("1.5 = 1.5\ntrue = true\n2024-01-01 = [[]]\n[[inf]]\n[-0 . '']");
    assert_eq!(document["1"]["5"]["type"], "float");
    assert_eq!(document["true"]["type"], "bool");
    assert_eq!(document["2024-01-01"], json!([[]]));
    assert_eq!(document["inf"], json!([{}]));
    assert_eq!(document["-0"], json!({ "": {} }));
}

#[test]
fn tables_can_be_added_to_where_the_specification_allows() {
    let cases = [
        ("[a.b]\n[a]", json!({ "a": { "b": {} } })),
        ("a.b.c = []\n[a.b.d]", json!({ "a": { "b": { "c": [], "d": {} } } })),
        ("[[a]]\n[a.b]\n[[a]]\n[[a.b]]", json!({ "a": [{ "b": {} }, { "b": [{}] }] })),
        (
            "a = { b.c = {}, b.d = [ # c\n\n[]\n,\n] }",
            json!({ "a": { "b": { "c": {}, "d": [[]] } } }),
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(decode(text), expected);
    }
}

#[test]
fn what_only_later_versions_allow_is_a_syntax_error() {
    for text in ["a = { b = 1, }", "a = {\n}", r#"a = "\e""#, r#"a = "\x41""#, "a = 12:00", "é = 1"]
    {
        assert!(parse(text).unwrap_err().source().is_none(), "{text}");
    }
}

#[test]
fn errors_of_meaning_point_at_their_cause() {
    let name = String::from;
    // Each text is cut in three, with the place of the error in the middle.
    let cases = [
        ("a = 1\n|'a'| = [\n2]", Invalid::DuplicateKey(name("a"))),
        ("t = { a.b = 1, |a . b| = 2 }", Invalid::DuplicateKey(name("b"))),
        ("a = 1\n[[|a|]]", Invalid::DuplicateKey(name("a"))),
        ("[a]\n[ |a| ]", Invalid::RedefinedTable(name("a"))),
        ("a.b = 1\n[|a|]", Invalid::RedefinedTable(name("a"))),
        ("[a.b]\n[[|a|]]", Invalid::RedefinedTable(name("a"))),
        ("[a.b]\n[a]\n|b.c| = 1", Invalid::CannotExtend(name("b"))),
        ("[[a.b]]\n[a]\n|b.c| = 1", Invalid::CannotExtend(name("b"))),
        ("a = {}\n|a.b| = 1", Invalid::CannotExtend(name("a"))),
        ("a = [{}]\n[|a.b|]", Invalid::CannotExtend(name("a"))),
        ("a = []\n[[|a|]]", Invalid::CannotExtend(name("a"))),
        ("a = [|1900-02-29| ]", Invalid::OutOfRange("day", 29)),
        ("a = |2000-01-01T00:00:00+24:00|", Invalid::OutOfRange("offset hour", 24)),
        ("a = |0x8000000000000000| # c", Invalid::IntegerOverflow),
        ("a = |1e999|", Invalid::FloatOverflow),
        (r#"|"\uD800"| = 1"#, Invalid::NotACharacter(name("D800"))),
    ];
    for (marked, expected) in cases {
        let error = parse(&marked.replace('|', "")).unwrap_err();
        let place = marked.find('|').unwrap()..marked.rfind('|').unwrap() - 1;
        assert_eq!(Range::from(error.span()), place, "{marked}");
        assert_eq!(error.source().and_then(|e| e.downcast_ref()), Some(&expected), "{marked}");
    }
}

#[test]
fn deep_values_are_refused() {
    for (open, close) in [("[", "]"), ("{a=", "}")] {
        let nested = |depth| format!("a = {}1{}", open.repeat(depth), close.repeat(depth));
        assert!(parse(&nested(200)).is_ok());
        assert_eq!(parse(&nested(1_000_000)).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn tables_nested_by_a_long_key_can_be_printed_and_dropped() {
    let text = "a.".repeat(100_000) + "a = []";
    let printed = TaggedJson(&parse(&text).unwrap()).to_string();
    assert!(printed == r#"{"a":"#.repeat(100_001) + "[]" + &"}".repeat(100_001));
}

#[test]
fn the_command_reads_standard_input() {
    let outcome = run(TOML, &[], "a = 1");
    assert_eq!(outcome.stdout, "{\"a\":{\"type\":\"integer\",\"value\":\"1\"}}\n");
    assert_eq!(outcome.code, Some(0));

    let outcome = run(TOML, &[], "a = 1\na = 2");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), ""));
    assert!(outcome.stderr.contains("duplicate key \"a\""), "{outcome:?}");
}
