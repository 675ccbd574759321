//! Patterns to a minimal byte DFA.
//!
//! Each pattern is parsed and checked, compiled to an NFA over bytes, and all are determinized
//! together. Priorities are then settled in each state, and the result is minimized. One budget
//! pays for all of this, and in advance for the table and the code that are made from the result.

mod budget;
mod byte_set;
mod closer;
mod determinize;
mod dfa;
mod interner;
mod keywords;
mod minimize;
mod misreading;
mod nfa;
mod pattern;
mod sample;
mod table;
mod translate;
mod utf8;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, Pattern, Token, TokenId, TokenKind, TokenSet};

use budget::{Budget, Exhausted};
pub use byte_set::ByteSet;
pub use closer::Closer;
use determinize::{Determinized, Opener, determinize};
pub use dfa::{Dfa, DfaState, Edge, StateId};
pub use keywords::Keywords;
pub use misreading::{Misreading, MisreadingKind, Occurrence, Probe};
use nfa::Nfa;
use translate::Classes;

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
    /// The automaton before priorities are settled. Each state lists every match, best first.
    unsettled: Dfa,
    /// For each token, the openers that cut a match of it short.
    cut_short_by: IdVec<TokenId, Vec<TokenId>>,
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

impl From<Exhausted> for FaultKind {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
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
    let too_large = |token| vec![Fault { token, kind: FaultKind::TooLarge }];
    if grammar.tokens.len() > MAX_TOKENS {
        return Err(too_large(TokenId(MAX_TOKENS as u32)));
    }
    let mut compiler = TokenCompiler {
        grammar,
        nfa: Nfa::default(),
        classes: Classes::default(),
        budget: Budget::default(),
        dearest: (0, TokenId::END),
    };
    let roles = compiler.all_tokens()?;
    let TokenCompiler { nfa, mut budget, dearest: (_, dearest), .. } = compiler;
    let openers = roles.map(|role| match role.is_delimited() {
        false => Opener::No,
        true if grammar.header.contextual && !role.skip => Opener::Contextual,
        true => Opener::Always,
    });
    let subsets = determinize(&nfa, &openers, &mut budget).map_err(too_large)?;
    let lexer = settle(grammar, roles, subsets, &mut budget).map_err(|_| too_large(dearest))?;
    lexer.overflow().map_or(Ok(lexer), |token| Err(too_large(token)))
}

/// Makes one NFA of all tokens.
struct TokenCompiler<'a> {
    grammar: &'a Grammar,
    nfa: Nfa,
    classes: Classes,
    budget: Budget,
    /// The most steps that one token has taken, and that token.
    dearest: (usize, TokenId),
}

impl TokenCompiler<'_> {
    fn all_tokens(&mut self) -> Result<IdVec<TokenId, Role>, Vec<Fault>> {
        let (mut roles, mut faults) = (IdVec::default(), Vec::new());
        for id in self.grammar.tokens.ids() {
            let (token, before) = (&self.grammar.tokens[id], self.budget.spent());
            let form = self.token(id, token);
            self.dearest = self.dearest.max((self.budget.spent() - before, id));
            match form {
                Ok(form) => _ = roles.push(Role { skip: token.skip, form, order: token.loc.start }),
                Err(FaultKind::TooLarge) => {
                    faults.push(Fault { token: self.dearest.1, kind: FaultKind::TooLarge });
                    break;
                }
                Err(kind) => faults.push(Fault { token: id, kind }),
            }
        }
        if faults.is_empty() { Ok(roles) } else { Err(faults) }
    }

    fn token(&mut self, id: TokenId, token: &Token) -> Result<Form, FaultKind> {
        let (TokenKind::Plain(open) | TokenKind::Delimited { open, .. }) = &token.kind else {
            return Ok(Form::Unmatched);
        };
        let (header, budget) = (&self.grammar.header, &mut self.budget);
        let hir = pattern::parse(open, header, &mut self.classes, budget)?;
        let form = match (&token.kind, open) {
            (TokenKind::Delimited { close, nested, .. }, _) => {
                Form::Delimited(Closer::new(open, &hir, close, *nested, header, budget)?)
            }
            (_, Pattern::Literal(text)) => Form::Literal(text.clone()),
            (_, Pattern::Regex(_)) => Form::Regex,
        };
        self.nfa.add(id, &hir, budget)?;
        Ok(form)
    }
}

/// Leaves in each state only the tokens that can win there, and minimizes the result.
fn settle(
    grammar: &Grammar,
    roles: IdVec<TokenId, Role>,
    Determinized { dfa: mut unsettled, losses: cut_short_by }: Determinized,
    budget: &mut Budget,
) -> Result<Lexer, Exhausted> {
    let contextual = grammar.header.contextual;
    let (mut winners, mut losses) = (IdVec::default(), cut_short_by.clone());
    for DfaState { accepts, .. } in unsettled.states.iter_mut() {
        budget.spend(2 * accepts.len())?;
        accepts.order_by_key(|&token| roles[token].rank());
        // Nothing can win that ranks below a token that competes everywhere.
        let last = accepts.iter().position(|&token| !contextual || roles[token].skip);
        let count = last.map_or(accepts.len(), |last| last + 1);
        for &loser in &accepts[count..] {
            losses[loser].push(accepts[count - 1]);
        }
        winners.push(accepts[..count].to_vec());
    }
    let lexer = Lexer {
        dfa: minimize::minimize(&unsettled, &winners, budget)?,
        keywords: if contextual { None } else { Keywords::find(&unsettled, &roles, budget)? },
        shadowed: shadowed(&winners, losses),
        text: !grammar.header.bytes,
        roles,
        contextual,
        unsettled,
        cut_short_by,
    };
    budget.spend(lexer.output_cost())?;
    Ok(lexer)
}

fn shadowed(
    winners: &IdVec<StateId, Vec<TokenId>>,
    mut losses: IdVec<TokenId, Vec<TokenId>>,
) -> Vec<Shadowed> {
    for tokens in winners.iter() {
        for &token in tokens {
            losses[token].clear();
        }
    }
    let mut shadowed = Vec::new();
    for token in losses.ids() {
        if !losses[token].is_empty() {
            let by: TokenSet = losses[token].iter().copied().collect();
            shadowed.push(Shadowed { token, by: by.iter().collect() });
        }
    }
    shadowed
}
