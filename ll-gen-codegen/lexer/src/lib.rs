//! Patterns to a minimal byte DFA.
//!
//! Each pattern is parsed and checked, compiled to an NFA over bytes, and all are determinized
//! together. A token with a difference or a predicate gets a DFA of its own first. Priorities are
//! then settled in each state, and the result is minimized. One budget pays for all of this, and
//! in advance for the table and the code that are made from the result.

mod alphabet;
mod budget;
mod byte_set;
mod closer;
mod compile;
mod condition;
mod derivative;
mod determinize;
mod dfa;
mod expression;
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

use ll_gen_grammar::expression::Expression;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};

use alphabet::Alphabet;
use budget::{Budget, Exhausted};
pub use byte_set::ByteSet;
pub use closer::Closer;
use compile::TokenCompiler;
pub use condition::{ConditionId, Glance};
use determinize::{Determinized, Opener, determinize};
pub use dfa::{Dfa, DfaState, Edge, StateId};
use expression::Lowerer;
pub use keywords::Keywords;
pub use misreading::{Misreading, MisreadingKind, Occurrence, Probe};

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
    pub conditions: IdVec<ConditionId, Dfa>,
    /// With one, all automata read stand-ins in place of the characters outside ASCII.
    alphabet: Option<Alphabet>,
    /// The automaton before priorities are settled. Each state lists every match, best first.
    unsettled: Dfa,
    /// For each token, the openers that cut a match of it short.
    cut_short_by: IdVec<TokenId, Vec<TokenId>>,
}

impl Lexer {
    /// Whether `host` matches every text that `token` does, whatever follows it.
    pub fn covers(&self, host: TokenId, token: TokenId) -> bool {
        let is_covered = |it: &DfaState| it.accepts.contains(&host) && it.condition(host).is_none();
        self.unsettled.states.iter().filter(|it| it.accepts.contains(&token)).all(is_covered)
    }

    pub fn has_stand_ins(&self) -> bool {
        self.alphabet.is_some()
    }

    /// The bytes of the input that an edge on one of these may take.
    pub fn sources(&self, bytes: ByteSet) -> ByteSet {
        if self.has_stand_ins() { Alphabet::sources(bytes) } else { bytes }
    }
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
    /// An expression that is one literal, with any predicates beside it.
    GuardedLiteral,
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
            Form::GuardedLiteral => 1,
            Form::Literal(_) => 2,
            Form::Regex | Form::Unmatched => 3,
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
    /// What is at fault, unless it is the token as a whole. It may stand in a fragment.
    pub part: Option<Expression>,
}

impl Fault {
    fn too_large(token: TokenId) -> Self {
        Self { token, kind: FaultKind::TooLarge, part: None }
    }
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
    /// What follows `~` matches something other than one character.
    LongComplement,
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
    if grammar.tokens.len() > MAX_TOKENS {
        return Err(vec![Fault::too_large(TokenId(MAX_TOKENS as u32))]);
    }
    // Looking up stand-ins takes time, so a lexer that is small without them does without.
    let mut budget = Budget::watching_tails();
    let lexer = build_over(grammar, None, &mut budget);
    if lexer.is_ok() || !budget.has_too_many_tails() {
        return lexer;
    }
    build_over(grammar, compile::alphabet(grammar), &mut Budget::default())
}

fn build_over(
    grammar: &Grammar,
    alphabet: Option<Alphabet>,
    budget: &mut Budget,
) -> Result<Lexer, Vec<Fault>> {
    let too_large = |token| vec![Fault::too_large(token)];
    let mut compiler = TokenCompiler::new(Lowerer::new(&grammar.header, alphabet.as_ref(), budget));
    let roles = compiler.all_tokens(grammar)?;
    let TokenCompiler { nfa, lowerer, dearest: (_, dearest) } = compiler;
    let conditions = lowerer.conditions.automata;
    let openers = roles.map(|role| match role.is_delimited() {
        false => Opener::No,
        true if grammar.header.contextual && !role.skip => Opener::Contextual,
        true => Opener::Always,
    });
    let subsets = determinize(&nfa, &openers, budget).map_err(too_large)?;
    let lexer = settle(grammar, roles, subsets, budget).map_err(|_| too_large(dearest))?;
    let lexer = Lexer { conditions, alphabet, ..lexer };
    budget.spend(lexer.output_cost()).map_err(|_| too_large(dearest))?;
    lexer.overflow(dearest).map_or(Ok(lexer), |token| Err(too_large(token)))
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
    for DfaState { accepts, conditions, .. } in unsettled.states.iter_mut() {
        budget.spend(2 * accepts.len())?;
        accepts.order_by_key(|&token| roles[token].rank());
        // Nothing can win that ranks below a token that competes everywhere, whatever follows.
        let last = accepts.iter().position(|&token| {
            (!contextual || roles[token].skip) && conditions.iter().all(|it| it.0 != token)
        });
        let count = last.map_or(accepts.len(), |last| last + 1);
        for &loser in &accepts[count..] {
            losses[loser].push(accepts[count - 1]);
        }
        winners.push(accepts[..count].to_vec());
    }
    let unicode_case = grammar.header.unicode_case;
    Ok(Lexer {
        dfa: minimize::minimize(&unsettled, &winners, budget)?,
        keywords: if contextual {
            None
        } else {
            Keywords::find(&unsettled, &winners, &roles, unicode_case, budget)?
        },
        shadowed: shadowed(&winners, losses),
        text: !grammar.header.bytes,
        roles,
        contextual,
        unsettled,
        cut_short_by,
        conditions: IdVec::default(),
        alphabet: None,
    })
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
