//! Changes to a grammar that may remove a conflict.

use ll_gen_grammar::{Fixity, Grammar, Level, Precedence, RuleId, TokenId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Lookahead(usize),
    /// `#[lookahead(*)]`. Where it has to serve a whole grammar, a few rules may need `#[ordered]`
    /// beside it.
    Scan {
        ordered: Vec<RuleId>,
    },
    OrderedRules(Vec<RuleId>),
    /// `#[ordered]` on the header.
    OrderedGrammar,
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
    /// What is put on a template holds for all of its instances.
    pub fn applied_to(&self, grammar: &Grammar) -> Grammar {
        let (loc, mut grammar) = (grammar.header.loc, grammar.clone());
        let placed =
            |tokens: &[TokenId]| tokens.iter().map(|&token| (token, loc)).collect::<Vec<_>>();
        match self {
            Self::Lookahead(k) => grammar.header.lookahead = *k,
            Self::Scan { .. } => (grammar.header.scans, grammar.header.lookahead) = (true, 1),
            Self::OrderedRules(_) => {}
            Self::OrderedGrammar => grammar.header.ordered = true,
            Self::Greedy { rule, tokens } => {
                for instance in grammar.instances(*rule) {
                    grammar.rules[instance].greedy.extend(placed(tokens));
                }
            }
            Self::Precedence { rule, levels } => {
                let level = |(fixity, tokens): &(Fixity, Vec<TokenId>)| Level {
                    names: Vec::new(),
                    fixity: *fixity,
                    operators: placed(tokens),
                };
                for instance in grammar.instances(*rule) {
                    let levels = levels.iter().map(level).collect();
                    grammar.rules[instance].precedence = Some(Precedence { levels, loc });
                }
            }
        }
        for &rule in self.ordered_rules() {
            for instance in grammar.instances(rule) {
                grammar.rules[instance].ordered = true;
            }
        }
        grammar
    }

    /// The rules that it puts `#[ordered]` on.
    pub fn ordered_rules(&self) -> &[RuleId] {
        match self {
            Self::Scan { ordered: rules } | Self::OrderedRules(rules) => rules,
            _ => &[],
        }
    }

    pub fn uses_order(&self) -> bool {
        matches!(self, Self::OrderedGrammar) || !self.ordered_rules().is_empty()
    }

    /// The attribute or the block, to paste.
    pub fn text(&self, grammar: &Grammar) -> String {
        let spell = |tokens: &[TokenId], between: &str| {
            tokens.iter().map(|&token| grammar.spell_token(token)).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Lookahead(k) => format!("#[lookahead({k})]"),
            Self::Scan { .. } => "#[lookahead(*)]".to_owned(),
            Self::OrderedRules(_) | Self::OrderedGrammar => "#[ordered]".to_owned(),
            Self::Greedy { tokens, .. } => {
                format!("#[greedy({})]", spell(&grammar.soft.abridged_list(tokens), ", "))
            }
            Self::Precedence { rule, levels } => {
                let level = |(fixity, tokens): &(Fixity, Vec<TokenId>)| {
                    format!("    {} {};\n", fixity.keyword(), spell(tokens, " "))
                };
                let levels: String = levels.iter().map(level).collect();
                format!("precedence {} {{\n{levels}}}", grammar.spell_declared(*rule))
            }
        }
    }
}
