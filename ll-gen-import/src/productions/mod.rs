//! What W3C EBNF, ABNF and yacc have in common: a list of productions with comments between them.

mod comments;
mod scope;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use ll_gen_codegen::diagnostic::nearest;
use ll_gen_codegen::graph::postorder;
use ll_gen_codegen::source::Source;

pub use comments::{Comments, Expressions, bare, delimited, take_comments};
pub use scope::Scope;

use crate::model::{Comment, Declaration, Definition, Expr, Grammar, Role};
use crate::names::rust_identifier;
use crate::{Place, Session};

/// How deep the rules of a reader's parser may nest, which bounds every walk of an [`Expr`].
pub const MOST_DEPTH: usize = 120;

/// How many items an expression may grow to where a reader has to copy parts of it.
pub const MOST_ITEMS: usize = 4_000;

#[derive(Debug)]
pub struct Production {
    pub leading: Vec<Declaration>,
    pub definition: Definition,
    /// That of its name.
    pub place: Place,
    pub trailing: Vec<Declaration>,
}

#[derive(Debug, Default)]
pub struct Productions {
    pub list: Vec<Production>,
    index: HashMap<String, usize>,
    /// What the next production will have before it, or else ends the grammar.
    pub pending: Vec<Declaration>,
    pub scope: Scope,
}

impl Production {
    pub fn is_rule(&self) -> bool {
        matches!(self.definition.role, Role::Rule | Role::Entry)
    }
}

impl Productions {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    pub fn name(&self, index: usize) -> &str {
        &self.list[index].definition.name
    }

    pub fn body(&self, index: usize) -> &Expr {
        &self.list[index].definition.body
    }

    /// Those that are no part of the lexer.
    pub fn rules(&self) -> Vec<usize> {
        (0..self.list.len()).filter(|&it| self.list[it].is_rule()).collect()
    }

    pub fn add(&mut self, definition: Definition, place: Place) -> usize {
        self.index.insert(definition.name.clone(), self.list.len());
        let leading = std::mem::take(&mut self.pending);
        self.list.push(Production { leading, definition, place, trailing: Vec::new() });
        self.list.len() - 1
    }

    /// Adds a rule, which may repeat an earlier one as the text of a specification does.
    pub fn define(
        &mut self,
        name: String,
        body: Expr,
        place: Place,
        session: &mut Session,
    ) -> usize {
        let Some(index) = self.find(&name) else {
            return self.add(Definition::new(Role::Rule, name, body), place);
        };
        let mut body = body;
        let comments = take_comments(&mut body);
        if body != bare(self.body(index)) {
            let first = self.list[index].place;
            let line = session.source(first.file).line_and_column(first.start).0;
            session
                .error(place, "this rule is defined twice, in different ways")
                .note(format!("the first definition is on line {line}"));
        }
        self.note(&format!("The source repeats `{name}` here."));
        self.pending.extend(comments.into_iter().map(Declaration::Comment));
        index
    }

    /// Gives a rule more alternatives, or adds it if it is new.
    pub fn extend(&mut self, name: String, body: Expr, place: Place) -> usize {
        let Some(index) = self.find(&name) else {
            return self.add(Definition::new(Role::Rule, name, body), place);
        };
        let mut between = std::mem::take(&mut self.list[index].trailing);
        if index + 1 == self.list.len() {
            between.append(&mut self.pending);
        } else {
            self.note(&format!(
                "The alternatives that stood here are with the others of `{name}`."
            ));
        }
        let whole = &mut self.list[index].definition.body;
        let mut all = alternatives(std::mem::replace(whole, Expr::EMPTY));
        let mut last = Vec::from_iter(all.pop());
        for declaration in between {
            match declaration {
                Declaration::Comment(comment) => last.push(Expr::Comment(comment)),
                Declaration::Blank => {}
                other => self.pending.push(other),
            }
        }
        all.push(Expr::sequence(last));
        all.extend(alternatives(body));
        *whole = Expr::Choice(all);
        index
    }

