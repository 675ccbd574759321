//! Spells a grammar. The formatter lays it out, so this only ends lines where they must end.

use std::fmt::Write;

use crate::model::{Comment, Declaration, Definition, Expr, Grammar, Role};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Alternative,
    Sequence,
    Label,
    Predicate,
    Suffix,
    Complement,
    Atom,
}

#[derive(Default)]
struct Writer {
    text: String,
    /// Whether the line ends in a comment that would swallow anything more.
    must_break: bool,
}

pub fn write(grammar: &Grammar) -> String {
    let mut writer = Writer::default();
    writer.declarations(&grammar.preamble);
    writer.attributes(&grammar.attributes);
    writer.line(&format!("grammar {};", grammar.name));
    writer.declarations(&[Declaration::Blank]);
    writer.declarations(&grammar.declarations);
    writer.text.trim().to_owned() + "\n"
}

impl Writer {
    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match declaration {
                Declaration::Blank if self.text.ends_with("\n\n") => {}
                Declaration::Blank => {
                    self.end_line();
                    self.text.push('\n');
                }
                Declaration::Comment(comment) => self.comment(comment),
                Declaration::Definition(definition) => self.definition(definition),
                Declaration::Precedence { rule, levels } => {
                    self.line(&format!("precedence {} {{", name(rule)));
                    for level in levels {
                        self.line(&format!("    {}", level.fixity));
                        level.operators.iter().for_each(|it| self.expr(it, Binding::Atom));
                        self.attach(";");
                    }
                    self.line("}");
                }
                Declaration::Mode { name, declarations } => {
                    self.line(&format!("mode {name} {{"));
                    self.declarations(declarations);
                    self.line("}");
                }
                Declaration::Verbatim(text) => self.line(text),
            }
        }
    }

    fn attributes(&mut self, attributes: &[String]) {
        attributes.iter().for_each(|attribute| self.line(&format!("#[{attribute}]")));
    }

    fn definition(&mut self, definition: &Definition) {
        self.attributes(&definition.attributes);
        self.line(match definition.role {
            Role::Entry => "pub",
            Role::Rule => "",
            Role::Token => "token",
            Role::Skip => "skip",
            Role::Fragment => "fragment",
        });
        if !definition.name.is_empty() {
            self.word(&name(&definition.name));
            self.word("=");
        }
        self.expr(&definition.body, Binding::Choice);
        if let Some(action) = &definition.action {
            self.word(&format!("-> {action}"));
        }
        self.attach(";");
    }

    fn expr(&mut self, expr: &Expr, least: Binding) {
        if binding(expr) < least {
            self.word("(");
            self.expr(expr, Binding::Choice);
            return self.attach(")");
        }
        match expr {
            Expr::Name(it) => self.word(&name(it)),
            Expr::Literal(text) => self.word(&literal(text)),
            Expr::Pattern(pattern) => self.word(&raw(pattern)),
            Expr::Any => self.word("."),
            Expr::Error => self.word("error"),
            Expr::Comment(comment) => {
                self.word("ε");
                self.comment(comment);
            }
            Expr::Sequence(items) => self.sequence(items),
            Expr::Choice(alternatives) => {
                for (index, alternative) in alternatives.iter().enumerate() {
                    if index > 0 {
                        self.word("|");
                    }
                    self.expr(alternative, Binding::Alternative);
                }
            }
            Expr::Repeat { body, min, max } => {
                self.expr(body, Binding::Complement);
                self.attach(&match (min, max) {
                    (0, Some(1)) => "?".to_owned(),
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (min, None) => format!("{{{min},}}"),
                    (min, Some(max)) if min == max => format!("{{{min}}}"),
                    (min, Some(max)) => format!("{{{min},{max}}}"),
                });
            }
            Expr::Complement(body) => self.prefixed("~", body, Binding::Atom),
            Expr::Before(body) => self.prefixed("&", body, Binding::Suffix),
            Expr::NotBefore(body) => self.prefixed("!", body, Binding::Suffix),
            Expr::Label(label, body) => self.prefixed(&format!("{label}:"), body, Binding::Suffix),
            Expr::Difference(left, right) => {
                self.expr(left, Binding::Suffix);
                self.word("-");
                self.expr(right, Binding::Suffix);
            }
            Expr::Delimited { opener, nested, closer } => {
                self.expr(opener, Binding::Sequence);
                self.word(if *nested { "nested" } else { "until" });
                self.expr(closer, Binding::Sequence);
            }
            Expr::Named(it, body) => {
                self.word(&format!("#[name({})]", name(it)));
                self.expr(body, Binding::Sequence);
            }
            Expr::Above { level, operand } => {
                self.word("#[above(");
                self.expr(level, Binding::Atom);
                self.attach(")]");
                self.expr(operand, Binding::Label);
            }
        }
    }

    fn sequence(&mut self, items: &[Expr]) {
        if items.iter().all(|item| matches!(item, Expr::Comment(_))) {
            self.word("ε");
        }
        for item in items {
            match item {
                Expr::Comment(comment) => self.comment(comment),
                item => self.expr(item, Binding::Label),
            }
        }
    }

    fn prefixed(&mut self, prefix: &str, body: &Expr, least: Binding) {
        self.word(prefix);
        self.expr(body, least);
    }

    fn comment(&mut self, comment: &Comment) {
        if comment.own_line {
            self.end_line();
        }
        // Rust's block comments nest, so markers inside have to be parted.
        let text = match comment.block {
            true => comment.text.replace("/*", "/ *").replace("*/", "* /"),
            false => comment.text.clone(),
        };
        // One more marker would make a doc comment, which cannot stand everywhere.
        let gap = |text: &str, marker| if text.starts_with([marker, '!']) { " " } else { "" };
        if comment.block {
            let is_doc = !text.starts_with("**");
            let start = if is_doc { gap(&text, '*') } else { "" };
            let end = if text.ends_with('/') { " " } else { "" };
            self.separate();
            _ = write!(self.text, "/*{start}{text}{end}*/");
            return;
        }
        for line in text.split('\n') {
            self.separate();
            let start = if line.starts_with("//") { "" } else { gap(line, '/') };
            _ = write!(self.text, "//{start}{}", line.trim_end());
            self.must_break = true;
        }
    }

    fn line(&mut self, text: &str) {
        self.end_line();
        self.text.push_str(text);
    }

    fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.must_break = false;
    }

    fn word(&mut self, text: &str) {
        if self.must_break || self.text.ends_with("*/") {
            self.separate();
        } else if !self.text.is_empty() && !self.text.ends_with(['\n', '(', '~', '&', '!', ':']) {
            self.text.push(' ');
        }
        self.text.push_str(text);
    }

    fn separate(&mut self) {
        if self.must_break {
            self.end_line();
        } else if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push(' ');
        }
    }

    fn attach(&mut self, text: &str) {
        if self.must_break {
            self.end_line();
        }
        self.text.push_str(text);
    }
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Choice(_) | Expr::Delimited { .. } => Binding::Choice,
        Expr::Named(..) | Expr::Difference(..) => Binding::Alternative,
        Expr::Sequence(_) | Expr::Comment(_) => Binding::Sequence,
        Expr::Label(..) | Expr::Above { .. } => Binding::Label,
        Expr::Before(_) | Expr::NotBefore(_) => Binding::Predicate,
        Expr::Repeat { .. } => Binding::Suffix,
        Expr::Complement(_) => Binding::Complement,
        Expr::Name(_) | Expr::Literal(_) | Expr::Pattern(_) | Expr::Any | Expr::Error => {
            Binding::Atom
        }
    }
}

/// A name with `r#` where the notation would take it for one of its own words.
fn name(name: &str) -> String {
    let is_word = matches!(name, "error" | "do" | "ε" | "until" | "nested" | "pub");
    if is_word { format!("r#{name}") } else { name.to_owned() }
}

pub fn literal(text: &str) -> String {
    if text == "\"" {
        return "'\"'".to_owned();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\'' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + "\""
}

fn raw(pattern: &str) -> String {
    let mut hashes = String::new();
    while pattern.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{pattern}\"{hashes}")
}
