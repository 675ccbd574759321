//! An ANTLR grammar, with its comments and without its code.

use super::characters::CharacterSet;
use crate::Place;
use crate::model::Comment;

pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarKind {
    Lexer,
    Parser,
    Combined,
}

#[derive(Clone, Debug)]
pub struct File {
    pub kind: GrammarKind,
    pub name: Name,
    /// The comments before the header.
    pub preamble: Vec<Item>,
    pub vocabulary: Option<Name>,
    pub ignores_case: bool,
    pub imports: Vec<Name>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Item {
    Blank,
    Comment(Comment),
    /// `tokens { … }`
    Tokens(Vec<Name>),
    /// The lexer rules that follow are in this mode.
    Mode(String),
    Rule(Rule),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub kind: RuleKind,
    /// The rule's own `caseInsensitive`.
    pub ignores_case: Option<bool>,
    pub alternatives: Vec<Alternative>,
    /// Where the alternatives stand.
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    Parser,
    Token,
    Fragment,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// `# Name`
    pub label: Option<String>,
    /// `<assoc=right>`
    pub groups_right: bool,
    pub commands: Vec<Command>,
}

#[derive(Clone, Debug)]
pub struct Command {
    pub name: Name,
    pub argument: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    Literal {
        text: String,
        ignores_case: bool,
        place: Place,
    },
    Set(CharacterSet),
    Reference(String, Place),
    Eof,
    Any,
    /// `~x`. In a lexer rule it becomes a set.
    Not(Box<Element>, Place),
    Sequence(Vec<Element>),
    /// With no alternatives it matches nothing.
    Choice(Vec<Element>),
    Repeat {
        body: Box<Element>,
        count: Count,
        is_lazy: bool,
    },
    Label(String, Box<Element>),
    Comment(Comment),
    /// ll-gen's `!x`, which takes the place of laziness in tokens.
    Unless(Box<Element>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Optional,
    Star,
    Plus,
}

impl Rule {
    pub fn body(&self) -> Element {
        Element::choice(self.alternatives.iter().map(Alternative::body).collect())
    }
}

impl Alternative {
    pub fn body(&self) -> Element {
        Element::sequence(self.elements.clone())
    }
}

impl Count {
    pub fn bounds(self) -> (u32, Option<u32>) {
        match self {
            Self::Optional => (0, Some(1)),
            Self::Star => (0, None),
            Self::Plus => (1, None),
        }
    }
}

impl Element {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NOTHING: Self = Self::Choice(Vec::new());

    pub fn sequence(elements: Vec<Self>) -> Self {
        let mut flat: Vec<Self> = elements.into_iter().flat_map(Self::into_items).collect();
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    pub fn choice(mut alternatives: Vec<Self>) -> Self {
        if alternatives.len() == 1 { alternatives.remove(0) } else { Self::Choice(alternatives) }
    }

    pub fn repeat(self, count: Count) -> Self {
        Self::Repeat { body: Box::new(self), count, is_lazy: false }
    }

    pub fn into_items(self) -> Vec<Self> {
        if let Self::Sequence(items) = self { items } else { vec![self] }
    }

    /// The items of a sequence without its comments; of anything else, itself.
    pub fn items(&self) -> Vec<&Self> {
        match self {
            Self::Sequence(items) => items.iter().flat_map(Self::items).collect(),
            Self::Comment(_) => Vec::new(),
            _ => vec![self],
        }
    }

    /// The element without the label, the parentheses and the comments around it.
    pub fn bare(&self) -> &Self {
        match (self, &self.items()[..]) {
            (Self::Label(_, inner), _) => inner.bare(),
            (Self::Choice(only), _) if only.len() == 1 => only[0].bare(),
            (Self::Sequence(_), [only]) => only.bare(),
            _ => self,
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Not(body, _)
            | Self::Repeat { body, .. }
            | Self::Label(_, body)
            | Self::Unless(body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Not(body, _)
            | Self::Repeat { body, .. }
            | Self::Label(_, body)
            | Self::Unless(body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// Visits this element and all inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    /// Changes this element and all inside it, innermost first.
    pub fn change(&mut self, change: &mut dyn FnMut(&mut Self)) {
        self.parts_mut().iter_mut().for_each(|part| part.change(change));
        change(self);
    }

    pub fn has(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    pub fn references(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |element| {
            if let Self::Reference(name, _) = element {
                names.push(name.as_str());
            }
        });
        names
    }

    pub fn is_reference_to(&self, name: &str) -> bool {
        matches!(self, Self::Reference(it, _) if it == name)
    }

    pub fn is_lazy(&self) -> bool {
        matches!(self, Self::Repeat { is_lazy: true, .. })
    }
}
