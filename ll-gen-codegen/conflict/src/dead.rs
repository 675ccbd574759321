//! Finds the alternatives that no input can use: each tree that has them is ruled out by `greedy`,
//! `precedence` or a predicate, or beaten by another under `#[ordered]`.
//!
//! Factoring merges alternatives, so the rewritten program does not show which are left. Each
//! therefore gets an action of its own as a *probe*, and the grammar is rewritten and analysed
//! again. An alternative is dead if no derivation of a whole sentence in that program passes its
//! probe. That program does not show what a scan will pick, so `subsumption` adds what it can prove.
//!
//! Every doubt counts as a use, so there is no false alarm: factoring that gives up bars fewer
//! tokens, minimum binding powers are ignored, and a spent budget reports nothing. Last, the general
//! parser must agree about the input that the warning shows.

use ll_gen_analysis::analyze::{Analysis, Sets, undecided};
use ll_gen_analysis::program::{NonterminalId, NonterminalKind, Origin, Program, Symbol, lower};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{
    Action, Alternative, Code, CodeId, Grammar, Item, ItemKind, Loc, RuleId, TokenId, TokenSet,
};
use ll_gen_rewrite::rewrite;

use super::example::Examples;
use super::general::order::victory;
use super::general::{Decision, Objection, Parser};
use super::phrases::Phrases;
use super::piece::Piece;
use super::{live, subsumption};

/// For each of the searches that go into the warnings of one grammar.
const BUDGET: usize = 500_000;
const MOST_REPORTED: usize = 50;

#[derive(Clone, Debug)]
pub struct DeadAlternative {
    pub origin: Origin,
    pub kind: DeadKind,
    pub entry: RuleId,
    /// A shortest input that the alternative was meant for.
    pub input: Vec<TokenId>,
    pub cause: Cause,
    /// Whether the parser reads the input in another way. If not, it refuses it.
    pub is_accepted: bool,
}

/// Why the input gets no tree with the alternative.
#[derive(Clone, Copy, Debug)]
pub enum Cause {
    RuledOut(Objection),
    /// Another tree comes first, by this decision.
    Beaten(Decision),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeadKind {
    /// Of a rule or a group.
    Alternative,
    /// The body of an option.
    Option,
    /// The body or the separator of a repetition.
    Repetition,
}

struct Probe {
    rule: RuleId,
    loc: Loc,
    kind: DeadKind,
}

/// Only the outermost are reported: what lies inside a dead alternative is dead with it.
pub fn dead_alternatives(grammar: &Grammar, analysis: &Analysis) -> Vec<DeadAlternative> {
    // A block alone kills nothing: each operator can still be applied once, to the plainest operands.
    if grammar.rules.iter().all(|rule| rule.greedy.is_empty())
        && analysis.program.predicates.is_empty()
        && !analysis.program.ordered.contains(&true)
    {
        return Vec::new();
    }
    let mut dead = unused_probes(grammar);
    let mut written = lower(grammar);
    // FIRST leaves out what a predicate refuses, and a warning has to show just such an input.
    for predicate in written.predicates.iter_mut() {
        predicate.refused = TokenSet::default();
    }
    let sets = Sets::new(&written);
    let parser = Parser::new(grammar, &written, &sets);
    for Origin { rule, loc } in subsumption::subsumed(&parser) {
        dead.push(Probe { rule, loc, kind: DeadKind::Alternative });
    }
    let mut dead = dead_in_all_instances(grammar, &dead);
    if dead.is_empty() {
        return Vec::new();
    }
    dead.order_by_key(|probe| probe.loc.start);
    let mut witnesses = Witnesses {
        parser,
        examples: [
            Examples::new(&written, &sets, BUDGET),
            Examples::ignoring_predicates(&written, &sets, BUDGET),
        ],
        rewritten: Phrases::new(&analysis.program, &analysis.sets, BUDGET),
        budget: BUDGET,
    };
    let (mut found, mut reported) = (Vec::new(), vec![false; dead.len()]);
    let (mut seen, mut pending) = (written.nonterminals.map(|_| false), Vec::new());
    for &entry in &written.entries {
        pending.push(written.functions[entry].body);
    }
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut seen[id], true) {
            continue;
        }
        for (index, production) in written.nonterminals[id].productions.iter().enumerate() {
            let kind = kind_of(&witnesses.parser, id, index);
            let Some(probe) = find_probe(&dead, production.origin.loc, kind) else {
                for symbol in written.symbols(&production.steps) {
                    pending.extend(symbol.nonterminal());
                }
                continue;
            };
            if !std::mem::replace(&mut reported[probe], true) && found.len() < MOST_REPORTED {
                found.extend(witnesses.find(id, index, dead[probe].kind));
            }
        }
    }
    found
}

