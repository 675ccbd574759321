//! Factors one choice. When an attempt fails, the two productions to blame are left as they are and
//! the others are tried again, so that a conflict is reported between alternatives as written.
//!
//! In an ordered choice, all that collides with those two is left as well. Otherwise the first and
//! the third production might become one, and the second would have no place between them.

use ll_gen_analysis::program::{Nonterminal, NonterminalId, Stuck, StuckReason};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenSet};

use super::attempt::{self, Rooted, Success};
use super::classify::Classifier;
use super::configuration::{Configuration, Failure, copy_all};
use super::continuation::Continuation;
use super::inline::add_rule;
use super::policy::Policy;
use super::tails::Tails;
use super::uses::Starts;
use super::workspace::Workspace;

/// After this many failures in one choice, its other productions are left as they are too.
const MOST_FAILURES: usize = 8;
/// Failures that found no end are the costly ones, so fewer of them are allowed.
const MOST_ENDLESS: usize = 2;

/// What the choices of one pass came to.
#[derive(Default)]
pub struct Tally {
    /// The tokens that start a shared prefix.
    pub collided: TokenSet,
    /// In the order of the grammar.
    pub inlined: Vec<RuleId>,
    pub failures: usize,
    /// An attempt made one configuration of several.
    pub merged: bool,
    /// An attempt found no end to a shared prefix.
    pub endless: bool,
    /// An attempt failed for want of budget.
    pub ran_out: bool,
    /// A choice got less than its full share, because the share of the pass was spent.
    pub starved: bool,
}

pub struct Choices {
    pub tails: Tails,
    classifier: Classifier,
    policy: Policy,
    /// The count of spent units past which not even `greedy` is applied.
    overdraft: usize,
    tally: Tally,
}

impl Choices {
    pub fn new(policy: Policy, overdraft: usize) -> Self {
        let (tails, tally) = (Tails::default(), Tally::default());
        Self { tails, classifier: Classifier::new(policy), policy, overdraft, tally }
    }

    pub fn finish(self) -> (Tally, Vec<(RuleId, TokenSet)>) {
        (
            Tally { merged: self.classifier.inliner.merged, ..self.tally },
            self.classifier.greedy.used,
        )
    }

    /// Whether the pass must copy what is left without looking at it. That counts as a failure.
    pub fn is_overdrawn(&mut self, ws: &Workspace) -> bool {
        let is_overdrawn = ws.budget.spent() >= self.overdraft;
        if is_overdrawn {
            self.tally.failures += 1;
            (self.tally.ran_out, self.tally.starved) = (true, true);
        }
        is_overdrawn
    }

    /// A nonterminal that does what `id` and then `after` do.
    pub fn factor(
        &mut self,
        ws: &mut Workspace,
        id: NonterminalId,
        after: Continuation,
    ) -> Nonterminal {
        let mut remaining = configurations(ws, id, after);
        let outer = ws.budget.begin_overdraft(self.overdraft);
        // Where this stops short, the tokens that it did not get to still collide.
        _ = self.classifier.greedy.apply(ws, &mut remaining);
        ws.budget.end_share(outer);

        let (mut productions, mut stuck, mut endless) = (Vec::new(), Vec::new(), 0);
        while !remaining.is_empty() && stuck.len() < MOST_FAILURES && endless < MOST_ENDLESS {
            let failure = match self.attempt(ws, id, &remaining) {
                Ok(mut factored) => {
                    productions.append(&mut factored);
                    remaining.clear();
                    break;
                }
                Err(failure) => failure,
            };
            let (a, b) = failure.productions;
            let tangled = if ws.program.is_ordered(id) {
                tangled_with(ws, &remaining, [a, b])
            } else {
                TokenSet::default()
            };
            for configuration in std::mem::take(&mut remaining) {
                if [a, b].contains(&configuration.root)
                    || ws.predict(&configuration).overlaps(&tangled)
                {
                    productions.push(self.leave(ws, configuration));
                } else {
                    remaining.push(configuration);
                }
            }
            endless += usize::from(failure.reason == StuckReason::Endless);
            stuck.push(failure);
            if ws.budget.is_spent() {
                (self.tally.ran_out, self.tally.starved) = (true, true);
                break;
            }
        }
        for configuration in remaining {
            productions.push(self.leave(ws, configuration));
        }
        self.tally.failures += stuck.len();
        self.tally.endless |= endless > 0;

        productions.order_by_key(|rooted| rooted.root);
        for Stuck { productions: pair, .. } in &mut stuck {
            let position = |root| productions.partition_point(|rooted| rooted.root < root);
            *pair = (position(pair.0), position(pair.1));
        }
        let old = &ws.program.nonterminals[id];
        let mut new = Nonterminal::new(old.kind, old.origin, attempt::unrooted(productions));
        (new.operators, new.stuck) = (old.operators.clone(), stuck);
        new
    }

