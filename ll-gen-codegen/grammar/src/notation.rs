//! Pieces of a grammar spelled in the grammar language, without bindings and Rust code.

use super::precedence::Listed;
use super::{
    Alternative, Count, Fixity, Grammar, Item, ItemKind, Pattern, RuleId, Token, TokenId, TokenKind,
};

impl Fixity {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Nonassoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }

    pub fn named(keyword: &str) -> Option<Self> {
        let all = [Self::Left, Self::Right, Self::Nonassoc, Self::Prefix, Self::Postfix];
        all.into_iter().find(|fixity| fixity.keyword() == keyword)
    }
}

impl Count {
    /// The suffix: `*`, `+`, `{3}`, `{2,5}` or `{2,}`.
    pub fn spell(self) -> String {
        match self {
            Self::STAR => "*".to_owned(),
            Self::PLUS => "+".to_owned(),
            Self { min, max: None } => format!("{{{min},}}"),
            Self { min, max: Some(max) } if min == max => format!("{{{min}}}"),
            Self { min, max: Some(max) } => format!("{{{min},{max}}}"),
        }
    }
}

impl TokenKind {
    /// The text by which a rule can name the token in quotes.
    pub fn quoted_text(&self) -> Option<&str> {
        match self {
            Self::Plain(Pattern::Literal(text)) => Some(text),
            Self::Extern { literal, .. } => literal.as_deref(),
            _ => None,
        }
    }
}

impl Grammar {
    /// `"+"` or `NUMBER`; `$` for the end of input.
    pub fn spell_token(&self, id: TokenId) -> String {
        let Token { name, kind, .. } = &self.tokens[id];
        match (name, kind.quoted_text()) {
            (Some(name), ..) => escaped(name),
            (_, Some(text)) => format!("{text:?}"),
            _ => match id {
                TokenId::END => "$",
                TokenId::ERROR => "error",
                _ => "…",
            }
            .to_owned(),
        }
    }

    /// `expr`, or `list<expr>`.
    pub fn spell_rule(&self, id: RuleId) -> String {
        self.spell_declared(id) + &self.spell_arguments(id)
    }

    /// `ε` if there are no items.
    pub fn spell_items(&self, items: &[Item]) -> String {
        let items = items.iter().filter(|item| !matches!(item.kind, ItemKind::Do(_)));
        let words: Vec<String> = items.map(|item| self.spell_item(item)).collect();
        if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
    }

    pub fn spell_alternatives(&self, alternatives: &[Alternative]) -> String {
        let spelled = alternatives.iter().map(|alternative| self.spell_alternative(alternative));
        spelled.collect::<Vec<_>>().join(" | ")
    }

    pub fn spell_alternative(&self, alternative: &Alternative) -> String {
        let items = self.spell_items(&alternative.items);
        match &alternative.name {
            Some((name, _)) => format!("#[name({})] {items}", escaped(name)),
            None => items,
        }
    }

    /// A token or a name, as it stands in a `precedence` block.
    pub fn spell_listed(&self, listed: &Listed) -> String {
        match listed {
            Listed::Token(token) => self.spell_token(*token),
            Listed::Name(name) => escaped(name),
        }
    }

    pub fn spell_item(&self, item: &Item) -> String {
        // A group that ends where its option or repetition ends has no suffix after it.
        let in_brackets = |inner: &Item| match &inner.kind {
            ItemKind::Group(group) if inner.loc.end == item.loc.end => {
                Some(self.spell_alternatives(group))
            }
            _ => None,
        };
        match &item.kind {
            ItemKind::Token { token, quoted } => match self.tokens[*token].kind.quoted_text() {
                Some(text) if *quoted => format!("{text:?}"),
                _ => self.spell_token(*token),
            },
            ItemKind::Rule { rule, above: Some(above), .. } => {
                format!("#[above({})] {}", self.spell_listed(&above.level), self.spell_rule(*rule))
            }
            ItemKind::Rule { rule, .. } => self.spell_rule(*rule),
            ItemKind::Group(alternatives) => format!("({})", self.spell_alternatives(alternatives)),
            ItemKind::Optional(inner) => match in_brackets(inner) {
                Some(content) => format!("[{content}]"),
                None => format!("{}?", self.spell_item(inner)),
            },
            ItemKind::Repeat { item: inner, count, separator } => {
                if let Some(content) = in_brackets(inner).filter(|_| *count == Count::STAR) {
                    return format!("{{{content}}}");
                }
                let separator = separator.as_ref().map_or_else(String::new, |separator| {
                    let sign = if separator.trailing { "%%" } else { "%" };
                    format!(" {sign} {}", self.spell_item(&separator.item))
                });
                format!("{}{}{separator}", self.spell_item(inner), count.spell())
            }
            ItemKind::Do(_) => "do {…}".to_owned(),
            ItemKind::Any { except: None, .. } => ".".to_owned(),
            ItemKind::Any { except: Some(inner), .. } => format!("~{}", self.spell_item(inner)),
            ItemKind::Predicate { item: inner, negated, .. } => {
                format!("{}{}", if *negated { '!' } else { '&' }, self.spell_item(inner))
            }
        }
    }
}

pub(crate) fn escaped(name: &str) -> String {
    if matches!(name, "error" | "do" | "ε") { format!("r#{name}") } else { name.to_owned() }
}
