//! A grammar's header and tokens, spelled in the grammar language.

use ll_gen_codegen::grammar::expression::{Definition, definitions};
use ll_gen_codegen::grammar::modes::{Layout, ModeId};
use ll_gen_codegen::grammar::{Grammar, TokenId, TokenKind};

use super::modes;
use crate::bnf::Namer;

/// `allowed` are the names of warnings.
pub fn header(grammar: &Grammar, allowed: &[&str]) -> String {
    let header = &grammar.header;
    let mut attributes = attributes(grammar);
    attributes.extend((!allowed.is_empty()).then(|| format!("#[allow({})]", allowed.join(", "))));
    // With types and actions gone, only the type of extern tokens can need any Rust.
    let keeps_rust = header.extern_tokens.is_some();
    let generics =
        header.generics.iter().filter(|_| keeps_rust).map(|it| it.declaration.to_string());
    let generics = generics.collect::<Vec<_>>().join(", ");
    let generics = if generics.is_empty() { generics } else { format!("<{generics}>") };
    let line = format!("{} grammar {}{generics};", header.visibility, header.name);
    let uses = header.uses.iter().filter(|_| keeps_rust).map(ToString::to_string);
    let lines = attributes.into_iter().chain([line.trim_start().to_owned()]).chain(uses);
    lines.map(|line| line + "\n").collect()
}

/// The attributes of the header that say how it parses.
pub fn attributes(grammar: &Grammar) -> Vec<String> {
    let header = &grammar.header;
    let attributes = [
        (header.tree, "tree".to_owned()),
        (header.bytes, "bytes".to_owned()),
        (header.contextual, "contextual".to_owned()),
        (header.ignore_case && !header.unicode_case, "ignore_case".to_owned()),
        (header.unicode_case, "ignore_case(unicode)".to_owned()),
        (header.lookahead > 1, format!("lookahead({})", header.lookahead)),
        (header.scans, "lookahead(*)".to_owned()),
        (header.ordered, "ordered".to_owned()),
    ];
    attributes.into_iter().filter(|it| it.0).map(|(_, name)| format!("#[{name}]")).collect()
}

/// The declared tokens, and a declaration for each of `literals`.
pub fn tokens(grammar: &Grammar, literals: &[TokenId]) -> String {
    let mut namer = Namer::new(grammar);
    let mut lines = String::new();
    for fragment in fragments(grammar) {
        lines +=
            &format!("fragment {} = {};\n", fragment.spell_name(), fragment.expression.spell());
    }
    for (id, token) in grammar.tokens.entries() {
        if matches!(token.kind, TokenKind::Layout(_)) || modes::is_outside_main(grammar, id) {
            continue;
        }
        let name = token.name.as_ref().map(|_| grammar.spell_token(id));
        let name = name.or_else(|| literals.contains(&id).then(|| namer.fresh("UNUSED")));
        let start = match (&token.kind, name) {
            (TokenKind::Extern { fields, .. }, _) => {
                let fields: Vec<_> =
                    fields.iter().map(|it| format!("{}: {}", it.name, it.ty)).collect();
                let fields = if fields.is_empty() {
                    String::new()
                } else {
                    format!("({})", fields.join(", "))
                };
                format!("    {}{fields} =", grammar.spell_token(id))
            }
            (_, Some(name)) => format!("{} {name} =", if token.skip { "skip" } else { "token" }),
            (_, None) if token.skip => "skip".to_owned(),
            (_, None) => continue,
        };
        let (display, action) =
            (display(token.display.as_deref()), modes::action(grammar, ModeId::MAIN, id));
        lines += &format!("{display}{start} {}{action};\n", definition(&token.kind));
    }
    if let Some(ty) = &grammar.header.extern_tokens {
        lines = format!("extern tokens {ty} {{\n{lines}}}\n");
    }
    lines += &modes::blocks(grammar);
    for (host, keywords) in grammar.soft.hosts() {
        let keywords = Vec::from_iter(keywords.iter().map(|it| grammar.spell_token(it)));
        lines += &format!("soft {} {};\n", grammar.spell_token(*host), keywords.join(" "));
    }
    lines
}

/// The fragments that are in use, in the order of their declarations.
pub fn fragments(grammar: &Grammar) -> Vec<&Definition> {
    let mut used =
        definitions(grammar.declarations().into_iter().flat_map(|it| it.0.expressions()).collect());
    used.retain(|definition| definition.is_fragment);
    used
}

/// What stands after the `=` of a token's declaration.
pub fn definition(kind: &TokenKind) -> String {
    match kind {
        TokenKind::BuiltIn => String::new(),
        TokenKind::Layout(Layout::Newline) => "the end of a line".to_owned(),
        TokenKind::Layout(Layout::Indent) => "the start of an indented block".to_owned(),
        TokenKind::Layout(Layout::Dedent) => "the end of an indented block".to_owned(),
        TokenKind::Plain(plain) => plain.spell(),
        TokenKind::Delimited { open, close, nested, after } => {
            let keyword = if *nested { "nested" } else { "until" };
            let after = after.as_ref().map_or(String::new(), |after| format!(" {}", after.spell()));
            format!("{} {keyword} {close:?}{after}", open.spell())
        }
        TokenKind::Extern { pattern, .. } => pattern.to_string(),
    }
}

pub fn display(name: Option<&str>) -> String {
    name.map_or_else(String::new, |name| format!("#[display({name:?})]\n"))
}
