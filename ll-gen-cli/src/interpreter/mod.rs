//! Runs a grammar without generating code for it.
//!
//! The lexer, the recognizer, recovery and the tree are the runtime's own, on tables that are
//! built here rather than compiled in. That is why results agree with a generated parser's.

mod decider;
mod instructions;
mod marks;
mod plain;
mod predictive;

pub use decider::Decider;
pub use instructions::Instructions;
use ll_gen::__private::{Builder, END, INVALID, KindInfo, Lexicon, Move, Queue};
use ll_gen::{Error, Span, TreeKind};
use ll_gen_codegen::emit::kind::Kinds;
use ll_gen_codegen::grammar::modes::ModeId;
use ll_gen_codegen::grammar::{Grammar, RuleId, TokenId};
use ll_gen_codegen::lexer::Lexer;
use ll_gen_codegen::{build_lexers, emit};
use marks::Machine;
pub use predictive::{Parsed, Predictive};

use crate::choices::has_order;

/// A token's number, or a rule's, which come after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub u16);

impl TreeKind for Kind {
    type Text = [u8];
}

pub type Tree<'input> = ll_gen::Tree<'input, Kind>;
pub type Node<'tree> = ll_gen::Node<'tree, Kind>;

/// A token of the input.
#[derive(Clone, Copy)]
pub struct Lexed {
    pub token: TokenId,
    pub span: Span,
}

/// What every strategy needs: tokens in, trees out.
pub struct Language {
    /// A `#[tree]` grammar with the rules of the user's, in which `start` is an entry point.
    pub grammar: Grammar,
    pub start: RuleId,
    /// The user's own grammar with that entry point, if it may scan and is not the same. Rust code
    /// can keep a choice from being factored, so its parser may scan where the other does not.
    coded: Option<Grammar>,
    /// Whether the user's grammar has no Rust to leave out.
    is_plain: bool,
    /// One for each mode, `main` first.
    pub lexers: Vec<Lexer>,
    /// With `extern tokens`, what the lexer makes of a word that names no token.
    unknown_name: Option<TokenId>,
    // A tree borrows its kinds for `'static`. The command has only one language, so these are leaked.
    lexicon: Lexicon<'static>,
    kinds: &'static [KindInfo<Kind>],
}

impl Language {
    /// `None` if the grammar's patterns are faulty.
    pub fn new(written: &Grammar, start: RuleId) -> Option<Self> {
        let mut grammar = plain::without_rust(written);
        // A tree needs a root.
        (grammar.rules[start].public, grammar.rules[start].inline) = (true, false);
        let may_scan = written.header.scans || has_order(written);
        let is_plain = written.header.tree && written.codes.is_empty();
        let coded = (may_scan && !is_plain).then(|| {
            let mut coded = written.clone();
            (coded.rules[start].public, coded.rules[start].inline) = (true, false);
            coded
        });
        let is_extern = grammar.header.extern_tokens.is_some();
        let unknown_name = is_extern.then(|| plain::add_blanks_and_words(&mut grammar));
        let lexers = build_lexers(&plain::with_tokens_as_names(&grammar), &mut Default::default())?;
        let lexicons =
            Vec::from_iter(lexers.iter().map(|it| Lexicon::new(it.table().leak()))).leak();
        let mut lexicon = lexicons[0];
        if !grammar.context.is_empty() {
            lexicon = lexicon.with_context(&lexicons[1..], emit::context::table(&grammar).leak());
        }
        Some(Self {
            kinds: kinds(&grammar),
            grammar,
            start,
            coded,
            is_plain,
            lexers,
            unknown_name,
            lexicon,
        })
    }

    /// The tokens of `text` when all of them compete, without skips and with `END` last.
    pub fn lex(&self, text: &[u8]) -> Vec<Lexed> {
        collect(&mut self.lexer(text))
    }

    /// The same, one by one.
    fn lexer<'a>(&'a self, text: &'a [u8]) -> impl FnMut() -> (u16, Span) + 'a {
        let earlier = self.grammar.rules.entries().take_while(|&(id, _)| id != self.start);
        let entry = earlier.filter(|(_, rule)| rule.public).count();
        let mut queue = Queue::lexing(&self.lexicon, text, entry);
        move || match queue.next_token() {
            (token, span) if Some(TokenId(token.into())) == self.unknown_name => (INVALID, span),
            known => known,
        }
    }

    /// Whether `text` is nothing but skips that leave this mode as it is.
    pub fn only_skips(&self, mode: ModeId, text: &[u8]) -> bool {
        let (mut lexer, mut at) = (self.lexicon.lexers(text).swap_remove(mode.0 as usize), 0);
        while at < text.len() {
            let lexeme = lexer.lex(at, None);
            if !lexeme.skip
                || self.grammar.context.action(mode, TokenId(lexeme.token.into())).is_some()
            {
                return false;
            }
            at = lexeme.end;
        }
        true
    }

    /// The tree for a derivation of `tokens`, which end with `END`.
    pub fn tree<'input>(
        &self,
        instructions: &Instructions,
        moves: &[Move],
        tokens: &[Lexed],
        text: &'input [u8],
    ) -> Result<Tree<'input>, Error> {
        let mut machine = Machine::new(instructions, Builder::new(text.len())?, true);
        machine.run(moves, &Vec::from_iter(tokens.iter().map(|it| it.span)));
        machine.builder.finish(text, self.kinds)
    }
}

/// The tokens up to `END`.
fn collect(next: &mut dyn FnMut() -> (u16, Span)) -> Vec<Lexed> {
    let mut tokens = Vec::new();
    loop {
        let (token, span) = next();
        tokens.push(Lexed { token: TokenId(token.into()), span });
        if token == END {
            return tokens;
        }
    }
}

fn kinds(grammar: &Grammar) -> &'static [KindInfo<Kind>] {
    let kinds = Kinds::new(grammar);
    let infos = (0..).zip(kinds.all()).map(|(number, kind)| {
        let info = if kind.skip { KindInfo::skip } else { KindInfo::new };
        info(Kind(number), kind.name.clone().leak())
    });
    infos.collect::<Vec<_>>().leak()
}
