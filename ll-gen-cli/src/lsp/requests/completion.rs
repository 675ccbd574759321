//! What may be typed at the cursor. The text there is seldom whole, so the words just before the
//! cursor count for more than the syntax tree.

use std::collections::HashSet;

use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::syntax::attribute_names;
use ll_gen_codegen::syntax::cst::NodeKind;
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionParams, CompletionResponse, Documentation,
};

use super::{Answer, Cursor, Session};
use crate::lsp::names::outline::{Class, Declaration, Space};

const DECLARATIONS: &str = "pub token skip fragment precedence soft mode lines include use extern";
const FIXITIES: &str = "left right nonassoc prefix postfix";
const CLAUSES: [&str; 8] = [
    "newline",
    "indent",
    "except inside",
    "also inside",
    "except after",
    "only after",
    "except before",
    "except in",
];

pub fn complete(
    session: &Session,
    parameters: CompletionParams,
) -> Answer<Option<CompletionResponse>> {
    let cursor = session.cursor(&parameters.text_document_position)?;
    let is_typed_sign = parameters.context.is_some_and(|it| it.trigger_character.is_some());
    // A `[` also opens an option, where a list that nobody asked for would be in the way.
    let is_unasked =
        is_typed_sign && !cursor.member.file.line_before(cursor.offset).ends_with("#[");
    let mut items = if is_unasked || is_in_text(&cursor) { Vec::new() } else { items(&cursor) };
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.label.clone()));
    Ok(Some(CompletionResponse::Array(items)))
}

/// Whether the cursor is in a comment, a literal or a piece of Rust.
fn is_in_text(Cursor { member, offset, .. }: &Cursor) -> bool {
    let is_lint = member.file.line_before(*offset).contains("#[allow(");
    let is_opaque = |class| match class {
        Class::Keyword | Class::Attribute => false,
        Class::Rust => !is_lint,
        _ => true,
    };
    let spans =
        member.outline.spans.iter().filter(|(_, class)| is_opaque(*class)).map(|(at, _)| at);
    let literals =
        member.outline.names.iter().filter(|it| it.space == Space::Literal).map(|it| &it.range);
    spans.chain(literals).any(|at| {
        let is_line_comment = member.file.text()[at.clone()].starts_with("//");
        at.start < *offset && *offset < at.end + usize::from(is_line_comment)
    })
}

