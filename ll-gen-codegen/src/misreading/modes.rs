//! Finds the literals that the rules ask for only in modes that do not have them.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::modes::{ModeAction, ModeId};
use ll_gen_grammar::{Grammar, TokenId};

use super::prefixes::{PrefixId, Prefixes};

/// Each literal that is a token of `main` because no mode declares it, and that no prefix reaches
/// there, with a mode in which one does. The prefixes, which are costly, are left in `made`.
pub fn stray_literals<'a>(
    grammar: &Grammar,
    analysis: &'a Analysis,
    made: &mut Option<Prefixes<'a>>,
) -> Vec<(TokenId, ModeId)> {
    let context = &grammar.context;
    if context.modes.len() < 2 || super::has_acting_skips(grammar) {
        return Vec::new();
    }
    let mut is_stray = grammar.tokens.map(|token| token.kind.quoted_text().is_some());
    for member in context.modes.iter().flat_map(|mode| &mode.members) {
        is_stray[member.token] = false;
    }
    let (prefixes, mut wanted_in) =
        (made.insert(Prefixes::new(analysis)), grammar.tokens.map(|_| None));
    // For each prefix: the mode after it, and the prefix after which that mode was pushed.
    let mut tops = prefixes.all.map(|_| (ModeId::MAIN, None::<PrefixId>));
    for (id, prefix) in prefixes.all.entries() {
        let Some((before, token)) = prefix.last else { continue };
        let (mode, outer) = tops[before];
        tops[id] = match context.action(mode, token).unwrap_or_default() {
            [ModeAction::Push(inner) | ModeAction::Enter(inner)] => (*inner, Some(before)),
            [ModeAction::Switch(next)] => (*next, outer),
            [ModeAction::Pop] => tops[outer.unwrap_or(before)],
            [] => (mode, outer),
            // The modes between several actions belong to no prefix.
            _ => return Vec::new(),
        };
        is_stray[token] &= mode != ModeId::MAIN;
        wanted_in[token].get_or_insert(mode);
    }
    let mut strays = Vec::new();
    for (token, mode) in wanted_in.entries() {
        strays.extend(mode.filter(|_| is_stray[token]).map(|mode| (token, mode)));
    }
    strays
}
