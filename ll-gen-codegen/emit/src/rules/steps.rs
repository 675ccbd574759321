//! Statements for tokens, calls and marks.

use ll_gen_analysis::program::{Call, Mark, NonterminalId, Op, Step, Var};
use ll_gen_grammar::RuleId;
use ll_gen_transform::chains::OnlyChild;
use ll_gen_transform::liveness::Vars;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::block::{Block, Local};
use super::code::{Operand, Plain, Statement};
use super::flow::Flow;
use super::{Writer, locals, stack_field};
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
        let (mut written, mut takes_any) = (0, std::mem::take(&mut block.ahead.takes_any));
        for (index, step) in steps[..count].iter().enumerate() {
            let live_after = |more: usize| &live[steps.len() - index - more];
            if index >= written
                && !takes_any
                && let Some(length) =
                    self.required_turns(&steps[index..], count - index, &live_after, flow, block)
            {
                written = index + length;
            }
            if index < written {
                continue;
            }
            let live = &live[steps.len() - index - 1];
            let next = || self.next(&steps[index + 1..], &flow.next);
            match step {
                Step::Mark(mark) => match self.typed_empty(mark, &steps[index + 1..]) {
                    Some(empty) => self.assign(block, mark.out, "empty", empty),
                    None => self.mark(mark, self.mark_precedes_operand(step), live, block),
                },
                &Step::Token { token, out, .. } => {
                    let out = out.filter(|out| live.contains(out));
                    let known = block.ahead.tokens.len() == 1 && block.ahead.tokens.contains(token);
                    let (taken, name) = if takes_any {
                        (self.cursor.take_any(out.is_some(), &next()), None)
                    } else {
                        let name = self.grammar.tokens[token].name.as_deref();
                        (self.cursor.take(token, known, out.is_some(), &next()), name)
                    };
                    if out.is_some() {
                        self.assign(block, out, name.unwrap_or("text"), taken);
                    } else {
                        block.add(Statement::Plain(Plain::expression(taken, true)));
                    }
                }
                Step::Call(call) => self.call(call, live, &next(), block),
                Step::Nonterminal(nonterminal) => self.nested(*nonterminal, live, next(), block),
            }
            if !step.is_mark() {
                block.forget_position();
                takes_any = false;
            } else if !keeps_position(step) {
                block.ahead.checkpoint = None;
            }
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

    /// The local that holds the result of `Op::Checkpoint` or `Op::Start` at this place.
    pub(super) fn position(&mut self, op: &Op, precedes_operand: bool, block: &mut Block) -> Ident {
        let operand = &self.signatures.operand;
        let (known, value) = match op {
            Op::Checkpoint if precedes_operand => {
                (&mut block.ahead.checkpoint, quote!(#operand.unwrap_or(self.input.checkpoint())))
            }
            Op::Checkpoint => (&mut block.ahead.checkpoint, quote!(self.input.checkpoint())),
            _ => (&mut block.ahead.start, self.cursor.start()),
        };
        if let Some(name) = known {
            return name.clone();
        }
        let name = known.insert(self.names.fresh("start")).clone();
        block.add(Statement::Control(quote!(let #name = #value;)));
        name
    }

    fn call(&mut self, call: &Call, live: &Vars, next: &Next, block: &mut Block) {
        let id = self.analysis.program.functions[call.function].rule;
        let (rule, signatures, mut arguments) =
            (&self.grammar.rules[id], self.signatures, Vec::new());
        for (index, (code, inputs)) in call.arguments.iter().enumerate() {
            let mut live = live.clone();
            for (_, later) in &call.arguments[index + 1..] {
                live.add(later);
            }
            arguments.push(self.argument(*code, inputs, &live, block));
        }
        let (power, operand) = (self.min_power(call, block.operator), &signatures.operand);
        let is_handed_down =
            self.takes_operand(call) && signatures.shortcuts[call.function].is_some();
        arguments.extend(is_handed_down.then(|| quote!(#operand.take())));
        let invocation = |power| {
            let call = signatures.call(
                call.function,
                arguments.clone(),
                power,
                call.site.as_slice(),
                next,
            );
            quote!(self.#call?)
        };
        let nests = signatures.nests(self.function, call.function);
        let (enter, leave) = (
            nests.then(|| quote!(self.input.enter()?;)),
            nests.then(|| quote!(self.input.leave();)),
        );
        let value = invocation(&power);
        if let Some(out) = call.out {
            if let Some(enter) = enter {
                block.add(Statement::Control(enter));
            }
            self.assign(block, call.out, &rule.name, value);
            if let Some(local) = block.locals.get_mut(&out) {
                local.typed_as = Some(id);
            }
            if let Some(leave) = leave {
                block.add(Statement::Control(leave));
            }
            return;
        }
        let discard = rule.ty.is_some().then(|| quote!(let _ =));
        let statement = |value: &TokenStream| quote!(#enter #discard #value; #leave);
        if self.takes_operand(call) && !is_handed_down {
            let call = statement(&value);
            return block.add(Statement::Control(quote!(if #operand.take().is_none() { #call })));
        }
        if !call.arguments.is_empty() {
            return block.add(Statement::Control(statement(&value)));
        }
        let variable = &self.operand_power;
        let variable = quote!(#variable);
        let operand = (!power.is_empty())
            .then(|| Operand { general: statement(&invocation(&variable)), power: power.clone() });
        let is_expression = !nests && discard.is_none();
        let tokens = if is_expression { value } else { statement(&value) };
        block.add(Statement::Plain(Plain::call(tokens, is_expression, operand)));
    }

    /// The argument for the callee's minimum binding power; empty if it takes none.
    pub(super) fn min_power(&mut self, call: &Call, operator: Option<u16>) -> TokenStream {
        if !self.signatures.has_min_power[call.function] {
            return TokenStream::new();
        }
        let rule = self.analysis.program.functions[call.function].rule;
        self.shared.powers.expression(rule, call.min_power, operator)
    }

    fn mark(&mut self, mark: &Mark, precedes_operand: bool, live: &Vars, block: &mut Block) {
        let inputs: Vec<_> = mark.inputs.iter().map(|&var| block.name(var)).collect();
        let program = &self.analysis.program;
        let (hint, value) = match mark.op {
            Op::Enter(_) | Op::Leave(_) | Op::Inlined(_) => return,
            Op::Move => return alias(mark, block),
            Op::Require(predicate) => return self.require(predicate, block),
            Op::Run(code, role) => return self.run(code, role, mark, live, block),
            Op::Yield(rule, alternative) => return self.yield_as(rule, alternative, mark, block),
            Op::Replay(replay, reader) => return self.replay(replay, reader, mark, live, block),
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
                let stack = stack_field(stack);
                ("height", quote!(self.#stack.height()))
            }
            Op::Stack(stack) => {
                let (stack, item) = (stack_field(stack), &inputs[1]);
                ("", quote!(self.#stack.push(#item)))
            }
            Op::Unstack(stack) => {
                let (stack, height) = (stack_field(stack), &inputs[0]);
                ("list", quote!(self.#stack.list_above(#height)))
            }
            Op::Start | Op::Checkpoint => {
                let name = self.position(&mark.op, precedes_operand, block);
                if let Some(out) = mark.out {
                    block.locals.insert(out, Local { name, binding: None, typed_as: None });
                }
                return;
            }
            Op::End => ("end", self.cursor.end()),
            Op::Span => {
                let (start, end) = (&inputs[0], block.value(mark.inputs[1], live));
                ("span", quote!(__rt::span(#start, #end)))
            }

            Op::Reserve => ("slot", quote!(self.input.reserve())),
            Op::Node(rule, index) => {
                let kind = self.kind(rule, self.grammar.views.number(rule, index));
                let start = &inputs[0];
                let node = match self.links.only_child(rule, index) {
                    OnlyChild::Never => quote!(self.input.node(#kind, #start)),
                    OnlyChild::Sometimes => quote!(self.input.node_or_link(#kind, #start)),
                    OnlyChild::Always => quote!(self.input.link(#kind)),
                };
                return block.add(Statement::Plain(Plain::expression(node, false)));
            }
            Op::Retag(host) => {
                let (host, start) = (self.cursor.tokens.name(host), &inputs[0]);
                let retag = quote!(self.input.retag(#start, __token::#host));
                return block.add(Statement::Plain(Plain::expression(retag, false)));
            }
            Op::Tag(tag) => {
                let (tag, start, end) = (Literal::u16_unsuffixed(tag), &inputs[0], &inputs[1]);
                let tag = quote!(self.input.tag(#start, #end, #tag));
                return block.add(Statement::Plain(Plain::expression(tag, false)));
            }
            Op::Fill(rule, index) => {
                let kind = self.kind(rule, self.grammar.views.number(rule, index));
                let (start, slot) = (&inputs[0], &inputs[1]);
                let fill = quote!(self.input.fill(#slot, #kind, #start));
                return block.add(Statement::Plain(Plain::expression(fill, false)));
            }
        };
        self.assign(block, mark.out, hint, value);
    }

    /// What a node of the rule stores, given the number of its alternative.
    pub(super) fn kind(&self, rule: RuleId, number: u16) -> TokenStream {
        if number > 0 {
            let name = self.kinds.of_alternative(number);
            return quote!(__alternative::#name);
        }
        let (path, name) =
            (crate::scope::kind_path(&self.grammar.header), self.kinds.of_rule(rule));
        quote!(#path::#name)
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

/// Whether the place in the input and in the tree is the same after `step`.
pub fn keeps_position(step: &Step) -> bool {
    let Step::Mark(mark) = step else { return false };
    !matches!(mark.op, Op::Node(..) | Op::Reserve | Op::Fill(..) | Op::Replay(..))
}

/// A move takes no code: the variable is found in the same local.
fn alias(mark: &Mark, block: &mut Block) {
    if let (Some(out), Some(local)) = (mark.out, block.locals.get(&mark.inputs[0])) {
        block.locals.insert(out, local.clone());
    }
}
