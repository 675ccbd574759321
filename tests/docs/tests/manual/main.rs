//! Holds the README and docs/ to the product. The crate's own docs say how each block is tested.

mod fences;
mod links;
mod surface;

#[allow(dead_code)]
#[deny(deprecated, reason = "this is how the macro warns")]
mod blocks {
    include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
}

use ll_gen_docs::transcript;

#[test]
fn the_tutorials_program_prints_what_is_shown() {
    let executable = env!("CARGO_BIN_EXE_tutorial");
    transcript::replay(transcript::TUTORIAL, executable, env!("CARGO_TARGET_TMPDIR"));
}