    fn attempt(
        &mut self,
        ws: &mut Workspace,
        id: NonterminalId,
        configurations: &[Configuration],
    ) -> Result<Vec<Rooted>, Stuck> {
        // A scan must find each operator loop and each use of a greedy rule as a whole.
        let choice = &ws.program.nonterminals[id];
        let is_plain = choice.operators.is_none() && ws.input.greedy.iter().all(TokenSet::is_empty);
        let ordered = (is_plain && ws.program.is_ordered(id)).then_some(choice.origin);
        let share = self.policy.attempt_share(configurations.len());
        let is_full_share = share <= ws.budget.left();
        let outer = ws.budget.begin_share(share);
        let copies = copy_all(configurations, ws.budget);
        let result = attempt::run(ws, &mut self.classifier, &mut self.tails, copies, ordered);
        let ran_out = ws.budget.is_spent();
        ws.budget.end_share(outer);
        let inlined = std::mem::take(&mut self.classifier.inliner.rules);
        match result {
            Ok(Success { productions, collided, leaves_scan }) => {
                self.tally.failures += usize::from(leaves_scan);
                self.tally.ran_out |= leaves_scan && ran_out;
                self.tally.collided.add(&collided);
                for rule in inlined {
                    add_rule(&mut self.tally.inlined, rule);
                }
                Ok(productions)
            }
            Err(Failure { roots: (a, b), reason, tokens }) => {
                self.tally.ran_out |= ran_out;
                // An attempt that was cut short shows nothing against its pair. See `blame`.
                let is_cut_short = ran_out && !is_full_share;
                let productions = if is_cut_short { (a, a) } else { (a.min(b), a.max(b)) };
                Err(Stuck { productions, reason, tokens, inlined })
            }
        }
    }

    fn leave(&mut self, ws: &mut Workspace, configuration: Configuration) -> Rooted {
        Rooted { root: configuration.root, production: self.tails.production(ws, configuration) }
    }
}

/// The tokens of the configurations with these roots, and of all that collide with them in turn.
fn tangled_with(
    ws: &mut Workspace,
    configurations: &[Configuration],
    roots: [usize; 2],
) -> TokenSet {
    let (mut tokens, mut grew) = (TokenSet::default(), true);
    while std::mem::take(&mut grew) {
        ws.budget.charge(configurations.len());
        for configuration in configurations {
            let predict = ws.predict(configuration);
            if roots.contains(&configuration.root) || predict.overlaps(&tokens) {
                grew |= tokens.add(&predict);
            }
        }
    }
    tokens
}

/// One configuration for each production of `id`.
fn configurations(
    ws: &mut Workspace,
    id: NonterminalId,
    after: Continuation,
) -> Vec<Configuration> {
    ws.set_joins(id, after);
    let count = ws.program.nonterminals[id].productions.len();
    let mut configurations = Vec::new();
    for root in 0..count {
        let rest = ws.prepend_production(id, root, after);
        let nonterminal = &ws.program.nonterminals[id];
        configurations.push(Configuration {
            pending: Vec::new(),
            rest,
            unless: nonterminal.productions[root].unless.clone(),
            signposts: Vec::new(),
            starts: Starts::default(),
            origin: nonterminal.productions[root].origin,
            root,
            lineage: Vec::new(),
            power: nonterminal.productions[root].power,
            is_exit: nonterminal.operators.is_some() && root + 1 == count,
        });
    }
    configurations
}
