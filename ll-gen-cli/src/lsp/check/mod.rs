//! Keeps one check for each grammar that has an open file, and publishes what they find.

mod fixes;
mod worker;

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, thread};

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};
use serde_json::Value;
pub use worker::{Finding, work};
use worker::{Job, Report};

use super::documents::File;
use super::names::{GrammarId, Workspace, grammar_id};

/// An edit to a shared file can make the checks of many grammars stale at once.
const MOST_WORKERS: usize = 4;
/// How long after an edit a request waits for the check, before it is answered without.
const PATIENCE: Duration = Duration::from_millis(250);

/// A line from the worker with this number. `None` follows its last.
pub struct Progress(u64, Option<String>);

pub struct Checks {
    checks: BTreeMap<GrammarId, Check>,
    /// What the editor shows, and for which version.
    shown: BTreeMap<Uri, (Option<i32>, Vec<Diagnostic>)>,
    /// Taken at the start, since the file may be replaced while the server runs.
    program: PathBuf,
    notify: Arc<dyn Fn(Progress) + Send + Sync>,
    count: u64,
    pub versioned_edits: bool,
}

struct Check {
    number: u64,
    /// The root comes first.
    files: Vec<Rc<File>>,
    since: Instant,
    state: State,
    findings: Option<Vec<Finding>>,
    /// Whether the findings still lack their fixes.
    is_preview: bool,
    /// For each rule, how its choices are decided. Empty beside errors.
    decisions: Option<BTreeMap<String, String>>,
}

enum State {
    Waiting,
    Running(Worker),
    Done,
}

