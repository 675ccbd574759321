//! Every generated parser does with every input what its grammar says as written.

use std::fmt::Debug;
use std::ops::Range;
use std::rc::Rc;

use ll_gen::{Error, ErrorKind};
use ll_gen_oracle::actions::record;
use ll_gen_oracle::grammar::Token;
use ll_gen_oracle::random::Family;
use ll_gen_oracle::{Evaluation, Input, Node, Reference, Refusal, Rng, evaluate, views};
use ll_gen_random::{CASES, Case, Outline, Parser};

const INPUTS: usize = 60;

#[test]
fn plain_grammars() {
    check_family(Family::Plain);
}

#[test]
fn grammars_with_precedence() {
    check_family(Family::Operators);
}

#[test]
fn grammars_with_greedy() {
    check_family(Family::Greedy);
}

#[test]
fn grammars_with_predicates() {
    check_family(Family::Predicates);
}

#[test]
fn grammars_with_named_levels() {
    check_family(Family::Levels);
}

#[test]
fn grammars_that_scan() {
    check_family(Family::Scanned);
}

#[test]
fn ordered_grammars() {
    check_family(Family::Ordered);
}

#[test]
fn partly_ordered_grammars() {
    check_family(Family::PartlyOrdered);
}

#[test]
fn cascades() {
    check_family(Family::Cascades);
}

fn check_family(family: Family) {
    let cases: Vec<&Case> = CASES.iter().filter(|case| case.family == family).collect();
    assert!(!cases.is_empty(), "no grammar of this family builds");
    let mut faults: Vec<String> = cases.iter().filter_map(|case| check_case(case).err()).collect();
    faults.sort_by_key(String::len);
    println!("{family:?}: {} parsers", cases.len());
    assert!(faults.is_empty(), "{} parsers are wrong:\n\n{}", faults.len(), faults.join("\n\n"));
}

fn check_case(case: &Case) -> Result<(), String> {
    let grammar = case.grammar();
    let reference = &Reference::new(&grammar);
    let rng = &mut Rng::new(case.seed);
    for (entry, &parser) in grammar.entries().into_iter().zip(case.parsers) {
        for tokens in &reference.inputs(entry, INPUTS, rng) {
            let input = &Input::new(&grammar, tokens, rng);
            Trial { reference, entry, tokens, input }.run(parser, rng).map_err(|fault| {
                format!("{}\n{grammar}r{entry} on {:?}: {fault}", case.name, input.text)
            })?;
        }
    }
    Ok(())
}

/// One input for one entry point.
struct Trial<'a> {
    reference: &'a Reference<'a>,
    entry: usize,
    tokens: &'a [Token],
    input: &'a Input,
}

