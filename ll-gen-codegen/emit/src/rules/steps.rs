//! Statements for tokens, calls and marks.

use ll_gen_analysis::program::{Call, Mark, NonterminalId, Op, Step, Var};
use ll_gen_grammar::RuleId;
use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use super::flow::Flow;
use super::liveness::Vars;
use super::locals::{self, Block};
use super::stacks;
use crate::Next;

impl Writer<'_> {
    /// Writes the steps of a production, and returns the nonterminal that it goes on to.
    pub(super) fn production(
        &mut self,
        nonterminal: NonterminalId,
        index: usize,
        flow: &Flow,
        block: &mut Block,
    ) -> Option<NonterminalId> {
        let production = &self.analysis.program.nonterminals[nonterminal].productions[index];
        self.steps(&production.steps, production.body().len(), flow, block);
        production.tail()
    }

    /// Writes the first `count` of `steps`.
    pub(super) fn steps(&mut self, steps: &[Step], count: usize, flow: &Flow, block: &mut Block) {
        let mut live = vec![flow.live.clone()];
        for step in steps.iter().rev() {
            live.push(self.liveness.before(step, &live[live.len() - 1]));
        }
        for (index, step) in steps[..count].iter().enumerate() {
            let live = &live[steps.len() - index - 1];
            let next = || self.next(&steps[index + 1..], &flow.next);
            match step {
                Step::Mark(mark) => {
                    match self.typed_empty(mark, &steps[index + 1..]) {
                        Some(empty) => self.assign(block, mark.out, "empty", empty),
                        None => self.mark(mark, live, block),
                    }
                    continue;
                }
                &Step::Token { token, out, .. } => {
                    let out = out.filter(|out| live.contains(out));
                    let taken =
                        self.cursor.take(token, block.known == Some(token), out.is_some(), &next());
                    let hint = self.grammar.tokens[token].name.as_deref().unwrap_or("text");
                    self.assign(block, out, hint, taken);
                }
                Step::Call(call) => self.call(call, live, &next(), block),
                Step::Nonterminal(nonterminal) => self.nested(*nonterminal, live, next(), block),
            }
            block.known = None;
        }
    }

    /// What may come first in `steps`, where `after` comes after them.
    pub(super) fn next(&self, steps: &[Step], after: &Next) -> Next {
        let (mut tokens, nullable) = self.analysis.sets.first_of(&self.analysis.program, steps);
        if nullable {
            tokens.add(&after.tokens);
        }
        Next { tokens, or_follow: nullable && after.or_follow }
    }

    pub(super) fn assign(
        &mut self,
        block: &mut Block,
        out: Option<Var>,
        hint: &str,
        value: TokenStream,
    ) {
        match out {
            Some(out) => {
                let pattern = self.names.declare(block, out, hint);
                block.define(out, pattern, value);
            }
            None => block.push(quote!(#value;)),
        }
    }

    fn call(&mut self, call: &Call, live: &Vars, next: &Next, block: &mut Block) {
        let id = self.analysis.program.functions[call.function].rule;
        let (rule, mut arguments) = (&self.grammar.rules[id], Vec::new());
        for (index, (code, inputs)) in call.arguments.iter().enumerate() {
            let later = call.arguments[index + 1..].iter().flat_map(|(_, inputs)| inputs);
            arguments.push(self.argument(
                *code,
                inputs,
                &live.iter().chain(later).copied().collect(),
                block,
            ));
        }
        let invocation = self.signatures.call(call.function, arguments, call.min_power, next);
        let nests = self.signatures.nests(self.function, call.function);
        if nests {
            block.push(quote!(self.input.enter()?;));
        }
        if call.out.is_none() && rule.ty.is_some() {
            block.push(quote!(let _ = self.#invocation?;));
        } else {
            self.assign(block, call.out, &rule.name, quote!(self.#invocation?));
        }
        if let Some(local) = call.out.and_then(|out| block.locals.get_mut(&out)) {
            local.typed_as = Some(id);
        }
        if nests {
            block.push(quote!(self.input.leave();));
        }
    }

    fn mark(&mut self, mark: &Mark, live: &Vars, block: &mut Block) {
        let inputs: Vec<_> = mark.inputs.iter().map(|&var| block.name(var)).collect();
        let program = &self.analysis.program;
        let (hint, value) = match mark.op {
            Op::Enter(_) | Op::Leave(_) | Op::Opened(_) => return,
            Op::Move => return alias(mark, block),
            Op::Run(code, role) => return self.run(code, role, mark, live, block),
            Op::Yield(rule, alternative) => return self.yield_as(rule, alternative, mark, block),
            Op::Replay(replay, script) => return self.replay(replay, script, mark, live, block),
            Op::NewLog(replay) => ("log", self.new_log(replay)),
            Op::Record(replay, kind) => {
                let (log, record) =
                    (&inputs[0], self.record(replay, kind, locals::tuple(&inputs[1..])));
                ("", quote!(#log.push(#record)))
            }
            Op::Tuple => ("items", locals::tuple(inputs)),
            Op::Some => {
                let value = block.value(mark.inputs[0], live);
                ("option", quote!(__rt::Some(#value)))
            }
            Op::None(ty) => {
                let ty = &program.types[ty];
                ("option", quote!(__rt::None::<#ty>))
            }
            Op::NewList(ty) => {
                let ty = &program.types[ty];
                ("list", quote!(__rt::Vec::<#ty>::new()))
            }
            Op::Push => {
                let (list, value) = (&inputs[0], block.value(mark.inputs[1], live));
                ("", quote!(#list.push(#value)))
            }
            Op::Height(stack) => {
                let stack = stacks::field(stack);
                ("height", quote!(self.#stack.height()))
            }
            Op::Stack(stack) => {
                let (stack, item) = (stacks::field(stack), &inputs[1]);
                ("", quote!(self.#stack.push(#item)))
            }
            Op::Unstack(stack) => {
                let (stack, height) = (stacks::field(stack), &inputs[0]);
                ("list", quote!(self.#stack.list_above(#height)))
            }
            Op::Start => ("start", self.cursor.start()),
            Op::End => ("end", self.cursor.end()),
            Op::Span => {
                let (start, end) = (&inputs[0], block.value(mark.inputs[1], live));
                ("span", quote!(__rt::span(#start, #end)))
            }
            Op::Checkpoint => ("start", quote!(self.input.checkpoint())),
            Op::Reserve => ("slot", quote!(self.input.reserve())),
            Op::Node(rule) => {
                let (kind, start) = (self.kinds.of_rule(rule), &inputs[0]);
                ("", quote!(self.input.node(Kind::#kind, #start)))
            }
            Op::Fill(rule) => {
                let (kind, start, slot) = (self.kinds.of_rule(rule), &inputs[0], &inputs[1]);
                ("", quote!(self.input.fill(#slot, Kind::#kind, #start)))
            }
        };
        self.assign(block, mark.out, hint, value);
    }

    /// States the rule's type, unless the value is known to have it. A mismatch then points at
    /// the alternative.
    fn yield_as(&mut self, id: RuleId, alternative: usize, mark: &Mark, block: &mut Block) {
        let rule = &self.grammar.rules[id];
        let spelled = |id: RuleId| self.grammar.rules[id].ty.as_ref().map(ToString::to_string);
        let known = block.locals.get(&mark.inputs[0]).and_then(|local| local.typed_as);
        if known.is_some_and(|known| spelled(known) == spelled(id)) {
            return alias(mark, block);
        }
        let mut name = block.name(mark.inputs[0]);
        name.set_span(name.span().located_at(rule.alternatives[alternative].loc.span));
        self.typed(block, mark.out, id, quote!(#name));
    }

    /// `let out: Type = value;` for the value of a rule.
    pub(super) fn typed(
        &mut self,
        block: &mut Block,
        out: Option<Var>,
        id: RuleId,
        value: TokenStream,
    ) {
        let rule = &self.grammar.rules[id];
        let pattern =
            out.map_or_else(|| quote!(_), |out| self.names.declare_plain(block, out, &rule.name));
        let ty = rule.ty.clone().unwrap_or_else(|| quote!(()));
        block.push(quote!(let #pattern: #ty = #value;));
        if let Some(local) = out.and_then(|out| block.locals.get_mut(&out)) {
            local.typed_as = Some(id);
        }
    }
}

/// A move takes no code: the variable is found in the same local.
fn alias(mark: &Mark, block: &mut Block) {
    let local = block.locals.get(&mark.inputs[0]).cloned();
    block.locals.extend(mark.out.zip(local));
}
