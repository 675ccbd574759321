//! Whether the parser can branch on bytes, and so do without tokens.

use ll_gen_analysis::analyze::{Analysis, Decision};
use ll_gen_analysis::program::{Mark, Nonterminal, Op, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};
use ll_gen_lexer::{ByteSet, Form, Lexer, StateId};

pub(super) struct Fusion {
    /// The bytes that each token can start with. The end of input and `error` each have one
    /// that starts no token.
    pub first_bytes: IdVec<TokenId, ByteSet>,
    pub end_byte: u8,
    /// The tokens in use that are more than a fixed text to compare.
    pub scanned: TokenSet,
    /// In how many places each token is taken.
    pub uses: IdVec<TokenId, usize>,
    /// Whether any span is taken.
    pub uses_ends: bool,
}

impl Fusion {
    /// `None` unless the first byte of the next token settles every decision.
    pub fn new(grammar: &Grammar, analysis: &Analysis, lexer: &Lexer) -> Option<Self> {
        let mut uses = grammar.tokens.map(|_| 0);
        for step in analysis.program.nonterminals.iter().flat_map(Nonterminal::steps) {
            if let Step::Token { token, .. } = step {
                uses[*token] += 1;
            }
        }
        let used: TokenSet = uses.ids().filter(|&token| uses[token] > 0).collect();
        let mut first_bytes = first_bytes(lexer);
        let starts = first_bytes.iter().fold(ByteSet::default(), |all, &bytes| all | bytes);
        let mut spare = (0..=u8::MAX).rev().filter(|&byte| !starts.contains(byte));
        let end_byte = spare.next()?;
        first_bytes[TokenId::ERROR] = spare.next().map_or(ByteSet::default(), ByteSet::of);
        first_bytes[TokenId::END] = ByteSet::of(end_byte);
        // A token that is wholly shadowed has no pattern to be selected by.
        if used.iter().any(|token| first_bytes[token].is_empty()) {
            return None;
        }
        let is_scanned =
            |&token: &TokenId| token != TokenId::ERROR && !is_fixed(grammar, lexer, token);
        let scanned = used.iter().filter(is_scanned).collect();
        let fusion = Self {
            first_bytes,
            end_byte,
            scanned,
            uses,
            uses_ends: takes_spans(&analysis.program),
        };
        let mut nonterminals = analysis.program.nonterminals.iter().zip(analysis.decisions.iter());
        nonterminals
            .all(|(nonterminal, decision)| fusion.settles(nonterminal, decision))
            .then_some(fusion)
    }

    pub fn bytes(&self, tokens: &TokenSet) -> ByteSet {
        tokens.iter().fold(ByteSet::default(), |all, token| all | self.first_bytes[token])
    }

    fn settles(&self, nonterminal: &Nonterminal, decision: &Decision) -> bool {
        let productions: Vec<_> =
            decision.predict.iter().map(|tokens| self.bytes(tokens)).collect();
        // A token that a production refuses must not get in by looking like one that it takes.
        let mut barred = nonterminal.productions.iter().zip(&productions);
        let powers = nonterminal.operators.iter().flat_map(|operators| &operators.powers);
        let operators: TokenSet = powers.clone().map(|&(token, _)| token).collect();
        let others = decision.predict.iter().flat_map(TokenSet::iter);
        let others: TokenSet = others.filter(|&token| !operators.contains(token)).collect();
        let by_power = powers.map(|&(token, _)| self.first_bytes[token]);
        decision.depth <= 1
            && are_disjoint(productions.iter().copied())
            && barred.all(|(production, &bytes)| !self.bytes(&production.unless).overlaps(bytes))
            && are_disjoint(by_power.chain([self.bytes(&others)]))
    }
}

fn takes_spans(program: &Program) -> bool {
    let mut steps = program.nonterminals.iter().flat_map(Nonterminal::steps);
    let mut replayed =
        program.replays.iter().flat_map(|replay| &replay.scripts).flatten().flatten();
    steps.any(|step| matches!(step, Step::Mark(Mark { op: Op::End, .. })))
        || replayed.any(|mark| mark.op == Op::End)
}

fn are_disjoint(sets: impl IntoIterator<Item = ByteSet>) -> bool {
    let mut sets = sets.into_iter();
    let union = |all: ByteSet, set| (!all.overlaps(set)).then(|| all | set);
    sets.try_fold(ByteSet::default(), union).is_some()
}

pub(super) fn first_bytes(lexer: &Lexer) -> IdVec<TokenId, ByteSet> {
    let reach = lexer.dfa.reach();
    let mut first_bytes = lexer.roles.map(|_| ByteSet::default());
    for edge in &lexer.dfa.states[StateId::START].edges {
        for token in reach[edge.target].iter() {
            first_bytes[token] |= edge.bytes();
        }
    }
    first_bytes
}

/// Whether the token has one spelling, and is the longest match wherever that stands.
fn is_fixed(grammar: &Grammar, lexer: &Lexer, token: TokenId) -> bool {
    let Form::Literal(text) = &lexer.roles[token].form else { return false };
    let has_cases = grammar.header.ignore_case && text.contains(|c: char| c.is_ascii_alphabetic());
    let end = text.bytes().try_fold(StateId::START, |state, byte| lexer.dfa.step(state, byte));
    let end = end.map(|state| &lexer.dfa.states[state]);
    !has_cases && end.is_some_and(|state| state.accepts == [token] && state.edges.is_empty())
}
