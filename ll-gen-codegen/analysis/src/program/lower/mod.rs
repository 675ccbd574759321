//! From the grammar as written to BNF with marks. Function `i` is rule `i`.
//!
//! ```text
//! list -> L = "[" xs:item* "]" => { L(xs) };
//!
//! list  = "[" items "]" {result = action(xs)}
//! items = {xs = new list} more
//! more  = x:item {push x on xs} more | ε
//! ```
//!
//! A value that nothing uses is never made.

mod repetition;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Set;
use ll_gen_grammar::values;
use ll_gen_grammar::{
    Alternative, BindingId, CodeId, Grammar, Item, ItemKind, Loc, RuleId, TokenId, TokenSet,
};

use crate::program::{
    Call, Function, FunctionId, Nonterminal, NonterminalKind, Op, Origin, Predicate, PredicateId,
    Production, Program, Role, Scope, Shape, Step, TypeId, Var, Verdict,
};

/// The grammar as written.
pub fn lower(grammar: &Grammar) -> Program {
    lower_with_scopes(grammar, &grammar.rules.map(|_| TokenSet::default()))
}

/// The same, with `Enter` and `Leave` marks around each rule that has `greedy` tokens.
pub fn lower_with_scopes(grammar: &Grammar, greedy: &IdVec<RuleId, TokenSet>) -> Program {
    let mut mentioned = grammar.bindings.map(|_| false);
    for code in grammar.codes.iter() {
        for &binding in &code.bindings {
            mentioned[binding] = true;
        }
    }
    let mut lowering = Lowering {
        grammar,
        program: Program {
            names: grammar.bindings.len() as u32,
            ordered: grammar.rules.map(|rule| rule.ordered || grammar.header.ordered),
            predicates: predicates(grammar),
            soft: grammar.soft.clone(),
            scans_anywhere: grammar.header.scans,
            ..Program::default()
        },
        rule: RuleId(0),
        mentioned,
        shapes: Set::default(),
    };
    for (id, rule) in grammar.rules.entries() {
        lowering.rule = id;
        let function = lowering.function(!greedy[id].is_empty());
        let function = lowering.program.functions.push(function);
        lowering.program.entries.extend(rule.public.then_some(function));
    }
    lowering.program
}

/// The grammar's predicates, each with the tokens that it refuses.
fn predicates(grammar: &Grammar) -> IdVec<PredicateId, Predicate> {
    let mut predicates = grammar.predicates.clone();
    for predicate in predicates.iter_mut() {
        for token in grammar.tokens.ids() {
            if predicate.after(token) == Verdict::Fails {
                predicate.refused.insert(token);
            }
        }
    }
    predicates
}

/// Each binding has the variable of its own number.
fn variable(binding: BindingId) -> Var {
    Var(binding.0)
}

struct Lowering<'a> {
    grammar: &'a Grammar,
    program: Program,
    rule: RuleId,
    /// Whether some code names each binding.
    mentioned: IdVec<BindingId, bool>,
    shapes: Set<String>,
}

