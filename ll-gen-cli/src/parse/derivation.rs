//! The leftmost derivation in the grammar as written, read off a tree.

use super::output::children;
use crate::bnf::{EMPTY, sequence};
use crate::columns::{Columns, first_words, last_words};
use crate::interpreter::{Node, Tree};

/// How much of a sentential form is shown on each side of its leftmost rule. Whole forms would
/// take space in the square of the input.
const SIDE: usize = 50;

/// `labels`, if there are any, name the alternative of each step.
pub fn leftmost(tree: &Tree<'_>, labels: &[String]) -> String {
    let mut columns = Columns::default();
    columns.push([format!("  {}", tree.root().name())]);
    let (mut matched, mut stack) = (Vec::new(), vec![tree.root()]);
    let mut next_label = labels.iter().map(|label| format!("{label}: "));
    while let Some(node) = stack.pop() {
        let below: Vec<Node<'_>> = children(node).collect();
        stack.extend(below.iter().rev());
        while let Some(token) = stack.pop_if(|next| next.is_token()) {
            matched.push(token.name());
        }
        let rest = first_words(stack.iter().rev().map(|node| node.name()), SIDE);
        let form = format!("{} {rest}", last_words(matched.iter().rev(), SIDE));
        let form = Some(form.trim()).filter(|form| !form.is_empty()).unwrap_or(EMPTY);
        let right: Vec<String> = below.iter().map(|child| child.name().to_owned()).collect();
        let label = next_label.next().unwrap_or_default();
        columns
            .push([format!("⇒ {form}"), format!("{label}{} → {}", node.name(), sequence(&right))]);
    }
    if labels.is_empty() { columns.to_string() } else { format!("{columns}{}\n", labels.join(" ")) }
}
