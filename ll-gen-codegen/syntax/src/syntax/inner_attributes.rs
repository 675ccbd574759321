//! The attributes that stand inside a rule: `#[name]` and `#[if]` on an alternative, `#[above]` on
//! an item.

use proc_macro2::Delimiter;

use super::ast::{Alternative, Condition, Symbol};
use super::cst::NodeKind;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::Kind;

impl Parser<'_> {
    /// Any other attribute starts the next declaration.
    pub fn is_inner_attribute(&self, index: usize) -> bool {
        ["name", "if", "above"].iter().any(|name| self.is_attribute(index, name))
    }

    pub fn alternative_attributes(&mut self, alternative: &mut Alternative) -> Parse<()> {
        loop {
            if self.is_attribute(self.at, "if") {
                alternative.conditions.push(self.argument_of("#[if(FLAG)]", Self::condition)?);
            } else if self.is_attribute(self.at, "name") && alternative.name.is_none() {
                let name = |parser: &mut Self| parser.name("a name without quotes");
                alternative.name = Some(Box::new(self.argument_of("#[name(Cast)]", name)?));
            } else {
                return Ok(());
            }
            self.skip_docs();
        }
    }

    fn condition(&mut self) -> Parse<Condition> {
        let negated = self.eat("!");
        let flag = self.name_node(NodeKind::Reference, "the name of a flag")?;
        if !self.ends_at(self.at) {
            self.report(Code::BadAttribute, self.peek().loc, "`#[if]` tests one flag")
                .help("for both of two, write `#[if(A)] #[if(B)]`")
                .help("for either, write one alternative with `#[if(A)]` and one with `#[if(!A)] #[if(B)]`");
            return Err(Reported);
        }
        Ok(Condition { flag, negated })
    }

    /// `#[above]` may stand before an item's bindings or after them. `earlier` is the one before.
    pub fn above(&mut self, mut earlier: Option<Box<Symbol>>) -> Parse<Option<Box<Symbol>>> {
        while self.is_inner_attribute(self.at) {
            let loc = self.peek().loc.to(self.token(self.after(self.at + 1) - 1).loc);
            if self.is_attribute(self.at, "name") {
                self.report(
                    Code::BadAttribute,
                    loc,
                    "`#[name]` comes first in an alternative, once",
                )
                .help("to name a part of an alternative, write `(#[name(Part)] a b)`");
                return Err(Reported);
            }
            if self.is_attribute(self.at, "if") {
                self.report(Code::BadAttribute, loc, "`#[if]` comes first in an alternative").help(
                    "for a part of an alternative, write `(#[if(FLAG)] a b | #[if(!FLAG)] ε)`",
                );
                return Err(Reported);
            }
            if earlier.is_some() {
                self.report(Code::BadAttribute, loc, "`#[above]` is given twice");
                return Err(Reported);
            }
            let level =
                |parser: &mut Self| parser.symbol("a token or a name of a `precedence` block");
            earlier = Some(Box::new(self.argument_of("#[above(\"and\")]", level)?));
        }
        Ok(earlier)
    }

    fn is_attribute(&self, index: usize, name: &str) -> bool {
        self.punct_at(index, "#")
            && self.token(index + 1).kind == Kind::Open(Delimiter::Bracket)
            && self.token(index + 2).is_word(name)
    }

    fn argument_of<T>(&mut self, example: &str, argument: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let start = self.at;
        self.bump();
        let argument = self.inside(Delimiter::Bracket, |parser| {
            let name = parser.name("the name of an attribute")?;
            parser.require_arguments(&name, example)?;
            parser.inside(Delimiter::Parenthesis, argument)
        });
        self.complete(NodeKind::Attribute, start);
        argument
    }
}
