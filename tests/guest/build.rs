//! Generates a parser from each file of `grammars/`.

fn main() -> Result<(), ll_gen::build::Error> {
    let root = if env!("CARGO_PKG_NAME").ends_with("2021") { ".." } else { "." };
    let names = [
        "bytes",
        "contextual",
        "external",
        "lookahead",
        "modes",
        "names",
        "ordered",
        "predicates",
        "expressions",
        "scans",
        "soft",
        "templates",
        "tiny",
        "tree",
        "typed",
        "views",
    ];
    names.iter().try_for_each(|name| ll_gen::build::generate(format!("{root}/grammars/{name}.llg")))
}
