//! Gives each mode its tokens, and each action its mode.

mod included;

use ll_gen_grammar::index::Id;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::modes::{Member, Mode, ModeAction, ModeId};
use ll_gen_grammar::{Grammar, TokenId, TokenKind, graph};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::{Code, nearest};
use crate::syntax::ast::{self, ItemKind, Name, Symbol};
use crate::syntax::modes::Action;

/// Each mode has an automaton and a budget of its own.
const MAX_MODES: usize = 100;

impl<'a> Resolver<'a> {
    /// Declares all tokens, mode by mode, if the grammar has a mode or an action. Returns whether it has.
    pub fn declare_tokens_in_modes(&mut self) -> bool {
        let file = self.file;
        if file.context.modes.is_empty()
            && file.tokens.iter().all(|it| it.placement.actions.is_empty())
        {
            return false;
        }
        let ids = self.declare_modes();
        // The literals of each mode, which may each declare the same text once.
        let mut literals = self.grammar.context.modes.map(|_| Map::default());
        literals[ModeId::MAIN] = std::mem::take(&mut self.literals);
        for at_top in [true, false] {
            for token in file.tokens.iter().filter(|it| (it.placement.mode == 0) == at_top) {
                let mode = ids[token.placement.mode];
                std::mem::swap(&mut self.literals, &mut literals[mode]);
                self.declare_member(mode, token);
                std::mem::swap(&mut self.literals, &mut literals[mode]);
            }
        }
        self.merge_literals(&literals);
        if !file.damage.declarations {
            self.check_modes(&ids);
        }
        true
    }

    /// Returns the mode of the top level and of each block.
    fn declare_modes(&mut self) -> Vec<ModeId> {
        let modes = &mut self.grammar.context.modes;
        let main = Mode::new("main", self.file.header.loc);
        let mut ids = vec![modes.push(main)];
        for Name { text, loc } in &self.file.context.modes {
            let known = modes.ids().find(|&id| modes[id].name == *text);
            match known {
                Some(ModeId::MAIN) => {
                    self.diagnostics
                        .report(Code::BadMode, *loc, "`main` is the top level of the grammar")
                        .help("declare these tokens outside any `mode`");
                }
                Some(first) => {
                    let message = format!("the mode `{text}` is defined twice");
                    self.diagnostics
                        .report(Code::DuplicateDefinition, *loc, message)
                        .label(modes[first].loc, "the other definition");
                }
                None if modes.len() > MAX_MODES => {
                    let message = format!("`{text}` is past the limit of {MAX_MODES} modes");
                    self.diagnostics.report(Code::Limit, *loc, message);
                    self.sound = false;
                    ids.resize(self.file.context.modes.len() + 1, ModeId::new(MAX_MODES));
                    break;
                }
                None => {}
            }
            ids.push(known.unwrap_or_else(|| modes.push(Mode::new(text, *loc))));
        }
        ids
    }

    fn declare_member(&mut self, mode: ModeId, token: &'a ast::Token) {
        let (count, shared) = (self.grammar.tokens.len(), self.declared_elsewhere(mode, token));
        self.declare_token(token, shared);
        if self.grammar.tokens.len() == count {
            return;
        }
        let mut id = TokenId::new(count);
        let kind = self.grammar.tokens[id].kind.clone();
        if let Some(first) = shared {
            self.grammar.tokens.pop();
            self.join(first, token, &kind);
            id = first;
        }
        let mut actions = Vec::new();
        for (action, loc) in &token.placement.actions {
            if matches!(action, Action::More) && !(token.skip && actions.is_empty()) {
                self.diagnostics.report(Code::BadMode, *loc, "`more` can only be the first action of a skip")
.note("such a skip is no token itself: its text becomes the start of the next one");
            }
            actions.extend(self.action(action));
        }
        self.grammar.context.modes[mode].members.push(Member {
            token: id,
            kind,
            actions,
            loc: token.loc,
        });
    }

    /// The token of this name, if other modes declare it and this one does not yet.
    fn declared_elsewhere(&self, mode: ModeId, token: &ast::Token) -> Option<TokenId> {
        let &Meaning::Token(id) = self.names.get(&token.name.as_ref()?.text)? else { return None };
        let is_here = self.grammar.context.modes[mode].members.iter().any(|it| it.token == id);
        (!is_here && !matches!(self.grammar.tokens[id].kind, TokenKind::Layout(_))).then_some(id)
    }

