//! The declarations of a file, and of all grammars that have an open file.

use ll_gen_codegen::syntax::cst::NodeKind;
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams, WorkspaceSymbolResponse,
};

use super::{Answer, Session};
use crate::lsp::names::Member;
use crate::lsp::names::outline::Space;

pub fn in_file(
    session: &Session,
    parameters: DocumentSymbolParams,
) -> Answer<Option<DocumentSymbolResponse>> {
    let member = session
        .workspace
        .member(&session.workspace.documents.at_uri(&parameters.text_document.uri)?);
    Ok(Some(
        match session.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            true => DocumentSymbolResponse::Nested(nested(&member, None)),
            false => DocumentSymbolResponse::Flat(flat(&member)),
        },
    ))
}

pub fn in_workspace(
    session: &Session,
    parameters: WorkspaceSymbolParams,
) -> Answer<Option<WorkspaceSymbolResponse>> {
    let workspace = &session.workspace;
    let grammars = workspace.documents.all_open().flat_map(|file| workspace.grammars_with(file));
    let mut members = Vec::from_iter(grammars.flatten());
    members.sort_by(|a, b| a.file.key.cmp(&b.file.key));
    members.dedup_by(|a, b| a.file.key == b.file.key);
    let query = parameters.query.to_lowercase();
    let has_the_letters = |symbol: &SymbolInformation| {
        let mut letters = symbol.name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    Ok(Some(WorkspaceSymbolResponse::Flat(
        members.iter().flat_map(flat).filter(has_the_letters).collect(),
    )))
}

#[expect(deprecated, reason = "the struct has no constructor that leaves the field out")]
fn nested(member: &Member, parent: Option<usize>) -> Vec<DocumentSymbol> {
    let Member { file, outline } = member;
    let symbol = |name: String, kind, range, selection, children: Vec<_>| DocumentSymbol {
        name,
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: file.range(range),
        selection_range: file.range(selection),
        children: Some(children).filter(|it| !it.is_empty()),
    };
    let mut symbols = Vec::new();
    for (number, it) in
        outline.declarations.iter().enumerate().filter(|(_, it)| it.parent == parent)
    {
        let own = outline.name_of(it);
        let written = own.map(|name| member.written(name).to_owned());
        let (name, kind, children) = match it.kind {
            NodeKind::Header => (written, SymbolKind::MODULE, Vec::new()),
            NodeKind::Rule => (written, SymbolKind::FUNCTION, Vec::new()),
            NodeKind::Token | NodeKind::Fragment => (written, SymbolKind::CONSTANT, Vec::new()),
            NodeKind::Precedence => {
                (written.map(|rule| format!("precedence {rule}")), SymbolKind::OPERATOR, Vec::new())
            }
            NodeKind::Mode => (written, SymbolKind::NAMESPACE, nested(member, Some(number))),
            NodeKind::ExternTokens => (
                Some("extern tokens".to_owned()),
                SymbolKind::NAMESPACE,
                nested(member, Some(number)),
            ),
            NodeKind::Lines => {
                let tokens = outline.names.iter().filter(|name| {
                    name.declaration == number && name.is_definition && name.space == Space::Symbol
                });
                let tokens = tokens.map(|name| {
                    symbol(
                        name.text.clone(),
                        SymbolKind::CONSTANT,
                        &name.range,
                        &name.range,
                        Vec::new(),
                    )
                });
                (Some("lines".to_owned()), SymbolKind::NAMESPACE, tokens.collect())
            }
            _ => continue,
        };
        let selection = own.map_or(&it.range, |name| &name.range);
        symbols.extend(name.map(|name| symbol(name, kind, &it.range, selection, children)));
    }
    symbols
}

#[expect(deprecated, reason = "the struct has no constructor that leaves the field out")]
fn flat(member: &Member) -> Vec<SymbolInformation> {
    let information = |symbol: &DocumentSymbol, container_name| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: lsp_types::Location::new(member.file.uri.clone(), symbol.range),
        container_name,
    };
    let mut all = Vec::new();
    for symbol in nested(member, None) {
        all.push(information(&symbol, None));
        all.extend(
            symbol.children.iter().flatten().map(|it| information(it, Some(symbol.name.clone()))),
        );
    }
    all
}
