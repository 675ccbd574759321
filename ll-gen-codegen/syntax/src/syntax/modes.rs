//! `mode` and `lines` blocks, and the action of a token.

use ll_gen_grammar::modes::{Clause, Layout};
use ll_gen_grammar::{Loc, TokenKind};
use proc_macro2::Delimiter;

use super::ast::{self, File, Name, Symbol};
use super::attributes::Target;
use super::cst::NodeKind;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::Kind;

const CLAUSES: &str = "`newline`, `indent`, `except inside`, `also inside`, `except after`, \
    `only after`, `except before` or `except in`";

/// These declarations as they were written. Their tokens are among the file's.
#[derive(Default)]
pub struct Context {
    pub modes: Vec<Name>,
    pub includes: Vec<Include>,
    pub lines: Option<Lines>,
}

/// `include main except ":";` in a mode.
pub struct Include {
    /// As [`Placement::mode`].
    pub into: usize,
    pub from: Name,
    pub except: Vec<Symbol>,
}

/// Where a token is declared, and what it does there.
#[derive(Default)]
pub struct Placement {
    /// 0 at the top level, and otherwise 1 more than an index of [`Context::modes`].
    pub mode: usize,
    pub actions: Vec<(Action, Loc)>,
}

pub enum Action {
    Push(Name),
    Enter(Name),
    More,
    Pop,
    Switch(Name),
}

pub struct Lines {
    pub loc: Loc,
    pub clauses: Vec<(Clause, Vec<Symbol>, Loc)>,
}

impl Parser<'_> {
    /// Whether a `mode` or a `lines` block starts at `index`, rather than items of a rule.
    pub fn starts_context_block(&self, index: usize) -> bool {
        let (brace, words): (_, &[_]) = match self.token(index).text.as_str() {
            "mode" => (index + 2, &["token", "skip", "include", "#"]),
            "lines" => (index + 1, &["newline", "indent", "except", "only", "also"]),
            _ => return false,
        };
        let first = self.token(brace + 1);
        self.token(brace).kind == Kind::Open(Delimiter::Brace)
            && (first.kind == Kind::Doc || words.contains(&first.text.as_str()))
    }

    /// The `-> …` at the end of a token's declaration, if it has one.
    pub fn placement(&mut self) -> Parse<Placement> {
        let start = self.at;
        if !self.eat("->") {
            return Ok(Placement::default());
        }
        let mut actions = vec![(self.mode_action()?, self.loc_from(start))];
        while self.eat(",") {
            let start = self.at;
            actions.push((self.mode_action()?, self.loc_from(start)));
        }
        self.complete(NodeKind::ModeAction, start);
        Ok(Placement { mode: 0, actions })
    }

    fn mode_action(&mut self) -> Parse<Action> {
        let target = |parser: &mut Self| {
            parser.inside(Delimiter::Parenthesis, |it| it.name("the name of a mode"))
        };
        Ok(if self.eat_word("push") {
            Action::Push(target(self)?)
        } else if self.eat_word("switch") {
            Action::Switch(target(self)?)
        } else if self.eat_word("enter") {
            Action::Enter(target(self)?)
        } else if self.eat_word("more") {
            Action::More
        } else if self.eat_word("pop") {
            Action::Pop
        } else {
            return Err(self.expected("`push(…)`, `pop`, `switch(…)`, `enter(…)` or `more`"));
        })
    }

    pub fn mode(&mut self, file: &mut File) -> Parse<()> {
        self.bump();
        file.context.modes.push(self.name("the name of a mode")?);
        let mode = file.context.modes.len();
        self.inside(Delimiter::Brace, |parser| {
            while !parser.ends_at(parser.at) {
                parser.declaration_with(&mut |parser, attributes| {
                    if parser.peek().is_word("include") {
                        parser.check_target(&attributes, Target::Other);
                        file.context.includes.push(parser.mode_include(mode)?);
                        return Ok(NodeKind::Clause);
                    }
                    if !parser.peek().is_word("token") && !parser.peek().is_word("skip") {
                        return Err(parser.expected(
                            "`token`, `skip` or `include`, which is all that a mode has",
                        ));
                    }
                    parser.check_target(&attributes, Target::Token);
                    let mut token = parser.token_declaration(attributes)?;
                    token.placement.mode = mode;
                    file.tokens.push(token);
                    Ok(NodeKind::Token)
                });
            }
            Ok(())
        })
    }

    fn mode_include(&mut self, into: usize) -> Parse<Include> {
        self.bump();
        let from = self.name("the name of a mode")?;
        let except = if self.eat_word("except") { self.token_list()? } else { Vec::new() };
        self.semicolon()?;
        Ok(Include { into, from, except })
    }

    pub fn lines(&mut self, file: &mut File) -> Parse<()> {
        let mut lines = Lines { loc: self.bump().loc, clauses: Vec::new() };
        if let Some(first) = &file.context.lines {
            self.report(Code::DuplicateDefinition, lines.loc, "there are two `lines` blocks")
                .label(first.loc, "the first one");
            return self.inside(Delimiter::Brace, |_| Err(Reported));
        }
        self.inside(Delimiter::Brace, |parser| {
            while !parser.ends_at(parser.at) {
                let start = parser.at;
                parser.skip_docs();
                parser.clause(&mut lines, &mut file.tokens)?;
                if !parser.ends_at(parser.at) {
                    parser.expect(";")?;
                }
                parser.complete(NodeKind::Clause, start);
            }
            Ok(())
        })?;
        (file.context.lines, file.header.has_lines) = (Some(lines), true);
        Ok(())
    }

    fn clause(&mut self, lines: &mut Lines, tokens: &mut Vec<ast::Token>) -> Parse<()> {
        if self.eat_word("newline") {
            tokens
                .push(self.layout_token(Layout::Newline, "a name for the token that ends a line")?);
        } else if self.eat_word("indent") {
            tokens.push(
                self.layout_token(Layout::Indent, "a name for the token that opens a block")?,
            );
            self.eat(",");
            tokens.push(
                self.layout_token(Layout::Dedent, "a name for the token that closes a block")?,
            );
        } else {
            let start = self.at;
            let is_next = |clause: &Clause| {
                let [first, second] = clause.words();
                self.token(start).is_word(first) && self.token(start + 1).is_word(second)
            };
            let Some(clause) = Clause::ALL.into_iter().find(is_next) else {
                return Err(self.expected(CLAUSES));
            };
            self.at += 2;
            let loc = self.loc_from(start);
            lines.clauses.push((clause, self.token_list()?, loc));
        }
        Ok(())
    }

    fn layout_token(&mut self, layout: Layout, what: &str) -> Parse<ast::Token> {
        let name = self.declared_name(what)?;
        let (kind, loc) = (TokenKind::Layout(layout), name.loc);
        let (display, docs, placement) = Default::default();
        Ok(ast::Token { name: Some(name), kind, skip: false, display, docs, loc, placement })
    }
}
