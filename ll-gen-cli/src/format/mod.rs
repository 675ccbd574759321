//! The formatter: from the text of a grammar to the same grammar, laid out.
//!
//! `words` cuts the syntax tree into words and hangs each comment on one, `spacing` decides what
//! stands between two words on a line, `layout` chooses the line breaks, and `page` holds the lines.

mod layout;
mod page;
mod spacing;
mod words;

use ll_gen_codegen::diagnostic::{Code, Diagnostic, Diagnostics};
use ll_gen_codegen::grammar::Loc;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use ll_gen_codegen::syntax::{has_header, parse_lossless, parse_lossless_included};

const MARK: char = '\u{FEFF}';

/// Lays out a grammar, or a file that is written to be included. The result has the byte-order
/// mark of `text`, and the line end that most of its lines have.
///
/// The errors are syntax errors, with places in `Source::new(_, text)`.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let source = Source::new("", text);
    let tree = parse(&source)?;
    let (mut words, root) = words::cut(source.text(), &tree);
    spacing::decide(&mut words, &root);
    let laid_out = layout::lay_out(&words, &root);
    if laid_out == source.text() {
        return Ok(text.to_owned());
    }
    // Spacing has a meaning in a few places, so no result is trusted until it has been read back.
    let result = Source::new("", &laid_out);
    if !parse(&result).is_ok_and(|it| content(&laid_out, &it) == content(source.text(), &tree)) {
        let message = "this file cannot be laid out without a change to how it reads";
        let mut refusal = Diagnostic::new(Code::Limit, Loc::in_file(0..0), message);
        refusal.note("unless the result would pass the limit of 4 MiB, this is a bug in ll-gen");
        return Err(vec![refusal]);
    }
    let marks = &text[..text.len() - text.trim_start_matches(MARK).len()];
    Ok(format!("{marks}{}", laid_out.replace('\n', line_end(text))))
}

/// The line end that most lines of `text` have.
pub fn line_end(text: &str) -> &'static str {
    let both = text.matches("\r\n").count();
    let [feeds, returns] = ['\n', '\r'].map(|end| text.matches(end).count() - both);
    if feeds >= both.max(returns) {
        "\n"
    } else if both >= returns {
        "\r\n"
    } else {
        "\r"
    }
}

fn parse(source: &Source) -> Result<SyntaxNode, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    let tree = match has_header(source) {
        true => parse_lossless(source, &mut diagnostics).1,
        false => parse_lossless_included(source, &mut diagnostics),
    };
    if diagnostics.has_errors() { Err(diagnostics.finish()) } else { Ok(tree) }
}

/// All that layout must leave alone.
#[derive(Default, PartialEq)]
struct Content<'a> {
    /// A node stands before and after its children, with no text.
    tokens: Vec<(NodeKind, &'a str)>,
    comments: Vec<&'a str>,
}

fn content<'a>(text: &'a str, tree: &SyntaxNode) -> Content<'a> {
    fn add<'a>(text: &'a str, node: &SyntaxNode, content: &mut Content<'a>) {
        let written = &text[node.range.clone()];
        match node.kind {
            NodeKind::Space => {}
            NodeKind::Comment | NodeKind::DocComment => content.comments.push(written),
            kind if kind == NodeKind::Rust || node.children.is_empty() => {
                content.tokens.push((kind, written));
            }
            kind => {
                content.tokens.push((kind, ""));
                node.children.iter().for_each(|child| add(text, child, content));
                content.tokens.push((kind, ""));
            }
        }
    }
    let mut content = Content::default();
    tree.children.iter().for_each(|child| add(text, child, &mut content));
    content
}
