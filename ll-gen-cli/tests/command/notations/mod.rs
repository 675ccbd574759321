//! `ll-gen import` on W3C EBNF, ABNF and yacc.

mod abnf;
mod random;
mod w3c;
mod yacc;

use crate::folder::{Folder, Run, display, is_valid};

/// A grammar that was imported to `g.llg`.
struct Imported {
    folder: Folder,
    text: String,
    warnings: String,
}

/// `line` is the name of the file, and then the other arguments.
fn try_import(line: &str, source: impl AsRef<[u8]>) -> (Folder, Run) {
    let folder = Folder::new();
    folder.write(line.split(' ').next().unwrap(), source);
    let run = folder.run(&format!("import {line} -o g.llg"));
    (folder, run)
}

#[track_caller]
fn import(line: &str, source: impl AsRef<[u8]>) -> Imported {
    let (folder, run) = try_import(line, source);
    Imported::new(folder, run)
}

/// Checks that the import fails with a snippet, and writes nothing.
#[track_caller]
fn refused(line: &str, source: &str, message: &str) {
    let (folder, run) = try_import(line, source);
    let run = run.fails(1, message);
    assert!(run.stderr.contains('^') && !folder.path("g.llg").exists(), "{run:#?}");
}

impl Imported {
    #[track_caller]
    fn new(folder: Folder, run: Run) -> Self {
        assert_eq!(run.code, Some(0), "{}", run.stderr);
        Self { text: folder.read("g.llg"), folder, warnings: run.stderr }
    }

    #[track_caller]
    fn reads(&self, good: &[impl AsRef<[u8]>], bad: &[impl AsRef<[u8]>]) -> &Self {
        let inputs =
            Vec::from_iter(good.iter().map(AsRef::as_ref).chain(bad.iter().map(AsRef::as_ref)));
        for (index, result) in self.folder.parse_all(&["g.llg"], &inputs).iter().enumerate() {
            let input = inputs[index].escape_ascii();
            assert_eq!(is_valid(result), index < good.len(), "on `{input}`:\n{}", self.text);
        }
        self
    }

    /// Each case is an input and its tree, without quotes.
    #[track_caller]
    fn gives(&self, cases: &[(&str, &str)]) -> &Self {
        let results =
            self.folder.parse_all(&["g.llg"], &Vec::from_iter(cases.iter().map(|it| it.0)));
        for (result, (input, tree)) in results.iter().zip(cases) {
            assert!(is_valid(result), "on `{input}`:\n{}", self.text);
            assert_eq!(display(&result["trees"][0]).replace('"', ""), *tree, "{}", self.text);
        }
        self
    }

    /// Checks that the output has these parts in this order, whatever its layout.
    #[track_caller]
    fn has(&self, parts: &[&str]) -> &Self {
        let text = Vec::from_iter(self.text.split_whitespace()).join(" ");
        let mut rest = &*text;
        for part in parts {
            rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}`:\n{}", self.text)).1;
        }
        self
    }

    #[track_caller]
    fn warns(&self, line: usize, text: &str) -> &Self {
        let is_it = |it: &str| it.contains(text) && it.contains(&format!(":{line}:"));
        assert!(self.warnings.split("warning: ").any(is_it), "{}", self.warnings);
        self
    }

    #[track_caller]
    fn is_quiet(&self) -> &Self {
        assert_eq!(self.warnings, "");
        self
    }
}

#[test]
fn files_read_alike_however_they_were_saved() {
    for (name, source) in [
        ("g.abnf", "; Lists\nlist = 1*item ; many\n  [\".\"]\nitem = %x61\n"),
        ("g.ebnf", "# Lists\nlist ::= ITEM+ // many\n  '.'?\nITEM ::= [a-z]\n"),
        ("g.y", "%{\nint n;\n%}\n%%\nlist: 'a' // one\n  | list 'a' {\n n++;\n} ;\n"),
    ] {
        let right = import(name, source).text;
        let utf16: Vec<u8> =
            format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [
            source.replace('\n', "\r\n").into(),
            source.replace('\n', "\r").into(),
            source.trim().into(),
            utf16,
        ] {
            assert_eq!(import(name, saved).text, right);
        }
    }
}

#[test]
fn a_file_in_no_notation_is_refused() {
    for name in ["g.abnf", "g.ebnf", "g.y"] {
        refused(name, "Dear reader, this is no grammar.\n", "`--from` chooses the notation");
        try_import(name, "").1.fails(1, "end of input");
    }
}

#[test]
fn deep_nesting_is_an_error_and_no_crash() {
    let nested =
        |open: &str, close: &str| format!("{open}\n").repeat(20_000) + "a" + &close.repeat(20_000);
    refused("g.abnf", &format!("a = {}", nested("(", ")")), "deep");
    refused("g.ebnf", &format!("a ::= {}", nested("(", ")")), "deep");
    refused("g.y", &format!("%%\na: {}", nested("{", "}")), "deep");
}

#[test]
fn the_start_rule_can_be_chosen() {
    for (name, source) in [
        ("g.abnf", "pair = item item\nitem = \"x\""),
        ("g.ebnf", "pair ::= item item\nitem ::= 'x'"),
        ("g.y", "%%\npair: item item\nitem: 'x'"),
    ] {
        import(name, source).reads(&["xx"], &["x"]);
        import(&format!("{name} --start item"), source).reads(&["x"], &["xx"]);
        refused(&format!("{name} --start iten"), source, "did you mean `item`?");
    }
}
