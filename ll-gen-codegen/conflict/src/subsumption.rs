//! Proves that the earlier alternatives of an ordered choice match all that a later one does.
//!
//! ```text
//! #[ordered]
//! s = name args | ID "(" ")";        name = ID | "self";        args = "(" ID* ")";
//! ```
//!
//! Each tree with the later alternative then has a twin with an earlier one, which beats it. The
//! proof follows every way through the later one, the *narrow* form, with all the *wide* forms that
//! the earlier ones can have there. Equal symbols cancel, and otherwise one is expanded.
//!
//! An alternative of a rule is also of no use if each use of the rule starts an alternative that is
//! covered in this way as far as that one goes: the second `ID` in `s = ID | word; word = ID | "if"`.
//!
//! The twin must compete whenever the tree does. So a wide form passes a predicate only where the
//! narrow one has it too or the next token satisfies it, and nothing is expanded that `greedy` or
//! `precedence` could object to.

use ll_gen_analysis::program::{
    NonterminalId, NonterminalKind, Origin, PredicateId, Production, Program, Symbol, Verdict,
};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};

use super::general::Parser;

/// For one alternative, and for a whole grammar. The first also bounds the recursion.
const BUDGET: usize = 4_000;
const TOTAL_BUDGET: usize = 200_000;
const COST_OF_CALL: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Token(TokenId),
    /// With its minimum binding power.
    Nonterminal(NonterminalId, u16),
    Predicate(PredicateId),
}

/// What is still to be matched, last element first.
type Form = Vec<Element>;

/// The alternatives that were proved to be of no use.
pub fn subsumed(parser: &Parser<'_>) -> Vec<Origin> {
    let program = parser.program;
    let mut uses = program.nonterminals.map(|_| 0);
    for &entry in &program.entries {
        uses[program.functions[entry].body] += 1;
    }
    for id in program.nonterminals.ids() {
        for used in program.used_by(id) {
            uses[used] += 1;
        }
    }
    let mut needed = IdVec::default();
    for (id, &count) in uses.entries() {
        needed.push(vec![count; program.nonterminals[id].productions.len()]);
    }
    let mut prover = Prover { parser, needed, found: Vec::new(), budget: TOTAL_BUDGET };
    for (id, choice) in program.nonterminals.entries() {
        if choice.kind == NonterminalKind::Alternatives && parser.is_ordered(choice.origin.rule) {
            prover.choice(id);
        }
    }
    prover.found
}

struct Prover<'a> {
    parser: &'a Parser<'a>,
    /// For each production, at how many uses of its nonterminal it may still be needed.
    needed: IdVec<NonterminalId, Vec<usize>>,
    found: Vec<Origin>,
    budget: usize,
}

impl Prover<'_> {
    fn choice(&mut self, id: NonterminalId) {
        let (parser, Parser { program, sets, .. }) = (self.parser, self.parser);
        let (mut earlier, mut starts) = (Vec::<(Form, TokenSet)>::new(), TokenSet::default());
        let mut operators = Vec::new();
        for production in &program.nonterminals[id].productions {
            let form = expanded(program, &[], production);
            if self.budget == 0 {
                return;
            }
            self.budget = self.budget.saturating_sub(operators.len() / 8);
            if parser.has_operand(id, production) {
                // Only a name can give two operators that are spelled alike different levels.
                if operators.contains(&form) && !has_named_levels(parser.grammar) {
                    self.found.push(production.origin);
                }
                operators.push(form);
                continue;
            }
            let first = sets.first_of(program, &production.steps).0;
            if first.is_empty() || first.overlaps(&starts) {
                let mut wide = Vec::new();
                for (other, other_first) in &earlier {
                    if first.is_empty() || other_first.is_empty() || first.overlaps(other_first) {
                        wide.push(other.clone());
                    }
                }
                self.budget = self.budget.saturating_sub(wide.len() + earlier.len() / 8);
                if first.without(&starts).is_empty() && self.proves(&wide, form.clone()) {
                    self.found.push(production.origin);
                } else {
                    self.first_symbol(&wide, &form, &starts);
                }
            }
            starts.add(&first);
            earlier.push((form, first));
        }
    }

    /// Tries each production of the nonterminal that `narrow` starts with.
    fn first_symbol(&mut self, wide: &[Form], narrow: &[Element], starts: &TokenSet) {
        let (parser, Parser { program, sets, .. }) = (self.parser, self.parser);
        let Some((&Element::Nonterminal(id, _), rest)) = narrow.split_last() else { return };
        let productions = &program.nonterminals[id].productions;
        if program.nonterminals[id].kind != NonterminalKind::Alternatives
            || has_operands(parser, id)
        {
            return;
        }
        for (index, production) in productions.iter().enumerate() {
            if sets.first_of(program, &production.steps).0.without(starts).is_empty()
                && self.proves(wide, expanded(program, rest, production))
            {
                self.needed[id][index] -= 1;
                // The productions of `.` and `~x` all stand for the one item.
                if self.needed[id][index] == 0
                    && production.origin != program.nonterminals[id].origin
                {
                    self.found.push(production.origin);
                }
            }
        }
        self.budget = self.budget.saturating_sub(productions.len());
    }

    fn proves(&mut self, wide: &[Form], narrow: Form) -> bool {
        let given = BUDGET.min(self.budget);
        let mut proof = Proof { parser: self.parser, path: Vec::new(), budget: given };
        let holds = proof.covers(wide, narrow);
        self.budget -= given - proof.budget;
        holds
    }
}

