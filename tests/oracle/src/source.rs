//! A grammar's source text. Its actions call the functions of [`crate::actions`].

use std::fmt::{self, Display, Formatter};

use crate::grammar::{
    Action, Alternative, Argument, Code, Count, Fixity, Grammar, Item, ItemKind, Lexing, Rule,
    Token,
};

impl Display for Grammar {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write_header(out)?;
        for (index, rule) in self.rules.iter().enumerate() {
            self.write_rule(index, rule, out)?;
        }
        Ok(())
    }
}

impl Grammar {
    fn write_header(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.lookahead > 1 {
            write!(out, "#[lookahead({})] ", self.lookahead)?;
        }
        if self.scans {
            write!(out, "#[lookahead(*)] ")?;
        }
        if self.ordered {
            write!(out, "#[ordered] ")?;
        }
        if self.lexing == Lexing::Contextual {
            write!(out, "#[contextual] ")?;
        }
        if self.tree {
            let typed = if self.has_views() { "(typed)" } else { "" };
            writeln!(out, "#[tree{typed}] pub grammar random;")?;
        } else {
            writeln!(out, "pub grammar random(count: &mut usize);")?;
        }
        if self.lexing != Lexing::Extern {
            return writeln!(out, r#"skip r" +";"#);
        }
        write!(out, "extern tokens char {{")?;
        for letter in self.tokens().into_iter().map(char::from) {
            write!(out, r#" "{letter}" = '{letter}';"#)?;
        }
        writeln!(out, " }}")
    }

    fn write_rule(&self, index: usize, rule: &Rule, out: &mut Formatter<'_>) -> fmt::Result {
        for &token in &rule.greedy {
            write!(out, "#[greedy({})] ", self.literal(token))?;
        }
        if rule.ordered {
            write!(out, "#[ordered] ")?;
        }
        let mut writer = RuleWriter { grammar: self, rule, scope: Vec::new() };
        writeln!(
            out,
            "{}r{index}{}{} = {};",
            if rule.public { "pub " } else { "" },
            if rule.parameter { "(_p: usize)" } else { "" },
            if rule.typed { " -> Value" } else { "" },
            writer.alternatives(&rule.alternatives, rule.typed),
        )?;
        if rule.precedence.is_empty() {
            return Ok(());
        }
        write!(out, "precedence r{index} {{")?;
        for (level, (fixity, _)) in rule.precedence.iter().enumerate() {
            let operators = self.operators(index, level).join(" ");
            if !operators.is_empty() {
                write!(out, " {} {operators};", format!("{fixity:?}").to_lowercase())?;
            }
        }
        writeln!(out, " }}")
    }

    /// How `#[above]` names a level. A token that is listed twice does not name its prefix level.
    pub(crate) fn level_name(&self, rule: usize, level: usize) -> Option<String> {
        let mut others = self.rules[rule].precedence.clone();
        let is_prefix = others.remove(level).0 == Fixity::Prefix;
        let taken: Vec<_> =
            others.into_iter().flat_map(|it| it.1).map(|it| self.literal(it)).collect();
        self.operators(rule, level).into_iter().find(|it| !(is_prefix && taken.contains(it)))
    }

    /// All that one level of a rule's block lists.
    fn operators(&self, rule: usize, level: usize) -> Vec<String> {
        let Rule { precedence, alternatives, .. } = &self.rules[rule];
        let tokens = precedence[level].1.iter().map(|&token| self.literal(token));
        let named = (0..alternatives.len()).filter(|&it| alternatives[it].level == Some(level));
        let helpers =
            (0..self.rules.len()).filter(|&it| rule == 0 && self.rules[it].level == Some(level));
        let names = named.map(|it| format!("A{it}")).chain(helpers.map(|it| format!("r{it}")));
        tokens.chain(names).collect()
    }

    fn literal(&self, token: Token) -> String {
        format!("\"{}\"", self.spelling(token))
    }
}

struct RuleWriter<'a> {
    grammar: &'a Grammar,
    rule: &'a Rule,
    /// Bindings are numbered by their place here, so alternatives and rules reuse names.
    scope: Vec<Binding>,
}

#[derive(Clone, Copy)]
enum Binding {
    Value,
    Span,
}

impl RuleWriter<'_> {
    fn alternatives(&mut self, alternatives: &[Alternative], typed: bool) -> String {
        let mut texts = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let is_outermost = std::ptr::eq(alternatives, &*self.rule.alternatives);
            let has_name = is_outermost && alternative.has_name(self.rule);
            let name = if has_name {
                format!("#[name({})] ", alternative.name(index))
            } else {
                String::new()
            };
            texts.push(name + &self.sequence(alternative, typed));
        }
        texts.join(" | ")
    }

    fn sequence(&mut self, alternative: &Alternative, typed: bool) -> String {
        let outer = self.scope.len();
        let mut texts: Vec<String> = alternative.items.iter().map(|it| self.bound(it)).collect();
        if texts.is_empty() {
            texts.push("ε".into());
        }
        texts.extend(alternative.action.map(|action| self.action(action, outer, typed)));
        self.scope.truncate(outer);
        texts.join(" ")
    }

    fn bound(&mut self, item: &Item) -> String {
        let text = self.item(item);
        let mut names = String::new();
        if item.binds_value {
            names += &format!("v{}", self.scope.len());
            self.scope.push(Binding::Value);
        }
        if item.binds_span {
            names += &format!("@s{}", self.scope.len());
            self.scope.push(Binding::Span);
        }
        let text = if names.is_empty() { text } else { format!("{names}:{text}") };
        match item.called().zip(item.above) {
            Some((rule, level)) => {
                format!(
                    "#[above({})] {text}",
                    self.grammar.level_name(rule, level).expect("it is well formed")
                )
            }
            None => text,
        }
    }

    fn item(&mut self, item: &Item) -> String {
        match &item.kind {
            ItemKind::Token(token) => self.grammar.literal(*token),
            ItemKind::Any(but) => {
                let but: Vec<String> = but.iter().map(|&it| self.grammar.literal(it)).collect();
                match &but[..] {
                    [] => ".".into(),
                    [only] => format!("~{only}"),
                    _ => format!("~({})", but.join(" | ")),
                }
            }
            ItemKind::Predicate { item, negated } => {
                format!("{}{}", if *negated { '!' } else { '&' }, self.item(item))
            }
            ItemKind::Rule(rule, argument) if self.grammar.rules[*rule].parameter => {
                format!("r{rule}({})", self.argument(*argument))
            }
            ItemKind::Rule(rule, _) => format!("r{rule}"),
            ItemKind::Group(group) => format!("({})", self.alternatives(group, true)),
            ItemKind::Optional(item) => match &item.kind {
                ItemKind::Group(group) => format!("[{}]", self.alternatives(group, true)),
                _ => format!("{}?", self.item(item)),
            },
            ItemKind::Repeat { item, count, separator } => {
                let suffix = match *count {
                    Count { least: 0, most: None } => "*".into(),
                    Count { least: 1, most: None } => "+".into(),
                    Count { least, most: None } => format!("{{{least},}}"),
                    Count { least, most: Some(most) } if most == least => format!("{{{least}}}"),
                    Count { least, most: Some(most) } => format!("{{{least},{most}}}"),
                };
                let separator = separator.map_or(String::new(), |separator| {
                    let sign = if separator.trailing { "%%" } else { "%" };
                    format!(" {sign} {}", self.grammar.literal(separator.token))
                });
                format!("{}{suffix}{separator}", self.item(item))
            }
            ItemKind::Do(code) => {
                let arguments = self.mentions(0, self.scope.len());
                format!("do {{ {} }}", self.call("value", *code, arguments))
            }
        }
    }

    fn argument(&self, argument: Argument) -> String {
        match argument {
            Argument::Constant(number) => number.to_string(),
            Argument::Inherited => "_p".into(),
            Argument::Incremented => "_p + 1".into(),
            Argument::Measured => {
                format!("measure(&[{}])", self.mentions(0, self.scope.len()).join(", "))
            }
        }
    }

    fn action(&self, action: Action, outer: usize, typed: bool) -> String {
        let mut arguments = self.mentions(if action.looks_out { 0 } else { outer }, outer);
        if action.span {
            arguments.push("&(at.start..at.end)".into());
        }
        let function = match (action.fallible, typed) {
            (false, true) => "value",
            (false, false) => "effect",
            (true, true) => "try_value",
            (true, false) => "try_effect",
        };
        format!(
            "=>{}{} {{ {} }}",
            if action.fallible { "?" } else { "" },
            if action.span { " @at" } else { "" },
            self.call(function, action.code, arguments),
        )
    }

    /// The bindings from `first` on. Those from `first_owned` on are moved.
    fn mentions(&self, first: usize, first_owned: usize) -> Vec<String> {
        let mention = |index: usize| match self.scope[index] {
            Binding::Value if index >= first_owned => format!("&own(v{index})"),
            Binding::Value => format!("&v{index}"),
            Binding::Span => format!("&(s{index}.start..s{index}.end)"),
        };
        (first..self.scope.len()).map(mention).collect()
    }

    fn call(&self, function: &str, code: Code, mut arguments: Vec<String>) -> String {
        if self.rule.parameter {
            arguments.push("&_p".into());
        }
        let counting = if code.counts { "*count += 1; " } else { "" };
        format!("{counting}{function}({}, &[{}])", code.label, arguments.join(", "))
    }
}
