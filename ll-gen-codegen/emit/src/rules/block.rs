//! A Rust block that is being written, and what is known at its end.

use ll_gen_analysis::program::Var;
use ll_gen_grammar::sparse::SparseMap;
use ll_gen_grammar::{BindingId, RuleId, TokenSet};
use ll_gen_transform::liveness::Vars;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::{Code, Statement, Tail};
use super::locals::tuple;
use crate::words::Words;

#[derive(Clone)]
pub struct Local {
    pub name: Ident,
    /// The binding whose name it has.
    pub binding: Option<BindingId>,
    /// The rule whose type it is known to have.
    pub typed_as: Option<RuleId>,
}

/// The statements of a Rust block so far, and what is in scope after them.
#[derive(Default)]
pub struct Block {
    statements: Vec<Statement>,
    /// A final `let` that is held back, in case the next thing is the only use of its value.
    held: Option<Held>,
    pub locals: SparseMap<Var, Local>,
    /// The user's names that are declared here or in a block around.
    pub declared: Words,
    pub ahead: Ahead,
    /// The binding power of the operator whose production this is.
    pub operator: Option<u16>,
}

/// What is known of the place in the input. It holds until a token is consumed or a node is closed.
#[derive(Clone, Default)]
pub struct Ahead {
    /// A test has shown that the next token is one of these, unless there are none.
    pub tokens: TokenSet,
    /// The code is for all of `tokens`, so the next token step takes whichever is there.
    pub takes_any: bool,
    /// The local that holds where the next token starts.
    pub start: Option<Ident>,
    /// The local that holds this place in the tree.
    pub checkpoint: Option<Ident>,
}

struct Held {
    name: Ident,
    pattern: TokenStream,
    value: TokenStream,
}

impl Block {
    /// An empty block inside this one.
    pub fn inner(&self) -> Self {
        Self {
            locals: self.locals.clone(),
            declared: self.declared.clone(),
            ahead: self.ahead.clone(),
            operator: self.operator,
            ..Self::default()
        }
    }

    /// Adds a statement of which nothing is known.
    pub fn push(&mut self, statement: TokenStream) {
        self.add(Statement::Declaration(statement));
    }

    pub fn add(&mut self, statement: Statement) {
        self.flush();
        self.statements.push(statement);
    }

    /// Adds the statements of `code`, and returns its tail.
    pub fn append(&mut self, mut code: Code) -> Tail {
        self.flush();
        self.statements.append(&mut code.statements);
        code.tail
    }

    fn flush(&mut self) {
        if let Some(Held { pattern, value, .. }) = self.held.take() {
            self.statements.push(Statement::Declaration(quote!(let #pattern = #value;)));
        }
    }

    /// The input may have moved on.
    pub fn forget_position(&mut self) {
        self.ahead = Ahead::default();
    }

    /// `let pattern = value;`, where `pattern` declares `var`.
    pub fn define(&mut self, var: Var, pattern: TokenStream, value: TokenStream) {
        self.flush();
        self.held = Some(Held { name: self.name(var), pattern, value });
    }

    /// Goes on as `inner`, a block made from this one, with no braces between.
    pub fn absorb(&mut self, mut inner: Self) {
        self.flush();
        self.statements.append(&mut inner.statements);
        *self = Self { statements: std::mem::take(&mut self.statements), ..inner };
    }

    pub fn end(mut self, last: Code) -> Code {
        let tail = self.append(last);
        Code { statements: self.statements, tail }
    }

    pub fn name(&self, var: Var) -> Ident {
        // No variable is read before it is set. If one were, rustc would refuse this name.
        self.locals.get(&var).map_or_else(|| format_ident!("__unset"), |local| local.name.clone())
    }

    /// Whether any of `live` is held in the local `name`.
    pub fn holds(&self, live: &Vars, name: &Ident) -> bool {
        live.iter().any(|var| self.locals.get(var).is_some_and(|local| local.name == *name))
    }

    /// An expression for `var`, to be evaluated before anything else.
    pub fn value(&mut self, var: Var, live: &Vars) -> TokenStream {
        let name = self.name(var);
        let needed = self.holds(live, &name);
        self.held
            .take_if(|held| held.name == name && !needed)
            .map_or_else(|| quote!(#name), |held| held.value)
    }

    /// `vars` as one value.
    pub fn values(&mut self, vars: &[Var]) -> TokenStream {
        match *vars {
            [only] => self.value(only, &Vars::new()),
            _ => tuple(vars.iter().map(|&var| self.name(var))),
        }
    }
}
