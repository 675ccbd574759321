//! The answers to requests.

mod completion;
mod edits;
mod highlighting;
mod hover;
mod navigation;
mod rename;
mod symbols;

use std::io;
use std::rc::Rc;

use lsp_server::ErrorCode;
use lsp_types::TextDocumentPositionParams;
use lsp_types::request::{self as requested, Request};
use serde_json::{Value, json};

use super::check::Checks;
use super::documents::File;
use super::names::outline::Name;
use super::names::{Index, Member, Target, Workspace};

pub struct Session {
    pub workspace: Workspace,
    pub checks: Checks,
    /// The capabilities of the editor.
    pub client: Value,
}

pub type Answer<T> = Result<T, Refusal>;

pub struct Refusal(pub ErrorCode, pub String);

impl Refusal {
    pub fn failed(message: impl Into<String>) -> Self {
        Self(ErrorCode::RequestFailed, message.into())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(cause: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, cause.to_string())
    }
}

impl From<io::Error> for Refusal {
    fn from(cause: io::Error) -> Self {
        Self(ErrorCode::InvalidParams, format!("the file is not open, and cannot be read: {cause}"))
    }
}

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": { "triggerCharacters": ["["] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": { "legend": highlighting::legend(), "full": true },
        "workspaceSymbolProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

pub fn answer(session: &mut Session, method: &str, parameters: Value) -> Answer<Value> {
    macro_rules! dispatch {
        ($($request:ident => $handler:path,)*) => {
            match method {
                $(requested::$request::METHOD => {
                    let result: <requested::$request as Request>::Result =
                        $handler(session, serde_json::from_value(parameters)?)?;
                    Ok(json!(result))
                })*
                _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
            }
        };
    }
    dispatch! {
        CodeActionRequest => edits::quick_fixes,
        Completion => completion::complete,
        DocumentHighlightRequest => navigation::highlights,
        DocumentSymbolRequest => symbols::in_file,
        Formatting => edits::formatting,
        GotoDefinition => navigation::definition,
        HoverRequest => hover::hover,
        PrepareRenameRequest => rename::prepare,
        References => navigation::references,
        Rename => rename::rename,
        SemanticTokensFullRequest => highlighting::tokens,
        WorkspaceSymbolRequest => symbols::in_workspace,
    }
}

/// A place in a file, with the grammar around it.
struct Cursor {
    index: Index,
    member: Member,
    offset: usize,
}

impl Cursor {
    fn name(&self) -> Option<(&Name, Target)> {
        let name = self.member.outline.name_at(self.offset)?;
        Some((name, self.index.target(&self.member, name)))
    }
}

impl Session {
    /// `capability` is a JSON pointer.
    pub fn supports(&self, capability: &str) -> bool {
        self.client.pointer(capability) == Some(&Value::Bool(true))
    }

    pub fn has_versioned_edits(&self) -> bool {
        self.supports("/workspace/workspaceEdit/documentChanges")
    }

    fn cursor(&self, place: &TextDocumentPositionParams) -> Answer<Cursor> {
        let file = self.workspace.documents.at_uri(&place.text_document.uri)?;
        let (index, member) = self.index(&file);
        Ok(Cursor { index, member, offset: file.offset(place.position) })
    }

    fn index(&self, file: &Rc<File>) -> (Index, Member) {
        let index = self.workspace.index(file);
        let member = index.member(file).expect("the grammar was chosen for having it").clone();
        (index, member)
    }
}
