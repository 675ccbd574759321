//! Gives each name in a token expression its definition.

use std::rc::Rc;

use ll_gen_grammar::expression::{Definition, Expression, Operator};
use ll_gen_grammar::graph::{cycles, postorder, reach};
use ll_gen_grammar::map::Map;
use ll_gen_grammar::{Loc, Pattern, TokenKind};

use super::symbols::MOST_COMPARISONS;
use crate::diagnostic::{Code, Diagnostics, listed, nearest};
use crate::syntax::ast::{File, Name};
use crate::tokens::{MAX_NESTING, too_deep};

/// The fragments, and after them the named tokens and skips, by number.
pub struct Fragments<'a> {
    file: &'a File,
    numbers: Map<String, usize>,
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    name: &'a Name,
    /// Or why the name cannot stand in an expression.
    written: Result<Expression, &'static str>,
    /// The definition, with its depth when all names are written out. A faulty one has none.
    resolved: Option<(Rc<Definition>, usize)>,
}

impl<'a> Fragments<'a> {
    pub fn new(file: &'a File, diagnostics: &mut Diagnostics) -> Self {
        let mut fragments = Self { file, numbers: Map::default(), entries: Vec::new() };
        fragments.declare(diagnostics);
        let mut roots = Vec::new();
        for token in &file.tokens {
            for expression in token.kind.expressions() {
                roots.extend(fragments.uses(expression));
            }
        }
        let successors: &dyn Fn(usize) -> Vec<usize> = &|number| {
            fragments.entries[number].written.as_ref().map_or(Vec::new(), |it| fragments.uses(it))
        };
        let mut unused = vec![true; file.fragments.len()];
        for number in reach(roots.clone(), successors) {
            if number < unused.len() {
                unused[number] = false;
            }
        }
        for (fragment, _) in file.fragments.iter().zip(unused).filter(|(_, unused)| *unused) {
            let message = format!("no token or skip uses the fragment `{}`", fragment.name.text);
            diagnostics
                .report(Code::UnusedFragment, fragment.name.loc, message)
                .help("use it, remove it, or put `#[allow(unused_fragment)]` on it");
        }
        roots.extend(0..file.fragments.len());
        for cycle in cycles(roots.clone(), successors) {
            fragments.report_cycle(&cycle, diagnostics);
        }
        for number in postorder(roots, successors) {
            fragments.define(number, diagnostics);
        }
        fragments
    }

    fn declare(&mut self, diagnostics: &mut Diagnostics) {
        let file = self.file;
        for fragment in &file.fragments {
            self.add(&fragment.name, Ok(fragment.expression.clone()), diagnostics);
        }
        if let (Some(loc), [first, ..]) = (file.extern_loc, &file.fragments[..]) {
            let message = "`fragment` does not go with `extern tokens`";
            diagnostics
                .report(Code::Incompatible, first.name.loc, message)
                .label(loc, "all tokens come from this lexer");
        }
        for token in &file.tokens {
            let written = match &token.kind {
                TokenKind::Plain(pattern) => Ok(pattern.to_expression(token.loc)),
                TokenKind::Delimited { .. } => Err("has a closer"),
                TokenKind::Layout(_) => Err("has no text"),
                _ => Err("is an extern token"),
            };
            if let Some(name) = &token.name {
                self.add(name, written, diagnostics);
            }
        }
        for rule in &file.rules {
            self.add(&rule.name, Err("is a rule"), diagnostics);
        }
    }

    /// A clash in which no fragment has a part is left to the table of tokens and rules.
    fn add(
        &mut self,
        name: &'a Name,
        written: Result<Expression, &'static str>,
        diagnostics: &mut Diagnostics,
    ) {
        let number = *self.numbers.get_or_insert(name.text.clone(), self.entries.len());
        if number < self.entries.len() {
            let first = &mut self.entries[number];
            if number < self.file.fragments.len() {
                let message = format!("`{}` is defined twice", name.text);
                diagnostics
                    .report(Code::DuplicateDefinition, name.loc, message)
                    .label(first.name.loc, "the other definition");
            } else if first.written.is_ok() {
                first.written = Err("has several definitions");
            }
        }
        self.entries.push(Entry { name, written, resolved: None });
    }

    /// Where the fragment of this name is declared.
    pub fn find(&self, name: &String) -> Option<Loc> {
        Some(self.file.fragments.get(*self.numbers.get(name)?)?.name.loc)
    }

    fn uses(&self, expression: &Expression) -> Vec<usize> {
        let mut numbers = Vec::new();
        expression.visit(&mut |inner| {
            if let Operator::Name(name, _) = &inner.operator {
                numbers.extend(self.numbers.get(name));
            }
        });
        numbers
    }

