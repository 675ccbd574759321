//! Packing mode actions and line rules into the byte string that the runtime's `context` reads and
//! documents.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::modes::{Clause, Lines, ModeAction};
use ll_gen_grammar::packing::sections;
use ll_gen_grammar::{Grammar, TokenId};

use crate::last_line;

const ACTS: u8 = 1;
const BRACKET: u8 = 2;
const OPENS: u8 = 4;
const HIDES_LINES: u8 = 8;
const JOINS_FORWARDS: u8 = 16;
const JOINS_BACKWARDS: u8 = 32;

const ENTER: usize = 0x100;
const MORE: usize = 0x200;
const LIST: usize = 0x400;

/// The table that the runtime's `Lexicon::with_context` takes.
pub fn table(grammar: &Grammar) -> Vec<u8> {
    let (mut flags, mut actions) = (grammar.tokens.map(|_| 0), Vec::new());
    let mut lists: Vec<&[ModeAction]> = Vec::new();
    for mode in grammar.context.modes.iter() {
        let mut row = grammar.tokens.map(|_| short(0));
        for member in &mode.members {
            row[member.token] = short(match &member.actions[..] {
                [] => continue,
                [action] => code(*action),
                list => {
                    let known = lists.iter().position(|it| *it == list);
                    let before = &lists[..known.unwrap_or(lists.len())];
                    let start: usize = before.iter().map(|it| it.len() + 1).sum();
                    lists.extend(known.is_none().then_some(list));
                    LIST + start
                }
            });
            flags[member.token] = ACTS;
        }
        actions.extend_from_slice(row.as_flattened());
    }
    let (mut header, mut brackets, mut entries) = ([TokenId::END; 3], Vec::new(), Vec::new());
    if let Some(lines) = &grammar.context.lines {
        let (indent, dedent) = lines.indent.unwrap_or((TokenId::END, TokenId::END));
        header = [lines.newline, indent, dedent];
        add_clauses(lines, &mut flags, &mut brackets);
        let endings = last_line::endings(grammar, lines);
        for (id, rule) in grammar.rules.entries() {
            entries.extend(rule.public.then_some(u8::from(!endings[id].with_line)));
        }
    }
    let header = header.map(|token| short(token.index()));
    let mut table = sections(&[header.as_flattened(), &flags, &brackets, &actions, &entries]);
    for list in lists {
        for action in list {
            table.extend_from_slice(&short(code(*action)));
        }
        table.extend_from_slice(&short(0));
    }
    table
}

fn code(action: ModeAction) -> usize {
    match action {
        ModeAction::Pop => 1,
        ModeAction::Push(mode) => 2 + 2 * mode.index(),
        ModeAction::Switch(mode) => 3 + 2 * mode.index(),
        ModeAction::Enter(mode) => ENTER + mode.index(),
        ModeAction::More => MORE,
    }
}

fn add_clauses(lines: &Lines, flags: &mut IdVec<TokenId, u8>, brackets: &mut Vec<u8>) {
    if lines.clauses.iter().any(|(clause, _)| *clause == Clause::OnlyAfter) {
        // A line may end after what recovery has passed over.
        for flag in flags.iter_mut().skip(TokenId::INVALID.index() + 1) {
            *flag |= JOINS_FORWARDS;
        }
    }
    for (clause, tokens) in &lines.clauses {
        for (index, &token) in tokens.iter().enumerate() {
            let flag = &mut flags[token];
            match clause {
                Clause::ExceptInside | Clause::AlsoInside if index % 2 == 1 => *flag |= BRACKET,
                Clause::ExceptInside => *flag |= BRACKET | OPENS | HIDES_LINES,
                Clause::AlsoInside => *flag |= BRACKET | OPENS,
                Clause::ExceptAfter => *flag |= JOINS_FORWARDS,
                Clause::OnlyAfter => *flag &= !JOINS_FORWARDS,
                Clause::ExceptBefore => *flag |= JOINS_BACKWARDS,
                Clause::ExceptIn => *flag |= HIDES_LINES,
            }
            if clause.has_brackets() {
                brackets.extend_from_slice(&short(token.index()));
            }
        }
    }
}

/// Resolving has checked that tokens and modes fit.
fn short(value: usize) -> [u8; 2] {
    (value as u16).to_le_bytes()
}
