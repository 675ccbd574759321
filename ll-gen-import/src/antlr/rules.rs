//! ANTLR's parser rules as ll-gen's.

use std::collections::HashSet;

use super::ast::{Count, Element, Rule};
use super::facts::Facts;
use super::lexer::Tokens;
use super::names::Namespace;
use super::operators::{Operator, operators};
use crate::model::{Comment, Declaration, Definition, Expr, Level, Role};
use crate::names::{Names, rust_identifier};
use crate::{Place, Session};

pub struct Rules<'a> {
    pub facts: &'a Facts<'a>,
    pub tokens: &'a mut Tokens,
    pub names: &'a mut Namespace,
    pub session: &'a mut Session,
    /// The tokens that rules ask for and the lexer never makes.
    pub absent: Vec<Declaration>,
    /// The `#[inline]` rules that the rule in hand needs.
    pub helpers: Vec<Declaration>,
}

/// What a rule is to the others.
#[derive(Clone, Copy)]
pub struct Standing {
    pub is_entry: bool,
    /// Whether other rules, or the rule itself, use it.
    pub is_used: bool,
    /// Whether it needs one more alternative to match any input.
    pub is_endless: bool,
}

impl Rules<'_> {
    pub fn convert(&mut self, rule: &Rule, standing: Standing) -> Vec<Declaration> {
        let (name, found) = (&rule.name.text, operators(rule, self.facts));
        let mut taken = Names::default();
        let mut labels = Vec::from_iter(
            rule.alternatives
                .iter()
                .map(|it| it.label.as_deref().map(|it| self.label(it, &mut taken))),
        );
        let mut levels = Vec::new();
        for (fixity, level) in &found.levels {
            let mut operators = Vec::new();
            for operator in level {
                operators.extend(self.listed(
                    operator,
                    &mut labels[operator.alternative],
                    &mut taken,
                ));
            }
            levels.push(Level { fixity, operators });
        }
        let mut alternatives = Vec::new();
        for &index in &found.order {
            let mut elements = rule.alternatives[index].elements.clone();
            // An entry point takes the whole input anyway.
            let last = elements.iter().rposition(|it| !matches!(it, Element::Comment(_)));
            if let Some(last) = last.filter(|&it| {
                standing.is_entry && !standing.is_used && elements[it] == Element::Eof
            }) {
                elements.remove(last);
            }
            let mut body = self.expr(&Element::Sequence(elements), name);
            if found.hiding.contains(&index) {
                self.hide_last_use(&mut body, name);
            }
            alternatives.push(match labels[index].take() {
                Some(label) => Expr::Named(label, Box::new(body)),
                None => body,
            });
        }
        if standing.is_endless {
            self.session.warning(
                rule.name.place,
                format!("no input matches `{name}`, since it never ends"),
            );
            alternatives.push(self.absent_token("NOTHING"));
        }
        let role = if standing.is_entry { Role::Entry } else { Role::Rule };
        let mut definition = Definition::new(role, name, Expr::choice(alternatives));
        definition
            .attributes
            .extend((!found.hiding.is_empty()).then(|| "direct_operands".to_owned()));
        let mut made = vec![Declaration::Definition(definition)];
        if !levels.is_empty() {
            made.extend([
                Declaration::Blank,
                Declaration::Precedence { rule: name.clone(), levels },
            ]);
        }
        made.append(&mut self.helpers);
        made
    }

    /// In ANTLR, parentheses keep a use of the rule from being an operand. Here it takes a helper.
    fn hide_last_use(&mut self, body: &mut Expr, rule: &str) {
        match body {
            Expr::Sequence(items) => {
                let last = items.iter_mut().rfind(|it| !matches!(it, Expr::Comment(_)));
                last.into_iter().for_each(|it| self.hide_last_use(it, rule));
            }
            Expr::Label(_, inner) => self.hide_last_use(inner, rule),
            Expr::Name(name) if name == rule => {
                let helper = self.names.fresh(&format!("whole_{rule}"));
                self.add_helper(&helper, body.clone(), "No operand, so it takes every operator.");
                *body = Expr::Name(helper);
            }
            _ => {}
        }
    }

    fn add_helper(&mut self, name: &str, body: Expr, comment: &str) {
        let mut helper = Definition::new(Role::Rule, name, body);
        helper.attributes.push("inline".to_owned());
        let comment = Declaration::Comment(Comment::line(comment));
        self.helpers.extend([Declaration::Blank, comment, Declaration::Definition(helper)]);
    }

    /// A block would take the name of a token or a rule for that, and a rule has each name once.
    fn label(&mut self, wanted: &str, taken: &mut Names) -> String {
        let is_token =
            self.tokens.kinds.contains_key(wanted) || self.tokens.declarations.contains_key(wanted);
        let suffix = if is_token || self.facts.is_rule(wanted) { "_" } else { "" };
        taken.fresh(&format!("{wanted}{suffix}"))
    }

    /// What the block lists for an operator, which gets a label if it needs one.
    fn listed(
        &mut self,
        operator: &Operator,
        label: &mut Option<String>,
        taken: &mut Names,
    ) -> Vec<Expr> {
        if let (None, Some(tokens)) = (&label, &operator.tokens) {
            let mut listed = Vec::new();
            let mut seen = HashSet::new();
            for token in tokens.iter().filter(|it| seen.insert(self.facts.kind(it))) {
                listed.extend(self.token(token));
            }
            return listed;
        }
        let stem = match &operator.first {
            Element::Reference(word, _) | Element::Literal { text: word, .. }
                if word.starts_with(|it: char| it.is_ascii_alphabetic()) =>
            {
                upper_camel_case(word) + "Op"
            }
            _ => format!("Op{}", operator.alternative + 1),
        };
        vec![Expr::Name(label.get_or_insert_with(|| self.label(&stem, taken)).clone())]
    }

    fn expr(&mut self, element: &Element, rule: &str) -> Expr {
        match element {
            Element::Reference(name, _) if self.facts.is_rule(name) => Expr::Name(name.clone()),
            Element::Reference(name, place) if !name.starts_with(char::is_uppercase) => {
                self.session.error(*place, format!("there is no rule `{name}`"));
                Expr::EMPTY
            }
            Element::Literal { .. } | Element::Reference(..) => Expr::choice(self.token(element)),
            Element::Eof => Expr::NotBefore(Box::new(Expr::Any)),
            Element::Any | Element::Set(_) | Element::Unless(_) => Expr::Any,
            Element::Comment(comment) => Expr::Comment(comment.clone()),
            Element::Not(inner, place) => {
                let mut excluded = Vec::new();
                self.excluded(inner, *place, &mut excluded);
                if excluded.is_empty() {
                    Expr::Any
                } else {
                    Expr::Complement(Box::new(Expr::choice(excluded)))
                }
            }
            Element::Sequence(items) => {
                let mut sequence =
                    Expr::sequence(Vec::from_iter(items.iter().map(|it| self.expr(it, rule))));
                // ll-gen lets a sequence have each label once.
                if let Expr::Sequence(items) = &mut sequence {
                    let mut labels = Names::default();
                    for item in items {
                        if let Expr::Label(label, _) = item {
                            *label = labels.fresh(label);
                        }
                    }
                }
                sequence
            }
            Element::Choice(all) => {
                Expr::choice(all.iter().map(|it| self.expr(it, rule)).collect())
            }
            Element::Repeat { body, count, is_lazy } => {
                self.repetition(body, *count, *is_lazy, rule)
            }
            Element::Label(_, inner) if **inner == Element::Eof => self.expr(inner, rule),
            Element::Label(label, inner) => {
                Expr::Label(rust_identifier(label), Box::new(self.expr(inner, rule)))
            }
        }
    }

    /// `#[ordered]` prefers the earlier alternative, so a lazy loop is one with `ε` first.
    fn repetition(&mut self, body: &Element, count: Count, is_lazy: bool, rule: &str) -> Expr {
        if count != Count::Optional && self.facts.is_nullable(body) {
            return self.repetition_of_nullable(body, count, is_lazy, rule);
        }
        let turn = self.expr(body, rule);
        match (is_lazy, count) {
            (false, _) => turn.repeat(count.bounds().0, count.bounds().1),
            (true, Count::Optional) => Expr::Choice(vec![Expr::EMPTY, turn]),
            (true, _) => {
                let name = self.names.fresh(&format!("{rule}_fewest"));
                let again = Expr::sequence([turn.clone(), Expr::Name(name.clone())]);
                let comment = "A lazy loop: it ends as soon as the rest can be parsed.";
                self.add_helper(&name, Expr::Choice(vec![Expr::EMPTY, again]), comment);
                Expr::sequence(
                    (count == Count::Plus).then_some(turn).into_iter().chain([Expr::Name(name)]),
                )
            }
        }
    }

    /// ll-gen repeats nothing that can be empty, so only the turns that take a token are repeated.
    fn repetition_of_nullable(
        &mut self,
        body: &Element,
        count: Count,
        is_lazy: bool,
        rule: &str,
    ) -> Expr {
        let Some(turn) = self.solid(body) else {
            // The check of the result says what is wrong.
            return self.expr(body, rule).repeat(count.bounds().0, None);
        };
        if turn == Element::NOTHING {
            return self.expr(&body.clone().repeat(Count::Optional), rule);
        }
        if count == Count::Star || !body.has(&|it| *it == Element::Eof) {
            return self.repetition(&turn, Count::Star, is_lazy, rule);
        }
        // The one turn that there has to be may take the end of input.
        Expr::sequence([self.expr(body, rule), self.repetition(&turn, Count::Star, is_lazy, rule)])
    }

    /// The matches of `element` that are not empty. `None` if a rule would have to be split for that.
    fn solid(&self, element: &Element) -> Option<Element> {
        if !self.facts.is_nullable(element) {
            return Some(element.clone());
        }
        let mut ways = Vec::new();
        match element {
            Element::Reference(..) => return None,
            Element::Sequence(items) => {
                for (index, item) in items.iter().enumerate() {
                    let first = self.solid(item)?;
                    if first != Element::NOTHING {
                        ways.push(Element::sequence([&[first], &items[index + 1..]].concat()));
                    }
                }
            }
            Element::Repeat { body, count: Count::Star | Count::Plus, is_lazy } => {
                let body = Box::new(self.solid(body)?);
                if *body != Element::NOTHING {
                    ways.push(Element::Repeat { body, count: Count::Plus, is_lazy: *is_lazy });
                }
            }
            _ => {
                for part in element.parts() {
                    ways.extend(Some(self.solid(part)?).filter(|it| *it != Element::NOTHING));
                }
            }
        }
        Some(Element::choice(ways))
    }

    fn excluded(&mut self, element: &Element, place: Place, found: &mut Vec<Expr>) {
        match element.bare() {
            Element::Choice(all) => all.iter().for_each(|it| self.excluded(it, place, found)),
            Element::Eof => {}
            token @ (Element::Literal { .. } | Element::Reference(..))
                if self.facts.kind(token).is_some() =>
            {
                found.extend(self.token(token));
            }
            _ => _ = self.session.error(place, "only tokens can follow `~` in a parser rule"),
        }
    }

    /// The tokens of the result that stand for one of the source.
    fn token(&mut self, element: &Element) -> Vec<Expr> {
        let kind = self.facts.kind(element).unwrap_or_default();
        let Some(spellings) = self.tokens.kinds.get(&kind) else {
            if let Element::Literal { place, .. } | Element::Reference(_, place) = element {
                let shown =
                    kind.strip_prefix('\'').map_or(kind.clone(), |text| format!("'{text}'"));
                self.session.warning(*place, format!("the parser never gets a `{shown}`")).note(
                    "no lexer rule makes it, or it is skipped, so what needs it matches no input",
                );
            }
            return vec![self.absent_token(&kind)];
        };
        match (element, &spellings[..]) {
            (Element::Literal { text, .. }, [Expr::Name(name)])
                if self.tokens.literals.get(text) == Some(name) =>
            {
                vec![Expr::Literal(text.clone())]
            }
            _ => spellings.clone(),
        }
    }

    /// Declares a token that no text is, so that the rules can stay as they are.
    pub fn absent_token(&mut self, kind: &str) -> Expr {
        let name = match kind.strip_prefix('\'') {
            Some(text) => self.names.fresh(&text.to_uppercase()),
            None if kind == "NOTHING" => self.names.fresh(kind),
            None => self.names.claim(kind, "TOKEN"),
        };
        let mut token =
            Definition::new(Role::Token, &name, Expr::Literal(format!("\u{FFFF}{name}")));
        token.attributes.push(format!("display({name:?})"));
        self.absent.push(Declaration::Definition(token));
        self.tokens.kinds.entry(kind.to_owned()).or_insert(vec![Expr::Name(name.clone())]);
        Expr::Name(name)
    }
}

fn upper_camel_case(name: &str) -> String {
    let is_shouted = !name.contains(char::is_lowercase);
    let mut joined = String::new();
    for word in name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty()) {
        joined += &word[..1].to_uppercase();
        joined += &if is_shouted { word[1..].to_lowercase() } else { word[1..].to_owned() };
    }
    joined
}
