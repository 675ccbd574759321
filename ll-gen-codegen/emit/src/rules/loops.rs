//! Loops: over repetitions, over left recursion, and over a log.

use ll_gen_analysis::program::{Mark, NonterminalId, NonterminalKind, ReplayId, Step, Var};
use ll_gen_transform::liveness::Vars;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::block::{Block, Local};
use super::code::Statement;
use super::flow::{Flow, Jump, Target};
use super::locals;
use super::region::Region;
use crate::Next;

impl Writer<'_> {
    /// The production that leaves the loop through `nonterminal`, if that loop can be a `while`.
    /// Other productions may leave it too, but only for the place where this one goes straight to.
    pub(super) fn only_exit(&self, nonterminal: NonterminalId, region: &Region) -> Option<usize> {
        let productions = &self.analysis.program.nonterminals[nonterminal].productions;
        let (mut exit, mut outcomes) = (None, Vec::new());
        for production in 0..productions.len() {
            let mut own = region.outcomes(production);
            if own.contains(&Some(nonterminal)) {
                outcomes.append(&mut own);
            } else if exit.replace(production).is_some() {
                return None;
            }
        }
        let exit = exit?;
        let production = &productions[exit];
        let straight = production.body().is_empty() && region.behind(exit).is_empty();
        let breaks = straight
            && production.unless.is_empty()
            && self.analysis.decisions[nonterminal].depth == 1;
        let stays = |outcome: &Option<NonterminalId>| {
            *outcome == Some(nonterminal) || breaks && *outcome == production.tail()
        };
        (region.shared().is_empty() && outcomes.iter().all(stays)).then_some(exit)
    }

    /// A `while` over the productions of `nonterminal` other than `exit`.
    pub(super) fn repeat(
        &mut self,
        nonterminal: NonterminalId,
        exit: usize,
        region: &Region,
        flow: &Flow,
        block: &mut Block,
    ) {
        let productions = &self.analysis.program.nonterminals[nonterminal].productions;
        let (mut set, mut behind) = (Vars::new(), Vec::new());
        for (index, production) in productions.iter().enumerate() {
            if index != exit {
                set.add(&self.liveness.may_set(production.body()));
                behind.append(&mut region.behind(index));
            }
        }
        set.add(&self.set_in(&behind));
        let (vars, locals) =
            self.carry(&set, &self.live_at(Some(nonterminal), flow), self.hint(nonterminal), block);
        let label = self.label("repeat");
        let after = self.live_at(productions[exit].tail(), flow);
        let (mut kept, mut places) = (Vec::new(), Vec::new());
        for (var, local) in vars.iter().zip(&locals) {
            if after.contains(var) {
                kept.push(*var);
                places.push(local.clone());
            }
        }
        let out = Target {
            nonterminal: productions[exit].tail(),
            vars: kept,
            jump: Jump::Break(label, places),
        };
        let again =
            Target { nonterminal: Some(nonterminal), vars, jump: Jump::Continue(label, locals) };
        let (repetition, check) =
            self.repetition(nonterminal, exit, &flow.inner(Some(out), vec![again]), block);
        let label = self.label_declaration(label);
        block.add(Statement::Control(quote!(#label #repetition #check)));
        if !check.is_empty() {
            block.ahead.tokens = self.selected_by(nonterminal, exit);
        }
    }

    /// A `loop` that begins at `nonterminal`, and is left by jumps.
    pub(super) fn endless(
        &mut self,
        nonterminal: NonterminalId,
        region: &Region,
        flow: &Flow,
        block: &mut Block,
    ) -> TokenStream {
        let set = self.set_in(&region.nonterminals);
        let (vars, locals) =
            self.carry(&set, &self.live_at(Some(nonterminal), flow), self.hint(nonterminal), block);
        let label = self.label("repeat");
        let again =
            Target { nonterminal: Some(nonterminal), vars, jump: Jump::Continue(label, locals) };
        let body = self.enter(nonterminal, &flow.inner(None, vec![again]), block.inner());
        let label = self.label_declaration(label);
        quote!(#label loop { #body })
    }

    /// A `loop` over a state, which is the nonterminal to go on with and the variables that it
    /// needs.
    pub(super) fn machine(
        &mut self,
        start: NonterminalId,
        region: &Region,
        flow: &Flow,
        block: &mut Block,
    ) -> TokenStream {
        let (set, states) = (self.set_in(&region.nonterminals), region.meetings());
        let (state, ty) =
            (self.names.fresh("state"), format_ident!("__State{}", self.labels.len()));
        let (mut variants, mut carried) = (Vec::<Ident>::new(), Vec::<Vec<Var>>::new());
        for (index, &nonterminal) in states.iter().enumerate() {
            let named = match self.analysis.program.nonterminals[nonterminal].kind {
                NonterminalKind::Ascent(rule) => {
                    Some(format_ident!("Has{}", self.kinds.of_rule(rule)))
                }
                _ => None,
            };
            variants.push(
                named
                    .filter(|name| !variants.contains(name))
                    .unwrap_or_else(|| format_ident!("At{index}")),
            );
            carried.push(set.intersection(&self.live_at(Some(nonterminal), flow)).to_vec());
        }
        self.declare_enum(&ty, variants.iter().zip(carried.iter().map(|vars| !vars.is_empty())));
        let labels = [self.label("start"), self.label("step")];
        let [starting, stepping] = labels.map(|label| {
            let targets = states.iter().zip(&variants).zip(&carried).map(
                |((&nonterminal, variant), vars)| Target {
                    nonterminal: Some(nonterminal),
                    vars: vars.clone(),
                    jump: Jump::Value(label, Some(quote!(#ty::#variant))),
                },
            );
            flow.inner(None, targets.collect())
        });
        let first = if states.contains(&start) {
            self.finish(Some(start), &starting, block.inner())
        } else {
            self.enter(start, &starting, block.inner())
        };
        block.forget_position();
        let mut arms = TokenStream::new();
        for ((&nonterminal, variant), vars) in states.iter().zip(&variants).zip(&carried) {
            let (mut inner, hint) = (block.inner(), self.hint(nonterminal));
            let fields =
                locals::tuple(vars.iter().map(|&var| self.names.declare(&mut inner, var, hint)));
            let fields = (!vars.is_empty()).then(|| quote!((#fields)));
            let body = self.enter(nonterminal, &stepping, inner);
            arms.extend(quote!(#ty::#variant #fields => { #body }));
        }
        let step = quote!(match #state { #arms });
        let step = self
            .label_declaration(labels[1])
            .map_or(step.clone(), |label| quote!(#label { #step }));
        let label = self.label_declaration(labels[0]);
        let first = if label.is_none() { first.expression() } else { quote!(#label { #first }) };
        block.push(quote!(let mut #state = #first;));
        quote!(loop { #state = #step; })
    }

    pub(super) fn new_log(&mut self, id: ReplayId) -> TokenStream {
        let kinds = self.analysis.program.replays[id].records.len();
        if kinds > 1 && self.logs.insert(id) {
            let variants: Vec<_> = (0..kinds).map(|kind| format_ident!("Turn{kind}")).collect();
            self.declare_enum(
                &format_ident!("__Log{}", id.0),
                variants.iter().map(|variant| (variant, true)),
            );
        }
        if kinds == 0 { quote!(__rt::Vec::<()>::new()) } else { quote!(__rt::Vec::new()) }
    }

    /// One record of a log, as a value or as a pattern.
    pub(super) fn record(&self, id: ReplayId, kind: usize, fields: TokenStream) -> TokenStream {
        let (ty, variant) = (format_ident!("__Log{}", id.0), format_ident!("Turn{kind}"));
        if self.analysis.program.replays[id].records.len() > 1 {
            quote!(#ty::#variant(#fields))
        } else {
            fields
        }
    }

    pub(super) fn replay(
        &mut self,
        id: ReplayId,
        reader: usize,
        mark: &Mark,
        live: &Vars,
        block: &mut Block,
    ) {
        let (replay, step) = (&self.analysis.program.replays[id], Step::Mark(mark.clone()));
        if replay.readers[reader].iter().all(Vec::is_empty) {
            return;
        }
        let (log, live) = (block.name(mark.inputs[0]), self.liveness.before(&step, live));
        let (vars, locals) = self.carry(&self.liveness.may_set(&[step]), &live, "value", block);
        let again =
            Target { nonterminal: None, vars, jump: Jump::Continue(self.label("replay"), locals) };
        let flow = Flow::new(again, live, Next::default());
        let mut turns = Vec::new();
        for (kind, (saved, marks)) in replay.records.iter().zip(&replay.readers[reader]).enumerate()
        {
            let mut inner = block.inner();
            let fields = locals::tuple(
                saved.iter().map(|&var| self.names.declare(&mut inner, var, "saved")),
            );
            let steps: Vec<Step> = marks.iter().cloned().map(Step::Mark).collect();
            self.steps(&steps, steps.len(), &flow, &mut inner);
            turns.push((self.record(id, kind, fields), self.finish(None, &flow, inner)));
        }
        let (pattern, body) = if let [(pattern, body)] = turns.as_slice() {
            (pattern.clone(), quote!(#body))
        } else {
            let (turn, mut arms) = (self.names.fresh("turn"), TokenStream::new());
            for (pattern, body) in &turns {
                arms.extend(quote!(#pattern => { #body }));
            }
            (quote!(#turn), quote!(match #turn { #arms }))
        };
        block.push(if replay.backwards {
            quote!(while let __rt::Some(#pattern) = #log.pop() { #body })
        } else {
            quote!(for #pattern in #log { #body })
        });
    }

    /// Declares a local for each variable that a loop both sets and needs at its head.
    fn carry(
        &mut self,
        set: &Vars,
        live: &Vars,
        hint: &str,
        block: &mut Block,
    ) -> (Vec<Var>, Vec<Ident>) {
        let vars: Vec<Var> = set.intersection(live).to_vec();
        let (mut locals, mut others) = (Vec::new(), live.clone());
        for &var in &vars {
            others.remove(&var);
            let typed_as = block.locals.get(&var).and_then(|local| local.typed_as);
            let (name, value) = (self.names.fresh(hint), block.value(var, &others));
            block.push(quote!(let mut #name = #value;));
            block.locals.insert(var, Local { name: name.clone(), binding: None, typed_as });
            locals.push(name);
        }
        block.forget_position();
        (vars, locals)
    }

    /// An enum whose variants each hold nothing, or a value whose type rustc infers.
    fn declare_enum<'v>(
        &mut self,
        name: &Ident,
        variants: impl Iterator<Item = (&'v Ident, bool)>,
    ) {
        let (mut generics, mut body) = (Vec::new(), TokenStream::new());
        for (index, (variant, holds)) in variants.enumerate() {
            let generic = format_ident!("T{index}");
            body.extend(if holds { quote!(#variant(#generic),) } else { quote!(#variant,) });
            generics.extend(holds.then_some(generic));
        }
        let generics = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
        self.items.extend(quote!(enum #name #generics { #body }));
    }
}

impl<'a> Writer<'a> {
    /// What to call the values that a loop through `nonterminal` carries.
    fn hint(&self, nonterminal: NonterminalId) -> &'a str {
        match self.analysis.program.nonterminals[nonterminal].kind {
            NonterminalKind::Ascent(rule) => &self.grammar.rules[rule].name,
            _ => "value",
        }
    }
}
