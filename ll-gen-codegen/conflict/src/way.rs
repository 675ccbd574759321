//! What each production of a conflict means in the grammar as written.

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::{Nonterminal, NonterminalKind, Origin, Production, Program, Symbol};
use ll_gen_grammar::{Grammar, ItemKind, TokenId, TokenSet};

use super::phrases::Phrases;
use super::piece::Piece;

/// One of the two things that the parser could do.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub kind: WayKind,
    pub origin: Origin,
    /// If not, it can be empty, and the lookahead is what follows it.
    pub starts_with_lookahead: bool,
    /// The choice comes after a start that factoring took out of the alternative.
    pub after_shared_start: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WayKind {
    Alternative,
    /// Wrap the rule just parsed in this left-recursive alternative.
    Extend,
    /// Be done with a left-recursive rule.
    EndRule,
    /// Be done with an alternative that ends with the rule just parsed.
    EndAlternative,
    TakeOption,
    SkipOption,
    Repeat,
    EndRepetition,
}

impl Way {
    /// Factoring joins alternatives into one production, under the origin of the first. If that one
    /// does not match the start of `rest`, this finds the one that does.
    pub(super) fn narrow(&mut self, written: &mut Phrases<'_>, rest: &[TokenId]) {
        let is_own = |production: &Production| production.origin.loc == self.origin.loc;
        let mut choices = written
            .program
            .nonterminals
            .iter()
            .filter(|nonterminal| nonterminal.origin.rule == self.origin.rule);
        let Some(choice) = choices.find(|nonterminal| {
            nonterminal.productions.len() > 1 && nonterminal.productions.iter().any(is_own)
        }) else {
            return;
        };
        if self.kind == WayKind::Alternative
            && self.starts_with_lookahead
            && !self.after_shared_start
        {
            let start = written.start(&[rest, &[TokenId::END]].concat(), &TokenSet::default());
            let mut later = choice.productions.iter().skip_while(|production| !is_own(production));
            let found = later.find(|production| {
                written
                    .through_production(&start, production, production.steps.len())
                    .iter()
                    .any(|(_, phrase)| phrase.cost > 0)
            });
            self.origin = found.map_or(self.origin, |production| production.origin);
        }
    }
}

/// Reads the productions of a conflict against the grammar as written.
pub struct Ways<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub written: &'a Program,
    pub written_sets: &'a Sets,
}

impl Ways<'_> {
    pub fn of(&self, conflict: &Conflict) -> [Way; 2] {
        let nonterminal = &self.analysis.program.nonterminals[conflict.nonterminal];
        [conflict.productions.0, conflict.productions.1]
            .map(|index| self.way(nonterminal, index, conflict.tokens[0]))
    }

    fn way(&self, nonterminal: &Nonterminal, index: usize, token: TokenId) -> Way {
        let production = &nonterminal.productions[index];
        let after_shared_start = nonterminal.kind == NonterminalKind::Factored;
        let way = |kind, origin, starts_with_lookahead| Way {
            kind,
            origin,
            starts_with_lookahead,
            after_shared_start,
        };
        if matches!(Piece::at(self.grammar, production.origin), Piece::Rule(_)) {
            return way(WayKind::EndRule, production.origin, false);
        }
        // The production that leaves has the origin of the whole item, and comes after those that
        // enter.
        let leaves = production.origin.loc == nonterminal.origin.loc
            && index + 1 == nonterminal.productions.len();
        let item = match Piece::at(self.grammar, nonterminal.origin) {
            Piece::Item(item) => Some(&item.kind),
            _ => None,
        };
        let starts = !leaves && self.starts_as_written(production, token);
        match (nonterminal.kind, item) {
            (NonterminalKind::Option, Some(ItemKind::Optional(_))) => way(
                if leaves { WayKind::SkipOption } else { WayKind::TakeOption },
                nonterminal.origin,
                starts,
            ),
            (NonterminalKind::Repetition, Some(ItemKind::Repeat { .. })) => way(
                if leaves { WayKind::EndRepetition } else { WayKind::Repeat },
                nonterminal.origin,
                starts,
            ),
            (NonterminalKind::Ascent(_), _) if self.starts(production, token) => {
                way(WayKind::Extend, self.taker(production, token).origin, true)
            }
            (NonterminalKind::Ascent(_), _) => {
                way(WayKind::EndAlternative, production.origin, false)
            }
            (NonterminalKind::Factored, _) => {
                way(WayKind::Alternative, production.origin, self.starts(production, token))
            }
            _ => way(
                WayKind::Alternative,
                production.origin,
                self.starts_as_written(production, token),
            ),
        }
    }

    fn starts(&self, production: &Production, token: TokenId) -> bool {
        self.analysis.sets.first_of(&self.analysis.program, &production.steps).0.contains(token)
    }

    /// Whether the token can start the alternative itself. Factoring may have copied what follows a
    /// choice into each of its productions, and a token from there does not count.
    fn starts_as_written(&self, production: &Production, token: TokenId) -> bool {
        let nonterminals = self
            .written
            .nonterminals
            .iter()
            .filter(|nonterminal| nonterminal.origin.rule == production.origin.rule);
        let mut written = nonterminals
            .flat_map(|nonterminal| &nonterminal.productions)
            .filter(|other| other.origin.loc == production.origin.loc);
        self.starts(production, token)
            && written.any(|production| {
                self.written_sets.first_of(self.written, &production.steps).0.contains(token)
            })
    }

    /// The production that takes the token. An alternative such as `prefix = call` only wraps the
    /// rule just parsed and takes no token, so this looks past it.
    fn taker<'a>(&'a self, mut production: &'a Production, token: TokenId) -> &'a Production {
        let program = &self.analysis.program;
        while let Some(Symbol::Nonterminal(next)) = program.symbols(&production.steps).next()
            && let Nonterminal { kind: NonterminalKind::Ascent(_), productions, .. } =
                &program.nonterminals[next]
            && let Some(inner) = productions.iter().find(|inner| self.starts(inner, token))
        {
            production = inner;
        }
        production
    }
}
