//! The module `ast` of a `#[tree(typed)]` grammar.
//!
//! A view may have any name, such as `Option`, so the module names all else by a path or with `__`.

use ll_gen_grammar::views::{Cardinality, Field, Named, NodeKind, Selector, Variant, View};
use ll_gen_grammar::{Grammar, RuleId, graph};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::kind::Kinds;
use super::variants;
use super::words::Words;

/// The constants that the rule functions and the views have for named alternatives.
pub fn alternatives(grammar: &Grammar) -> TokenStream {
    let (kinds, mut constants) = (Kinds::new(grammar), TokenStream::new());
    for view in &grammar.views.all {
        for variant in &view.variants {
            if let Variant::Named(Named { number, .. }) = variant {
                let (name, number) =
                    (kinds.of_alternative(*number), Literal::u16_unsuffixed(*number));
                constants.extend(quote!(pub(super) const #name: ::core::primitive::u16 = #number;));
            }
        }
    }
    if constants.is_empty() {
        return constants;
    }
    quote! {
        #[allow(dead_code, non_upper_case_globals)]
        mod __alternative { #constants }
    }
}

/// `recovered`, a result of the `pub` rule with this index, with a root that is always in shape.
pub fn in_shape(grammar: &Grammar, entry: usize, recovered: &TokenStream) -> TokenStream {
    let mut nodes = TokenStream::new();
    for &(number, children) in &grammar.views.smallest[entry] {
        let number = Literal::u16_unsuffixed(number);
        nodes.extend(match children.map(Literal::u16_unsuffixed) {
            Some(children) => quote!(__rt::Hole::Rule(#number, #children),),
            None => quote!(__rt::Hole::Token(#number),),
        });
    }
    quote!(__rt::in_shape(#recovered, &[#nodes]))
}

pub fn module(grammar: &Grammar) -> TokenStream {
    let mut writer = Writer::new(grammar);
    for view in &grammar.views.all {
        writer.view(view);
    }
    let items = writer.items;
    quote! {
        /// Typed views of the tree's nodes, one for each rule.
        #[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_pub, unused_imports)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        pub mod ast {
            use super::{__rt, Kind as __Kind};

            type __Node<'a> = __rt::Node<'a, __Kind>;

            #items
        }
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    kinds: Kinds,
    /// The names of the types.
    taken: Words,
    /// The names that several alternatives have.
    shared: Words,
    items: TokenStream,
}

impl<'a> Writer<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let (kinds, (mut taken, mut shared, mut seen)) =
            (Kinds::new(grammar), <(Words, Words, Words)>::default());
        taken.insert("Self");
        for view in &grammar.views.all {
            taken.insert(&kinds.of_rule(view.rule).to_string());
            for variant in &view.variants {
                if let Variant::Named(named) = variant
                    && !seen.insert(&camel(&named.name))
                {
                    shared.insert(&camel(&named.name));
                }
            }
        }
        Self { grammar, kinds, taken, shared, items: TokenStream::new() }
    }

    fn view(&mut self, view: &View) {
        let (rule, name) = (&self.grammar.rules[view.rule], self.kinds.of_rule(view.rule));
        let summary = rule.docs.is_empty().then(|| format!(" The rule `{}`.", rule.name));
        let docs = rule.docs.iter().chain(&summary);
        let docs = quote!(#(#[doc = #docs])*);
        let test = quote!(node.kind() == __Kind::#name);
        if view.variants.is_empty() {
            return self.structure(&docs, &name, &test, &view.fields);
        }
        let (mut variants, mut syntax) = (TokenStream::new(), TokenStream::new());
        let (mut by_number, mut by_child) = (Vec::new(), Vec::new());
        for (variant, own) in view.variants.iter().zip(self.variant_names(view)) {
            let (ty, doc) = match variant {
                Variant::Named(named) => {
                    let number = self.kinds.of_alternative(named.number);
                    let number = quote!(super::__alternative::#number);
                    let ty = self.alternative(&name, &rule.name, named, &number);
                    by_number.push((number, quote!(Self::#own(#ty(node)))));
                    syntax.extend(quote!(Self::#own(it) => it.0,));
                    (ty, format!(" {}", in_backquotes(&named.spelling)))
                }
                &Variant::Rule(inner) => {
                    let kind = self.kinds.of_rule(inner);
                    let (ty, held, child) = if self.would_hold_itself(view.rule, inner) {
                        (format_ident!("__Node"), quote!(child), quote!(it))
                    } else {
                        (kind.clone(), quote!(#kind::__new(child)), quote!(it.syntax()))
                    };
                    by_child.push((quote!(__Kind::#kind), quote!(Self::#own(#held))));
                    syntax.extend(quote!(Self::#own(it) => __rt::around(#child, __Kind::#name),));
                    (ty, format!(" `{}`", self.grammar.rules[inner].name))
                }
            };
            variants.extend(quote!(#[doc = #doc] #own(#ty<'a>),));
        }
        if !by_child.is_empty() {
            let choice = choice(&quote!(child.kind()), by_child);
            by_number.push((quote!(_), quote!({ let child = __rt::only_child(node); #choice })));
        }
        let new = choice(&quote!(__rt::alternative(node)), by_number);
        let declaration = quote!(pub enum #name<'a> { #variants });
        let members =
            self.members(&test, &new, &quote!(match self { #syntax }), &view.fields, true);
        self.add(&docs, &name, &declaration, &members);
    }

    /// Whether the view of `inner` is that of the template `rule`, or an enum that holds it. No rule
    /// can be just itself, but one instance can be just another, as `chain<chain<atom>>` can.
    fn would_hold_itself(&self, rule: RuleId, inner: RuleId) -> bool {
        let held = |outer: RuleId| {
            let mut held = Vec::new();
            for view in self.grammar.views.all.iter().filter(|view| view.rule == outer) {
                for variant in &view.variants {
                    if let &Variant::Rule(rule) = variant {
                        held.push(rule);
                    }
                }
            }
            held
        };
        self.grammar.rules[rule].instance.is_some() && graph::reach([inner], held).contains(&rule)
    }

    /// A named alternative keeps its name, and a single rule that wants the same one gives way.
    fn variant_names(&self, view: &View) -> Vec<Ident> {
        let (mut taken, mut names) = (Words::default(), vec![None; view.variants.len()]);
        taken.insert("Self");
        for is_named in [true, false] {
            for (variant, name) in view.variants.iter().zip(&mut names) {
                let (wanted, suffix) = match variant {
                    Variant::Named(named) if is_named => (camel(&named.name), "Alternative"),
                    Variant::Rule(rule) if !is_named => {
                        (self.kinds.of_rule(*rule).to_string(), "Rule")
                    }
                    _ => continue,
                };
                let suffix = if taken.contains(&wanted) { suffix } else { "" };
                *name = Some(format_ident!("{}", taken.claim(&(wanted + suffix))));
            }
        }
        names.into_iter().flatten().collect()
    }

    /// Adds the struct of a named alternative, and returns its name.
    fn alternative(
        &mut self,
        owner: &Ident,
        rule: &str,
        named: &Named,
        number: &TokenStream,
    ) -> Ident {
        let mut name = camel(&named.name);
        if self.taken.contains(&name) || self.shared.contains(&name) {
            name = format!("{owner}{name}");
        }
        let name = format_ident!("{}", self.taken.claim(&name));
        let doc = format!(" An alternative of `{rule}`: {}.", in_backquotes(&named.spelling));
        let test = quote!(__rt::alternative(node) == #number);
        self.structure(&quote!(#[doc = #doc]), &name, &test, &named.fields);
        name
    }

    fn structure(
        &mut self,
        docs: &TokenStream,
        name: &Ident,
        test: &TokenStream,
        fields: &[Field],
    ) {
        let members = self.members(test, &quote!(Self(node)), &quote!(self.0), fields, false);
        self.add(docs, name, &quote!(pub struct #name<'a>(__Node<'a>);), &members);
    }

    fn add(&mut self, docs: &TokenStream, name: &Ident, item: &TokenStream, members: &TokenStream) {
        self.items.extend(quote! {
            #docs
            #[derive(
                ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
                ::core::cmp::PartialEq, ::core::cmp::Eq,
            )]
            #item

            impl<'a> #name<'a> { #members }
        });
    }

    /// The methods are `#[inline]`, so that rustc makes code only for those that are used.
    fn members(
        &self,
        test: &TokenStream,
        new: &TokenStream,
        syntax: &TokenStream,
        fields: &[Field],
        is_enum: bool,
    ) -> TokenStream {
        let mut members = quote! {
            /// The view of `node`, if it is such a node.
            #[inline]
            pub fn cast(node: __Node<'a>) -> __rt::Option<Self> {
                if #test { __rt::Some(Self::__new(node)) } else { __rt::None }
            }

            /// The node itself.
            #[inline]
            pub fn syntax(self) -> __Node<'a> { #syntax }

            #[inline]
            fn __new(node: __Node<'a>) -> Self { #new }
        };
        let node = if is_enum { quote!(self.syntax()) } else { quote!(self.0) };
        for field in fields {
            members.extend(self.accessor(field, &node));
        }
        members
    }

    fn accessor(&self, field: &Field, node: &TokenStream) -> TokenStream {
        let children = match &field.selector {
            Selector::Tags(tags) => {
                let tags = tags.iter().map(|&tag| Literal::u16_unsuffixed(tag));
                quote!(__rt::Field::tagged(#node, &[#(#tags),*]))
            }
            Selector::Places { kinds, places } => {
                let kinds = kinds.iter().map(|&kind| match kind {
                    NodeKind::Token(token) => self.kinds.of_token(token),
                    NodeKind::Rule(rule) => self.kinds.of_rule(rule),
                });
                let mask = if places.leading_zeros() == 0 {
                    format!("!{:#b}", !places)
                } else {
                    format!("{places:#b}")
                };
                let mask: TokenStream = mask.parse().expect("it is a number");
                quote!(__rt::Field::placed(#node, &[#(__Kind::#kinds),*], #mask))
            }
        };
        let view = field.rule.map(|rule| self.kinds.of_rule(rule));
        let ty = view.as_ref().map_or(quote!(__Node<'a>), |view| quote!(#view<'a>));
        let map = view.as_ref().map(|view| quote!(.map(#view::__new)));
        let (ty, body) = match (field.cardinality, view) {
            (Cardinality::One, Some(view)) => (ty, quote!(#view::__new(#children.one()))),
            (Cardinality::One, None) => (ty, quote!(#children.one())),
            (Cardinality::Optional, _) => {
                (quote!(__rt::Option<#ty>), quote!(#children.next() #map))
            }
            (Cardinality::Many, _) => {
                let ty = quote!(impl ::core::iter::Iterator<Item = #ty> + ::core::clone::Clone);
                (ty, quote!(#children #map))
            }
        };
        let doc = match (field.is_label, field.cardinality) {
            (true, Cardinality::Many) => format!(" The children with the label `{}`.", field.name),
            (true, _) => format!(" The child with the label `{}`.", field.name),
            (false, Cardinality::Many) => format!(" Each `{}` that has no label.", field.name),
            (false, _) => format!(" The `{}` that has no label.", field.name),
        };
        let method = &field.method;
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #method(self) -> #ty { #body }
        }
    }
}

/// A `match` whose last arm takes all else, since the parser makes no other node.
fn choice(subject: &TokenStream, mut arms: Vec<(TokenStream, TokenStream)>) -> TokenStream {
    let (_, last) = arms.pop().expect("an enum has a variant");
    if arms.is_empty() {
        return last;
    }
    let arms = arms.iter().map(|(pattern, value)| quote!(#pattern => #value,));
    quote!(match #subject { #(#arms)* _ => #last })
}

/// The name of an alternative as that of a type.
fn camel(name: &str) -> String {
    if name.starts_with(char::is_uppercase) && !name.contains('_') {
        return name.to_owned();
    }
    variants::of_identifier(name, "Alternative")
}

fn in_backquotes(text: &str) -> String {
    let (fence, space) = match text.matches('`').count() {
        0 => ("`".to_owned(), ""),
        count => ("`".repeat(count + 1), " "),
    };
    format!("{fence}{space}{text}{space}{fence}")
}
