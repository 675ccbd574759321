//! A rule as a railroad diagram. The railroad crate escapes its labels.

use ll_gen_codegen::grammar::{
    Alternative, Count, Grammar, Item, ItemKind, Rule, Separator, TokenId,
};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::html::{rule_id, token_id};

/// A wider sequence is broken into rows.
const WIDEST: i64 = 840;
/// The track between two items of a sequence.
const SPACING: i64 = 10;
/// A longer choice between single symbols is set in columns.
const TALLEST: usize = 7;
const MOST_COLUMNS: usize = 5;

type Track = Box<dyn Node>;

pub fn svg(grammar: &Grammar, rule: &Rule) -> String {
    let track: Vec<Track> =
        vec![Box::new(SimpleStart), choice(grammar, &rule.alternatives), Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(track));
    let label = format!("Railroad diagram of {}", rule.name);
    let attributes = [("width", width(&diagram).to_string()), ("aria-label", label)];
    for (name, value) in attributes {
        diagram.attr(name.to_owned()).or_insert(value);
    }
    diagram.to_string()
}

/// `Node::width` takes time exponential in the nesting of choices.
fn width(node: &impl Node) -> i64 {
    node.compute_geometry().width
}

fn choice(grammar: &Grammar, alternatives: &[Alternative]) -> Track {
    let mut tracks: Vec<Track> =
        alternatives.iter().map(|it| sequence(grammar, &it.items)).collect();
    let is_symbol =
        |it: &Alternative| matches!(&it.items[..], [only] if only.children().is_empty());
    if tracks.len() == 1 {
        return tracks.remove(0);
    }
    if tracks.len() <= TALLEST || !alternatives.iter().all(is_symbol) {
        return Box::new(Choice::new(tracks));
    }
    let height = tracks.len().div_ceil(tracks.len().div_ceil(TALLEST).min(MOST_COLUMNS));
    let mut columns = Vec::new();
    while !tracks.is_empty() {
        columns.push(tracks.drain(..height.min(tracks.len())).collect());
    }
    Box::new(MultiChoice::new(columns))
}

fn sequence(grammar: &Grammar, items: &[Item]) -> Track {
    let (mut rows, mut row, mut used) = (Vec::new(), Vec::new(), 0);
    for track in items.iter().filter_map(|it| item(grammar, it)) {
        let own = width(&track) + SPACING;
        if used + own > WIDEST && !row.is_empty() {
            rows.push(Sequence::new(std::mem::take(&mut row)));
            used = 0;
        }
        used += own;
        row.push(track);
    }
    match (rows.is_empty(), row.len()) {
        (true, 0) => Box::new(Empty),
        (true, 1) => row.remove(0),
        (true, _) => Box::new(Sequence::new(row)),
        (false, _) => Box::new(rows.into_iter().chain([Sequence::new(row)]).collect::<Stack<_>>()),
    }
}

/// `None` for a `do` block.
fn item(grammar: &Grammar, item: &Item) -> Option<Track> {
    let inner = |item: &Item| sequence(grammar, std::slice::from_ref(item));
    Some(match &item.kind {
        &ItemKind::Token { token, quoted } => terminal(grammar, token, quoted),
        &ItemKind::Rule { rule, .. } => {
            let name = NonTerminal::new(grammar.rule_name(rule));
            Box::new(Link::new(name, format!("#{}", rule_id(grammar, rule))))
        }
        ItemKind::Group(alternatives) => choice(grammar, alternatives),
        ItemKind::Optional(item) => Box::new(Optional::new(inner(item))),
        ItemKind::Repeat { item, count, separator } => {
            let mut back =
                separator.as_ref().map_or(Box::new(Empty) as Track, |it| inner(&it.item));
            if !matches!(*count, Count::STAR | Count::PLUS) {
                back = Box::new(Sequence::new(vec![back, Box::new(Comment::new(times(*count)))]));
            }
            let mut list: Track = Box::new(Repeat::new(inner(item), back));
            if let Some(Separator { item, trailing: true }) = separator {
                // Drawn twice, nested separators would double at each level.
                let again = match item.children().is_empty() {
                    true => inner(item),
                    false => Box::new(Comment::new(grammar.spell_item(item))),
                };
                list = Box::new(Sequence::new(vec![list, Box::new(Optional::new(again))]));
            }
            if count.min > 0 { list } else { Box::new(Optional::new(list)) }
        }
        ItemKind::Any { except: None, .. } => Box::new(Terminal::new("any token".to_owned())),
        ItemKind::Any { except: Some(except), .. } => labelled(inner(except), "any token but"),
        ItemKind::Predicate { item, negated: false, .. } => labelled(inner(item), "if next is"),
        ItemKind::Predicate { item, negated: true, .. } => labelled(inner(item), "unless next is"),
        ItemKind::Do(_) => return None,
    })
}

fn labelled(track: Track, label: &str) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(label.to_owned())))
}

fn times(count: Count) -> String {
    match count {
        Count { min, max: None } => format!("{min} or more in all"),
        Count { min, max: Some(max) } if min == max => format!("{min} in all"),
        Count { min, max: Some(max) } => format!("{min} to {max} in all"),
    }
}

/// A literal is shown without its quotes; its colour tells it from a token with a name.
fn terminal(grammar: &Grammar, token: TokenId, quoted: bool) -> Track {
    if let Some(text) = grammar.tokens[token].kind.quoted_text().filter(|_| quoted) {
        let visible = |it: char| match it {
            ' ' => "␣".to_owned(),
            '"' | '\'' | '\\' => it.to_string(),
            _ => it.escape_debug().to_string(),
        };
        return Box::new(Terminal::new(text.chars().map(visible).collect()));
    }
    let name = Terminal::new(grammar.spell_token(token));
    match token_id(grammar, token) {
        Some(id) => Box::new(Link::new(name, format!("#{id}"))),
        None => Box::new(name),
    }
}