/// A piece of a template is of use if any instance uses it.
fn dead_in_all_instances(grammar: &Grammar, dead: &[Probe]) -> Vec<Probe> {
    let mut everywhere = Vec::new();
    for &Probe { rule, loc, kind } in dead {
        let is_live = |&other: &RuleId| {
            other != rule
                && !matches!(Piece::at(grammar, Origin { rule: other, loc }), Piece::Rule(_))
                && !dead.iter().any(|it| it.rule == other && it.loc == loc && it.kind == kind)
        };
        if !grammar.instances(rule).iter().any(is_live) {
            everywhere.push(Probe { rule, loc, kind });
        }
    }
    everywhere
}

/// `probes` are in the order of their starts.
fn find_probe(probes: &[Probe], loc: Loc, kind: Option<DeadKind>) -> Option<usize> {
    let mut index = probes.partition_point(|probe| probe.loc.start < loc.start);
    while probes.get(index)?.loc.start == loc.start {
        if probes[index].loc == loc && Some(probes[index].kind) == kind {
            return Some(index);
        }
        index += 1;
    }
    None
}

/// The kind of probe that a production of the grammar as written has, if any.
fn kind_of(parser: &Parser<'_>, id: NonterminalId, production: usize) -> Option<DeadKind> {
    let nonterminal = &parser.program.nonterminals[id];
    let is_choice =
        nonterminal.productions.len() > 1 || parser.rule_at(Symbol::Nonterminal(id)).is_some();
    match nonterminal.kind {
        NonterminalKind::Alternatives if is_choice => Some(DeadKind::Alternative),
        NonterminalKind::Option if production == 0 => Some(DeadKind::Option),
        NonterminalKind::Repetition if production == 0 && is_choice => Some(DeadKind::Repetition),
        _ => None,
    }
}

fn unused_probes(grammar: &Grammar) -> Vec<Probe> {
    let mut prober = Prober { grammar: grammar.clone(), rule: RuleId(0), probes: Vec::new() };
    for rule in grammar.rules.ids() {
        prober.rule = rule;
        let mut alternatives = std::mem::take(&mut prober.grammar.rules[rule].alternatives);
        prober.alternatives(&mut alternatives, Some(DeadKind::Alternative));
        prober.grammar.rules[rule].alternatives = alternatives;
    }
    let Prober { grammar, probes, .. } = prober;
    let Ok(rewritten) = rewrite(&grammar) else { return Vec::new() };
    let ((program, sets), mut unused) = (undecided(rewritten.program), Vec::new());
    if let Some(run) = live::codes(&program, &sets, grammar.codes.len()) {
        for (code, probe) in probes {
            unused.extend((!run[code.0 as usize]).then_some(probe));
        }
    }
    unused
}

struct Prober {
    grammar: Grammar,
    rule: RuleId,
    probes: Vec<(CodeId, Probe)>,
}

/// The limit on a grammar's nesting bounds the recursion.
impl Prober {
    fn alternatives(&mut self, alternatives: &mut [Alternative], kind: Option<DeadKind>) {
        for alternative in alternatives {
            for item in &mut alternative.items {
                self.item(item);
            }
            if let Some(kind) = kind {
                self.probe(alternative, kind);
            }
        }
    }

