//! Turns what a diagnostic proposes into edits.

use std::ops::Range;
use std::rc::Rc;

use ll_gen_codegen::Checked;
use ll_gen_codegen::conflict::{Explanation, Fix};
use ll_gen_codegen::diagnostic::{Code, Diagnostic, listed};
use ll_gen_codegen::grammar::{Grammar, Loc, RuleId};
use ll_gen_codegen::source::Source;
use lsp_types::{CodeAction, CodeActionKind};

use crate::lsp::documents::{Edit, File, workspace_edit};
use crate::lsp::names::Workspace;
use crate::lsp::names::outline::Declaration;

pub struct Fixer<'a> {
    workspace: &'a Workspace,
    root: &'a Rc<File>,
    source: &'a Source,
    grammar: Option<&'a Grammar>,
    /// Those whose diagnostics are still to come.
    conflicts: Vec<&'a Explanation>,
}

impl<'a> Fixer<'a> {
    pub fn new(
        workspace: &'a Workspace,
        root: &'a Rc<File>,
        source: &'a Source,
        checked: &'a Checked,
    ) -> Self {
        let (grammar, conflicts) = (checked.grammar.as_ref(), checked.conflicts.iter().collect());
        Self { workspace, root, source, grammar, conflicts }
    }

    pub fn place(&self, loc: Loc) -> (Rc<File>, Range<usize>) {
        if self.source.included_at(loc).is_none() {
            return (self.root.clone(), self.source.range(loc));
        }
        // The file may have been saved again since it was read.
        let included = self.source.file_of(loc);
        let same = self
            .workspace
            .documents
            .at(included.file())
            .ok()
            .filter(|it| it.text() == included.text());
        (same.unwrap_or_else(|| Rc::new(File::saved(included.clone()))), self.source.range(loc))
    }

