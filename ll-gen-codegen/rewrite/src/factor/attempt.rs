//! One attempt to tell the productions of a choice apart: share what they have in common, and
//! decide as soon as they differ. A failed attempt leaves nothing behind that anything refers to.
//!
//! An ordered choice may share a rule and still not be decided after it. The scan then starts there,
//! and need not read that rule:
//!
//! ```text
//! line = stmt !";" END | stmt [";"] END;    =>    line = stmt (!";" END | [";"] END);
//! ```

use ll_gen_analysis::program::{
    Nonterminal, NonterminalKind, Origin, Production, Step, StuckReason,
};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::order::Order;

use super::classify::Classifier;
use super::configuration::{Class, Configuration, Failure, add_marks, copy_all};
use super::loops::{self, Decisions, Revisit};
use super::regroup::{self, Family};
use super::share::{self, Captures};
use super::tails::Tails;
use super::uses;
use super::workspace::Workspace;

/// How many decisions may lie between a collision and its end.
const MAX_DEPTH: usize = 100;

/// A new production, and the index of the first old production that it stands for.
pub struct Rooted {
    pub root: usize,
    pub production: Production,
}

struct Attempt<'a, 'b> {
    ws: &'a mut Workspace<'b>,
    classifier: &'a mut Classifier,
    tails: &'a mut Tails,
    captures: Captures,
    decisions: Decisions,
    collided: TokenSet,
    /// The origin of the choice, if what comes after a shared rule may be left to a scan.
    ordered: Option<Origin>,
    leaves_scan: bool,
}

pub struct Success {
    pub productions: Vec<Rooted>,
    /// The tokens that start a shared prefix.
    pub collided: TokenSet,
    /// Whether a choice after such a prefix is left undecided.
    pub leaves_scan: bool,
}

/// Where a scan can start: after so many steps and tails, with these configurations.
struct ScanPoint {
    steps: usize,
    tails: usize,
    live: Vec<Configuration>,
}

enum Stop {
    Failed(Failure),
    /// The decision at this depth is the head of a loop that needs a log, and must be made again.
    NeedsLog(usize),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// Replaces `configurations`. `ordered` is the origin of their choice, if it may be left undecided.
pub fn run(
    ws: &mut Workspace,
    classifier: &mut Classifier,
    tails: &mut Tails,
    configurations: Vec<Configuration>,
    ordered: Option<Origin>,
) -> Result<Success, Failure> {
    let (tail_count, mut captures) = (tails.count(), Captures::default());
    let classes = classifier.classify(ws, &mut captures, configurations)?;
    let (decisions, collided) = (Decisions::default(), TokenSet::default());
    let mut attempt = Attempt {
        ws,
        classifier,
        tails,
        captures,
        decisions,
        collided,
        ordered,
        leaves_scan: false,
    };
    match attempt.productions(classes) {
        Ok(productions) => Ok(Success {
            productions,
            collided: attempt.collided,
            leaves_scan: attempt.leaves_scan,
        }),
        Err(Stop::Failed(failure)) => {
            tails.truncate(tail_count);
            Err(failure)
        }
        Err(Stop::NeedsLog(_)) => unreachable!("`decide` handles this at each depth of the path"),
    }
}

pub fn unrooted(rooted: Vec<Rooted>) -> Vec<Production> {
    let mut productions = Vec::with_capacity(rooted.len());
    for Rooted { production, .. } in rooted {
        productions.push(production);
    }
    productions
}

impl Attempt<'_, '_> {
    /// A production for each class.
    fn productions(&mut self, mut classes: Vec<Class>) -> Result<Vec<Rooted>, Stop> {
        let mut productions = Vec::new();
        let is_outermost = self.decisions.depth() == 0;
        // The outermost choice may be an operator loop, whose productions each keep to one level.
        let families = if is_outermost { Vec::new() } else { regroup::take(self.ws, &mut classes) };
        for Family { marks, members } in families {
            let (root, origin) = (members[0][0].root, members[0][0].origin);
            let inner = unrooted(self.productions(members)?);
            let mut steps = Vec::new();
            add_marks(&mut steps, marks);
            steps.push(Step::Nonterminal(self.ws.add(origin, inner)));
            productions.push(Rooted { root, production: Production::new(origin, steps) });
        }
        for mut class in classes {
            class.order_by_key(|configuration| configuration.root);
            let (root, origin, unless) = (class[0].root, class[0].origin, class[0].unless.clone());
            let (power, mut steps) = (class[0].power, Vec::new());
            if class.len() > 1 {
                if is_outermost {
                    self.collided.add(&self.ws.predict(&class[0]));
                }
                self.share_first_symbol(&mut class, &mut steps)?;
            }
            self.go_on(class, &mut steps)?;
            productions
                .push(Rooted { root, production: Production { steps, origin, unless, power } });
        }
        productions.order_by_key(|rooted| rooted.root);
        Ok(productions)
    }

