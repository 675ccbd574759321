//! The closers of delimited tokens, and how to find in an opener the groups that they repeat.

use ll_gen_grammar::expression::Expression;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::budget::{Budget, Exhausted};
use super::condition::Holds;
use super::determinize::automaton;
use super::expression::Lowerer;
use super::interner::Interner;
use super::{ConditionId, Dfa, FaultKind, StateId, Unsupported};

#[derive(Clone, Debug)]
pub struct Closer {
    /// The text up to the first `$n`.
    pub text: String,
    /// Each `$n`, with the text after it.
    pub groups: Vec<(Group, String)>,
    /// The opener, if the token is `nested`.
    pub nested: Option<String>,
    /// `#[ignore_case]` does not apply to a closer that repeats a group.
    pub ignore_case: bool,
    /// Where case is ignored beyond ASCII: automata for `text` and for `nested`.
    pub any_case: Vec<Dfa>,
    /// What the input after the closer has to meet.
    pub condition: Option<ConditionId>,
}

/// How to find a group in the text of an opener. Drop `suffix` bytes from its end, and pass the
/// longest match of `before`. The group is then the longest match of `within`.
#[derive(Clone, Debug)]
pub struct Group {
    pub before: Dfa,
    pub within: Dfa,
    pub suffix: u16,
}

impl Closer {
    pub(super) fn new(
        open: &Expression,
        close: &str,
        nested: bool,
        after: Option<&Expression>,
        lowerer: &mut Lowerer<'_>,
    ) -> Result<Self, FaultKind> {
        if close.is_empty() {
            return Err(FaultKind::MatchesEmpty);
        }
        let nested = match open.literal() {
            None if nested => return Err(FaultKind::Unsupported(Unsupported::NestedPattern)),
            text => text.filter(|_| nested).map(str::to_owned),
        };
        let (mut text, mut groups, mut outline) = (String::new(), Vec::new(), None);
        let (header, mut characters) = (lowerer.header, close.chars().peekable());
        while let Some(character) = characters.next() {
            let digit = characters.next_if(|next| character == '$' && matches!(next, '1'..='9'));
            let Some(index) = digit.and_then(|digit| digit.to_digit(10)) else {
                groups.last_mut().map_or(&mut text, |(_, after)| after).push(character);
                continue;
            };
            let hir = match &mut outline {
                Some(hir) => hir,
                unmade => unmade.insert(lowerer.outline(open, &mut 0)?),
            };
            groups.push((Group::new(hir, index, !header.bytes, lowerer.budget())?, String::new()));
        }
        let condition = match after.map(|after| lowerer.condition(after)).transpose()? {
            Some(Holds::Never) => return Err(FaultKind::MatchesNothing),
            Some(Holds::If(condition)) => Some(condition),
            Some(Holds::Always) | None => None,
        };
        let (ignore_case, mut any_case) = (header.ignore_case && groups.is_empty(), Vec::new());
        let texts = [text.as_str(), nested.as_deref().unwrap_or_default()];
        if ignore_case && header.unicode_case && texts.into_iter().any(has_cases_beyond_ascii) {
            for text in &texts[..1 + usize::from(nested.is_some())] {
                any_case.push(automaton(&lowerer.literal(text)?, lowerer.budget())?);
            }
        }
        Ok(Self { text, groups, nested, ignore_case, any_case, condition })
    }
}

/// The Kelvin sign is a `k`, and the long `ſ` an `s`.
fn has_cases_beyond_ascii(text: &str) -> bool {
    !text.is_ascii() || text.contains(['k', 'K', 's', 'S'])
}

impl Group {
    fn new(opener: &Hir, index: u32, text: bool, budget: &mut Budget) -> Result<Self, FaultKind> {
        budget.spend(copying_cost(opener, 1))?;
        if !holds_group(opener, index) {
            return Err(FaultKind::Unsupported(Unsupported::MissingGroup(index)));
        }
        let unclear = FaultKind::Unsupported(Unsupported::UnclearGroup(index));
        let Some([before, within, after]) = split(opener, index) else { return Err(unclear) };
        let fixed = (after.properties().maximum_len())
            .filter(|&length| after.properties().minimum_len() == Some(length))
            .and_then(|length| u16::try_from(length).ok());
        let group = Self {
            before: automaton(&before, budget)?,
            within: automaton(&within, budget)?,
            suffix: fixed.unwrap_or(0),
        };
        let ends = fixed.is_some()
            || !runs_into(&group.within, &automaton(&after, budget)?, text, budget)?;
        let rest = if fixed.is_some() { within } else { Hir::concat(vec![within, after]) };
        let starts = !runs_into(&group.before, &automaton(&rest, budget)?, text, budget)?;
        if starts && ends { Ok(group) } else { Err(unclear) }
    }
}

/// Splitting an opener searches and copies each piece once for each level above it.
fn copying_cost(hir: &Hir, depth: usize) -> usize {
    let size = match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(Class::Unicode(class)) => class.ranges().len(),
        _ => 0,
    };
    let mut cost = depth * (2 + size / 64);
    for sub in hir.kind().subs() {
        cost += copying_cost(sub, depth + 1);
    }
    cost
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

/// Whether some character can both extend a match of `first` and start a match of `second`.
fn runs_into(
    first: &Dfa,
    second: &Dfa,
    text: bool,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let (mut pending, mut seen) = (Vec::new(), Interner::default());
    for id in first.states.ids() {
        if !first.states[id].accepts.is_empty() {
            pending.push((id, StateId::START));
        }
    }
    while let Some((one, other)) = pending.pop() {
        let (ours, theirs) = (&first.states[one].edges, &second.states[other].edges);
        budget.spend(2 + ours.len() + theirs.len() + ours.len() * theirs.len() / 16)?;
        for a in ours {
            for b in theirs {
                if a.high < b.low || b.high < a.low {
                    continue;
                }
                // The character is whole unless a continuation byte has to come next.
                if !(text && first.states[a.target].is_tail()) {
                    return Ok(true);
                }
                let known = seen.len();
                if seen.intern(&[a.target.0.into(), b.target.0.into()]) == known {
                    pending.push((a.target, b.target));
                }
            }
        }
    }
    Ok(false)
}