fn has_named_levels(grammar: &Grammar) -> bool {
    let mut blocks = grammar.rules.iter().filter_map(|rule| rule.precedence.as_ref());
    blocks.any(|block| block.levels.iter().any(|level| !level.names.is_empty()))
}

fn has_operands(parser: &Parser<'_>, id: NonterminalId) -> bool {
    parser.program.nonterminals[id].productions.iter().any(|it| parser.has_operand(id, it))
}

/// The production, and then `rest`.
fn expanded(program: &Program, rest: &[Element], production: &Production) -> Form {
    let mut form = rest.to_vec();
    for step in production.steps.iter().rev() {
        form.extend(match program.symbol(step) {
            Some(Symbol::Token(token)) => Some(Element::Token(token)),
            Some(Symbol::Nonterminal(id)) => {
                Some(Element::Nonterminal(id, step.call().map_or(0, |call| call.min_power)))
            }
            None => step.predicate().map(Element::Predicate),
        });
    }
    form
}

struct Proof<'a> {
    parser: &'a Parser<'a>,
    /// The claims that are being proved by expanding their narrow form.
    path: Vec<(Vec<Form>, Form)>,
    budget: usize,
}

impl Proof<'_> {
    fn covers(&mut self, wide: &[Form], mut narrow: Form) -> bool {
        self.budget = self.budget.saturating_sub(COST_OF_CALL);
        if self.budget == 0 || wide.is_empty() {
            return false;
        }
        let front = narrow.pop();
        let mut rest = self.after(wide, front);
        match front {
            None => !rest.is_empty(),
            Some(Element::Token(_)) => self.covers(&rest, narrow),
            Some(Element::Predicate(_)) => {
                rest.extend_from_slice(wide);
                self.covers(&rest, narrow)
            }
            Some(front @ Element::Nonterminal(id, _)) => {
                if self.covers(&rest, narrow.clone()) {
                    return true;
                }
                let productions = &self.parser.program.nonterminals[id].productions;
                if has_operands(self.parser, id) {
                    return false;
                }
                // Without left recursion a claim comes back only for a shorter input.
                let claim = (wide.to_vec(), [&narrow[..], &[front]].concat());
                if self.path.contains(&claim) {
                    return true;
                }
                self.path.push(claim);
                let holds = productions.iter().all(|production| {
                    let expanded = self.expanded(&narrow, production);
                    self.covers(wide, expanded)
                });
                self.path.pop();
                holds
            }
        }
    }

    /// What can be left of `forms` after `front`. For `None`, the empty form if they can end here.
    fn after(&mut self, forms: &[Form], front: Option<Element>) -> Vec<Form> {
        let (parser, mut pending, mut left) = (self.parser, forms.to_vec(), Vec::new());
        while let Some(mut form) = pending.pop().filter(|_| self.budget > 0) {
            self.budget -= 1;
            let first = form.pop();
            let is_host = matches!(
                (first, front),
                (Some(Element::Token(own)), Some(Element::Token(next))) if parser.program.soft.fits(own, next)
            );
            if first == front || is_host {
                if !left.contains(&form) {
                    left.push(form);
                }
            } else if let (Some(Element::Predicate(state)), Some(Element::Token(token))) =
                (first, front)
            {
                if parser.program.predicates[state].after(token) == Verdict::Holds {
                    pending.push(form);
                }
            } else if let Some(Element::Nonterminal(id, _)) = first
                && self.may_start(id, front)
                && !parser.is_greedy(id)
            {
                for production in &parser.program.nonterminals[id].productions {
                    if !parser.has_operand(id, production) {
                        pending.push(self.expanded(&form, production));
                    }
                }
            }
        }
        left
    }

    fn may_start(&self, id: NonterminalId, front: Option<Element>) -> bool {
        let sets = self.parser.sets;
        sets.nullable[id]
            || match front {
                None => false,
                Some(Element::Token(token)) => sets.first[id].contains(token),
                Some(Element::Nonterminal(other, _)) => sets.first[id].overlaps(&sets.first[other]),
                Some(Element::Predicate(_)) => true,
            }
    }

    fn expanded(&mut self, rest: &[Element], production: &Production) -> Form {
        self.budget = self.budget.saturating_sub(1 + (rest.len() + production.steps.len()) / 8);
        expanded(self.parser.program, rest, production)
    }
}
