//! Errors and warnings about a grammar, as data.

mod code;
mod wording;

use std::ops::Range;

use ll_gen_grammar::Loc;
use ll_gen_grammar::order::Order;

pub use code::Code;
pub use wording::{counted, listed, nearest};

/// The most that one build shows. More would bury the first ones, and take long to render.
pub const MOST_DIAGNOSTICS: usize = 100;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub loc: Loc,
    /// The places that matter. One of them may be `loc` itself.
    pub labels: Vec<(Loc, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    pub fn new(code: Code, loc: Loc, message: impl Into<String>) -> Self {
        let (labels, notes, helps) = Default::default();
        Self { code, message: message.into(), loc, labels, notes, helps }
    }

    pub fn label(&mut self, loc: Loc, text: impl Into<String>) -> &mut Self {
        self.labels.push((loc, text.into()));
        self
    }

    pub fn note(&mut self, text: impl Into<String>) -> &mut Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(&mut self, text: impl Into<String>) -> &mut Self {
        self.helps.push(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        !self.code.is_warning()
    }
}

/// Collects diagnostics beside the stages.
#[derive(Debug, Default)]
pub struct Diagnostics {
    reported: Vec<Diagnostic>,
    allowed: Vec<(Code, Range<u32>)>,
    templates: Vec<Range<u32>>,
}

impl Diagnostics {
    /// Adds a diagnostic, and returns it for labels and notes.
    pub fn report(&mut self, code: Code, loc: Loc, message: impl Into<String>) -> &mut Diagnostic {
        self.push(Diagnostic::new(code, loc, message))
    }

    pub fn push(&mut self, diagnostic: Diagnostic) -> &mut Diagnostic {
        let index = self.reported.len();
        self.reported.push(diagnostic);
        &mut self.reported[index]
    }

    /// Silences the warnings of one kind that start within `scope`.
    pub fn allow(&mut self, code: Code, scope: Range<u32>) {
        self.allowed.push((code, scope));
    }

    /// Each instance has the faults of its template, so at each place within `template` only the
    /// first of a kind is shown.
    pub fn add_template(&mut self, template: Loc) {
        self.templates.push(template.start..template.end);
    }

    /// Whether the header silences a warning, so that there is no need to look for it.
    pub fn allows_everywhere(&self, code: Code) -> bool {
        self.allowed.contains(&(code, 0..u32::MAX))
    }

    pub fn has_errors(&self) -> bool {
        self.reported.iter().any(Diagnostic::is_error)
    }

    /// How many there are so far. A stage uses it to skip costly work once there are many.
    pub fn count(&self) -> usize {
        self.reported.len()
    }

    /// Those that came after the first `count`.
    pub fn since(&mut self, count: usize) -> &mut [Diagnostic] {
        &mut self.reported[count..]
    }

    /// What to show, in source order. Warnings wait until there are no errors, since a broken
    /// rule makes all that it uses look unused.
    pub fn finish(self) -> Vec<Diagnostic> {
        let failed = self.has_errors();
        let Self { mut reported, mut allowed, templates } = self;
        reported.order_by_key(|diagnostic| diagnostic.loc.start);
        allowed.order_by_key(|(_, scope)| scope.start);
        // For each code, the furthest end of the scopes that start before the diagnostic.
        let (mut ends, mut next) = (vec![0; Code::ALL.len()], 0);
        reported.retain(|diagnostic| {
            let start = diagnostic.loc.start;
            while let Some((code, scope)) = allowed.get(next).filter(|(_, it)| it.start <= start) {
                ends[*code as usize] = scope.end.max(ends[*code as usize]);
                next += 1;
            }
            diagnostic.is_error() || !(failed || start < ends[diagnostic.code as usize])
        });
        let mut shown = merge_foreign_syntax(merge_instances(reported, &templates));
        if shown.len() > MOST_DIAGNOSTICS {
            shown.truncate(MOST_DIAGNOSTICS);
            shown[MOST_DIAGNOSTICS - 1].note("there are more, which are not shown");
        }
        shown
    }
}

/// An argument stands outside its template, and has its faults once for each use.
fn merge_instances(diagnostics: Vec<Diagnostic>, templates: &[Range<u32>]) -> Vec<Diagnostic> {
    if templates.is_empty() {
        return diagnostics;
    }
    let mut merged: Vec<Diagnostic> = Vec::new();
    for new in diagnostics {
        let is_in_template = templates.iter().any(|range| range.contains(&new.loc.start));
        let mut here = merged.iter().rev().take_while(|old| old.loc.start == new.loc.start);
        if !here.any(|old| {
            old.code == new.code
                && old.loc == new.loc
                && (is_in_template || old.message == new.message)
        }) {
            merged.push(new);
        }
    }
    merged
}

/// A grammar pasted from another tool has the same foreign syntax in every rule, so only the
/// first place gets a message.
fn merge_foreign_syntax(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut merged: Vec<Diagnostic> = Vec::new();
    // For each distinct message: its index in `merged`, and how often it came again.
    let mut distinct: Vec<(usize, usize)> = Vec::new();
    for diagnostic in diagnostics {
        if matches!(diagnostic.code, Code::ForeignSyntax | Code::CurlyQuote) {
            let same =
                |(first, _): &&mut (usize, usize)| merged[*first].message == diagnostic.message;
            if let Some((_, repeats)) = distinct.iter_mut().find(same) {
                *repeats += 1;
                continue;
            }
            distinct.push((merged.len(), 0));
        }
        merged.push(diagnostic);
    }
    for (first, repeats) in distinct {
        if repeats > 0 {
            merged[first].note(format!("the same goes for {}", counted(repeats, "later place")));
        }
    }
    merged
}
