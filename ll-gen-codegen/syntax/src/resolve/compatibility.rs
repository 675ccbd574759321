//! Checks that the grammar's attributes and declarations go together.

use ll_gen_grammar::{Loc, TokenKind};

use crate::diagnostic::{Code, Diagnostics};
use crate::syntax::ast::{Alternative, File, Item, ItemKind, Rule};

/// Returns whether all is well.
pub fn check(file: &File, diagnostics: &mut Diagnostics) -> bool {
    let tree = !file.header.tree || check_tree(file, diagnostics);
    let external = check_extern(file, diagnostics);
    let mut entries = true;
    for rule in file.rules.iter().filter(|rule| rule.public) {
        entries &= check_public(rule, diagnostics);
    }
    check_entry_point(file, diagnostics) && tree && external && entries
}

fn check_public(rule: &Rule, diagnostics: &mut Diagnostics) -> bool {
    let name = &rule.name.text;
    if !rule.template_parameters.is_empty() {
        diagnostics
            .report(Code::BadTemplate, rule.name.loc, "a template cannot be `pub`")
            .help(format!("make an entry point of an instance: `pub start = {name}<…>;`"));
        return false;
    }
    if let Some(loc) = rule.inline {
        diagnostics
            .report(Code::Incompatible, loc, "a `pub` rule cannot be `#[inline]`")
            .note("it makes the root of a tree")
            .help("remove `#[inline]`, or move `pub` to a new rule that uses this one");
    }
    true
}

fn check_entry_point(file: &File, diagnostics: &mut Diagnostics) -> bool {
    if file.rules.iter().any(|rule| rule.public) {
        return true;
    }
    if !file.damage.truncated && !file.damage.names.contains("pub") {
        let first = file.rules.first().map(|rule| &rule.name);
        let loc = first.map_or(file.header.loc, |name| name.loc);
        let name = first.map_or("start", |name| &name.text);
        diagnostics
            .report(Code::NoEntryPoint, loc, "no rule is `pub`, so there is nothing to call")
            .help(format!("write `pub {name} = …;` to get `parse_{name}`"));
    }
    false
}

fn check_tree(file: &File, diagnostics: &mut Diagnostics) -> bool {
    let header = &file.header;
    let mut faults = Vec::new();
    if !header.parameters.is_empty() || !header.generics.is_empty() {
        faults.push((header.loc, "parameters"));
    }
    faults.extend(file.rules.iter().filter_map(first_rust_in));
    for (loc, what) in &faults {
        diagnostics
            .report(Code::Incompatible, *loc, format!("a `#[tree]` grammar has no {what}"))
            .help("every rule yields a node of the tree; to build values, remove `#[tree]`");
    }
    faults.is_empty()
}

fn first_rust_in(rule: &Rule) -> Option<(Loc, &'static str)> {
    let mut code = None;
    let actions = |alternatives: &[Alternative]| {
        alternatives.iter().find_map(|alternative| Some(alternative.action.as_ref()?.code.loc))
    };
    let top = actions(&rule.alternatives);
    rule.visit_items(&mut |item: &Item| match &item.kind {
        ItemKind::Do(block) => code = code.or(Some(block.loc)),
        ItemKind::Group(alternatives) => code = code.or(actions(alternatives)),
        _ => {}
    });
    let parameter = rule.parameters.first().map(|(binding, _)| (binding.name.loc, "parameters"));
    let ty = rule.ty.as_ref().map(|(_, loc)| (*loc, "types"));
    parameter.or(ty).or(top.or(code).map(|loc| (loc, "actions")))
}

fn check_extern(file: &File, diagnostics: &mut Diagnostics) -> bool {
    const LEXER: &str = "it is a setting of the generated lexer, and this grammar has none";
    let Some(loc) = file.extern_loc else { return true };
    let header = &file.header;
    let attributes = [
        (header.contextual, "contextual", LEXER),
        (header.ignore_case, "ignore_case", LEXER),
        (header.bytes && !header.tree, "bytes", LEXER),
    ];
    let mut well = true;
    for (_, name, reason) in attributes.iter().filter(|(present, ..)| *present) {
        let message = format!("`#[{name}]` does not go with `extern tokens`");
        diagnostics.report(Code::Incompatible, loc, message).note(*reason);
        well = false;
    }
    let modes = file.context.modes.iter().map(|name| (name.loc, "mode"));
    for (block, keyword) in modes.chain(file.context.lines.iter().map(|it| (it.loc, "lines"))) {
        let message = format!("`{keyword}` does not go with `extern tokens`");
        diagnostics
            .report(Code::Incompatible, block, message)
            .label(loc, "all tokens come from this lexer");
        well = false;
    }
    let at_top = file.tokens.iter().filter(|token| token.placement.mode == 0);
    for token in at_top
        .filter(|token| !matches!(token.kind, TokenKind::Extern { .. } | TokenKind::Layout(_)))
    {
        let keyword = if token.skip { "skip" } else { "token" };
        diagnostics
            .report(
                Code::Incompatible,
                token.loc,
                format!("`{keyword}` does not go with `extern tokens`"),
            )
            .label(loc, "all tokens come from this lexer");
        well = false;
    }
    well
}
