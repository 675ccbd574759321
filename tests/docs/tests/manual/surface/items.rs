//! What Rust source shows to its users, a line for each item, field, variant, method and impl.

use quote::{ToTokens, quote};
use syn::{Attribute, Fields, ImplItem, Item, ItemImpl, TraitItem, Type, UseTree, Visibility};

/// `root` is lib.rs, which re-exports from `everything`. `module` reads a public module's file.
pub fn of_crate(
    root: &[Item],
    everything: &[Item],
    module: impl Fn(&str) -> Vec<Item>,
) -> Vec<String> {
    let (mut lines, mut exported) = (of_module("ll_gen", root), Vec::new());
    let mut private = everything.to_vec();
    for item in root {
        match item {
            Item::Use(it) if is_shown(&it.vis, &it.attrs) => exported.extend(names(&it.tree)),
            Item::Mod(it) if is_shown(&it.vis, &it.attrs) => {
                let items = module(&it.ident.to_string());
                lines.extend(of_module(&format!("ll_gen::{}", it.ident), &items));
                for text in items.iter().map(spell) {
                    private.remove(private.iter().position(|it| spell(it) == text).unwrap());
                }
            }
            Item::Macro(it)
                if it.attrs.iter().any(|it| it.path().is_ident("macro_export"))
                    && !is_hidden(&it.attrs) =>
            {
                let pattern = it.mac.tokens.clone().into_iter().next().unwrap();
                lines.push(format!("ll_gen: macro {}!{pattern}", it.ident.as_ref().unwrap()));
            }
            _ => {}
        }
    }
    for name in exported {
        let own = describe(&name, &private);
        let own = if own.is_empty() { vec![format!("use {name}")] } else { own };
        lines.extend(own.iter().map(|line| format!("ll_gen: {line}")));
    }
    lines
}

pub fn of_module(path: &str, items: &[Item]) -> Vec<String> {
    let lines = items.iter().filter_map(public_name).flat_map(|name| describe(&name, items));
    lines.map(|line| format!("{path}: {line}")).collect()
}

fn is_shown(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !is_hidden(attributes)
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|it| spell(&it.meta) == "doc (hidden)")
}

fn names(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) => names(&path.tree),
        UseTree::Name(name) => vec![name.ident.to_string()],
        UseTree::Group(group) => group.items.iter().flat_map(names).collect(),
        _ => panic!("a public `use` must name its items as they are declared"),
    }
}

fn public_name(item: &Item) -> Option<String> {
    let (visibility, attributes, name) = match item {
        Item::Const(it) => (&it.vis, &it.attrs, &it.ident),
        Item::Enum(it) => (&it.vis, &it.attrs, &it.ident),
        Item::Fn(it) => (&it.vis, &it.attrs, &it.sig.ident),
        Item::Static(it) => (&it.vis, &it.attrs, &it.ident),
        Item::Struct(it) => (&it.vis, &it.attrs, &it.ident),
        Item::Trait(it) => (&it.vis, &it.attrs, &it.ident),
        Item::Type(it) => (&it.vis, &it.attrs, &it.ident),
        _ => return None,
    };
    is_shown(visibility, attributes).then(|| name.to_string())
}

/// The public item `name`, and then its impls in order.
fn describe(name: &str, items: &[Item]) -> Vec<String> {
    let declared = items.iter().filter(|item| public_name(item).as_deref() == Some(name));
    let impls =
        items.iter().filter_map(|item| if let Item::Impl(it) = item { Some(it) } else { None });
    let mut members = Vec::from_iter(impls.flat_map(|it| implementation(name, it)));
    members.sort();
    declared.flat_map(declaration).chain(members).collect()
}

fn declaration(item: &Item) -> Vec<String> {
    let (attributes, head, members) = match item {
        Item::Struct(syn::ItemStruct { attrs, ident, generics, fields, .. }) => {
            (attrs, quote!(struct #ident #generics), public_fields(fields))
        }
        Item::Enum(syn::ItemEnum { attrs, ident, generics, variants, .. }) => {
            let variant =
                |syn::Variant { ident, fields, .. }: &syn::Variant| spell(&quote!(#ident #fields));
            let mut variants = Vec::from_iter(variants.iter().map(variant));
            variants.sort();
            (attrs, quote!(enum #ident #generics), variants)
        }
        Item::Trait(syn::ItemTrait { attrs, ident, generics, supertraits, items, .. }) => (
            attrs,
            quote!(trait #ident #generics: #supertraits),
            items.iter().map(trait_member).collect(),
        ),
        Item::Fn(it) => return vec![spell(&it.sig)],
        other => return vec![spell(other)],
    };
    let kept =
        |it: &&Attribute| it.path().is_ident("derive") || it.path().is_ident("non_exhaustive");
    let attributes = attributes.iter().filter(kept).map(|it| spell(&it.meta));
    let (name, mut lines) = (public_name(item).unwrap(), vec![spell(&head)]);
    lines.extend(attributes.chain(members).map(|member| format!("{name}: {member}")));
    lines
}

fn public_fields(fields: &Fields) -> Vec<String> {
    let shown = fields.iter().filter(|field| is_shown(&field.vis, &field.attrs));
    shown.map(|syn::Field { ident, ty, .. }| spell(&quote!(#ident: #ty))).collect()
}

fn trait_member(item: &TraitItem) -> String {
    match item {
        TraitItem::Type(syn::TraitItemType { ident, bounds, .. }) => {
            spell(&quote!(type #ident: #bounds))
        }
        TraitItem::Fn(function) => spell(&function.sig),
        other => spell(other),
    }
}

fn implementation(name: &str, item: &ItemImpl) -> Vec<String> {
    let ty = &item.self_ty;
    let is_own = matches!(&**ty, Type::Path(it) if it.path.segments.last().unwrap().ident == name);
    if let Some((path, ..)) = &item.trait_ {
        let converts = spell(path) == format!("From<{name}>");
        let shown = (is_own || converts) && !spell(path).starts_with("__");
        return Vec::from_iter(shown.then(|| spell(&quote!(impl #path for #ty))));
    }
    let members = item.items.iter().filter(|_| is_own).filter_map(|member| match member {
        ImplItem::Fn(it) if is_shown(&it.vis, &it.attrs) => Some(spell(&it.sig)),
        ImplItem::Const(it) if is_shown(&it.vis, &it.attrs) => Some(format!("const {}", it.ident)),
        _ => None,
    });
    members.map(|member| format!("{name}: {member}")).collect()
}

/// On one line, without the blanks that printing puts between all tokens.
fn spell(tokens: &impl ToTokens) -> String {
    let wide = tokens.to_token_stream().to_string();
    let wide = wide.replace(":: core", "core").replace(":: ll_gen", "ll_gen");
    let narrow = |text: String, piece: &str| text.replace(piece, piece.trim());
    [" :: ", " :", " ,", " < ", " >", "& ", "? ", "$ "].into_iter().fold(wide, narrow)
}
