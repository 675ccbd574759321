//! Thousands of random grammars go through the generator, and all that it says about each is held
//! against a general parser. Those in `tests/random` go through the compiler too.
//!
//! `LL_GEN_SEED` and `LL_GEN_SCALE` choose other grammars and more of them; with `--nocapture` the
//! tests print what share of the unambiguous ones build.

mod built;
mod greedy;
mod promises;
mod refused;
mod tree;

use std::collections::BTreeMap;
use std::panic::catch_unwind;

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{Checked, check, read_grammar};
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::{Grammar, Reference, Rng, seeds, shrink};

#[test]
fn plain_grammars() {
    survey(Family::Plain, 2000, 75);
}

#[test]
fn grammars_with_precedence() {
    survey(Family::Operators, 300, 90);
}

#[test]
fn grammars_with_greedy() {
    survey(Family::Greedy, 150, 45);
}

#[test]
fn grammars_with_predicates() {
    survey(Family::Predicates, 150, 55);
}

#[test]
fn grammars_with_named_levels() {
    survey(Family::Levels, 100, 70);
}

#[test]
fn grammars_that_scan() {
    survey(Family::Scanned, 150, 95);
}

#[test]
fn ordered_grammars() {
    survey(Family::Ordered, 150, 90);
}

#[test]
fn partly_ordered_grammars() {
    survey(Family::PartlyOrdered, 100, 70);
}

/// Explaining conflicts takes far longer than all else, so it is tested on small grammars.
const LARGEST_EXPLAINED: usize = 16;

/// Factoring spends its whole budget on an ambiguous grammar, so the large ones are left out.
const LARGEST_AMBIGUOUS: usize = 24;

/// A promise that the generator broke.
struct Fault {
    kind: &'static str,
    detail: String,
}

fn require(holds: bool, kind: &'static str, detail: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault { kind, detail: detail() }) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Builds,
    /// Refused, though no input with two trees was found.
    Refused,
    Ambiguous,
}

/// At least `least_share` percent of the unambiguous tree grammars must build. Typed ones are left
/// out of that, since their `do` blocks and arguments stand in the way on purpose.
fn survey(family: Family, count: u32, least_share: usize) {
    let mut verdicts: BTreeMap<Verdict, usize> = BTreeMap::new();
    let mut faults: BTreeMap<&str, Vec<(u64, Grammar)>> = BTreeMap::new();
    for seed in seeds(count) {
        let make = if seed % 4 == 0 { random::typed_grammar } else { random::grammar };
        let grammar = make(family, seed);
        match examine(&grammar) {
            Ok(verdict) => *verdicts.entry(verdict).or_default() += usize::from(grammar.tree),
            Err(fault) => {
                println!("{family:?} {seed}: {}: {}", fault.kind, fault.detail);
                faults.entry(fault.kind).or_default().push((seed, grammar));
            }
        }
    }
    let total = |verdict| verdicts.get(&verdict).copied().unwrap_or(0);
    let unambiguous = total(Verdict::Builds) + total(Verdict::Refused);
    let share = 100 * total(Verdict::Builds) / unambiguous.max(1);
    println!("{family:?}: {verdicts:?}; {share}% of the unambiguous tree grammars build");

    let reports: Vec<String> = faults.into_iter().map(|(kind, all)| report(kind, all)).collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
    assert!(share >= least_share || unambiguous < 100, "only {share}% build");
}

/// The smallest few grammars with one kind of fault, made smaller still.
fn report(kind: &str, mut grammars: Vec<(u64, Grammar)>) -> String {
    let mut report = format!("== {kind} ({} grammars)\n", grammars.len());
    grammars.sort_by_key(|(_, grammar)| grammar.items().len());
    for (seed, grammar) in grammars.into_iter().take(2) {
        let small = shrink(grammar, |it| examine(it).is_err_and(|fault| fault.kind == kind));
        let detail = examine(&small).err().map(|fault| fault.detail).unwrap_or_default();
        report += &format!("-- from seed {seed}: {detail}\n{small}");
    }
    report
}

fn examine(grammar: &Grammar) -> Result<Verdict, Fault> {
    let unguarded = || {
        let reference = Reference::new(grammar);
        let size = grammar.items().len();
        let may_scan = grammar.scans || grammar.ordered;
        if !may_scan
            && size > LARGEST_AMBIGUOUS
            && reference.find_ambiguity(40, &mut inputs_rng()).is_some()
        {
            return Ok(Verdict::Ambiguous);
        }
        if !may_scan && size > LARGEST_EXPLAINED && !builds(grammar) {
            return refused::classify(&reference);
        }
        let checked = generate(grammar);
        if checked.parser.is_some() {
            built::examine(&reference, &checked).map(|()| Verdict::Builds)
        } else {
            promises::examine(&reference, &checked)?;
            refused::examine(&reference, &checked)
        }
    };
    catch_unwind(unguarded).unwrap_or(Err(Fault { kind: "a panic", detail: String::new() }))
}

fn builds(grammar: &Grammar) -> bool {
    let rewritten = read_grammar(&grammar.to_string()).ok().and_then(|it| rewrite(&it).ok());
    rewritten.is_some_and(|it| analyze(it.program, grammar.lookahead).conflicts.is_empty())
}

fn generate(grammar: &Grammar) -> Checked {
    check(&Source::new("random.llg", &grammar.to_string()))
}

/// Inputs depend on nothing but the grammar, so that a fault survives shrinking.
fn inputs_rng() -> Rng {
    Rng::new(0)
}
