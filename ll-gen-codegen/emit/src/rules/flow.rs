//! Structured control flow from the graph of nonterminals.
//!
//! Productions that meet again become a `let` of a `match`, with what follows written once after
//! it. A cycle becomes a loop. Only a cycle with several ways in needs a state variable.

use ll_gen_analysis::program::{NonterminalId, Step, Var};
use ll_gen_transform::liveness::Vars;
use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::Writer;
use super::block::Block;
use super::code::{Code, Statement, Tail};
use super::locals;
use super::region::Region;
use crate::Next;

/// Where the code being written may go on to.
#[derive(Clone)]
pub struct Flow {
    /// Innermost last.
    targets: Vec<Target>,
    /// How many of the last targets are reached by just ending the current block.
    falls: usize,
    /// What is live, and what may come next, once the outermost nonterminal is done.
    pub live: Vars,
    pub next: Next,
}

#[derive(Clone)]
pub struct Target {
    /// `None` is the end of the outermost nonterminal.
    pub nonterminal: Option<NonterminalId>,
    /// The variables that go there.
    pub vars: Vec<Var>,
    pub jump: Jump,
}

#[derive(Clone)]
pub enum Jump {
    Return,
    /// To the end of a block, whose value the variables are, wrapped in this variant if any.
    Value(Label, Option<TokenStream>),
    /// To the head of a loop, which keeps the variables in these locals.
    Continue(Label, Vec<Ident>),
    /// Out of such a loop.
    Break(Label, Vec<Ident>),
}

#[derive(Clone, Copy)]
pub struct Label(usize);

enum End {
    Reached(Option<NonterminalId>),
    /// Code whose branches each go to a target.
    Branches(Code),
}

impl Flow {
    pub fn new(target: Target, live: Vars, next: Next) -> Self {
        Self { targets: vec![target], falls: 1, live, next }
    }

    /// The flow in a block that ends at `falls`, and can also jump to `others`.
    pub fn inner(&self, others: Option<Target>, falls: Vec<Target>) -> Self {
        let mut inner = Self { falls: falls.len(), ..self.clone() };
        inner.targets.extend(others.into_iter().chain(falls));
        inner
    }

    pub fn ends_at(&self, nonterminal: Option<NonterminalId>) -> bool {
        self.targets.iter().any(|target| target.nonterminal == nonterminal)
    }
}

