//! The protocol's life cycle, and the loop that takes each message to its handler.

use std::io::{self, BufReader};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notified, Notification as _};
use lsp_types::request::{self as requested, Request as _};
use serde_json::{Value, from_value, json};

use super::check::{Checks, Progress};
use super::documents::File;
use super::documents::uri::{self, Spellings};
use super::names::Workspace;
use super::requests::{self, Answer, Refusal, Session};
use super::transport::{self, Reader};
use crate::console::{Console, Failure, Outcome};

enum Event {
    Message(Result<Value, String>),
    Progress(Progress),
    EndOfInput,
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server<'a> {
    console: &'a mut Console,
    phase: Phase,
    session: Session,
    spellings: Spellings,
    /// Requests that wait a moment for a check.
    parked: Vec<Request>,
}

pub fn serve(console: &mut Console) -> Outcome {
    let (sender, events) = mpsc::channel();
    let input = sender.clone();
    thread::spawn(move || {
        let mut reader = Reader::new(BufReader::new(io::stdin()));
        while let Some(message) = reader.read() {
            _ = input.send(Event::Message(message));
        }
        _ = input.send(Event::EndOfInput);
    });
    let checks = Checks::new(move |progress| _ = sender.send(Event::Progress(progress)));
    let session = Session { workspace: Workspace::default(), checks, client: Value::Null };
    let (spellings, parked) = Default::default();
    let mut server = Server { console, phase: Phase::Starting, session, spellings, parked };
    server.run(&events)?;
    server.answer_parked(true)?;
    if server.phase == Phase::ShutDown {
        return Ok(());
    }
    server.console.error("the editor left without a `shutdown` request");
    Err(Failure::Faulty)
}

