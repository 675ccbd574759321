//! Attributes and doc comments.

use ll_gen_grammar::Loc;
use ll_gen_grammar::MAX_LOOKAHEAD;
use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Name, Symbol};
use super::cst::NodeKind;
use super::extent::Rust;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::{Code, nearest};
use crate::tokens::Kind;

/// What an attribute can stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Grammar,
    Rule,
    Token,
    Fragment,
    Mode,
    Include,
    Other,
}

const KNOWN: &[(&str, &[Target], &str)] = &[
    ("above", &[], "a use of a rule that has a `precedence` block"),
    (
        "allow",
        &[
            Target::Grammar,
            Target::Rule,
            Target::Token,
            Target::Fragment,
            Target::Mode,
            Target::Include,
        ],
        "the grammar, a rule, a token, a fragment, a mode or an `include`",
    ),
    ("bytes", &[Target::Grammar], "the grammar's header"),
    ("contextual", &[Target::Grammar], "the grammar's header"),
    ("crate", &[Target::Grammar], "the grammar's header"),
    ("direct_operands", &[Target::Rule], "a rule"),
    ("display", &[Target::Rule, Target::Token], "a rule or a token"),
    ("greedy", &[Target::Rule], "a rule"),
    ("if", &[], "an alternative"),
    ("ignore_case", &[Target::Grammar], "the grammar's header"),
    ("inline", &[Target::Rule], "a rule"),
    ("lookahead", &[Target::Grammar], "the grammar's header"),
    ("name", &[], "an alternative"),
    ("ordered", &[Target::Grammar, Target::Rule], "the grammar's header or a rule"),
    ("tree", &[Target::Grammar], "the grammar's header"),
];

pub fn attribute_names() -> impl Iterator<Item = &'static str> + Clone {
    KNOWN.iter().map(|(known, ..)| *known)
}

#[derive(Default)]
pub struct Attributes {
    pub docs: Vec<String>,
    pub display: Option<String>,
    pub greedy: Vec<Symbol>,
    pub lookahead: Option<usize>,
    /// `#[lookahead(*)]`.
    pub scans: bool,
    /// `#[ignore_case(unicode)]`.
    pub unicode_case: bool,
    /// `#[tree(typed)]`.
    pub views: bool,
    pub runtime: Option<TokenStream>,
    pub allowed: Vec<Code>,
    /// The name and the place of each attribute but `doc`.
    present: Vec<Name>,
}

impl Attributes {
    pub fn loc_of(&self, name: &str) -> Option<Loc> {
        self.present.iter().find(|present| present.text == name).map(|present| present.loc)
    }
}

