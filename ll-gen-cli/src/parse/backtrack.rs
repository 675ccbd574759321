//! General top-down parsing of the grammar as written, which need not be LL(k).

use ll_gen::__private::{Move, error_at};
use ll_gen::{Error, ErrorKind};
use ll_gen_codegen::conflict::general::{self, Derivation, End, Filter, Parser, Ruling, Search};
use ll_gen_codegen::grammar::{Rule, TokenId};
use ll_gen_codegen::program::Symbol;

use super::{Findings, derivation, output, trace};
use crate::arguments::{Parse, Strategy};
use crate::bnf::Bnf;
use crate::choices::has_order;
use crate::console::Console;
use crate::interpreter::{Instructions, Language, Lexed, Predictive, Tree};

const DEFAULT_MAX_STEPS: usize = 1_000_000;
/// To test `greedy` on a finished tree takes cubic time, so it has limits of its own.
const LONGEST_GREEDY_INPUT: usize = 199;
const GREEDY_BUDGET: usize = 50_000_000;

pub struct Backtracker<'a> {
    language: &'a Language,
    arguments: &'a Parse,
    bnf: &'a Bnf<'a>,
    parser: Parser<'a>,
    /// There if the grammar builds, and has `#[contextual]`, `#[ordered]`, `greedy` or `precedence`.
    /// A contextual lexer needs it to know which tokens may come next, and its tree is the one that
    /// the others pick.
    predictive: Option<Predictive<'a>>,
    instructions: Instructions,
}

impl<'a> Backtracker<'a> {
    pub fn new(
        language: &'a Language,
        bnf: &'a Bnf<'a>,
        arguments: &'a Parse,
        console: &mut Console,
    ) -> Self {
        let is_contextual = language.grammar.header.contextual;
        let is_settled = |rule: &Rule| rule.precedence.is_some() || !rule.greedy.is_empty();
        let needs_first_tree = has_order(&language.grammar) && !arguments.all;
        let matters =
            is_contextual || needs_first_tree || language.grammar.rules.iter().any(is_settled);
        let predictive = matters.then(|| Predictive::new(language, None)).flatten();
        if is_contextual && predictive.is_none() {
            console.warning("#[contextual] needs a grammar that builds; all tokens compete here");
        }
        if needs_first_tree && predictive.is_none() {
            console.warning("#[ordered] needs a grammar that builds; any tree may come first here");
        }
        let parser = Parser::new(bnf.grammar, &bnf.program, &bnf.sets);
        let instructions = Instructions::new(&language.grammar, &bnf.program);
        Self { language, arguments, bnf, parser, predictive, instructions }
    }