/// Dropping it ends the process.
struct Worker(Child);

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Checks {
    pub fn new(notify: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let (program, notify) = (env::current_exe().unwrap_or_default(), Arc::new(notify));
        let (checks, shown) = Default::default();
        Self { checks, shown, program, notify, count: 0, versioned_edits: false }
    }

    /// Drops each check whose files have changed, and plans those that are missing.
    pub fn refresh(&mut self, workspace: &Workspace) {
        let mut old = std::mem::take(&mut self.checks);
        for members in workspace.documents.all_open().flat_map(|it| workspace.grammars_with(it)) {
            let files = Vec::from_iter(members.into_iter().map(|member| member.file));
            let id = grammar_id(&files[0]);
            let is_fresh =
                |check: &Check| check.files.iter().map(Rc::as_ptr).eq(files.iter().map(Rc::as_ptr));
            let kept = old.remove(&id).filter(is_fresh);
            self.count += 1;
            self.checks.entry(id).or_insert(kept.unwrap_or(Check {
                number: self.count,
                files,
                since: Instant::now(),
                state: State::Waiting,
                findings: None,
                is_preview: false,
                decisions: None,
            }));
        }
    }

    pub fn stop(&mut self) {
        self.checks.clear();
    }

    /// Starts the checks that are planned.
    pub fn start(&mut self) {
        let running =
            self.checks.values().filter(|it| matches!(it.state, State::Running(_))).count();
        let waiting = self.checks.values_mut().filter(|it| matches!(it.state, State::Waiting));
        for check in waiting.take(MOST_WORKERS - running) {
            let job = Job::describe(&check.files, self.versioned_edits);
            match spawn(&self.program, job, check.number, self.notify.clone()) {
                Ok(worker) => check.state = State::Running(worker),
                Err(cause) => check.fail(&format!(
                    "cannot run `{}` to check this grammar: {cause}",
                    self.program.display()
                )),
            }
        }
    }

    pub fn record(&mut self, Progress(number, line): Progress) {
        let Some(check) = self.checks.values_mut().find(|it| it.number == number) else { return };
        let State::Running(worker) = &mut check.state else { return };
        match line.as_deref().and_then(Report::read) {
            Some(Report::Preview(all)) => (check.findings, check.is_preview) = (Some(all), true),
            Some(Report::Findings(all)) => (check.findings, check.is_preview) = (Some(all), false),
            Some(Report::Decisions(decisions)) => check.decisions = Some(decisions),
            Some(Report::Done) => check.state = State::Done,
            None => {
                _ = worker.0.kill();
                let status = worker.0.wait().map_or_else(|it| it.to_string(), |it| it.to_string());
                check.fail(&format!(
                    "the check of this grammar ended early ({status})\n\
                     note: this is a bug in ll-gen, and the server's log may say more"
                ));
            }
        }
    }

    /// What has to be sent to bring the editor up to date. It keeps the diagnostics of a file
    /// until some check of its present text has finished.
    pub fn news(&mut self) -> Vec<PublishDiagnosticsParams> {
        let (mut due, mut pending) = (BTreeMap::new(), Vec::new());
        for check in self.checks.values() {
            let Some(findings) = &check.findings else {
                pending.extend(check.files.iter().map(|file| &file.uri));
                continue;
            };
            for file in check.files.iter().filter(|file| file.buffer.is_some()) {
                due.entry(file.uri.clone()).or_insert((file.version(), Vec::new()));
            }
            for Finding { uri, diagnostic, .. } in findings {
                let version =
                    check.files.iter().find(|file| file.uri == *uri).and_then(|it| it.version());
                let (_, list) = due.entry(uri.clone()).or_insert((version, Vec::new()));
                if !list.contains(diagnostic) {
                    list.push(diagnostic.clone());
                }
            }
        }
        let mut news = Vec::new();
        self.shown.retain(|uri, _| {
            let stays = due.contains_key(uri) || pending.contains(&uri);
            news.extend(
                (!stays).then(|| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None)),
            );
            stays
        });
        for (uri, (version, list)) in due {
            if self.shown.get(&uri).is_none_or(|old| (old.0, &old.1) != (version, &list)) {
                news.push(PublishDiagnosticsParams::new(uri.clone(), list.clone(), version));
                self.shown.insert(uri, (version, list));
            }
        }
        news
    }

    /// Makes the next result for a file news, even if it is the same as the last.
    pub fn forget(&mut self, uri: &Uri) {
        if let Some(shown) = self.shown.get_mut(uri) {
            shown.0 = Some(i32::MIN);
        }
    }

    /// Until when a request about a file should wait, because a check of it may be about to end.
    pub fn wait_for(&self, uri: &str, needs_fixes: bool) -> Option<Instant> {
        let is_awaited = |check: &&Check| {
            !matches!(check.state, State::Done)
                && check.files.iter().any(|file| file.uri.as_str() == uri)
        };
        let deadline = |check: &Check| {
            let Some(findings) = &check.findings else { return Some(check.since + PATIENCE) };
            // Once there are findings, what goes with them is waited for as long as it takes.
            let is_coming = match needs_fixes {
                true => check.is_preview,
                false => check.decisions.is_none() && !findings.iter().any(Finding::is_error),
            };
            is_coming.then(|| Instant::now() + PATIENCE)
        };
        self.checks
            .values()
            .filter(is_awaited)
            .filter_map(deadline)
            .max()
            .filter(|&it| it > Instant::now())
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.checks.values().flat_map(|check| check.findings.iter().flatten())
    }

    /// `None` while the grammar is being checked.
    pub fn decisions(&self, root: &File) -> Option<&BTreeMap<String, String>> {
        static NONE: BTreeMap<String, String> = BTreeMap::new();
        let check = self.checks.get(&grammar_id(root))?;
        let has_errors = check.findings.as_ref()?.iter().any(Finding::is_error);
        if has_errors { Some(&NONE) } else { check.decisions.as_ref() }
    }
}

impl Check {
    fn fail(&mut self, message: &str) {
        let file = self.files.iter().find(|file| file.buffer.is_some()).unwrap_or(&self.files[0]);
        self.findings.get_or_insert_default().push(Finding::failure(file, message));
        self.state = State::Done;
    }
}

fn spawn(
    program: &Path,
    job: Value,
    number: u64,
    notify: Arc<dyn Fn(Progress) + Send + Sync>,
) -> io::Result<Worker> {
    let mut command = Command::new(program);
    command.args(["lsp", "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut worker = Worker(command.spawn()?);
    let pipes = worker.0.stdin.take().zip(worker.0.stdout.take());
    let (mut input, output) = pipes.expect("both were asked for");
    thread::Builder::new().spawn(move || {
        // The input stays open, since its end tells the worker that the server is gone.
        _ = input.write_all(format!("{job}\n").as_bytes());
        for line in BufReader::new(output).lines().map_while(Result::ok) {
            notify(Progress(number, Some(line)));
        }
        notify(Progress(number, None));
    })?;
    Ok(worker)
}