    fn item(&mut self, item: &mut Item) {
        let kind = match &mut item.kind {
            ItemKind::Group(alternatives) => {
                let kind = (alternatives.len() > 1).then_some(DeadKind::Alternative);
                return self.alternatives(alternatives, kind);
            }
            ItemKind::Any { .. } | ItemKind::Predicate { .. } => return,
            ItemKind::Optional(_) => DeadKind::Option,
            _ => DeadKind::Repetition,
        };
        // A body that must be there is used if its alternative is. To wrap it in a group would only
        // hide it from the proofs about order.
        let mut is_required = matches!(item.kind, ItemKind::Repeat { count, .. } if count.min > 0);
        for inner in item.children_mut() {
            if std::mem::take(&mut is_required) {
                self.item(inner);
                continue;
            }
            let (loc, group) = (inner.loc, ItemKind::Group(Vec::new()));
            let body = std::mem::replace(
                inner,
                Item { kind: group, value: None, span: None, tag: 0, loc },
            );
            let mut only = vec![Alternative { name: None, items: vec![body], action: None, loc }];
            self.alternatives(&mut only, Some(kind));
            inner.kind = ItemKind::Group(only);
        }
    }

    /// An action that is there keeps its bindings and effects, so that factoring treats it as before.
    fn probe(&mut self, alternative: &mut Alternative, kind: DeadKind) {
        let (loc, codes) = (alternative.loc, &mut self.grammar.codes);
        let action = alternative.action.get_or_insert_with(|| {
            let (tokens, words, bindings) = Default::default();
            let code = codes.push(Code { tokens, loc, words, bindings, names_parameter: false });
            Action { code, fallible: false, span: None }
        });
        // Factoring takes two actions with the same text for one.
        let text = format!("{{ probe_{} }}", action.code.0);
        codes[action.code].tokens = text.parse().expect("a name in braces is valid Rust");
        self.probes.push((action.code, Probe { rule: self.rule, loc, kind }));
    }
}

struct Witnesses<'a> {
    parser: Parser<'a>,
    /// Over the grammar as written, which takes no notice of `greedy` or order. The second is for
    /// an alternative that no input reaches past the predicates.
    examples: [Examples<'a>; 2],
    rewritten: Phrases<'a>,
    budget: usize,
}

impl Witnesses<'_> {
    fn find(&mut self, id: NonterminalId, index: usize, kind: DeadKind) -> Option<DeadAlternative> {
        let production = &self.parser.program.nonterminals[id].productions[index];
        let example = self.examples.iter_mut().find_map(|it| it.find(id, [production; 2], &[]))?;
        let input = [&example.prefix[..], &example.continuations[0]].concat();
        let (origin, entry) = (production.origin, example.entry);
        let (all, mut cause) = (self.parser.readings(entry, &input, &mut self.budget)?, None);
        for reading in &all {
            let mut vertices = reading.derivation.0.iter();
            if vertices.any(|it| it.symbol == Symbol::Nonterminal(id) && it.production == index) {
                let mut rivals = all.iter().filter(|other| other.objection.is_none());
                let defeat = rivals.find_map(|it| victory(&it.decisions, &reading.decisions));
                let found = reading.objection.map(Cause::RuledOut).or(defeat.map(Cause::Beaten));
                cause.get_or_insert(found?);
            }
        }
        let root = entry_body(self.rewritten.program, entry)?;
        let is_accepted = self.rewritten.accepts(root, &input)?
            && all.iter().any(|reading| reading.objection.is_none());
        Some(DeadAlternative { origin, kind, entry, input, cause: cause?, is_accepted })
    }
}

/// The nonterminal of a `pub` rule in a program that may have been rewritten.
pub fn entry_body(program: &Program, rule: RuleId) -> Option<NonterminalId> {
    let entry = program.entries.iter().find(|&&entry| program.functions[entry].rule == rule)?;
    Some(program.functions[*entry].body)
}
