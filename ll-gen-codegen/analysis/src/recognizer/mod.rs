//! Packing an analysed program into the byte string that the runtime's `Syntax` reads and
//! documents. Generated parsers and the command both get their errors and recovery from it.

mod brackets;
pub mod costs;
mod labels;
mod turns;
mod watched;

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::map::Map;
use ll_gen_grammar::modes::Layout;
use ll_gen_grammar::packing::sections;
use ll_gen_grammar::{Grammar, RuleId, TokenId, TokenKind, TokenSet};

use crate::analyze::{Analysis, Outcome};
use crate::automaton;
use crate::program::{FunctionId, NonterminalId, Op, Step, Verdict};
use brackets::Brackets;
use labels::Labels;
use turns::{Region, Regions};

const RETURN: usize = 0;
const TOKEN: usize = 1;
const CLOSER: usize = 2;
const NONTERMINAL: usize = 3;
const CALL: usize = 4;
const CALL_ABOVE: usize = 5;
const PREDICATE: usize = 6;
const TURN_START: usize = 7;
const TURN_END: usize = 8;

/// The table that the runtime's `Syntax::new` reads. Nonterminals and productions keep their
/// numbers.
pub fn table(grammar: &Grammar, analysis: &Analysis) -> Vec<u8> {
    let mut packer = Packer {
        grammar,
        analysis,
        pairs: Brackets::new(grammar),
        costs: costs::of_nonterminals(&analysis.program),
        starts: Labels::new(grammar, &analysis.program),
        first: watched::first_sets(grammar, analysis),
        greedy: greedy_bodies(analysis),
        step_numbers: analysis.program.step_numbers(),
        known_sets: Map::default(),
        rows: Sections::default(),
    };
    grammar.tokens.ids().for_each(|token| packer.token(token));
    analysis.program.nonterminals.ids().for_each(|nonterminal| packer.nonterminal(nonterminal));
    analysis.program.entries.iter().for_each(|&entry| packer.entry(entry));
    packer.finish()
}

/// The number of a rule among the kinds of a tree's nodes, which start with the tokens.
pub fn kind_number(grammar: &Grammar, rule: RuleId) -> u16 {
    // Resolving has checked that all kinds fit.
    (grammar.tokens.len() + grammar.rules[rule].kind.index()) as u16
}

struct Packer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    pairs: Brackets,
    costs: IdVec<NonterminalId, u32>,
    starts: Labels,
    first: IdVec<NonterminalId, TokenSet>,
    greedy: IdVec<NonterminalId, Option<TokenSet>>,
    step_numbers: IdVec<NonterminalId, Vec<u32>>,
    known_sets: Map<TokenSet, [usize; 2]>,
    rows: Sections,
}

#[derive(Default)]
struct Sections {
    entries: Rows<2>,
    tokens: Rows<3>,
    nonterminals: Rows<7>,
    productions: Rows<3>,
    steps: Rows<3>,
    sets: Rows<1>,
    powers: Rows<1>,
    brackets: Rows<1>,
    labels: Rows<6>,
    places: Rows<1>,
    names: Vec<u8>,
    enclosing: Rows<1>,
    greedy: Rows<3>,
    predicates: Rows<3>,
    edges: Rows<3>,
    first_tests: Rows<1>,
    tests: Rows<3>,
    regions: Rows<4>,
    step_regions: Rows<1>,
}

/// Rows of `N` numbers.
#[derive(Default)]
struct Rows<const N: usize>(Vec<u8>);

impl<const N: usize> Rows<N> {
    fn len(&self) -> usize {
        self.0.len() / (4 * N)
    }

    /// Returns the range of the new rows.
    fn add(&mut self, rows: impl IntoIterator<Item = [usize; N]>) -> [usize; 2] {
        let start = self.len();
        for number in rows.into_iter().flatten() {
            self.0.extend_from_slice(&(number as u32).to_le_bytes());
        }
        [start, self.len()]
    }
}

