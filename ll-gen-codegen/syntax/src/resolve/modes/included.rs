//! Gives a mode the tokens of the modes that it includes.

use ll_gen_grammar::modes::{Inclusion, Member, ModeId};
use ll_gen_grammar::{TokenId, TokenKind};

use crate::diagnostic::Code;
use crate::resolve::Resolver;
use crate::resolve::symbols::Meaning;
use crate::syntax::ast::Symbol;
use crate::syntax::modes::Include;

impl Resolver<'_> {
    /// Runs after the rules, since their quoted literals are tokens of `main`.
    pub fn include_modes(&mut self) {
        let includes = &self.file.context.includes;
        if includes.is_empty() {
            return;
        }
        self.list_literals_in_main();
        for include in includes {
            self.include_mode(include);
        }
    }

    /// A token that another mode lists belongs to `main` only if `main` lists it too.
    fn list_literals_in_main(&mut self) {
        let modes = &mut self.grammar.context.modes;
        for (token, it) in self.grammar.tokens.entries() {
            let is_listed = modes.iter().any(|mode| mode.member(token).is_some());
            if matches!(it.kind, TokenKind::Plain(_)) && !is_listed {
                let member =
                    Member { token, kind: it.kind.clone(), actions: Vec::new(), loc: it.loc };
                modes[ModeId::MAIN].members.push(member);
            }
        }
    }

    fn include_mode(&mut self, Include { into, from, except }: &Include) {
        let Some(source) = self.look_up_mode(from) else { return };
        let Some(target) = self.mode_named(&self.file.context.modes[into - 1].text) else { return };
        if source >= target {
            let message = format!("`{}` is not declared before this mode", from.text);
            self.diagnostics
                .report(Code::BadMode, from.loc, message)
                .note("a mode can include `main` and the modes above it");
            return;
        }
        let mut left_out = Vec::new();
        for symbol in except {
            left_out.extend(self.excepted(source, symbol));
        }
        let (modes, soft) = (&mut self.grammar.context.modes, &self.grammar.soft);
        let own = modes[target].members.len();
        for member in modes[source].members.clone() {
            let members = &mut modes[target].members;
            let text = member.kind.quoted_text();
            let hides = |it: &Member| {
                it.token == member.token || text.is_some() && it.kind.quoted_text() == text
            };
            if !left_out.contains(&member.token)
                && !soft.host(member.token).is_some_and(|host| left_out.contains(&host))
                && !members[..own].iter().any(hides)
            {
                members.push(member);
            }
        }
        let members = own..modes[target].members.len();
        modes[target].inclusions.push(Inclusion { mode: source, except: left_out, members });
    }

    fn excepted(&mut self, source: ModeId, symbol: &Symbol) -> Option<TokenId> {
        let meaning = match symbol {
            Symbol::Name(name) => self.look_up_name(name)?,
            _ => self.look_up(symbol)?,
        };
        let mode = &self.grammar.context.modes[source];
        if let Meaning::Token(token) = meaning
            && mode.member(token).is_some()
        {
            return Some(token);
        }
        let message = format!("this is no token or skip of the mode `{}`", mode.name);
        self.diagnostics.report(Code::BadMode, symbol.loc(), message);
        None
    }
}
