//! Changes to a grammar that may remove a conflict.

use ll_gen_grammar::{Fixity, Grammar, Level, Precedence, RuleId, TokenId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Lookahead(usize),
    Greedy {
        rule: RuleId,
        tokens: Vec<TokenId>,
    },
    /// Loosest first.
    Precedence {
        rule: RuleId,
        levels: Vec<(Fixity, Vec<TokenId>)>,
    },
}

impl Fix {
    pub fn apply(&self, grammar: &mut Grammar) {
        let loc = grammar.header.loc;
        let placed =
            |tokens: &[TokenId]| tokens.iter().map(|&token| (token, loc)).collect::<Vec<_>>();
        match self {
            Self::Lookahead(k) => grammar.header.lookahead = *k,
            Self::Greedy { rule, tokens } => grammar.rules[*rule].greedy.extend(placed(tokens)),
            Self::Precedence { rule, levels } => {
                let level = |(fixity, tokens): &(Fixity, Vec<TokenId>)| Level {
                    names: Vec::new(),
                    fixity: *fixity,
                    operators: placed(tokens),
                };
                let levels = levels.iter().map(level).collect();
                grammar.rules[*rule].precedence = Some(Precedence { levels, loc });
            }
        }
    }

    /// The attribute or the block, to paste.
    pub fn text(&self, grammar: &Grammar) -> String {
        let spell = |tokens: &[TokenId], between: &str| {
            tokens.iter().map(|&token| grammar.spell_token(token)).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Lookahead(k) => format!("#[lookahead({k})]"),
            Self::Greedy { tokens, .. } => format!("#[greedy({})]", spell(tokens, ", ")),
            Self::Precedence { rule, levels } => {
                let level = |(fixity, tokens): &(Fixity, Vec<TokenId>)| {
                    format!("    {} {};\n", fixity.keyword(), spell(tokens, " "))
                };
                let levels: String = levels.iter().map(level).collect();
                format!("precedence {} {{\n{levels}}}", grammar.spell_rule(*rule))
            }
        }
    }
}
