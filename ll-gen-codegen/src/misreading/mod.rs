//! Finds inputs that the lexer reads in a way that the grammar's author cannot have meant.
//!
//! The rules say where each token can stand, and among which others; the lexer's [`Probe`] looks
//! for a text that is misread there, in the mode that the tokens before it lead to.

mod modes;
mod prefixes;

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::index::Id;
use ll_gen_grammar::modes::{Context, ModeId};
use ll_gen_grammar::{Grammar, TokenId};
use ll_gen_lexer::{Lexer, MisreadingKind, Occurrence, Probe, StateId};

pub use modes::stray_literals;
use prefixes::{PrefixId, Prefixes};

/// Past this many steps of lexing the search stops. That can only cost a warning.
const BUDGET: usize = 2_000_000;

/// All tokens that are misread in one way because of one skip, or within one kind of word.
pub struct Finding {
    pub kind: MisreadingKind,
    /// The skip, or the token that matches the whole word.
    pub other: TokenId,
    /// The example is about the first of them.
    pub tokens: Vec<TokenId>,
    /// A whole input, and the piece of it that is misread.
    pub input: Vec<u8>,
    pub text: Vec<u8>,
    /// The token that `text` ends with, if it goes on past the misread one.
    pub follower: Option<TokenId>,
}

/// `lexers` has one for each mode. `made` are the prefixes, if [`stray_literals`] has needed them.
pub fn find<'a>(
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    lexers: &'a [Lexer],
    made: Option<Prefixes<'a>>,
) -> Vec<Finding> {
    let (mut findings, context) = (Vec::<Finding>::new(), &grammar.context);
    let probes: Vec<_> = lexers.iter().map(Probe::new).collect();
    if probes.iter().all(Option::is_none) || has_acting_skips(grammar) {
        return findings;
    }
    let prefixes = made.unwrap_or_else(|| Prefixes::new(analysis));
    let mut search = Search { context, lexers, probes, prefixes, steps: 0 };
    let mut reported = grammar.tokens.map(|_| false);
    for shadowed in lexers.iter().flat_map(|lexer| &lexer.shadowed) {
        reported[shadowed.token] = true;
    }
    for prefix in search.prefixes.all.ids() {
        let Some((before, token)) = search.prefixes.all[prefix].last else { continue };
        if reported[token] || search.is_spent() {
            continue;
        }
        let mode = search.mode_after(before);
        let (Some(probe), all) = (&mut search.probes[mode.index()], &search.prefixes.all) else {
            continue;
        };
        let previous = all[before].last.map(|(_, token)| token);
        let (rivals, followers) = (&grammar.soft.with_hosts(&all[before].next), &all[prefix].next);
        let Some(found) = probe.search(&Occurrence { previous, token, rivals, followers }) else {
            continue;
        };
        // The probe has read the follower in the mode that the token leaves.
        if found.follower.is_some() && context.action(mode, token).is_some() {
            continue;
        }
        let Some(input) = search.input(prefix, &found.text, found.follower) else { continue };
        reported[token] = true;
        let ll_gen_lexer::Misreading { kind, other, text, follower } = found;
        match findings.iter_mut().find(|known| known.kind == kind && known.other == other) {
            Some(known) => known.tokens.push(token),
            None => {
                findings.push(Finding { kind, other, tokens: vec![token], input, text, follower });
            }
        }
    }
    findings
}

/// Where a skip changes the mode, the rules do not tell which mode a token is read in.
fn has_acting_skips(grammar: &Grammar) -> bool {
    let mut members = grammar.context.modes.iter().flat_map(|mode| &mode.members);
    members.any(|it| !it.actions.is_empty() && grammar.tokens[it.token].skip)
}

