//! `ll-gen sample`.
//!
//! A derivation alone proves nothing: a predicate, `greedy` or `nonassoc` may rule it out, order may
//! prefer another, and its tokens may run together. So each sample is parsed, and counts only for
//! what its tree really uses.

mod coverage;
mod derive;
mod layout;
mod random;
mod shortest;
mod steer;
mod text;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use ll_gen::ErrorKind;
use ll_gen_codegen::Files;
use ll_gen_codegen::diagnostic::{counted, listed};

use crate::arguments::Sample;
use crate::bnf::Bnf;
use crate::choices::has_order;
use crate::console::{Console, Failure, Outcome};
use crate::grammar_file::{GrammarFile, start_rule};
use crate::interpreter::{Language, Predictive};
use coverage::Coverage;
use derive::Deriver;
use random::Random;
pub use shortest::shortest_sentence;
use text::Speller;

const DEFAULT_COUNT: usize = 10;
/// After this many invalid derivations in a row, the search for a valid one gives up.
const MOST_FAILURES: usize = 500;
/// How often a sample that repeats an earlier one is thrown away.
const MOST_REPEATS: usize = 10;

struct Sampler<'a> {
    bnf: &'a Bnf<'a>,
    parser: Predictive<'a>,
    speller: Speller<'a>,
    coverage: Coverage<'a>,
    random: Random,
    earlier: HashSet<Vec<u8>>,
    /// The shortest input that was thrown away for having two trees.
    ambiguous: Option<Vec<u8>>,
}

pub fn run(arguments: &Sample, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let (grammar, _) = file.build(console)?;
    let start = start_rule(&grammar, arguments.rule.as_deref())?;
    let language = Language::new(&grammar, start).ok_or_else(|| file.refuse(console))?;
    let bnf = Bnf::written(&language.grammar);
    let mut sampler = Sampler {
        bnf: &bnf,
        parser: Predictive::require(&language, None, console)?,
        speller: Speller::new(&language),
        coverage: Coverage::new(&bnf, start),
        random: Random::new(arguments.seed),
        earlier: HashSet::new(),
        ambiguous: None,
    };
    let (mut made, mut spans_lines) = (0, false);
    while let Some(left) = sampler.left(arguments.count, made) {
        let Some(sample) = sampler.sample(left) else {
            sampler.report_ambiguity(console);
            console.error(format_args!("found no valid input for `{}`", grammar.rule_name(start)));
            return Err(Failure::Faulty);
        };
        made += 1;
        spans_lines |= sample.contains(&b'\n');
        write(arguments.output.as_deref(), made, &sample, &file.files, console)?;
    }
    if spans_lines && arguments.output.is_none() {
        console.warning("some inputs have several lines; -o FOLDER keeps them apart");
    }
    sampler.report_ambiguity(console);
    sampler.report_unused(console);
    Ok(())
}

fn write(
    folder: Option<&Path>,
    number: usize,
    sample: &[u8],
    files: &Files,
    console: &mut Console,
) -> Outcome {
    let Some(folder) = folder else { return console.write_bytes(&[sample, b"\n"].concat()) };
    let path = folder.join(format!("sample-{number:04}.txt"));
    fs::create_dir_all(folder).map_err(|cause| Failure::file("write", &path, &cause))?;
    console.write_file(Some(&path), sample, files)
}

impl Sampler<'_> {
    /// How many samples are still to be made, or `None` if there are enough.
    fn left(&self, count: Option<usize>, made: usize) -> Option<usize> {
        let left = match count.unwrap_or(DEFAULT_COUNT).saturating_sub(made) {
            0 if count.is_none() => self.coverage.wanted(),
            left => left,
        };
        (left > 0).then_some(left)
    }

    fn sample(&mut self, left: usize) -> Option<Vec<u8>> {
        let mut quota = self.coverage.wanted().div_ceil(left);
        let (mut failures, mut repeats) = (0, 0);
        while failures < MOST_FAILURES {
            quota = quota.min(self.coverage.wanted());
            let derived = Deriver::new(self.bnf, &self.coverage, &mut self.random, quota).run();
            let text = derived.tokens().and_then(|it| self.speller.spell(&it, &mut self.random));
            let parsed = text.as_ref().map(|text| self.parser.parse(text));
            let error = parsed.as_ref().and_then(|parsed| parsed.errors.first());
            if error.is_some_and(|error| error.kind() == ErrorKind::Ambiguous) {
                let known = self.ambiguous.take().into_iter();
                self.ambiguous = known.chain(text.clone()).min_by_key(Vec::len);
            }
            let tree = parsed.filter(|parsed| parsed.errors.is_empty()).and_then(|it| it.tree);
            let gained = tree.as_ref().map(|tree| self.coverage.credit(&derived, tree));
            match (gained, text) {
                (Some(false), Some(text)) if quota == 0 && self.earlier.contains(&text) => {
                    repeats += 1;
                    if repeats > MOST_REPEATS {
                        return Some(text);
                    }
                }
                (Some(gained), Some(text)) if gained || quota == 0 => {
                    self.earlier.insert(text.clone());
                    return Some(text);
                }
                _ if quota == 0 => failures += 1,
                _ if quota == 1 => self.coverage.blame(derived.first_goal),
                // A sample with fewer alternatives to cover is likelier to be valid.
                _ => quota -= quota.div_ceil(8),
            }
        }
        None
    }

    fn report_ambiguity(&self, console: &mut Console) {
        let Some(text) = &self.ambiguous else { return };
        let text = String::from_utf8_lossy(text);
        console.warning(format_args!("the grammar is ambiguous, so its parser refuses {text:?}"));
        console.help("`ll-gen parse --strategy breadth-first --all` shows the trees of that input");
    }

    fn report_unused(&self, console: &mut Console) {
        let unused = self.coverage.unused();
        if unused.is_empty() {
            return;
        }
        let productions = unused.iter().map(|&(nonterminal, production)| {
            format!("`{}`", self.bnf.production(nonterminal, production))
        });
        let count = counted(unused.len(), "alternative");
        console.warning(format_args!("no input uses {count}: {}", listed(productions, "and")));
        console.help(match self.coverage.wanted() {
            0 => "a predicate, `greedy`, `precedence` or the lexer may leave no valid input that does",
            _ => "raise -n, or leave it out",
        });
        if self.coverage.wanted() == 0 && has_order(self.bnf.grammar) {
            console.help("under #[ordered], an earlier alternative may always win");
        }
    }
}
