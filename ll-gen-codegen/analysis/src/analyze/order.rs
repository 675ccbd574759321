//! Choices that order alone decides, with no look past the next token.
//!
//! ```text
//! #[ordered]
//! s = "if" ID s ["else" s] | ID;
//! ```
//!
//! Whatever takes an `"else"` after the option has been left out is that same option, in an outer
//! `s`. The inner one could have taken the same text, with the outer one left out in its place. So
//! every input that parses by leaving the option out also parses by taking it, and taking comes
//! first. The generator proves this, and bars the later production on those tokens.

use ll_gen_grammar::TokenSet;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Set;

use super::Sets;
use super::lookahead::colliding;
use crate::program::{NonterminalId, Production, Program, Step, Symbol};

/// How many steps all proofs may look at. Where that is not enough, a choice scans.
const BUDGET: usize = 2_000_000;

/// On these tokens, order alone prefers one production of a nonterminal to another.
#[derive(Clone, Debug)]
pub struct Preference {
    pub winner: usize,
    pub loser: usize,
    pub tokens: TokenSet,
}

/// The preferences of each nonterminal. The program is not changed.
pub(super) fn preferences(program: &Program, sets: &Sets) -> IdVec<NonterminalId, Vec<Preference>> {
    let mut found = program.nonterminals.map(|_| Vec::new());
    if !program.ordered.contains(&true) {
        return found;
    }
    let mut prover = Prover::new(program, sets);
    for (id, nonterminal) in program.nonterminals.entries() {
        // Which productions of an operator loop may be taken depends on the caller.
        if program.is_ordered(id) && nonterminal.operators.is_none() {
            found[id] = prover.preferences(id);
        }
    }
    found
}

struct Prover<'a> {
    program: &'a Program,
    sets: &'a Sets,
    /// Whether the nonterminal can be empty whatever token comes next.
    skippable: IdVec<NonterminalId, bool>,
    /// Whether it is the body of a greedy rule, which cannot end before just any token.
    greedy: IdVec<NonterminalId, bool>,
    budget: usize,
}

/// The search for tokens that something other than `text` can take after a choice.
struct Proof<'a> {
    text: &'a [&'a Step],
    tokens: &'a TokenSet,
    unproven: TokenSet,
    entered: Set<NonterminalId>,
}

impl<'a> Prover<'a> {
    fn new(program: &'a Program, sets: &'a Sets) -> Self {
        let mut greedy = program.nonterminals.map(|_| false);
        for function in program.functions.iter() {
            greedy[function.body] = !function.greedy.is_empty();
        }
        let skippable = program.nonterminals.map(|_| false);
        let mut prover = Self { program, sets, skippable, greedy, budget: BUDGET };
        let (order, mut grew) = (program.bottom_up(), true);
        while std::mem::take(&mut grew) {
            for &id in &order {
                let nonterminal = &program.nonterminals[id];
                if !prover.skippable[id]
                    && !prover.greedy[id]
                    && nonterminal.operators.is_none()
                    && nonterminal.productions.iter().any(|it| prover.is_skippable(it))
                {
                    (prover.skippable[id], grew) = (true, true);
                }
            }
        }
        prover
    }

    fn is_skippable(&self, production: &Production) -> bool {
        production.unless.is_empty()
            && production.steps.iter().all(|step| match self.program.symbol(step) {
                Some(Symbol::Nonterminal(inner)) => self.skippable[inner],
                Some(Symbol::Token(_)) => false,
                None => !step.is_condition(),
            })
    }

    fn preferences(&mut self, id: NonterminalId) -> Vec<Preference> {
        let (program, sets) = (self.program, self.sets);
        let productions = &program.nonterminals[id].productions;
        let predict = sets.predictions(program, id);
        let (shared, mut found) = (colliding(&predict), Vec::new());
        for (loser, production) in productions.iter().enumerate() {
            let (first, nullable) = sets.first_of(program, &production.steps);
            let mut open = predict[loser].intersection(&shared).without(&first);
            for winner in 0..if nullable { loser } else { 0 } {
                let mut tokens = open.intersection(&predict[winner]);
                // Where both can be empty, the first of them will do.
                if !tokens.is_empty() && !self.is_skippable(&productions[winner]) {
                    tokens = self.taken_sooner(id, &productions[winner], production, &tokens);
                }
                if !tokens.is_empty() {
                    open = open.without(&tokens);
                    found.push(Preference { winner, loser, tokens });
                }
            }
        }
        found
    }

