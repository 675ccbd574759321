//! The closers of delimited tokens, and how to find in an opener the groups that they repeat.

use std::collections::BTreeSet;

use ll_gen_grammar::{Header, Pattern, TokenId};
use regex_syntax::hir::{Hir, HirKind};

use super::determinize::determinize;
use super::{Dfa, FaultKind, StateId, Unsupported, minimize::minimize, nfa::Nfa};

#[derive(Clone, Debug)]
pub struct Closer {
    /// The text up to the first `$n`.
    pub text: String,
    /// Each `$n`, with the text after it.
    pub groups: Vec<(Group, String)>,
    /// The opener, if the token is `nested`.
    pub nested: Option<String>,
    /// A closer that repeats a group is no quoted literal, and so is always matched exactly.
    pub ignore_case: bool,
}

/// Drop `suffix` bytes from the opener's end and run `before` until it stops. From there the
/// group reaches as far as `within` runs.
#[derive(Clone, Debug)]
pub struct Group {
    pub before: Dfa,
    pub within: Dfa,
    pub suffix: u16,
}

impl Closer {
    pub(super) fn new(
        open: &Pattern,
        hir: &Hir,
        close: &str,
        nested: bool,
        header: &Header,
    ) -> Result<Self, FaultKind> {
        if close.is_empty() {
            return Err(FaultKind::MatchesEmpty);
        }
        let nested = match open {
            Pattern::Literal(text) => nested.then(|| text.clone()),
            Pattern::Regex(_) if !nested => None,
            Pattern::Regex(_) => return Err(FaultKind::Unsupported(Unsupported::NestedPattern)),
        };
        let (mut text, mut groups) = (String::new(), Vec::new());
        let mut characters = close.chars().peekable();
        while let Some(character) = characters.next() {
            let digit = characters.next_if(|next| character == '$' && matches!(next, '1'..='9'));
            match digit.and_then(|digit| digit.to_digit(10)) {
                Some(index) => groups.push((Group::new(hir, index, !header.bytes)?, String::new())),
                None => groups.last_mut().map_or(&mut text, |(_, after)| after).push(character),
            }
        }
        let ignore_case = header.ignore_case && groups.is_empty();
        Ok(Self { text, groups, nested, ignore_case })
    }
}

impl Group {
    fn new(opener: &Hir, index: u32, text: bool) -> Result<Self, FaultKind> {
        if !holds_group(opener, index) {
            return Err(FaultKind::Unsupported(Unsupported::MissingGroup(index)));
        }
        let unclear = FaultKind::Unsupported(Unsupported::UnclearGroup(index));
        let Some([before, within, after]) = split(opener, index) else { return Err(unclear) };
        let fixed = (after.properties().maximum_len())
            .filter(|&length| after.properties().minimum_len() == Some(length))
            .and_then(|length| u16::try_from(length).ok());
        let group = Self {
            before: automaton(&before)?,
            within: automaton(&within)?,
            suffix: fixed.unwrap_or(0),
        };
        let ends = fixed.is_some() || !runs_into(&group.within, &automaton(&after)?, text);
        let rest = if fixed.is_some() { within } else { Hir::concat(vec![within, after]) };
        let starts = !runs_into(&group.before, &automaton(&rest)?, text);
        if starts && ends { Ok(group) } else { Err(unclear) }
    }
}

fn holds_group(hir: &Hir, index: u32) -> bool {
    matches!(hir.kind(), HirKind::Capture(capture) if capture.index == index)
        || hir.kind().subs().iter().any(|sub| holds_group(sub, index))
}

/// What stands before a group, the group, and what stands after it, if every match has it once.
fn split(hir: &Hir, index: u32) -> Option<[Hir; 3]> {
    match hir.kind() {
        HirKind::Capture(capture) if capture.index == index => {
            Some([Hir::empty(), (*capture.sub).clone(), Hir::empty()])
        }
        HirKind::Capture(capture) => split(&capture.sub, index),
        HirKind::Concat(parts) => {
            let place = parts.iter().position(|part| holds_group(part, index))?;
            let [before, within, after] = split(&parts[place], index)?;
            let before = Hir::concat([&parts[..place], &[before]].concat());
            let after = Hir::concat([&[after], &parts[place + 1..]].concat());
            Some([before, within, after])
        }
        _ => None,
    }
}

fn automaton(hir: &Hir) -> Result<Dfa, FaultKind> {
    let mut nfa = Nfa::default();
    nfa.add(TokenId::END, hir)?;
    let subsets = determinize(&nfa, &|_| false, &|_| true).map_err(|_| FaultKind::TooLarge)?;
    Ok(minimize(&subsets.dfa))
}

/// Whether some character can both extend a match of `first` and start a match of `second`.
fn runs_into(first: &Dfa, second: &Dfa, text: bool) -> bool {
    let accepting = first.states.ids().filter(|&id| !first.states[id].accepts.is_empty());
    let mut pending: Vec<_> = accepting.map(|id| (id, StateId::START)).collect();
    let mut seen = BTreeSet::new();
    while let Some((one, other)) = pending.pop() {
        for a in &first.states[one].edges {
            let meeting = second.states[other].edges.iter();
            for b in meeting.filter(|b| a.low <= b.high && b.low <= a.high) {
                let next = first.states[a.target].edges.first();
                if !(text && next.is_some_and(|edge| edge.low & 0xc0 == 0x80)) {
                    return true;
                }
                if seen.insert((a.target, b.target)) {
                    pending.push((a.target, b.target));
                }
            }
        }
    }
    false
}
