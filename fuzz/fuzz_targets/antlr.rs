//! The importer of ANTLR 4.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| ll_gen_fuzz::import(
    ll_gen_import::Notation::Antlr,
    file
));
