//! The table-driven predictive parser, with the recovery of a `#[tree]` grammar.

use ll_gen::__private::{Builder, Derivation, Input, Log, Move, RepairedStream, StreamToken};
use ll_gen::{Error, Recovered};
use ll_gen_codegen::grammar::TokenId;

use super::{Decider, Language, Lexed, Tree, marks};
use crate::console::{Console, Failure, Outcome};

/// Nothing here recurses, so nesting needs no limit.
const MAX_DEPTH: usize = usize::MAX;

pub struct Predictive<'a> {
    language: &'a Language,
    pub decider: Decider,
    coded: Option<Decider>,
}

pub struct Parsed<'input> {
    /// There unless the input is too large for a tree, or a scan has reached the limit on work.
    pub tree: Option<Tree<'input>>,
    pub errors: Vec<Error>,
    /// The input as recovery has edited it. A token that it inserted is empty.
    pub tokens: Vec<Lexed>,
    /// The leftmost derivation of `tokens`, as far as the parser got. `None` if it gave up.
    pub derivation: Option<Derivation>,
}

impl<'a> Predictive<'a> {
    /// `None` if the grammar has conflicts, even after rewriting.
    pub fn new(language: &'a Language) -> Option<Self> {
        let coded = match &language.coded {
            Some(grammar) => Some(Decider::new(grammar, language.start)?),
            None => None,
        };
        Some(Self { language, decider: Decider::new(&language.grammar, language.start)?, coded })
    }

    /// For a grammar that builds. It can still fail, since `--rule` adds an entry point.
    pub fn require(language: &'a Language, console: &mut Console) -> Outcome<Self> {
        Self::new(language).ok_or_else(|| {
            let rule = language.grammar.rule_name(language.start);
            console.error(format_args!("no predictive parser builds the tree of `{rule}` alone"));
            console.help(format_args!("`ll-gen check` shows why once `{rule}` is `pub`"));
            Failure::Faulty
        })
    }

    /// The decider that scans just where the user's generated parser does.
    pub fn generated(&self) -> &Decider {
        self.coded.as_ref().unwrap_or(&self.decider)
    }

    /// Like a generated parser, it turns to recovery only once a parse has failed. Recovery follows
    /// every reading of the whole input, so it can reach the limit on work where no scan does.
    pub fn parse<'input>(&self, text: &'input [u8]) -> Parsed<'input> {
        let (tokens, lexicon) = (self.lex(text), &self.language.lexicon);
        let mut derivation = self.generated().derive(&tokens, false);
        if derivation.is_too_complex {
            let Decider { ref syntax, entry, .. } = *self.generated();
            let (next, input) = (tokens[derivation.matched].span, Input::text(lexicon, text));
            let errors = vec![syntax.explain(entry, &derivation, next, input)];
            return Parsed { tree: None, errors, tokens, derivation: None };
        }
        if self.coded.is_some() {
            derivation = self.decider.derive(&tokens, false);
        }
        let program = &self.decider.analysis.program;
        if derivation.matched == tokens.len()
            && let Ok(tree) = self.language.tree(program, &derivation.moves, &tokens, text)
        {
            return Parsed {
                tree: Some(tree),
                errors: Vec::new(),
                tokens,
                derivation: Some(derivation),
            };
        }
        self.recover(text)
    }

    /// The tokens of `text`, up to `END`. A contextual lexer stops at an `INVALID` one.
    pub fn lex(&self, text: &[u8]) -> Vec<Lexed> {
        if !self.language.grammar.header.contextual {
            return self.language.lex(text);
        }
        let input = Input::text(&self.language.lexicon, text);
        tokens_of(&self.decider.syntax.lex_in_context(self.decider.entry, input, MAX_DEPTH))
    }

    /// For tokens that recovery gave up on: moves that lead up to that place.
    pub fn moves_before_error(&self, tokens: &[Lexed]) -> Vec<Move> {
        self.decider.syntax.derive(self.decider.entry, tokens.iter().map(|it| it.token.0 as u16))
    }

    fn recover<'input>(&self, text: &'input [u8]) -> Parsed<'input> {
        let Language { grammar, lexicon, kinds, .. } = self.language;
        let Decider { ref analysis, ref syntax, entry } = self.decider;
        let mut log = self.log(text);
        let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
        let repaired = syntax.repair(entry, input, MAX_DEPTH);
        let tokens = tokens_of(&repaired);
        let mut derivation = None;
        let built = repaired.is_sentence().then(|| {
            let derivation = derivation.insert(self.decider.derive(&tokens, repaired.has_errors()));
            if let Some(next) = tokens.get(derivation.matched) {
                let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
                return Err(syntax.explain(entry, derivation, next.span, input));
            }
            let mut builder = Builder::new(text.len())?;
            let moves = &derivation.moves;
            marks::run(grammar, &analysis.program, moves, &mut builder, |builder, index| {
                let StreamToken { token, span, .. } = repaired.tokens()[index];
                builder.token(token, span.end);
            });
            Ok(builder)
        });
        let Recovered { value, errors } = repaired.recovered_tree(built, lexicon, text, kinds);
        Parsed { tree: value, errors, tokens, derivation }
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
