//! What stands after the `=` of a token, a skip or a fragment.
//!
//! ```text
//! definition  = choice [ "until" TEXT predicate* | "nested" TEXT ]
//! choice      = alternative+ % "|"
//! alternative = predicate+ | predicate ("-" predicate)+
//! predicate   = ("&" | "!")* "~"* primary suffix*
//! ```

use ll_gen_grammar::expression::{Expression, Operator};
use ll_gen_grammar::{Count, Pattern, TokenKind};
use proc_macro2::Delimiter;

use super::ast::Fragment;
use super::attributes::Attributes;
use super::cst::NodeKind;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::{Kind, MAX_NESTING, too_deep};

const ITEM: &str = "a literal such as `\"->\"` or a pattern such as `r\"[0-9]+\"`";
const RANGE: &str = "a range of characters goes in a pattern, as in `r\"[a-z]\"`";

impl Parser<'_> {
    pub fn fragment(&mut self, attributes: Attributes) -> Parse<Fragment> {
        self.bump();
        let name = self.declared_name("the fragment's name")?;
        self.defining_sign()?;
        let expression = self.character_choice()?;
        if self.sees_closer() || self.sees("->") {
            let what = if self.sees("->") { "change the mode" } else { "have a closer" };
            self.report(Code::BadPattern, self.peek().loc, format!("a fragment cannot {what}"))
                .help("only a whole `token` or `skip` can");
            return Err(Reported);
        }
        self.semicolon()?;
        Ok(Fragment { name, expression, docs: attributes.docs })
    }

    /// Whether a skip's name is next, and not its first item.
    pub fn sees_skip_name(&self) -> bool {
        let is_sign = self.punct_at(self.at + 1, ":") || self.punct_at(self.at + 1, "=");
        self.peek().kind == Kind::Ident && (is_sign || self.sees_next_declaration())
    }

    pub fn token_kind(&mut self) -> Parse<TokenKind> {
        let expression = self.character_choice()?;
        let open = match expression.operator {
            Operator::Literal(text) => Pattern::Literal(text),
            Operator::Regex(regex) => Pattern::Regex(regex),
            _ => Pattern::Expression(Box::new(expression)),
        };
        let nested = self.eat_word("nested");
        if !nested && !self.eat_word("until") {
            return Ok(TokenKind::Plain(open));
        }
        let close = self.text("the closing text, in quotes")?.value;
        let (start, mut predicates) = (self.at, Vec::new());
        while self.sees("&") || self.sees("!") {
            predicates.push(self.character_predicate()?);
        }
        let loc = self.loc_from(start);
        if nested && !predicates.is_empty() {
            self.report(Code::BadPredicate, loc, "the closer of `nested` cannot test what follows")
                .help("only its opener can, and the closer of `until`");
            return Err(Reported);
        }
        if self.sees_text() || self.sees("|") || self.sees_group(Delimiter::Parenthesis) {
            self.report(Code::BadPattern, self.peek().loc, "a closer is one literal").help(
                "declare a token for each closer, \
                 or write the body as a difference: `.* - (.* CLOSER .*)`",
            );
            return Err(Reported);
        }
        let after = match predicates.len() {
            0 => None,
            _ => Some(Box::new(self.joined(Operator::Sequence, predicates, start)?)),
        };
        Ok(TokenKind::Delimited { open, close, nested, after })
    }

    fn sees_closer(&self) -> bool {
        self.peek().is_word("until") || self.peek().is_word("nested")
    }

    /// A name before `-> pop;` or `-> push(mode);` looks like the head of a rule with a type.
    fn sees_next_declaration(&self) -> bool {
        let mut arrow = self.at + 1;
        if self.token(arrow).kind == Kind::Open(Delimiter::Parenthesis) {
            arrow = self.after(arrow);
        }
        let is_change = |word: &&str| self.token(arrow + 2).is_word(word);
        self.starts_declaration(self.at)
            && !(self.punct_at(arrow, "->")
                && ["push", "pop", "switch", "enter", "more"].iter().any(is_change))
    }

    fn sees_character_item(&self) -> bool {
        match self.peek().kind {
            Kind::Ident => !self.sees_closer() && !self.sees_next_declaration(),
            Kind::Punct(sign) => "&!~.".contains(sign),
            kind => matches!(kind, Kind::Literal | Kind::Misquoted | Kind::Open(_)),
        }
    }

    fn sees_minus(&self) -> bool {
        self.sees("-") && !self.sees("->")
    }

    fn character_choice(&mut self) -> Parse<Expression> {
        let start = self.at;
        let mut alternatives = vec![self.character_alternative()?];
        while self.eat_bar() {
            alternatives.push(self.character_alternative()?);
        }
        self.joined(Operator::Choice, alternatives, start)
    }

    fn character_alternative(&mut self) -> Parse<Expression> {
        let start = self.at;
        let mut items = vec![self.character_predicate()?];
        let is_difference = self.sees_minus();
        while self.sees_minus() || self.sees_character_item() {
            if self.sees_minus() != is_difference {
                return Err(self.unclear_difference());
            }
            self.at += usize::from(is_difference);
            items.push(self.character_predicate()?);
        }
        let is_literal = |item: &Expression| matches!(item.operator, Operator::Literal(_));
        if is_difference && items.iter().all(is_literal) {
            self.foreign_syntax(start, "`-` is a difference, not a range", RANGE);
            return Err(Reported);
        }
        let operator = if is_difference { Operator::Difference } else { Operator::Sequence };
        self.joined(operator, items, start)
    }

    fn unclear_difference(&mut self) -> Reported {
        let message = "a difference beside a sequence needs parentheses";
        self.report(Code::Syntax, self.peek().loc, message)
            .help("write `(A - B) C` or `A - (B C)`, and `A (B - C)` or `(A B) - C`");
        Reported
    }

    fn character_predicate(&mut self) -> Parse<Expression> {
        let start = self.at;
        while self.eat("&") || self.eat("!") {}
        let complements = self.at;
        while self.eat("~") {}
        let primary = self.at;
        let mut item = self.character_primary()?;
        for sign in (complements..primary).rev() {
            item = self.applied(Operator::Except, vec![item], sign)?;
        }
        item = self.character_suffixes(item, complements)?;
        for sign in (start..complements).rev() {
            let negated = self.punct_at(sign, "!");
            item = self.applied(Operator::Predicate { negated }, vec![item], sign)?;
        }
        if self.after(start) < self.at {
            self.complete(NodeKind::Item, start);
        }
        Ok(item)
    }

    fn character_suffixes(&mut self, mut item: Expression, start: usize) -> Parse<Expression> {
        let first = self.at;
        while matches!(self.peek().kind, Kind::Punct('?' | '*' | '+')) || self.sees_count() {
            let is_first = self.at == first;
            let operator =
                if self.eat("?") { Operator::Optional } else { Operator::Repeat(self.count()?) };
            if !is_first && matches!(operator, Operator::Optional) {
                self.report(Code::BadPattern, self.loc_from(first), "no repetition is lazy")
                    .note("the longest match wins, so `*?`, `+?` and `??` cannot stop early")
                    .help("to stop at a closer, write `\"/*\" until \"*/\"`")
                    .help("for an optional repetition, write `[x+]`");
                return Err(Reported);
            }
            item = self.applied(operator, vec![item], start)?;
        }
        Ok(item)
    }

    fn character_primary(&mut self) -> Parse<Expression> {
        match self.peek().kind {
            Kind::Open(_) if self.sees_count() => Err(self.stray_count()),
            Kind::Open(delimiter) => self.character_group(delimiter),
            _ => self.character_leaf(),
        }
    }

    fn character_group(&mut self, delimiter: Delimiter) -> Parse<Expression> {
        let (start, errors) = (self.at, self.diagnostics.count());
        let inner = self.inside(delimiter, Self::character_choice);
        self.complete(NodeKind::Group, start);
        match delimiter {
            Delimiter::Bracket => {
                for error in self.diagnostics.since(errors) {
                    if error.helps.is_empty() {
                        error.help(format!("`[ ]` means an option; {RANGE}"));
                    }
                }
                self.applied(Operator::Optional, vec![inner?], start)
            }
            Delimiter::Brace => self.applied(Operator::Repeat(Count::STAR), vec![inner?], start),
            _ => inner,
        }
    }

    fn character_leaf(&mut self) -> Parse<Expression> {
        let start = self.at;
        let operator = if self.sees_range() && self.eat("..") {
            self.foreign_syntax(start, "there is no `..` between characters", RANGE);
            return Err(Reported);
        } else if self.eat(".") {
            Operator::Any
        } else if self.eat_word("ε") {
            Operator::Sequence
        } else if self.peek().kind == Kind::Ident && self.sees_character_item() {
            Operator::Name(self.name_node(NodeKind::Reference, ITEM)?.text, None)
        } else {
            let text = self.text(ITEM)?;
            if text.raw { Operator::Regex(text.value) } else { Operator::Literal(text.value) }
        };
        self.applied(operator, Vec::new(), start)
    }

    /// A single operand stands for itself.
    fn joined(
        &mut self,
        operator: Operator,
        mut operands: Vec<Expression>,
        start: usize,
    ) -> Parse<Expression> {
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        self.applied(operator, operands, start)
    }

    fn applied(
        &mut self,
        operator: Operator,
        operands: Vec<Expression>,
        start: usize,
    ) -> Parse<Expression> {
        let expression = Expression { operator, operands, loc: self.loc_from(start) };
        if depth(&expression) > MAX_NESTING {
            self.diagnostics.push(too_deep(expression.loc));
            return Err(Reported);
        }
        Ok(expression)
    }
}

fn depth(expression: &Expression) -> usize {
    let mut deepest = 0;
    for operand in &expression.operands {
        deepest = deepest.max(1 + depth(operand));
    }
    deepest
}