    /// Makes one kind of `first` and of a later declaration with its name.
    fn join(&mut self, first: TokenId, later: &ast::Token, kind: &TokenKind) {
        let token = &mut self.grammar.tokens[first];
        if token.skip != later.skip {
            let name = token.name.as_deref().unwrap_or_default();
            let message = format!("`{name}` is a token in one mode and a skip in another");
            self.diagnostics
                .report(Code::BadMode, later.loc, message)
                .label(token.loc, "the other declaration")
                .help("a name is one kind in all modes, so give one of them another name");
        }
        if token.display.is_none() {
            // A message must not call it by a text that it has in only some modes.
            let differs = token.kind.quoted_text().is_some_and(|it| kind.quoted_text() != Some(it));
            token.display = later.display.clone().or(token.name.clone().filter(|_| differs));
        }
        if token.docs.is_empty() {
            token.docs.clone_from(&later.docs);
        }
    }

    fn action(&mut self, action: &Action) -> Option<ModeAction> {
        Some(match action {
            Action::Push(name) => ModeAction::Push(self.look_up_mode(name)?),
            Action::Enter(name) => ModeAction::Enter(self.look_up_mode(name)?),
            Action::More => ModeAction::More,
            Action::Pop => ModeAction::Pop,
            Action::Switch(name) => ModeAction::Switch(self.look_up_mode(name)?),
        })
    }

    pub fn mode_named(&self, name: &str) -> Option<ModeId> {
        let modes = &self.grammar.context.modes;
        modes.ids().find(|&id| modes[id].name == name)
    }

