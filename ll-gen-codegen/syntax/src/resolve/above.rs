//! Resolves `#[above]`, which names a level in the `precedence` block of the rule that it calls.

use ll_gen_grammar::ItemKind;
use ll_gen_grammar::precedence::{Above, Listed};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::{Code, nearest};
use crate::syntax::ast::Symbol;

impl Resolver<'_> {
    /// On an option or a repetition, the attribute holds for each use.
    pub fn attach_above(&mut self, kind: &mut ItemKind, level: &Symbol) {
        let loc = level.loc();
        match kind {
            ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => {
                self.attach_above(&mut item.kind, level);
            }
            ItemKind::Rule { above, .. } => {
                *above = self.listed(level).map(|level| Above { level, loc });
                self.sound &= above.is_some() || self.instances.slots[self.current].is_template();
            }
            ItemKind::Token { token, .. } if self.grammar.is_placeholder(*token) => {}
            _ => {
                self.diagnostics
                    .report(Code::BadAttribute, loc, "`#[above]` belongs on a use of a rule")
                    .help("put it right before the name of the rule, inside any brackets");
                self.sound = false;
            }
        }
    }

    /// Runs once the blocks are attached.
    pub fn check_above(&mut self) {
        let grammar = &self.grammar;
        for item in grammar.rules.iter().flat_map(|rule| rule.all_items()) {
            let ItemKind::Rule { rule, above: Some(above), .. } = &item.kind else { continue };
            let (rule, level) = (&grammar.rules[*rule], grammar.spell_listed(&above.level));
            let Some(block) = &rule.precedence else {
                // A block that was lost to an error has been reported.
                let is_written = self.file.precedences.iter().any(|it| it.rule.text == rule.name);
                if !is_written && !self.file.damage.declarations {
                    let message =
                        format!("`{}` has no `precedence` block for `#[above]` to use", rule.name);
                    self.diagnostics
                        .report(Code::BadPrecedence, above.loc, message)
                        .label(rule.loc, "declared here");
                }
                self.sound = false;
                continue;
            };
            if block.level_of(&above.level).is_none() {
                let mut listed = Vec::new();
                for (each, _) in block.levels.iter().flat_map(|level| level.listed()) {
                    listed.push(grammar.spell_listed(&each));
                }
                let near = nearest(&level, listed.iter().map(String::as_str));
                let help = match near.filter(|_| matches!(above.level, Listed::Name(_))) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "give `#[above]` a token or a name that the block lists".to_owned(),
                };
                let message =
                    format!("`{level}` is not in the `precedence` block of `{}`", rule.name);
                self.diagnostics
                    .report(Code::BadPrecedence, above.loc, message)
                    .label(block.loc, "the block")
                    .help(help);
                self.sound = false;
            }
        }
    }

    fn listed(&mut self, symbol: &Symbol) -> Option<Listed> {
        let symbol = &self.substituted_symbol(symbol)?;
        if let Symbol::Name(name) = symbol
            && !matches!(self.names.get(&name.text), Some(Meaning::Token(_)))
        {
            return Some(Listed::Name(name.text.clone()));
        }
        match self.look_up(symbol)? {
            Meaning::Token(token) => Some(Listed::Token(token)),
            Meaning::Rule(..) => None,
        }
    }
}