    /// Adds a line of comment before the next production.
    pub fn note(&mut self, text: &str) {
        self.pending.push(Declaration::Comment(Comment::line(text)));
    }

    /// Starts a part of the grammar that the source does not have.
    pub fn section(&mut self, heading: &str) {
        self.pending.push(Declaration::Blank);
        heading.lines().for_each(|line| self.note(line));
    }

    /// Keeps the productions that `order` lists, in that order.
    pub fn arrange(&mut self, order: &[usize]) {
        let mut old = Vec::from_iter(std::mem::take(&mut self.list).into_iter().map(Some));
        self.list.extend(order.iter().filter_map(|&index| old[index].take()));
        self.index = self.list.iter().map(|it| it.definition.name.clone()).zip(0..).collect();
    }

    /// The productions that `expr` names.
    pub fn uses(&self, expr: &Expr) -> Vec<usize> {
        let mut used = Vec::new();
        expr.walk(&mut |it| {
            if let Expr::Name(name) = it {
                used.extend(self.find(name));
            }
        });
        used
    }

    /// `roots` and all that they lead to, each after those that it uses unless they form a cycle.
    pub fn reach(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        postorder(roots, |index| self.uses(self.body(index)))
    }

    /// The least set of productions that has each one for whose body `holds` is true.
    pub fn least_set(&self, holds: &dyn Fn(&Expr, &[bool]) -> bool) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.list.len()];
        for user in 0..self.list.len() {
            self.uses(self.body(user)).into_iter().for_each(|used| users[used].push(user));
        }
        let mut set = vec![false; self.list.len()];
        let mut agenda = BTreeSet::from_iter(0..self.list.len());
        while let Some(index) = agenda.pop_last() {
            if !set[index] && holds(self.body(index), &set) {
                set[index] = true;
                agenda.extend(&users[index]);
            }
        }
        set
    }

    /// Drops the productions of the file `built_in` that no other file leads to.
    pub fn drop_unused(&mut self, built_in: usize, heading: &str) {
        let all = 0..self.list.len();
        let first = all.clone().find(|&it| self.list[it].place.file == built_in);
        let closing = first.map(|it| std::mem::take(&mut self.list[it].leading));
        let mut kept = self.reach(all.filter(|&it| self.list[it].place.file != built_in));
        kept.sort_by_key(|&it| (self.list[it].place.file == built_in, it));
        self.arrange(&kept);
        self.pending.splice(0..0, closing.unwrap_or_default());
        if let Some(first) = self.list.iter().position(|it| it.place.file == built_in) {
            self.section(heading);
            self.list[first].leading = std::mem::take(&mut self.pending);
        }
    }

    /// Adds a rule that matches nothing for each name that is used and not defined.
    pub fn fill_in_undefined(&mut self, session: &mut Session) {
        let mut missing = Vec::new();
        for production in &self.list {
            production.definition.body.walk(&mut |it| match it {
                Expr::Name(name) if self.find(name).is_none() => missing.push(name.clone()),
                _ => {}
            });
        }
        if !missing.is_empty() {
            self.section("TODO: The source does not define these, and so far they match nothing.");
        }
        for name in missing {
            if self.find(&name).is_none() {
                let (written, place) = self.scope.first_use(&name);
                session
                    .warning(place, format!("`{written}` is not defined, so it matches nothing"))
                    .help("import the file that defines it with this one, or fill it in");
                self.add(Definition::new(Role::Rule, name, nothing()), place);
            }
        }
    }

    /// The production that `--start` names.
    pub fn start(&self, written: &str, session: &mut Session) -> Option<usize> {
        let found = self.scope.find(written, 0).and_then(|name| self.find(name));
        if found.is_none() {
            let first = self.list.first().map(|it| it.place).unwrap_or_default();
            unknown_start(
                written,
                &Vec::from_iter(self.list.iter().map(|it| &*it.definition.name)),
                first,
                session,
            );
        }
        found
    }

    /// For each production, whether another names it.
    pub fn used_by_others(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.list.len()];
        for user in 0..self.list.len() {
            for used in self.uses(self.body(user)) {
                is_used[used] |= used != user;
            }
        }
        is_used
    }

    /// Makes `start` the entry point, or else the first rule and each that no other names.
    pub fn mark_entries(&mut self, start: Option<usize>) {
        let is_used = self.used_by_others();
        let first = self.list.iter().position(|it| it.definition.role == Role::Rule);
        for (index, production) in self.list.iter_mut().enumerate() {
            let role = &mut production.definition.role;
            if *role == Role::Rule
                && ((start.is_none() && !is_used[index]) || start.or(first) == Some(index))
            {
                *role = Role::Entry;
            }
        }
    }

    /// The grammar, named after the first file. `top` stands between its header and the rest.
    pub fn finish(
        self,
        attributes: Vec<String>,
        top: Vec<Declaration>,
        session: &Session,
    ) -> Grammar {
        let mut declarations = Vec::new();
        for production in self.list {
            declarations.extend(production.leading);
            declarations.push(Declaration::Definition(production.definition));
            declarations.extend(production.trailing);
        }
        declarations.extend(self.pending);
        // The first comments are about the whole file, as far as a blank line sets them apart.
        let is_layout =
            |it: &&Declaration| matches!(it, Declaration::Blank | Declaration::Comment(_));
        let opening = &declarations[..declarations.iter().take_while(is_layout).count()];
        let blank = opening.iter().position(|it| matches!(it, Declaration::Blank));
        let preamble = declarations.splice(..blank.map_or(0, |it| it + 1), top).collect();
        let stem = session.path(0).file_stem().unwrap_or_default().to_string_lossy();
        Grammar { preamble, attributes, name: rust_identifier(&stem), declarations }
    }
}