impl Packer<'_> {
    fn token(&mut self, id: TokenId) {
        let [start, end] = self.name(&message_name(self.grammar, id));
        let flags = flags(&[
            self.grammar.tokens[id].kind.quoted_text().is_some(),
            self.pairs.is_opener(id),
            self.pairs.always_opens(id),
            self.pairs.always_closes(id),
        ]);
        let host = self.grammar.soft.host(id).map_or(0, Id::index);
        self.rows.tokens.add([[start, end, halves(flags, host)]]);
    }

    fn nonterminal(&mut self, id: NonterminalId) {
        let Analysis { program, decisions, .. } = self.analysis;
        let nonterminal = &program.nonterminals[id];
        let first_production = self.rows.productions.len();
        for (production, predict) in nonterminal.productions.iter().zip(&decisions[id].predict) {
            let [start, end] = self.set(predict);
            self.rows.productions.add([[start, end, self.rows.steps.len()]]);
            self.steps(id, &production.steps);
        }
        let (first, first_power) = (self.set(&self.first[id].clone()), self.rows.powers.len());
        for (index, production) in nonterminal.productions.iter().enumerate() {
            if production.power > 0 {
                self.rows.powers.add([[halves(index, production.power.into())]]);
            }
        }
        if let Some(tokens) = self.greedy[id].clone() {
            let [start, end] = self.set(&tokens);
            self.rows.greedy.add([[id.index(), start, end]]);
        }
        let operators = nonterminal.operators.as_ref();
        let flags = flags(&[
            operators.is_some(),
            operators.is_some(),
            operators.is_some_and(|it| it.inlined),
            program.is_ordered(id),
            self.greedy[id].is_some(),
            decisions[id].depth <= 1,
        ]);
        let (productions, powers) = (self.rows.productions.len(), self.rows.powers.len());
        self.rows.nonterminals.add([[
            first_production,
            productions,
            first[0],
            first[1],
            first_power,
            powers,
            flags,
        ]]);
        self.enclose(id);
        self.tests(id);
    }

    /// Adds a row of `enclosing` for each step of the nonterminal, if some choice scans.
    fn enclose(&mut self, id: NonterminalId) {
        let Some(&enclosing) = self.analysis.enclosing.get(id.index()) else { return };
        let row = enclosing.map_or(0, |at| {
            let steps = &self.analysis.program.nonterminals[at.nonterminal].productions
                [at.production]
                .steps;
            let before = steps[..at.step].iter().filter(|step| step.is_in_table()).count();
            self.step_numbers[at.nonterminal][at.production] as usize + before + 1
        });
        while self.rows.enclosing.len() < self.rows.steps.len() {
            self.rows.enclosing.add([[row]]);
        }
    }

    /// Adds the tests of a choice that looks past the next token.
    fn tests(&mut self, id: NonterminalId) {
        let (tests, choice) =
            (&self.analysis.decisions[id].tests, &self.analysis.program.nonterminals[id]);
        if tests.is_empty() {
            return;
        }
        let mut starts = vec![self.rows.tests.len()];
        for test in tests {
            starts.push(starts[starts.len() - 1] + test.edges.len() + 1);
        }
        let number = |outcome| match outcome {
            Outcome::Scan(_) => 0,
            Outcome::Production(production) => production << 2 | 2,
            Outcome::Test(test) => starts[test] << 2 | 3,
        };
        // Under `#[above]`, the token that no operator goes on from may be the caller's.
        let exit = Outcome::Production(choice.productions.len() - 1);
        let otherwise = if choice.operators.is_some() { number(exit) } else { 1 };
        for test in tests {
            for (tokens, outcome) in &test.edges {
                let [start, end] = self.set(tokens);
                self.rows.tests.add([[start, end, number(*outcome)]]);
            }
            self.rows.tests.add([[0, 0, otherwise]]);
        }
        self.rows.first_tests.0.resize(4 * id.index(), 0);
        self.rows.first_tests.add([[number(Outcome::Test(0))]]);
    }

    fn predicates(&mut self) {
        let target = |verdict| match verdict {
            Verdict::Holds => 0,
            Verdict::Fails => 1,
            Verdict::Open(state) => Id::index(state) + 2,
        };
        for predicate in self.analysis.program.predicates.iter() {
            let first = self.rows.edges.len();
            for (tokens, verdict) in &predicate.edges {
                let [start, end] = self.set(tokens);
                self.rows.edges.add([[start, end, target(*verdict)]]);
            }
            self.rows.predicates.add([[first, self.rows.edges.len(), target(predicate.otherwise)]]);
        }
    }

    fn regions(&mut self) {
        let program = &self.analysis.program;
        let regions = Regions::new(program, &self.step_numbers);
        for Region { turn, outer } in regions.all {
            let [start, end] = self.set(&program.turns[turn]);
            self.rows.regions.add([[turn.index(), outer, start, end]]);
        }
        for region in regions.of_step {
            self.rows.step_regions.add([[region]]);
        }
    }

    fn steps(&mut self, nonterminal: NonterminalId, steps: &[Step]) {
        let program = &self.analysis.program;
        let cost = |step| costs::of_step(program, &self.costs, step);
        let mut rest: u64 = steps.iter().map(cost).sum();
        for step in steps {
            let (operation, operand) = match step {
                Step::Mark(mark) => match mark.op {
                    Op::Require(predicate) => (PREDICATE, predicate.index()),
                    Op::Enter(_) if step.is_condition() => (TURN_START, 0),
                    Op::Leave(_) if step.is_condition() => (TURN_END, 0),
                    _ => continue,
                },
                Step::Token { token, origin, .. } if self.pairs.closes_at(*token, origin.loc) => {
                    (CLOSER, token.index())
                }
                Step::Token { token, .. } => (TOKEN, token.index()),
                Step::Nonterminal(nonterminal) => (NONTERMINAL, nonterminal.index()),
                Step::Call(call) => {
                    let operation =
                        if call.min_power > 0 && !call.is_operand { CALL_ABOVE } else { CALL };
                    (
                        halves(operation, call.min_power.into()),
                        program.functions[call.function].body.index(),
                    )
                }
            };
            self.starts.note_step(program, nonterminal, step, self.rows.steps.len());
            self.rows.steps.add([[operation, operand, rest.min(u32::MAX.into()) as usize]]);
            rest -= cost(step);
        }
        self.rows.steps.add([[RETURN, 0, 0]]);
    }

    /// An entry point is a call, and then the end of input.
    fn entry(&mut self, function: FunctionId) {
        let function = &self.analysis.program.functions[function];
        let at = self.rows.steps.len();
        self.starts.note_call(function.rule, at);
        self.rows.entries.add([[at, kind_number(self.grammar, function.rule).into()]]);
        let call = [CALL, function.body.index(), self.costs[function.body] as usize + 1];
        self.rows.steps.add([call, [TOKEN, TokenId::END.index(), 1], [RETURN, 0, 0]]);
    }

    fn set(&mut self, set: &TokenSet) -> [usize; 2] {
        if let Some(&range) = self.known_sets.get(set) {
            return range;
        }
        let members: Vec<usize> = set.iter().map(Id::index).collect();
        let runs = members.chunk_by(|token, next| token + 1 == *next);
        let range = self.rows.sets.add(runs.map(|run| [halves(run[0], run[run.len() - 1])]));
        self.known_sets.insert(set.clone(), range);
        range
    }

    fn name(&mut self, name: &str) -> [usize; 2] {
        let start = self.rows.names.len();
        self.rows.names.extend_from_slice(name.as_bytes());
        [start, self.rows.names.len()]
    }

    fn finish(mut self) -> Vec<u8> {
        let pairs = self.pairs.iter().map(|(open, close)| [halves(open.index(), close.index())]);
        self.rows.brackets.add(pairs);
        for label in std::mem::take(&mut self.starts).finish() {
            let (name, first) = (self.name(&label.name), self.set(&label.first));
            let places = self.rows.places.add(label.places.iter().map(|&place| [place]));
            self.rows.labels.add([[name[0], name[1], first[0], first[1], places[0], places[1]]]);
        }
        self.predicates();
        self.regions();
        let (header, Analysis { program, scanned, .. }) = (&self.grammar.header, self.analysis);
        let may_be_ambiguous = scanned.iter().any(|scan| !program.is_ordered(scan.nonterminal));
        let (scans, has_soft) = (!scanned.is_empty(), !program.soft.is_empty());
        let header =
            flags(&[header.contextual, header.tree, scans, may_be_ambiguous, has_soft]) as u32;
        let rows = &self.rows;
        let first_entry_step = rows.steps.len() - 3 * program.entries.len();
        let automata = automaton::build(self.grammar, self.analysis, first_entry_step as u32);
        let header = header.to_le_bytes();
        let mut all: Vec<&[u8]> = vec![
            &header,
            &rows.entries.0,
            &rows.tokens.0,
            &rows.nonterminals.0,
            &rows.productions.0,
            &rows.steps.0,
            &rows.sets.0,
            &rows.powers.0,
            &rows.brackets.0,
            &rows.labels.0,
            &rows.places.0,
            &rows.names,
            &rows.enclosing.0,
            &rows.greedy.0,
            &rows.predicates.0,
            &rows.edges.0,
            &rows.regions.0,
            &rows.step_regions.0,
            &automata.numbers,
            &automata.maps,
            &rows.first_tests.0,
            &rows.tests.0,
        ];
        // The runtime does without the last sections, and the names are never empty.
        while all.pop_if(|section| section.is_empty()).is_some() {}
        sections(&all)
    }
}

