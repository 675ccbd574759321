//! What an item or a sequence yields where no action says.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use crate::{Alternative, Grammar, Item, ItemKind, TokenId, TokenKind};

/// The indices of the items that a sequence with no action yields.
pub fn yielded(alternative: &Alternative) -> Vec<usize> {
    let those = |test: fn(&Item) -> bool| -> Vec<usize> {
        let items = alternative.items.iter().enumerate();
        items.filter(|(_, item)| test(item)).map(|(index, _)| index).collect()
    };
    fn is_literal(item: &Item) -> bool {
        matches!(item.kind, ItemKind::Token { quoted: true, .. })
    }
    let bound = those(|item| item.value.is_some());
    if !bound.is_empty() {
        return bound;
    }
    let named = those(|item| !is_literal(item) && !item.is_silent());
    if !named.is_empty() {
        return named;
    }
    those(is_literal).into_iter().take(1).collect()
}

/// The Rust type of an item, with `_` for what an action makes.
///
/// Factoring can leave a `None` or an empty list on a path of its own, where rustc has nothing to
/// infer its type from.
pub fn item_type(grammar: &Grammar, item: &Item) -> TokenStream {
    match &item.kind {
        ItemKind::Token { token: TokenId::ERROR, .. } | ItemKind::Predicate { .. } => quote!(()),
        ItemKind::Any { .. } if grammar.header.extern_tokens.is_some() => quote!(()),
        ItemKind::Any { .. } => text_type(grammar),
        ItemKind::Token { token, .. } => match &grammar.tokens[*token].kind {
            TokenKind::Extern { literal: Some(_), fields, .. } if fields.is_empty() => {
                quote!(&'static ::core::primitive::str)
            }
            TokenKind::Extern { fields, .. } => tuple(fields.iter().map(|field| field.ty.clone())),
            _ => text_type(grammar),
        },
        ItemKind::Rule { rule, .. } => {
            grammar.rules[*rule].ty.clone().unwrap_or_else(|| quote!(()))
        }
        ItemKind::Group(alternatives) => match alternatives.iter().find(|one| one.action.is_none())
        {
            Some(one) => {
                tuple(yielded(one).iter().map(|&index| item_type(grammar, &one.items[index])))
            }
            None => quote!(_),
        },
        ItemKind::Optional(item) => {
            let inner = item_type(grammar, item);
            quote!(__rt::Option<#inner>)
        }
        ItemKind::Repeat { item, .. } => {
            let inner = item_type(grammar, item);
            quote!(__rt::Vec<#inner>)
        }
        ItemKind::Do(_) => quote!(_),
    }
}

fn text_type(grammar: &Grammar) -> TokenStream {
    if grammar.header.bytes {
        quote!(&'input [::core::primitive::u8])
    } else {
        quote!(&'input ::core::primitive::str)
    }
}

/// Whether [`item_type`] has no `_` in it.
pub fn has_named_type(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Token { .. }
        | ItemKind::Rule { .. }
        | ItemKind::Any { .. }
        | ItemKind::Predicate { .. } => true,
        ItemKind::Do(_) => false,
        ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => has_named_type(item),
        ItemKind::Group(alternatives) => (alternatives.iter().find(|one| one.action.is_none()))
            .is_some_and(|one| yielded(one).iter().all(|&index| has_named_type(&one.items[index]))),
    }
}

fn tuple(types: impl Iterator<Item = TokenStream>) -> TokenStream {
    match types.collect::<Vec<_>>().as_slice() {
        [only] => only.clone(),
        types => quote!((#(#types),*)),
    }
}

/// A text that is equal for items that match the same input and make the same value, or `None`
/// if the item runs the user's code.
pub fn shape(item: &Item) -> Option<String> {
    let mut text = String::new();
    write_shape(item, &mut text)?;
    Some(text)
}

fn write_shape(item: &Item, text: &mut String) -> Option<()> {
    if item.tag > 0 {
        write!(text, "#{}", item.tag).ok()?;
    }
    match &item.kind {
        ItemKind::Token { token, .. } => write!(text, "t{}", token.0).ok()?,
        ItemKind::Rule { rule, arguments, above } if arguments.is_empty() => {
            write!(text, "r{}{:?}", rule.0, above.as_ref().map(|above| &above.level)).ok()?
        }
        ItemKind::Rule { .. } | ItemKind::Do(_) => return None,
        ItemKind::Group(alternatives) => {
            text.push('(');
            for alternative in alternatives {
                if alternative.action.is_some() {
                    return None;
                }
                alternative.items.iter().try_for_each(|item| write_shape(item, text))?;
                write!(text, "{:?}", yielded(alternative)).ok()?;
            }
            text.push(')');
        }
        ItemKind::Any { tokens, .. } => write!(text, "~{tokens:?}").ok()?,
        ItemKind::Predicate { start, .. } => write!(text, "&{}", start.0).ok()?,
        ItemKind::Optional(item) => {
            text.push('?');
            write_shape(item, text)?;
        }
        ItemKind::Repeat { item, count, separator } => {
            let trailing = separator.as_ref().map(|separator| separator.trailing);
            write!(text, "*{}{trailing:?}", count.spell()).ok()?;
            write_shape(item, text)?;
            separator.iter().try_for_each(|separator| write_shape(&separator.item, text))?;
        }
    }
    Some(())
}
