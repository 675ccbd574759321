//! Time and memory on an input, and on one of the same shape that is ten times as long.

use std::time::Duration;

use cpu_time::ThreadTime;
use example_lua::lua;

use crate::inputs::{self, Random};
use crate::memory::usage;
use crate::table::Table;

pub(super) const BYTES: usize = 1 << 20;
pub(super) const SHORT_TOKENS: &str = "a = (1 + 2); ";
const ROUNDS: usize = 3;

/// Makes an input of about this many bytes from a valid block of Lua.
type Shape = fn(&str, usize) -> String;

/// Recovers, and counts the errors.
type Recover = fn(&str) -> usize;

const LUA_SHAPES: &[(&str, Shape)] = &[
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

const TYPED_SHAPES: &[(&str, Shape)] = &[
    ("Typed, valid", |_, bytes| repeated(SHORT_TOKENS, bytes)),
    ("Typed, every statement bad", |_, bytes| repeated("a = (1 + ; ", bytes)),
];

ll_gen::ll_grammar! {
    pub(super) grammar typed;
    skip " ";
    pub block -> usize = statements:statement* => { statements.len() };
    statement = "a" "=" sum ";" | error ";";
    sum = term+ % "+";
    term = "1" | "2" | "(" sum ")" | "(" error ")";
}

/// A valid block of some kilobytes, which can be repeated.
pub fn lua_block() -> String {
    let texts = inputs::lua().texts;
    let short = texts.iter().filter(|text| text.len() < 4096).max_by_key(|text| text.len());
    format!("do {}\nend ", short.unwrap_or(&texts[0]))
}

pub fn report() {
    let code = lua_block();
    let columns = ["Input", "Errors", "ms for 1 MiB", "Time at 10x", "Peak MiB", "Memory at 10x"];
    let mut table = Table::new(columns);
    let groups: [(_, Recover); 2] = [
        (LUA_SHAPES, |text| lua::recover_chunk(text.as_bytes()).errors.len()),
        (TYPED_SHAPES, |text| typed::recover_block(text).errors.len()),
    ];
    for (shapes, recover) in groups {
        for (name, shape) in shapes {
            table.row(name, measure(recover, &[1, 10].map(|scale| shape(&code, scale * BYTES))));
        }
    }
    table.print("Recovery at 1x and 10x");
}

fn measure(recover: Recover, texts: &[String; 2]) -> [String; 5] {
    let [short, long] = times(recover, texts).map(|time| time.as_secs_f64());
    let [small, large] = texts.each_ref().map(|text| usage(|| recover(text)).peak as f64);
    // Whole blocks make the lengths differ a little from those asked for.
    let [one, ten] = texts.each_ref().map(|text| text.len() as f64 / BYTES as f64);
    [
        recover(&texts[0]).to_string(),
        format!("{:.0}", 1000.0 * short / one),
        format!("{:.1}x", 10.0 * (long / ten) / (short / one)),
        format!("{:.0}", small / BYTES as f64 / one),
        format!("{:.1}x", 10.0 * (large / ten) / (small / one)),
    ]
}

/// The best of a few interleaved rounds.
fn times(recover: Recover, texts: &[String; 2]) -> [Duration; 2] {
    let mut best = [Duration::MAX; 2];
    for index in (0..2).cycle().take(2 * ROUNDS) {
        let start = ThreadTime::now();
        recover(&texts[index]);
        best[index] = best[index].min(start.elapsed());
    }
    best
}

pub fn repeated(text: &str, bytes: usize) -> String {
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
