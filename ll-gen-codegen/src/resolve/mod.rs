//! Looks up names and checks what can be checked on the grammar as written.
//!
//! Where it reports no error: every name and number of arguments is right, every rule can finish,
//! nothing that can be empty is repeated, some rule is `pub`, the attributes go together, and
//! precedence blocks are well formed.
//!
//! A faulty item becomes a placeholder: a built-in token of its own, past the first three. The
//! rest of the grammar can then still be analysed, and its errors come in the same build.

mod lints;
mod modes;
mod precedence;
mod rules;
mod symbols;
mod termination;

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Diagnostics;
use crate::grammar::{BindingId, Grammar, RuleId, TokenId};
use crate::index::IdVec;
use crate::syntax::ast;
pub use lints::lint;
use symbols::Meaning;

pub struct Resolved {
    pub grammar: Grammar,
    /// Whether the guarantees hold, if need be by placeholders, and conflicts would be real ones.
    pub sound: bool,
}

struct Resolver<'a> {
    file: &'a ast::File,
    grammar: Grammar,
    names: BTreeMap<&'a str, Meaning>,
    arities: IdVec<RuleId, usize>,
    /// The rules that were defined again, and so have lost alternatives.
    redefined: BTreeSet<&'a str>,
    /// By text, which is in lower case under `#[ignore_case]`.
    literals: BTreeMap<String, TokenId>,
    /// The bindings that an action here can see, innermost last.
    scope: Vec<(&'a ast::Name, BindingId)>,
    has_broken_items: bool,
    sound: bool,
    diagnostics: &'a mut Diagnostics,
}

pub fn resolve(file: &ast::File, diagnostics: &mut Diagnostics) -> Resolved {
    let (tokens, rules, bindings, codes) = Default::default();
    let grammar = Grammar { header: file.header.clone(), tokens, rules, bindings, codes };
    let sound = modes::check(file, diagnostics) && !file.damage.declarations;
    let mut resolver = Resolver {
        file,
        grammar,
        names: BTreeMap::new(),
        arities: IdVec::default(),
        redefined: BTreeSet::new(),
        literals: BTreeMap::new(),
        scope: Vec::new(),
        has_broken_items: false,
        sound,
        diagnostics,
    };
    resolver.declare_tokens();
    let rules = resolver.declare_rules();
    for rule in &rules {
        resolver.rule(rule);
    }
    resolver.attach_greedy(&rules);
    resolver.attach_precedences();
    resolver.check_token_count();
    let Resolver { mut grammar, sound, .. } = resolver;
    termination::check(&mut grammar, diagnostics);
    Resolved { grammar, sound }
}