    fn report_cycle(&self, cycle: &[usize], diagnostics: &mut Diagnostics) {
        let name = self.entries[cycle[0]].name;
        let mut message = format!("`{}` is defined in terms of itself", name.text);
        if cycle.len() > 1 {
            let others = cycle[1..].iter().map(|&it| format!("`{}`", self.entries[it].name.text));
            message += &format!(", by way of {}", listed(others, "and"));
        }
        diagnostics
            .report(Code::RecursiveFragment, name.loc, message)
            .note("a token is a regular language, so its parts cannot be recursive")
            .help("for brackets that nest, as comments may, write `\"/*\" nested \"*/\"`")
            .help("for a list, write `DIGIT+` in place of `DIGITS = DIGIT | DIGITS DIGIT`");
    }

    fn define(&mut self, number: usize, diagnostics: &mut Diagnostics) {
        let Entry { name, written: Ok(written), .. } = &self.entries[number] else { return };
        let mut expression = written.clone();
        let fragment = self.file.fragments.get(number);
        // The faults of a token are reported when it is declared.
        let mut unheard = Diagnostics::default();
        let diagnostics = if fragment.is_some() { diagnostics } else { &mut unheard };
        let Some(depth) = self.link(&mut expression, diagnostics) else { return };
        let (name, is_fragment) = (name.text.clone(), fragment.is_some());
        let docs = fragment.map_or(Vec::new(), |fragment| fragment.docs.clone());
        let definition = Definition { name, expression, is_fragment, docs, number };
        self.entries[number].resolved = Some((Rc::new(definition), depth));
    }

    /// The kind with its names resolved. A faulty token becomes a placeholder.
    pub fn resolve(&self, kind: &TokenKind, diagnostics: &mut Diagnostics) -> TokenKind {
        let (mut kind, mut is_sound) = (kind.clone(), true);
        if let TokenKind::Plain(Pattern::Expression(open))
        | TokenKind::Delimited { open: Pattern::Expression(open), .. } = &mut kind
        {
            is_sound &= self.link(open, diagnostics).is_some();
        }
        if let TokenKind::Delimited { after: Some(after), .. } = &mut kind {
            is_sound &= self.link(after, diagnostics).is_some();
        }
        if is_sound { kind } else { TokenKind::BuiltIn }
    }

    /// Returns the depth, or `None` after a fault in the expression or in what it names.
    fn link(&self, expression: &mut Expression, diagnostics: &mut Diagnostics) -> Option<usize> {
        let mut depth = Some(0);
        if let Operator::Name(name, slot) = &mut expression.operator {
            let (definition, below) = self.look_up(name, expression.loc, diagnostics)?;
            (*slot, depth) = (Some(definition), Some(below + 1));
        }
        for operand in &mut expression.operands {
            let below = self.link(operand, diagnostics);
            depth = depth.zip(below).map(|(depth, below)| depth.max(below + 1));
        }
        if depth? > MAX_NESTING {
            diagnostics.push(too_deep(expression.loc)).note("each name counts as written out");
            return None;
        }
        depth
    }

    fn look_up(
        &self,
        name: &String,
        loc: Loc,
        diagnostics: &mut Diagnostics,
    ) -> Option<(Rc<Definition>, usize)> {
        let damage = &self.file.damage;
        if let Some(&number) = self.numbers.get(name) {
            let entry = &self.entries[number];
            if let Err(reason) = entry.written {
                let message = format!("`{name}` {reason}, so it cannot be part of a token");
                diagnostics
                    .report(Code::BadPattern, loc, message)
                    .label(entry.name.loc, "declared here")
                    .help("declare what tokens have in common with `fragment`");
            }
            return entry.resolved.clone();
        }
        if !damage.truncated && !damage.names.contains(name) {
            let usable = self.entries.iter().filter(|entry| entry.written.is_ok());
            let advise = diagnostics.count() * self.entries.len() <= MOST_COMPARISONS;
            let near = advise.then(|| nearest(name, usable.map(|it| it.name.text.as_str())));
            let help = match near.flatten() {
                _ if name == "EOF" || name == "EOI" => "the end of input is `!.`".to_owned(),
                Some(near) if name.len() > 1 => format!("did you mean `{near}`?"),
                _ => format!(
                    "declare it with `fragment`; or write `\"{name}\"` for that very text, \
                     and `r\"[a-z]\"` for a class of characters"
                ),
            };
            let message = format!("there is no fragment or token named `{name}`");
            diagnostics.report(Code::UnknownName, loc, message).help(help);
        }
        None
    }
}
