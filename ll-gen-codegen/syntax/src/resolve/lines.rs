//! Looks up the tokens of a `lines` block, and checks that its clauses go together.

use ll_gen_grammar::modes::{Clause, Layout, Lines, ModeAction};
use ll_gen_grammar::{Item, ItemKind, Loc, TokenId, TokenKind};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::Symbol;

impl Resolver<'_> {
    pub fn attach_lines(&mut self) {
        let Some(written) = &self.file.context.lines else { return };
        let [newline, indent, dedent] =
            [Layout::Newline, Layout::Indent, Layout::Dedent].map(|it| self.layout_token(it));
        let mut clauses: Vec<(Clause, Vec<TokenId>)> = Vec::new();
        for (clause, symbols, loc) in &written.clauses {
            let tokens: Vec<_> =
                symbols.iter().filter_map(|it| self.clause_token(*clause, it)).collect();
            if tokens.len() == symbols.len() && self.clause_fits(*clause, &tokens, *loc, &clauses) {
                clauses.push((*clause, tokens));
            }
        }
        let Some(newline) = newline else {
            // A name that is taken has been reported, and has left its token out.
            if !self
                .file
                .tokens
                .iter()
                .any(|it| matches!(it.kind, TokenKind::Layout(Layout::Newline)))
            {
                self.bad_lines(written.loc, "this block names no token for a line end".to_owned())
                    .help("add `newline NEWLINE;`");
            }
            return;
        };
        let lines = Lines { loc: written.loc, newline, indent: indent.zip(dedent), clauses };
        self.check_shared_closers(&lines);
        self.grammar.context.lines = Some(lines);
    }

    fn bad_lines(&mut self, loc: Loc, message: String) -> &mut Diagnostic {
        self.diagnostics.report(Code::BadLines, loc, message)
    }

    fn layout_token(&mut self, layout: Layout) -> Option<TokenId> {
        let tokens = &self.grammar.tokens;
        let mut found = tokens
            .ids()
            .filter(|&id| matches!(tokens[id].kind, TokenKind::Layout(it) if it == layout));
        let first = found.next()?;
        if let Some(second) = found.next().filter(|_| layout != Layout::Dedent) {
            let word = if layout == Layout::Newline { "newline" } else { "indent" };
            self.diagnostics
                .report(
                    Code::BadLines,
                    tokens[second].loc,
                    format!("`lines` has two `{word}` clauses"),
                )
                .label(tokens[first].loc, "the first one");
        }
        Some(first)
    }

    fn clause_token(&mut self, clause: Clause, symbol: &Symbol) -> Option<TokenId> {
        let wants_skip = clause == Clause::ExceptIn;
        let meaning = match symbol {
            Symbol::Name(name) if wants_skip => Some(self.look_up_name(name)?),
            _ if wants_skip => None,
            _ => Some(self.look_up(symbol)?),
        };
        if let Some(Meaning::Token(id)) = meaning
            && id != TokenId::ERROR
            && self.grammar.tokens[id].skip == wants_skip
            && !matches!(self.grammar.tokens[id].kind, TokenKind::Layout(_))
        {
            return Some(id);
        }
        let what = if wants_skip { "the names of skips" } else { "tokens that have text" };
        self.bad_lines(symbol.loc(), format!("`{}` takes only {what}", clause.words().join(" ")));
        None
    }

    /// Whether the clause makes sense after the `earlier` ones.
    fn clause_fits(
        &mut self,
        clause: Clause,
        tokens: &[TokenId],
        loc: Loc,
        earlier: &[(Clause, Vec<TokenId>)],
    ) -> bool {
        let has = |other| earlier.iter().any(|(clause, _)| *clause == other);
        let (message, help) = if clause == Clause::OnlyAfter && has(Clause::ExceptAfter)
            || clause == Clause::ExceptAfter && has(Clause::OnlyAfter)
        {
            (
                "`only after` does not go with `except after`".to_owned(),
                "keep the one with the shorter list",
            )
        } else if !clause.has_brackets() {
            return true;
        } else if tokens.len() % 2 == 1 {
            let last = self.grammar.spell_token(tokens[tokens.len() - 1]);
            (
                format!("`{last}` has no closer"),
                "list each opener and then its closer: `\"(\" \")\" \"[\" \"]\"`",
            )
        } else if let Some(&opener) = tokens.iter().step_by(2).find(|&&opener| {
            let opens = |(other, tokens): &(Clause, Vec<TokenId>)| {
                other.has_brackets()
                    && *other != clause
                    && tokens.iter().step_by(2).any(|&it| it == opener)
            };
            earlier.iter().any(opens)
        }) {
            let opener = self.grammar.spell_token(opener);
            (
                format!("`{opener}` opens a bracket of both `except inside` and `also inside`"),
                "list it in one of them",
            )
        } else {
            return true;
        };
        self.bad_lines(loc, message).help(help);
        false
    }

    /// A `}` that ends an interpolation would be counted as the end of the `{` around the string,
    /// unless the interpolation is a bracket too.
    fn check_shared_closers(&mut self, lines: &Lines) {
        let mut pairs: Vec<&[TokenId]> = Vec::new();
        for (_, tokens) in lines.clauses.iter().filter(|(clause, _)| clause.has_brackets()) {
            pairs.extend(tokens.chunks(2));
        }
        let mut pushers = self.grammar.tokens.map(|_| false);
        for member in self.grammar.context.modes.iter().flat_map(|mode| &mode.members) {
            for action in &member.actions {
                pushers[member.token] |=
                    matches!(action, ModeAction::Push(_) | ModeAction::Enter(_));
            }
        }
        let mut faults = Vec::new();
        let mut check = |items: &[Item]| {
            let mut open = Vec::new();
            for item in items {
                let ItemKind::Token { token, .. } = item.kind else { continue };
                if pairs.iter().any(|pair| pair[1] == token)
                    && let Some(opener) = open.pop()
                {
                    if pushers[opener] && !pairs.contains(&&[opener, token][..]) {
                        faults.push((item.loc, opener, token));
                    }
                } else if pushers[token] || pairs.iter().any(|pair| pair[0] == token) {
                    open.push(token);
                }
            }
        };
        for rule in self.grammar.rules.iter() {
            rule.alternatives.iter().for_each(|alternative| check(&alternative.items));
            for item in rule.parsed_items() {
                if let ItemKind::Group(alternatives) = &item.kind {
                    alternatives.iter().for_each(|alternative| check(&alternative.items));
                }
            }
        }
        for (loc, opener, closer) in faults {
            let [opener, closer] = [opener, closer].map(|token| self.grammar.spell_token(token));
            self.bad_lines(
                loc,
                format!("`{closer}` closes `{opener}` here, and `lines` does not know that pair"),
            )
            .note("it would be counted as the end of a bracket further out")
            .help(format!("add `{opener} {closer}` to `except inside` or to `also inside`"));
        }
    }
}
