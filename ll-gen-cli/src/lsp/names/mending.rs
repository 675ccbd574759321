//! Gets a syntax tree for all of a half-typed file.
//!
//! The tokenizer gives up at a bracket, a quote or a comment that is not closed. Here each such
//! character becomes a space, so that every offset stays, and the parser's own recovery does the
//! rest. The file is mended a declaration at a time, since a missing quote would otherwise turn
//! all later literals inside out.

use ll_gen_codegen::diagnostic::{Code, Diagnostics};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use ll_gen_codegen::syntax::{has_header, parse_lossless, parse_lossless_included};

/// After this many characters, all the rest of a declaration is given up.
const MOST_BLANKED: usize = 16;

pub struct Parsed {
    pub source: Source,
    pub tree: SyntaxNode,
    pub has_header: bool,
    pub has_errors: bool,
}

/// `appendix` is parsed as if it stood at the end of the file.
pub fn parse(source: &Source, appendix: &str) -> Parsed {
    let (range, text) = (source.grammar(), source.text());
    let with = |grammar: &str| {
        let text = [&text[..range.start], grammar, appendix].concat();
        parse_as_is(Source::new("", &text).narrowed(range.start..text.len()))
    };
    let parsed = match source.fault() {
        None => with(&text[range.clone()]),
        Some(_) => parse_as_is(source.clone()),
    };
    if !is_cut_short(&parsed.tree) || source.fault().is_some() && text.is_empty() {
        return parsed;
    }
    Parsed { has_errors: true, ..with(&mended(&text[range.clone()])) }
}

fn parse_as_is(source: Source) -> Parsed {
    let (mut diagnostics, has_header) = (Diagnostics::default(), has_header(&source));
    let tree = match has_header.then(|| parse_lossless(&source, &mut diagnostics)) {
        Some((Some(_), tree)) => tree,
        // The parser reads nothing after a header that has no name.
        _ => parse_lossless_included(&source, &mut diagnostics),
    };
    Parsed { source, tree, has_header, has_errors: diagnostics.has_errors() }
}

fn is_cut_short(tree: &SyntaxNode) -> bool {
    tree.children.last().is_some_and(|last| last.kind == NodeKind::Unread)
}

fn mended(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let margin = text.lines().find(|line| !line.trim().is_empty()).map_or(0, indent);
    let (mut done, mut declaration) = (String::new(), String::new());
    let last_comment_end = text.rfind("*/");
    let mut open_comments = 0;
    for line in text.split_inclusive('\n') {
        let is_start = indent(line) <= margin
            && line.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '#');
        let is_in_comment =
            open_comments > 0 && last_comment_end > Some(done.len() + declaration.len());
        if is_start && !is_in_comment {
            done += &mended_declaration(std::mem::take(&mut declaration));
            open_comments = 0;
        }
        let count = |sign| line.matches(sign).count() - line.matches(&format!("\"{sign}")).count();
        open_comments = (open_comments + count("/*")).saturating_sub(count("*/"));
        declaration += line;
    }
    done + &mended_declaration(declaration)
}

fn mended_declaration(mut text: String) -> String {
    let mut blanked = 0;
    while let Some(at) = culprit(&text) {
        blanked += 1;
        // The culprit is a bracket, a quote, a `/` or the `r` of a pattern, and so one byte long.
        if blanked > MOST_BLANKED || !text.is_char_boundary(at + 1) {
            return " ".repeat(text.len() - 1) + "\n";
        }
        text.replace_range(at..=at, " ");
    }
    text
}

/// The offset of the character that stops the tokenizer.
fn culprit(text: &str) -> Option<usize> {
    let mut diagnostics = Diagnostics::default();
    if !is_cut_short(&parse_lossless_included(&Source::new("", text), &mut diagnostics)) {
        return None;
    }
    // The parser sees nothing after the tokenizer's fault, so that is the last in the text.
    let faults = diagnostics
        .since(0)
        .iter()
        .filter(|it| it.code != Code::CurlyQuote && it.code != Code::ForeignSyntax);
    let fault = faults.max_by_key(|it| (it.loc.start, it.loc.end))?;
    let mut labelled = fault.labels.iter().map(|(loc, _)| loc.start as usize);
    let still_open = labelled.find(|&at| text[at..].starts_with(['(', '[', '{']));
    Some(still_open.unwrap_or(fault.loc.start as usize))
}
