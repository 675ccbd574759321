//! What one file declares and names.

use std::ops::Range;

use ll_gen_codegen::syntax::cst::NodeKind;

/// All of its lists are in the order of the text.
#[derive(Default)]
pub struct Outline {
    pub declarations: Vec<Declaration>,
    pub names: Vec<Name>,
    /// All that is neither a name nor a sign.
    pub spans: Vec<(Range<usize>, Class)>,
    pub includes: Vec<Include>,
    pub has_header: bool,
    pub has_errors: bool,
}

pub struct Declaration {
    /// Never `Error`: a broken declaration has the kind that its first word suggests.
    pub kind: NodeKind,
    pub range: Range<usize>,
    /// Where its attributes and doc comments end.
    pub head: usize,
    /// An index of `Outline::names`. A `precedence` block has the name of its rule.
    pub name: Option<usize>,
    /// The block that it stands in.
    pub parent: Option<usize>,
    pub docs: Vec<String>,
    /// For a token that is one literal, its text.
    pub literal: Option<String>,
    pub has_parameters: bool,
    pub is_template: bool,
}

pub struct Name {
    /// Without `r#` or quotes.
    pub text: String,
    pub range: Range<usize>,
    pub space: Space,
    pub is_definition: bool,
    /// An index of `Outline::declarations`.
    pub declaration: usize,
}

/// Where a name is looked up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Grammar,
    /// A rule, a token or a fragment.
    Symbol,
    /// One of those, or an alternative: what a `precedence` block lists.
    Listed,
    Literal,
    Alternative,
    Mode,
    /// A parameter of a template.
    Parameter,
    /// A binding, or a parameter with a Rust type.
    Variable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Attribute,
    String,
    Pattern,
    Number,
    Comment,
    Rust,
}

pub struct Include {
    pub path: String,
    pub range: Range<usize>,
}

impl Outline {
    /// The name that the cursor is in, or else the one that it touches.
    pub fn name_at(&self, offset: usize) -> Option<&Name> {
        let mut names = self.names.iter();
        names.rfind(|name| name.range.start <= offset).filter(|name| offset <= name.range.end)
    }

    pub fn name_of(&self, declaration: &Declaration) -> Option<&Name> {
        self.names.get(declaration.name?)
    }
}
