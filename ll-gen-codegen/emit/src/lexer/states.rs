//! The DFA's states as code.
//!
//! Each state is an expression for the longest match, given `input` and the position `at` that
//! the state has reached. Where it would have to back up, it is `Match::UNKNOWN`.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::Id;
use ll_gen_lexer::{Glance, Lexer, StateId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::graph::{Graph, Target, Way};
use super::layout::{Function, Layout};
use crate::bytes;
use crate::tokens::Tokens;

pub(super) struct States<'a> {
    pub lexer: &'a Lexer,
    pub tokens: &'a Tokens,
    pub graph: &'a Graph<'a>,
    pub layout: &'a Layout,
}

impl States<'_> {
    /// The choice among these ways in which a token can start.
    pub fn start(&self, ways: &[Way]) -> TokenStream {
        self.choice(None, ways, None)
    }

    pub fn functions(&self) -> TokenStream {
        let functions = self.layout.functions.iter().enumerate();
        functions.map(|(index, function)| self.function(index, function)).collect()
    }

    fn function(&self, index: usize, function: &Function) -> TokenStream {
        let name = self.name(function);
        let allowed = self.lexer.contextual.then(|| quote!(, allowed: Allowed));
        let (state, body) = match function.heads[..] {
            [head] if !function.loops => (None, self.state(head, Some(index), None)),
            [head] => (None, looped(&self.state(head, Some(index), Some(quote!(return))))),
            _ => {
                let numbers = function.heads.iter().map(|&head| number(head));
                let states = function.heads.iter().map(|&head| self.state(head, Some(index), None));
                let choice = quote! {
                    return match state { #(#numbers => { #states })* _ => Match::UNKNOWN }
                };
                (Some(quote!(, mut state: u16)), looped(&choice))
            }
        };
        let rare = function.heads.iter().any(|&head| self.is_quoted_body(head));
        let inline = if rare { quote!(inline(never)) } else { quote!(inline) };
        quote! {
            #[#inline]
            fn #name(input: &[u8], mut at: usize #allowed #state) -> Match { #body }
        }
    }

    /// Named after a token that can still come of it.
    fn name(&self, function: &Function) -> Ident {
        let head = function.heads[0];
        let mut tokens = self.graph.reach[head].iter();
        let stem = tokens.next().map_or("state", |token| self.tokens.stem(token));
        format_ident!("in_{stem}_{}", head.index())
    }

    /// `within` is the function being written. `keyword` goes before the final expression.
    fn state(
        &self,
        id: StateId,
        within: Option<usize>,
        keyword: Option<TokenStream>,
    ) -> TokenStream {
        let (run, choice) =
            (self.run(id), self.choice(Some(id), &self.graph.nodes[id].ways, within));
        quote!(#run #keyword #choice)
    }

    fn run(&self, id: StateId) -> Option<TokenStream> {
        let node = &self.graph.nodes[id];
        let is_skip = || self.graph.reach[id].iter().any(|token| self.lexer.roles[token].skip);
        (!node.run.is_empty()).then(|| bytes::run(node.run, node.depth <= 2 && !is_skip()))
    }

    fn choice(&self, from: Option<StateId>, ways: &[Way], within: Option<usize>) -> TokenStream {
        let accepting = from.filter(|&state| !self.graph.dfa.states[state].accepts.is_empty());
        let stop =
            accepting.map_or(quote!(Match::UNKNOWN), |state| self.accept(state, &quote!(at)));
        let ways = ways.iter().filter(|way| accepting.is_some() || way.target != Target::Table);
        let arms: Vec<_> = ways.map(|way| self.arm(from, way, within)).collect();
        if arms.is_empty() { stop } else { quote!(match input.get(at) { #(#arms)* _ => #stop }) }
    }

    fn arm(&self, from: Option<StateId>, way: &Way, within: Option<usize>) -> TokenStream {
        let pattern = bytes::pattern(way.bytes);
        let (target, next, advance) = match way.target {
            Target::Table => return quote!(Some(#pattern) => Match::UNKNOWN,),
            Target::Byte(target) => (target, quote!(at + 1), quote!(at += 1;)),
            Target::Character(target) => {
                let next = quote!(__rt::next_character(input, at));
                (target, next.clone(), quote!(at = #next;))
            }
        };
        let body = match self.layout.heads[target] {
            Some(index) if within == Some(index) => {
                let state = self.selector(target).into_iter();
                quote!({ #advance #(state = #state;)* continue })
            }
            Some(_) if from.is_none() && self.is_quoted_body(target) => {
                let first_turn = self.first_turn(target);
                quote!({ #advance #first_turn })
            }
            Some(_) => self.call(target, &next),
            None if self.graph.nodes[target].is_final() => self.accept(target, &next),
            None => {
                let state = self.state(target, within, None);
                quote!({ #advance #state })
            }
        };
        let guard = self.guard(from, target);
        quote!(Some(#pattern) #guard => #body,)
    }

    fn function_of(&self, head: StateId) -> &Function {
        &self.layout.functions[self.layout.heads[head].expect("every head has a function")]
    }

    /// The value of `state` for a head that shares its function.
    fn selector(&self, head: StateId) -> Option<Literal> {
        (self.function_of(head).heads.len() > 1).then(|| number(head))
    }

    fn call(&self, head: StateId, at: &TokenStream) -> TokenStream {
        let (name, state) = (self.name(self.function_of(head)), self.selector(head).into_iter());
        let allowed = self.lexer.contextual.then(|| quote!(, allowed));
        quote!(#name(input, #at #allowed #(, #state)*))
    }

    /// Whether the state is like the inside of a string: a run that ends in a closing byte, or
    /// in an escape that leads back to it.
    fn is_quoted_body(&self, head: StateId) -> bool {
        let runs = !self.graph.nodes[head].run.is_empty();
        runs && self.function_of(head).loops && self.closing_ways(head).next().is_some()
    }

    fn closing_ways(&self, state: StateId) -> impl Iterator<Item = &Way> {
        let closes =
            |way: &&Way| way.target.state().is_some_and(|to| self.graph.nodes[to].is_final());
        self.graph.nodes[state].ways.iter().filter(closes)
    }

    /// Most such tokens have no escape, and so need not call the function with the loop.
    fn first_turn(&self, head: StateId) -> TokenStream {
        let arms = self.closing_ways(head).map(|way| self.arm(Some(head), way, None));
        let (run, rest) = (self.run(head), self.call(head, &quote!(at)));
        quote!(#run match input.get(at) { #(#arms)* _ => #rest })
    }

    /// In a contextual grammar a scan goes on only while an allowed token can still match.
    fn guard(&self, from: Option<StateId>, to: StateId) -> Option<TokenStream> {
        let reach = &self.graph.reach[to];
        let certain = !self.lexer.contextual
            || from.is_some_and(|from| self.graph.reach[from] == *reach)
            || reach.iter().any(|token| self.lexer.roles[token].skip);
        (!certain).then(|| match reach.iter().collect::<Vec<_>>()[..] {
            [token] => {
                let token = self.tokens.name(token);
                quote!(if allowed.has(token::#token))
            }
            _ => {
                let words = self.tokens.words(reach);
                quote!(if allowed.meets(#words))
            }
        })
    }

    /// A condition is tested here if the next byte decides it, and otherwise left to the table.
    fn accept(&self, id: StateId, end: &TokenStream) -> TokenStream {
        let state = &self.graph.dfa.states[id];
        let last = state.accepts.iter().rposition(|&token| state.condition(token).is_some());
        let Some(last) = last else { return self.best(id, &state.accepts, end) };
        let mut arms = TokenStream::new();
        for &token in &state.accepts[..=last] {
            let name = self.tokens.name(token);
            let guard = self.lexer.contextual.then(|| quote!(if allowed.has(token::#name)));
            let found = quote!(#guard => Match::new(token::#name, #end),);
            let Some(condition) = state.condition(token) else {
                arms.extend(quote!(_ #found));
                continue;
            };
            let Glance { holds, undecided, holds_at_end } = self.lexer.glance(condition);
            if !undecided.is_empty() {
                let pattern = bytes::pattern(undecided);
                arms.extend(quote!(Some(#pattern) #guard => Match::UNKNOWN,));
            }
            let mut cases = Vec::from_iter(holds_at_end.then(|| quote!(None)));
            if !holds.is_empty() {
                let pattern = bytes::pattern(holds);
                cases.push(quote!(Some(#pattern)));
            }
            if !cases.is_empty() {
                arms.extend(quote!(#(#cases)|* #found));
            }
        }
        let otherwise = self.best(id, &state.accepts[last + 1..], end);
        quote!(match input.get(#end) { #arms _ => #otherwise })
    }

    /// The first of these tokens that competes.
    fn best(&self, state: StateId, tokens: &[TokenId], end: &TokenStream) -> TokenStream {
        match tokens[..] {
            [] => quote!(Match::UNKNOWN),
            // If it is the only one in reach, the guard on the way here has seen that it is allowed.
            [token] if !self.lexer.contextual || self.graph.reach[state].len() == 1 => {
                let token = self.tokens.name(token);
                quote!(Match::new(token::#token, #end))
            }
            ref tokens => {
                let tokens = tokens.iter().map(|&token| self.tokens.name(token));
                quote!(allowed.best([#(token::#tokens),*], #end))
            }
        }
    }
}

fn looped(body: &TokenStream) -> TokenStream {
    quote!(loop { #body; })
}

fn number(state: StateId) -> Literal {
    Literal::usize_unsuffixed(state.index())
}
