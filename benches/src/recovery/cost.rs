//! What recovery costs beside a plain parse: on valid input, and with one error at the end.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use example_lua::lua;
use example_python::python;

use super::scaling::{BYTES, SHORT_TOKENS, lua_block, repeated, typed};
use crate::inputs;
use crate::table::Table;

const ROUNDS: usize = 20;

/// Parses, and counts the errors.
type Run = fn(&str) -> usize;

ll_gen::ll_grammar! {
    #[tree]
    grammar short;
    skip " ";
    pub block = statement*;
    statement = "a" "=" sum ";";
    sum = term+ % "+";
    term = "1" | "2" | "(" sum ")";
}

pub fn report() {
    let mut table = Table::new(["Input", "kB", "parse_RULE (ms)", "recover_RULE (ms)", "Ratio"]);
    let mut row = |name, valid: &str, mistake: &str, runs: [Run; 2]| {
        let texts = [valid.to_owned(), format!("{valid}{mistake}")];
        assert_eq!([runs[0](&texts[0]), runs[1](&texts[1])], [0, usize::from(!mistake.is_empty())]);
        let [parse, recover] = best_times(runs, &texts).map(|time| 1000.0 * time.as_secs_f64());
        let (size, ratio) = (valid.len() / 1000, recover / parse);
        table.row(
            name,
            [
                size.to_string(),
                format!("{parse:.2}"),
                format!("{recover:.2}"),
                format!("{ratio:.1}x"),
            ],
        );
    };
    let short_tokens = repeated(SHORT_TOKENS, BYTES);
    row(
        "Short tokens, typed, valid",
        &short_tokens,
        "",
        [
            |text| typed::parse_block(text).is_err().into(),
            |text| typed::recover_block(text).errors.len(),
        ],
    );
    row(
        "Short tokens, tree, one error",
        &short_tokens,
        ")",
        [
            |text| short::parse_block(text).is_err().into(),
            |text| short::recover_block(text).errors.len(),
        ],
    );
    row(
        "Lua, one error",
        &repeated(&lua_block(), BYTES),
        ")",
        [
            |text| lua::parse_chunk(text.as_bytes()).is_err().into(),
            |text| lua::recover_chunk(text.as_bytes()).errors.len(),
        ],
    );
    match inputs::python() {
        Some(library) => {
            for (name, bytes) in
                [("Python, one error", BYTES), ("Python, one error, smaller", BYTES / 10)]
            {
                let (mut valid, mut files) = (String::new(), library.texts.iter());
                while valid.len() < bytes
                    && let Some(file) = files.next()
                {
                    valid.extend([file, "\n"]);
                }
                row(
                    name,
                    &valid,
                    "x = )\n",
                    [
                        |text| python::parse_file(text).is_err().into(),
                        |text| python::recover_file(text).errors.len(),
                    ],
                );
            }
        }
        None => println!("Python is skipped, since its standard library was not found.\n"),
    }
    table.print("The cost of recovery");
}

fn best_times(runs: [Run; 2], texts: &[String; 2]) -> [Duration; 2] {
    let mut best = [Duration::MAX; 2];
    for index in (0..2).cycle().take(2 * ROUNDS) {
        let start = ThreadTime::now();
        black_box(runs[index](&texts[index]));
        best[index] = best[index].min(start.elapsed());
    }
    best
}
