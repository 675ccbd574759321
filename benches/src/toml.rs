//! The TOML race: a whole document, with keys checked and strings decoded.

use crate::inputs::{self, Input};
use crate::race::{Parser, Race, succeeded};

pub fn race() -> Race {
    let parsers = vec![
        Parser::new("ll-gen", |text| succeeded(example_toml::parse(text).ok())),
        // Like the example's, this value borrows its strings and has a B-tree for each table.
        #[cfg(feature = "peers")]
        Parser::new("toml, DeTable", |text| succeeded(toml::de::DeTable::parse(text).ok())),
        #[cfg(feature = "peers")]
        Parser::new("toml, Table", |text| succeeded(text.parse::<toml::Table>().ok())),
    ];
    Race { title: "TOML, building the document", parsers, inputs: inputs::toml(), check }
}

fn check(inputs: &[Input]) {
    for text in inputs.iter().flat_map(|input| &input.texts) {
        let document = example_toml::parse(text);
        assert!(document.is_ok(), "{text:.80}");
        #[cfg(feature = "peers")]
        assert!(document.is_ok_and(|document| peer::agrees(&document, text)), "{text:.80}");
    }
}

#[cfg(feature = "peers")]
mod peer {
    use example_toml::{Document, Table, Value};
    use toml::value::{Datetime, Offset};

    pub fn agrees(document: &Document<'_>, text: &str) -> bool {
        text.parse().is_ok_and(|theirs| same_table(document, document.root(), &theirs))
    }

    fn same_table(document: &Document<'_>, ours: &Table<'_>, theirs: &toml::Table) -> bool {
        ours.keys().eq(theirs.keys().map(String::as_str))
            && ours.values().zip(theirs.values()).all(|(a, b)| same(document, a, b))
    }

    fn same(document: &Document<'_>, ours: &Value<'_>, theirs: &toml::Value) -> bool {
        match (ours, theirs) {
            (Value::String(a), toml::Value::String(b)) => a == b,
            (Value::Integer(a), toml::Value::Integer(b)) => a == b,
            (Value::Float(a), toml::Value::Float(b)) => a == b || a.is_nan() && b.is_nan(),
            (Value::Boolean(a), toml::Value::Boolean(b)) => a == b,
            (Value::Datetime(a), toml::Value::Datetime(b)) => {
                a.to_string().parse().is_ok_and(|a| normal(a) == normal(*b))
            }
            (Value::Array(a), toml::Value::Array(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(document, a, b))
            }
            (Value::Table(a), toml::Value::Table(b)) => same_table(document, &document[*a], b),
            _ => false,
        }
    }

    /// The toml crate tells `Z` from `+00:00`, and no fraction from `.0`.
    fn normal(mut datetime: Datetime) -> Datetime {
        if datetime.offset == Some(Offset::Z) {
            datetime.offset = Some(Offset::Custom { minutes: 0 });
        }
        if let Some(time) = &mut datetime.time {
            time.nanosecond.get_or_insert(0);
        }
        datetime
    }
}
