//! `soft NAME "match" "case";`

use super::ast::{Name, Symbol};
use super::cst::NodeKind;
use super::parser::{Parse, Parser};

pub struct Soft {
    pub host: Name,
    pub keywords: Vec<Symbol>,
}

impl Parser<'_> {
    pub fn soft(&mut self) -> Parse<Soft> {
        self.bump();
        let host = self.name_node(NodeKind::Reference, "the token for names, as in `soft NAME`")?;
        let mut keywords = Vec::new();
        loop {
            keywords.push(self.symbol("a keyword, such as `\"match\"`")?);
            self.eat(",");
            if self.ends_at(self.at) || self.sees(";") || self.starts_declaration(self.at) {
                break;
            }
        }
        self.semicolon()?;
        Ok(Soft { host, keywords })
    }
}