impl Trial<'_> {
    fn run(&self, parser: Parser, rng: &mut Rng) -> Result<(), String> {
        let text = &*self.input.text;
        match parser {
            Parser::Tree { parse, recover } => {
                let parsed = parse(text);
                let trees = self.judge(&parsed)?;
                if let Ok(outline) = &parsed {
                    any(&trees, |tree| self.check_tree(tree, outline))?;
                }
                self.check_recovery(parsed, recover(text))
            }
            Parser::Typed(parse) => {
                let mut count = 0;
                let (parsed, log) = record(None, || parse(text, &mut count));
                let (trees, Ok(value)) = (self.judge(&parsed)?, parsed) else { return Ok(()) };
                any(&trees, |tree| {
                    let right = evaluate(self.reference.grammar(), self.entry, tree, self.input);
                    if !right.allows(&log) {
                        same("calls", &log, &texts(&right))?;
                    }
                    same("value", &value, &right.value)?;
                    same("count", count, right.count)?;
                    check_failing_action(&right, &log, || parse(text, &mut 0), rng)
                })
            }
        }
    }

    fn judge<T>(&self, parsed: &Result<T, Error>) -> Result<Vec<Rc<Node>>, String> {
        let error = parsed.as_ref().err();
        let refusal = error.map(|error| match error.kind() {
            ErrorKind::Ambiguous => Refusal::Ambiguous,
            _ => Refusal::new(self.input, error.span().start, error.expected()),
        });
        self.reference.judge(self.entry, self.tokens, refusal.as_ref())
    }

    fn check_tree(&self, tree: &Node, outline: &Outline) -> Result<(), String> {
        same("tree", &outline.display, &tree.display(self.reference.grammar()))?;
        same("text", &outline.text, &self.input.text)?;
        self.check_views(tree, outline)?;
        // The root also holds the blanks at both ends, and an empty node may stand anywhere among
        // the blanks at its place.
        for (span, (_, node)) in outline.spans.iter().zip(tree.rules()).skip(1) {
            if !(span.is_empty() && node.tokens.is_empty()) {
                same("span", span, &self.input.span(node.tokens.clone()))?;
            }
        }
        Ok(())
    }

    fn check_views(&self, tree: &Node, outline: &Outline) -> Result<(), String> {
        let Some(accounts) = &outline.accounts else { return Ok(()) };
        same(&outline.display, accounts, &views::accounts(self.reference.grammar(), tree))
    }

    /// Less its error nodes, a recovered tree is that of the tokens which the parser took.
    fn check_recovered_views(&self, outline: &Outline) -> Result<(), String> {
        let letter = |name: &&str| name.trim_end_matches('"').bytes().next_back();
        let tokens = Vec::from_iter(outline.taken.iter().filter_map(letter));
        any(&self.reference.judge(self.entry, &tokens, None)?, |it| self.check_views(it, outline))
    }

    fn check_recovery(
        &self,
        parsed: Result<Outline, Error>,
        (outline, errors): (Option<Outline>, Vec<Error>),
    ) -> Result<(), String> {
        let outline = outline.ok_or("recovery gave no tree")?;
        same("recovered text", &outline.text, &self.input.text)?;
        let first_error = parsed.as_ref().err().map(Error::to_string);
        same("first error", errors.first().map(Error::to_string), first_error)?;
        same("errors in order", errors.is_sorted_by_key(|error| error.span().start), true)?;
        // Where recovery gives up, the holes need not be a sentence.
        let gave_up = errors.iter().any(|error| error.kind() == ErrorKind::Ambiguous);
        if outline.accounts.is_some() && !errors.is_empty() && !gave_up {
            self.check_recovered_views(&outline)?;
        }
        parsed.map_or(Ok(()), |parsed| same("recovered tree", outline, parsed))
    }
}

/// Passes if `check` passes for one of the trees.
fn any(
    trees: &[Rc<Node>],
    mut check: impl FnMut(&Node) -> Result<(), String>,
) -> Result<(), String> {
    let mut result = Err("it has no tree".into());
    for tree in trees {
        result = result.or_else(|_| check(tree));
    }
    result
}

/// Makes one of the fallible actions fail, and checks that nothing runs after it.
fn check_failing_action(
    right: &Evaluation,
    whole_log: &[String],
    parse: impl FnOnce() -> Result<String, Error>,
    rng: &mut Rng,
) -> Result<(), String> {
    let failure =
        |text: &String| right.calls.iter().find(|call| call.text == *text)?.failure.clone();
    // Calls that read alike cannot be told apart in the log.
    let is_unique = |text: &String| whole_log.iter().filter(|&it| it == text).count() == 1;
    let unique = whole_log.iter().enumerate().filter(|(_, text)| is_unique(text));
    let fallible: Vec<_> = unique.filter_map(|(at, text)| Some((at, failure(text)?))).collect();
    if fallible.is_empty() {
        return Ok(());
    }
    let (failing, span) = rng.pick(&fallible).clone();
    let (parsed, log) = record(Some(failing), parse);
    same("calls up to a failure", &log[..], &whole_log[..=failing])?;
    let failure = parsed.err().map(|error| (error.kind(), Range::from(error.span())));
    same("failure", failure, Some((ErrorKind::Action, span)))
}

fn texts(evaluation: &Evaluation) -> Vec<String> {
    evaluation.calls.iter().map(|call| call.text.clone()).collect()
}

fn same<T: PartialEq + Debug>(what: &str, got: T, right: T) -> Result<(), String> {
    if got == right { Ok(()) } else { Err(format!("{what}\n  got   {got:?}\n  right {right:?}")) }
}
