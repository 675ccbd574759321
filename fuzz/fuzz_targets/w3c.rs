//! The importer of the W3C's EBNF.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| ll_gen_fuzz::import(ll_gen_import::Notation::W3c, file));
