//! What a grammar's actions make of a tree, by a plain left-to-right walk.
//!
//! A value is the text that `{:?}` gives for it.

use std::ops::Range;

use crate::grammar::{Action, Alternative, Argument, Code, Item, ItemKind, Lexing};
use crate::{Grammar, Input, Node};

pub struct Evaluation {
    pub value: String,
    pub calls: Vec<Call>,
    /// What the grammar's parameter comes to.
    pub count: usize,
}

/// One run of an action or a `do` block.
pub struct Call {
    pub text: String,
    /// Where the error stands if this call fails; `None` if it cannot.
    pub failure: Option<Range<usize>>,
    /// The token at which the use of its rule starts.
    rule_start: usize,
    /// For an action that factoring may put off, the token at which its alternative ends.
    movable_from: Option<usize>,
}

impl Evaluation {
    /// Whether `log` holds each call once, in the order of the walk. An action that names no
    /// grammar parameter may have been put off past a rule that follows it.
    pub fn allows(&self, log: &[String]) -> bool {
        can_run_as(&self.calls.iter().collect::<Vec<_>>(), log)
    }
}

/// Calls may read alike, so each that could be the log's first is tried.
fn can_run_as(due: &[&Call], log: &[String]) -> bool {
    let Some((first, rest)) = log.split_first() else { return due.is_empty() };
    (0..due.len()).filter(|&place| due[place].text == *first).any(|place| {
        let (passed, start) = (&due[..place], due[place].rule_start);
        passed.iter().all(|call| call.movable_from.is_some_and(|end| end <= start))
            && can_run_as(&[passed, &due[place + 1..]].concat(), rest)
    })
}

/// An entry point that takes a number is given 0.
pub fn evaluate(grammar: &Grammar, rule: usize, tree: &Node, input: &Input) -> Evaluation {
    let mut walk = Walk { grammar, input, calls: Vec::new(), count: 0 };
    let value = walk.rule(rule, 0, tree);
    Evaluation { value, calls: walk.calls, count: walk.count }
}

struct Walk<'a> {
    grammar: &'a Grammar,
    input: &'a Input,
    calls: Vec<Call>,
    count: usize,
}

/// What is in scope at one point of one use of a rule.
#[derive(Clone)]
struct Scope {
    bindings: Vec<String>,
    parameter: Option<usize>,
    rule_start: usize,
}

impl Scope {
    /// The bindings from `first` on, then `last`, then the parameter.
    fn list(&self, first: usize, last: Option<String>) -> String {
        let parameter = self.parameter.map(|number| number.to_string());
        let all: Vec<_> =
            self.bindings[first..].iter().cloned().chain(last).chain(parameter).collect();
        format!("[{}]", all.join(", "))
    }

    fn argument(&self, argument: Argument) -> usize {
        let inherited = || self.parameter.expect("only a rule with a parameter passes it on");
        match argument {
            Argument::Constant(number) => number,
            Argument::Inherited => inherited(),
            Argument::Incremented => inherited() + 1,
            Argument::Measured => "[]".len() + self.bindings.join(", ").len(),
        }
    }
}

impl Walk<'_> {
    fn rule(&mut self, rule: usize, argument: usize, node: &Node) -> String {
        let rule = &self.grammar.rules[rule];
        let scope = Scope {
            bindings: Vec::new(),
            parameter: rule.parameter.then_some(argument),
            rule_start: node.tokens.start,
        };
        let value = self.sequence(&rule.alternatives[node.alternative], node, scope);
        if rule.typed { value } else { "()".into() }
    }

    fn sequence(&mut self, alternative: &Alternative, node: &Node, mut scope: Scope) -> String {
        let outer = scope.bindings.len();
        let mut values = Vec::new();
        for (item, child) in alternative.items.iter().zip(&node.children) {
            let value = self.item(item, child, &scope);
            scope.bindings.extend(item.binds_value.then(|| value.clone()));
            scope.bindings.extend(item.binds_span.then(|| format!("{:?}", self.span(child))));
            values.push(value);
        }
        if let Some(action) = alternative.action {
            return self.action(action, node, &scope, outer);
        }
        let yielded: Vec<&str> = alternative.yielded().iter().map(|&it| &*values[it]).collect();
        if let [only] = yielded[..] { only.into() } else { format!("({})", yielded.join(", ")) }
    }

    fn item(&mut self, item: &Item, node: &Node, scope: &Scope) -> String {
        match &item.kind {
            ItemKind::Token(token) => format!("{:?}", self.grammar.spelling(*token)),
            ItemKind::Any(_) if self.grammar.lexing == Lexing::Extern => "()".into(),
            ItemKind::Any(_) => format!("{:?}", &self.input.text[self.span(node)]),
            ItemKind::Predicate { .. } => "()".into(),
            ItemKind::Rule(rule, argument) => self.rule(*rule, scope.argument(*argument), node),
            ItemKind::Group(group) => self.sequence(&group[node.alternative], node, scope.clone()),
            ItemKind::Optional(item) => match node.children.first() {
                Some(child) => format!("Some({})", self.item(item, child, scope)),
                None => "None".into(),
            },
            ItemKind::Repeat { item, separator, .. } => {
                let elements = node.children.iter().step_by(1 + usize::from(separator.is_some()));
                let values: Vec<_> = elements.map(|child| self.item(item, child, scope)).collect();
                format!("[{}]", values.join(", "))
            }
            ItemKind::Do(code) => self.call(*code, &scope.list(0, None), scope).text.clone(),
        }
    }

    fn action(&mut self, action: Action, node: &Node, scope: &Scope, outer: usize) -> String {
        let span = self.span(node);
        let first = if action.looks_out { 0 } else { outer };
        let arguments = scope.list(first, action.span.then(|| format!("{span:?}")));
        let call = self.call(action.code, &arguments, scope);
        call.failure = action.fallible.then_some(span);
        call.movable_from = (!action.code.counts).then_some(node.tokens.end);
        call.text.clone()
    }

    fn call(&mut self, code: Code, arguments: &str, scope: &Scope) -> &mut Call {
        let text = format!("#{}{arguments}", code.label);
        self.count += usize::from(code.counts);
        self.calls.push(Call {
            text,
            failure: None,
            rule_start: scope.rule_start,
            movable_from: None,
        });
        self.calls.last_mut().expect("just added")
    }

    fn span(&self, node: &Node) -> Range<usize> {
        self.input.span(node.tokens.clone())
    }
}
