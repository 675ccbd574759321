//! The process that checks one grammar. It reads a `Job`, and writes `Report`s, each a line of JSON.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;
use std::{io, process, thread};

use ll_gen_codegen::conflict::Explanation;
use ll_gen_codegen::diagnostic::{Diagnostic, Diagnostics};
use ll_gen_codegen::grammar::{Grammar, Loc};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::parse_lossless_included;
use ll_gen_codegen::{Checked, Parser, check_with_preview, conflict_message};
use lsp_types::{
    CodeAction, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    Uri,
};
use serde_json::{Value, from_value, json};

use super::fixes::Fixer;
use crate::bnf::Bnf;
use crate::console::{Console, Failure, Outcome};
use crate::explain::decisions::{Described, described};
use crate::lsp::documents::File;
use crate::lsp::names::Workspace;

/// In a smaller grammar, the fixes come too soon for a preview to be more than a flicker.
const RULES_FOR_PREVIEW: usize = 100;

pub struct Job {
    workspace: Workspace,
    root: Rc<File>,
    versioned_edits: bool,
}

pub enum Report {
    /// Conflicts without their examples and fixes.
    Preview(Vec<Finding>),
    Findings(Vec<Finding>),
    Decisions(BTreeMap<String, String>),
    Done,
}

pub struct Finding {
    pub uri: Uri,
    pub diagnostic: lsp_types::Diagnostic,
    pub fixes: Vec<CodeAction>,
}

impl Job {
    /// The worker reads the saved files itself.
    pub fn describe(files: &[Rc<File>], versioned_edits: bool) -> Value {
        let buffer =
            |file: &Rc<File>| file.buffer.as_ref().map(|it| json!([file.uri, it.version, it.text]));
        let (root, buffers) = (&files[0], Value::from_iter(files.iter().filter_map(buffer)));
        let call = root.is_call().then(|| root.source.grammar());
        json!([root.source.file().to_string_lossy(), call, buffers, versioned_edits])
    }

    fn read(line: &str) -> io::Result<Self> {
        let (path, call, buffers, versioned_edits): (String, Option<_>, Vec<_>, _) =
            serde_json::from_str(line)?;
        let mut workspace = Workspace::default();
        for (uri, version, text) in buffers {
            workspace.documents.open(File::open(uri, version, text));
        }
        let mut root = workspace.documents.at(Path::new(&path))?;
        if let Some(call) =
            call.filter(|it: &std::ops::Range<usize>| root.text().get(it.clone()).is_some())
        {
            root = Rc::new(root.narrowed(call));
        }
        Ok(Self { workspace, root, versioned_edits })
    }
}

impl Report {
    pub fn read(line: &str) -> Option<Self> {
        let (kind, content): (String, Value) = serde_json::from_str(line).ok()?;
        let finding = |(uri, diagnostic, fixes)| Finding { uri, diagnostic, fixes };
        let findings =
            |all| Some(from_value::<Vec<_>>(all).ok()?.into_iter().map(finding).collect());
        match kind.as_str() {
            "preview" => findings(content).map(Self::Preview),
            "findings" => findings(content).map(Self::Findings),
            "decisions" => from_value(content).ok().map(Self::Decisions),
            _ => (kind == "done").then_some(Self::Done),
        }
    }

    fn write(&self, console: &mut Console) -> Outcome {
        let listed = |all: &[Finding]| {
            Value::from_iter(all.iter().map(|it| json!([it.uri, it.diagnostic, it.fixes])))
        };
        let line = match self {
            Self::Preview(all) => json!(["preview", listed(all)]),
            Self::Findings(all) => json!(["findings", listed(all)]),
            Self::Decisions(decisions) => json!(["decisions", decisions]),
            Self::Done => json!(["done", null]),
        };
        writeln!(console, "{line}")?;
        console.flush()
    }
}

impl Finding {
    pub fn failure(file: &File, message: &str) -> Self {
        Self::about(file, DiagnosticSeverity::ERROR, message)
    }

    /// It stands on the first line.
    fn about(file: &File, severity: DiagnosticSeverity, message: &str) -> Self {
        let range = file.range(&(0..file.text().find('\n').unwrap_or(file.text().len())));
        let diagnostic = lsp_types::Diagnostic {
            severity: Some(severity),
            source: Some("ll-gen".to_owned()),
            ..lsp_types::Diagnostic::new_simple(range, message.to_owned())
        };
        Self { uri: file.uri.clone(), diagnostic, fixes: Vec::new() }
    }

    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Some(DiagnosticSeverity::ERROR)
    }
}

pub fn work(console: &mut Console) -> Outcome {
    let mut line = String::new();
    let job = io::stdin().read_line(&mut line).and_then(|_| Job::read(&line));
    let job = job.map_err(|cause| Failure::Usage(format!("cannot read the grammar: {cause}")))?;
    thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(0);
    });
    if job.workspace.member(&job.root).outline.has_header {
        job.check_grammar(console)?;
    } else {
        Report::Findings(job.check_syntax()).write(console)?;
        Report::Decisions(BTreeMap::new()).write(console)?;
    }
    Report::Done.write(console)
}

