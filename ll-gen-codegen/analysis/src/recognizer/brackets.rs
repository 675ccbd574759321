//! Which literals are brackets, so that an error can point at the one that is still open.
//!
//! Two literals of one sequence are a pair if they mirror each other, as `#[` and `]` do. A word
//! such as `end` closes the word that starts its sequence, or else the one before its rule:
//!
//! ```text
//! definition = "function" NAME body;
//! body       = "(" parameters ")" block "end";      // ( ) and function end
//! ```

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Set;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, Item, ItemKind, Loc, Rule, RuleId, TokenId, TokenSet};

#[derive(Default)]
pub(super) struct Brackets {
    pairs: Vec<(TokenId, TokenId)>,
    /// The items that open and that close, each with where it starts.
    opening: Set<(TokenId, u32)>,
    closing: Set<(TokenId, u32)>,
    openers: TokenSet,
    closers: TokenSet,
    /// The tokens that also have another use, and those that they pair with.
    ambiguous: TokenSet,
}

#[derive(Clone, Copy)]
struct Literal<'a> {
    token: TokenId,
    text: &'a str,
    start: u32,
}

impl Brackets {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut brackets = Self::default();
        let introductions = introductions(grammar);
        for (id, rule) in grammar.rules.entries() {
            for items in sequences(rule) {
                let own = items.first().and_then(|item| literal(grammar, item)).filter(is_word);
                let callers = &introductions[id];
                let words = if own.is_some() { own.as_slice() } else { callers };
                brackets.add_sequence(grammar, items, words);
            }
        }
        brackets.pairs.order();
        brackets.pairs.dedup();
        brackets.find_ambiguous(grammar);
        brackets
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (TokenId, TokenId)> {
        self.pairs.iter().copied()
    }

    pub(super) fn closes_at(&self, token: TokenId, loc: Loc) -> bool {
        self.closing.contains(&(token, loc.start))
    }

    pub(super) fn is_opener(&self, token: TokenId) -> bool {
        self.openers.contains(token)
    }

    pub(super) fn always_opens(&self, token: TokenId) -> bool {
        self.openers.contains(token) && !self.ambiguous.contains(token)
    }

    pub(super) fn always_closes(&self, token: TokenId) -> bool {
        self.closers.contains(token) && !self.ambiguous.contains(token)
    }

    /// `words` are those that a word such as `end` would close here.
    fn add_sequence(&mut self, grammar: &Grammar, items: &[Item], words: &[Literal<'_>]) {
        let mut open: Vec<Literal<'_>> = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let Some(literal) = literal(grammar, item) else { continue };
            if let Some(depth) = open.iter().rposition(|it| mirrors(it.text, literal.text)) {
                self.add_pair(open[depth], literal);
                open.truncate(depth);
            } else if index > 0 && is_closing_word(literal.text) {
                words.iter().for_each(|&word| self.add_pair(word, literal));
            } else if literal.text.contains(['(', '[', '{', '<']) {
                open.push(literal);
            }
        }
    }

    fn add_pair(&mut self, opener: Literal<'_>, closer: Literal<'_>) {
        self.pairs.push((opener.token, closer.token));
        self.opening.insert((opener.token, opener.start));
        self.closing.insert((closer.token, closer.start));
        self.openers.insert(opener.token);
        self.closers.insert(closer.token);
    }

    fn find_ambiguous(&mut self, grammar: &Grammar) {
        self.ambiguous = self.openers.intersection(&self.closers);
        for item in grammar.rules.iter().flat_map(Rule::parsed_items) {
            if let ItemKind::Any { tokens, .. } = &item.kind {
                self.ambiguous.add(tokens);
            }
            let ItemKind::Token { token, .. } = item.kind else { continue };
            let key = (token, item.loc.start);
            if !self.opening.contains(&key) && !self.closing.contains(&key) {
                self.ambiguous.insert(token);
            }
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(opener, closer) in &self.pairs {
                if self.ambiguous.contains(opener) || self.ambiguous.contains(closer) {
                    grew |= self.ambiguous.insert(opener) | self.ambiguous.insert(closer);
                }
            }
        }
    }
}

/// For each rule, the last word before it in each sequence that it ends.
fn introductions(grammar: &Grammar) -> IdVec<RuleId, Vec<Literal<'_>>> {
    let mut introductions = grammar.rules.map(|_| Vec::new());
    for items in grammar.rules.iter().flat_map(sequences) {
        let mut words = items.iter().filter_map(|item| literal(grammar, item)).filter(is_word);
        if let Some(ItemKind::Rule { rule, .. }) = items.last().map(|item| &item.kind) {
            introductions[*rule].extend(words.next_back());
        }
    }
    introductions
}

/// The alternatives of a rule and of its groups.
fn sequences(rule: &Rule) -> impl Iterator<Item = &[Item]> {
    let groups = rule.parsed_items().flat_map(|item| match &item.kind {
        ItemKind::Group(alternatives) => &alternatives[..],
        _ => &[],
    });
    rule.alternatives.iter().chain(groups).map(|alternative| &alternative.items[..])
}

/// A soft keyword does not count, since it may be a name wherever it stands.
fn literal<'a>(grammar: &'a Grammar, item: &Item) -> Option<Literal<'a>> {
    let ItemKind::Token { token, .. } = item.kind else { return None };
    if grammar.soft.host(token).is_some() {
        return None;
    }
    Some(Literal { token, text: grammar.tokens[token].kind.quoted_text()?, start: item.loc.start })
}

fn is_word(literal: &Literal<'_>) -> bool {
    literal.text.contains(char::is_alphabetic)
}

fn is_closing_word(text: &str) -> bool {
    let word = text.trim_start_matches(|it: char| !it.is_alphabetic()).to_ascii_lowercase();
    word.starts_with("end") || matches!(&*word, "fi" | "od" | "esac" | "done" | "until")
}

fn mirrors(opener: &str, closer: &str) -> bool {
    let has_only = |text: &str, one, other| text.contains(one) && !text.contains(other);
    let pair = |(left, right)| has_only(opener, left, right) && has_only(closer, right, left);
    let angles = opener.starts_with('<') && !matches!(closer, "->" | "=>" | ">=");
    [('(', ')'), ('[', ']'), ('{', '}')].into_iter().any(pair) || (angles && pair(('<', '>')))
}
