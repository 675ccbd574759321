//! The vector scanners against a plain loop.

#![no_main]

// The module itself is included so that the word-at-a-time scanner runs on any machine.
#[path = "../../ll-gen/src/runs.rs"]
#[allow(dead_code)]
mod runs;

use runs::{Native, run, word::Word};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[a, b, c, d, e, at], input)) = data.split_first_chunk() else { return };
    let ranges = [(a.min(b), a.max(b)), (c.min(d), c.max(d)), (e, e)];
    let at = usize::from(at).min(input.len());
    for inside in [true, false] {
        let in_run = |byte: &&u8| ranges.iter().any(|it| (it.0..=it.1).contains(byte)) == inside;
        let expected = at + input[at..].iter().take_while(in_run).count();
        assert_eq!(run::<Native, 3>(input, at, ranges, inside), expected);
        assert_eq!(run::<Word, 3>(input, at, ranges, inside), expected);
    }
});
