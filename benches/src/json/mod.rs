//! The JSON races. All parsers take exactly RFC 8259 and build the example's `Value`.

mod direct;
mod output;
#[cfg(feature = "peers")]
mod peers;

use example_json::{Value, json};
use output::Output;

use crate::inputs::{self, Input};
use crate::race::{Parser, Race, succeeded};

ll_gen::ll_grammar! { file = "src/json/validate.llg" }
ll_gen::ll_grammar! { file = "src/json/recoverable.llg" }

type Build = fn(&str) -> Option<Value<'_>>;
type Validate = fn(&str) -> Option<()>;

const BUILDERS: &[(&str, Build)] = &[
    ("ll-gen", |text| json::parse_value(text).ok()),
    ("direct", |text| direct::parse(text)),
    #[cfg(feature = "peers")]
    ("logos + direct", |text| peers::logos::parse(text)),
    #[cfg(feature = "peers")]
    ("winnow", |text| peers::winnow::parse(text)),
    #[cfg(feature = "peers")]
    ("chumsky", |text| peers::chumsky::parse(text)),
    #[cfg(feature = "peers")]
    ("peg", |text| peers::peg::parse(text)),
    #[cfg(feature = "peers")]
    ("lelwel", |text| peers::lelwel::parse(text)),
    #[cfg(feature = "peers")]
    ("lalrpop", |text| peers::lalrpop::parse(text)),
    #[cfg(feature = "peers")]
    ("pest", |text| peers::pest::parse(text)),
];

const VALIDATORS: &[(&str, Validate)] = &[
    ("ll-gen", |text| validate::parse_value(text).ok()),
    ("ll-gen, with `error`", |text| recoverable::parse_value(text).ok()),
    ("direct", |text| direct::parse(text)),
    #[cfg(feature = "peers")]
    ("serde_json", |text| serde_json::from_str::<serde::de::IgnoredAny>(text).ok().map(drop)),
    #[cfg(feature = "peers")]
    ("logos + direct", |text| peers::logos::parse(text)),
    #[cfg(feature = "peers")]
    ("winnow", |text| peers::winnow::parse(text)),
    #[cfg(feature = "peers")]
    ("chumsky", peers::chumsky::validate),
    #[cfg(feature = "peers")]
    ("peg", |text| peers::peg::parse(text)),
    #[cfg(feature = "peers")]
    ("lelwel", peers::lelwel::validate),
    #[cfg(feature = "peers")]
    ("lalrpop", |text| peers::lalrpop::parse(text)),
    #[cfg(feature = "peers")]
    ("pest", peers::pest::validate),
];

pub fn value_race() -> Race {
    let parser =
        |&(name, build): &(_, Build)| Parser::new(name, move |text| succeeded(build(text)));
    Race {
        title: "JSON, building the value",
        parsers: BUILDERS.iter().map(parser).collect(),
        inputs: inputs::json(),
        check,
    }
}

pub fn validation_race() -> Race {
    let parser = |&(name, run): &(_, Validate)| Parser::new(name, move |text| succeeded(run(text)));
    Race {
        title: "JSON, validating only",
        parsers: VALIDATORS.iter().map(parser).collect(),
        inputs: inputs::json(),
        check,
    }
}

/// Invalid texts are checked too, so that no parser gains by being lax.
fn check(inputs: &[Input]) {
    let edge_cases = inputs::json_edge_cases();
    for text in inputs.iter().flat_map(|input| &input.texts).chain(&edge_cases) {
        let expected = json::parse_value(text).ok();
        for (name, build) in BUILDERS {
            assert!(build(text) == expected, "{name} builds another value from {text:.80}");
        }
        for (name, validate) in VALIDATORS {
            assert_eq!(validate(text).is_some(), expected.is_some(), "{name} on {text:.80}");
        }
    }
}
