//! Patterns to a minimal byte DFA.
//!
//! Each pattern is parsed and checked, compiled to an NFA over bytes, and all are determinized
//! together. Priorities are then settled in each state, and the result is minimized.

mod byte_set;
mod closer;
mod determinize;
mod dfa;
mod keywords;
mod minimize;
mod nfa;
mod pattern;
mod sample;
mod table;
mod utf8;

use std::collections::BTreeMap;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, Pattern, Token, TokenId, TokenKind, TokenSet};

pub use byte_set::ByteSet;
pub use closer::Closer;
use determinize::{Determinized, determinize};
pub use dfa::{Dfa, Edge, State, StateId};
pub use keywords::Keywords;
use nfa::Nfa;

/// The tokens of a grammar as one automaton. With `extern tokens` it matches nothing.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// Of a delimited token it matches the opener.
    pub dfa: Dfa,
    /// The same lexer with its keywords looked up rather than spelled out, if it has any.
    pub keywords: Option<Keywords>,
    pub roles: IdVec<TokenId, Role>,
    pub shadowed: Vec<Shadowed>,
    /// Whether the input is UTF-8.
    pub text: bool,
    pub contextual: bool,
}

/// What the lexer does with a token.
#[derive(Clone, Debug)]
pub struct Role {
    pub skip: bool,
    pub form: Form,
    /// Its place among the declarations.
    order: u32,
}

#[derive(Clone, Debug)]
pub enum Form {
    Delimited(Closer),
    Literal(String),
    Regex,
    /// A built-in token, or one from the user's lexer.
    Unmatched,
}

impl Role {
    pub fn is_delimited(&self) -> bool {
        matches!(self.form, Form::Delimited(_))
    }

    /// Of two matches of one length, the lesser rank wins.
    fn rank(&self) -> (u8, u32) {
        let form = match self.form {
            Form::Delimited(_) => 0,
            Form::Literal(_) => 1,
            Form::Regex | Form::Unmatched => 2,
        };
        (form, self.order)
    }
}

/// A token or skip that never wins, since others match all that it does.
#[derive(Clone, Debug)]
pub struct Shadowed {
    pub token: TokenId,
    pub by: Vec<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub token: TokenId,
    pub kind: FaultKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The pattern does not parse: why, and at which of its bytes.
    BadPattern {
        reason: String,
        at: std::ops::Range<usize>,
    },
    Unsupported(Unsupported),
    /// The pattern, the opener or the closer matches the empty string.
    MatchesEmpty,
    /// The pattern matches no string at all.
    MatchesNothing,
    /// The automaton outgrew its budget, and this token is most to blame.
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsupported {
    /// `^`, `$`, `\b` and the like.
    Assertion,
    /// `*?`, `+?` or `??`, which mean nothing where the longest match wins. `until` does the job.
    LazyRepetition,
    /// The opener of a `nested` token is not a literal.
    NestedPattern,
    /// The closer has `$n`, and the opener has no such group.
    MissingGroup(u32),
    /// The group is inside a repetition or an alternative, or the opener's text does not show
    /// where it starts or ends.
    UnclearGroup(u32),
}

/// Tables number tokens with 16 bits.
const MAX_TOKENS: usize = u16::MAX as usize;

pub fn build(grammar: &Grammar) -> Result<Lexer, Vec<Fault>> {
    let header = &grammar.header;
    let (nfa, roles) = compile(grammar)?;
    let always_competes = |token: TokenId| !header.contextual || roles[token].skip;
    let too_large = |token| vec![Fault { token, kind: FaultKind::TooLarge }];
    let Determinized { mut dfa, mut losses } =
        determinize(&nfa, &|token| roles[token].is_delimited(), &always_competes)
            .map_err(too_large)?;
    for state in dfa.states.iter_mut() {
        state.accepts.order_by_key(|&token| roles[token].rank());
    }
    let keywords = if header.contextual { None } else { Keywords::find(&dfa, &roles) };
    drop_losers(&mut dfa, always_competes, &mut losses);
    let shadowed = shadowed(&dfa, losses);
    let dfa = minimize::minimize(&dfa);
    let lexer = Lexer {
        dfa,
        keywords,
        roles,
        shadowed,
        text: !header.bytes,
        contextual: header.contextual,
    };
    lexer.overflow().map_or(Ok(lexer), |token| Err(too_large(token)))
}

/// One NFA for all tokens.
fn compile(grammar: &Grammar) -> Result<(Nfa, IdVec<TokenId, Role>), Vec<Fault>> {
    if let Some(token) = grammar.tokens.ids().nth(MAX_TOKENS) {
        return Err(vec![Fault { token, kind: FaultKind::TooLarge }]);
    }
    let (mut nfa, mut roles, mut faults) = (Nfa::default(), IdVec::default(), Vec::new());
    for (id, token) in grammar.tokens.entries() {
        match compile_token(grammar, id, token, &mut nfa) {
            Ok(form) => drop(roles.push(Role { skip: token.skip, form, order: token.loc.start })),
            Err(FaultKind::TooLarge) => {
                let token = if nfa.is_full() { nfa.largest_token() } else { id };
                faults.push(Fault { token, kind: FaultKind::TooLarge });
                break;
            }
            Err(kind) => faults.push(Fault { token: id, kind }),
        }
    }
    if faults.is_empty() { Ok((nfa, roles)) } else { Err(faults) }
}

fn compile_token(
    grammar: &Grammar,
    id: TokenId,
    token: &Token,
    nfa: &mut Nfa,
) -> Result<Form, FaultKind> {
    let (TokenKind::Plain(open) | TokenKind::Delimited { open, .. }) = &token.kind else {
        return Ok(Form::Unmatched);
    };
    let hir = pattern::parse(open, &grammar.header)?;
    let form = match (&token.kind, open) {
        (TokenKind::Delimited { close, nested, .. }, _) => {
            Form::Delimited(Closer::new(open, &hir, close, *nested, &grammar.header)?)
        }
        (_, Pattern::Literal(text)) => Form::Literal(text.clone()),
        (_, Pattern::Regex(_)) => Form::Regex,
    };
    nfa.add(id, &hir)?;
    Ok(form)
}

/// Leaves in each state only the tokens that can win there.
fn drop_losers(
    dfa: &mut Dfa,
    always_competes: impl Fn(TokenId) -> bool,
    losses: &mut BTreeMap<TokenId, TokenSet>,
) {
    for state in dfa.states.iter_mut() {
        if let Some(place) = state.accepts.iter().position(|&token| always_competes(token)) {
            for loser in state.accepts.split_off(place + 1) {
                losses.entry(loser).or_default().insert(state.accepts[place]);
            }
        }
    }
}

fn shadowed(dfa: &Dfa, losses: BTreeMap<TokenId, TokenSet>) -> Vec<Shadowed> {
    let winners: TokenSet = dfa.states.iter().flat_map(|state| &state.accepts).copied().collect();
    let losers = losses.into_iter().filter(|(token, _)| !winners.contains(*token));
    losers.map(|(token, by)| Shadowed { token, by: by.iter().collect() }).collect()
}
