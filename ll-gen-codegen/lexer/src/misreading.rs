//! Searches for text that the lexer reads in a way that the grammar's author cannot have meant.
//!
//! Each search builds a few short texts and lexes them, so whatever it reports has an example.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{TokenId, TokenSet};

use super::{Form, Lexer, StateId};

const BLANKS: [&[u8]; 4] = [b" ", b"\n", b"\r\n", b"\t"];

/// A token, with what stands around it somewhere in the grammar.
pub struct Occurrence<'a> {
    pub previous: Option<TokenId>,
    pub token: TokenId,
    /// The tokens that may stand where it does, and those that may come after it.
    pub rivals: &'a TokenSet,
    pub followers: &'a TokenSet,
}

pub struct Misreading {
    pub kind: MisreadingKind,
    /// The skip that takes the text, or the token that matches the whole word.
    pub other: TokenId,
    /// What to write in the token's place.
    pub text: Vec<u8>,
    /// The follower that `text` ends with, if it has one.
    pub follower: Option<TokenId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MisreadingKind {
    SkippedText,
    SkippedNewline,
    SplitWord,
}

pub struct Probe<'a> {
    lexer: &'a Lexer,
    /// A short text of each token; of a delimited one, the opener.
    texts: IdVec<TokenId, Option<Vec<u8>>>,
    /// The skips that start with something visible, each with that start.
    comments: Vec<(TokenId, Vec<u8>)>,
    /// Counts the work of all searches, for the caller's budget.
    pub steps: usize,
}

impl<'a> Probe<'a> {
    /// `None` if no text can be misread, which is quick to see for most grammars.
    pub fn new(lexer: &'a Lexer) -> Option<Self> {
        let mut suspect = lexer.contextual;
        for blank in BLANKS {
            for &token in lexer.all_matches(blank) {
                suspect |= !lexer.roles[token].skip;
            }
        }
        // Without skips no text is lost, and words have to be written together.
        if !suspect || !lexer.roles.iter().any(|role| role.skip) {
            return None;
        }
        let (texts, mut comments) = (lexer.shortest_texts(), Vec::new());
        for token in texts.ids() {
            if let Some(text) = &texts[token]
                && lexer.roles[token].skip
                && !is_blank(text)
            {
                comments.push((token, text.trim_ascii_end().to_vec()));
            }
        }
        Some(Self { lexer, texts, comments, steps: 0 })
    }

    /// A short match of the token.
    pub fn text(&self, token: TokenId) -> Option<Vec<u8>> {
        let mut text = self.texts[token].clone()?;
        self.lexer.close(token, &mut text);
        Some(text)
    }

    /// The token or skip that `text` starts with where the parser allows `rivals`, and its end.
    pub fn lex(&mut self, text: &[u8], rivals: &TokenSet) -> Option<(TokenId, usize)> {
        let Lexer { dfa, roles, contextual, .. } = self.lexer;
        let (mut state, mut best, mut opened) = (StateId::START, None, false);
        for (index, &byte) in text.iter().enumerate() {
            let Some(next) = dfa.step(state, byte) else { break };
            state = next;
            self.steps += 1 + dfa.states[state].accepts.len();
            for &token in &dfa.states[state].accepts {
                let condition = dfa.states[state].condition(token);
                self.steps += condition.map_or(0, |_| text.len());
                if (!contextual || roles[token].skip || rivals.contains(token))
                    && self.lexer.holds(condition, &text[index + 1..])
                {
                    if !opened || roles[token].is_delimited() {
                        (best, opened) = (Some((token, index + 1)), roles[token].is_delimited());
                    }
                    break;
                }
            }
        }
        let (token, mut end) = best?;
        if let Form::Delimited(closer) = &roles[token].form {
            let (condition, closer) =
                (closer.condition, self.lexer.closer_for(closer, &text[..end]));
            let closes = |rest: &[u8]| {
                rest.starts_with(&closer) && self.lexer.holds(condition, &rest[closer.len()..])
            };
            self.steps += closer.len() + text.len();
            while end < text.len() && !closes(&text[end..]) {
                end += 1;
            }
            end = text.len().min(end + closer.len());
        }
        Some((token, end))
    }

    pub fn search(&mut self, at: &Occurrence<'_>) -> Option<Misreading> {
        self.steps += BLANKS.len();
        let text = self.texts[at.token].clone()?;
        if is_blank(&text) {
            let is_newline = text.contains(&b'\n');
            let Some(found) = self.skipped_blank(at) else { return self.commented_newline(at) };
            let kind = if is_newline { MisreadingKind::SkippedNewline } else { found.kind };
            Some(Misreading { kind, ..found })
        } else if self.is_free_text(at) {
            self.skipped_blank(at).or_else(|| self.commented_text(at))
        } else if self.lexer.contextual {
            // A keyword may match in any case, and a name in only one.
            let (lower, upper) = (text.to_ascii_lowercase(), text.to_ascii_uppercase());
            for keyword in [text, lower, upper] {
                if let found @ Some(_) = self.split_word(at, &keyword) {
                    return found;
                }
            }
            None
        } else {
            None
        }
    }

    fn matches(&mut self, token: TokenId, text: &[u8]) -> bool {
        let matches = self.lexer.all_matches(text);
        self.steps += text.len() + matches.len();
        matches.contains(&token)
    }

    /// Whether the token is meant to hold blanks. A catch-all such as `r"."` matches them too,
    /// but is meant to lose to the skips, as is any pattern that competes everywhere.
    fn is_free_text(&mut self, at: &Occurrence<'_>) -> bool {
        let is_quoted = at.previous.is_some_and(|quote| {
            at.followers.contains(quote) && self.visible_literal(quote).is_some()
        });
        self.matches(at.token, b" ")
            && (is_quoted || self.lexer.contextual && self.matches(at.token, b"  "))
    }