impl Job {
    fn check_grammar(&self, console: &mut Console) -> Outcome {
        let source = self.workspace.source(&self.root);
        let console = RefCell::new(console);
        let preview = |grammar: &Grammar, conflicts: &[Explanation]| {
            if grammar.rules.len() >= RULES_FOR_PREVIEW {
                let diagnostics = conflicts.iter().map(|it| unexplained(grammar, it)).collect();
                // If this cannot be written, then neither can the findings.
                _ = Report::Preview(self.findings(&source, &only(diagnostics)))
                    .write(&mut console.borrow_mut());
            }
        };
        let mut checked = check_with_preview(&source, Some(&preview));
        // Writing out the parser is what reports such Rust, and is too slow to do for nothing.
        let is_invalid =
            checked.parser.is_some() && checked.has_invalid_rust() && checked.formatted().is_none();
        let console = console.into_inner();
        Report::Findings(self.findings(&source, &checked)).write(console)?;
        match checked.grammar.as_ref().zip(checked.parser.as_ref()).filter(|_| !is_invalid) {
            Some((grammar, parser)) => {
                Report::Decisions(decisions(grammar, parser, &source)).write(console)
            }
            None => Ok(()),
        }
    }

    fn check_syntax(&self) -> Vec<Finding> {
        let mut diagnostics = Diagnostics::default();
        parse_lossless_included(&self.root.source, &mut diagnostics);
        let mut findings = self.findings(&self.root.source, &only(diagnostics.finish()));
        if findings.is_empty() && !self.root.text().trim().is_empty() {
            let message = "this file has no header such as `grammar calc;`, and no grammar was \
                           found that includes it, so only its syntax is checked";
            findings.push(Finding::about(&self.root, DiagnosticSeverity::INFORMATION, message));
        }
        findings
    }

    fn findings(&self, source: &Source, checked: &Checked) -> Vec<Finding> {
        let mut fixer = Fixer::new(&self.workspace, &self.root, source, checked);
        let finding = |diagnostic: &Diagnostic| {
            let (file, range) = fixer.place(diagnostic.loc);
            let related = |(loc, text): &(Loc, String)| {
                let (file, range) = fixer.place(*loc);
                DiagnosticRelatedInformation {
                    location: file.location(&range),
                    message: text.clone(),
                }
            };
            let code = diagnostic.code.name();
            let is_unused = code.starts_with("unused_")
                || matches!(code, "unreachable_rule" | "dead_alternative");
            let converted = lsp_types::Diagnostic {
                range: file.range(&range),
                severity: Some(if diagnostic.is_error() {
                    DiagnosticSeverity::ERROR
                } else {
                    DiagnosticSeverity::WARNING
                }),
                code: Some(NumberOrString::String(code.to_owned())),
                source: Some("ll-gen".to_owned()),
                message: message(diagnostic),
                related_information: Some(diagnostic.labels.iter().map(related).collect()),
                tags: is_unused.then(|| vec![DiagnosticTag::UNNECESSARY]),
                ..Default::default()
            };
            let fixes = fixer.actions(diagnostic, &converted, self.versioned_edits);
            Finding { uri: file.uri.clone(), diagnostic: converted, fixes }
        };
        checked.diagnostics.iter().map(finding).collect()
    }
}

fn only(diagnostics: Vec<Diagnostic>) -> Checked {
    Checked { grammar: None, parser: None, diagnostics, conflicts: Vec::new() }
}

/// The message for a conflict, without what it says of searches that have not yet been made.
fn unexplained(grammar: &Grammar, conflict: &Explanation) -> Diagnostic {
    let mut diagnostic = conflict_message(grammar, conflict);
    diagnostic.notes.retain(|note| conflict.ambiguity.is_some() && note.contains("two trees"));
    diagnostic.helps = vec!["the search for a fix is still running".to_owned()];
    diagnostic
}

/// Not every editor shows related information, so the label of the place itself is here too.
fn message(diagnostic: &Diagnostic) -> String {
    let mut message = diagnostic.message.clone();
    let labels = diagnostic.labels.iter().filter(|(loc, _)| *loc == diagnostic.loc);
    labels.for_each(|(_, text)| _ = write!(message, "\n{text}"));
    diagnostic.notes.iter().for_each(|text| _ = write!(message, "\nnote: {text}"));
    diagnostic.helps.iter().for_each(|text| _ = write!(message, "\nhelp: {text}"));
    message
}

/// Every rule has an entry, which is empty if it has no choice.
fn decisions(grammar: &Grammar, parser: &Parser, source: &Source) -> BTreeMap<String, String> {
    let mut by_rule =
        BTreeMap::from_iter(grammar.rules.ids().map(|id| (grammar.rule_name(id), String::new())));
    let bnf = Bnf::new(grammar, parser.analysis.program.clone());
    for Described { at, method, between, details, .. } in
        described(&bnf, &parser.analysis.decisions, source)
    {
        let text = by_rule.entry(grammar.rule_name(at.rule)).or_default();
        _ = writeln!(text, "{}: {method}\n    between {between}", bnf.name(at.nonterminal));
        details.iter().for_each(|detail| _ = writeln!(text, "    {detail}"));
    }
    by_rule
}
