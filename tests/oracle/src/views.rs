//! What the views of `#[tree(typed)]` must give, by a plain walk of the reference's tree.
//!
//! An *account* of a node names its variant, and lists for each method the children that it gives.
//! A child is its number among those that are no skips and no error nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::grammar::{Alternative, Item, ItemKind, Rule};
use crate::{Grammar, Node, Rng};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Account {
    pub variant: Option<String>,
    /// Without the methods that give nothing.
    pub methods: BTreeMap<String, Vec<usize>>,
}

/// Puts labels on some items of a tree grammar, and names the alternatives of some rules.
pub fn decorate(grammar: &mut Grammar, rng: &mut Rng) {
    fn label(item: &mut Item, is_bindable: bool, rng: &mut Rng) {
        item.binds_value = is_bindable && can_hold(item, true) && rng.percent(60);
        match &mut item.kind {
            ItemKind::Group(group) => {
                group.iter_mut().flat_map(|it| &mut it.items).for_each(|it| label(it, true, rng));
            }
            ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => label(item, false, rng),
            _ => {}
        }
    }
    for rule in &mut grammar.rules {
        rule.is_named = rng.percent(50);
        let items = rule.alternatives.iter_mut().flat_map(|it| &mut it.items);
        items.for_each(|item| label(item, true, rng));
    }
}

/// Whether a child can come of it that is no literal, or with `literals`, any child.
fn can_hold(item: &Item, literals: bool) -> bool {
    match &item.kind {
        ItemKind::Token(_) => literals,
        ItemKind::Any(_) | ItemKind::Rule(..) => true,
        ItemKind::Group(group) => {
            group.iter().flat_map(|it| &it.items).any(|it| can_hold(it, literals))
        }
        ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => can_hold(item, literals),
        ItemKind::Predicate { .. } | ItemKind::Do(_) => false,
    }
}

impl Alternative {
    pub(crate) fn single_rule(&self) -> Option<usize> {
        let parsed = Vec::from_iter(self.items.iter().filter(|item| !item.is_predicate()));
        parsed.first()?.called().filter(|_| parsed.len() == 1)
    }

    /// A `precedence` block may not find a name that it lists in a second rule.
    pub(crate) fn name(&self, index: usize) -> String {
        format!("{}{index}", if self.level.is_some() { 'A' } else { 'N' })
    }

    pub(crate) fn has_name(&self, rule: &Rule) -> bool {
        self.level.is_some() || rule.is_named && self.single_rule().is_none()
    }
}

impl Rule {
    /// For an enum, the variant of each alternative.
    fn variants(&self) -> Option<Vec<String>> {
        let variant = |(index, it): (usize, &Alternative)| match it.has_name(self) {
            true => Some(it.name(index)),
            false => Some(format!("R{}", it.single_rule()?)),
        };
        let variants = self.alternatives.iter().enumerate().map(variant);
        variants.collect::<Option<_>>().filter(|_| self.alternatives.len() > 1)
    }

    /// The labels that an enum has methods for.
    fn own_labels(&self) -> BTreeSet<String> {
        let unnamed = self.alternatives.iter().filter(|it| !it.has_name(self));
        let methods = unnamed.flat_map(|it| methods(std::slice::from_ref(it)).into_keys());
        methods.filter(|name| name.starts_with('v')).collect()
    }
}

/// The labels in force at one place. `bound` counts the bindings in scope, which names the next.
#[derive(Clone, Default)]
struct Scope {
    labels: BTreeSet<String>,
    bound: usize,
}

impl Scope {
    /// The scope of each item.
    fn inside(&self, alternative: &Alternative) -> Vec<Self> {
        let has_more_than_literals = alternative.items.iter().any(|item| can_hold(item, false));
        let (mut scopes, mut bound) = (Vec::new(), self.bound);
        for item in &alternative.items {
            let mut labels = self.labels.clone();
            labels.retain(|_| can_hold(item, !has_more_than_literals));
            labels.extend(item.binds_value.then(|| format!("v{bound}")));
            scopes.push(Self { labels, bound });
            bound += usize::from(item.binds_value);
        }
        scopes
    }

    /// The methods that give the child which a token or a rule makes here.
    fn methods(&self, item: &Item) -> Vec<String> {
        let implied =
            item.called().filter(|_| self.labels.is_empty()).map(|rule| format!("r{rule}"));
        self.labels.iter().cloned().chain(implied).collect()
    }
}

/// One for each rule's node, in pre-order.
pub fn accounts(grammar: &Grammar, tree: &Node) -> Vec<Account> {
    let account = |(rule, node): (usize, &Node)| {
        let (rule, mut children) = (&grammar.rules[rule], Vec::new());
        let alternative = &rule.alternatives[node.alternative];
        walk_sequence(alternative, node, &Scope::default(), &mut children);
        let mut account = Account::default();
        for (index, names) in children.into_iter().enumerate() {
            names.into_iter().for_each(|name| account.methods.entry(name).or_default().push(index));
        }
        account.variant = rule.variants().map(|mut all| all.remove(node.alternative));
        if account.variant.is_some() && !alternative.has_name(rule) {
            // The variant holds the child, so the rule's name is no method.
            account.methods.retain(|name, _| name.starts_with('v'));
        }
        account
    };
    tree.rules().into_iter().map(account).collect()
}

