//! The table-driven predictive parser, with the recovery of a `#[tree]` grammar.

use ll_gen::__private::{
    Builder, Derivation, END, Hole, Input, Log, Move, RepairedStream, in_shape,
};
use ll_gen::{Error, Recovered, Span};
use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::emit::kind::Kinds;
use ll_gen_codegen::grammar::TokenId;

use super::{Decider, Instructions, Language, Lexed, Machine, Tree};
use crate::console::{Console, Failure, Outcome};

/// Nothing here recurses, so nesting needs no limit.
const MAX_DEPTH: usize = usize::MAX;

pub struct Predictive<'a> {
    language: &'a Language,
    pub decider: Decider,
    coded: Option<Decider>,
    instructions: Instructions,
    /// Whether a parse is to be traced.
    pub keeps_tokens: bool,
}

pub struct Parsed<'input> {
    /// There unless the input is too large for a tree, or a scan has reached the limit on work.
    pub tree: Option<Tree<'input>>,
    pub errors: Vec<Error>,
    /// The input as recovery has edited it, if it had to and [`Predictive::keeps_tokens`].
    repaired: Option<Vec<Lexed>>,
    /// Whether it had to. An ambiguity is an error that needs no repair.
    is_repaired: bool,
}

impl<'a> Predictive<'a> {
    /// `None` if the grammar has conflicts, even after rewriting. `built` is the analysis of the
    /// user's grammar, if that is at hand and has the same entry points.
    pub fn new(language: &'a Language, mut built: Option<Analysis>) -> Option<Self> {
        let mut decider = |grammar, is_the_users: bool| match built.take_if(|_| is_the_users) {
            Some(analysis) => Some(Decider::with_analysis(grammar, language.start, analysis)),
            None => Decider::new(grammar, language.start),
        };
        let coded = match &language.coded {
            Some(grammar) => Some(decider(grammar, true)?),
            None => None,
        };
        let decider = decider(&language.grammar, language.is_plain)?;
        let instructions = Instructions::new(&language.grammar, &decider.analysis.program);
        Some(Self { language, decider, coded, instructions, keeps_tokens: false })
    }