impl Server<'_> {
    fn run(&mut self, events: &Receiver<Event>) -> Outcome {
        loop {
            // No check starts while messages wait, since one of them may make it stale.
            let event = match events.try_recv() {
                Ok(event) => Ok(event),
                Err(_) => {
                    self.catch_up()?;
                    match self
                        .parked
                        .iter()
                        .map(|it| self.wait_for(it).unwrap_or_else(Instant::now))
                        .min()
                    {
                        Some(end) => {
                            events.recv_timeout(end.saturating_duration_since(Instant::now()))
                        }
                        None => events.recv().map_err(RecvTimeoutError::from),
                    }
                }
            };
            match event {
                Ok(Event::Message(Ok(message))) if message["method"] == notified::Exit::METHOD => {
                    return Ok(());
                }
                Ok(Event::Message(Ok(message))) => self.receive(message)?,
                Ok(Event::Message(Err(cause))) => {
                    self.reject(&Value::Null, ErrorCode::ParseError, &cause)?
                }
                Ok(Event::Progress(progress)) => self.session.checks.record(progress),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Event::EndOfInput) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }

    fn catch_up(&mut self) -> Outcome {
        if self.phase == Phase::Serving {
            self.session.checks.start();
            for news in self.session.checks.news() {
                self.send(Notification::new(
                    notified::PublishDiagnostics::METHOD.to_owned(),
                    news,
                ))?;
            }
        }
        self.answer_parked(false)
    }

    fn receive(&mut self, mut message: Value) -> Outcome {
        self.spellings.escape(&mut message);
        let (id, has_method) = (message["id"].clone(), message.get("method").is_some());
        let is_response = message.get("result").or(message.get("error")).is_some();
        match Some(message).filter(Value::is_object).and_then(|it| from_value(it).ok()) {
            Some(Message::Request(request)) => self.request(request),
            Some(Message::Notification(notification)) if id.is_null() => {
                self.notification(notification)
            }
            _ if is_response && !has_method => Ok(()),
            _ => self.reject(
                &id,
                ErrorCode::InvalidRequest,
                "this is not a request, a notification or a response",
            ),
        }
    }

    fn request(&mut self, request: Request) -> Outcome {
        let refuse = |code, text: &str| Err(Refusal(code, text.to_owned()));
        let answer = match (&self.phase, request.method.as_str()) {
            (Phase::Starting, requested::Initialize::METHOD) => self.initialize(&request.params),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "only `exit` follows `shutdown`")
            }
            (_, requested::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "`initialize` comes only once")
            }
            (_, requested::Shutdown::METHOD) => {
                self.answer_parked(true)?;
                self.session.checks.stop();
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ if self.wait_for(&request).is_some() => {
                self.parked.push(request);
                return Ok(());
            }
            _ => return self.answer(request),
        };
        self.respond(request.id, answer)
    }

    /// It reads no more than it needs, so that no novelty of an editor's keeps it from starting.
    fn initialize(&mut self, parameters: &Value) -> Answer<Value> {
        if !parameters.is_object() {
            return Err(Refusal(
                ErrorCode::InvalidParams,
                "the parameters are no object".to_owned(),
            ));
        }
        self.session.client = parameters["capabilities"].clone();
        self.session.checks.versioned_edits = self.session.has_versioned_edits();
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        let paths = uris.filter_map(|it| Some(uri::to_path(&it.as_str()?.parse().ok()?)));
        (self.session.workspace.folders, self.phase) = (paths.collect(), Phase::Serving);
        let about = json!({ "name": "ll-gen", "version": env!("CARGO_PKG_VERSION") });
        Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": about }))
    }

    fn wait_for(&self, request: &Request) -> Option<Instant> {
        let needs_fixes = request.method == requested::CodeActionRequest::METHOD;
        let uri = request.params["textDocument"]["uri"].as_str();
        let uri =
            uri.filter(|_| needs_fixes || request.method == requested::HoverRequest::METHOD)?;
        self.session.checks.wait_for(uri, needs_fixes)
    }

    fn answer_parked(&mut self, all: bool) -> Outcome {
        for request in std::mem::take(&mut self.parked) {
            if all || self.wait_for(&request).is_none() {
                self.answer(request)?;
            } else {
                self.parked.push(request);
            }
        }
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Outcome {
        let answer = guarded(|| requests::answer(&mut self.session, &method, params));
        self.respond(id, answer)
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> Outcome {
        match method.as_str() {
            _ if self.phase != Phase::Serving => Ok(()),
            notified::Initialized::METHOD => self.watch_files(),
            notified::Cancel::METHOD => {
                let cancelled = self.parked.iter().position(|it| json!(it.id) == params["id"]);
                let Some(request) = cancelled.map(|it| self.parked.remove(it)) else {
                    return Ok(());
                };
                self.respond(
                    request.id,
                    Err(Refusal(ErrorCode::RequestCanceled, "cancelled".to_owned())),
                )
            }
            _ if method.starts_with("$/") => Ok(()),
            _ => {
                // A request is about the text as it was when the request was made.
                self.answer_parked(true)?;
                if let Err(Refusal(_, cause)) =
                    guarded(|| synchronize(&mut self.session, &method, params))
                {
                    self.console.warning(format_args!("ignored `{method}`: {cause}"));
                }
                Ok(())
            }
        }
    }

    fn watch_files(&mut self) -> Outcome {
        if !self.session.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            return Ok(());
        }
        let registration = json!({
            "id": "grammars",
            "method": notified::DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": [{ "globPattern": "**/*.llg" }] },
        });
        let method = requested::RegisterCapability::METHOD.to_owned();
        self.send(Request::new(0.into(), method, json!({ "registrations": [registration] })))
    }

    fn respond(&mut self, id: RequestId, answer: Answer<Value>) -> Outcome {
        self.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    /// For a message without an id that lsp-server can hold.
    fn reject(&mut self, id: &Value, code: ErrorCode, message: &str) -> Outcome {
        let id = Some(id).filter(|id| id.is_number() || id.is_string());
        let error = json!({ "code": code as i32, "message": message });
        transport::write(self.console, json!({ "id": id, "error": error }))
    }

    fn send(&mut self, message: impl Into<Message>) -> Outcome {
        let mut message = json!(message.into());
        self.spellings.restore(&mut message);
        transport::write(self.console, message)
    }
}

/// Files never change in place, so a panic leaves nothing half done.
fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    let bug = "this is a bug in ll-gen, and the server's log says more";
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal(ErrorCode::InternalError, bug.to_owned())))
}

/// Follows a change to the files.
fn synchronize(session: &mut Session, method: &str, parameters: Value) -> Answer<()> {
    let Session { workspace, checks, .. } = session;
    match method {
        notified::DidOpenTextDocument::METHOD => {
            let opened =
                from_value::<lsp_types::DidOpenTextDocumentParams>(parameters)?.text_document;
            checks.forget(&opened.uri);
            workspace.documents.open(File::open(opened.uri, opened.version, opened.text));
        }
        notified::DidChangeTextDocument::METHOD => {
            let lsp_types::DidChangeTextDocumentParams { text_document: document, content_changes } =
                from_value(parameters)?;
            let changed = workspace
                .documents
                .at_uri(&document.uri)?
                .changed(document.version, content_changes);
            workspace
                .documents
                .open(changed.ok_or_else(|| Refusal::failed("the file is not open"))?);
            checks.forget(&document.uri);
        }
        notified::DidCloseTextDocument::METHOD => {
            let closed = from_value::<lsp_types::DidCloseTextDocumentParams>(parameters)?;
            workspace.documents.close(&closed.text_document.uri);
        }
        notified::DidChangeWorkspaceFolders::METHOD => {
            let event = from_value::<lsp_types::DidChangeWorkspaceFoldersParams>(parameters)?.event;
            workspace
                .folders
                .retain(|path| event.removed.iter().all(|it| uri::to_path(&it.uri) != *path));
            workspace.folders.extend(event.added.iter().map(|folder| uri::to_path(&folder.uri)));
        }
        notified::DidSaveTextDocument::METHOD | notified::DidChangeWatchedFiles::METHOD => {}
        _ => return Ok(()),
    }
    let is_included = |file| !workspace.member(file).outline.has_header;
    if method != notified::DidChangeTextDocument::METHOD
        && workspace.documents.all_open().any(is_included)
    {
        workspace.search();
    }
    checks.refresh(workspace);
    Ok(())
}
