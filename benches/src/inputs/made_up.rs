//! Inputs of about a megabyte, in the shapes that real files have.

use super::Random;

const WORDS: &[&str] = &[
    "id",
    "name",
    "value",
    "count",
    "index",
    "buffer",
    "result",
    "options",
    "timeout",
    "path",
    "created_at",
    "description",
    "x",
    "line_number",
    "parent",
    "state",
];

/// A map's outlines: long floats in tiny arrays, with no white space.
pub fn json_numbers(random: &mut Random) -> String {
    let rings = random.list(300..301, ",\n", |random, _| {
        let point = |random: &mut Random, _| format!("[-{},{}]", float(random), float(random));
        format!("[{}]", random.list(10..200, ",", point))
    });
    format!(r#"{{"type":"Polygon","coordinates":[{rings}]}}"#)
}

/// A catalogue: small objects and integers, deeply indented.
pub fn json_records(random: &mut Random) -> String {
    fn record(random: &mut Random, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let members = random.list(2..7, ",\n", |random, index| {
            let value = match random.within(0..6) {
                0 | 1 if depth < 5 => record(random, depth + 1),
                2 => random.pick(&["null", "[]", "true"]).to_owned(),
                _ => random.within(0..999_999_999).to_string(),
            };
            format!("{indent}    \"{}{index}\": {value}", random.pick(WORDS))
        });
        format!("{{\n{members}\n{indent}}}")
    }
    format!("[{}]", random.list(600..601, ",\n    ", |random, _| record(random, 1)))
}

/// Messages: strings of every length, some with escapes or beyond ASCII.
pub fn json_strings(random: &mut Random) -> String {
    let messages = random.list(800..801, ",\n", |random, _| {
        let members = random.list(8..24, ",\n", |random, index| {
            let ending = random.pick(&["", "", "", "", "こんにちは世界", r#"\n\"caf\u00e9\""#]);
            format!("    \"{}{index}\": \"{}{ending}\"", random.pick(WORDS), sentence(random))
        });
        format!("  {{\n{members}\n  }}")
    });
    format!("[\n{messages}\n]\n")
}

pub fn lua_module(random: &mut Random) -> String {
    let functions = random.list(1500..1501, "\n", |random, index| {
        let (comment, parameters) = (sentence(random), random.list(0..4, ", ", word));
        format!("-- {comment}\nfunction M.f{index}({parameters})\n{}\nend\n", lua_block(random, 1))
    });
    format!("local M = {{}}\n\n{functions}\nreturn M\n")
}

fn lua_block(random: &mut Random, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    random.list(1..6, "\n", |random, _| {
        let (name, value) = (random.pick(WORDS), lua_expression(random));
        let body = |random: &mut Random| format!("\n{}\n{indent}end", lua_block(random, depth + 1));
        let statement = match random.within(if depth < 4 { 0..7 } else { 2..7 }) {
            0 => format!("if {value} then{}", body(random)),
            1 => format!("for _, {name} in ipairs({value}) do{}", body(random)),
            2 | 3 => format!("local {name} = {value}"),
            4 => format!("self.{name} = {value}"),
            5 => format!("{name}:insert({value})"),
            _ => format!("-- {}", sentence(random)),
        };
        format!("{indent}{statement}")
    })
}

fn lua_expression(random: &mut Random) -> String {
    let name = random.pick(WORDS);
    match random.within(0..9) {
        0 | 1 => {
            let operator = random.pick(&["+", "*", "..", "==", "and", "or"]);
            format!("{name} {operator} {}", lua_expression(random))
        }
        2 => format!("{name}({})", random.list(0..3, ", ", |random, _| lua_expression(random))),
        3 => format!("{{ {name} = {} }}", lua_expression(random)),
        4 => format!("'{}'", sentence(random)),
        5 => random.within(0..1000).to_string(),
        6 => format!("{name}.{}", random.pick(WORDS)),
        _ => name.to_owned(),
    }
}

/// Like `Cargo.lock`: one long array of tables, and nothing but strings.
pub fn toml_lock_file(random: &mut Random) -> String {
    random.list(4000..4001, "\n", |random, index| {
        let checksum =
            random.list(16..17, "", |random, _| format!("{:04x}", random.within(0..65536)));
        let dependencies =
            random.list(0..9, "", |random, _| format!(" \"{}\",\n", random.pick(WORDS)));
        format!(
            "[[package]]\nname = \"{}-{index}\"\nversion = \"1.{}.0\"\nchecksum = \"{checksum}\"\n\
             dependencies = [\n{dependencies}]\n",
            random.pick(WORDS),
            random.within(0..100),
        )
    })
}

/// Every type of value, with comments, dotted keys and inline tables.
pub fn toml_settings(random: &mut Random) -> String {
    random.list(2500..2501, "\n", |random, index| {
        let pairs = random.list(2..14, "", |random, index| {
            let parent = random.pick(&["", "", "", "", "limits."]);
            format!("{parent}{}{index} = {}\n", random.pick(WORDS), toml_value(random))
        });
        format!("# {}\n[{}.host{index}]\n{pairs}", sentence(random), random.pick(WORDS))
    })
}

fn toml_value(random: &mut Random) -> String {
    match random.within(0..10) {
        0 | 1 => random.within(0..100_000).to_string(),
        2 => float(random),
        3 => random.pick(&["true", "false"]).to_owned(),
        4 => format!("2024-05-{}T07:{}:00Z", random.within(10..32), random.within(10..60)),
        5 => format!("[{}]", random.list(0..5, ", ", |random, _| toml_value(random))),
        6 => format!("{{ version = '1.0', {} = {} }}", random.pick(WORDS), toml_value(random)),
        7 => format!("\"\"\"\n{}\\t{}\n\"\"\"", sentence(random), sentence(random)),
        _ => format!("\"{}\"", sentence(random)),
    }
}

fn word(random: &mut Random, _index: usize) -> String {
    random.pick(WORDS).to_owned()
}

fn sentence(random: &mut Random) -> String {
    random.list(1..10, " ", word)
}

fn float(random: &mut Random) -> String {
    let (whole, digits) = (random.within(40..140), 0..10_000_000);
    format!("{whole}.{:07}{:07}", random.within(digits.clone()), random.within(digits))
}
