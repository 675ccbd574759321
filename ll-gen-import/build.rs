//! Makes the parser of each notation from its grammar.

const READERS: &[&str] = &["src/antlr/antlr.llg"];

fn main() -> Result<(), ll_gen::build::Error> {
    READERS.iter().try_for_each(ll_gen::build::generate)
}
