//! Resolves the items of rules, and finds the bindings that each piece of code uses.

use ll_gen_grammar::order::Order;
use ll_gen_grammar::predicate::PredicateId;
use ll_gen_grammar::{
    Action, Alternative, Binding, BindingId, Code, CodeId, Item, ItemKind, Loc, RuleId, Separator,
    TokenSet,
};

use super::Resolver;
use super::symbols::{Meaning, placeholder};
use crate::diagnostic::{self, counted};
use crate::syntax::ast::{self, Name, Symbol};

impl<'a> Resolver<'a> {
    /// Gives the rule in the current slot its parameters and alternatives.
    pub fn rule(&mut self, id: RuleId) {
        let (rule, mut parameters) = (self.instances.slots[id].rule, Vec::new());
        self.scope.open();
        for (name, ty) in &rule.parameters {
            parameters.push((self.bind(name), self.substituted_type(id, ty)));
        }
        let mut alternatives = self.alternatives(&rule.alternatives, rule.name.loc);
        self.scope.close();
        if self.redefined.contains(rule.name.text.as_str()) {
            alternatives.push(self.broken_alternative(rule.name.loc));
        }
        let resolved = &mut self.grammar.rules[id];
        (resolved.parameters, resolved.alternatives) = (parameters, alternatives);
    }

