//! Writes the Rust and the grammars of all pages as modules of one file, each named by its place.

#[allow(dead_code)]
#[path = "src/page.rs"]
mod page;

use std::path::{Path, PathBuf};
use std::{env, fs};

use page::Block;

fn main() {
    println!("cargo:rerun-if-changed=../../README.md");
    println!("cargo:rerun-if-changed=../../docs");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let (mut modules, mut programs) = (String::new(), Vec::new());
    for page in page::pages() {
        for block in page.blocks.iter().filter(|block| block.language == "rust") {
            let code = with_its_files(block, &out);
            match block.file.as_deref() {
                Some("src/main.rs") => programs.push(code),
                Some("build.rs") => modules += &module(block, &code),
                _ => modules += &module(block, &as_test(&code)),
            }
        }
        // A grammar that Rust takes in is compiled there, beside the types that it needs.
        let is_taken = |grammar: &Block| {
            let rust = page.blocks.iter().filter(|block| block.language == "rust");
            rust.flat_map(grammars_of).any(|(_, text)| *text == grammar.text)
        };
        for (block, _) in page.grammars().filter(|(it, message)| message.is_none() && !is_taken(it))
        {
            let file = out.join(block.name()).with_extension("llg");
            fs::write(&file, &block.text).unwrap();
            modules += &module(block, &format!("ll_gen::ll_grammar! {{ file = {file:?} }}"));
        }
    }
    let [program] = &programs[..] else { panic!("just one block must be src/main.rs") };
    fs::write(out.join("main.rs"), program).unwrap();
    fs::write(out.join("blocks.rs"), modules).unwrap();
}

fn module(block: &Block, items: &str) -> String {
    format!("mod {} {{\n{items}\n}}\n", block.name())
}

fn as_test(code: &str) -> String {
    let program = if code.contains("fn main(") {
        code.to_owned()
    } else {
        format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}Ok(())\n}}")
    };
    format!("{program}\n#[test]\nfn runs() -> impl std::process::Termination {{ main() }}")
}

/// The files of its page that the block hands to the macro or includes.
fn grammars_of(block: &Block) -> impl Iterator<Item = (&String, &String)> {
    block.files.iter().filter(|(path, _)| {
        block.text.contains(&file_argument(path)) || block.text.contains(&inclusion(path))
    })
}

/// Does for the block what its own crate would: puts its grammars where it will find them.
fn with_its_files(block: &Block, out: &Path) -> String {
    let mut code = block.text.clone();
    for (path, text) in grammars_of(block) {
        let file = out.join(block.name()).join(path);
        // Cargo watches these files, so writing one anew would make every build stale.
        if fs::read_to_string(&file).ok().as_ref() != Some(text) {
            block.lay_out(out);
        }
        if code.contains(&inclusion(path)) {
            ll_gen::build::generate(&file).unwrap();
        }
        code = code.replace(&file_argument(path), &file_argument(file.to_str().unwrap()));
    }
    code
}

fn file_argument(path: &str) -> String {
    format!("file = {path:?}")
}

fn inclusion(path: &str) -> String {
    format!("include_grammar!({:?})", Path::new(path).file_stem().unwrap())
}