    pub fn look_up_mode(&mut self, name: &Name) -> Option<ModeId> {
        let (modes, damage) = (&self.grammar.context.modes, &self.file.damage);
        let found = self.mode_named(&name.text);
        let is_lost =
            damage.truncated || damage.names.contains(&name.text) || modes.len() > MAX_MODES;
        if found.is_none() && !is_lost {
            let help = match nearest(&name.text, modes.iter().map(|mode| mode.name.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => {
                    format!("declare it with `mode {} {{ … }}`; the top level is `main`", name.text)
                }
            };
            let message = format!("there is no mode named `{}`", name.text);
            self.diagnostics.report(Code::UnknownName, name.loc, message).help(help);
        }
        found
    }

    /// A quoted literal means the token of `main` with that text, or else the only one.
    fn merge_literals(&mut self, by_mode: &[Map<String, TokenId>]) {
        let mut rivals: Map<String, TokenId> = Map::default();
        for literals in by_mode {
            for (text, token) in literals.entries() {
                let first = *self.literals.get_or_insert(text.clone(), *token);
                if first == *token || self.grammar.tokens[*token].skip {
                } else if self.grammar.tokens[first].skip {
                    self.literals.insert(text.clone(), *token);
                } else if by_mode[0].get(text) != Some(&first) {
                    rivals.insert(text.clone(), *token);
                }
            }
        }
        let mut symbols = Vec::new();
        for rule in &self.file.rules {
            rule.visit_items(&mut |item| {
                if let ItemKind::Symbol(symbol) = &item.kind {
                    symbols.push(symbol);
                }
            });
        }
        for (_, listed, _) in self.file.context.lines.iter().flat_map(|lines| &lines.clauses) {
            symbols.extend(listed);
        }
        for symbol in symbols {
            let Symbol::Literal(text, loc) = symbol else { continue };
            let key = self.key(text);
            let (Some(&one), Some(&other)) = (self.literals.get(&key), rivals.get(&key)) else {
                continue;
            };
            let [a, b] = [one, other].map(|token| self.grammar.spell_token(token));
            self.diagnostics
                .report(Code::BadMode, *loc, format!("`{text:?}` could mean `{a}` or `{b}`"))
                .label(self.grammar.tokens[one].loc, "one mode has this")
                .label(self.grammar.tokens[other].loc, "and another has this")
                .help("write the name, or give both tokens the same name to make them one kind");
        }
    }

    /// A soft keyword that no mode declares goes wherever its host is, and has the same action.
    pub fn place_soft_keywords(&mut self) {
        for keyword in self.grammar.tokens.ids() {
            let Grammar { context, soft, tokens, .. } = &mut self.grammar;
            let Some(host) = soft.host(keyword) else { continue };
            if context.modes.iter().any(|mode| mode.member(keyword).is_some()) {
                self.check_declared_keyword(host, keyword);
                continue;
            }
            for mode in context.modes.iter_mut() {
                if let Some(host) = mode.member(host) {
                    let actions = host.actions.clone();
                    let (kind, loc) = (tokens[keyword].kind.clone(), tokens[keyword].loc);
                    mode.members.push(Member { token: keyword, kind, actions, loc });
                }
            }
        }
    }

    /// The lexer does not know whether a soft keyword will be taken as its host, so the two need
    /// the same action.
    fn check_declared_keyword(&mut self, host: TokenId, keyword: TokenId) {
        let [name, word] = [host, keyword].map(|it| self.grammar.spell_token(it));
        let mut share_a_mode = false;
        for mode in self.grammar.context.modes.iter() {
            let Some((host, keyword)) = mode.member(host).zip(mode.member(keyword)) else {
                continue;
            };
            share_a_mode = true;
            if host.actions != keyword.actions {
                let message =
                    format!("`{name}` and its soft keyword `{word}` differ in their actions");
                self.diagnostics
                    .report(Code::BadMode, keyword.loc, message)
                    .label(host.loc, format!("`{name}` is declared here"))
                    .note("the lexer changes the mode before any rule decides which of them it is")
                    .help("give both the same action, or take the keyword out of `soft`");
            }
        }
        if !share_a_mode {
            let message = format!("no mode has both `{name}` and its soft keyword `{word}`");
            self.diagnostics
                .report(Code::BadMode, self.grammar.tokens[keyword].loc, message)
                .label(self.grammar.tokens[host].loc, format!("`{name}` is declared here"))
                .help(format!("declare the keyword beside `{name}`"));
        }
    }

    fn check_modes(&mut self, ids: &[ModeId]) {
        let modes = &self.grammar.context.modes;
        let mut included = modes.map(|_| Vec::new());
        for include in &self.file.context.includes {
            included[ids[include.into]].push(self.mode_named(&include.from.text));
        }
        let targets = |mode: ModeId| {
            let mut targets = Vec::from_iter(included[mode].iter().flatten().copied());
            for action in modes[mode].members.iter().flat_map(|member| &member.actions) {
                if let ModeAction::Push(target)
                | ModeAction::Enter(target)
                | ModeAction::Switch(target) = *action
                {
                    targets.push(target);
                }
            }
            targets
        };
        let mut reached = modes.map(|_| false);
        for mode in graph::reach([ModeId::MAIN], targets) {
            reached[mode] = true;
        }
        for (id, Mode { name, loc, members, .. }) in modes.entries().skip(1) {
            if members.is_empty() && included[id].is_empty() {
                self.diagnostics
                    .report(Code::BadMode, *loc, format!("the mode `{name}` has no tokens"))
                    .note("only a mode's own tokens and skips compete in it");
            } else if !reached[id] {
                self.diagnostics
                    .report(Code::UnusedMode, *loc, format!("nothing leads to the mode `{name}`"))
                    .help(format!(
                        "put `-> push({name})` or `-> switch({name})` after a token's pattern"
                    ));
            }
        }
        let actions = || self.file.tokens.iter().flat_map(|token| &token.placement.actions);
        let push = actions().find(|(action, _)| matches!(action, Action::Push(_)));
        let pop = actions().find(|(action, _)| matches!(action, Action::Pop));
        let enters = actions().any(|(action, _)| matches!(action, Action::Enter(_)));
        let (loc, message, help) = match (push, pop) {
            (None, Some((_, loc))) if !enters => (
                loc,
                "nothing pushes a mode for this to pop",
                "enter the mode with `push`, or leave it with `switch`",
            ),
            (Some((_, loc)), None) => (
                loc,
                "nothing pops the mode that this pushes",
                "an input may not end in a pushed mode, so end it with `-> pop`, or enter it with `switch`",
            ),
            _ => return,
        };
        self.diagnostics.report(Code::BadMode, *loc, message).help(help);
    }
}
