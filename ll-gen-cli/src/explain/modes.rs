//! A grammar's modes and its `lines` block, spelled in the grammar language.

use ll_gen_codegen::grammar::modes::{Lines, Member, ModeId};
use ll_gen_codegen::grammar::{Grammar, TokenId};

use super::declarations::{definition, display};

/// Whether only modes other than `main` declare the token.
pub fn is_outside_main(grammar: &Grammar, token: TokenId) -> bool {
    let mut modes = grammar.context.modes.iter();
    modes.position(|mode| mode.members.iter().any(|it| it.token == token)).is_some_and(|it| it > 0)
}

/// What follows the token's pattern in a mode.
pub fn action(grammar: &Grammar, mode: ModeId, token: TokenId) -> String {
    let action = grammar.context.action(mode, token);
    action.map_or_else(String::new, |it| format!(" -> {}", grammar.context.spell_action(it)))
}

/// The blocks, each after a blank line.
pub fn blocks(grammar: &Grammar) -> String {
    let mut text = String::new();
    for (id, mode) in grammar.context.modes.entries().skip(1) {
        let mut members = String::new();
        for inclusion in &mode.inclusions {
            members += &format!("    include {}", grammar.context.modes[inclusion.mode].name);
            for (index, &token) in inclusion.except.iter().enumerate() {
                members += if index == 0 { " except " } else { " " };
                members += &grammar.spell_token(token);
            }
            members += ";\n";
        }
        let own = mode.inclusions.first().map_or(mode.members.len(), |it| it.members.start);
        for it in &mode.members[..own] {
            // A token without a name is a soft keyword that came with its host.
            if grammar.tokens[it.token].name.is_some() || grammar.tokens[it.token].skip {
                members += &member(grammar, id, it);
            }
        }
        text += &format!("\nmode {} {{\n{members}}}\n", mode.name);
    }
    text.extend(grammar.context.lines.iter().map(|block| lines(grammar, block)));
    text
}

fn member(grammar: &Grammar, mode: ModeId, member: &Member) -> String {
    let token = &grammar.tokens[member.token];
    let keyword = if token.skip { "skip" } else { "token" };
    let name = token.name.as_ref().map(|_| format!(" {} =", grammar.spell_token(member.token)));
    let display = token.display.as_deref().map(|it| format!("    {}", display(Some(it))));
    let (display, name) = (display.unwrap_or_default(), name.unwrap_or_default());
    let action = action(grammar, mode, member.token);
    format!("{display}    {keyword}{name} {}{action};\n", definition(&member.kind))
}

fn lines(grammar: &Grammar, lines: &Lines) -> String {
    let clause = |words: &str, tokens: &[TokenId]| {
        let tokens: Vec<_> = tokens.iter().map(|&token| grammar.spell_token(token)).collect();
        format!("    {words} {};\n", tokens.join(" "))
    };
    let mut text = clause("newline", &[lines.newline]);
    text.extend(lines.indent.map(|(indent, dedent)| clause("indent", &[indent, dedent])));
    text.extend(lines.clauses.iter().map(|(it, tokens)| clause(&it.words().join(" "), tokens)));
    format!("\nlines {{\n{text}}}\n")
}
