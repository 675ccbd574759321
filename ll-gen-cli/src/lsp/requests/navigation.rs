//! Definitions and references.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams,
    GotoDefinitionResponse, Location, ReferenceParams,
};

use super::{Answer, Cursor, Session};
use crate::lsp::names::{Index, Target, grammar_id};

pub fn definition(
    session: &Session,
    parameters: GotoDefinitionParams,
) -> Answer<Option<GotoDefinitionResponse>> {
    let cursor = session.cursor(&parameters.text_document_position_params)?;
    let (file, outline) = (&cursor.member.file, &cursor.member.outline);
    let mut found = Vec::new();
    if let Some(include) = outline.includes.iter().find(|it| it.range.contains(&cursor.offset)) {
        found
            .extend(session.workspace.included(file, &include.path).map(|it| it.location(&(0..0))));
    } else if let Some((_, target)) = cursor.name() {
        // Each grammar that includes the file may have its own.
        for index in session.workspace.grammars_with(file).into_iter().map(Index::new) {
            found
                .extend(index.definitions(&target).map(|(it, name)| it.file.location(&name.range)));
        }
    }
    Ok((!found.is_empty()).then(|| GotoDefinitionResponse::Array(distinct(found))))
}

pub fn references(
    session: &mut Session,
    parameters: ReferenceParams,
) -> Answer<Option<Vec<Location>>> {
    session.workspace.search();
    let cursor = session.cursor(&parameters.text_document_position)?;
    let Some((_, target)) = cursor.name() else { return Ok(None) };
    let mut found = Vec::new();
    for index in linked_grammars(session, cursor, &target) {
        let wanted = index
            .occurrences(&target)
            .filter(|(_, name)| parameters.context.include_declaration || !name.is_definition);
        found.extend(wanted.map(|(member, name)| member.file.location(&name.range)));
    }
    Ok(Some(distinct(found)))
}

pub fn highlights(
    session: &Session,
    parameters: DocumentHighlightParams,
) -> Answer<Option<Vec<DocumentHighlight>>> {
    let cursor = session.cursor(&parameters.text_document_position_params)?;
    let Some((_, target)) = cursor.name() else { return Ok(None) };
    let own =
        cursor.index.occurrences(&target).filter(|(it, _)| it.file.key == cursor.member.file.key);
    let highlights = own.map(|(member, name)| DocumentHighlight {
        range: member.file.range(&name.range),
        kind: Some(if name.is_definition {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    });
    Ok(Some(highlights.collect()))
}

/// The grammar at the cursor, and each other that shares with one of these a file that names
/// `target`. A name has to be the same in all of them.
pub(super) fn linked_grammars(session: &Session, cursor: Cursor, target: &Target) -> Vec<Index> {
    let (mut grammars, mut next) = (vec![cursor.index], 0);
    while let Some(index) = grammars.get(next) {
        let mut files = Vec::from_iter(index.occurrences(target).map(|(it, _)| it.file.clone()));
        files.dedup_by(|a, b| a.key == b.key);
        for members in files.iter().flat_map(|file| session.workspace.grammars_with(file)) {
            let root = &members[0];
            let is_known = |index: &Index| match root.outline.has_header {
                true => grammar_id(&index.members[0].file) == grammar_id(&root.file),
                false => index.member(&root.file).is_some(),
            };
            if !grammars.iter().any(is_known) {
                grammars.push(Index::new(members));
            }
        }
        next += 1;
    }
    grammars
}

fn distinct(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    locations.dedup();
    locations
}