    pub fn actions(
        &mut self,
        diagnostic: &Diagnostic,
        shown: &lsp_types::Diagnostic,
        versioned: bool,
    ) -> Vec<CodeAction> {
        let proposal = match diagnostic.code {
            Code::Conflict => self.for_conflict(diagnostic),
            Code::MissingSemicolon => {
                let (file, Range { end, .. }) = self.place(diagnostic.loc);
                Some((
                    "Add the `;`".to_owned(),
                    vec![Edit { file, range: end..end, text: ";".to_owned() }],
                ))
            }
            _ => self.respelling(diagnostic),
        };
        // The editor may hold changes to a Rust file that this server is never told of.
        let proposal = proposal.filter(|(_, edits)| edits.iter().all(|edit| !edit.file.is_call()));
        Vec::from_iter(proposal.map(|(title, edits)| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![shown.clone()]),
            edit: Some(workspace_edit(&edits, versioned)),
            is_preferred: Some(true),
            ..Default::default()
        }))
    }

    /// For a help that gives the very text to put in the diagnostic's place.
    fn respelling(&self, diagnostic: &Diagnostic) -> Option<(String, Vec<Edit>)> {
        let (file, range) = self.place(diagnostic.loc);
        let old = &file.text()[range.clone()];
        let between = |before, after| {
            diagnostic.helps.iter().find_map(|help| help.strip_prefix(before)?.strip_suffix(after))
        };
        let text = match diagnostic.code {
            Code::CurlyQuote | Code::ReservedName | Code::BadCount => {
                between("write `", "`").filter(|it| !it.contains("` "))?.to_owned()
            }
            Code::ForeignSyntax if old.len() > 1 && old.starts_with('\'') => {
                between("write `", "`")?.to_owned()
            }
            _ if old.contains([' ', '(', '<', '"']) => return None,
            _ => match between("did you mean `", "`?")? {
                reserved @ ("error" | "do" | "ε") => format!("r#{reserved}"),
                name => name.to_owned(),
            },
        };
        Some((format!("Change to `{text}`"), vec![Edit { file, range, text }]))
    }

    fn for_conflict(&mut self, diagnostic: &Diagnostic) -> Option<(String, Vec<Edit>)> {
        let is_labelled = |loc: Loc| diagnostic.labels.iter().take(2).any(|label| label.0 == loc);
        let is_own = |it: &&Explanation| it.ways.iter().all(|way| is_labelled(way.origin.loc));
        let own = self.conflicts.iter().position(is_own)?;
        let (fix, grammar) = (self.conflicts.remove(own).fix.as_ref()?, self.grammar?);
        let (text, header) = (fix.text(grammar), &grammar.header);
        let named = |rules: &[RuleId]| {
            listed(rules.iter().map(|&it| format!("`{}`", grammar.spell_declared(it))), "and")
        };
        let mut ordered =
            Vec::from_iter(fix.ordered_rules().iter().map(|&it| grammar.rules[it].kind));
        ordered.sort();
        ordered.dedup();
        let mut edits = Vec::new();
        for &rule in &ordered {
            edits.push(self.attribute(grammar.rules[rule].loc, "#[ordered]")?);
        }
        let title = match fix {
            Fix::OrderedRules(_) => format!("Put `{text}` on {}", named(&ordered)),
            Fix::Greedy { rule, .. } => {
                edits.push(self.attribute(grammar.rules[*rule].loc, &text)?);
                format!("Put `{text}` on {}", named(&[*rule]))
            }
            Fix::Precedence { rule, .. } => {
                edits.push(self.block(grammar, *rule, &text)?);
                format!("Add a `precedence` block for {}", named(&[*rule]))
            }
            Fix::Lookahead(_) | Fix::Scan { .. } | Fix::OrderedGrammar => {
                edits.push(match header.lookahead_loc.filter(|_| *fix != Fix::OrderedGrammar) {
                    Some(old) => {
                        let (file, range) = self.place(old);
                        Edit { file, range, text: text.clone() }
                    }
                    None => self.attribute(header.loc, &text)?,
                });
                match ordered.is_empty() {
                    true => format!("Put `{text}` on the grammar"),
                    false => format!(
                        "Put `{text}` on the grammar, and `#[ordered]` on {}",
                        named(&ordered)
                    ),
                }
            }
        };
        Some((title, edits))
    }

    /// Makes an edit of what `change` says about the declaration that `loc` is in.
    fn in_declaration(
        &self,
        loc: Loc,
        change: impl Fn(&File, &Declaration) -> (Range<usize>, String),
    ) -> Option<Edit> {
        let (file, at) = self.place(loc);
        let outline = self.workspace.member(&file).outline;
        let declaration = outline.declarations.iter().find(|it| it.range.contains(&at.start))?;
        let (range, text) = change(&file, declaration);
        Some(Edit { file, range, text })
    }

    fn attribute(&self, owner: Loc, attribute: &str) -> Option<Edit> {
        self.in_declaration(owner, |file, &Declaration { head, .. }| {
            let before = file.line_before(head);
            let gap = if before.trim().is_empty() { format!("\n{before}") } else { " ".to_owned() };
            (head..head, format!("{attribute}{gap}"))
        })
    }

    /// The block takes the place of the rule's own, or else follows the rule.
    fn block(&self, grammar: &Grammar, rule: RuleId, block: &str) -> Option<Edit> {
        if let Some(old) = &grammar.rules[rule].precedence {
            return self
                .in_declaration(old.loc, |_, old| (old.head..old.range.end, block.to_owned()));
        }
        self.in_declaration(grammar.rules[rule].loc, |file, rule| {
            let after = &file.text()[rule.range.end..];
            let line = after.split('\n').next().unwrap_or_default();
            let end =
                rule.range.end + if line.trim_start().starts_with("//") { line.len() } else { 0 };
            let is_followed =
                file.text()[end..].lines().nth(1).is_some_and(|it| !it.trim().is_empty());
            (end..end, format!("\n\n{block}{}", if is_followed { "\n" } else { "" }))
        })
    }
}
