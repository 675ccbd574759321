//! The angle brackets of templates: `list<T, const FLAG>` in a head, `list<expr, true>` in a use.

use super::ast::{Instance, Item, ItemKind, TemplateParameter};
use super::cst::NodeKind;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::Kind;

/// How deep instances may stand in each other's arguments.
pub const MAX_ANGLES: usize = 32;

impl Parser<'_> {
    /// The index after the angle brackets that open at `index`, if a template could have them.
    pub fn after_angles(&self, mut index: usize) -> Option<usize> {
        if !self.punct_at(index, "<") || self.punct_at(index, "<-") {
            return None;
        }
        let mut depth = 0;
        while depth <= MAX_ANGLES {
            match self.token(index).kind {
                Kind::Punct('<') => depth += 1,
                Kind::Punct('>') if depth == 1 => return Some(index + 1),
                Kind::Punct('>') => depth -= 1,
                Kind::Punct(';' | '=' | '|') | Kind::Close | Kind::End => break,
                _ => {}
            }
            index = self.after(index);
        }
        None
    }

    pub fn template_parameters(&mut self) -> Parse<Vec<TemplateParameter>> {
        if !self.sees("<") || self.sees("<-") {
            return Ok(Vec::new());
        }
        let (start, mut parameters) = (self.at, Vec::<TemplateParameter>::new());
        self.bump();
        while parameters.is_empty() || !self.eat(">") {
            let parameter = self.template_parameter()?;
            let name = &parameter.name;
            if parameters.iter().any(|earlier| earlier.name.text == name.text) {
                let message = format!("two parameters are named `{}`", name.text);
                self.report(Code::DuplicateBinding, name.loc, message);
                return Err(Reported);
            }
            parameters.push(parameter);
            if !self.sees(">") && !self.eat(",") {
                return Err(self.expected("`,` or `>`"));
            }
        }
        self.complete(NodeKind::TemplateParameters, start);
        Ok(parameters)
    }

    fn template_parameter(&mut self) -> Parse<TemplateParameter> {
        let start = self.at;
        let is_flag = self.token(start + 1).kind == Kind::Ident && self.eat_word("const");
        let name = self.declared_name("a parameter such as `T` or `const FLAG`")?;
        self.complete(NodeKind::Generic, start);
        let (message, help) = if self.sees(":") {
            ("a template's parameter has no type or bound", "write `T`, or `const FLAG` for a flag")
        } else if is_flag && matches!(name.text.as_str(), "true" | "false") {
            ("a flag cannot have the name of a flag's value", "choose another name")
        } else {
            return Ok(TemplateParameter { name, is_flag });
        };
        self.report(Code::BadParameter, name.loc, message).help(help);
        Err(Reported)
    }

    /// After any other name, a `<` is more likely LALRPOP's `a <b:c>` or BNF's `a <b>`.
    pub fn sees_instance(&self) -> bool {
        let angle = self.at + 1;
        let is_plausible = || {
            !self.token(angle).spaced
                && !self.punct_at(angle + 2, ":")
                && !self.peek().is_word("error")
                && self.after_angles(angle).is_some()
        };
        self.punct_at(angle, "<") && (self.templates.contains(self.peek().name()) || is_plausible())
    }

    pub fn instance(&mut self) -> Parse<ItemKind> {
        let name = self.name_node(NodeKind::Reference, "a rule")?;
        if self.angles == MAX_ANGLES {
            let message = format!("arguments are nested deeper than the limit of {MAX_ANGLES}");
            self.report(Code::Limit, name.loc, message)
                .help("move the inner part to a rule of its own");
            return Err(Reported);
        }
        self.angles += 1;
        let arguments = self.template_arguments();
        self.angles -= 1;
        let mut instance = Box::new(Instance { name, arguments: arguments?, values: Vec::new() });
        if self.are_values_of(&instance.name.text, self.at) {
            instance.values = self.parenthesized_list(Self::argument)?;
        }
        Ok(ItemKind::Instance(instance))
    }

    fn template_arguments(&mut self) -> Parse<Vec<Item>> {
        let (start, mut arguments) = (self.at, Vec::new());
        self.bump();
        while arguments.is_empty() || !self.eat(">") {
            if self.sees(">") || self.sees(",") || self.sees("@") || self.binds_value(self.at) {
                return Err(self.bad_argument("an argument"));
            }
            arguments.push(self.item()?);
            if !self.sees(">") && !self.eat(",") {
                return Err(self.bad_argument("`,` or `>`"));
            }
        }
        self.complete(NodeKind::TemplateArguments, start);
        Ok(arguments)
    }

    fn bad_argument(&mut self, what: &str) -> Reported {
        let errors = self.diagnostics.count();
        self.expected(what);
        for error in self.diagnostics.since(errors) {
            error.help("an argument is one item; put anything more in parentheses: `list<(a b)>`");
        }
        Reported
    }
}
