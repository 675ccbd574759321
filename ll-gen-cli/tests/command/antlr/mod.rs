//! `ll-gen import` on ANTLR grammars.

mod compiled;
mod corpus;
mod files;
mod lexers;
mod reference;
mod rules;

use crate::folder::{Folder, is_valid, list};

/// A grammar that has been imported, as `g.llg`.
struct Imported {
    folder: Folder,
    text: String,
    warnings: String,
}

/// `header` is all before the `;` of the first line.
#[track_caller]
fn import_as(header: &str, rules: &str) -> Imported {
    let folder = Folder::new();
    folder.write("G.g4", format!("{header};\n{rules}\n"));
    Imported::of(folder, "import G.g4 -o g.llg")
}

#[track_caller]
fn import(rules: &str) -> Imported {
    import_as("grammar G", rules)
}

#[track_caller]
fn import_lexer(rules: &str) -> Imported {
    import_as("lexer grammar G", rules)
}

impl Imported {
    /// The result has to build with no warning, and be formatted.
    #[track_caller]
    fn of(folder: Folder, line: &str) -> Self {
        let run = folder.run(line);
        assert_eq!(run.code, Some(0), "{}", run.stderr);
        folder.run("check g.llg").ok();
        folder.run("fmt --check g.llg").ok();
        Self { text: folder.read("g.llg"), warnings: run.stderr, folder }
    }

    /// The tree without its quotes.
    #[track_caller]
    fn tree(&self, input: &str) -> String {
        self.folder.pipe(input, "parse g.llg").ok().trim_end().replace('"', "")
    }

    fn refuses(&self, input: &str) -> bool {
        self.folder.pipe(input, "parse g.llg").code == Some(1)
    }

    /// The children of the root, each as `KIND:text`, or as its text if it is a literal.
    #[track_caller]
    fn tokens(&self, input: &str) -> String {
        let result = self.folder.parse_all(&["g.llg"], &[input]).remove(0);
        assert!(is_valid(&result), "{result}\n{}", self.text);
        let words = list(&result["trees"][0]["children"]).iter().map(|token| {
            let [kind, text] = ["token", "text"].map(|key| token[key].as_str().unwrap());
            if kind.starts_with('"') { text.to_owned() } else { format!("{kind}:{text}") }
        });
        Vec::from_iter(words).join(" ")
    }

    #[track_caller]
    fn has(&self, text: &str) {
        assert!(self.text.contains(text), "{}", self.text);
    }

    #[track_caller]
    fn warns(&self, text: &str) {
        assert!(self.warnings.contains(text), "{}", self.warnings);
    }
}