    pub fn parse<'input>(&self, text: &'input [u8]) -> Findings<'input> {
        let tokens = match &self.predictive {
            Some(parser) => parser.lex(text),
            None => self.language.lex(text),
        };
        let mut findings = Findings::default();
        let listing = || output::tokens(self.bnf.grammar, &tokens, text);
        findings.views.extend(self.arguments.tokens.then(listing));
        let outcome = match tokens.iter().find(|lexed| lexed.token == TokenId::INVALID) {
            Some(invalid) => {
                let message = "no token of the grammar fits here".to_owned();
                Err(error_at(ErrorKind::InvalidToken, invalid.span, message, text))
            }
            None => self.search(&tokens, text, &mut findings),
        };
        findings.errors.extend(outcome.err());
        findings
    }

    /// `tokens` end with `END`.
    fn search<'input>(
        &self,
        tokens: &[Lexed],
        text: &'input [u8],
        findings: &mut Findings<'input>,
    ) -> Result<(), Error> {
        let Parse { strategy, all, trace, .. } = *self.arguments;
        let strategy = match strategy {
            Strategy::DepthFirst => general::Strategy::DepthFirst,
            _ => general::Strategy::BreadthFirst,
        };
        let input: Vec<TokenId> = tokens[..tokens.len() - 1].iter().map(|it| it.token).collect();
        let (start, steps) = (self.language.start, self.max_steps());
        let mut search = Search::new(&self.parser, start, &input, strategy, steps, trace);
        let (mut allows, mut derivations) = (self.judge(&input, tokens, text), Vec::new());
        let end = loop {
            let found = match search.derive(&mut allows) {
                Ok(found) => found,
                Err(end) => break Some(end),
            };
            let tree = self.tree(&found, tokens, text)?;
            let derivation = || derivation::leftmost(&tree, &self.labels(&found));
            derivations.extend(self.arguments.derivation.then(derivation));
            findings.trees.push(tree);
            if !all {
                break None;
            }
        };
        findings.views.extend(trace::backtracking(self.bnf, &search, &tokens[..input.len()]));
        findings.views.extend(derivations);
        let Lexed { token, span } = tokens[search.furthest];
        let fault = end.and_then(|end| self.fault(end, token, !findings.trees.is_empty()));
        fault.map_or(Ok(()), |(kind, message)| Err(error_at(kind, span, message, text)))
    }

    /// Whether `precedence` and `greedy` let a derivation stand, and without `--all` whether order
    /// picks it; `None` if there is no telling.
    fn judge<'s>(
        &'s self,
        input: &'s [TokenId],
        tokens: &'s [Lexed],
        text: &'s [u8],
    ) -> impl FnMut(&Derivation) -> Option<bool> {
        let wants_losers = self.arguments.all && has_order(self.bnf.grammar);
        let parsed = self.predictive.as_ref().filter(|_| !wants_losers).map(|it| it.parse(text));
        // These errors do not mean that the input has no tree.
        let is_undecided =
            |error: &Error| matches!(error.kind(), ErrorKind::Ambiguous | ErrorKind::TooComplex);
        let parsed = parsed.filter(|it| !it.errors.first().is_some_and(is_undecided));
        let right =
            parsed.map(|it| it.tree.filter(|_| it.errors.is_empty()).map(|it| it.to_string()));
        let has_greedy = self.bnf.grammar.rules.iter().any(|rule| !rule.greedy.is_empty());
        let is_too_long = has_greedy && input.len() > LONGEST_GREEDY_INPUT;
        let mut filter =
            Filter::new(&self.parser, input, if is_too_long { 0 } else { GREEDY_BUDGET });
        move |derivation| {
            if let Some(right) = &right {
                let tree = self.tree(derivation, tokens, text).ok()?;
                return Some(right.as_ref() == Some(&tree.to_string()));
            }
            match filter.rule_on(derivation) {
                Ruling::Allowed => Some(true),
                Ruling::RuledOut(_) => Some(false),
                Ruling::Unknown => None,
            }
        }
    }

    fn tree<'input>(
        &self,
        derivation: &Derivation,
        tokens: &[Lexed],
        text: &'input [u8],
    ) -> Result<Tree<'input>, Error> {
        let moves = derivation.0.iter().map(|vertex| match vertex.symbol {
            Symbol::Token(token) => Move::Match { token: token.0 as u16 },
            Symbol::Nonterminal(id) => {
                Move::Expand { nonterminal: id.0, production: vertex.production }
            }
        });
        self.language.tree(&self.instructions, &moves.collect::<Vec<_>>(), tokens, text)
    }

    /// What is wrong, if anything, where the search came to `end` and never got past `token`.
    fn fault(&self, end: End, token: TokenId, has_trees: bool) -> Option<(ErrorKind, String)> {
        let start = self.bnf.grammar.rule_name(self.language.start);
        let kind = match end {
            End::OutOfSteps | End::Undecided => ErrorKind::TooLarge,
            _ if has_trees => return None,
            _ if token == TokenId::END => ErrorKind::UnexpectedEnd,
            _ => ErrorKind::UnexpectedToken,
        };
        let message = match end {
            End::Exhausted => {
                format!("`{start}` does not derive this input; no attempt got past here")
            }
            End::RuledOut => {
                "a predicate, `precedence` or `greedy` rules out every tree of this input".into()
            }
            End::OutOfSteps => self.gave_up(has_trees),
            End::Undecided => "backtracking cannot apply `greedy` to so long an input".into(),
        };
        Some((kind, message))
    }

    fn max_steps(&self) -> usize {
        self.arguments.max_steps.unwrap_or(DEFAULT_MAX_STEPS)
    }

    /// The alternative that each rule of a derivation takes.
    fn labels(&self, derivation: &Derivation) -> Vec<String> {
        let rules = derivation.0.iter().filter(|it| self.parser.rule_at(it.symbol).is_some());
        rules
            .filter_map(|it| Some(self.bnf.label(it.symbol.nonterminal()?, it.production)))
            .collect()
    }

    fn gave_up(&self, has_trees: bool) -> String {
        let result = if has_trees { "and there may be more trees" } else { "with no verdict" };
        let other = match self.arguments.strategy {
            Strategy::DepthFirst if !has_trees => ", or try --strategy breadth-first",
            _ => "",
        };
        format!("gave up after {} steps, {result}; raise --max-steps{other}", self.max_steps())
    }
}
