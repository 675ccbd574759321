//! Decides the gap before each word: nothing, a space, or a place where a line may or must end.

use std::ops::Range;

use ll_gen_codegen::syntax::cst::NodeKind;

use super::words::{Gap, Node, Word, hoist_comments};

pub fn decide(words: &mut [Word], root: &Node) {
    within(words, root);
    for at in 1..words.len() {
        let (before, word) = (&words[at - 1], &words[at]);
        if before.ends_line() || !word.leading.is_empty() {
            words[at].gap = Gap::Break;
        } else if !before.trailing.is_empty() {
            words[at].gap = if word.is_any(",;)]}") { Gap::None } else { word.gap.max(Gap::Space) };
        }
    }
}

/// The children that lead into the alternatives of a node: its bracket, its `=` or `::=`, or the
/// `skip` of a skip without a name. The last child closes them.
pub fn opener(node: &Node, words: &[Word]) -> Option<Range<usize>> {
    let find = |signs| node.children.iter().position(|child| child.is_any(signs, words));
    match node.kind {
        NodeKind::Group => Some(0..1),
        NodeKind::Rule | NodeKind::Token | NodeKind::Fragment => match find("=") {
            Some(last) => Some(find(":").unwrap_or(last)..last + 1),
            None => {
                let skip = node.children.iter().position(|it| it.kind != NodeKind::Attribute)?;
                Some(skip..skip + 1)
            }
        },
        _ => None,
    }
}

fn within(words: &mut [Word], node: &Node) {
    let opener = opener(node, words);
    for (index, child) in node.children.iter().enumerate() {
        if let Some(before) = index.checked_sub(1).map(|it| &node.children[it]) {
            let is_in_body = opener.as_ref().is_some_and(|opener| index >= opener.end);
            let kind = if is_in_body { NodeKind::Alternative } else { node.kind };
            words[child.words.start].gap = between(words, kind, before, child);
        }
        within(words, child);
    }
    if let Some(opener) = opener {
        around_alternatives(words, node, opener);
    }
}

fn between(words: &[Word], parent: NodeKind, before: &Node, after: &Node) -> Gap {
    let follows = |signs| before.is_any(signs, words);
    let is = |signs| after.is_any(signs, words);
    let are_names = !words[before.words.end - 1].is_sign && !words[after.words.start].is_sign;
    let is_compound_sign = follows("-=") && is(">") || follows(":") && is(":=");
    let space_if = |condition| if condition { Gap::Space } else { Gap::None };
    if before.kind == NodeKind::Attribute
        && !matches!(parent, NodeKind::Alternative | NodeKind::Item)
    {
        return Gap::Break;
    }
    if is(",;)]}>") || follows("([{#<") || is_compound_sign {
        return Gap::None;
    }
    if follows(",") {
        let is_count = parent == NodeKind::Item && after.kind == NodeKind::Literal;
        return if is_count { Gap::None } else { Gap::Wrap };
    }
    match parent {
        NodeKind::Item if is("@") => space_if(keeps_spacing(words, after.words.start)),
        NodeKind::Item if follows("@") => {
            let touched = words[after.words.start].touched;
            space_if(keeps_spacing(words, before.words.start) && !touched)
        }
        NodeKind::Item => {
            space_if(are_names || before.kind == NodeKind::Attribute || follows("%") != is("%"))
        }
        NodeKind::Attribute if are_names => Gap::Wrap,
        NodeKind::Attribute => space_if(follows("=") || is("=")),
        NodeKind::Action => space_if(!is("?") && !follows("@")),
        NodeKind::Parameter => space_if(!is(":")),
        NodeKind::Alternative => {
            let is_operand = follows("-")
                || before.kind == NodeKind::Identifier
                    && matches!(words[before.words.start].text, "until" | "nested");
            if is_operand { Gap::Space } else { Gap::Wrap }
        }
        NodeKind::Level | NodeKind::Clause | NodeKind::Soft => Gap::Wrap,
        _ => space_if(!is("(<") && after.kind != NodeKind::TemplateParameters),
    }
}

/// `key @at:x` is two items if `key` is a rule, which another file may declare. So that spacing
/// must neither go nor come about, as it would where a comment stands before the `@`.
fn keeps_spacing(words: &[Word], at_sign: usize) -> bool {
    let has_comment = !words[at_sign - 1].trailing.is_empty() || !words[at_sign].leading.is_empty();
    !words[at_sign - 1].is_sign
        && !words[at_sign].touched
        && (has_comment || words[at_sign + 1].touched)
}

/// Spaces the bars of a choice, and keeps the line ends that the author put beside them.
fn around_alternatives(words: &mut [Word], node: &Node, opener: Range<usize>) {
    let body = &node.children[opener.end..node.children.len() - 1];
    let sign = node.children[opener.start].words.start..node.children[opener.end - 1].words.end;
    let (closer, is_group) = (node.words.end - 1, node.kind == NodeKind::Group);
    let bars = body.iter().filter(|child| child.is_any("|", words));
    let bars = Vec::from_iter(bars.map(|bar| bar.words.start));
    let is_empty = |start: usize| start == closer || bars.binary_search(&start).is_ok();
    let has_tall_word = words[sign.end..closer].iter().any(|word| word.text.contains('\n'));
    words[sign.end].gap = if is_group { Gap::None } else { Gap::Space };
    if words[sign.start].is_any(":=") {
        words[sign.start].gap = Gap::Wrap;
        if !is_empty(sign.end) {
            hoist_comments(words, sign.clone());
        }
    }
    for &bar in &bars {
        if !is_empty(bar + 1) {
            hoist_comments(words, bar..bar + 1);
        }
        if words[bar].was_on_new_line || has_tall_word {
            words[bar].gap = Gap::Break;
        } else if bar != sign.end {
            words[bar].gap = Gap::Wrap;
        }
        words[bar + 1].gap = Gap::Space;
    }
}
