//! Makes the outline of a file from its syntax tree.

use ll_gen_codegen::diagnostic::Diagnostics;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use ll_gen_codegen::syntax::parse_source;

use super::mending;
use super::outline::{Class, Declaration, Include, Name, Outline, Space};

const KEYWORDS: [(&str, NodeKind); 11] = [
    ("grammar", NodeKind::Header),
    ("use", NodeKind::Use),
    ("include", NodeKind::Include),
    ("token", NodeKind::Token),
    ("skip", NodeKind::Token),
    ("fragment", NodeKind::Fragment),
    ("extern", NodeKind::ExternTokens),
    ("mode", NodeKind::Mode),
    ("lines", NodeKind::Lines),
    ("precedence", NodeKind::Precedence),
    ("soft", NodeKind::Soft),
];

/// `foreign` declares the rules of the grammar's other files, since how a name reads depends on
/// the parameters that it has.
pub fn outline(source: &Source, foreign: &str) -> Outline {
    let mending::Parsed { source: parsed, tree, has_header, has_errors } =
        mending::parse(source, foreign);
    let outline = Outline { has_header, has_errors, ..Outline::default() };
    let (text, end) = (parsed.text(), source.grammar().end);
    let mut walk = Walk {
        text,
        outline,
        current: None,
        path: Vec::new(),
        before: [""; 2],
        parameters: Vec::new(),
        in_rust: 0,
    };
    tree.children.iter().filter(|it| it.range.start < end).for_each(|it| walk.node(it));
    for declaration in &mut walk.outline.declarations {
        declaration.range.end = declaration.range.end.min(end);
    }
    walk.outline.names.retain(|name| name.range.end <= end);
    walk.outline.spans.retain(|(range, _)| range.end <= end);
    walk.outline
}

/// A name as the generator compares it: without `r#`, and in Normalization Form C.
pub fn identifier(written: &str) -> String {
    let parsed = || {
        let source = Source::new("", &format!("grammar g; pub {written} = ;"));
        Some(parse_source(&source, &mut Diagnostics::default())?.rules.pop()?.name.text)
    };
    let normalized = (!written.is_ascii()).then(parsed).flatten();
    normalized.unwrap_or_else(|| written.trim_start_matches("r#").to_owned())
}

/// The text between the quotes, in a form that is the same for both kinds of quote.
fn unquoted(literal: &str) -> String {
    let quoted = literal.trim_start_matches(['r', 'b']).trim_matches('#');
    let inside = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    inside.replace("\\\"", "\"").replace("\\'", "'")
}

fn is_token(node: &&SyntaxNode) -> bool {
    !matches!(node.kind, NodeKind::Space | NodeKind::Comment | NodeKind::DocComment)
}

struct Walk<'a> {
    text: &'a str,
    outline: Outline,
    /// The innermost declaration.
    current: Option<usize>,
    /// The nodes that the walk is in.
    path: Vec<&'a SyntaxNode>,
    /// The last two tokens, the nearer first.
    before: [&'a str; 2],
    /// Those of the current template.
    parameters: Vec<String>,
    /// How many braces of an action are open, in text with a syntax error.
    in_rust: usize,
}

