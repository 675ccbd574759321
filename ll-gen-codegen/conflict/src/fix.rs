//! Changes that may remove a conflict, and trials that show whether they do.

use std::collections::{BTreeMap, HashMap};

use ll_gen_analysis::analyze::{Analysis, analyze};
use ll_gen_grammar::{Fixity, Grammar, Level, Precedence, RuleId, TokenId};
use ll_gen_rewrite::rewrite;

use super::{Key, key};

/// Each trial rewrites and analyses the whole grammar. This is the work that they may add up to.
const BUDGET: usize = 600_000;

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
    work: usize,
}

impl<'a> Trials<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &Analysis) -> Self {
        Self { grammar, before: conflicts(analysis), after: HashMap::new(), work: analysis.work }
    }

    pub fn has_budget(&self) -> bool {
        self.work < BUDGET
    }

    pub fn verdict(&mut self, fix: &Fix, conflict: Key) -> Verdict {
        if !self.after.contains_key(fix) && self.has_budget() {
            let after = self.run(fix);
            self.after.insert(fix.clone(), after);
        }
        let Some(Some(after)) = self.after.get(fix) else { return Verdict::Unknown };
        // More lookahead makes no conflict, but factoring may then give up on an old one at
        // another place. That counts only if it could be this one.
        let counts = |other: &&Key| {
            !matches!(fix, Fix::Lookahead(_))
                || other.iter().any(|place| conflict.contains(place))
                || self.before.len() == 1
        };
        match after.get(&conflict) {
            Some(true) => Verdict::Unknown,
            None if after.keys().filter(counts).all(|other| self.before.contains_key(other)) => {
                Verdict::Removed
            }
            _ => Verdict::Remains,
        }
    }

    fn run(&mut self, fix: &Fix) -> Option<Conflicts> {
        let mut changed = self.grammar.clone();
        fix.apply(&mut changed);
        let Ok(rewritten) = rewrite(&changed) else {
            self.work += BUDGET / 8;
            return None;
        };
        let analysis = analyze(rewritten.program, changed.header.lookahead);
        self.work += rewritten.work + analysis.work;
        Some(conflicts(&analysis))
    }
}

fn conflicts(analysis: &Analysis) -> Conflicts {
    analysis
        .conflicts
        .iter()
        .map(|conflict| (key(analysis, conflict), conflict.exhausted))
        .collect()
}