    fn visible_literal(&self, token: TokenId) -> Option<&'a [u8]> {
        match &self.lexer.roles[token].form {
            Form::Literal(text) if !is_blank(text.as_bytes()) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// A blank that both the token and a skip match, and that the skip gets, alone or as part of
    /// a longer match. A skip for folded lines, `r"\n[ \t]+"`, does not match the blank alone.
    fn skipped_blank(&mut self, at: &Occurrence<'_>) -> Option<Misreading> {
        for blank in BLANKS {
            if !self.matches(at.token, blank) {
                continue;
            }
            for parts in [[blank, b""], [b" ", blank], [blank, b" "], [blank, blank]] {
                let text = parts.concat();
                if let Some((skip, end)) = self.lex(&text, at.rivals)
                    && self.lexer.roles[skip].skip
                    && end == text.len()
                    && self.matches(skip, blank)
                {
                    let kind = MisreadingKind::SkippedText;
                    return Some(Misreading { kind, other: skip, text, follower: None });
                }
            }
        }
        None
    }

    /// A line comment that takes its line end with it.
    fn commented_newline(&mut self, at: &Occurrence<'_>) -> Option<Misreading> {
        if !self.matches(at.token, b"\n") {
            return None;
        }
        for index in 0..self.comments.len() {
            let (skip, mut text) = self.comments[index].clone();
            text.extend_from_slice(b"x\n");
            if self.lex(&[&text[..], b"x\n"].concat(), at.rivals) == Some((skip, text.len())) {
                let kind = MisreadingKind::SkippedNewline;
                return Some(Misreading { kind, other: skip, text, follower: None });
            }
        }
        None
    }

    /// Free text that starts as a comment does, as in `"//"`. Text that runs to the end of its
    /// line is left out, since a comment in its place is most likely meant as one.
    fn commented_text(&mut self, at: &Occurrence<'_>) -> Option<Misreading> {
        self.steps += at.followers.len();
        let (follower, closer) =
            at.followers.iter().find_map(|token| Some((token, self.visible_literal(token)?)))?;
        for index in 0..self.comments.len() {
            let (skip, mut text) = self.comments[index].clone();
            // The automaton drops a token where an opener matches, so it has no match there.
            let losses = &self.lexer.cut_short_by[at.token];
            self.steps += losses.len();
            if losses.contains(&skip) || self.matches(at.token, &text) {
                text.extend_from_slice(closer);
                if self.lex(&text, at.rivals).is_some_and(|(winner, _)| winner == skip) {
                    let kind = MisreadingKind::SkippedText;
                    return Some(Misreading { kind, other: skip, text, follower: Some(follower) });
                }
            }
        }
        None
    }

    /// A word that a pattern matches whole, and that is read as a keyword and its follower.
    fn split_word(&mut self, at: &Occurrence<'_>, keyword: &[u8]) -> Option<Misreading> {
        let is_keyword = is_word(keyword)
            && !keyword[0].is_ascii_digit()
            && self.matches(at.token, keyword)
            && !self.matches(at.token, &[keyword, &keyword[keyword.len() - 1..]].concat());
        if !is_keyword {
            return None;
        }
        let mut found = None;
        for follower in at.followers.iter() {
            self.steps += 1;
            let Some(rest) = self.texts[follower].clone() else { continue };
            // One letter before a number, as in `v1`, is a prefix and not a keyword.
            if !is_word(&rest) || keyword.len() == 1 && rest[0].is_ascii_digit() {
                continue;
            }
            let (text, roles) = ([keyword, &rest].concat(), &self.lexer.roles);
            let matches = self.lexer.all_matches(&text);
            self.steps += text.len() + matches.len();
            let is_pattern = |&&id: &&TokenId| matches!(roles[id].form, Form::Regex);
            if let Some(&word) = matches.iter().find(is_pattern)
                && self.lex(&text, at.rivals) == Some((at.token, keyword.len()))
                && self.lex(&rest, at.followers) == Some((follower, rest.len()))
                // The clearest example is a name that is read as a keyword and a shorter name.
                && (found.is_none() || follower == word)
            {
                let kind = MisreadingKind::SplitWord;
                found = Some(Misreading { kind, other: word, text, follower: Some(follower) });
            }
        }
        found
    }
}

impl Lexer {
    /// The skips that go on past a match of their own, over lines with any ASCII text. With each,
    /// an input of two matches and a line between them, which it takes whole.
    pub fn endless_skips(&self) -> Vec<(TokenId, Vec<u8>)> {
        let (texts, mut found) = (self.shortest_texts(), Vec::new());
        let printable = Vec::from_iter(b' '..=b'~');
        for (skip, role) in self.roles.entries() {
            if role.skip
                && matches!(role.form, Form::Regex)
                && let Some(text) = &texts[skip]
            {
                let around = |line: &[u8]| [text, &b"\n"[..], line, b"\n", text].concat();
                let takes = |line| self.all_matches(&around(line)).contains(&skip);
                if takes(&printable) && takes(b"x") {
                    found.push((skip, around(b"x")));
                }
            }
        }
        found
    }
}

fn is_blank(text: &[u8]) -> bool {
    text.trim_ascii().is_empty()
}

fn is_word(text: &[u8]) -> bool {
    str::from_utf8(text).is_ok_and(|text| text.chars().all(|c| c.is_alphanumeric() || c == '_'))
}