/// Parses the files of a session, or reports why some are not in `notation`.
pub fn parse_all<'a, T>(
    sources: &'a [Rc<Source>],
    notation: &str,
    parse: &dyn Fn(&'a str) -> Result<T, ll_gen::Error>,
    session: &mut Session,
) -> Option<Vec<T>> {
    let mut trees = Vec::new();
    for (file, source) in sources.iter().enumerate() {
        match parse(source.text()) {
            Ok(tree) => trees.push(tree),
            Err(error) => session.syntax_error(file, &error, notation),
        }
    }
    (trees.len() == sources.len()).then_some(trees)
}

/// Reports that `--start` names none of `rules`.
pub fn unknown_start(written: &str, rules: &[&str], place: Place, session: &mut Session) {
    let error = session.error(place, format!("`--start`: no rule is named `{written}`"));
    if let Some(near) = nearest(written, rules.iter().copied()) {
        error.help(format!("did you mean `{near}`?"));
    }
}

/// `!. .`, which no input matches.
pub fn nothing() -> Expr {
    Expr::Sequence(vec![Expr::NotBefore(Box::new(Expr::Any)), Expr::Any])
}

pub fn alternatives(expr: Expr) -> Vec<Expr> {
    match expr {
        Expr::Choice(alternatives) => alternatives,
        other => vec![other],
    }
}

/// How many expressions `expr` is made of.
pub fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

/// Applies `change` to all expressions inside `expr`, innermost first, and then to `expr`. A
/// sequence that it puts in a sequence, or a choice in a choice, is joined with the outer one.
pub fn transform(expr: &mut Expr, change: &mut dyn FnMut(&mut Expr)) {
    for part in expr.parts_mut() {
        transform(part, change);
    }
    *expr = match std::mem::replace(expr, Expr::EMPTY) {
        Expr::Sequence(items) => Expr::sequence(items),
        Expr::Choice(all) => Expr::choice(all.into_iter().flat_map(alternatives).collect()),
        other => other,
    };
    change(expr);
}
