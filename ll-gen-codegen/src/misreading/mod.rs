//! Finds inputs that the lexer reads in a way that the grammar's author cannot have meant.
//!
//! The rules say where each token can stand, and among which others; the lexer's [`Probe`] looks
//! for a text that is misread there.

mod prefixes;

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::TokenId;
use ll_gen_lexer::{Lexer, MisreadingKind, Occurrence, Probe};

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

pub fn find(analysis: &Analysis, lexer: &Lexer) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let Some(probe) = Probe::new(lexer) else { return findings };
    let mut search = Search { lexer, probe, prefixes: Prefixes::new(analysis) };
    let mut reported = lexer.roles.map(|_| false);
    for shadowed in &lexer.shadowed {
        reported[shadowed.token] = true;
    }
    for prefix in search.prefixes.all.ids() {
        let all = &search.prefixes.all;
        let Some((before, token)) = all[prefix].last else { continue };
        if reported[token] || search.probe.steps > BUDGET {
            continue;
        }
        let previous = all[before].last.map(|(_, token)| token);
        let (rivals, followers) = (&all[before].next, &all[prefix].next);
        let Some(found) = search.probe.search(&Occurrence { previous, token, rivals, followers })
        else {
            continue;
        };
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

struct Search<'a> {
    lexer: &'a Lexer,
    probe: Probe<'a>,
    prefixes: Prefixes<'a>,
}

impl Search<'_> {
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
        for token in self.prefixes.ending(end).unwrap_or_default() {
            let Some(text) = self.probe.text(token).filter(|_| self.probe.steps <= BUDGET) else {
                break;
            };
            self.probe.steps += text.len();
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
        let (text, all) = (self.probe.text(token)?, &self.prefixes.all);
        self.probe.steps += text.len() + rest.len();
        if self.probe.steps > BUDGET {
            return None;
        }
        let spaced = [b" ", rest].concat();
        let is_space_skipped = (self.probe.lex(&spaced, &all[after].next))
            .is_some_and(|(skip, end)| self.lexer.roles[skip].skip && end == 1);
        let choices: &[&[u8]] = match is_space_skipped {
            true if run_together(&text, rest) => &[&spaced],
            true => &[rest, &spaced],
            false => &[rest],
        };
        for rest in choices {
            let input = [&text, *rest].concat();
            if self.probe.lex(&input, &all[before].next) == Some((token, text.len())) {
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
