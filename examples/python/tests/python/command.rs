use example_corpus::{python, run, run_into_closed_pipe};
use example_python::to_utf8;

const PYTHON: &str = env!("CARGO_BIN_EXE_example-python");

#[test]
fn every_error_is_reported() {
    let code = "a = = 1\nprint(a)\nif a\n    print(a)\nprint(a)\nprint(a,, 2)\n";
    let outcome = run(PYTHON, &[], code);
    let places = outcome.stderr.lines().filter_map(|line| line.split_once("<stdin>:"));
    assert_eq!(places.map(|(_, place)| place).collect::<Vec<_>>(), ["1:5", "3:5", "6:9"]);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), ""));
    assert_eq!(run(PYTHON, &["absent.py"], "").code, Some(2));
    assert_eq!(run_into_closed_pipe(PYTHON, &["--tree"], "f()\n".repeat(100)).code, Some(0));
}

#[test]
fn a_mark_or_a_coding_line_gives_the_encoding() {
    let valid: &[&[u8]] = &[
        b"\xEF\xBB\xBF# coding=UTF_8\n\xC3\xA9",
        b"# -*- coding: latin-1-unix -*-\n\xE9",
        b"#!python\r\n # vim: set fileencoding=koi8-r :\r\n\xC1",
    ];
    for file in valid {
        assert_eq!(run(PYTHON, &[], file).stdout, "<stdin>: 1 statement\n");
    }
    let invalid: &[(&[u8], &str)] = &[
        (b"x # coding: latin-1\n\xE9", "invalid UTF-8"),
        (b"\n\n# coding: latin-1\n\xE9", "invalid UTF-8"),
        (b"\xEF\xBB\xBF# coding: latin-1", "which the byte-order mark declares"),
        (
            b"\n# coding: other",
            "`other` is not supported; save the file as UTF-8\n --> <stdin>:2:1",
        ),
        (b"# coding: ascii\n\n'\xE9'", "no character for the byte 0xE9\n --> <stdin>:3:1"),
    ];
    for (file, message) in invalid {
        let outcome = run(PYTHON, &[], file);
        assert!(outcome.code == Some(1) && outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn each_encoding_has_the_characters_that_cpython_gives_it() {
    let Some(python) = python() else { return };
    for name in ["ascii", "latin-1", "iso-8859-15", "cp1251", "cp1252", "koi8-r"] {
        let line = format!("# coding: {name}\n");
        let decode = |byte| match to_utf8(&[line.as_bytes(), &[byte]].concat()) {
            Ok(text) => String::from_utf8(text[line.len()..].to_vec()).unwrap(),
            Err(_) => char::REPLACEMENT_CHARACTER.into(),
        };
        let script = format!("print(end=bytes(range(128, 256)).decode('{name}', 'replace'))");
        let expected = run(python.program.to_str().unwrap(), &["-Xutf8", "-c", &script], "").stdout;
        assert_eq!((128..=255).map(decode).collect::<String>(), expected);
    }
}

#[test]
fn the_outline_lists_nested_definitions_also_beside_errors() {
    let code =
        "@d\nclass A:\n  x = = 1\n  async def f():\n    if a:\n      def (): pass\ndef g(): pass";
    let outcome = run(PYTHON, &["--outline"], code);
    let lines = ["2: class A", "4:     async def f", "6:         def ?", "7: def g"];
    assert_eq!(outcome.stdout, lines.map(|line| format!("<stdin>:{line}\n")).concat());
    assert_eq!(outcome.code, Some(1));
}

#[test]
fn no_repair_makes_a_string_of_the_lines_up_to_a_later_error() {
    let code = "x = 1 2\ndef f(a b): pass\ny = {a}\nz = (]\n\"\"\"The end.\"\"\"\n";
    assert_eq!(run(PYTHON, &[], code).stderr.matches("<stdin>:").count(), 3);
}

#[test]
fn no_repair_finds_errors_in_a_comment() {
    let outcome = run(PYTHON, &[], "# = f\"a{r>!{b:c}\0 e\n");
    assert!(outcome.stderr.matches("<stdin>:").count() == 1, "{}", outcome.stderr);
}