impl Parser<'_> {
    pub fn sees_attribute(&self) -> bool {
        let bracket = self.at + 1 + usize::from(self.sees("#!"));
        self.sees("#") && self.token(bracket).kind == Kind::Open(Delimiter::Bracket)
    }

    pub fn attributes(&mut self) -> Attributes {
        let mut attributes = Attributes::default();
        loop {
            if self.peek().kind == Kind::Doc {
                attributes.docs.push(self.bump().text.clone());
            } else if self.sees_attribute() {
                let start = self.at;
                self.bump();
                self.eat("!");
                match self.inside(Delimiter::Bracket, |parser| parser.attribute(&mut attributes)) {
                    Ok(text) if text == "doc" => {}
                    Ok(text) => attributes.present.push(Name { text, loc: self.loc_from(start) }),
                    Err(Reported) => self.damage.declarations = true,
                }
                self.complete(NodeKind::Attribute, start);
            } else {
                return attributes;
            }
        }
    }

    /// Reports each attribute that does not belong on `target`.
    pub fn check_target(&mut self, attributes: &Attributes, target: Target) {
        for Name { text, loc } in &attributes.present {
            let misplaced = |(name, targets, _): &&(&str, &[Target], &str)| {
                name == text && !targets.contains(&target)
            };
            if let Some((_, _, place)) = KNOWN.iter().find(misplaced) {
                self.report(Code::BadAttribute, *loc, format!("`#[{text}]` belongs on {place}"));
                self.damage.declarations = true;
            }
        }
    }

    /// Returns the attribute's name.
    fn attribute(&mut self, attributes: &mut Attributes) -> Parse<String> {
        let name = self.name("the name of an attribute")?;
        match name.text.as_str() {
            "doc" => {
                self.expect("=")?;
                attributes.docs.push(self.text("a string")?.value);
            }
            "allow" => drop(self.parenthesized_list(|parser| parser.lint(attributes))?),
            "greedy" => {
                self.require_arguments(&name, "#[greedy(\"else\")]")?;
                attributes.greedy.extend(self.inside(Delimiter::Parenthesis, Self::token_list)?);
            }
            text if attributes.loc_of(text).is_some() => {
                self.report(Code::BadAttribute, name.loc, format!("`#[{text}]` is given twice"));
                return Err(Reported);
            }
            "display" => {
                self.require_arguments(&name, "#[display(\"a number\")]")?;
                let text = self.inside(Delimiter::Parenthesis, |parser| parser.text("a string"))?;
                attributes.display = Some(text.value);
            }
            "lookahead" => {
                self.require_arguments(&name, "#[lookahead(2)]")?;
                attributes.lookahead = self.inside(Delimiter::Parenthesis, Self::lookahead)?;
                attributes.scans = attributes.lookahead.is_none();
            }
            "ignore_case" => attributes.unicode_case = self.has_option("unicode")?,
            "tree" => attributes.views = self.has_option("typed")?,
            "above" | "if" | "name" if self.sees_group(Delimiter::Parenthesis) => {
                self.at = self.after(self.at)
            }
            "inline" => {}
            "above" | "if" | "name" | "contextual" | "bytes" | "ordered" | "direct_operands" => {}
            "crate" => {
                self.expect("=")?;
                attributes.runtime = Some(self.runtime_path()?);
            }
            _ => return Err(self.unknown_attribute(&name)),
        }
        Ok(name.text)
    }

    /// Reads `(word)`, if any parentheses follow.
    fn has_option(&mut self, word: &str) -> Parse<bool> {
        if !self.sees_group(Delimiter::Parenthesis) {
            return Ok(false);
        }
        self.inside(Delimiter::Parenthesis, |parser| match parser.eat_word(word) {
            true => Ok(true),
            false => Err(parser.expected(&format!("`{word}`"))),
        })
    }

    pub fn require_arguments(&mut self, name: &Name, example: &str) -> Parse<()> {
        if self.sees_group(Delimiter::Parenthesis) {
            return Ok(());
        }
        let message = format!("`{}` needs parentheses, as in `{example}`", name.text);
        self.report(Code::BadAttribute, name.loc, message);
        Err(Reported)
    }

    fn unknown_attribute(&mut self, name: &Name) -> Reported {
        let known = attribute_names();
        let help = match nearest(&name.text, known.clone()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the attributes are {}", known.collect::<Vec<_>>().join(", ")),
        };
        let message = format!("there is no attribute `{}`", name.text);
        self.report(Code::BadAttribute, name.loc, message).help(help);
        Reported
    }

    /// `None` for `*`.
    fn lookahead(&mut self) -> Parse<Option<usize>> {
        if self.eat("*") {
            return Ok(None);
        }
        let token = self.peek();
        let tokens = token.text.parse().ok().filter(|k| (1..=MAX_LOOKAHEAD).contains(k));
        self.bump();
        tokens.map(Some).ok_or_else(|| {
            let message = format!("the lookahead is a number from 1 to {MAX_LOOKAHEAD}, or `*`");
            self.report(Code::BadAttribute, token.loc, message);
            Reported
        })
    }

    fn runtime_path(&mut self) -> Parse<TokenStream> {
        let start = self.at;
        self.eat("::");
        self.name("a path without quotes, such as `::ll_gen`")?;
        while self.eat("::") {
            self.name("a name")?;
        }
        self.rust_from(start)
    }

    /// One of the generator's warnings, or else a lint of the compiler's, for the actions.
    fn lint(&mut self, attributes: &mut Attributes) -> Parse<()> {
        let first = self.peek();
        let lint = self.rust(Rust::Lint, "the name of a warning")?;
        match Code::ALL.iter().find(|code| code.name() == first.text) {
            Some(code) if code.is_warning() => attributes.allowed.push(*code),
            Some(code) => {
                let message = format!("`{}` is an error, and cannot be allowed", code.name());
                self.report(Code::BadAttribute, first.loc, message);
            }
            None if first.is_word("reason") => {}
            None => {
                if ["unused", "dead_code", "warnings"].contains(&first.text.as_str()) {
                    attributes.allowed.extend(Code::ALL.iter().filter(|code| code.is_warning()));
                }
                self.rust_lints.push(lint);
            }
        }
        Ok(())
    }
}
