//! What CPython settles in its tokenizer, in an action, or by the order of a PEG.

use example_corpus::python;
use example_python::python::{self, Kind, parse_file, recover_file};
use ll_gen::ErrorKind;

use crate::cpython::CPython;
use crate::library::places;

/// Holds the parser to the verdicts, and both to CPython where it is installed.
#[track_caller]
fn check(valid: &[&str], invalid: &[&str]) {
    let mut cpython = python().map(|python| CPython::start(&python));
    let mut wrong = Vec::new();
    for (codes, verdict) in [(valid, true), (invalid, false)] {
        for code in codes {
            let found = parse_file(code).ok().map(|tree| places(&tree));
            if found.is_some() != verdict
                || cpython.as_mut().is_some_and(|it| it.places(code.as_bytes()) != found)
            {
                wrong.push(code);
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn only_some_keywords_may_touch_a_number() {
    check(
        &[
            "1if x else 2",
            "1 if 1else 2",
            "1.if 1jor 0b1else 0",
            "0x1for x",
            "[1for x in y]",
            "1..real, 1.e5, 01.0, 01j, 0_0",
        ],
        &[
            "0or 2",
            "0x1and y",
            "with 1as x: pass",
            "raise 12from x",
            "1.real",
            "1__0",
            "1_",
            "01",
            "1e",
            "0b12",
        ],
    );
}

#[test]
fn strings_have_valid_escapes_and_do_not_mix_with_bytes() {
    check(
        &[
            r#"'\777\q\x00\u0000\U0010ffff\N{EM DASH}' r'\x\'' U"" f''"#,
            r"b'\N\u' Rb'\x' bR''",
            r#""""a""""b" """"a""" '''\''''"#,
            "'a\\\r\nb' '''\r'''",
        ],
        &[
            r"'\x1'",
            r"'\u123'",
            r"'\U00110000'",
            r"'\N'",
            r"'\N{}'",
            r"b'\x1'",
            "b'é'",
            r"rb'\é'",
            "ur''",
            "'a' b'b'",
            "b'' ''",
            "f'' b''",
            "b'' f''",
            "'a\rb'",
            "'\0'",
            r#""""a""#,
            r"r'\'",
        ],
    );
}

#[test]
fn f_strings_nest_and_have_formats() {
    check(
        &[
            r#"f"{f"{f'{a()}'}" + "b"}{{}}{c = !r :>{d + 1}.{e:{g}}}""#,
            r#"f"{x:=3}{(x:=3)}{x!=3}{x!s:=3}{x[1:2]}{ {1:2} }{(lambda: 1)()}{*x,}{yield}""#,
            r#"f"{x:{{y + 1}}}{x:a}}}{x:'}" f"""{x:"}"a""" f'''{x:'}'''"#,
            r#"f"\{a()}\}}\N{EM DASH}{x:\N{EM DASH}}" rf"\N{a()}\x\"""#,
            "f'{x # }\n}' f'{x:a\n}' f'''\n{x:a\nb}'''",
        ],
        &[
            "f'{}'",
            "f'}'",
            "f'{x'",
            "f'{x:'}'",
            "f'{x! r}'",
            "f'{x!z}'",
            "f'{x!rr}'",
            "f'{x!}'",
            "f'{x;}'",
            "f'{lambda x:{3}}'",
            "f'{x:a\nb}'",
            "f'\n'",
            r"f'\N'",
            r"f'\}'",
            "f'''a'",
            "f'{pass}'",
            "x!r",
        ],
    );
}

#[test]
fn lines_end_and_are_indented_as_in_cpython() {
    check(
        &[
            "",
            "\u{FEFF}x",
            "#",
            "x\ry\r\nz",
            "\x0cx\x0c= 1",
            "x \\\n\n",
            "\\\nx",
            "x\n\\\n\ny",
            "if x:\n\ty\n  # a\n\n\tz;\nelse: (\n1)",
            "if x:\n \\\n    y\n z",
            "if x:\n\\\n  y\n  z",
        ],
        &[
            " x",
            "x\\\n",
            "x\\ \ny",
            "#\0",
            "if x:\n\ty\n        z",
            "if x:\n  y\n z",
            "if x:\n",
            "\\\n x",
            "x\x0by",
        ],
    );
}

#[test]
fn soft_keywords_are_names_elsewhere() {
    check(
        &[
            "match = case = type = _ = match(x)",
            "match (x):\n case case if case: match[x]: int",
            "match -x:\n case 1 + 2j | {_.a: a(_=1), **b} | [_, *_]: pass",
            "type type[type: a = b, *c = *d, **e] = type",
        ],
        &[
            "match x:\n case 1 + 1: pass",
            "match x:\n case 1j + 1j: pass",
            "match x:\n case _.a: pass",
            "match x:\n case _(): pass",
            "match x:\n case {**_}: pass",
            "type a[*b: c] = d",
        ],
    );
}

#[test]
fn targets_and_arguments_are_checked_by_the_rules() {
    check(
        &[
            "(a), [b, *c], d().e = f = yield",
            "(a).b += 1",
            "((a)): int",
            "del (a), [b.c], ()",
            "f(a, *b, c=1, *d, **e, g=2)",
            "x[*a, b:=1, ::]",
        ],
        &[
            "f() = 1",
            "a, b += 1",
            "a, b: int",
            "del f()",
            "f(a=1, b)",
            "f(**a, *b)",
            "f(a for a in b, c)",
            "def f(a=1, b): pass",
            "a := 1",
            "a <> b",
        ],
    );
}

#[test]
fn order_makes_items_of_what_could_be_a_tuple() {
    let items =
        |code| parse_file(code).unwrap().walk().filter(|it| it.kind() == Kind::WithItem).count();
    assert_eq!([items("with (a, b): pass"), items("with (a, b) as c: pass")], [2, 1]);
}

#[test]
fn the_other_entry_points_parse() {
    assert!(python::parse_eval("a, b\n\n").is_ok() && python::parse_eval("a = b").is_err());
    assert!(python::parse_func_type("(int, *str, **bool) -> None").is_ok());
    assert!(
        python::parse_interactive("if a:\n b\n\n").is_ok() && python::parse_interactive("").is_ok()
    );
    assert!(python::parse_interactive("a\nb\n").is_err());
}

#[test]
fn deep_nesting_is_an_error() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("{1:", "}"),
        ("f(", ")"),
        ("f'{", "}'"),
        ("-", ""),
        ("lambda:", ""),
    ] {
        let nested = |depth| [&open.repeat(depth), "1", &close.repeat(depth)].concat();
        assert!(parse_file(&nested(40)).is_ok(), "{open}");
        assert_eq!(parse_file(&nested(20_000)).unwrap_err().kind(), ErrorKind::TooDeep, "{open}");
    }
    assert!(
        recover_file(&"(".repeat(20_000)).errors.iter().any(|it| it.kind() == ErrorKind::TooDeep)
    );
}
