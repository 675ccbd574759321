//! Makes the instances of templates that are used.
//!
//! ```text
//! list<T> = T* %% ",";                  list<expr> = expr* %% ",";
//! args = "(" list<expr> ")";      =>    args = "(" list<expr> ")";
//! ```
//!
//! Each declared rule gets a *slot*, and so does each instance, when it is first named. The body of
//! an instance is resolved only once another body calls it. The slot of a template itself has
//! unknown arguments, and serves to check its names. At the end the slots without a body are
//! dropped, and the rules are numbered in the order of their declarations.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::instance::{self, Instance};
use ll_gen_grammar::map::Map;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Item, ItemKind, Loc, Rule, RuleId};

use super::Resolver;
use super::arguments::Argument;
use super::symbols::Meaning;
use crate::diagnostic::Code;
use crate::syntax::ast;

const MOST_INSTANCES: usize = 8_192;
/// For all instances together, in items and in tokens of types.
const BUDGET: usize = 200_000;
/// How many times an argument can be wrapped in another.
const MOST_WRAPPINGS: usize = 32;

pub struct Slot<'a> {
    pub rule: &'a ast::Rule,
    pub arguments: Vec<Argument<'a>>,
    /// The slot in which it was first named, and the place.
    parent: Option<(RuleId, Loc)>,
    /// The slot of its declaration.
    declared: RuleId,
    has_body: bool,
}

#[derive(Default)]
pub struct Instances<'a> {
    pub slots: IdVec<RuleId, Slot<'a>>,
    /// By the slot of the template and the keys of the arguments.
    known: Map<String, RuleId>,
    pub work: usize,
    /// Whether a limit was reached, which has been reported.
    is_spent: bool,
    /// The names of the templates that have no instance.
    pub unused: Vec<&'a str>,
}

impl Slot<'_> {
    pub fn is_template(&self) -> bool {
        self.parent.is_none() && !self.arguments.is_empty()
    }

    fn wrappings(&self) -> usize {
        let mut most = 0;
        for argument in &self.arguments {
            most = most.max(argument.wrappings());
        }
        most
    }
}

impl<'a> Resolver<'a> {
    pub fn declare_slot(&mut self, rule: &'a ast::Rule) {
        let arguments = vec![Argument::Unknown; rule.template_parameters.len()];
        let declared = RuleId::new(self.instances.slots.len());
        self.add_slot(Slot { rule, arguments, parent: None, declared, has_body: false });
    }

    /// The rule gets its type at once, since an argument that names it needs that.
    fn add_slot(&mut self, slot: Slot<'a>) -> RuleId {
        let (rule, mut arguments) = (slot.rule, Vec::new());
        for (parameter, argument) in rule.template_parameters.iter().zip(&slot.arguments) {
            let (is_flag, parameter) = (parameter.is_flag, parameter.name.text.clone());
            arguments.push(instance::Argument { parameter, text: argument.text(), is_flag });
        }
        let instance = slot.parent.map(|_| Instance { arguments, template: rule.loc });
        let id = self.instances.slots.push(slot);
        let ty = rule.ty.as_ref().map(|(ty, _)| self.substituted_type(id, ty));
        self.grammar.rules.push(Rule {
            name: rule.name.text.clone(),
            loc: rule.name.loc,
            public: rule.public && rule.template_parameters.is_empty(),
            docs: rule.docs.clone(),
            display: rule.display.clone(),
            greedy: Vec::new(),
            ordered: rule.ordered,
            direct_operands: rule.direct_operands,
            inline: rule.inline.is_some() && !rule.public,
            instance,
            kind: id,
            parameters: Vec::new(),
            ty,
            alternatives: Vec::new(),
            precedence: None,
        })
    }

    /// The instance that is named at `loc`. `None` past a limit.
    pub fn instantiate(
        &mut self,
        declared: RuleId,
        arguments: Vec<Argument<'a>>,
        loc: Loc,
    ) -> Option<RuleId> {
        let mut key = declared.0.to_string();
        for argument in &arguments {
            key += "\0";
            key += argument.key();
        }
        if let Some(&known) = self.instances.known.get(&key) {
            return Some(known);
        }
        let (rule, parent) = (self.instances.slots[declared].rule, Some((self.current, loc)));
        let slot = Slot { rule, arguments, parent, declared, has_body: false };
        if slot.wrappings() > MOST_WRAPPINGS
            || self.instances.known.entries().len() == MOST_INSTANCES
            || self.instances.work > BUDGET
            || self.instances.is_spent
        {
            self.give_up(loc);
            return None;
        }
        let id = self.add_slot(slot);
        self.instances.known.insert(key, id);
        Some(id)
    }