fn items(cursor: &Cursor) -> Vec<CompletionItem> {
    let (text, outline) = (cursor.member.file.text(), &cursor.member.outline);
    let start =
        text[..cursor.offset].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    let mut before = text[..start].trim_end();
    for (comment, _) in outline.spans.iter().rev().filter(|(_, class)| *class == Class::Comment) {
        if (comment.start + 1..=comment.end).contains(&before.len()) {
            before = text[..comment.start].trim_end();
        }
    }
    let line = cursor.member.file.line_before(start);
    let attribute = line
        .rsplit_once("#[")
        .map(|it| it.1)
        .filter(|it| !it.contains(")]") && !it.trim_end().ends_with(']'));
    let enclosing = |it: &(usize, &Declaration)| {
        let is_open = !text[..it.1.range.end].ends_with([';', '}'])
            || it.1.kind == NodeKind::Rule && !text[..it.1.range.end].ends_with(';');
        it.1.head < before.len()
            && (before.len() < it.1.range.end || is_open && !before.ends_with(';'))
    };
    let mut candidates =
        outline.declarations.iter().enumerate().filter(|(_, it)| it.head < before.len());
    let last = candidates.next_back();
    let parent = last.and_then(|(_, it)| it.parent).map(|it| (it, &outline.declarations[it]));
    let current = last.filter(enclosing).or(parent.filter(enclosing));
    let symbols =
        |kinds: &[NodeKind]| declared(cursor, Space::Symbol, &|_, it| kinds.contains(&it.kind));
    let tokens = || symbols(&[NodeKind::Token, NodeKind::Lines]);
    let own = current.map(|(_, it)| it);
    let parameters = || {
        declared(cursor, Space::Parameter, &|_, it| own.is_some_and(|own| std::ptr::eq(own, it)))
    };
    let operators = || {
        [
            symbols(&[NodeKind::Token, NodeKind::Rule]),
            declared(cursor, Space::Alternative, &|_, _| true),
        ]
        .concat()
    };
    let modes = || [words("main"), declared(cursor, Space::Mode, &|_, _| true)].concat();
    if let Some(attribute) = attribute {
        return match attribute.split_once('(').map(|it| it.0.trim()) {
            None => attribute_names().map(keyword).collect(),
            Some("allow") => Code::ALL
                .iter()
                .filter(|it| it.is_warning())
                .flat_map(|it| words(it.name()))
                .collect(),
            Some("greedy") => tokens(),
            Some("above") => operators(),
            Some("if") => parameters(),
            Some("tree") => words("typed"),
            Some("ignore_case") => words("unicode"),
            Some(_) => Vec::new(),
        };
    }
    let starts_line = before.ends_with([';', '{']);
    let is_in_body = own.is_some_and(|it| {
        text[it.head..start].contains('=') || text[it.head..].starts_with("skip")
    });
    match own.map(|it| it.kind) {
        None if outline.has_header => words(DECLARATIONS),
        None => [words("grammar"), words(DECLARATIONS)].concat(),
        Some(NodeKind::Rule) if is_in_body => {
            let is_seen = |head: &str, it: &Declaration| match it.kind {
                NodeKind::Token => !head.starts_with("skip "),
                kind => kind != NodeKind::Fragment,
            };
            [parameters(), declared(cursor, Space::Symbol, &is_seen), words("error do")].concat()
        }
        Some(NodeKind::Token) if before.ends_with("->") || before.ends_with(',') => {
            words("push pop switch enter more")
        }
        Some(NodeKind::Token)
            if ["push(", "switch(", "enter("].iter().any(|it| before.ends_with(it)) =>
        {
            modes()
        }
        Some(NodeKind::Token) if is_in_body => {
            [symbols(&[NodeKind::Fragment, NodeKind::Token]), words("until nested")].concat()
        }
        Some(NodeKind::Fragment) if is_in_body => symbols(&[NodeKind::Fragment, NodeKind::Token]),
        Some(NodeKind::Precedence) if starts_line => words(FIXITIES),
        Some(NodeKind::Precedence) if before.ends_with("precedence") => symbols(&[NodeKind::Rule]),
        Some(NodeKind::Precedence) => operators(),
        Some(NodeKind::Lines) if starts_line => CLAUSES.map(keyword).into(),
        Some(NodeKind::Mode) if !before.ends_with("mode") => words("token skip include"),
        Some(NodeKind::Clause) if before.ends_with("include") => modes(),
        Some(NodeKind::Clause) => [words("except"), tokens()].concat(),
        Some(NodeKind::Lines | NodeKind::Soft) => tokens(),
        _ => Vec::new(),
    }
}

fn keyword(word: &str) -> CompletionItem {
    CompletionItem { label: word.to_owned(), kind: Some(Kind::KEYWORD), ..Default::default() }
}

fn words(words: &str) -> Vec<CompletionItem> {
    words.split(' ').map(keyword).collect()
}

/// `is_wanted` gets the text from the head of a declaration on, and the declaration.
fn declared(
    cursor: &Cursor,
    space: Space,
    is_wanted: &dyn Fn(&str, &Declaration) -> bool,
) -> Vec<CompletionItem> {
    let definitions =
        cursor.index.names().filter(|(_, name)| name.is_definition && name.space == space);
    let mut items = Vec::new();
    for (member, name) in definitions {
        let declaration = member.declaration_of(name);
        if is_wanted(&member.file.text()[declaration.head..], declaration) {
            let (kind, detail) = match (space, declaration.kind) {
                (Space::Parameter, _) => (Kind::TYPE_PARAMETER, "parameter"),
                (Space::Alternative, _) => (Kind::STRUCT, "alternative"),
                (Space::Mode, _) => (Kind::MODULE, "mode"),
                (_, NodeKind::Rule) => (Kind::FUNCTION, "rule"),
                (_, NodeKind::Fragment) => (Kind::CONSTANT, "fragment"),
                _ => (Kind::ENUM_MEMBER, "token"),
            };
            let docs = Some(declaration.docs.join("\n"))
                .filter(|it| space == Space::Symbol && !it.is_empty());
            items.push(CompletionItem {
                kind: Some(kind),
                documentation: docs.map(Documentation::String),
                ..CompletionItem::new_simple(member.written(name).to_owned(), detail.to_owned())
            });
        }
    }
    items
}
