//! Looks up names and checks what can be checked on the grammar as written.
//!
//! Where it reports no error: every name and number of arguments is right, every rule can finish,
//! nothing that can be empty is repeated, some rule is `pub`, the attributes go together, and
//! precedence blocks are well formed. Each predicate has its automaton, and each `.` and `~x` its
//! tokens.
//!
//! Templates are gone: each instance that is used is a rule.
//!
//! A faulty item becomes a placeholder: a built-in token of its own, past the first three. The
//! rest of the grammar can then still be analysed, and its errors come in the same build.

mod above;
mod arguments;
mod automata;
mod case;
mod compatibility;
mod counts;
mod flags;
mod fragments;
mod instances;
mod lines;
mod lints;
mod modes;
mod precedence;
mod predicates;
mod rules;
mod scope;
mod soft;
mod substitution;
mod symbols;
mod termination;
mod views;

use std::collections::BTreeSet;

use ll_gen_grammar::map::Map;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Rule, RuleId, TokenId};

use crate::diagnostic::Diagnostics;
use crate::syntax::ast;
use fragments::Fragments;
use instances::Instances;
pub use lints::lint;
use scope::Scope;
use symbols::Meaning;

pub struct Resolved {
    pub grammar: Grammar,
    /// Whether this module's guarantees hold, perhaps thanks to placeholders. If not, later stages
    /// would report conflicts that only follow from an error, so they do not run.
    pub sound: bool,
    /// The rules that placeholders stand for, in the order in which they were set aside.
    aside: Vec<(RuleId, Rule)>,
}

impl Resolved {
    /// Lets a placeholder stand for all of a faulty rule, whose conflicts would only follow from
    /// that fault.
    pub fn set_aside(&mut self, id: RuleId) {
        let rule = self.grammar.rules[id].clone();
        let loc = rule.loc;
        let token = symbols::placeholder(&mut self.grammar, Some(rule.name.clone()), loc);
        let item = Item {
            kind: ItemKind::Token { token, quoted: false },
            value: None,
            span: None,
            tag: 0,
            loc,
        };
        self.grammar.rules[id].alternatives =
            vec![Alternative { name: None, items: vec![item], action: None, loc }];
        self.grammar.rules[id].precedence = None;
        self.aside.push((id, rule));
    }

    /// The grammar, with the rules that were set aside back in it.
    pub fn into_grammar(mut self) -> Grammar {
        // A rule may have been set aside twice, and the first copy is the one as written.
        while let Some((id, rule)) = self.aside.pop() {
            self.grammar.rules[id] = rule;
        }
        self.grammar
    }
}

struct Resolver<'a> {
    file: &'a ast::File,
    grammar: Grammar,
    names: Map<String, Meaning>,
    fragments: Fragments<'a>,
    instances: Instances<'a>,
    /// The slot whose parameters are in scope.
    current: RuleId,
    /// For the argument that is being resolved; see `Argument::wrappings`.
    wrappings: usize,
    /// Whether an alternative with a `#[name]` is being resolved.
    is_in_named: bool,
    /// The rules that were defined again, and so have lost alternatives.
    redefined: BTreeSet<String>,
    /// By text, which is in lower case under `#[ignore_case]`.
    literals: Map<String, TokenId>,
    scope: Scope,
    /// The scopes around the arguments that are being resolved.
    out_of_reach: Vec<Scope>,
    has_broken_items: bool,
    sound: bool,
    diagnostics: &'a mut Diagnostics,
}

pub fn resolve(file: &ast::File, diagnostics: &mut Diagnostics) -> Resolved {
    let (tokens, rules, bindings, codes, predicates, context, soft, views) = Default::default();
    let grammar = Grammar {
        header: file.header.clone(),
        tokens,
        rules,
        bindings,
        codes,
        predicates,
        context,
        soft,
        views,
        in_templates: Default::default(),
    };
    let sound = compatibility::check(file, diagnostics) && !file.damage.declarations;
    let mut resolver = Resolver {
        file,
        grammar,
        names: Map::default(),
        fragments: Fragments::new(file, diagnostics),
        instances: Instances::default(),
        current: RuleId(0),
        wrappings: 0,
        is_in_named: false,
        redefined: BTreeSet::new(),
        literals: Map::default(),
        scope: Scope::default(),
        out_of_reach: Vec::new(),
        has_broken_items: false,
        sound,
        diagnostics,
    };
    resolver.declare_tokens();
    resolver.declare_rules();
    resolver.declare_soft_keywords();
    resolver.place_soft_keywords();
    resolver.resolve_rules();
    resolver.attach_greedy();
    resolver.attach_precedences();
    resolver.check_above();
    resolver.include_modes();
    resolver.attach_lines();
    resolver.list_keywords_with_hosts();
    resolver.check_token_count();
    let Resolver { mut grammar, sound, .. } = resolver;
    counts::check(&mut grammar, diagnostics);
    predicates::compile(&mut grammar, diagnostics);
    if grammar.header.views {
        views::attach(&mut grammar, diagnostics);
    }
    let mut resolved = Resolved { grammar, sound, aside: Vec::new() };
    termination::check(&mut resolved, diagnostics);
    if resolved.grammar.header.views && !diagnostics.has_errors() {
        resolved.grammar.views.smallest = views::smallest_trees(&resolved.grammar, diagnostics);
    }
    resolved
}
