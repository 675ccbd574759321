//! The Lua parser, with and without recovery.

#![no_main]

use example_lua::lua;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ll_gen_fuzz::parses_agree(input, lua::parse_chunk(input), &lua::recover_chunk(input));
});