    /// Adds the steps that take the configurations to the end of the function.
    fn go_on(&mut self, live: Vec<Configuration>, steps: &mut Vec<Step>) -> Result<(), Stop> {
        let mut point = None;
        let result = self.share_and_decide(live, steps, &mut point);
        let (Err(Stop::Failed(_)), Some(point), Some(origin)) = (&result, point, self.ordered)
        else {
            return result;
        };
        steps.truncate(point.steps);
        self.tails.truncate(point.tails);
        let (id, mut productions) = (self.ws.add(origin, Vec::new()), Vec::new());
        for configuration in point.live {
            productions.push(self.tails.production(self.ws, configuration));
        }
        self.ws.define(id, Nonterminal::new(NonterminalKind::Factored, origin, productions));
        steps.push(Step::Nonterminal(id));
        self.leaves_scan = true;
        Ok(())
    }

    /// The place after `steps`, if they end in a shared rule and no decision has come before.
    fn scan_point(&mut self, live: &[Configuration], steps: &[Step]) -> Option<ScanPoint> {
        if self.ordered.is_none() || self.decisions.depth() > 0 || steps.last()?.call().is_none() {
            return None;
        }
        let mut live = copy_all(live, self.ws.budget);
        live.order_by_key(|configuration| configuration.root);
        // Nothing keeps the order of two configurations that came from one production.
        for index in 1..live.len() {
            if live[index - 1].root == live[index].root {
                return None;
            }
        }
        Some(ScanPoint { steps: steps.len(), tails: self.tails.count(), live })
    }

    fn share_and_decide(
        &mut self,
        mut live: Vec<Configuration>,
        steps: &mut Vec<Step>,
        point: &mut Option<ScanPoint>,
    ) -> Result<(), Stop> {
        while live.len() > 1 {
            *point = self.scan_point(&live, steps).or(point.take());
            add_marks(steps, share::common_marks(self.ws, &mut self.captures, &mut live));
            live.order_by_key(|configuration| configuration.rest);
            match self.decisions.revisit(self.ws, &mut self.captures, &mut live, steps)? {
                Revisit::New => {}
                Revisit::Closed => return Ok(()),
                Revisit::NeedsLog(depth) => return Err(Stop::NeedsLog(depth)),
            }
            let mut classes = self.classify(&live)?;
            if classes.len() > 1 {
                return self.decide(live, classes, steps);
            }
            live = classes.pop().unwrap_or_default();
            // With one class there is no decision here to descend from.
            for configuration in &mut live {
                configuration.lineage.pop();
            }
            if live.len() > 1 {
                self.share_first_symbol(&mut live, steps)?;
            }
        }
        if let Some(last) = live.pop() {
            steps.append(&mut self.tails.production(self.ws, last).steps);
        }
        Ok(())
    }

    fn share_first_symbol(
        &mut self,
        class: &mut [Configuration],
        steps: &mut Vec<Step>,
    ) -> Result<(), Failure> {
        share::first_symbol(self.ws, &mut self.captures, class, steps)?;
        uses::advance(self.ws, &mut self.classifier.greedy, class)
    }

    /// Adds a decision between `classes`, which `live` were sorted into.
    fn decide(
        &mut self,
        mut live: Vec<Configuration>,
        mut classes: Vec<Class>,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let (depth, origin) = (self.decisions.depth(), live[0].origin);
        if depth >= MAX_DEPTH {
            return Err(self.ws.failure(&live[0], &live[1], StuckReason::Endless).into());
        }
        let id = self.ws.add(origin, Vec::new());
        let (tail_count, mut log) = (self.tails.count(), None);
        loop {
            let snapshot = self.decisions.enter(self.ws, &self.captures, id, &live, log);
            let result = self.productions(classes);
            self.decisions.leave();
            match result {
                Ok(productions) => {
                    let kind = NonterminalKind::Factored;
                    self.ws.define(id, Nonterminal::new(kind, origin, unrooted(productions)));
                    steps.push(Step::Nonterminal(id));
                    return Ok(());
                }
                Err(Stop::NeedsLog(at)) if at == depth => {
                    self.decisions.restore(self.ws, snapshot);
                    self.tails.truncate(tail_count);
                    log = Some(loops::start_log(self.ws, &mut self.captures, &mut live, steps));
                    classes = self.classify(&live)?;
                }
                Err(stop) => {
                    self.decisions.restore(self.ws, snapshot);
                    return Err(stop);
                }
            }
        }
    }

    /// Classifies copies of `live`, each of which notes in its lineage which one it came from.
    fn classify(&mut self, live: &[Configuration]) -> Result<Vec<Class>, Failure> {
        let mut copies = copy_all(live, self.ws.budget);
        for (index, copy) in copies.iter_mut().enumerate() {
            copy.lineage.push(index);
        }
        self.classifier.classify(self.ws, &mut self.captures, copies)
    }
}
