//! The tree that generated code would build, from a derivation in the rewritten grammar.

use std::collections::HashMap;
use std::slice::Iter;

use ll_gen::__private::Move;
use ll_gen_codegen::grammar::{Grammar, RuleId};
use ll_gen_codegen::index::Id;
use ll_gen_codegen::program::{Mark, NonterminalId, Op, Program, Step, Var};

/// As an `ll_gen::Tree` displays. The grammar has `#[tree]`, and `moves` derive a sentence.
pub fn display(grammar: &Grammar, program: &Program, moves: &[Move]) -> String {
    let (events, logs) = Default::default();
    let mut builder = Builder { grammar, program, moves: moves.iter(), events, logs };
    builder.nonterminal(&mut Variables::new());
    let mut done: Vec<(usize, String)> = Vec::new();
    for (index, event) in builder.events.into_iter().enumerate() {
        match event {
            Event::Token(text) => done.push((index, text)),
            Event::Node(rule, start) => {
                let children = done.split_off(done.partition_point(|child| child.0 < start));
                let children: String = children.iter().map(|it| format!(" {}", it.1)).collect();
                done.push((index, format!("(r{}{children})", rule.index())));
            }
            Event::Reserved => {}
        }
    }
    done.into_iter().map(|root| root.1).collect()
}

enum Event {
    Token(String),
    /// The end of a node, and the number of its first event.
    Node(RuleId, usize),
    Reserved,
}

/// Each holds the number of an event or of a log.
type Variables = HashMap<Var, usize>;

struct Builder<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    moves: Iter<'a, Move>,
    events: Vec<Event>,
    /// Each record is a kind and the values that it saves.
    logs: Vec<Vec<(usize, Vec<usize>)>>,
}

impl Builder<'_> {
    fn nonterminal(&mut self, variables: &mut Variables) {
        let next = self.moves.find(|it| matches!(it, Move::Expand { .. }));
        let Some(&Move::Expand { nonterminal, production }) = next else {
            panic!("the derivation stops short");
        };
        let productions = &self.program.nonterminals[NonterminalId(nonterminal)].productions;
        for step in &productions[production].steps {
            match step {
                Step::Token { token, .. } => {
                    self.events.push(Event::Token(self.grammar.spell_token(*token)));
                }
                Step::Call(_) => self.nonterminal(&mut Variables::new()),
                Step::Nonterminal(_) => self.nonterminal(variables),
                Step::Mark(mark) => self.mark(mark, variables),
            }
        }
    }

    fn mark(&mut self, mark: &Mark, variables: &mut Variables) {
        let input = |index: usize| variables[&mark.inputs[index]];
        let mut value = self.events.len();
        match mark.op {
            Op::Move => value = input(0),
            Op::Reserve => self.events.push(Event::Reserved),
            Op::Node(rule, _) => self.events.push(Event::Node(rule, input(0))),
            Op::Fill(rule, _) => self.events[input(1)] = Event::Node(rule, input(0)),
            Op::NewLog(_) => {
                value = self.logs.len();
                self.logs.push(Vec::new());
            }
            Op::Record(_, kind) => {
                self.logs[input(0)].push((kind, (1..mark.inputs.len()).map(input).collect()));
            }
            Op::Replay(replay, reader) => {
                let (replay, mut records) =
                    (&self.program.replays[replay], self.logs[input(0)].clone());
                if replay.backwards {
                    records.reverse();
                }
                for (kind, saved) in records {
                    let names = replay.records[kind].iter().copied();
                    let hidden: Vec<_> =
                        names.clone().filter_map(|it| Some((it, *variables.get(&it)?))).collect();
                    variables.extend(names.zip(saved));
                    replay.readers[reader][kind].iter().for_each(|it| self.mark(it, variables));
                    variables.extend(hidden);
                }
            }
            _ => {}
        }
        variables.extend(mark.out.map(|out| (out, value)));
    }
}