    /// Those of `tokens` that, after `skip`, only the same text that `take` matches can start with.
    fn taken_sooner(
        &mut self,
        id: NonterminalId,
        take: &'a Production,
        skip: &'a Production,
        tokens: &TokenSet,
    ) -> TokenSet {
        let Some(text) = self.optional_text(id, take, skip) else { return TokenSet::default() };
        let mut proof =
            Proof { text: &text, tokens, unproven: TokenSet::default(), entered: Set::default() };
        let (mut left, mut next) = (Set::default(), 0);
        if self.inspect(&skip.steps, &self.sets.follow[id], &mut proof) {
            left.insert(id);
        }
        while let Some(&done) = left.members().get(next) {
            next += 1;
            if self.greedy[done] {
                proof.unproven.add(&self.sets.follow[done]);
            }
            for position in &self.sets.returns[done] {
                let rest = position.rest(self.program);
                let follow = &self.sets.follow[position.nonterminal];
                if self.program.nonterminals[position.nonterminal].operators.is_some()
                    && position.step == 0
                {
                    // This is the end of an operand, which bars some operators after it.
                    proof.unproven.add(&self.sets.first_before(self.program, rest, follow));
                } else if self.inspect(rest, follow, &mut proof) {
                    left.insert(position.nonterminal);
                }
            }
        }
        if self.budget == 0 { TokenSet::default() } else { tokens.without(&proof.unproven) }
    }

    /// What `take` matches before it goes on just as `skip` does, or before it repeats.
    fn optional_text(
        &self,
        id: NonterminalId,
        take: &'a Production,
        skip: &'a Production,
    ) -> Option<Vec<&'a Step>> {
        let (mut text, rest) = (plain_steps(take)?, plain_steps(skip)?);
        if text.last()?.nonterminal() == Some(id) {
            text.pop();
        } else {
            let length = text.len().checked_sub(rest.len())?;
            self.are_equal(&text[length..], &rest).then(|| text.truncate(length))?;
        }
        let is_required =
            |step: &&Step| self.program.symbol(step).is_some_and(|it| !self.sets.is_nullable(it));
        text.iter().any(is_required).then_some(text)
    }

    /// Notes what can take the tokens in `steps`, and returns whether they can be skipped.
    fn inspect(&mut self, steps: &'a [Step], follow: &TokenSet, proof: &mut Proof<'_>) -> bool {
        let mut waiting = Vec::new();
        let is_skipped = self.inspect_sequence(steps, follow, proof, &mut waiting);
        while let Some(id) = waiting.pop() {
            let (nonterminal, follow) = (&self.program.nonterminals[id], &self.sets.follow[id]);
            if nonterminal.operators.is_some() || self.greedy[id] {
                proof.unproven.add(&self.sets.first[id]);
                continue;
            }
            for production in &nonterminal.productions {
                let first = self.sets.first_of(self.program, &production.steps).0;
                if !production.unless.is_empty() {
                    proof.unproven.add(&first);
                } else if first.overlaps(proof.tokens) && !self.is_twin(id, production, proof.text)
                {
                    self.inspect_sequence(&production.steps, follow, proof, &mut waiting);
                }
            }
        }
        is_skipped
    }

    fn inspect_sequence(
        &mut self,
        steps: &[Step],
        follow: &TokenSet,
        proof: &mut Proof<'_>,
        waiting: &mut Vec<NonterminalId>,
    ) -> bool {
        for (index, step) in steps.iter().enumerate() {
            self.budget = self.budget.saturating_sub(1);
            let is_free = match self.program.symbol(step) {
                _ if self.budget == 0 => return false,
                None => !step.is_condition(),
                Some(Symbol::Token(_)) => false,
                Some(Symbol::Nonterminal(inner)) => {
                    if self.sets.first[inner].overlaps(proof.tokens) && proof.entered.insert(inner)
                    {
                        waiting.push(inner);
                    }
                    if !self.sets.nullable[inner] {
                        return false;
                    }
                    self.skippable[inner]
                }
            };
            if !is_free {
                proof.unproven.add(&self.sets.first_before(self.program, &steps[index..], follow));
                return false;
            }
        }
        true
    }

    /// Whether `production` matches `text` and could as well have been left out.
    fn is_twin(&self, id: NonterminalId, production: &'a Production, text: &[&Step]) -> bool {
        let siblings = &self.program.nonterminals[id].productions;
        siblings.iter().any(|skip| {
            self.optional_text(id, production, skip).is_some_and(|own| self.are_equal(&own, text))
        })
    }

    fn are_equal(&self, a: &[&Step], b: &[&Step]) -> bool {
        let key =
            |step: &Step| (self.program.symbol(step), step.call().map_or(0, |it| it.min_power));
        a.len() == b.len() && (0..a.len()).all(|index| key(a[index]) == key(b[index]))
    }
}

/// The steps that match input, unless something else bears on whether the production is taken.
fn plain_steps(production: &Production) -> Option<Vec<&Step>> {
    let mut steps = Vec::new();
    for step in &production.steps {
        if step.is_condition() {
            return None;
        }
        if !step.is_mark() {
            steps.push(step);
        }
    }
    production.unless.is_empty().then_some(steps)
}
