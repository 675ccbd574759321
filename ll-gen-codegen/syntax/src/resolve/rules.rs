//! Resolves the items of rules, and finds the bindings that each piece of code uses.

use ll_gen_grammar::order::Order;
use ll_gen_grammar::predicate::PredicateId;
use ll_gen_grammar::{
    Action, Alternative, Binding, BindingId, Code, CodeId, Item, ItemKind, Loc, Rule, Separator,
    TokenSet,
};

use super::Resolver;
use super::symbols::{Meaning, placeholder};
use crate::diagnostic::{self, counted};
use crate::syntax::ast::{self, Name, Symbol};

impl<'a> Resolver<'a> {
    pub fn rule(&mut self, rule: &'a ast::Rule) {
        self.scope.open();
        let parameters = rule.parameters.iter().map(|(name, ty)| (self.bind(name), ty.clone()));
        let parameters = parameters.collect();
        let mut alternatives = self.alternatives(&rule.alternatives);
        self.scope.close();
        if self.redefined.contains(rule.name.text.as_str()) {
            let loc = rule.name.loc;
            let item = Item { kind: self.broken(None, loc), value: None, span: None, tag: 0, loc };
            alternatives.push(Alternative { name: None, items: vec![item], action: None, loc });
        }
        self.grammar.rules.push(Rule {
            name: rule.name.text.clone(),
            loc: rule.name.loc,
            public: rule.public,
            docs: rule.docs.clone(),
            display: rule.display.clone(),
            greedy: Vec::new(),
            ordered: rule.ordered,
            parameters,
            ty: rule.ty.as_ref().map(|(ty, _)| ty.clone()),
            alternatives,
            precedence: None,
        });
    }

    fn alternatives(&mut self, alternatives: &'a [ast::Alternative]) -> Vec<Alternative> {
        alternatives.iter().map(|alternative| self.alternative(alternative)).collect()
    }

    fn alternative(&mut self, alternative: &'a ast::Alternative) -> Alternative {
        self.scope.open();
        let items = alternative.items.iter().map(|item| self.item(item)).collect();
        let action = alternative.action.as_ref().map(|action| {
            let span = action.span.as_ref().map(|binding| self.bind(binding));
            Action { code: self.code(&action.code), fallible: action.fallible, span }
        });
        self.scope.close();
        let name = alternative.name.as_ref().map(|name| (name.text.clone(), name.loc));
        Alternative { name, items, action, loc: alternative.loc }
    }

    fn item(&mut self, item: &'a ast::Item) -> Item {
        let mut kind = self.item_kind(item);
        if let Some(level) = &item.above {
            self.attach_above(&mut kind, level);
        }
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
            ast::ItemKind::Instance(_) => {
                self.diagnostics.report(
                    diagnostic::Code::Incompatible,
                    item.loc,
                    "templates cannot be expanded yet",
                );
                self.broken(None, item.loc)
            }
            ast::ItemKind::Group(alternatives) => ItemKind::Group(self.alternatives(alternatives)),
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
        let name = if let Symbol::Name(name) = symbol { Some(name.text.clone()) } else { None };
        match self.look_up(symbol) {
            Some(Meaning::Token(token)) if arguments.is_empty() => {
                ItemKind::Token { token, quoted: matches!(symbol, Symbol::Literal(..)) }
            }
            Some(Meaning::Rule(rule, _)) if self.arities[rule] == arguments.len() => {
                let arguments = arguments.iter().map(|argument| self.code(argument)).collect();
                ItemKind::Rule { rule, arguments, above: None }
            }
            Some(meaning) => {
                let (takes, declared) = match meaning {
                    Meaning::Rule(rule, loc) => (self.arities[rule], loc),
                    Meaning::Token(token) => (0, self.grammar.tokens[token].loc),
                };
                let message = format!(
                    "`{}` takes {}, but is given {}",
                    name.as_deref().unwrap_or_default(),
                    counted(takes, "argument"),
                    arguments.len(),
                );
                self.diagnostics
                    .report(diagnostic::Code::WrongArguments, loc, message)
                    .label(declared, "declared here");
                self.broken(name, loc)
            }
            None => self.broken(name, loc),
        }
    }

    fn broken(&mut self, name: Option<String>, loc: Loc) -> ItemKind {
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

    fn code(&mut self, code: &ast::Code) -> CodeId {
        let mut bindings: Vec<_> =
            code.words.iter().filter_map(|word| self.scope.find(word)).collect();
        bindings.order();
        self.grammar.codes.push(Code {
            tokens: code.tokens.clone(),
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
