//! Quick fixes and formatting.

use lsp_types::{
    CodeActionOrCommand, CodeActionParams, CodeActionResponse, DocumentFormattingParams, TextEdit,
};

use super::{Answer, Session};
use crate::format::format;

/// Only a check of the present text has findings, so no fix is made for an older one.
pub fn quick_fixes(
    session: &Session,
    parameters: CodeActionParams,
) -> Answer<Option<CodeActionResponse>> {
    let file = session.workspace.documents.at_uri(&parameters.text_document.uri)?;
    let (wanted, mut actions) = (parameters.range, Vec::new());
    let touches = |range: lsp_types::Range| range.start <= wanted.end && wanted.start <= range.end;
    let is_wanted = parameters
        .context
        .only
        .is_none_or(|kinds| kinds.iter().any(|it| matches!(it.as_str(), "" | "quickfix")));
    for finding in session.checks.findings().filter(|_| is_wanted) {
        let related = finding.diagnostic.related_information.iter().flatten();
        let mut places = related
            .map(|it| (&it.location.uri, it.location.range))
            .chain([(&finding.uri, finding.diagnostic.range)]);
        if places.any(|(uri, range)| *uri == file.uri && touches(range)) {
            actions.extend(finding.fixes.iter().cloned());
        }
    }
    let is_first = |index: usize| actions[..index].iter().all(|it| it.edit != actions[index].edit);
    let distinct = (0..actions.len()).filter(|&index| is_first(index));
    Ok(Some(
        distinct.map(|index| CodeActionOrCommand::CodeAction(actions[index].clone())).collect(),
    ))
}

/// A file with a syntax error gets no edits; its diagnostics say why.
pub fn formatting(
    session: &Session,
    parameters: DocumentFormattingParams,
) -> Answer<Option<Vec<TextEdit>>> {
    let file = session.workspace.documents.at_uri(&parameters.text_document.uri)?;
    let old = file.text();
    let Some(new) = format(old).ok().filter(|_| file.source.fault().is_none()) else {
        return Ok(None);
    };
    // The lines that stay at both ends are left out, so that the editor keeps its marks there.
    let lines = |text| str::split_inclusive(text, '\n');
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = lines(old).zip(lines(&new)).map_while(same).sum();
    let kept: usize =
        lines(&old[start..]).rev().zip(lines(&new[start..]).rev()).map_while(same).sum();
    let edit = file.text_edit(&(start..old.len() - kept), &new[start..new.len() - kept]);
    Ok(Some(Vec::from_iter((old != new).then_some(edit))))
}
