//! General top-down parsing of the grammar as written, which need not be LL(k).

use ll_gen::__private::{Move, error_at};
use ll_gen::{Error, ErrorKind};
use ll_gen_codegen::grammar::{Rule, TokenId};
use ll_gen_codegen::program::NonterminalId;

use super::search::{End, Search, label};
use super::settled::Judge;
use super::{Findings, derivation, output};
use crate::arguments::{Parse, Strategy};
use crate::bnf::Bnf;
use crate::console::Console;
use crate::interpreter::{Language, Lexed, Predictive};

const DEFAULT_MAX_STEPS: usize = 1_000_000;

pub struct Backtracker<'a> {
    language: &'a Language,
    arguments: &'a Parse,
    bnf: Bnf<'a>,
    /// Where the grammar builds and that matters. Only a predictive parser knows which tokens may
    /// come next, as a contextual lexer must, and it has the last word on `greedy` and
    /// `precedence`.
    predictive: Option<Predictive<'a>>,
}

impl<'a> Backtracker<'a> {
    pub fn new(language: &'a Language, arguments: &'a Parse, console: &mut Console) -> Self {
        let is_contextual = language.grammar.header.contextual;
        let is_settled = |rule: &Rule| rule.precedence.is_some() || !rule.greedy.is_empty();
        let matters = is_contextual || language.grammar.rules.iter().any(is_settled);
        let predictive = matters.then(|| Predictive::new(language)).flatten();
        if is_contextual && predictive.is_none() {
            console.warning("#[contextual] needs a grammar that builds; all tokens compete here");
        }
        Self { language, arguments, bnf: Bnf::written(&language.grammar), predictive }
    }

    pub fn parse<'input>(&self, text: &'input [u8]) -> Findings<'input> {
        let tokens = match &self.predictive {
            Some(parser) if self.language.grammar.header.contextual => parser.lex(text),
            _ => self.language.lex(text),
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
        let (input, depth_first) = (&tokens[..tokens.len() - 1], strategy == Strategy::DepthFirst);
        let mut search = Search::new(&self.bnf, input, depth_first, self.max_steps());
        search.start(self.bnf.body(self.language.start), trace);
        let (mut allows, mut derivations) = (self.judge(tokens, text), Vec::new());
        let end = loop {
            let moves = match search.next(&mut allows) {
                Ok(moves) => moves,
                Err(end) => break Some(end),
            };
            let tree = self.language.tree(&self.bnf.program, &moves, tokens, text)?;
            let derivation = || derivation::leftmost(&tree, &self.labels(&moves));
            derivations.extend(self.arguments.derivation.then(derivation));
            findings.trees.push(tree);
            if !all {
                break None;
            }
        };
        findings.views.extend(search.trace.iter().map(ToString::to_string).chain(derivations));
        let Lexed { token, span } = tokens[search.furthest];
        let fault = end.and_then(|end| self.fault(end, token, !findings.trees.is_empty()));
        fault.map_or(Ok(()), |(kind, message)| Err(error_at(kind, span, message, text)))
    }

    /// Whether `precedence` and `greedy` let a derivation stand; `None` if there is no telling.
    fn judge(&self, tokens: &[Lexed], text: &[u8]) -> impl FnMut(&[Move]) -> Option<bool> {
        let parsed = self.predictive.as_ref().map(|parser| parser.parse(text));
        let right =
            parsed.map(|it| it.tree.filter(|_| it.errors.is_empty()).map(|it| it.to_string()));
        let judge = Judge::new(&self.bnf, tokens);
        move |moves| {
            let Some(right) = &right else { return judge.allows(moves) };
            let tree = self.language.tree(&self.bnf.program, moves, tokens, text).ok()?;
            Some(right.as_ref() == Some(&tree.to_string()))
        }
    }

    /// What is wrong, if anything, where the search came to `end` and never got past `token`.
    fn fault(&self, end: End, token: TokenId, has_trees: bool) -> Option<(ErrorKind, String)> {
        let start = &self.bnf.grammar.rules[self.language.start].name;
        let kind = match end {
            End::OutOfSteps | End::TooLongToJudge => ErrorKind::TooLarge,
            _ if has_trees => return None,
            _ if token == TokenId::END => ErrorKind::UnexpectedEnd,
            _ => ErrorKind::UnexpectedToken,
        };
        let message = match end {
            End::Exhausted => {
                format!("`{start}` does not derive this input; no attempt got past here")
            }
            End::RuledOut => "`precedence` or `greedy` rules out every tree of this input".into(),
            End::OutOfSteps => self.gave_up(has_trees),
            End::TooLongToJudge => "backtracking cannot apply `greedy` to so long an input".into(),
        };
        Some((kind, message))
    }

    fn max_steps(&self) -> usize {
        self.arguments.max_steps.unwrap_or(DEFAULT_MAX_STEPS)
    }

    /// The alternative that each rule of a derivation takes.
    fn labels(&self, moves: &[Move]) -> Vec<String> {
        let rule = |step: &Move| match *step {
            Move::Expand { nonterminal, production }
                if self.bnf.rule_at(NonterminalId(nonterminal)).is_some() =>
            {
                Some(label(&self.bnf, NonterminalId(nonterminal), production))
            }
            _ => None,
        };
        moves.iter().filter_map(rule).collect()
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
