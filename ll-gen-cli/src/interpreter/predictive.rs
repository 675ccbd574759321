//! The table-driven predictive parser, with the recovery of a `#[tree]` grammar.

use ll_gen::__private::{Builder, Input, Log, Move, RepairedStream, StreamToken, Syntax};
use ll_gen::{Error, Recovered};
use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::program::{NonterminalId, Program};
use ll_gen_codegen::recognizer;

use super::{Language, Lexed, Tree, marks};
use crate::bnf;
use crate::console::{Console, Failure, Outcome};

/// Nothing here recurses, so nesting needs no limit.
const MAX_DEPTH: usize = usize::MAX;

pub struct Predictive<'a> {
    language: &'a Language,
    pub program: Program,
    syntax: Syntax<'static>,
    entry: usize,
}

pub struct Parsed<'input> {
    /// There unless the input is too large for a tree.
    pub tree: Option<Tree<'input>>,
    pub errors: Vec<Error>,
    /// The input as recovery has edited it. A token that it inserted is empty.
    pub tokens: Vec<Lexed>,
    /// The leftmost derivation of `tokens`.
    pub moves: Vec<Move>,
}

impl<'a> Predictive<'a> {
    /// `None` if the grammar is not LL(k), even after rewriting.
    pub fn new(language: &'a Language) -> Option<Self> {
        let Language { grammar, start, .. } = language;
        let analysis = bnf::rewritten(grammar).filter(|analysis| analysis.conflicts.is_empty())?;
        let syntax = Syntax::new(recognizer::table(grammar, &analysis).leak());
        let entry = grammar.rules.iter().take(start.0 as usize).filter(|rule| rule.public).count();
        Some(Self { language, program: analysis.program, syntax, entry })
    }

    /// For a grammar that builds. It can still fail, since `--rule` adds an entry point.
    pub fn require(language: &'a Language, console: &mut Console) -> Outcome<Self> {
        Self::new(language).ok_or_else(|| {
            let rule = &language.grammar.rules[language.start].name;
            console.error(format_args!("no predictive parser builds the tree of `{rule}` alone"));
            console.help(format_args!("`ll-gen check` shows why once `{rule}` is `pub`"));
            Failure::Faulty
        })
    }

    /// The nonterminal that every derivation starts from.
    pub fn root(&self) -> NonterminalId {
        self.program.functions[self.program.entries[self.entry]].body
    }

    pub fn parse<'input>(&self, text: &'input [u8]) -> Parsed<'input> {
        let Language { grammar, lexicon, kinds, .. } = self.language;
        let mut log = self.log(text);
        let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
        let repaired = self.syntax.repair(self.entry, input, MAX_DEPTH);
        let moves = self.syntax.derive(self.entry, repaired.tokens().iter().map(|it| it.token));
        let built = repaired.is_sentence().then(|| {
            if self.syntax.may_be_ambiguous() && !repaired.has_errors() {
                let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
                self.syntax.first_error(self.entry, input).map_or(Ok(()), Err)?;
            }
            let mut builder = Builder::new(text.len())?;
            marks::run(grammar, &self.program, &moves, &mut builder, |builder, index| {
                let StreamToken { token, span, .. } = repaired.tokens()[index];
                builder.token(token, span.end);
            });
            Ok(builder)
        });
        let tokens = tokens_of(&repaired);
        let Recovered { value, errors } = repaired.recovered_tree(built, lexicon, text, kinds);
        Parsed { tree: value, errors, tokens, moves }
    }

    /// The tokens of `text` as a contextual lexer sees them, up to `END` or an `INVALID` one.
    pub fn lex(&self, text: &[u8]) -> Vec<Lexed> {
        let input = Input::text(&self.language.lexicon, text);
        tokens_of(&self.syntax.lex_in_context(self.entry, input, MAX_DEPTH))
    }

    /// With `extern tokens`, what the user's lexer would have yielded.
    fn log(&self, text: &[u8]) -> Option<Log> {
        self.language.unknown_name?;
        let mut log = Log::default();
        for Lexed { token, span } in self.language.lex(text) {
            match token {
                TokenId::END => {}
                TokenId::INVALID => {
                    let word = String::from_utf8_lossy(&text[span.range()]);
                    log.push_error(span, format!("`{word}` is not the name of a token"));
                }
                _ => log.push(token.0 as u16, span),
            }
        }
        Some(log)
    }
}

fn tokens_of(repaired: &RepairedStream) -> Vec<Lexed> {
    let lexed = |it: &StreamToken| Lexed { token: TokenId(it.token.into()), span: it.span };
    repaired.tokens().iter().map(lexed).collect()
}
