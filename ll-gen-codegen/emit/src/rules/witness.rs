//! Types that only rustc can name.
//!
//! In `v:[x => { f() }]`, the type of `v` comes from the action. Rewriting can leave the `None` on
//! a path of its own, where nothing gives it a type. A *witness* then does: an expression of the
//! item's type, in a closure that never runs.

use ll_gen_analysis::program::{Mark, Op, Step};
use ll_gen_grammar::graph;
use ll_gen_grammar::values;
use ll_gen_grammar::{Binding, BindingId, CodeId, Item, ItemKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Writer, locals};

impl Writer<'_> {
    /// The empty option or list that `mark` makes, if `rest` of its production does not give it a
    /// type.
    pub(super) fn typed_empty(&mut self, mark: &Mark, rest: &[Step]) -> Option<TokenStream> {
        let program = &self.analysis.program;
        let (Op::None(ty) | Op::NewList(ty)) = mark.op else { return None };
        let item = program.unnamed_types.get(&ty)?;
        if mark.op == Op::None(ty) {
            // A production that ends here meets the one that makes `Some`.
            return (!rest.is_empty()).then(|| self.none_like(item));
        }
        // The first step that uses the list gives it a type if all that it does is push.
        for step in rest {
            let mut steps = vec![step];
            for inner in graph::reach(step.nonterminal(), |id| program.inner_nonterminals(id)) {
                steps.extend(program.nonterminals[inner].steps());
            }
            let (mut pushes, mut reads) = (false, false);
            for step in steps {
                if let (Step::Mark(other), Some(list)) = (step, mark.out)
                    && other.inputs.contains(&list)
                {
                    pushes |= other.op == Op::Push;
                    reads |= other.op != Op::Push;
                }
            }
            if reads {
                break;
            }
            if pushes {
                return None;
            }
        }
        Some(self.list_like(item))
    }

    fn none_like(&mut self, item: &Item) -> TokenStream {
        let witness = self.witness(item);
        quote!(__rt::none_like(|| #witness))
    }

    fn list_like(&mut self, item: &Item) -> TokenStream {
        let witness = self.witness(item);
        quote!(__rt::list_like(|| #witness))
    }

    fn witness(&mut self, item: &Item) -> TokenStream {
        if values::has_named_type(item) {
            let ty = values::item_type(self.grammar, item);
            return quote!(__rt::any::<#ty>());
        }
        match &item.kind {
            ItemKind::Optional(item) => self.none_like(item),
            ItemKind::Repeat { item, .. } => self.list_like(item),
            ItemKind::Do(code) => self.code_witness(*code, false),
            ItemKind::Group(alternatives) => {
                let each: Vec<_> = (alternatives.iter())
                    .map(|one| match &one.action {
                        Some(action) => self.code_witness(action.code, action.fallible),
                        None => locals::tuple(
                            values::yielded(one)
                                .iter()
                                .map(|&index| self.witness(&one.items[index])),
                        ),
                    })
                    .collect();
                if each.len() == 1 { quote!(#(#each)*) } else { quote!(__rt::one_of([#(#each),*])) }
            }
            ItemKind::Token { .. }
            | ItemKind::Rule { .. }
            | ItemKind::Any { .. }
            | ItemKind::Predicate { .. } => quote!(__rt::any()),
        }
    }

    fn code_witness(&mut self, id: CodeId, fallible: bool) -> TokenStream {
        let (grammar, code) = (self.grammar, &self.grammar.codes[id]);
        let values: Vec<_> =
            code.bindings.iter().map(|&binding| self.binding_witness(binding)).collect();
        let patterns = code.bindings.iter().map(|&binding| {
            let Binding { name, mutable } = &grammar.bindings[binding];
            let mutable = mutable.then(|| quote!(mut));
            quote!(#mutable #name)
        });
        let mut value = self.evaluation(code, &quote!(_), fallible);
        if fallible {
            value = quote!(#value.unwrap_or_else(|_| __rt::any()));
        }
        quote!({ #(let #patterns = #values;)* #value })
    }

    fn binding_witness(&mut self, binding: BindingId) -> TokenStream {
        for rule in self.grammar.rules.iter() {
            if let Some((_, ty)) = rule.parameters.iter().find(|(own, _)| *own == binding) {
                return quote!(__rt::any::<#ty>());
            }
            if let Some(item) = rule.all_items().find(|item| item.value == Some(binding)) {
                return self.witness(item);
            }
        }
        quote!(__rt::span(0, 0))
    }
}