/// The tokens of each function that is greedy and can reach a scan, by its body.
fn greedy_bodies(analysis: &Analysis) -> IdVec<NonterminalId, Option<TokenSet>> {
    let mut bodies = analysis.program.nonterminals.map(|_| None);
    for function in analysis.program.functions.iter() {
        if function.reaches_scan && !function.greedy.is_empty() {
            bodies[function.body] = Some(function.greedy_as_a_whole());
        }
    }
    bodies
}

fn halves(low: usize, high: usize) -> usize {
    low | high << 16
}

/// The first is bit 0.
fn flags(flags: &[bool]) -> usize {
    flags.iter().enumerate().map(|(bit, &flag)| usize::from(flag) << bit).sum()
}

/// What a parser's errors call a token.
fn message_name(grammar: &Grammar, id: TokenId) -> String {
    let token = &grammar.tokens[id];
    if let Some(display) = &token.display {
        return display.clone();
    }
    if let TokenKind::Layout(layout) = token.kind {
        return match layout {
            Layout::Newline => "end of line",
            Layout::Indent => "an indent",
            Layout::Dedent => "a dedent",
        }
        .into();
    }
    match (id, token.kind.quoted_text(), &token.name) {
        (TokenId::END, ..) => "end of input".into(),
        (TokenId::ERROR, ..) => "error".into(),
        (TokenId::INVALID, ..) => "an invalid token".into(),
        (_, Some(text), _) => format!("`{}`", text.chars().map(visible).collect::<String>()),
        (.., Some(name)) => name.clone(),
        // An unnamed skip is only ever mentioned when it is not closed.
        _ => "comment".into(),
    }
}

fn visible(character: char) -> String {
    if character.is_control() { character.escape_debug().collect() } else { character.into() }
}
