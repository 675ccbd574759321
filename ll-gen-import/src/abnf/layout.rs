//! Checks that the lines of a file agree with where its rules were found to start and end.
//!
//! Without this, the words of a sentence between two rules would be more items of the first.

use super::Node;
use crate::{Place, Session};

pub fn check(root: Node, text: &str, file: usize, session: &mut Session) {
    let mut previous_end = None;
    for rule in root.children().filter(|it| !it.is_skip()) {
        let (mut margin, mut depth, mut is_open) = (None, 0, false);
        for token in rule.tokens().filter(|it| !it.is_skip()) {
            let range = token.span().range();
            let gap = &text[previous_end.unwrap_or(0)..range.start];
            let line =
                gap.rsplit_once('\n').map(|it| it.1).or(previous_end.is_none().then_some(gap));
            let place = Place::new(file, range.clone());
            let is_operator = matches!(token.text(), "/" | "=" | "=/");
            match (margin, line.map(width)) {
                (None, None) => {
                    session.error(place, "a rule must start a line").note("`=` follows this name");
                    return;
                }
                (None, indent) => margin = indent,
                (Some(margin), Some(indent))
                    if indent <= margin && depth == 0 && !is_open && !is_operator =>
                {
                    session
                        .error(
                            place,
                            "this line starts no rule, and is not indented to go on with one",
                        )
                        .help("indent it, or make it a comment with `;`");
                    return;
                }
                _ => {}
            }
            depth += i32::from(matches!(token.text(), "(" | "["));
            depth -= i32::from(matches!(token.text(), ")" | "]"));
            (previous_end, is_open) = (Some(range.end), is_operator);
        }
    }
}

fn width(indentation: &str) -> usize {
    indentation.chars().fold(0, |width, it| if it == '\t' { width / 8 * 8 + 8 } else { width + 1 })
}