fn walk_sequence(taken: &Alternative, node: &Node, scope: &Scope, children: &mut Vec<Vec<String>>) {
    for ((item, node), scope) in taken.items.iter().zip(&node.children).zip(scope.inside(taken)) {
        walk(item, node, &scope, children);
    }
}

fn walk(item: &Item, node: &Node, scope: &Scope, children: &mut Vec<Vec<String>>) {
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Rule(..) => {
            children.push(scope.methods(item))
        }
        ItemKind::Group(group) => walk_sequence(&group[node.alternative], node, scope, children),
        ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, .. } => {
            let is_separated = matches!(item.kind, ItemKind::Repeat { separator: Some(_), .. });
            for (index, child) in node.children.iter().enumerate() {
                match is_separated && index % 2 == 1 {
                    true => children.push(Vec::new()),
                    false => walk(inner, child, scope, children),
                }
            }
        }
        ItemKind::Predicate { .. } | ItemKind::Do(_) => {}
    }
}

/// How many children a method gives, and the rule of each, or `None` for a token.
#[derive(Default)]
struct Method {
    least: usize,
    most: usize,
    rules: BTreeSet<Option<usize>>,
}

type Methods = BTreeMap<String, Method>;

fn methods(alternatives: &[Alternative]) -> Methods {
    methods_of_choice(alternatives, &Scope::default())
}

fn methods_of_choice(alternatives: &[Alternative], scope: &Scope) -> Methods {
    let mut ways = Vec::new();
    for alternative in alternatives {
        let mut sums = Methods::new();
        for (item, scope) in alternative.items.iter().zip(scope.inside(alternative)) {
            for (name, Method { least, most, mut rules }) in methods_of(item, &scope) {
                let sum = sums.entry(name).or_default();
                (sum.least, sum.most) = (sum.least + least, sum.most + most);
                sum.rules.append(&mut rules);
            }
        }
        ways.push(sums);
    }
    let merged = |name: &String| {
        let each = || ways.iter().map(|way| way.get(name));
        let least = each().map(|it| it.map_or(0, |it| it.least)).min().unwrap_or(0);
        let most = each().flatten().map(|it| it.most).max().unwrap_or(0);
        let rules = each().flatten().flat_map(|it| it.rules.clone()).collect();
        (name.clone(), Method { least, most, rules })
    };
    ways.iter().flat_map(Methods::keys).map(merged).collect()
}

fn methods_of(item: &Item, scope: &Scope) -> Methods {
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Rule(..) => {
            let once = |name| (name, Method { least: 1, most: 1, rules: [item.called()].into() });
            scope.methods(item).into_iter().map(once).collect()
        }
        ItemKind::Group(group) => methods_of_choice(group, scope),
        ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, .. } => {
            let turns = if matches!(item.kind, ItemKind::Optional(_)) { 1 } else { 2 };
            let mut methods = methods_of(inner, scope);
            methods.values_mut().for_each(|it| (it.least, it.most) = (0, it.most * turns));
            methods
        }
        ItemKind::Predicate { .. } | ItemKind::Do(_) => Methods::new(),
    }
}

/// The source of a function that casts a node to its rule's view and calls every method of that,
/// each for the type that it must have. It hands the variant and the children to a `Calls`.
pub fn caller(grammar: &Grammar) -> String {
    let mut code = String::from(
        "pub fn call<'a>(node: ll_gen::Node<'a, random::Kind>, calls: &mut crate::Calls<'a, random::Kind>) {\n\
         use random::ast::*;\n",
    );
    for (index, rule) in grammar.rules.iter().enumerate() {
        _ = writeln!(
            code,
            "if let Some(view) = R{index}::cast(node) {{ calls.cast(view.syntax());"
        );
        let mut own = methods(&rule.alternatives);
        if let Some(variants) = rule.variants() {
            own.retain(|name, _| rule.own_labels().contains(name));
            code += "#[allow(unreachable_patterns, unused_variables)] match view {\n";
            for (variant, alternative) in variants.iter().zip(&rule.alternatives) {
                let calls = match alternative.has_name(rule) {
                    true => calls(&methods(std::slice::from_ref(alternative))),
                    false => format!("calls.child({:?}, view.syntax());", variant.to_lowercase()),
                };
                _ = writeln!(
                    code,
                    "R{index}::{variant}(view) => {{ calls.variant({variant:?}); {calls} }}"
                );
            }
            code += "}\n";
        }
        _ = writeln!(code, "{} }}", calls(&own));
    }
    code + "}\n"
}

fn calls(methods: &Methods) -> String {
    let mut code = String::new();
    for (name, method) in methods {
        let (ty, node) = match Vec::from_iter(&method.rules)[..] {
            [Some(rule)] => (format!("R{rule}"), "it.syntax()"),
            _ => ("ll_gen::Node<_>".to_owned(), "it"),
        };
        let all = match (method.least, method.most) {
            (1, 1) => format!("[view.{name}()].into_iter()"),
            (_, 1) => format!("Option::into_iter(view.{name}())"),
            _ => format!("view.{name}().fuse()"),
        };
        _ = writeln!(code, "calls.method({name:?}, Vec::from_iter({all}.map(|it: {ty}| {node})));");
    }
    code
}