    fn alternatives(&mut self, written: &'a [ast::Alternative], loc: Loc) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        for alternative in written {
            if !self.is_removed(alternative) {
                alternatives.push(self.alternative(alternative));
            }
        }
        if alternatives.is_empty() {
            self.report_none_left(loc);
            alternatives.push(self.broken_alternative(loc));
        }
        alternatives
    }

    pub fn alternative(&mut self, alternative: &'a ast::Alternative) -> Alternative {
        self.scope.open();
        let was_in_named = self.is_in_named;
        self.is_in_named |= alternative.name.is_some();
        let items = alternative.items.iter().map(|item| self.item(item)).collect();
        let action = alternative.action.as_ref().map(|action| {
            let span = action.span.as_ref().map(|binding| self.bind(binding));
            Action { code: self.code(&action.code), fallible: action.fallible, span }
        });
        self.scope.close();
        self.is_in_named = was_in_named;
        let name = alternative.name.as_ref().map(|name| (name.text.clone(), name.loc));
        Alternative { name, items, action, loc: alternative.loc }
    }

    pub fn item(&mut self, item: &'a ast::Item) -> Item {
        self.instances.work +=
            usize::from(!self.instances.slots[self.current].arguments.is_empty());
        let mut kind = match self.emptied(item) {
            Some(empty) => return self.bound(empty, item),
            None => self.item_kind(item),
        };
        if let Some(level) = &item.above {
            self.attach_above(&mut kind, level);
        }
        self.bound(kind, item)
    }

    fn bound(&mut self, kind: ItemKind, item: &'a ast::Item) -> Item {
        // In a tree there is no code to use a binding: it is a label, for the reader or for a view.
        let header = &self.file.header;
        let [value, span] =
            [&item.value, &item.span].map(|binding| binding.as_ref().map(|name| self.bind(name)));
        let value = value.filter(|_| !header.tree || header.views);
        Item { kind, value, span: span.filter(|_| !header.tree), tag: 0, loc: item.loc }
    }

    fn item_kind(&mut self, item: &'a ast::Item) -> ItemKind {
        match &item.kind {
            ast::ItemKind::Symbol(symbol) => self.reference(symbol, &[], item.loc),
            ast::ItemKind::Call(name, arguments) => {
                self.reference(&Symbol::Name(name.clone()), arguments, item.loc)
            }
            ast::ItemKind::Instance(instance) => match self.instance(instance, item.loc) {
                Some(call) => call,
                None => self.broken(Some(instance.name.text.clone()), item.loc),
            },
            ast::ItemKind::Group(alternatives) => {
                ItemKind::Group(self.alternatives(alternatives, item.loc))
            }
            ast::ItemKind::Optional(inner) => ItemKind::Optional(Box::new(self.item(inner))),
            ast::ItemKind::Repeat { item, count, separator } => ItemKind::Repeat {
                item: Box::new(self.item(item)),
                count: *count,
                separator: separator.as_ref().map(|(item, trailing)| Separator {
                    item: Box::new(self.item(item)),
                    trailing: *trailing,
                }),
            },
            ast::ItemKind::Do(code) => ItemKind::Do(self.code(code)),
            // `predicates::compile` fills in the tokens and the automaton, once all rules are known.
            ast::ItemKind::Any(except) => ItemKind::Any {
                except: except.as_ref().map(|item| Box::new(self.item(item))),
                tokens: TokenSet::default(),
            },
            ast::ItemKind::Predicate { item, negated } => ItemKind::Predicate {
                item: Box::new(self.item(item)),
                negated: *negated,
                start: PredicateId(0),
            },
            ast::ItemKind::Broken => {
                self.has_broken_items = true;
                self.broken(None, item.loc)
            }
        }
    }

    fn reference(&mut self, symbol: &Symbol, arguments: &[ast::Code], loc: Loc) -> ItemKind {
        let mut name = None;
        if let Symbol::Name(written) = symbol {
            if arguments.is_empty()
                && let Some(kind) = self.substituted_item(written)
            {
                return kind;
            }
            name = Some(written.text.clone());
        }
        match self.look_up(symbol) {
            Some(Meaning::Token(token)) if arguments.is_empty() => {
                if self.instances.slots[self.current].is_template() {
                    self.grammar.in_templates.insert(token);
                }
                return ItemKind::Token { token, quoted: matches!(symbol, Symbol::Literal(..)) };
            }
            Some(Meaning::Token(token)) => {
                let (name, declared) =
                    (name.as_deref().unwrap_or_default(), self.grammar.tokens[token].loc);
                self.wrong_arguments(name, [0, arguments.len()], loc, declared);
            }
            Some(Meaning::Rule(rule, _))
                if self.takes_in_angles(rule, 0, loc) && self.takes(rule, arguments.len(), loc) =>
            {
                return self.call(rule, arguments);
            }
            _ => {}
        }
        self.broken(name, loc)
    }

    /// Reports unless `rule` has `given` parameters in parentheses.
    pub fn takes(&mut self, rule: RuleId, given: usize, loc: Loc) -> bool {
        let ast::Rule { name, parameters, .. } = self.instances.slots[rule].rule;
        if parameters.len() != given {
            self.wrong_arguments(&name.text, [parameters.len(), given], loc, name.loc);
        }
        parameters.len() == given
    }

    fn wrong_arguments(&mut self, name: &str, [takes, given]: [usize; 2], loc: Loc, declared: Loc) {
        let message =
            format!("`{name}` takes {}, but is given {given}", counted(takes, "argument"));
        self.diagnostics
            .report(diagnostic::Code::WrongArguments, loc, message)
            .label(declared, "declared here");
    }

    pub fn call(&mut self, rule: RuleId, arguments: &[ast::Code]) -> ItemKind {
        let arguments = arguments.iter().map(|argument| self.code(argument)).collect();
        ItemKind::Rule { rule, arguments, above: None }
    }

    pub fn broken_alternative(&mut self, loc: Loc) -> Alternative {
        let item = Item { kind: self.broken(None, loc), value: None, span: None, tag: 0, loc };
        Alternative { name: None, items: vec![item], action: None, loc }
    }

    pub fn broken(&mut self, name: Option<String>, loc: Loc) -> ItemKind {
        ItemKind::Token { token: placeholder(&mut self.grammar, name, loc), quoted: false }
    }

    fn bind(&mut self, binding: &'a ast::Binding) -> BindingId {
        let Name { text, loc } = &binding.name;
        let name = binding.ident.clone();
        let id = self.grammar.bindings.push(Binding { name, mutable: binding.mutable });
        let code = diagnostic::Code::DuplicateBinding;
        if let Some(first) = self.scope.bind(text, id, *loc) {
            self.diagnostics
                .report(code, *loc, format!("`{text}` is bound twice in one sequence"))
                .label(first, "first bound here");
        } else if self.is_grammar_parameter(text) {
            self.diagnostics
                .report(code, *loc, format!("`{text}` is already a parameter of the grammar"))
                .help("choose another name");
        }
        id
    }

    pub fn code(&mut self, code: &ast::Code) -> CodeId {
        for word in &code.words {
            if self.out_of_reach.iter().any(|it| it.find(word).is_some())
                && self.scope.find(word).is_none()
            {
                let message = format!("code in the argument of a template cannot use `{word}`");
                self.diagnostics
                    .report(diagnostic::Code::BadTemplate, code.loc, message)
                    .note("it runs inside the instance, where the bindings of this rule are not in scope")
                    .help("use a parameter of the grammar, or write the template out here");
                break;
            }
        }
        let tokens = self.substituted_code(code);
        let mut bindings: Vec<_> =
            code.words.iter().filter_map(|word| self.scope.find(word)).collect();
        bindings.order();
        self.grammar.codes.push(Code {
            tokens,
            loc: code.loc,
            words: code.words.clone(),
            bindings,
            names_parameter: code.words.iter().any(|word| self.is_grammar_parameter(word)),
        })
    }

    fn is_grammar_parameter(&self, word: &str) -> bool {
        let mut names =
            self.file.header.parameters.iter().map(|parameter| parameter.name.to_string());
        names.any(|name| name.trim_start_matches("r#") == word)
    }
}
