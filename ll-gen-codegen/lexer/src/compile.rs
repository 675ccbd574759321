//! One NFA for all tokens.

use ll_gen_grammar::expression::{Expression, Operator, definitions};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, Pattern, Token, TokenId, TokenKind};

use super::alphabet::Alphabet;
use super::budget::Budget;
use super::expression::{Language, Lowerer};
use super::nfa::Nfa;
use super::{Closer, Fault, FaultKind, Form, Role};

pub(super) struct TokenCompiler<'a> {
    pub lowerer: Lowerer<'a>,
    pub nfa: Nfa,
    /// The most steps that one token has taken, and that token.
    pub dearest: (usize, TokenId),
}

impl<'a> TokenCompiler<'a> {
    pub fn new(lowerer: Lowerer<'a>) -> Self {
        Self { lowerer, nfa: Nfa::default(), dearest: (0, TokenId::END) }
    }

    pub fn all_tokens(&mut self, grammar: &Grammar) -> Result<IdVec<TokenId, Role>, Vec<Fault>> {
        let (mut roles, mut faults) = (IdVec::default(), Vec::<Fault>::new());
        for id in grammar.tokens.ids() {
            let (token, before) = (&grammar.tokens[id], self.lowerer.budget().spent());
            let form = self.token(id, token);
            self.dearest = self.dearest.max((self.lowerer.budget().spent() - before, id));
            let part = self.lowerer.culprit.take();
            // A fault in a fragment comes again with each token that uses it.
            let is_known = part.as_ref().is_some_and(|part| {
                faults.iter().any(|fault| fault.part.as_ref().is_some_and(|it| it.loc == part.loc))
            });
            match form {
                Ok(form) => _ = roles.push(Role { skip: token.skip, form, order: token.loc.start }),
                Err(FaultKind::TooLarge) => {
                    faults.push(Fault::too_large(self.dearest.1));
                    break;
                }
                Err(_) if is_known => {}
                Err(kind) => faults.push(Fault { token: id, kind, part }),
            }
        }
        if faults.is_empty() { Ok(roles) } else { Err(faults) }
    }

    fn token(&mut self, id: TokenId, token: &Token) -> Result<Form, FaultKind> {
        let (TokenKind::Plain(pattern) | TokenKind::Delimited { open: pattern, .. }) = &token.kind
        else {
            return Ok(Form::Unmatched);
        };
        let open = pattern.to_expression(token.loc);
        let language = self.lowerer.language(&open)?;
        let form = match (&token.kind, pattern) {
            (TokenKind::Delimited { close, nested, after, .. }, _) => {
                let after = after.as_deref();
                Form::Delimited(Closer::new(&open, close, *nested, after, &mut self.lowerer)?)
            }
            (_, Pattern::Literal(text)) => Form::Literal(text.clone()),
            _ if open.literal().is_some() => Form::GuardedLiteral,
            _ => Form::Regex,
        };
        match &language {
            Language::Regular(hir) => self.nfa.add(id, hir, self.lowerer.budget())?,
            Language::Automaton(dfa) => self.nfa.add_automaton(id, dfa, self.lowerer.budget())?,
        }
        Ok(form)
    }
}

/// The stand-ins that serve all literals and patterns of the grammar, if there are such.
pub(super) fn alphabet(grammar: &Grammar) -> Option<Alphabet> {
    let mut budget = Budget::default();
    let mut lowerer = Lowerer::new(&grammar.header, None, &mut budget);
    let mut written = Vec::new();
    for token in grammar.tokens.iter() {
        if let TokenKind::Plain(open) | TokenKind::Delimited { open, .. } = &token.kind {
            written.push(open.to_expression(token.loc));
        }
        if let TokenKind::Delimited { close, after, .. } = &token.kind {
            written.push(Pattern::Literal(close.clone()).to_expression(token.loc));
            written.extend(after.as_deref().cloned());
        }
    }
    let mut pending: Vec<&Expression> = written.iter().collect();
    for definition in definitions(pending.clone()) {
        pending.push(&definition.expression);
    }
    let mut patterns = Vec::new();
    while let Some(expression) = pending.pop() {
        pending.extend(&expression.operands);
        let pattern = match &expression.operator {
            Operator::Literal(text) => lowerer.literal(text),
            Operator::Regex(regex) => lowerer.regex(regex),
            _ => continue,
        };
        match pattern {
            Ok(hir) => patterns.push(hir),
            Err(FaultKind::TooLarge) => return None,
            // The fault is reported when its token is compiled.
            Err(_) => {}
        }
    }
    Alphabet::new(&patterns, &mut budget)
}