impl<'a> Walk<'a> {
    fn written(&self, node: &SyntaxNode) -> &'a str {
        &self.text[node.range.clone()]
    }

    fn node(&mut self, node: &'a SyntaxNode) {
        let (outer, parent) = (self.current, self.path.last().map(|it| it.kind));
        let is_in_block = matches!(parent, Some(NodeKind::Mode | NodeKind::ExternTokens));
        let is_declaration = !node.children.is_empty()
            && (parent.is_none()
                || node.kind == NodeKind::Token
                || is_in_block && matches!(node.kind, NodeKind::Error | NodeKind::Clause));
        if is_declaration {
            self.declare(node);
        }
        match node.kind {
            NodeKind::Rust => self.span(node, Class::Rust),
            NodeKind::Generic if parent == Some(NodeKind::Header) => self.span(node, Class::Rust),
            NodeKind::Definition | NodeKind::Reference => self.named(node),
            _ if node.children.is_empty() => self.leaf(node),
            _ => {
                self.path.push(node);
                node.children.iter().for_each(|child| self.node(child));
                self.path.pop();
            }
        }
        if is_token(&node) && (node.children.len() < 2 || node.kind == NodeKind::Rust) {
            self.before = [self.written(node), self.before[0]];
        }
        self.current = outer;
    }

    fn declare(&mut self, node: &SyntaxNode) {
        let parts = node.children.iter().filter(is_token);
        let parts = Vec::from_iter(parts.skip_while(|it| it.kind == NodeKind::Attribute));
        let head = parts.first().map_or(node.range.end, |first| first.range.start);
        let keyword = parts.first().filter(|first| first.kind != NodeKind::Definition);
        let suggested =
            KEYWORDS.iter().find(|it| keyword.is_some_and(|word| self.written(word) == it.0));
        let kind = match (node.kind, suggested) {
            (NodeKind::Error, Some((_, NodeKind::Include))) if self.current.is_some() => {
                NodeKind::Clause
            }
            (NodeKind::Error, _) if self.current.is_some() => NodeKind::Token,
            (NodeKind::Error, _) => suggested.map_or(NodeKind::Rule, |it| it.1),
            (kind, _) => kind,
        };
        let words = Vec::from_iter(parts.iter().map(|part| self.written(part)));
        let literal = match words[..] {
            ["token", _, "=", text, end, ..] | ["token", _, ":", ":", "=", text, end, ..]
                if text.starts_with(['"', '\'']) && (end == ";" || end.starts_with("->")) =>
            {
                Some(unquoted(text))
            }
            _ => None,
        };
        let above = node.children.iter().take_while(|it| it.range.start < head);
        let has = |kind| parts.iter().any(|part| part.kind == kind);
        self.outline.declarations.push(Declaration {
            kind,
            range: node.range.clone(),
            head,
            name: None,
            parent: self.current,
            docs: above.filter_map(|part| self.doc(part)).collect(),
            literal,
            has_parameters: has(NodeKind::Parameter),
            is_template: has(NodeKind::TemplateParameters),
        });
        self.current = Some(self.outline.declarations.len() - 1);
        (self.parameters, self.in_rust) = (Vec::new(), 0);
    }

    fn doc(&self, node: &SyntaxNode) -> Option<String> {
        let text = self.written(node);
        let doc = match node.kind {
            NodeKind::DocComment if text.starts_with("/*") => text[3..text.len() - 2].to_owned(),
            NodeKind::DocComment => text[3..].to_owned(),
            NodeKind::Attribute if self.attribute_name(node) == "doc" => unquoted(
                self.written(node.children.iter().find(|it| it.kind == NodeKind::Literal)?),
            ),
            _ => return None,
        };
        Some(doc.strip_prefix(' ').unwrap_or(&doc).to_owned())
    }

    fn attribute_name(&self, attribute: &SyntaxNode) -> &'a str {
        let name = attribute.children.iter().find(|it| it.kind == NodeKind::Identifier);
        name.map_or("", |name| self.written(name))
    }

    fn named(&mut self, node: &SyntaxNode) {
        let (Some(current), Some(parent)) = (self.current, self.path.last()) else { return };
        let declaration = &self.outline.declarations[current];
        let is_definition = node.kind == NodeKind::Definition;
        let is_first = declaration.name.is_none() && parent.range == declaration.range;
        let space = match (declaration.kind, parent.kind) {
            _ if node.children[0].kind == NodeKind::Literal => Space::Literal,
            (_, NodeKind::Attribute) if self.attribute_name(parent) == "above" => Space::Listed,
            (NodeKind::Precedence, _) if !is_first => Space::Listed,
            _ if !is_definition => Space::Symbol,
            (_, NodeKind::Generic) => Space::Parameter,
            (NodeKind::Header, _) if is_first => Space::Grammar,
            (kind, _) if is_first || kind == NodeKind::Lines => Space::Symbol,
            _ => Space::Variable,
        };
        let is_own = match declaration.kind {
            NodeKind::Lines => false,
            kind => is_first && (is_definition || kind == NodeKind::Precedence),
        };
        self.name(node, space, is_definition, is_own);
    }

    /// `is_own` tells that it is the name of the current declaration.
    fn name(&mut self, node: &SyntaxNode, mut space: Space, is_definition: bool, is_own: bool) {
        let Some(declaration) = self.current else { return };
        let written = self.written(node);
        let text = if space == Space::Literal { unquoted(written) } else { identifier(written) };
        if space == Space::Parameter {
            self.parameters.push(text.clone());
        } else if space == Space::Symbol && self.parameters.contains(&text) {
            space = Space::Parameter;
        }
        if is_own {
            self.outline.declarations[declaration].name = Some(self.outline.names.len());
        }
        let range = node.range.clone();
        self.outline.names.push(Name { text, range, space, is_definition, declaration });
    }

    fn leaf(&mut self, node: &SyntaxNode) {
        let text = self.written(node);
        let is_broken = self.path.last().is_some_and(|it| it.kind == NodeKind::Error);
        match node.kind {
            NodeKind::Comment | NodeKind::DocComment => self.span(node, Class::Comment),
            NodeKind::Punctuation if is_broken => match text {
                "{" if self.in_rust > 0
                    || matches!(self.before, ["do", _] | [">", "="] | ["?", ">"] | [_, "@"]) =>
                {
                    self.in_rust += 1
                }
                "}" => self.in_rust = self.in_rust.saturating_sub(1),
                _ => {}
            },
            NodeKind::Identifier | NodeKind::Literal if self.in_rust > 0 => {
                self.span(node, Class::Rust)
            }
            NodeKind::Identifier => self.word(node, is_broken),
            NodeKind::Literal if text.starts_with('r') && !self.is_in(NodeKind::Include) => {
                self.span(node, Class::Pattern)
            }
            NodeKind::Literal if text.starts_with(char::is_numeric) => {
                self.span(node, Class::Number)
            }
            NodeKind::Literal => {
                if self.is_in(NodeKind::Include) {
                    let path = unquoted(text).replace("\\\\", "\\");
                    self.outline.includes.push(Include { path, range: node.range.clone() });
                }
                self.span(node, Class::String);
            }
            _ => {}
        }
    }

    /// An identifier that the parser has made no node of.
    fn word(&mut self, node: &SyntaxNode, is_broken: bool) {
        let (Some(current), Some(parent)) = (self.current, self.path.last()) else { return };
        let is_head = self.outline.declarations[current].head == node.range.start;
        let is_bound = self.text[node.range.end..].starts_with([':', '@']);
        match self.before {
            ["(", "name"] if parent.kind == NodeKind::Attribute => {
                self.name(node, Space::Alternative, true, false)
            }
            _ if parent.kind == NodeKind::Attribute => self.span(node, Class::Attribute),
            ["(", "push" | "switch" | "enter"] if self.is_in(NodeKind::Token) => {
                self.name(node, Space::Mode, false, false)
            }
            ["include", _] if self.is_in(NodeKind::Clause) => {
                self.name(node, Space::Mode, false, false)
            }
            ["mode", _] if self.is_in(NodeKind::Mode) => self.name(node, Space::Mode, true, true),
            _ if !is_broken || is_head => self.span(node, Class::Keyword),
            _ if is_bound => self.name(node, Space::Variable, true, false),
            _ => self.name(node, Space::Listed, false, false),
        }
    }

    fn is_in(&self, kind: NodeKind) -> bool {
        self.current.is_some_and(|current| self.outline.declarations[current].kind == kind)
    }

    fn span(&mut self, node: &SyntaxNode, class: Class) {
        self.outline.spans.push((node.range.clone(), class));
    }
}
