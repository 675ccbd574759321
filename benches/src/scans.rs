//! What scans cost, on an input and on one of the same shape that is ten times as large.

use std::thread;
use std::time::Duration;

use cpu_time::ThreadTime;

use crate::table::Table;

const SIZE: usize = 10_000;
const ROUNDS: usize = 5;

ll_gen::ll_grammar! {
    #[lookahead(*)]
    grammar twins;
    pub s = a | b;
    a = "(" a ")" | "x";
    b = "(" b ")" | "y";
}

ll_gen::ll_grammar! {
    #[lookahead(*)]
    grammar closures;
    pub e = "a" | "(" e* % "," ")" | "(" p* % "," ")" "=>" e;
    p = "a" | "(" p* % "," ")";
}

ll_gen::ll_grammar! {
    #[ordered]
    grammar generics;
    pub e = "a" "<" "a" ">" "(" e ")" | "a" | "(" e ")" | e ("<" | ">") e;
    precedence e { left "<" ">"; }
}

/// A name, an input of some size, and a parser that says whether it took the input.
type Shape = (&'static str, fn(usize) -> String, fn(&str) -> bool);

const SHAPES: &[Shape] = &[
    ("Two rules that stay alike, nested", |size| nested("(", "y", size), parse_twins),
    ("Tuples or closures, nested", |size| nested("(", "a", size), parse_closures),
    (
        "Tuples or closures, in a list",
        |size| format!("({}a)", "(a,a),".repeat(size)),
        parse_closures,
    ),
    ("Generic calls or comparisons, nested", |size| nested("a<a>(", "a", size), parse_generics),
];

pub fn report() {
    let run = || {
        let mut table = Table::new(["Input", "ns for each token", "Time at 10x"]);
        for (name, input, parse) in SHAPES {
            let texts = [input(SIZE), input(10 * SIZE)];
            let mut best = [Duration::MAX; 2];
            for index in (0..2).cycle().take(2 * ROUNDS) {
                let start = ThreadTime::now();
                assert!(parse(&texts[index]));
                best[index] = best[index].min(start.elapsed());
            }
            let [short, long] = best.map(|time| time.as_secs_f64());
            let each = format!("{:.0}", 1e9 * short / texts[0].len() as f64);
            table.row(name, [each, format!("{:.1}x", long / short)]);
        }
        table.print("Scans at 1x and 10x");
    };
    let runner = thread::Builder::new().stack_size(1 << 30).spawn(run);
    runner.expect("a thread").join().expect("no panic");
}

fn nested(open: &str, inner: &str, depth: usize) -> String {
    open.repeat(depth) + inner + &")".repeat(depth)
}

fn parse_twins(text: &str) -> bool {
    twins::Parser::new(text).max_depth(usize::MAX).parse_s().is_ok()
}

fn parse_closures(text: &str) -> bool {
    closures::Parser::new(text).max_depth(usize::MAX).parse_e().is_ok()
}

fn parse_generics(text: &str) -> bool {
    generics::Parser::new(text).max_depth(usize::MAX).parse_e().is_ok()
}
