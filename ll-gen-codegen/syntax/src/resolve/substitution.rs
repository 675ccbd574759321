//! The parameters of a template in its Rust: `T` is its argument's type, and a flag is a `bool`.

use ll_gen_grammar::RuleId;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

use super::Resolver;
use super::arguments::Argument;
use crate::diagnostic::Code;
use crate::syntax::ast;

impl Resolver<'_> {
    pub fn substituted_type(&mut self, slot: RuleId, ty: &TokenStream) -> TokenStream {
        let (rule, mut ty) = (self.instances.slots[slot].rule, ty.clone());
        if rule.template_parameters.is_empty() || self.grammar.header.tree {
            return ty;
        }
        let mut pairs = Vec::new();
        let arguments = self.instances.slots[slot].arguments.clone();
        for (ast::TemplateParameter { name, .. }, argument) in
            rule.template_parameters.iter().zip(&arguments)
        {
            match argument {
                Argument::Flag(value) => pairs.push((&*name.text, quote!(#value))),
                Argument::Item(closure) => {
                    pairs.push((&name.text, closure.ty.clone().unwrap_or_else(|| quote!(()))));
                    if closure.ty.is_none() && mentions(&ty, &name.text) {
                        let message = format!(
                            "`{}` needs the type of this argument, which only its code tells",
                            rule.name.text
                        );
                        self.diagnostics
                            .report(Code::BadTemplate, closure.item.loc, message)
                            .label(name.loc, "this stands in a type")
                            .help("move the argument to a rule with a type, and pass that");
                    }
                }
                Argument::Unknown => {}
            }
        }
        ty = replaced(&ty, &pairs);
        self.instances.work += ty.to_string().len() / 8;
        ty
    }

    /// A name in lower case is left alone, since the code may have a variable of that name.
    pub fn substituted_code(&self, code: &ast::Code) -> TokenStream {
        let slot = &self.instances.slots[self.current];
        let (mut types, mut constants) = (Vec::new(), TokenStream::new());
        for (parameter, argument) in slot.rule.template_parameters.iter().zip(&slot.arguments) {
            let name = parameter.name.text.as_str();
            if !code.words.contains(name)
                || !name.starts_with(char::is_uppercase)
                || self.scope.find(name).is_some()
            {
                continue;
            }
            match argument {
                Argument::Flag(value) => {
                    let name = Ident::new(name, Span::call_site());
                    constants.extend(quote! {
                        #[allow(dead_code, non_upper_case_globals)]
                        const #name: ::core::primitive::bool = #value;
                    });
                }
                Argument::Item(closure) => types.extend(closure.ty.clone().map(|ty| (name, ty))),
                Argument::Unknown => {}
            }
        }
        let tokens =
            if types.is_empty() { code.tokens.clone() } else { replaced(&code.tokens, &types) };
        if constants.is_empty() {
            return tokens;
        }
        match &Vec::from_iter(tokens.clone())[..] {
            [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => {
                constants.extend(block.stream());
                refilled(block, constants).into()
            }
            _ => quote!({ #constants #tokens }),
        }
    }
}

fn mentions(tokens: &TokenStream, name: &str) -> bool {
    replaced(tokens, &[(name, TokenStream::new())]).to_string() != tokens.to_string()
}

/// Leaves a name alone where it is a field, a lifetime, or a later part of a path.
fn replaced(tokens: &TokenStream, pairs: &[(&str, TokenStream)]) -> TokenStream {
    let trees = Vec::from_iter(tokens.clone());
    let is_sign = |index: usize, sign: char| matches!(trees.get(index), Some(TokenTree::Punct(it)) if it.as_char() == sign);
    let is_path = |index: usize| {
        matches!(trees.get(index), Some(TokenTree::Punct(it)) if it.spacing() == Spacing::Joint)
            && is_sign(index, ':')
            && is_sign(index + 1, ':')
    };
    let mut output = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        let before = index.wrapping_sub(1);
        let mut value = None;
        if let TokenTree::Ident(word) = tree
            && !(is_sign(before, '.') || is_sign(before, '\'') || is_path(before.wrapping_sub(1)))
        {
            let word = word.to_string();
            value = pairs.iter().find(|(name, _)| *name == word.trim_start_matches("r#"));
        }
        match (tree, value) {
            (_, Some((_, ty))) if is_path(index + 1) => output.extend(quote!(<#ty>)),
            (_, Some((_, ty))) => output.extend(ty.clone()),
            (TokenTree::Group(group), _) => {
                output.push(refilled(group, replaced(&group.stream(), pairs)));
            }
            _ => output.push(tree.clone()),
        }
    }
    TokenStream::from_iter(output)
}

fn refilled(old: &Group, content: TokenStream) -> TokenTree {
    let mut group = Group::new(old.delimiter(), content);
    group.set_span(old.span());
    group.into()
}
