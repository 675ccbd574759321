//! Changes that may remove a conflict, and trials that show whether they do.

use std::collections::{BTreeMap, HashMap};

use super::{Key, key};
use crate::analyze::{Analysis, analyze};
use crate::grammar::{Fixity, Grammar, Level, Precedence, RuleId, TokenId};
use crate::rewrite::rewrite;

/// Each trial rewrites and analyses the whole grammar. A small one gets the most trials, and a
/// large one as many as come to this many parts, but a few in any case.
const TRIALS: (usize, usize) = (3, 48);
const PARTS_BUDGET: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

/// The conflicts of a grammar, and for each whether the analysis gave up on it.
type Conflicts = BTreeMap<Key, bool>;

#[derive(PartialEq, Eq)]
pub enum Verdict {
    /// The conflict is gone, and no other has come.
    Removed,
    Remains,
    /// The changed grammar is refused or too costly, or the trials are used up.
    Unknown,
}

pub struct Trials<'a> {
    grammar: &'a Grammar,
    before: Conflicts,
    after: HashMap<Fix, Option<Conflicts>>,
    left: usize,
}

impl<'a> Trials<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &Analysis) -> Self {
        let left = (PARTS_BUDGET / analysis.program.parts.len().max(1)).clamp(TRIALS.0, TRIALS.1);
        Self { grammar, before: conflicts(analysis), after: HashMap::new(), left }
    }

    pub fn has_budget(&self) -> bool {
        self.left > 0
    }

    pub fn verdict(&mut self, fix: &Fix, conflict: Key) -> Verdict {
        if !self.after.contains_key(fix) && self.has_budget() {
            self.left -= 1;
            let mut changed = self.grammar.clone();
            fix.apply(&mut changed);
            let analysis =
                rewrite(&changed).map(|done| analyze(done.program, changed.header.lookahead));
            self.after.insert(fix.clone(), analysis.ok().as_ref().map(conflicts));
        }
        let Some(Some(after)) = self.after.get(fix) else { return Verdict::Unknown };
        match after.get(&conflict) {
            Some(true) => Verdict::Unknown,
            None if after.keys().all(|other| self.before.contains_key(other)) => Verdict::Removed,
            _ => Verdict::Remains,
        }
    }
}

fn conflicts(analysis: &Analysis) -> Conflicts {
    analysis
        .conflicts
        .iter()
        .map(|conflict| (key(analysis, conflict), conflict.exhausted))
        .collect()
}
