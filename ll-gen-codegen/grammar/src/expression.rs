//! Token expressions: EBNF over characters.

use std::rc::Rc;

use crate::notation::escaped;
use crate::{Count, Loc, Pattern, TokenKind};

#[derive(Clone, Debug)]
pub struct Expression {
    pub operator: Operator,
    pub operands: Vec<Expression>,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub enum Operator {
    Literal(String),
    Regex(String),
    /// A fragment or a token. In a resolved grammar it has its definition, so an expression
    /// stands on its own, whatever becomes of the other tokens.
    Name(String, Option<Rc<Definition>>),
    /// `.`
    Any,
    /// `~x`
    Except,
    /// With no operands it is `ε`.
    Sequence,
    Choice,
    Optional,
    Repeat(Count),
    /// The first operand less all the others.
    Difference,
    /// `&x` or `!x`.
    Predicate {
        negated: bool,
    },
}

/// What a name in an expression stands for. Definitions form no cycle.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub expression: Expression,
    /// Otherwise it is a token or a skip.
    pub is_fragment: bool,
    pub docs: Vec<String>,
    /// No two definitions of a grammar have the same number.
    pub number: usize,
}

impl Definition {
    pub fn spell_name(&self) -> String {
        escaped(&self.name)
    }
}

impl Expression {
    /// Calls `visit` on this expression and all those written inside it.
    pub fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        for operand in &self.operands {
            operand.visit(visit);
        }
    }

    /// The text, if the expression is one literal with nothing but predicates beside it.
    pub fn literal(&self) -> Option<&str> {
        match &self.operator {
            Operator::Literal(text) => Some(text),
            Operator::Name(_, definition) => definition.as_ref()?.expression.literal(),
            Operator::Sequence => {
                let mut taking = self.operands.iter().filter(|it| !it.is_predicate());
                taking.next().filter(|_| taking.next().is_none())?.literal()
            }
            _ => None,
        }
    }

    /// Whether it is `&x` or `!x`, perhaps by way of a name.
    pub fn is_predicate(&self) -> bool {
        match &self.operator {
            Operator::Name(_, Some(definition)) => definition.expression.is_predicate(),
            operator => matches!(operator, Operator::Predicate { .. }),
        }
    }

    /// The expression in the grammar language.
    pub fn spell(&self) -> String {
        // Each operand is in parentheses unless it binds at least this tightly.
        let operands = |power: u8, separator: &str| {
            let mut all = Vec::new();
            for operand in &self.operands {
                let text = operand.spell();
                all.push(if operand.power() < power { format!("({text})") } else { text });
            }
            all.join(separator)
        };
        match &self.operator {
            Operator::Literal(text) => format!("{text:?}"),
            Operator::Regex(regex) => raw_string(regex),
            Operator::Name(name, _) if name == "until" || name == "nested" => format!("r#{name}"),
            Operator::Name(name, _) => escaped(name),
            Operator::Any => ".".to_owned(),
            Operator::Except => format!("~{}", operands(4, "")),
            Operator::Sequence if self.operands.is_empty() => "ε".to_owned(),
            Operator::Sequence => operands(2, " "),
            Operator::Choice => operands(1, " | "),
            Operator::Optional => operands(4, "") + "?",
            Operator::Repeat(count) => operands(4, "") + &count.spell(),
            Operator::Difference => operands(3, " - "),
            Operator::Predicate { negated: true } => format!("!{}", operands(2, "")),
            Operator::Predicate { negated: false } => format!("&{}", operands(2, "")),
        }
    }

    fn power(&self) -> u8 {
        match self.operator {
            Operator::Choice => 0,
            Operator::Sequence | Operator::Difference if !self.operands.is_empty() => 1,
            Operator::Predicate { .. } => 2,
            Operator::Optional | Operator::Repeat(_) => 3,
            _ => 4,
        }
    }
}

impl Pattern {
    /// The pattern in the grammar language.
    pub fn spell(&self) -> String {
        match self {
            Self::Literal(text) => format!("{text:?}"),
            Self::Regex(regex) => raw_string(regex),
            Self::Expression(expression) => expression.spell(),
        }
    }

    /// The pattern as an expression, if need be one that stands at `loc`.
    pub fn to_expression(&self, loc: Loc) -> Expression {
        let operator = match self {
            Self::Literal(text) => Operator::Literal(text.clone()),
            Self::Regex(regex) => Operator::Regex(regex.clone()),
            Self::Expression(expression) => return (**expression).clone(),
        };
        Expression { operator, operands: Vec::new(), loc }
    }
}

impl TokenKind {
    /// The expressions that are written in the token's declaration.
    pub fn expressions(&self) -> Vec<&Expression> {
        let mut expressions = Vec::new();
        if let Self::Plain(Pattern::Expression(open))
        | Self::Delimited { open: Pattern::Expression(open), .. } = self
        {
            expressions.push(&**open);
        }
        if let Self::Delimited { after: Some(after), .. } = self {
            expressions.push(&**after);
        }
        expressions
    }
}

/// The definitions that these expressions use, directly or not, in the order of their numbers.
pub fn definitions(mut pending: Vec<&Expression>) -> Vec<&Definition> {
    let mut found = Vec::new();
    while let Some(expression) = pending.pop() {
        pending.extend(&expression.operands);
        if let Operator::Name(_, Some(definition)) = &expression.operator {
            found.resize(found.len().max(definition.number + 1), None);
            if found[definition.number].replace(&**definition).is_none() {
                pending.push(&definition.expression);
            }
        }
    }
    found.into_iter().flatten().collect()
}

fn raw_string(text: &str) -> String {
    let mut fence = String::new();
    while text.contains(&format!("\"{fence}")) {
        fence.push('#');
    }
    format!("r{fence}\"{text}\"{fence}")
}
