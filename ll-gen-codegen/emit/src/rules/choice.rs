//! The tests that pick a production: an `if`, a `while` or a `match`.

use ll_gen_analysis::program::{FunctionId, NonterminalId, Op, Step};
use ll_gen_grammar::TokenSet;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

use super::Writer;
use super::block::Block;
use super::code::{Code, Statement, Tail};
use super::flow::Flow;
use super::steps::keeps_position;
use super::suffix::Suffix;

/// Some productions of one nonterminal, and the tokens that they start on.
struct Cases {
    productions: Vec<usize>,
    tokens: TokenSet,
}

struct Arm {
    cases: Cases,
    /// The binding power of its operators, which must reach the minimum.
    power: Option<u16>,
    /// How its code reads, if it may be merged with an arm that reads the same.
    text: Option<String>,
    code: Code,
}

impl Writer<'_> {
    /// An `if` where one of two productions needs no test, and otherwise a `match`.
    pub(super) fn choice(
        &mut self,
        nonterminal: NonterminalId,
        flow: &Flow,
        block: &mut Block,
    ) -> Code {
        let (program, sets) = (&self.analysis.program, &self.analysis.sets);
        let productions = &program.nonterminals[nonterminal].productions;
        for position in [Op::Checkpoint, Op::Start] {
            if productions.iter().all(|production| begins_with(&production.steps, &position)) {
                self.position(&position, self.choice_precedes_operand(nonterminal), block);
            }
        }
        let is_empty =
            |index: usize| sets.first_of(program, &productions[index].steps).0.is_empty();
        if productions.len() == 2
            && let Some(empty) = [1, 0].into_iter().find(|&index| is_empty(index))
            && !self.checks_follow(nonterminal, empty, flow)
            && let Some(cases) = self.unguarded(nonterminal, vec![1 - empty])
        {
            let (pattern, subject) = (self.pattern(nonterminal, &cases), self.subject(nonterminal));
            let mut taken = self.branch(nonterminal, &[1 - empty], flow, block);
            let mut inner = block.inner();
            inner.ahead.tokens = TokenSet::default();
            let tail = self.production(nonterminal, empty, flow, &mut inner);
            let mut otherwise = self.finish(tail, flow, inner);
            let suffix = Suffix::split_off(vec![&mut taken, &mut otherwise]);
            let otherwise = (!otherwise.is_empty()).then(|| quote!(else { #otherwise }));
            let choice = quote!(if let #pattern = #subject { #taken } #otherwise);
            return suffix.after_choice(choice, &self.operand_power);
        }
        let branches =
            self.branches(nonterminal, &Vec::from_iter(0..productions.len()), flow, block);
        self.dispatch(nonterminal, branches, &block.ahead.tokens)
    }

    /// A loop over the productions other than `exit`, and the check that comes after it.
    pub(super) fn repetition(
        &mut self,
        nonterminal: NonterminalId,
        exit: usize,
        flow: &Flow,
        block: &Block,
    ) -> (TokenStream, TokenStream) {
        let count = self.analysis.program.nonterminals[nonterminal].productions.len();
        let mut turns = Vec::from_iter(0..count);
        turns.remove(exit);
        let mut branches = self.branches(nonterminal, &turns, flow, block);
        // A `while` around a `match` makes the test twice.
        let cheap = branches.len() == 1 || self.analysis.decisions[nonterminal].depth == 1;
        let Some(cases) = self.unguarded(nonterminal, turns).filter(|_| cheap) else {
            branches.push((vec![exit], Code::of(Tail::Jump(quote!(break)))));
            let body = self.dispatch(nonterminal, branches, &TokenSet::default());
            return (quote!(loop { #body }), TokenStream::new());
        };
        let body = match branches.len() {
            1 => branches.remove(0).1,
            _ => self.dispatch(nonterminal, branches, &cases.tokens),
        };
        let (pattern, subject) = (self.pattern(nonterminal, &cases), self.subject(nonterminal));
        let repetition = quote!(while let #pattern = #subject { #body });
        if !self.checks_follow(nonterminal, exit, flow) {
            return (repetition, TokenStream::new());
        }
        let follow = self.pattern(nonterminal, &self.cases(nonterminal, vec![exit]));
        let follow = enclosed(follow);
        (repetition, quote!(let #follow = #subject else { return __rt::Err(__rt::Failed) };))
    }

    /// Makes `jump` unless the first of two productions is taken. The second is empty.
    pub(super) fn leave_unless_taken(
        &mut self,
        nonterminal: NonterminalId,
        jump: TokenStream,
        flow: &Flow,
        block: &mut Block,
    ) {
        let cases = self.unguarded(nonterminal, vec![0]);
        if let Some(cases) = cases.filter(|_| !self.checks_follow(nonterminal, 1, flow)) {
            let (pattern, subject) = (self.pattern(nonterminal, &cases), self.subject(nonterminal));
            let pattern = enclosed(pattern);
            block.add(Statement::Control(quote!(let #pattern = #subject else { #jump };)));
        } else {
            let branches = vec![(vec![0], Code::default()), (vec![1], Code::of(Tail::Jump(jump)))];
            let test = self.dispatch(nonterminal, branches, &TokenSet::default());
            block.append(test);
        }
        block.ahead.tokens = self.selected_by(nonterminal, 0);
    }

    /// The pattern for a set of tokens that is not empty. If it needs a name of its own, that is
    /// `role` and this function's rule.
    pub(super) fn token_pattern(
        &mut self,
        tokens: &TokenSet,
        related: FunctionId,
        role: &str,
    ) -> TokenStream {
        let hint = format!("{role}_{}", self.grammar.rules[self.rule()].name);
        self.shared.token_sets.pattern(self.cursor, tokens, related, &hint)
    }

    /// The code for `productions`, each piece with those that it stands for.
    fn branches(
        &mut self,
        nonterminal: NonterminalId,
        productions: &[usize],
        flow: &Flow,
        block: &Block,
    ) -> Vec<(Vec<usize>, Code)> {
        let mut branches = Vec::new();
        for class in self.classes(nonterminal, productions) {
            let code = self.branch(nonterminal, &class, flow, block);
            branches.push((class, code));
        }
        branches
    }

    fn branch(
        &mut self,
        nonterminal: NonterminalId,
        class: &[usize],
        flow: &Flow,
        block: &Block,
    ) -> Code {
        let (mut inner, production) = (block.inner(), class[0]);
        (inner.ahead.tokens, inner.ahead.takes_any) = (TokenSet::default(), class.len() > 1);
        for &member in class {
            inner.ahead.tokens.add(&self.selected_by(nonterminal, member));
        }
        if let Some(power) = self.power(nonterminal, production) {
            inner.operator = Some(power);
            let is_nonassoc = |step: &Step| step.call().is_some_and(|call| call.min_power == power);
            if self.analysis.program.steps_of(self.function).any(is_nonassoc) {
                let (min_power, power) = (&self.signatures.min_power, self.level(power));
                let check = quote!(if #min_power == #power { return __rt::Err(__rt::Failed); });
                inner.add(Statement::Control(check));
            }
        }
        let tail = self.production(nonterminal, production, flow, &mut inner);
        self.finish(tail, flow, inner)
    }

    /// A `match` with the given code for each of some productions. The next token is one of
    /// `known`, unless that is empty.
    fn dispatch(
        &mut self,
        nonterminal: NonterminalId,
        mut branches: Vec<(Vec<usize>, Code)>,
        known: &TokenSet,
    ) -> Code {
        let suffix = Suffix::split_off(branches.iter_mut().map(|(_, code)| code).collect());
        let mut arms = self.merged_arms(nonterminal, branches);
        if let [Arm { cases, power: None, text: Some(_), .. }] = arms.as_slice()
            && self.analysis.decisions[nonterminal].depth == 1
            && !known.is_empty()
            && known.without(&cases.tokens).is_empty()
        {
            return suffix.after_branch(arms.remove(0).code);
        }
        let mut body = TokenStream::new();
        for Arm { cases, power, code, .. } in arms {
            // `greedy` can leave a production with no token. Its code stays, for the types that it
            // gives.
            if self.can_match(nonterminal, &cases) {
                body.extend(self.pattern(nonterminal, &cases));
                if let Some(power) = power {
                    let (min_power, power) = (&self.signatures.min_power, self.level(power));
                    body.extend(quote!(if #min_power <= #power));
                }
            } else {
                body.extend(quote!(_ if false));
            }
            body.extend(match code.tail {
                // A value may begin with a block of the user's, which would end the arm early.
                Tail::Value(_) => quote!(=> { #code }),
                _ => {
                    let code = code.expression();
                    quote!(=> #code,)
                }
            });
        }
        let subject = self.subject(nonterminal);
        let choice = quote!(match #subject { #body _ => return __rt::Err(__rt::Failed), });
        suffix.after_choice(choice, &self.operand_power)
    }

    /// One arm for all the branches that do the same.
    fn merged_arms(
        &self,
        nonterminal: NonterminalId,
        branches: Vec<(Vec<usize>, Code)>,
    ) -> Vec<Arm> {
        let mut arms: Vec<Arm> = Vec::new();
        for (class, code) in branches {
            let production = class[0];
            let (mut cases, mut text) = (self.cases(nonterminal, class), code.text());
            if self.is_operator_exit(nonterminal, production) {
                // It also takes the operators below the minimum binding power, so it must stay last.
                (cases.productions, text) = (Vec::from_iter(0..=production), None);
                cases = self.cases(nonterminal, cases.productions);
            }
            let power = self.power(nonterminal, production);
            match arms
                .iter_mut()
                .find(|arm| text.is_some() && arm.text == text && arm.power == power)
            {
                Some(arm) => {
                    arm.cases.productions.append(&mut cases.productions);
                    arm.cases.tokens.add(&cases.tokens);
                }
                None => arms.push(Arm { cases, power, text, code }),
            }
        }
        arms
    }

    /// The tokens of which one is next when a test has picked `production`; empty if unknown.
    pub(super) fn selected_by(&self, nonterminal: NonterminalId, production: usize) -> TokenSet {
        if self.is_operator_exit(nonterminal, production) {
            return TokenSet::default();
        }
        self.analysis.decisions[nonterminal].predict[production].clone()
    }

    /// A production that ends the function is taken only on the FOLLOW set. Before any other
    /// production that is picked by default, the next step makes the same test.
    fn checks_follow(&self, nonterminal: NonterminalId, production: usize, flow: &Flow) -> bool {
        let steps = &self.analysis.program.nonterminals[nonterminal].productions[production].steps;
        let (next, decision) =
            (self.next(steps, &flow.next), &self.analysis.decisions[nonterminal]);
        next.or_follow
            && next.tokens.is_empty()
            && decision.depth == 1
            && !decision.predict[production].is_empty()
    }

    fn climbs(&self, nonterminal: NonterminalId) -> bool {
        self.analysis.program.nonterminals[nonterminal].climbs()
    }

    fn is_operator_exit(&self, nonterminal: NonterminalId, production: usize) -> bool {
        self.climbs(nonterminal)
            && production + 1 == self.analysis.program.nonterminals[nonterminal].productions.len()
    }

    /// The binding power of `production`, in a loop that heeds a minimum.
    fn power(&self, nonterminal: NonterminalId, production: usize) -> Option<u16> {
        let power = self.analysis.program.nonterminals[nonterminal].productions[production].power;
        (self.climbs(nonterminal) && power > 0).then_some(power)
    }

    fn level(&mut self, power: u16) -> TokenStream {
        let rule = self.rule();
        self.shared.powers.expression(rule, power, None)
    }

    fn cases(&self, nonterminal: NonterminalId, productions: Vec<usize>) -> Cases {
        let mut tokens = TokenSet::default();
        for &production in &productions {
            tokens.add(&self.analysis.decisions[nonterminal].predict[production]);
        }
        Cases { productions, tokens }
    }

    /// The cases for `productions`, if a pattern is all that it takes to pick them.
    fn unguarded(&self, nonterminal: NonterminalId, productions: Vec<usize>) -> Option<Cases> {
        let cases = self.cases(nonterminal, productions);
        (!self.climbs(nonterminal) && self.can_match(nonterminal, &cases)).then_some(cases)
    }

    fn can_match(&self, nonterminal: NonterminalId, cases: &Cases) -> bool {
        self.analysis.decisions[nonterminal].depth > 1 || !cases.tokens.is_empty()
    }

    /// What [`Self::subject`] is in these cases.
    fn pattern(&mut self, nonterminal: NonterminalId, cases: &Cases) -> TokenStream {
        if self.analysis.decisions[nonterminal].depth > 1 {
            let mut numbers = cases.productions.clone();
            // A lookahead test yields only representatives, but a scan may yield any production.
            if !self.analysis.decisions[nonterminal].scans() {
                let representatives = self.representatives(nonterminal);
                numbers.retain(|&number| representatives[number] == number);
            }
            let numbers = numbers.into_iter().map(Literal::usize_unsuffixed);
            return quote!(#(#numbers)|*);
        }
        let (program, sets) = (&self.analysis.program, &self.analysis.sets);
        let last = cases.productions[cases.productions.len() - 1];
        let steps = &program.nonterminals[nonterminal].productions[last].steps;
        let related = match steps.iter().find(|step| !step.is_mark()) {
            Some(Step::Call(call))
                if sets.first[program.functions[call.function].body] == cases.tokens =>
            {
                call.function
            }
            _ => self.function,
        };
        let role = if sets.first_of(program, steps).0.is_empty() { "stops" } else { "next_in" };
        self.token_pattern(&cases.tokens, related, role)
    }

    /// The next token, or for a decision that needs more, the number of the production.
    fn subject(&mut self, nonterminal: NonterminalId) -> TokenStream {
        if self.analysis.decisions[nonterminal].depth <= 1 {
            return self.forced(nonterminal, self.cursor.peek(0));
        }
        let prediction = self.prediction(nonterminal, 0, 0);
        self.forced(nonterminal, quote!(#prediction?))
    }
}

/// Whether `steps` read this position before they move on from it.
fn begins_with(steps: &[Step], position: &Op) -> bool {
    for step in steps {
        match step {
            Step::Mark(mark) if mark.op == *position => return true,
            _ if keeps_position(step) => {}
            _ => break,
        }
    }
    false
}

/// The pattern as a `let` takes it: in parentheses if it has alternatives.
pub fn enclosed(pattern: TokenStream) -> TokenStream {
    let is_bar = |token| matches!(token, TokenTree::Punct(bar) if bar.as_char() == '|');
    if pattern.clone().into_iter().any(is_bar) { quote!((#pattern)) } else { pattern }
}