    /// Reports that the use at `loc` is past a limit, and makes no more instances.
    pub fn give_up(&mut self, loc: Loc) {
        if std::mem::replace(&mut self.instances.is_spent, true) {
            return;
        }
        self.sound = false;
        // The uses that led here and made an argument grow, latest first.
        let (mut growths, mut id) = (Vec::new(), self.current);
        while let Some((parent, at)) = self.instances.slots[id].parent {
            if self.instances.slots[id].wrappings() > self.instances.slots[parent].wrappings() {
                growths.push((at, id));
            }
            id = parent;
        }
        let mut names = Vec::new();
        for &(at, id) in growths.iter().rev() {
            if at == growths[0].0 {
                names.push(format!("`{}`", self.grammar.spell_rule(id)));
            }
        }
        if let [first, second, _, ..] = &names[..] {
            let (at, id) = growths[0];
            let message = format!("`{}` expands without end", self.grammar.spell_declared(id));
            self.diagnostics
                .report(Code::EndlessTemplate, at, message)
                .label(at, "this has a larger argument each time")
                .note(format!("{first} leads to {second}, and so on"))
                .help("in a recursive use, pass each parameter on as it is");
        } else {
            let message = "the instances of templates are more or larger than the limit allows";
            self.diagnostics
                .report(Code::Limit, loc, message)
                .help("use fewer flags, or give a large argument a rule of its own");
        }
    }

    /// Gives all declared rules their bodies, and then the instances that they lead to.
    pub fn resolve_rules(&mut self) {
        let declared = self.instances.slots.ids();
        let mut waiting = Vec::new();
        for id in declared {
            if self.instances.slots[id].is_template() {
                self.check_template(id);
            } else {
                self.resolve_body(id);
                waiting.append(&mut self.grammar.rules[id].callees());
            }
        }
        // Depth first, so that an argument that grows without end reaches its limit at once.
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if !self.instances.slots[id].has_body {
                self.resolve_body(id);
                waiting.extend(self.grammar.rules[id].callees().into_iter().rev());
            }
        }
        if self.instances.slots.iter().any(Slot::is_template) {
            self.renumber();
        }
    }

    fn resolve_body(&mut self, id: RuleId) {
        let slot = &mut self.instances.slots[id];
        slot.has_body = true;
        self.current = id;
        if let Some((_, loc)) = slot.parent
            && (self.instances.is_spent || self.instances.work > BUDGET)
        {
            self.give_up(loc);
            self.grammar.rules[id].alternatives = vec![self.broken_alternative(loc)];
        } else {
            self.rule(id);
        }
    }

    /// Resolves a template with a placeholder for each parameter, and keeps only the faults.
    fn check_template(&mut self, id: RuleId) {
        let (mark, tokens) = (self.mark(), self.grammar.tokens.len());
        self.diagnostics.add_template(self.instances.slots[id].rule.loc);
        self.current = id;
        self.rule(id);
        self.grammar.rules[id].alternatives.clear();
        self.forget_since(mark);
        while self.grammar.tokens.len() > tokens {
            self.grammar.tokens.pop();
        }
    }

    /// Drops the slots without a body, and puts the instances where their template was.
    fn renumber(&mut self) {
        let mut kept = Vec::new();
        for (id, slot) in self.instances.slots.entries() {
            if slot.has_body {
                kept.push((slot.declared, id));
            }
        }
        kept.order();
        // A template gets the number of its first instance.
        let mut numbers = self.instances.slots.map(|_| None);
        for (number, &(declared, id)) in (0..).zip(&kept) {
            numbers[id] = Some(RuleId(number));
            numbers[declared].get_or_insert(RuleId(number));
        }
        for id in self.instances.slots.ids() {
            if self.instances.slots[id].is_template() && numbers[id].is_none() {
                self.check_unused(id);
            }
        }
        let (mut rules, mut slots) = (IdVec::default(), IdVec::default());
        for (declared, id) in kept {
            let mut rule = self.grammar.rules[id].clone();
            rule.kind = numbers[declared].expect("it has a body");
            let mut pending: Vec<&mut Item> = Vec::new();
            for alternative in &mut rule.alternatives {
                pending.extend(&mut alternative.items);
            }
            while let Some(item) = pending.pop() {
                if let ItemKind::Rule { rule, .. } = &mut item.kind {
                    *rule = numbers[*rule].expect("what a body calls has a body");
                }
                pending.extend(item.children_mut());
            }
            rules.push(rule);
            let old = &self.instances.slots[id];
            slots.push(Slot { arguments: old.arguments.clone(), ..*old });
        }
        (self.grammar.rules, self.instances.slots) = (rules, slots);
        for (name, meaning) in std::mem::take(&mut self.names).entries() {
            if let Meaning::Rule(id, loc) = *meaning {
                let Some(number) = numbers[id] else { continue };
                self.names.insert(name.clone(), Meaning::Rule(number, loc));
            } else {
                self.names.insert(name.clone(), *meaning);
            }
        }
    }

    /// Warns of a template without instances, and checks the names in its `greedy` and its block.
    fn check_unused(&mut self, id: RuleId) {
        let (file, rule) = (self.file, self.instances.slots[id].rule);
        let ast::Name { text, loc } = &rule.name;
        self.instances.unused.push(text);
        self.diagnostics
            .report(Code::UnreachableRule, *loc, format!("no `pub` rule leads to `{text}`"))
            .help("use it, or put `#[allow(unreachable_rule)]` on it");
        let mut symbols = Vec::from_iter(&rule.greedy);
        for block in file.precedences.iter().filter(|block| block.rule.text == *text) {
            for (_, listed) in &block.levels {
                symbols.extend(listed);
            }
        }
        self.current = id;
        for symbol in symbols {
            let is_local = |name: &ast::Name| {
                self.parameter(name).is_some() || file.names_alternative(&name.text)
            };
            if !matches!(symbol, ast::Symbol::Name(name) if is_local(name)) {
                self.look_up(symbol);
            }
        }
    }
}
