//! What a grammar costs at build time.

use crate::table::Table;
use crate::user_crate::{Crate, ROUNDS};

const MACRO_CALL: &str = r#"ll_gen::ll_grammar! { file = "src/grammar" }"#;

/// Times a first `cargo build` of a crate that holds only a JSON grammar.
pub fn report_clean_builds() {
    let pest = Crate::new(
        "pest-user",
        "pest = \"2\"\npest_derive = \"2\"",
        "#[derive(pest_derive::Parser)]\n#[grammar = \"grammar\"]\npub struct Json;",
    );
    pest.set_grammar(include_str!("json/peers/json.pest"));
    let ll_gen = Crate::using_ll_gen("ll-gen-user", "", MACRO_CALL);
    ll_gen.set_grammar(include_str!("json/validate.llg"));

    let crates = [("ll-gen", ll_gen), ("pest", pest)];
    let mut best = [[f64::INFINITY; 2]; 2];
    for _ in 0..ROUNDS {
        for ((_, user), best) in crates.iter().zip(&mut best) {
            let [elapsed, busy] = user.clean_build_seconds();
            *best = [best[0].min(elapsed), best[1].min(busy)];
        }
    }
    let mut table = Table::new(["Generator", "Elapsed (s)", "Processor time (s)"]);
    for ((name, _), seconds) in crates.iter().zip(best) {
        table.row(name, seconds.map(|seconds| format!("{seconds:.1}")));
    }
    table.row("Ratio", [0, 1].map(|column| format!("{:.2}", best[0][column] / best[1][column])));
    table.print(&format!("Clean debug build of a crate with a JSON grammar (best of {ROUNDS})"));
}

/// Times the macro as a debug build runs it, unoptimised, and rustc's check of what it wrote.
pub fn report_generator() {
    let user = Crate::using_ll_gen("generator-user", "", MACRO_CALL);
    user.set_grammar(include_str!("json/validate.llg"));
    user.cargo(&["build", "--package", "ll-gen"]);

    let grammars = [
        ("Lua", include_str!("../../examples/lua/src/lua.llg").to_owned()),
        ("100 rules", grammar_of(100)),
        ("1,000 rules", grammar_of(1000)),
    ];
    let mut costs = Vec::new();
    let mut table = Table::new(["Grammar", "Macro (ms)", "rustc's check (ms)", "Output (kB)"]);
    for (name, grammar) in grammars {
        user.set_grammar(&grammar);
        let cost = user.expansion_cost();
        table.row(name, cost.map(|figure| format!("{figure:.0}")));
        costs.push(cost);
    }
    let growth =
        costs[2].iter().zip(costs[1]).map(|(large, small)| format!("{:.1}x", large / small));
    table.row("From 100 to 1,000", growth);
    table.print(&format!("The generator, unoptimised (best of {ROUNDS})"));
}

/// A language with one kind of statement for every five rules. Each kind has its own keyword, a
/// prefix to factor, left recursion and lists, and any statement can stand inside any other.
fn grammar_of(rules: usize) -> String {
    let kinds = 0..rules / 5;
    let statements: Vec<String> = kinds.clone().map(|n| format!("statement{n}")).collect();
    let mut grammar = format!(
        r#"pub grammar large;
        skip r"[ \n]+";
        token NAME = r"[a-z][a-z0-9]*";
        token NUMBER = r"[0-9]+";
        pub statement -> usize = {};"#,
        statements.join(" | ")
    );
    for n in kinds {
        grammar += &format!(
            r#"
            statement{n} -> usize = "key{n}" sum{n} ";" | "key{n}" block{n};
            block{n} -> usize = "{{" items:statement* "}}" => {{ items.len() }};
            sum{n} -> usize = a:sum{n} "+" b:term{n} => {{ a + b }} | term{n};
            term{n} -> usize = n:NUMBER =>? {{ n.parse() }} | "(" sum{n} ")" | call{n};
            call{n} -> usize = NAME "(" items:sum{n}* % "," ")" => {{ items.len() }};"#
        );
    }
    grammar
}
