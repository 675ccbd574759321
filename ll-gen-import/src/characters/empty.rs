//! Rewrites repetitions of what can be empty, which ll-gen refuses.
//!
//! Empty turns add nothing to the language, so `2*5(*a [b])` is `(a+ b? | b){0,5}`. A rule that can
//! be empty is repeated as a copy of it that cannot.

use std::collections::HashMap;

use crate::Session;
use crate::model::{Definition, Expr, Role};
use crate::productions::{MOST_ITEMS, Productions, bare, size, take_comments, transform};

struct Rewriter<'a> {
    productions: &'a mut Productions,
    nullable: Vec<bool>,
    /// For each rule, whether it can match some text.
    has_text: Vec<bool>,
    /// The names of the copies, by their originals.
    copies: HashMap<usize, String>,
    /// The originals whose copies have not been made.
    agenda: Vec<usize>,
    /// How many more items may be written for the current rule.
    budget: usize,
}

pub fn repeat_only_text(productions: &mut Productions, session: &mut Session) {
    let nullable = productions.least_set(&|expr, set| is_nullable(expr, productions, set));
    let has_text = productions.least_set(&|expr, set| {
        let mut has_text = false;
        expr.walk(&mut |it| match it {
            Expr::Name(name) => has_text |= productions.find(name).is_some_and(|it| set[it]),
            _ => {
                has_text |= matches!(
                    it,
                    Expr::Literal(_) | Expr::Pattern(_) | Expr::Any | Expr::Delimited { .. }
                )
            }
        });
        has_text
    });
    // Inside a token, anything may repeat.
    let (copies, agenda, rules) = (HashMap::new(), Vec::new(), productions.rules());
    let mut rewriter = Rewriter { productions, nullable, has_text, copies, agenda, budget: 0 };
    for index in rules {
        let mut body = rewriter.productions.body(index).clone();
        rewriter
            .charged(index, session, &mut |it| transform(&mut body, &mut |expr| it.rewrite(expr)));
        rewriter.productions.list[index].definition.body = body;
    }
    if !rewriter.agenda.is_empty() {
        let heading =
            "What repeats cannot be empty, so these stand for their rules in repetitions.";
        rewriter.productions.section(heading);
    }
    while let Some(index) = rewriter.agenda.pop() {
        let (original, mut body) = (bare(rewriter.productions.body(index)), None);
        rewriter.charged(index, session, &mut |it| body = it.nonempty(&original));
        let (name, place) =
            (rewriter.copies[&index].clone(), rewriter.productions.list[index].place);
        let text =
            format!("this rule can be empty, so where it repeats, its nodes are named `{name}`");
        session.warning(place, text).note("the language is the same");
        let body = body.unwrap_or_else(crate::productions::nothing);
        rewriter.productions.add(Definition::new(Role::Rule, name, body), place);
    }
}

/// `nullable` tells the same of the productions that it has a place for; the others are not.
pub fn is_nullable(expr: &Expr, productions: &Productions, nullable: &[bool]) -> bool {
    let holds = |part: &Expr| is_nullable(part, productions, nullable);
    match expr {
        Expr::Name(name) => {
            productions.find(name).is_some_and(|it| nullable.get(it) == Some(&true))
        }
        Expr::Sequence(items) => items.iter().all(holds),
        Expr::Choice(alternatives) => alternatives.iter().any(holds),
        Expr::Repeat { body, min, .. } => *min == 0 || holds(body),
        Expr::Difference(left, right) => holds(left) && !holds(right),
        _ => matches!(expr, Expr::Comment(_) | Expr::Before(_) | Expr::NotBefore(_)),
    }
}

impl Rewriter<'_> {
    /// Does `work` for a rule, within a budget.
    fn charged(&mut self, index: usize, session: &mut Session, work: &mut dyn FnMut(&mut Self)) {
        self.budget = 4 * (MOST_ITEMS + size(self.productions.body(index)));
        work(self);
        if self.budget == 0 {
            let text = "this rule repeats what can be empty, and grows too large without that";
            session
                .error(self.productions.list[index].place, text)
                .help("make each turn take a character");
        }
    }

    fn is_nullable(&self, expr: &Expr) -> bool {
        is_nullable(expr, self.productions, &self.nullable)
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        let Expr::Repeat { body, max, .. } = expr else { return };
        if *max != Some(1) && self.is_nullable(body) {
            let comments = take_comments(body).into_iter().map(Expr::Comment);
            let repeated = self.nonempty(body).map(|it| it.repeat(0, *max));
            *expr = Expr::sequence(repeated.into_iter().chain(comments));
        }
    }

    /// What matches all that `expr` does but the empty text. Its repetitions are rewritten already.
    fn nonempty(&mut self, expr: &Expr) -> Option<Expr> {
        if !self.is_nullable(expr) {
            return Some(expr.clone());
        }
        let mut alternatives = Vec::new();
        match expr {
            Expr::Name(name) => {
                let index = self.productions.find(name).filter(|&it| self.has_text[it])?;
                let copy = self.copies.entry(index).or_insert_with(|| {
                    self.agenda.push(index);
                    self.productions.scope.names.fresh(&format!("{name}_nonempty"))
                });
                alternatives.push(Expr::Name(copy.clone()));
            }
            Expr::Repeat { body, max: Some(1), .. } => alternatives.extend(self.nonempty(body)),
            Expr::Repeat { body, max, .. } => alternatives.push(body.clone().repeat(1, *max)),
            Expr::Choice(all) => alternatives.extend(all.iter().filter_map(|it| self.nonempty(it))),
            Expr::Sequence(items) => {
                for (index, item) in items.iter().enumerate() {
                    let rest = &items[index + 1..];
                    self.budget = self.budget.saturating_sub(rest.iter().map(size).sum());
                    if self.budget == 0 {
                        return None;
                    }
                    if let Some(first) = self.nonempty(item) {
                        alternatives.push(Expr::sequence([first].into_iter().chain(rest.to_vec())));
                    }
                }
            }
            _ => {}
        }
        (!alternatives.is_empty()).then(|| Expr::choice(alternatives))
    }
}