struct Search<'a> {
    context: &'a Context,
    lexers: &'a [Lexer],
    /// `None` for a mode in which nothing can be misread.
    probes: Vec<Option<Probe<'a>>>,
    prefixes: Prefixes<'a>,
    /// The work beside that of the probes.
    steps: usize,
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        self.steps + self.probes.iter().flatten().map(|it| it.steps).sum::<usize>() > BUDGET
    }

    /// The stack of modes after a prefix.
    fn modes_after(&mut self, mut prefix: PrefixId) -> Vec<ModeId> {
        let (mut tokens, mut modes) = (Vec::new(), vec![ModeId::MAIN]);
        while let Some((before, token)) = self.prefixes.all[prefix].last
            && !self.context.modes.is_empty()
        {
            tokens.push(token);
            prefix = before;
        }
        self.steps += tokens.len();
        for &token in tokens.iter().rev() {
            self.context.act(&mut modes, token);
        }
        modes
    }

    fn mode_after(&mut self, prefix: PrefixId) -> ModeId {
        self.modes_after(prefix).pop().unwrap_or(ModeId::MAIN)
    }

    fn text(&mut self, mode: ModeId, token: TokenId) -> Option<Vec<u8>> {
        let lexer = &self.lexers[mode.index()];
        match &self.probes[mode.index()] {
            Some(probe) => probe.text(token),
            None => {
                self.steps += lexer.dfa.states.len();
                lexer.sample(token, &mut |_| 0)
            }
        }
    }

    /// Whether a space is all that a skip takes of `text` in this mode, after `prefix`.
    fn skips_space(&mut self, mode: ModeId, prefix: PrefixId, text: &[u8]) -> bool {
        let Lexer { dfa, roles, .. } = &self.lexers[mode.index()];
        match &mut self.probes[mode.index()] {
            Some(probe) => (probe.lex(text, &self.prefixes.all[prefix].next))
                .is_some_and(|(skip, end)| roles[skip].skip && end == 1),
            None => (dfa.step(StateId::START, b' '))
                .is_some_and(|state| dfa.states[state].accepts.iter().any(|&it| roles[it].skip)),
        }
    }

    /// A sentence that starts with `prefix`, with `text` for the last token of that. `None` if
    /// the lexer does not read the tokens before `text` as they are meant.
    fn input(
        &mut self,
        prefix: PrefixId,
        text: &[u8],
        follower: Option<TokenId>,
    ) -> Option<Vec<u8>> {
        // It is built backwards, so that each token can be lexed with all that comes after it.
        let (mut input, mut shorter) = (text.to_vec(), self.prefixes.all[prefix].last?.0);
        while let Some((before, token)) = self.prefixes.all[shorter].last {
            input = self.prepended(before, token, shorter, &input)?;
            shorter = before;
        }
        let end = match follower {
            Some(follower) => self.prefixes.extended(prefix, follower)?,
            None => prefix,
        };
        let mut modes = self.modes_after(end);
        for token in self.prefixes.ending(end).unwrap_or_default() {
            let Some(text) = self.text(modes[modes.len() - 1], token).filter(|_| !self.is_spent())
            else {
                break;
            };
            self.context.act(&mut modes, token);
            self.steps += text.len();
            if run_together(&input, &text) {
                input.push(b' ');
            }
            input.extend_from_slice(&text);
        }
        Some(input)
    }

    /// The text of `token`, which leads from `before` to `after`, and then `rest`. A space stands
    /// between the two if they need one.
    fn prepended(
        &mut self,
        before: PrefixId,
        token: TokenId,
        after: PrefixId,
        rest: &[u8],
    ) -> Option<Vec<u8>> {
        let (mode, next_mode) = (self.mode_after(before), self.mode_after(after));
        let text = self.text(mode, token)?;
        self.steps += text.len() + rest.len();
        if self.is_spent() {
            return None;
        }
        let spaced = [b" ", rest].concat();
        let choices: &[&[u8]] = match self.skips_space(next_mode, after, &spaced) {
            true if run_together(&text, rest) => &[&spaced],
            true => &[rest, &spaced],
            false => &[rest],
        };
        for rest in choices {
            let input = [&text, *rest].concat();
            let (probe, rivals) =
                (self.probes[mode.index()].as_mut(), &self.prefixes.all[before].next);
            if probe.is_none_or(|it| it.lex(&input, rivals) == Some((token, text.len()))) {
                return Some(input);
            }
        }
        None
    }
}

/// Whether a reader would see one word where the two texts meet.
fn run_together(left: &[u8], right: &[u8]) -> bool {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    left.last().is_some_and(is_in_word) && right.first().is_some_and(is_in_word)
}
