//! Reads the rules of a yacc file.

use super::ast::{END, ERROR, Part, Rule, RuleId, Symbol, SymbolId};
use super::declarations::{Reader, place};
use super::{Kind, Node};
use crate::Place;
use crate::model::{Comment, Declaration};

impl Reader<'_> {
    pub fn rule(&mut self, node: Node) {
        let parts = Vec::from_iter(node.children().filter(|it| !it.is_skip()));
        let left = self.symbol(parts[0]);
        if matches!(left, END | ERROR) {
            self.session.error(place(parts[0]), "this is a token, so it cannot have a rule");
        }
        let starts =
            Vec::from_iter((0..parts.len()).filter(|&it| matches!(parts[it].text(), ":" | "|")));
        let mut rules = Vec::new();
        for (index, &start) in starts.iter().enumerate() {
            let end = starts.get(index + 1).copied().unwrap_or(parts.len());
            let items = Vec::from_iter(
                parts[start..end].iter().copied().filter(|it| it.kind() == Kind::Item),
            );
            let offset = parts.get(end).map_or(node.span().end - 1, |it| it.span().start);
            rules.push(self.alternative(left, parts[start], &items, offset));
        }
        if parts[1].kind() == Kind::Label {
            self.file.rules[rules[0]].comments.insert(0, (0, Comment::inline(parts[1].text())));
        }
        let trailing = self.comments.trailing(node.span().end);
        self.file.parts.push(Part::Rules { rules, trailing });
    }

    /// It has the comments between `opener` and the token at the offset `end`.
    fn alternative(&mut self, left: SymbolId, opener: Node, items: &[Node], end: usize) -> RuleId {
        let mut rule = Rule {
            left,
            right: Vec::new(),
            ranked_as: None,
            comments: Vec::new(),
            place: place(opener),
        };
        let (mut action, mut has_symbol) = (None, false);
        for &item in items {
            self.take_comments(item.span().start, &mut rule);
            let parts = Vec::from_iter(item.children().filter(|it| !it.is_skip()));
            let is_symbol = matches!(parts[0].kind(), Kind::Name | Kind::Character | Kind::String);
            let is_action = parts.iter().any(|it| it.kind() == Kind::Code);
            if let Some(place) = action.take_if(|_| is_symbol || is_action) {
                rule.right.push(self.mid_rule_action(place));
            }
            let mut quoted = Some(item.text());
            if is_symbol {
                rule.right.push(self.symbol(parts[0]));
                let start = if has_symbol { rule.place.start } else { item.span().start };
                (rule.place, has_symbol) = (Place::new(0, start..item.span().end), true);
                quoted = parts.get(1).map(|label| label.text());
            } else if is_action {
                action = Some(place(item));
                self.actions.push(Place::new(0, parts[0].span().start..parts[0].span().start + 1));
            } else if parts[0].text() == "%empty" {
                quoted = None;
            } else if parts[0].text() != "%prec" {
                self.ignored.push(place(item));
            } else if matches!(parts[1].kind(), Kind::Number | Kind::Tag) {
                self.session.error(place(item), "`%prec` takes a token");
            } else {
                rule.ranked_as = Some(self.symbol(parts[1]));
            }
            rule.comments.extend(quoted.map(|text| (rule.right.len(), Comment::inline(text))));
        }
        self.take_comments(end, &mut rule);
        self.add(rule)
    }

    fn take_comments(&mut self, offset: usize, rule: &mut Rule) {
        for declaration in self.comments.before(offset) {
            if let Declaration::Comment(comment) = declaration {
                rule.comments.push((rule.right.len(), comment));
            }
        }
    }

    /// yacc makes an empty rule of it, which can have conflicts like any other.
    fn mid_rule_action(&mut self, place: Place) -> SymbolId {
        let left = self.file.symbols.push(Symbol { place, ..Symbol::default() });
        self.add(Rule { left, right: Vec::new(), ranked_as: None, comments: Vec::new(), place });
        left
    }

    fn add(&mut self, rule: Rule) -> RuleId {
        let left = rule.left;
        let id = self.file.rules.push(rule);
        self.file.symbols[left].rules.push(id);
        id
    }

    /// Which symbols are tokens is known only once all rules are read.
    pub fn rank_by_last_tokens(&mut self) {
        for id in self.file.rules.ids() {
            let rule = &self.file.rules[id];
            let last = rule.right.iter().copied().rfind(|&it| self.file.is_terminal(it));
            self.file.rules[id].ranked_as = rule.ranked_as.or(last);
        }
    }
}
