//! Time and memory on an input, and on one of the same shape that is ten times as long.

use std::time::{Duration, Instant};

use example_lua::lua;

use crate::inputs::{self, Random};
use crate::memory::usage;
use crate::table::Table;

const BYTES: usize = 1 << 20;
const ROUNDS: usize = 3;

/// Makes an input of about this many bytes from a valid block of Lua.
type Shape = fn(&str, usize) -> String;

const SHAPES: &[(&str, Shape)] = &[
    ("Valid", repeated),
    ("One error, at the end", |code, bytes| repeated(code, bytes) + ")"),
    ("100 errors, evenly spread", |code, bytes| (repeated(code, bytes / 100) + ")").repeat(100)),
    ("A mistake that only the end settles", |code, bytes| {
        format!("x then {}", repeated(code, bytes))
    }),
    ("Nothing but stray brackets", |_, bytes| repeated(") ", bytes)),
    ("Stray tokens in 200 open brackets", |_, bytes| {
        format!("x = {} 1 {}", "(".repeat(200), repeated(") = ", bytes))
    }),
    ("Random tokens", random_tokens),
];

pub fn report() {
    let texts = inputs::lua().texts;
    let short = texts.iter().filter(|text| text.len() < 4096).max_by_key(|text| text.len());
    let code = format!("do {}\nend ", short.unwrap_or(&texts[0]));
    let columns = ["Input", "Errors", "ms for 1 MiB", "Time at 10x", "Peak MiB", "Memory at 10x"];
    let mut table = Table::new(columns);
    for (name, shape) in SHAPES {
        let texts = [1, 10].map(|scale| shape(&code, scale * BYTES));
        let [short, long] = times(&texts).map(|time| time.as_secs_f64());
        let [small, large] = [0, 1].map(|index| {
            usage(|| lua::recover_chunk(texts[index].as_bytes())).peak as f64 / BYTES as f64
        });
        // Whole blocks make the lengths differ a little from those asked for.
        let exact = 10.0 * texts[0].len() as f64 / texts[1].len() as f64;
        let cells = [
            lua::recover_chunk(texts[0].as_bytes()).errors.len().to_string(),
            format!("{:.0}", 1000.0 * short),
            format!("{:.1}x", exact * long / short),
            format!("{small:.0}"),
            format!("{:.1}x", exact * large / small),
        ];
        table.row(name, cells);
    }
    table.print("Lua, recovering, at 1x and 10x");
}

/// The best of a few interleaved rounds.
fn times(texts: &[String; 2]) -> [Duration; 2] {
    let mut best = [Duration::MAX; 2];
    for index in (0..2).cycle().take(2 * ROUNDS) {
        let start = Instant::now();
        drop(lua::recover_chunk(texts[index].as_bytes()));
        best[index] = best[index].min(start.elapsed());
    }
    best
}

fn repeated(text: &str, bytes: usize) -> String {
    text.repeat(bytes.div_ceil(text.len()))
}

fn random_tokens(code: &str, bytes: usize) -> String {
    let tree = lua::parse_chunk(code.as_bytes()).expect("valid Lua");
    let tokens = tree.tokens().filter(|token| !token.is_skip());
    let tokens: Vec<&str> = tokens.map(|token| &code[token.span().range()]).collect();
    let (mut random, mut text) = (Random::new(), String::new());
    while text.len() < bytes {
        text.extend([random.pick(&tokens), " "]);
    }
    text
}
