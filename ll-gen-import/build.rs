//! Makes the parser of each notation from its grammar.

const READERS: &[&str] =
    &["src/abnf/abnf.llg", "src/antlr/antlr.llg", "src/w3c/w3c.llg", "src/yacc/yacc.llg"];

fn main() -> Result<(), ll_gen::build::Error> {
    READERS.iter().try_for_each(ll_gen::build::generate)
}
