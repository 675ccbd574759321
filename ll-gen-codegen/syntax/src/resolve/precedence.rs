//! Attaches to rules the two things that settle an ambiguity: `greedy` and `precedence`.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::precedence::{Listed, ListedName};
use ll_gen_grammar::{Fixity, ItemKind, Level, Loc, Precedence, RuleId, TokenId, graph};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::{Code, nearest};
use crate::syntax::ast::{self, Name, Symbol};

/// An alternative that has `#[name]`.
#[derive(Clone)]
struct Named {
    name: Name,
    alternative: Loc,
}

impl Resolver<'_> {
    pub fn attach_greedy(&mut self) {
        for id in self.grammar.rules.ids() {
            self.current = id;
            self.grammar.rules[id].greedy =
                self.greedy_tokens(&self.instances.slots[id].rule.greedy);
        }
    }

    pub fn attach_precedences(&mut self) {
        let named = self.named_alternatives();
        for block in &self.file.precedences {
            if self.instances.unused.contains(&&*block.rule.text) {
                continue;
            }
            let Some(rule) = self.owner(block) else {
                self.sound = false;
                continue;
            };
            for instance in self.grammar.instances(rule) {
                self.attach_block(instance, block, &named);
            }
        }
    }

    fn attach_block(
        &mut self,
        rule: RuleId,
        block: &ast::Precedence,
        named: &IdVec<RuleId, Vec<Named>>,
    ) {
        self.current = rule;
        let (mut visible, mut levels) = (Vec::new(), Vec::new());
        if named.iter().any(|names| !names.is_empty()) {
            for helper in self.with_helpers(rule) {
                visible.extend_from_slice(&named[helper]);
            }
        }
        for (fixity, symbols) in &block.levels {
            let mut level = Level { fixity: *fixity, operators: Vec::new(), names: Vec::new() };
            for symbol in symbols {
                if let Some(symbol) = self.substituted_symbol(symbol) {
                    self.list(rule, &visible, &symbol, &mut level);
                }
            }
            self.sound &= level.operators.len() + level.names.len() == symbols.len();
            levels.push(level);
        }
        self.check_repeats(&levels);
        self.grammar.rules[rule].precedence = Some(Precedence { levels, loc: block.loc });
    }

    /// Reports a name that one rule gives twice.
    fn named_alternatives(&mut self) -> IdVec<RuleId, Vec<Named>> {
        let mut all = IdVec::default();
        for rule in self.grammar.rules.iter() {
            let mut alternatives = Vec::from_iter(&rule.alternatives);
            for item in rule.all_items() {
                if let ItemKind::Group(group) = &item.kind {
                    alternatives.extend(group);
                }
            }
            let (mut named, mut seen) = (Vec::new(), Map::<String, Loc>::default());
            for alternative in alternatives {
                let Some((text, loc)) = alternative.name.clone() else { continue };
                let first = *seen.get_or_insert(text.clone(), loc);
                if first == loc {
                    named.push(Named { name: Name { text, loc }, alternative: alternative.loc });
                    continue;
                }
                let message = format!("`{}` has two alternatives named `{text}`", rule.name);
                self.diagnostics
                    .report(Code::DuplicateDefinition, loc, message)
                    .label(first, "the other one");
                self.sound = false;
            }
            all.push(named);
        }
        all
    }

    /// `owner`, and the rules that it leads to other than through a rule with a block.
    fn with_helpers(&self, owner: RuleId) -> Vec<RuleId> {
        let mut has_block = self.grammar.rules.map(|_| false);
        for block in &self.file.precedences {
            if let Some(Meaning::Rule(rule, _)) = self.names.get(&block.rule.text) {
                has_block[*rule] = true;
            }
        }
        graph::reach([owner], |rule| {
            let mut used = Vec::new();
            for item in self.grammar.rules[rule].all_items() {
                if let ItemKind::Rule { rule, .. } = item.kind
                    && !has_block[self.grammar.rules[rule].kind]
                {
                    used.push(rule);
                }
            }
            used
        })
    }

    /// Adds `symbol` to a level in the block of `owner`, or reports it.
    fn list(&mut self, owner: RuleId, visible: &[Named], symbol: &Symbol, level: &mut Level) {
        if let Symbol::Name(name) = symbol {
            let (text, loc) = (name.text.clone(), name.loc);
            let named = Vec::from_iter(visible.iter().filter(|it| it.name.text == text));
            let is_declared = self.names.contains_key(&text);
            if let Some(first) = named.first() {
                if is_declared {
                    let message =
                        format!("`{text}` names an alternative, and a rule or a token too");
                    self.diagnostics
                        .report(Code::BadPrecedence, loc, message)
                        .label(first.name.loc, "the alternative")
                        .help("rename the alternative");
                    return;
                }
                let alternatives = named.iter().map(|it| it.alternative).collect();
                return level.names.push(ListedName {
                    text,
                    loc,
                    helpers: Vec::new(),
                    alternatives,
                });
            }
            // Flags may have removed it from this instance.
            if self.instances.unused.contains(&&*text)
                || !is_declared
                    && self.grammar.rules[owner].instance.is_some()
                    && self.file.names_alternative(&text)
            {
                let (helpers, alternatives) = Default::default();
                return level.names.push(ListedName { text, loc, helpers, alternatives });
            }
            if !is_declared
                && let Some(near) = nearest(&text, visible.iter().map(|it| it.name.text.as_str()))
            {
                let message = format!("there is no alternative, rule or token named `{text}`");
                self.diagnostics
                    .report(Code::UnknownName, loc, message)
                    .help(format!("did you mean `{near}`?"));
                return;
            }
        }
        let loc = symbol.loc();
        match self.look_up(symbol) {
            Some(Meaning::Token(token)) => level.operators.push((token, loc)),
            Some(Meaning::Rule(rule, _)) => {
                let text = self.grammar.rules[rule].name.clone();
                if rule == self.grammar.rules[owner].kind {
                    let message = format!("`{text}` cannot be an operator in its own block");
                    self.diagnostics.report(Code::BadPrecedence, loc, message).help(format!(
                        "name the alternative, as in `#[name(Apply)] {text} {text}`, and list that"
                    ));
                    return;
                }
                let (helpers, alternatives) = (self.grammar.instances(rule), Vec::new());
                level.names.push(ListedName { text, loc, helpers, alternatives });
            }
            None => {}
        }
    }

    fn owner(&mut self, block: &ast::Precedence) -> Option<RuleId> {
        let name = &block.rule.text;
        let Meaning::Rule(id, _) = self.look_up_name(&block.rule)? else {
            let message = format!("`{name}` is a token, and a `precedence` block is for a rule");
            self.diagnostics.report(Code::BadPrecedence, block.rule.loc, message);
            return None;
        };
        let rule = &self.grammar.rules[id];
        if let Some(first) = &rule.precedence {
            let message = format!("`{name}` has two `precedence` blocks");
            self.diagnostics
                .report(Code::BadPrecedence, block.loc, message)
                .label(first.loc, "the first one");
            return None;
        }
        // A placeholder may stand for an operator, so the block cannot be checked against the rule.
        let is_placeholder = |kind: &ItemKind| match kind {
            ItemKind::Token { token, .. } => self.grammar.is_placeholder(*token),
            _ => false,
        };
        let is_faulty = |id: &RuleId| {
            self.grammar.rules[*id].all_items().any(|item| is_placeholder(&item.kind))
        };
        (!self.grammar.instances(id).iter().any(is_faulty)).then_some(id)
    }

    fn check_repeats(&mut self, levels: &[Level]) {
        let mut seen = Map::<(String, bool), Loc>::default();
        for level in levels {
            for (listed, loc) in level.listed() {
                let spelled = self.grammar.spell_listed(&listed);
                let key = (spelled.clone(), level.fixity == Fixity::Prefix);
                let first = *seen.get_or_insert(key, loc);
                if first != loc {
                    let kind = if let Listed::Token(_) = listed { "token" } else { "name" };
                    self.diagnostics
                        .report(Code::BadPrecedence, loc, format!("`{spelled}` is listed twice"))
                        .label(first, "first listed here")
                        .note(format!(
                            "a {kind} may be one prefix operator, and one infix or postfix operator"
                        ));
                    self.sound = false;
                }
            }
        }
    }

    fn greedy_tokens(&mut self, symbols: &[Symbol]) -> Vec<(TokenId, Loc)> {
        let mut tokens = Vec::new();
        for symbol in symbols {
            let Some(symbol) = &self.substituted_symbol(symbol) else { continue };
            match self.look_up(symbol) {
                Some(Meaning::Token(token)) => tokens.push((token, symbol.loc())),
                Some(Meaning::Rule(rule, _)) => {
                    let name = &self.grammar.rules[rule].name;
                    self.diagnostics
                        .report(
                            Code::BadAttribute,
                            symbol.loc(),
                            format!("`{name}` is a rule, and only tokens can stand here"),
                        )
                        .help(format!("list the tokens that `{name}` starts with"));
                }
                None => {}
            }
        }
        self.sound &= tokens.len() == symbols.len();
        tokens
    }
}