impl Lowering<'_> {
    fn function(&mut self, greedy: bool) -> Function {
        let (id, rule) = (self.rule, &self.grammar.rules[self.rule]);
        let result = rule.ty.as_ref().map(|_| self.program.fresh());
        let instance = greedy.then(|| self.program.fresh().0);
        let scope =
            instance.map(|instance| Scope { rule: id, instance, start: instance, turn: None });
        let mut productions = Vec::new();
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let mut steps =
                Vec::from_iter(scope.map(|scope| Step::mark(Op::Enter(scope), [], None)));
            let checkpoint =
                (self.grammar.header.tree && !rule.inline).then(|| self.program.fresh());
            steps.extend(checkpoint.map(|at| Step::mark(Op::Checkpoint, [], at)));
            if result.is_some() && alternative.action.is_none() {
                let value = self.program.fresh();
                self.sequence(alternative, Some(id), Some(value), &mut steps);
                steps.push(Step::mark(Op::Yield(id, index), [value], result));
            } else {
                self.sequence(alternative, Some(id), result, &mut steps);
            }

            steps.extend(checkpoint.map(|at| Step::mark(Op::Node(id, index), [at], None)));
            steps.extend(scope.map(|scope| Step::mark(Op::Leave(scope), [], None)));
            productions.push(Production::new(self.origin(alternative.loc), steps));
        }
        let body =
            Nonterminal::new(NonterminalKind::Alternatives, self.origin(rule.loc), productions);
        let parameters = rule.parameters.iter().map(|&(binding, _)| variable(binding)).collect();
        Function {
            rule: id,
            body: self.program.nonterminals.push(body),
            parameters,
            result,
            greedy: rule.greedy.iter().map(|&(token, _)| token).collect(),
            greedy_in_helpers: TokenSet::default(),
            reaches_scan: false,
        }
    }

    fn sequence(
        &mut self,
        alternative: &Alternative,
        rule: Option<RuleId>,
        out: Option<Var>,
        steps: &mut Vec<Step>,
    ) {
        let Some(action) = &alternative.action else {
            let yielded = if out.is_some() { values::yielded(alternative) } else { Vec::new() };
            let values = self.items(&alternative.items, &yielded, steps);
            let op = if values.len() == 1 { Op::Move } else { Op::Tuple };
            steps.extend(out.map(|out| Step::mark(op, values, out)));
            return;
        };
        let span = self.used(action.span).or_else(|| action.fallible.then(|| self.program.fresh()));
        self.spanning(span, steps, |this, steps| _ = this.items(&alternative.items, &[], steps));
        let mut inputs = self.inputs(action.code);
        inputs.extend(span.filter(|_| action.fallible));
        let role = Role::Action { rule, fallible: action.fallible };
        steps.push(Step::mark(Op::Run(action.code, role), inputs, out));
    }

    /// Returns the values of the items at the indices in `yielded`.
    fn items(&mut self, items: &[Item], yielded: &[usize], steps: &mut Vec<Step>) -> Vec<Var> {
        let mut values = Vec::new();
        for (index, item) in items.iter().enumerate() {
            // A `do` block's value may be a guard, which is bound only to keep it alive.
            let kept = item.value.filter(|_| matches!(item.kind, ItemKind::Do(_)));
            let mut out = kept.map(variable).or(self.used(item.value));
            if yielded.binary_search(&index).is_ok() {
                values.push(*out.get_or_insert_with(|| self.program.fresh()));
            }
            self.spanning(self.used(item.span), steps, |this, steps| this.item(item, out, steps));
        }
        values
    }

    fn spanning(
        &mut self,
        span: Option<Var>,
        steps: &mut Vec<Step>,
        inside: impl FnOnce(&mut Self, &mut Vec<Step>),
    ) {
        let Some(span) = span else { return inside(self, steps) };
        let (start, end) = (self.program.fresh(), self.program.fresh());
        steps.push(Step::mark(Op::Start, [], start));
        inside(self, steps);
        steps.extend([Step::mark(Op::End, [], end), Step::mark(Op::Span, [start, end], span)]);
    }

    fn item(&mut self, item: &Item, out: Option<Var>, steps: &mut Vec<Step>) {
        if item.tag == 0 {
            return self.without_tag(item, out, steps);
        }
        let (start, end) = (self.program.fresh(), self.program.fresh());
        steps.push(Step::mark(Op::Checkpoint, [], start));
        self.without_tag(item, out, steps);
        steps.push(Step::mark(Op::Checkpoint, [], end));
        steps.push(Step::mark(Op::Tag(item.tag), [start, end], None));
    }

    fn without_tag(&mut self, item: &Item, out: Option<Var>, steps: &mut Vec<Step>) {
        let origin = self.origin(item.loc);
        let unit = out.map(|out| Step::mark(Op::Tuple, [], out));
        match &item.kind {
            &ItemKind::Token { token, .. } => {
                let valued = token != TokenId::ERROR;
                steps.push(Step::Token { token, out: out.filter(|_| valued), origin });
                steps.extend(unit.filter(|_| !valued));
            }
            ItemKind::Rule { rule, arguments, above } => {
                let valued = self.grammar.rules[*rule].ty.is_some();
                let arguments = arguments.iter().map(|&code| (code, self.inputs(code))).collect();
                let (function, out) = (FunctionId(rule.0), out.filter(|_| valued));
                steps.push(Step::Call(Call {
                    function,
                    arguments,
                    min_power: self.grammar.min_power(*rule, above.as_ref()),
                    is_operand: false,
                    site: None,
                    out,
                    origin,
                }));
                steps.extend(unit.filter(|_| !valued));
            }
            &ItemKind::Do(code) => {
                steps.push(Step::mark(Op::Run(code, Role::Do), self.inputs(code), out))
            }
            &ItemKind::Predicate { start, .. } => {
                steps.push(Step::mark(Op::Require(start), [], None));
                steps.extend(unit);
            }
            ItemKind::Any { tokens, .. } => {
                let valued = self.grammar.header.extern_tokens.is_none();
                let (out, mut productions) = (out.filter(|_| valued), Vec::new());
                for token in self.grammar.soft.abridged(tokens).iter() {
                    let mut steps = Vec::from_iter(self.exclusion(token, tokens));
                    steps.push(Step::Token { token, out, origin });
                    productions.push(Production::new(origin, steps));
                }
                let choice = Nonterminal::new(NonterminalKind::Alternatives, origin, productions);
                steps.push(self.shaped(item, out, choice));
                steps.extend(unit.filter(|_| !valued));
            }
            ItemKind::Group(alternatives) => {
                if let [only] = alternatives.as_slice() {
                    return self.sequence(only, None, out, steps);
                }
                let production = |alternative: &Alternative| {
                    let mut steps = Vec::new();
                    self.sequence(alternative, None, out, &mut steps);
                    Production::new(self.origin(alternative.loc), steps)
                };
                let productions = alternatives.iter().map(production).collect();
                steps.push(self.shaped(
                    item,
                    out,
                    Nonterminal::new(NonterminalKind::Alternatives, origin, productions),
                ));
            }
            ItemKind::Optional(inner) => {
                let present =
                    self.then(inner, out, |value, out| Step::mark(Op::Some, [value], out));
                let absent = out.map(|out| Step::mark(Op::None(self.type_of(inner)), [], out));
                let productions = vec![
                    Production::new(self.origin(inner.loc), present),
                    Production::new(origin, Vec::from_iter(absent)),
                ];
                steps.push(self.shaped(
                    item,
                    out,
                    Nonterminal::new(NonterminalKind::Option, origin, productions),
                ));
            }
            ItemKind::Repeat { item: inner, count, separator } => {
                let mut list = Vec::from_iter(
                    out.map(|out| Step::mark(Op::NewList(self.type_of(inner)), [], out)),
                );
                list.extend(self.repetition(inner, *count, separator.as_ref(), out, origin));
                let nonterminal = Nonterminal::new(
                    NonterminalKind::Alternatives,
                    origin,
                    vec![Production::new(origin, list)],
                );
                steps.push(self.shaped(item, out, nonterminal));
            }
        }
    }

    /// The predicate that keeps `host` from taking those of its keywords that are not in `allowed`.
    fn exclusion(&mut self, host: TokenId, allowed: &TokenSet) -> Option<Step> {
        let refused = self.grammar.soft.keywords(host)?.without(allowed);
        if refused.is_empty() {
            return None;
        }
        let edges = vec![(refused.clone(), Verdict::Fails)];
        let predicate = Predicate { edges, otherwise: Verdict::Holds, refused, depth: 1 };
        Some(Step::mark(Op::Require(self.program.predicates.push(predicate)), [], None))
    }

    /// The steps of `item`, and then the one that puts its value into `out`.
    fn then(
        &mut self,
        item: &Item,
        out: Option<Var>,
        put: impl FnOnce(Var, Var) -> Step,
    ) -> Vec<Step> {
        let value = out.map(|_| self.program.fresh());
        let mut steps = Vec::new();
        self.item(item, value, &mut steps);
        steps.extend(value.zip(out).map(|(value, out)| put(value, out)));
        steps
    }

    fn shaped(&mut self, item: &Item, out: Option<Var>, mut nonterminal: Nonterminal) -> Step {
        nonterminal.shape =
            values::shape(item).map(|text| Shape { id: self.shapes.intern(text) as u32, out });
        Step::Nonterminal(self.program.nonterminals.push(nonterminal))
    }

    fn type_of(&mut self, item: &Item) -> TypeId {
        let id = self.program.types.push(values::item_type(self.grammar, item));
        if !values::has_named_type(item) {
            self.program.unnamed_types.insert(id, item.clone());
        }
        id
    }

    fn used(&self, binding: Option<BindingId>) -> Option<Var> {
        binding.filter(|&binding| self.mentioned[binding]).map(variable)
    }

    fn inputs(&self, code: CodeId) -> Vec<Var> {
        self.grammar.codes[code].bindings.iter().copied().map(variable).collect()
    }

    fn origin(&self, loc: Loc) -> Origin {
        Origin { rule: self.rule, loc }
    }
}
