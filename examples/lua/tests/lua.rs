use std::fs;
use std::ops::Range;
use std::process::Command;

use example_corpus::{lua_files, run, run_into_closed_pipe, skip};
use example_lua::lua::{Kind, parse_chunk, recover_chunk};
use ll_gen::ErrorKind;

const LUA: &str = env!("CARGO_BIN_EXE_example-lua");

/// What luac says of a file whose syntax may be right but whose meaning is not.
const CHECKS_OF_MEANING: &[&str] = &[
    "no visible label",
    "already defined",
    "jumps into the scope",
    "break outside a loop",
    "outside a vararg function",
    "unknown attribute",
    "attempt to assign to const",
    "multiple to-be-closed",
];

fn luac_is_installed() -> bool {
    let found = Command::new("luac5.4").arg("-v").output().ok();
    found.or_else(|| skip("the comparison with luac", "luac5.4 is not installed")).is_some()
}

/// Whether luac accepts the code, or `None` if it stops at a check of meaning.
fn luac_verdict(code: &[u8]) -> Option<bool> {
    let outcome = run("luac5.4", &["-p", "-"], code);
    let of_meaning = CHECKS_OF_MEANING.iter().any(|check| outcome.stderr.contains(check));
    (!of_meaning).then_some(outcome.code == Some(0))
}

#[test]
fn real_files_parse_and_their_trees_give_them_back() {
    let Some(paths) = lua_files() else { return };
    assert!(paths.len() > 100);
    for path in paths {
        let file = fs::read(&path).unwrap();
        let tree = parse_chunk(&file).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        assert!(tree.tokens().flat_map(|token| token.text()).eq(&file), "{path:?}");
    }
}

#[test]
fn with_one_token_deleted_the_verdict_is_that_of_luac() {
    const DELETIONS_IN_A_FILE: usize = 6;
    let Some(paths) = lua_files().filter(|_| luac_is_installed()) else { return };
    let (mut valid, mut invalid) = (0, 0);
    for (seed, path) in paths.iter().enumerate() {
        let file = fs::read(path).unwrap();
        let tree = parse_chunk(&file).unwrap();
        let tokens = tree.tokens().filter(|token| !token.is_skip());
        let spans: Vec<Range<usize>> = tokens.map(|token| token.span().into()).collect();
        let step = spans.len().div_ceil(DELETIONS_IN_A_FILE).max(1);
        for span in spans.iter().skip(seed % step).step_by(step) {
            let edited = [&file[..span.start], &file[span.end..]].concat();
            let Some(verdict) = luac_verdict(&edited) else { continue };
            assert_eq!(parse_chunk(&edited).is_ok(), verdict, "{path:?} without bytes {span:?}");
            *(if verdict { &mut valid } else { &mut invalid }) += 1;
        }
    }
    assert!(valid > 50 && invalid > 500, "{valid} valid and {invalid} invalid edits");
}

#[test]
fn corners_of_the_language_get_the_right_verdict() {
    let valid: &[&[u8]] = &[
        b"x = 0xe+1, 0x.8p-1, 3., .5e+3, 1 ..2, a..1e+5",
        br#"x = "\255\0\25x\0011\u{7FFFFFFF}\xfF", '\z  \'"'"#,
        b"x = 'a\\\r\nb\\z\n\n c\xFF\0'",
        b"x = [==[ ]] ]=] ]==] --[[ \n ]] .. y --[==x",
        b"local a <const>, b <close> = 1 ::top:: goto top",
        b"f{a, b = 1; [c] = 2,}'s':m[[s]].x = function(a, ...) return; end",
        b"(f)() ; (f).x, y[1] = -2 ^ -3 // ~4",
    ];
    let invalid: &[&[u8]] = &[
        b"x = 1or 2",
        b"x = 1...2",
        b"x = 1e+5y = 2",
        b"x = 0x1p-1z = 2",
        br#"x = "\256""#,
        br"x = '\1\300'",
        br"x = '\u{80000000}'",
        br"x = '\q'",
        b"x = 'a\nb'",
        b"x = 1 --[[ never closed",
        b"f() = 1",
        b"(x) = 1",
        b"a.b",
        b"a = b (c).d = 1",
        b"return 1 f()",
    ];
    let has_luac = luac_is_installed();
    for (codes, verdict) in [(valid, true), (invalid, false)] {
        for code in codes {
            assert_eq!(parse_chunk(code).is_ok(), verdict, "{}", code.escape_ascii());
            assert!(!has_luac || luac_verdict(code) == Some(verdict), "{}", code.escape_ascii());
        }
    }
}

