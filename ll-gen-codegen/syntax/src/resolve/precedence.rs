//! Attaches to rules the two things that settle an ambiguity: `greedy` and `precedence`.

use ll_gen_grammar::{Fixity, ItemKind, Level, Loc, Precedence, RuleId, TokenId};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Symbol};

impl Resolver<'_> {
    pub fn attach_greedy(&mut self, rules: &[&ast::Rule]) {
        for (id, rule) in self.grammar.rules.ids().zip(rules) {
            self.grammar.rules[id].greedy = self.tokens(&rule.greedy, Code::BadAttribute);
        }
    }

    pub fn attach_precedences(&mut self) {
        for block in &self.file.precedences {
            let Some(rule) = self.owner(block) else {
                self.sound = false;
                continue;
            };
            let levels = block.levels.iter().map(|(fixity, operators)| Level {
                fixity: *fixity,
                operators: self.tokens(operators, Code::BadPrecedence),
            });
            let levels: Vec<Level> = levels.collect();
            self.check_repeats(&levels);
            self.grammar.rules[rule].precedence = Some(Precedence { levels, loc: block.loc });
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
        (!rule.all_items().any(|item| is_placeholder(&item.kind))).then_some(id)
    }

    fn check_repeats(&mut self, levels: &[Level]) {
        // Where each token was last listed: as an infix or postfix operator, and as a prefix one.
        let mut seen = self.grammar.tokens.map(|_| [None; 2]);
        for level in levels {
            for &(token, loc) in &level.operators {
                if let Some(first) =
                    seen[token][usize::from(level.fixity == Fixity::Prefix)].replace(loc)
                {
                    let message = format!("`{}` is listed twice", self.grammar.spell_token(token));
                    self.diagnostics
                        .report(Code::BadPrecedence, loc, message)
                        .label(first, "first listed here")
                        .note(
                            "a token may be one prefix operator, and one infix or postfix operator",
                        );
                    self.sound = false;
                }
            }
        }
    }

    /// Reports a rule among `symbols` under `code`.
    fn tokens(&mut self, symbols: &[Symbol], code: Code) -> Vec<(TokenId, Loc)> {
        let mut tokens = Vec::new();
        for symbol in symbols {
            match self.look_up(symbol) {
                Some(Meaning::Token(token)) => tokens.push((token, symbol.loc())),
                Some(Meaning::Rule(rule, _)) => {
                    let name = &self.grammar.rules[rule].name;
                    self.diagnostics
                        .report(
                            code,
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
