//! Whether the parser can branch on bytes, and so do without tokens.

use ll_gen_analysis::analyze::{Analysis, Decision};
use ll_gen_analysis::program::{Nonterminal, Op, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};
use ll_gen_lexer::{ByteSet, Form, Lexer, StateId};
use ll_gen_transform::liveness::unfold;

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
        let mut used = TokenSet::default();
        for nonterminal in analysis.program.nonterminals.iter() {
            for step in nonterminal.steps() {
                if let Step::Token { token, .. } = step {
                    uses[*token] += 1;
                    used.insert(*token);
                }
            }
        }
        let mut first_bytes = first_bytes(lexer);
        let starts = first_bytes.iter().fold(ByteSet::default(), |all, &bytes| all | bytes);
        let mut spare = (0..=u8::MAX).rev().filter(|&byte| !starts.contains(byte));
        let end_byte = spare.next()?;
        first_bytes[TokenId::ERROR] = spare.next().map_or(ByteSet::default(), ByteSet::of);
        first_bytes[TokenId::END] = ByteSet::of(end_byte);
        let mut scanned = TokenSet::default();
        for token in used.iter() {
            // A token that is wholly shadowed has no pattern to be selected by.
            if first_bytes[token].is_empty() {
                return None;
            }
            if token != TokenId::ERROR && !is_fixed(grammar, lexer, token) {
                scanned.insert(token);
            }
        }
        let fusion = Self {
            first_bytes,
            end_byte,
            scanned,
            uses,
            uses_ends: takes_spans(&analysis.program),
        };
        for (id, nonterminal) in analysis.program.nonterminals.entries() {
            if !fusion.settles(nonterminal, &analysis.decisions[id]) {
                return None;
            }
        }
        Some(fusion)
    }

    pub fn bytes(&self, tokens: &TokenSet) -> ByteSet {
        let mut bytes = ByteSet::default();
        for token in tokens.iter() {
            bytes |= self.first_bytes[token];
        }
        bytes
    }

    fn settles(&self, nonterminal: &Nonterminal, decision: &Decision) -> bool {
        let (mut by_production, mut others) = (Vec::new(), TokenSet::default());
        for (production, tokens) in nonterminal.productions.iter().zip(&decision.predict) {
            let bytes = self.bytes(tokens);
            // A token that a production refuses must not get in by looking like one that it takes.
            if self.bytes(&production.unless).overlaps(bytes) {
                return false;
            }
            by_production.push(bytes);
            others.add(tokens);
        }
        // The first byte must also tell an operator, and so its binding power, from any other token.
        let mut by_operator = Vec::new();
        for (production, tokens) in nonterminal.productions.iter().zip(&decision.predict) {
            for token in tokens.iter().filter(|_| production.power > 0) {
                by_operator.push(self.first_bytes[token]);
                others = others.without(&TokenSet::of(token));
            }
        }
        by_operator.push(self.bytes(&others));
        are_disjoint(&by_production) && are_disjoint(&by_operator)
    }
}

fn takes_spans(program: &Program) -> bool {
    for nonterminal in program.nonterminals.iter() {
        for step in nonterminal.steps() {
            if let Step::Mark(mark) = step
                && unfold(program, mark).iter().any(|mark| mark.op == Op::End)
            {
                return true;
            }
        }
    }
    false
}

fn are_disjoint(sets: &[ByteSet]) -> bool {
    let mut all = ByteSet::default();
    for &set in sets {
        if all.overlaps(set) {
            return false;
        }
        all |= set;
    }
    true
}

pub(super) fn first_bytes(lexer: &Lexer) -> IdVec<TokenId, ByteSet> {
    let reach = lexer.dfa.reach();
    let mut first_bytes = lexer.roles.map(|_| ByteSet::default());
    for edge in &lexer.dfa.states[StateId::START].edges {
        for token in reach[edge.target].iter() {
            first_bytes[token] |= lexer.sources(edge.bytes());
        }
    }
    first_bytes
}

/// Whether the token has one spelling, and is the longest match wherever that stands.
fn is_fixed(grammar: &Grammar, lexer: &Lexer, token: TokenId) -> bool {
    let Form::Literal(text) = &lexer.roles[token].form else { return false };
    let has_cases = grammar.header.ignore_case && text.contains(|c: char| c.is_ascii_alphabetic())
        || grammar.header.unicode_case && !text.is_ascii();
    let end = text.bytes().try_fold(StateId::START, |state, byte| lexer.dfa.step(state, byte));
    let end = end.map(|state| &lexer.dfa.states[state]);
    !has_cases && end.is_some_and(|state| state.accepts == [token] && state.edges.is_empty())
}
