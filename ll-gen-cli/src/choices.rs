//! The choices of the grammar as written, and what decides them.
//!
//! A choice is the alternatives of a rule or a group, an option, or a repetition. Rewriting may
//! split one into several *decisions*, and copy those.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::diagnostic::counted;
use ll_gen_codegen::grammar::Grammar;
use ll_gen_codegen::program::{Nonterminal, NonterminalKind, Origin, lower};

pub struct Choices {
    /// For each alternative, and each body of an option or a repetition, its choice.
    owners: HashMap<Origin, Origin>,
}

/// What a grammar's choices cost.
pub struct Summary {
    /// The most tokens that a decision without a scan looks at, and at least 1.
    pub lookahead: usize,
    pub scanning: usize,
    /// The choices that need order, and no scan.
    pub ordered: usize,
}

impl Choices {
    pub fn new(grammar: &Grammar) -> Self {
        let mut owners = HashMap::new();
        for choice in lower(grammar).nonterminals.iter().filter(|it| it.productions.len() > 1) {
            let has_exit = choice.kind != NonterminalKind::Alternatives;
            for production in choice.productions.iter().rev().skip(has_exit.into()) {
                owners.insert(production.origin, choice.origin);
            }
        }
        Self { owners }
    }

    /// The choice that a decision of the rewritten grammar makes, or helps to make.
    pub fn of(&self, decision: &Nonterminal) -> Origin {
        // What factoring leaves of several alternatives has the origin of one of them.
        let is_factored = decision.kind == NonterminalKind::Factored;
        *self.owners.get(&decision.origin).filter(|_| is_factored).unwrap_or(&decision.origin)
    }
}

impl Summary {
    pub fn new(grammar: &Grammar, analysis: &Analysis) -> Self {
        let choices = Choices::new(grammar);
        let (mut lookahead, mut scanning, mut ordered) = (1, HashSet::new(), HashSet::new());
        for (id, decision) in analysis.decisions.entries() {
            let choice = choices.of(&analysis.program.nonterminals[id]);
            if decision.scans() {
                scanning.insert(choice);
                continue;
            }
            lookahead = lookahead.max(decision.depth);
            if !decision.preferences.is_empty() {
                ordered.insert(choice);
            }
        }
        Self { lookahead, scanning: scanning.len(), ordered: ordered.difference(&scanning).count() }
    }

    /// Whether lookahead of a bounded length decides every choice.
    pub fn is_ll(&self) -> bool {
        self.scanning + self.ordered == 0
    }
}

/// `LL(2)`, or `2 choices scan, order alone settles 1 choice`.
impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.scanning {
            _ if self.is_ll() => return write!(f, "LL({})", self.lookahead),
            0 => write!(f, "no choice scans")?,
            1 => write!(f, "1 choice scans")?,
            count => write!(f, "{count} choices scan")?,
        }
        match self.ordered {
            0 => Ok(()),
            count => write!(f, ", order alone settles {}", counted(count, "choice")),
        }
    }
}

/// Whether `#[ordered]` covers any rule.
pub fn has_order(grammar: &Grammar) -> bool {
    grammar.header.ordered || grammar.rules.iter().any(|rule| rule.ordered)
}
