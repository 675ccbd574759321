//! What the names of one grammar mean, across its files.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use ll_gen_codegen::syntax::cst::NodeKind;

use super::outline::{Declaration, Name, Outline, Space};
use super::walk;
use crate::lsp::documents::File;

#[derive(Clone)]
pub struct Member {
    pub file: Rc<File>,
    pub outline: Rc<Outline>,
}

/// What a name stands for. Two names mean the same if their targets are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Target {
    Symbol(String),
    /// A literal that no token has a name for.
    Literal(String),
    Mode(String),
    /// All alternatives with a name that a `precedence` block lists.
    Alternative(String),
    /// What has a meaning only in one declaration of one file.
    Local(PathBuf, usize, Space, String),
}

pub struct Index {
    /// The file with the header comes first, if there is one.
    pub members: Vec<Member>,
    /// The kind of declaration that each rule, token and fragment has.
    symbols: HashMap<String, NodeKind>,
    /// The name of the token for each literal.
    literals: HashMap<String, String>,
    listed_alternatives: HashSet<String>,
}

impl Member {
    /// The file as it reads on its own.
    pub fn new(file: Rc<File>) -> Self {
        Self { outline: Rc::new(walk::outline(&file.source, "")), file }
    }

    pub fn declaration_of(&self, name: &Name) -> &Declaration {
        &self.outline.declarations[name.declaration]
    }

    pub fn written(&self, name: &Name) -> &str {
        &self.file.text()[name.range.clone()]
    }

    /// The head of each of its rules and tokens, as an empty rule.
    fn heads(&self) -> String {
        let symbols =
            self.outline.names.iter().filter(|it| it.is_definition && it.space == Space::Symbol);
        let head = |name: &Name| {
            let Declaration { kind, is_template, has_parameters, .. } = *self.declaration_of(name);
            let angles = if is_template { "<T>" } else { "" };
            let parameters = if has_parameters && kind == NodeKind::Rule { "(a: A)" } else { "" };
            format!("{}{angles}{parameters} = ;", self.written(name))
        };
        symbols.map(head).collect()
    }
}

impl Index {
    /// Takes the members as they read on their own.
    pub fn new(mut members: Vec<Member>) -> Self {
        if members.len() > 1 {
            let heads = Vec::from_iter(members.iter().map(Member::heads));
            for (index, member) in members.iter_mut().enumerate() {
                // The attribute ends a last declaration that lacks its `;`.
                let foreign = format!(
                    "\n#[inline] {}{}",
                    heads[..index].concat(),
                    heads[index + 1..].concat()
                );
                let foreign = if foreign.ends_with(';') { &foreign } else { "" };
                member.outline = Rc::new(walk::outline(&member.file.source, foreign));
            }
        }
        let (mut symbols, mut literals) = (HashMap::new(), HashMap::new());
        let (mut alternatives, mut listed) = (HashSet::new(), HashSet::new());
        for member in &members {
            for name in &member.outline.names {
                let Declaration { kind, literal, parent, .. } = member.declaration_of(name);
                match name.space {
                    Space::Symbol if name.is_definition => {
                        symbols.entry(name.text.clone()).or_insert(*kind);
                        // A literal means the token of the top level, if that has one.
                        if let Some(literal) = literal
                            .as_ref()
                            .filter(|it| parent.is_none() || !literals.contains_key(*it))
                        {
                            literals.insert(literal.clone(), name.text.clone());
                        }
                    }
                    Space::Alternative => _ = alternatives.insert(name.text.clone()),
                    Space::Listed => _ = listed.insert(name.text.clone()),
                    _ => {}
                }
            }
        }
        listed.retain(|name| alternatives.contains(name) && !symbols.contains_key(name));
        Self { members, symbols, literals, listed_alternatives: listed }
    }

    pub fn member(&self, file: &File) -> Option<&Member> {
        self.members.iter().find(|member| member.file.key == file.key)
    }

    pub fn target(&self, member: &Member, name: &Name) -> Target {
        let text = name.text.clone();
        match name.space {
            Space::Listed | Space::Alternative if self.listed_alternatives.contains(&text) => {
                Target::Alternative(text)
            }
            Space::Symbol | Space::Listed => Target::Symbol(text),
            Space::Literal => {
                self.literals.get(&text).cloned().map_or(Target::Literal(text), Target::Symbol)
            }
            Space::Mode => Target::Mode(text),
            space => Target::Local(member.file.key.clone(), name.declaration, space, text),
        }
    }

    /// The kind of declaration that a rule, a token or a fragment has.
    pub fn kind_of(&self, symbol: &str) -> Option<NodeKind> {
        self.symbols.get(symbol).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = (&Member, &Name)> {
        self.members.iter().flat_map(|it| it.outline.names.iter().map(move |name| (it, name)))
    }

    pub fn occurrences<'a>(
        &'a self,
        target: &'a Target,
    ) -> impl Iterator<Item = (&'a Member, &'a Name)> {
        self.names().filter(move |(member, name)| self.target(member, name) == *target)
    }

    pub fn definitions<'a>(
        &'a self,
        target: &'a Target,
    ) -> impl Iterator<Item = (&'a Member, &'a Name)> {
        self.occurrences(target).filter(|(_, name)| name.is_definition)
    }
}