impl Writer<'_> {
    /// The rest of `block`, from `nonterminal` on.
    pub(super) fn finish(
        &mut self,
        nonterminal: Option<NonterminalId>,
        flow: &Flow,
        mut block: Block,
    ) -> Code {
        let end = self.follow(nonterminal, flow, &mut block);
        self.close(end, flow, block)
    }

    /// Like [`Self::finish`], for a nonterminal that is itself a target: the head of a loop, or a
    /// state.
    pub(super) fn enter(
        &mut self,
        nonterminal: NonterminalId,
        flow: &Flow,
        mut block: Block,
    ) -> Code {
        match self.construct(nonterminal, flow, &mut block) {
            End::Reached(next) => self.finish(next, flow, block),
            End::Branches(branches) => block.end(branches),
        }
    }

    /// Writes a nonterminal that more steps come after.
    pub(super) fn nested(
        &mut self,
        nonterminal: NonterminalId,
        live: &Vars,
        next: Next,
        block: &mut Block,
    ) {
        let vars =
            self.liveness.may_set(&[Step::Nonterminal(nonterminal)]).intersection(live).to_vec();
        let label = self.label("done");
        let flow = Flow::new(
            Target { nonterminal: None, vars, jump: Jump::Value(label, None) },
            live.clone(),
            next,
        );
        let mut inner = block.inner();
        let end = self.follow(Some(nonterminal), &flow, &mut inner);
        self.bind(end, &flow, label, inner, block);
    }

    /// What is live where `nonterminal` begins.
    pub(super) fn live_at(&self, nonterminal: Option<NonterminalId>, flow: &Flow) -> Vars {
        nonterminal.map_or_else(
            || flow.live.clone(),
            |nonterminal| self.liveness.before(&Step::Nonterminal(nonterminal), &flow.live),
        )
    }

    /// The variables that the productions of `nonterminals` set, short of where they go on to.
    pub(super) fn set_in(&self, nonterminals: &[NonterminalId]) -> Vars {
        let mut set = Vars::new();
        for &nonterminal in nonterminals {
            for production in &self.analysis.program.nonterminals[nonterminal].productions {
                set.add(&self.liveness.may_set(production.body()));
            }
        }
        set
    }

    fn follow(&mut self, mut at: Option<NonterminalId>, flow: &Flow, block: &mut Block) -> End {
        while let Some(nonterminal) = at.filter(|_| !flow.ends_at(at)) {
            match self.construct(nonterminal, flow, block) {
                End::Reached(next) => at = next,
                branches => return branches,
            }
        }
        End::Reached(at)
    }

    /// Writes the one construct that begins at `nonterminal`.
    fn construct(&mut self, nonterminal: NonterminalId, flow: &Flow, block: &mut Block) -> End {
        if self.optional_turns(nonterminal, flow, block).is_some() {
            return End::Reached(None);
        }
        let program = &self.analysis.program;
        let region = Region::new(program, flow, nonterminal);
        let cycle = region.is_cycle();
        if !cycle && program.nonterminals[nonterminal].productions.len() == 1 {
            return End::Reached(self.production(nonterminal, 0, flow, block));
        }
        if cycle && let Some(exit) = self.only_exit(nonterminal, &region) {
            self.repeat(nonterminal, exit, &region, flow, block);
            return End::Reached(self.production(nonterminal, exit, flow, block));
        }
        if let Some((join, before)) = region.join() {
            let vars = self.set_in(&before).intersection(&self.live_at(Some(join), flow)).to_vec();
            let label = self.label("join");
            let inside = flow.inner(
                None,
                vec![Target { nonterminal: Some(join), vars, jump: Jump::Value(label, None) }],
            );
            let mut inner = block.inner();
            let end = match self.construct(nonterminal, &inside, &mut inner) {
                End::Reached(next) => self.follow(next, &inside, &mut inner),
                branches => branches,
            };
            self.bind(end, &inside, label, inner, block);
            return End::Reached(Some(join));
        }
        End::Branches(match (cycle, region.shared().is_empty()) {
            (true, _) if self.has_one_way_in(nonterminal, flow) => {
                Code::of(Tail::Diverges(self.endless(nonterminal, &region, flow, block)))
            }
            (false, true) => self.choice(nonterminal, flow, block),
            _ => Code::of(Tail::Diverges(self.machine(nonterminal, &region, flow, block))),
        })
    }

    /// Whether the body of a loop through `nonterminal` can be written without states.
    fn has_one_way_in(&self, nonterminal: NonterminalId, flow: &Flow) -> bool {
        let inside = flow.inner(
            None,
            vec![Target { nonterminal: Some(nonterminal), vars: Vec::new(), jump: Jump::Return }],
        );
        let region = Region::new(&self.analysis.program, &inside, nonterminal);
        region.shared().is_empty() || region.join().is_some()
    }

    /// Adds `inner`, which ends at the last target of `flow`, and brings that target's variables
    /// into scope.
    fn bind(&mut self, end: End, flow: &Flow, label: Label, inner: Block, block: &mut Block) {
        let target = &flow.targets[flow.targets.len() - 1];
        let value = match (end, self.label_declaration(label)) {
            (End::Reached(nonterminal), None) if nonterminal == target.nonterminal => {
                return block.absorb(inner);
            }
            (End::Branches(branches), None) => {
                block.absorb(inner);
                block.append(branches)
            }
            (end, declaration) => {
                let body = self.close(end, flow, inner);
                Tail::Value(quote!(#declaration { #body }))
            }
        };
        block.forget_position();
        let (is_jump, value) = (matches!(value, Tail::Jump(_)), value.tokens().clone());
        match *target.vars {
            [] if value.is_empty() => {}
            [] if is_jump => block.add(Statement::Control(quote!(#value;))),
            // Any other form ends in a brace and has no value, so it is a statement as it stands.
            [] => block.add(Statement::Control(value)),
            [only] => self.assign(block, Some(only), "value", value),
            _ => {
                let pattern = locals::tuple(
                    target.vars.iter().map(|&var| self.names.declare(block, var, "value")),
                );
                block.push(quote!(let #pattern = #value;));
            }
        }
    }

    fn close(&mut self, end: End, flow: &Flow, mut block: Block) -> Code {
        let tail = match end {
            End::Reached(nonterminal) => Code::of(self.jump(nonterminal, flow, &mut block)),
            End::Branches(branches) => branches,
        };
        block.end(tail)
    }

    fn jump(&mut self, nonterminal: Option<NonterminalId>, flow: &Flow, block: &mut Block) -> Tail {
        let index =
            flow.targets.iter().rposition(|target| target.nonterminal == nonterminal).unwrap_or(0);
        let (Target { vars, jump, .. }, falls) =
            (&flow.targets[index], index + flow.falls >= flow.targets.len());
        let tokens = match jump {
            Jump::Return => {
                let (keyword, value) = ((!falls).then(|| quote!(return)), block.values(vars));
                quote!(#keyword __rt::Ok(#value))
            }
            Jump::Value(label, variant) => {
                let value = (!vars.is_empty()).then(|| block.values(vars));
                let value = match (variant, value) {
                    (Some(variant), Some(value)) => quote!(#variant(#value)),
                    // After a label, rustc warns of a block that is not in parentheses.
                    (None, Some(value)) if !falls && starts_with_block(&value) => quote!((#value)),
                    (variant, value) => quote!(#variant #value),
                };
                let label = (!falls).then(|| self.use_label(*label)).into_iter();
                quote!(#(break #label)* #value)
            }
            Jump::Continue(label, locals) => {
                store(vars, locals, block);
                let label = (!falls).then(|| self.use_label(*label)).into_iter();
                quote!(#(continue #label)*)
            }
            Jump::Break(label, locals) => {
                store(vars, locals, block);
                let label = self.use_label(*label);
                return Tail::Jump(quote!(break #label));
            }
        };
        // A loop's variables have been stored, and do not go along.
        match (falls, vars.is_empty() || matches!(jump, Jump::Continue(..))) {
            (true, true) => Tail::Constant(tokens),
            (true, false) => Tail::Value(tokens),
            (false, true) => Tail::Jump(tokens),
            (false, false) => Tail::Diverges(tokens),
        }
    }

    pub(super) fn label(&mut self, name: &'static str) -> Label {
        self.labels.push((name, None));
        Label(self.labels.len() - 1)
    }

    /// `'label:`, if a jump has used it.
    pub(super) fn label_declaration(&self, label: Label) -> Option<TokenStream> {
        self.labels[label.0].1.as_ref().map(|name| quote!(#name:))
    }

    pub(super) fn use_label(&mut self, label: Label) -> TokenStream {
        let used = self.labels.iter().filter(|(_, name)| name.is_some()).count();
        let (hint, name) = &mut self.labels[label.0];
        let lifetime = || {
            let (tick, name) =
                (Punct::new('\'', Spacing::Joint), format_ident!("{hint}_{}", used + 1));
            quote!(#tick #name)
        };
        name.get_or_insert_with(lifetime).clone()
    }
}

fn starts_with_block(value: &TokenStream) -> bool {
    match value.clone().into_iter().next() {
        Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Brace,
        Some(TokenTree::Ident(word)) => word == "loop",
        Some(TokenTree::Punct(tick)) => tick.as_char() == '\'',
        _ => false,
    }
}

/// Puts `vars` into the locals that a loop keeps them in, all at once.
pub fn store(vars: &[Var], locals: &[Ident], block: &mut Block) {
    let (mut moved, mut places) = (Vec::new(), Vec::new());
    for (&var, local) in vars.iter().zip(locals) {
        if block.name(var) != *local {
            moved.push(var);
            places.push(local.clone());
        }
    }
    if !moved.is_empty() {
        let (places, value) = (locals::tuple(places), block.values(&moved));
        block.push(quote!(#places = #value;));
    }
}
