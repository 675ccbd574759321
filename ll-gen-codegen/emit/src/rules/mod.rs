//! One method for each function of the program.
//!
//! The methods only detect failure. What went wrong is worked out afterwards, off the hot path.
//!
//! | Modules | Write |
//! | --- | --- |
//! | `flow`, `loops`, `counts`, `region` | Blocks and loops, from the graph of nonterminals. |
//! | `choice`, `any_token`, `lookahead`, `suffix` | The test that picks a production. A new kind of decision goes here. |
//! | `steps`, `calls`, `action`, `witness` | The statements of a production. A new mark goes here. |
//! | `shortcuts` | The way past a chain of calls to its operand. |
//! | `locals`, `token_sets`, `powers` | Names. |
//! | `block`, `code` | What all of these add to. |

mod action;
mod any_token;
mod block;
mod calls;
mod choice;
mod code;
mod counts;
mod flow;
mod locals;
mod lookahead;
mod loops;
mod powers;
mod region;
mod shortcuts;
mod steps;
mod suffix;
mod token_sets;
mod witness;

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::{FunctionId, NonterminalId, ReplayId};
use ll_gen_grammar::sparse::{SparseMap, SparseSet};
use ll_gen_grammar::{Grammar, RuleId};
use ll_gen_transform::chains::{Links, shortcuts};
use ll_gen_transform::liveness::Liveness;
use ll_gen_transform::{Transformed, inlining, transform};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::kind::Kinds;
use super::{Cursor, Next};
use block::Block;
use calls::Signatures;
use flow::{Flow, Jump, Target};
use locals::Names;
use powers::Powers;
use token_sets::TokenSets;

pub struct Rules {
    /// The macros that name sets of tokens.
    pub macros: TokenStream,
    /// The constants that name binding powers, and the methods.
    pub members: TokenStream,
    /// The fields that the methods need beside `input`: each a stack, with its items' type.
    pub stacks: Vec<(Ident, TokenStream)>,
    /// For each entry point, a call to stand after `rules.`, where the parameters of the grammar
    /// and of the rule are in scope.
    pub entries: Vec<TokenStream>,
}

pub fn emit(grammar: &Grammar, analysis: &Analysis, cursor: &Cursor) -> Rules {
    // Only the fused cursor gains by inlining. The others make a call for each token anyway.
    let will_inline = cursor.is_fused();
    let token_sets = TokenSets::new(grammar, analysis);
    let mut shared = Shared { token_sets, powers: Powers::new(grammar, &cursor.tokens) };
    let Transformed { analysis, stacks: item_types } = &transform(grammar, analysis, will_inline);
    let program = &analysis.program;
    let taken = &locals::taken_names(grammar);
    let links = &Links::new(grammar);
    let mut shortcuts = shortcuts(grammar, analysis, links);
    if cursor.is_told_what_follows() {
        // Each call that is passed over would add to what may follow.
        shortcuts = shortcuts.map(|_| None);
    }
    let signatures = &Signatures::new(grammar, program, cursor, shortcuts, taken);
    let (kinds, liveness) = (&Kinds::new(grammar), &Liveness::new(program, &signatures.called));
    let inlined = will_inline.then(|| inlining::inlined(grammar, program, &signatures.called));
    let mut methods = TokenStream::new();
    for &function in &signatures.called {
        let mut names = Names::new(grammar, program, function, taken);
        let mut writer = Writer {
            grammar,
            analysis,
            cursor,
            signatures,
            kinds,
            links,
            liveness,
            shared,
            function,
            operand_power: names.fresh("power"),
            names,
            labels: Vec::new(),
            logs: SparseSet::new(),
            items: TokenStream::new(),
            predictors: SparseMap::default(),
            helpers: TokenStream::new(),
        };
        methods.extend(writer.method(inlined.as_ref().is_some_and(|inlined| inlined[function])));
        shared = writer.shared;
    }
    let (mut stacks, mut entries) = (Vec::new(), Vec::new());
    for (stack, &ty) in item_types.iter().enumerate() {
        stacks.push((stack_field(stack), program.types[ty].clone()));
    }
    for &entry in &program.entries {
        entries.push(signatures.entry(entry));
    }
    let constants = shared.powers.declarations();
    Rules {
        macros: shared.token_sets.macros,
        members: quote!(#constants #methods),
        stacks,
        entries,
    }
}

/// The field of the parser that holds a stack.
fn stack_field(stack: usize) -> Ident {
    format_ident!("stack_{}", stack + 1)
}

/// The names that all functions share, each declared once it is used.
struct Shared<'a> {
    token_sets: TokenSets,
    powers: Powers<'a>,
}

/// Writes one function.
struct Writer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    cursor: &'a Cursor<'a>,
    signatures: &'a Signatures<'a>,
    kinds: &'a Kinds,
    links: &'a Links,
    liveness: &'a Liveness<'a>,
    shared: Shared<'a>,
    function: FunctionId,
    names: Names<'a>,
    /// The local in which an operator leaves the binding power for its right operand.
    operand_power: Ident,
    /// What each label is for, and its name once a jump uses it.
    labels: Vec<(&'static str, Option<TokenStream>)>,
    /// The logs whose type is among `items`.
    logs: SparseSet<ReplayId>,
    /// Types that are declared inside the function.
    items: TokenStream,
    /// The method for each test of a decision that looks at more than one token.
    predictors: SparseMap<(NonterminalId, usize), Ident>,
    helpers: TokenStream,
}

impl Writer<'_> {
    fn rule(&self) -> RuleId {
        self.analysis.program.functions[self.function].rule
    }

    fn method(&mut self, inlined: bool) -> TokenStream {
        // Unoptimised builds keep their small frames.
        let attribute = inlined.then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let function = &self.analysis.program.functions[self.function];
        let mut block = Block::default();
        let parameters =
            function.parameters.iter().map(|&var| self.names.declare(&mut block, var, "argument"));
        let signature = self.signatures.declaration(self.function, &parameters.collect::<Vec<_>>());
        let target =
            Target { nonterminal: None, vars: Vec::from_iter(function.result), jump: Jump::Return };
        let next = Next { or_follow: true, ..Next::default() };
        let flow = Flow::new(target, function.result.into_iter().collect(), next);
        self.take_shortcut(&mut block);
        let body = self.finish(Some(function.body), &flow, block);
        let (docs, items, helpers) = (self.docs(), &self.items, &self.helpers);
        quote! {
            #(#[doc = #docs])*
            #attribute
            #signature {
                #items
                #body
            }
            #helpers
        }
    }

    /// The rule as written, and the other rules that rewriting put into its function.
    fn docs(&self) -> Vec<String> {
        let (grammar, program) = (self.grammar, &self.analysis.program);
        let (own, mut others) = (self.rule(), SparseSet::new());
        for nonterminal in program.nonterminals_of(self.function) {
            for production in &program.nonterminals[nonterminal].productions {
                others.insert(production.origin.rule);
                for step in &production.steps {
                    others.insert(step.origin().map_or(own, |origin| origin.rule));
                }
            }
        }
        others.remove(&own);
        let mut lines = vec![" ```text".to_owned()];
        for rule in [&[own], &*others].concat() {
            let mut lead = format!("{} =", grammar.spell_rule(rule));
            for alternative in &grammar.rules[rule].alternatives {
                lines.push(format!(" {lead} {}", grammar.spell_items(&alternative.items)));
                lead = format!("{:>1$}", "|", lead.chars().count());
            }
        }
        lines.push(" ```".to_owned());
        lines
    }
}
