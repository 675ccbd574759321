//! The fused JSON parser against serde_json, and against the same language with recovery, which
//! reads tokens instead.

#![no_main]

use example_json::json;
use ll_gen::ErrorKind;

ll_gen::ll_grammar! {
    grammar recovering;

    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    /// How many values it holds.
    pub value -> usize
        = ("null" | "true" | "false" | NUMBER | STRING) => { 1 }
        | "[" items:value* % "," "]" => { 1 + items.iter().sum::<usize>() }
        | "{" members:member* % "," "}" => { 1 + members.iter().sum::<usize>() }
        | error => { 0 };
    member -> usize = STRING ":" value:value => { value };
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let error = json::parse_value(input).err();
    let recovered = recovering::recover_value(input);
    for error in error.iter().chain(&recovered.errors) {
        assert!(input.get(error.span().range()).is_some());
        assert!(error.render("input", input).contains('^'));
        if error.kind() == ErrorKind::TooDeep {
            return;
        }
    }
    let text = input.strip_prefix('\u{feff}').unwrap_or(input);
    assert_eq!(error.is_none(), serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok());
    let span = error.as_ref().map(ll_gen::Error::span);
    assert_eq!(span, recovered.errors.first().map(ll_gen::Error::span));
    assert_eq!(span, recovering::parse_value(input).err().map(|error| error.span()));
    assert!(error.is_some() || recovered.value.is_some());
});