/// The text of every node of this kind, outermost first.
fn texts(code: &str, kind: Kind) -> Vec<&str> {
    let tree = parse_chunk(code.as_bytes()).unwrap();
    let nodes = tree.walk().filter(|node| node.kind() == kind);
    nodes.map(|node| &code[Range::from(node.span())]).collect()
}

#[test]
fn operators_nest_as_the_manual_says() {
    let operations = |code| {
        let mut expressions = texts(code, Kind::Exp);
        expressions.retain(|text| text.len() > 1);
        expressions
    };
    assert_eq!(operations("return a-b-c*d"), ["a-b-c*d", "a-b", "c*d"]);
    assert_eq!(operations("return a..b..c<d"), ["a..b..c<d", "a..b..c", "b..c"]);
    assert_eq!(operations("return -a^-b^c*d"), ["-a^-b^c*d", "-a^-b^c", "a^-b^c", "-b^c", "b^c"]);
    assert_eq!(operations("return a|b~c&d<<e"), ["a|b~c&d<<e", "b~c&d<<e", "c&d<<e", "d<<e"]);
}

#[test]
fn the_tree_has_the_rules_as_written() {
    let code = "a.b(c).d = e\n(f)()";
    assert_eq!(texts(code, Kind::Stat), [code]);
    assert_eq!(texts(code, Kind::Var), ["a.b(c).d", "a.b", "a", "c", "e", "f"]);
    assert_eq!(texts(code, Kind::Functioncall), ["a.b(c)", "e\n(f)()", "e\n(f)"]);
}

#[test]
fn deep_nesting_is_an_error() {
    let shapes = [
        ("x = ", "(", "1", ")"),
        ("x = ", "{", "", "}"),
        ("x = ", "f(", "", ")"),
        ("x = ", "function() return ", "", " end"),
        ("", "do ", "", " end"),
        ("", "if x then ", "", " end"),
    ];
    for (start, open, middle, close) in shapes {
        let nested = |depth| [start, &open.repeat(depth), middle, &close.repeat(depth)].concat();
        assert!(parse_chunk(nested(200).as_bytes()).is_ok(), "{open}");
        let error = parse_chunk(nested(1_000_000).as_bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooDeep, "{open}");
    }
    let errors = recover_chunk(format!("x = {}", "(".repeat(1_000_000)).as_bytes()).errors;
    assert!(errors.iter().any(|error| error.kind() == ErrorKind::TooDeep));
}

#[test]
fn long_chains_can_be_parsed_printed_and_dropped() {
    for link in [".b", "()", "+1"] {
        let code = format!("x = a{}", link.repeat(100_000));
        assert!(parse_chunk(code.as_bytes()).unwrap().to_string().len() > code.len());
    }
}

#[test]
fn the_command_skips_a_first_line_that_starts_with_a_hash() {
    let outcome = run(LUA, &["--tree"], "\u{FEFF}#!/usr/bin/lua\nreturn");
    assert_eq!(
        (outcome.code, &*outcome.stdout),
        (Some(0), "(chunk (block (retstat \"return\")))\n")
    );
    assert_eq!(run(LUA, &[], "# nothing else").stdout, "<stdin>: 0 statements\n");
    assert_eq!(run(LUA, &[], "\n#!/usr/bin/lua").code, Some(1));
}

#[test]
fn the_command_reports_every_error() {
    let code = "#!lua\nlocal a = = 1\nprint(a)\nif a print(a) end\nprint(a)\nprint(a,, 2)\n";
    let outcome = run(LUA, &[], code);
    let places = outcome.stderr.lines().filter_map(|line| line.split_once("<stdin>:"));
    assert_eq!(places.map(|(_, place)| place).collect::<Vec<_>>(), ["2:11", "4:6", "6:9"]);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), ""));
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_code() {
    let code = "f() ".repeat(1000);
    assert_eq!(run_into_closed_pipe(LUA, &["--tree"], &code).code, Some(0));
    assert_eq!(run_into_closed_pipe(LUA, &["--tree"], code + ")").code, Some(1));
}