    /// For a grammar that builds. It can still fail, since `--rule` adds an entry point.
    pub fn require(
        language: &'a Language,
        built: Option<Analysis>,
        console: &mut Console,
    ) -> Outcome<Self> {
        Self::new(language, built).ok_or_else(|| {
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
        let Ok(builder) = Builder::new(text.len()) else { return self.recover(text) };
        let mut machine = Machine::new(&self.instructions, builder, true);
        let mut build = || {
            self.decider
                .stream(&mut self.lexer(text), false, &mut |moves, spans| machine.run(moves, spans))
        };
        let generated = match &self.coded {
            Some(coded) => coded.stream(&mut self.lexer(text), false, &mut |_, _| {}),
            None => build(),
        };
        if let Err(limit @ Some(_)) = generated {
            let Decider { syntax, entry, .. } = *self.generated();
            let errors =
                vec![syntax.explain(entry, limit, Input::text(&self.language.lexicon, text))];
            return Parsed { tree: None, errors, repaired: None, is_repaired: false };
        }
        let is_valid = if self.coded.is_some() { build() } else { generated }.is_ok();
        match Some(machine.builder)
            .filter(|_| is_valid)
            .map(|it| it.finish(text, self.language.kinds))
        {
            Some(Ok(tree)) => {
                Parsed { tree: Some(tree), errors: Vec::new(), repaired: None, is_repaired: false }
            }
            _ => self.recover(text),
        }
    }

    /// The tokens of `text`, up to `END`. A contextual lexer stops at an `INVALID` one.
    pub fn lex(&self, text: &[u8]) -> Vec<Lexed> {
        if self.language.grammar.header.contextual {
            tokens_of(&self.lex_in_context(text))
        } else {
            self.language.lex(text)
        }
    }

    /// The input of a parse as recovery has edited it. A token that it inserted is empty.
    pub fn tokens(&self, parsed: &Parsed<'_>, text: &[u8]) -> Vec<Lexed> {
        parsed.repaired.clone().unwrap_or_else(|| self.lex(text))
    }

    /// The leftmost derivation of those, as far as the parser got. `None` if recovery gave up.
    pub fn derivation(&self, parsed: &Parsed<'_>, tokens: &[Lexed]) -> Option<Derivation> {
        let is_sentence = tokens.last().is_some_and(|last| last.token == TokenId::END);
        is_sentence.then(|| self.decider.derive(tokens, parsed.is_repaired))
    }

    fn lexer<'b>(&'b self, text: &'b [u8]) -> Box<dyn FnMut() -> (u16, Span) + 'b> {
        if !self.language.grammar.header.contextual {
            return Box::new(self.language.lexer(text));
        }
        let (stream, mut count) = (self.lex_in_context(text), 0);
        Box::new(move || next_of(&stream, &mut count))
    }

    fn lex_in_context(&self, text: &[u8]) -> RepairedStream {
        let input = Input::text(&self.language.lexicon, text);
        self.decider.syntax.lex_in_context(self.decider.entry, input, MAX_DEPTH)
    }

    /// For tokens that recovery gave up on: moves that lead up to that place.
    pub fn moves_before_error(&self, tokens: &[Lexed]) -> Vec<Move> {
        self.decider.syntax.derive(self.decider.entry, tokens.iter().map(|it| it.token.0 as u16))
    }

    fn recover<'input>(&self, text: &'input [u8]) -> Parsed<'input> {
        let Language { lexicon, kinds, .. } = self.language;
        let Decider { syntax, entry, .. } = self.decider;
        let mut log = self.log(text);
        let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
        let repaired = syntax.repair(entry, input, MAX_DEPTH);
        let tokens = self.keeps_tokens.then(|| tokens_of(&repaired));
        let is_repaired = repaired.has_errors();
        let built = repaired.is_sentence().then(|| {
            let (mut machine, mut count) =
                (Machine::new(&self.instructions, Builder::new(text.len())?, false), 0);
            let (next, visit) =
                (&mut || next_of(&repaired, &mut count), &mut |moves: &_, spans: &_| {
                    machine.run(moves, spans)
                });
            if let Err(stopped) = self.decider.stream(next, is_repaired, visit) {
                let input = log.as_mut().map_or_else(|| Input::text(lexicon, text), Input::log);
                return Err(syntax.explain(entry, stopped, input));
            }
            Ok(machine.builder)
        });
        let mut recovered = repaired.recovered_tree(built, lexicon, text, kinds);
        let grammar = &self.language.grammar;
        if let Some(smallest) = grammar.views.smallest.get(entry) {
            // The command's trees have neither tags nor named alternatives.
            let kinds = Kinds::new(grammar);
            let plain = |number| kinds.plain(usize::from(number) % grammar.views.numbers) as u16;
            let hole = |&(number, children)| match children {
                Some(children) => Hole::Rule(plain(number), children),
                None => Hole::Token(plain(number)),
            };
            recovered = in_shape(recovered, &Vec::from_iter(smallest.iter().map(hole)));
        }
        let Recovered { value, errors } = recovered;
        Parsed { tree: value, errors, repaired: tokens, is_repaired }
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

/// The token after the first `count`, or else `END`.
fn next_of(stream: &RepairedStream, count: &mut usize) -> (u16, Span) {
    *count += 1;
    stream.get(*count - 1).map_or((END, Span::default()), |it| (it.token, it.span))
}

fn tokens_of(repaired: &RepairedStream) -> Vec<Lexed> {
    let tokens = (0..).map_while(|number| repaired.get(number));
    tokens.map(|it| Lexed { token: TokenId(it.token.into()), span: it.span }).collect()
}
