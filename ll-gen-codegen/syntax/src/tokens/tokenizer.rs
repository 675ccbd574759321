//! Cuts a file into tokens by Rust's lexical rules. proc-macro2 cannot do it for us: inside a macro
//! it gives no offsets, and it drops comments and says little about a fault.
//!
//! A file differs from Rust in two ways. Any Unicode space separates tokens, and a quoted literal
//! has no suffix, so `"("e")"` is three tokens.

use ll_gen_grammar::Loc;
use proc_macro2::Delimiter;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::normalization::normalized;
use super::{Kind, MAX_NESTING, Token, too_deep, too_large};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::{Fault, Source};

pub struct Tokenized {
    pub tokens: Vec<Token>,
    /// The comments among the tokens, in order. Doc comments are tokens, and are not here.
    pub comments: Vec<Loc>,
    /// If not, the tokens stop at the last `;` outside brackets before a reported fault.
    pub complete: bool,
}

/// The error is a fault after which the text cannot be cut into tokens.
type Step<T> = Result<T, Box<Diagnostic>>;

pub fn tokenize(source: &Source, diagnostics: &mut Diagnostics) -> Tokenized {
    let range = source.grammar();
    let text = &source.text()[..range.end];
    let (tokens, comments, open) = Default::default();
    let mut tokenizer =
        Tokenizer { text, at: range.start, tokens, comments, open, finished: 0, diagnostics };
    let outcome = match source.fault() {
        Some(fault) => Err(Box::new(undecodable(fault, source.text().len()))),
        None => tokenizer.all(),
    };
    let Tokenizer { mut tokens, mut comments, finished, .. } = tokenizer;
    let complete = outcome.is_ok();
    if let Err(fault) = outcome {
        diagnostics.push(*fault);
        tokens.truncate(finished);
    }
    let end = tokens.last().map_or(range.start, |last| last.loc.end as usize);
    while !complete && comments.last().is_some_and(|last| last.end as usize > end) {
        comments.pop();
    }
    tokens.push(Token::new(Kind::End, "", Loc::in_file(end..end)));
    Tokenized { tokens, comments, complete }
}

fn undecodable(fault: &Fault, end: usize) -> Diagnostic {
    let Fault::Encoding(cause) = fault else { return too_large(Loc::in_file(0..0)) };
    let loc = Loc::in_file(end - char::REPLACEMENT_CHARACTER.len_utf8()..end);
    let mut diagnostic = Diagnostic::new(Code::Encoding, loc, cause);
    diagnostic.help("save the file as UTF-8");
    diagnostic
}

struct Tokenizer<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    comments: Vec<Loc>,
    /// The brackets that are not yet closed.
    open: Vec<usize>,
    /// How many tokens belong to finished declarations.
    finished: usize,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Tokenizer<'a> {
    fn all(&mut self) -> Step<()> {
        while let Some(first) = self.rest().chars().next() {
            let start = self.at;
            self.at += first.len_utf8();
            if let Some(kind) = self.token(first, start)? {
                self.push(kind, start);
            }
        }
        match self.open.last().map(|&open| &self.tokens[open]) {
            Some(open) => Err(fault(open.loc, format!("this `{}` is never closed", open.text))),
            None => Ok(()),
        }
    }

    fn token(&mut self, first: char, start: usize) -> Step<Option<Kind>> {
        Ok(Some(match first {
            _ if is_space(first) => return Ok(None),
            '/' if self.rest().starts_with('/') => return Ok(self.line_comment(start)),
            '/' if self.rest().starts_with('*') => return self.block_comment(start),
            '"' => self.string(start)?,
            '\'' => self.single_quote(start),
            '“' | '”' | '„' | '‘' | '’' | '‚' => self.curly_quote(start),
            '(' => self.open(Delimiter::Parenthesis, start)?,
            '[' => self.open(Delimiter::Bracket, start)?,
            '{' => self.open(Delimiter::Brace, start)?,
            ')' | ']' | '}' => self.close(first, start)?,
            '0'..='9' => self.number(start),
            _ if first == '_' || is_xid_start(first) => self.word(start)?,
            _ => Kind::Punct(first),
        }))
    }

    fn push(&mut self, kind: Kind, start: usize) {
        let written = &self.text[start..self.at];
        let text = match kind {
            Kind::Doc if written.starts_with("/*") => &written[3..written.len() - 2],
            Kind::Doc => &written[3..],
            _ => written,
        };
        let text = if kind == Kind::Ident { normalized(text) } else { text.to_owned() };
        let mut spaced = false;
        if let Some(last) = self.tokens.last_mut() {
            spaced = (last.loc.end as usize) < start;
            last.joint = !spaced && matches!((last.kind, kind), (Kind::Punct(_), Kind::Punct(_)));
        }
        self.tokens.push(Token { spaced, ..Token::new(kind, text, self.loc_from(start)) });
        if kind == Kind::Punct(';') && self.open.is_empty() {
            self.finished = self.tokens.len();
        }
    }

    fn line_comment(&mut self, start: usize) -> Option<Kind> {
        self.skip_while(|c| c != '\n');
        let body = &self.text[start + 2..self.at];
        self.comment(start, body.starts_with(['/', '!']) && !body.starts_with("//"))
    }

    fn block_comment(&mut self, start: usize) -> Step<Option<Kind>> {
        self.at += 1;
        let mut depth = 1;
        while depth > 0 {
            if self.eat("*/") {
                depth -= 1;
            } else if self.eat("/*") {
                depth += 1;
            } else if self.bump().is_none() {
                return Err(fault(Loc::in_file(start..start + 2), "this comment is never closed"));
            }
        }
        let body = &self.text[start + 2..self.at - 2];
        let is_outer_doc = body.len() > 1 && body.starts_with('*') && !body.starts_with("**");
        Ok(self.comment(start, is_outer_doc || body.starts_with('!')))
    }

    fn comment(&mut self, start: usize, is_doc: bool) -> Option<Kind> {
        if !is_doc {
            self.comments.push(self.loc_from(start));
        }
        is_doc.then_some(Kind::Doc)
    }

    /// An integer or a float, with its suffix. The dot of `1..2` or `1.max(2)` is not part of it.
    fn number(&mut self, start: usize) -> Kind {
        let is_digit = |c: char| c.is_ascii_digit() || c == '_';
        self.skip_while(is_digit);
        let is_fraction = |after: &str| !after.starts_with('.') && !starts_identifier(after);
        if self.rest().strip_prefix('.').is_some_and(is_fraction) {
            self.at += 1;
            self.skip_while(is_digit);
        }
        if let [b'e' | b'E', b'+' | b'-', ..] = self.rest().as_bytes()
            && self.rest()[2..].trim_start_matches('_').starts_with(|c: char| c.is_ascii_digit())
        {
            self.at += 2;
        }
        if !self.text[start..self.at].ends_with('.') {
            self.skip_while(is_xid_continue);
        }
        Kind::Literal
    }

    fn string(&mut self, start: usize) -> Step<Kind> {
        loop {
            match self.bump() {
                Some('"') => return Ok(Kind::Literal),
                Some('\\') => drop(self.bump()),
                Some(_) => {}
                None => return Err(self.unclosed_string(start)),
            }
        }
    }

    fn unclosed_string(&self, start: usize) -> Box<Diagnostic> {
        let mut fault = fault(Loc::in_file(start..start + 1), "this string is never closed");
        self.blame_long_string(&mut fault);
        fault
    }

    /// After a missing quote, each later quote closes a string where it should open one. So the
    /// first string that runs over the end of a line is the likely cause of `fault`.
    fn blame_long_string(&self, fault: &mut Diagnostic) {
        let long = |token: &&Token| token.kind == Kind::Literal && token.text.contains('\n');
        if let Some(token) = self.tokens.iter().find(long) {
            let start = token.loc.start as usize;
            let text = "this string runs over the end of its line: is a quote missing?";
            fault.label(Loc::in_file(start..start + 1), text);
        }
    }

    /// An identifier, or a literal with a prefix.
    fn word(&mut self, start: usize) -> Step<Kind> {
        self.skip_while(is_xid_continue);
        let word = &self.text[start..self.at];
        match word {
            "r" | "br" | "cr" if self.rest().trim_start_matches('#').starts_with('"') => {
                let hashes = self.skip_while(|c| c == '#');
                let closer = format!("\"{hashes}");
                let length = self.rest()[1..].find(&closer);
                self.at += 1 + length.ok_or_else(|| self.unclosed_string(start))? + closer.len();
                return Ok(Kind::Literal);
            }
            "b" | "c" if self.eat("\"") => return self.string(start),
            "b" if self.eat("'") => match self.single_quote(start) {
                // The quote starts no literal, and is a token of its own.
                Kind::Punct(_) => self.at = start + 1,
                kind => return Ok(kind),
            },
            "r" if self.rest().strip_prefix('#').is_some_and(starts_identifier) => {
                self.at += 1;
                self.skip_while(is_xid_continue);
            }
            _ => {}
        }
        Ok(Kind::Ident)
    }

    /// A character, the start of a lifetime, or a word quoted as other tools do it.
    fn single_quote(&mut self, start: usize) -> Kind {
        let rest = self.rest();
        let nearby = || rest.char_indices().take(64);
        let closer =
            nearby().skip(if rest.starts_with('\\') { 2 } else { 1 }).find(|&(_, c)| c == '\'');
        let Some((length, _)) = closer else { return Kind::Punct('\'') };
        let content = &rest[..length];
        let is_character = content.starts_with('\\') || content.chars().count() == 1;
        let is_word = if starts_identifier(content) {
            content.chars().all(|c| is_xid_continue(c) || c == '-')
        } else {
            !content.contains(char::is_whitespace)
        };
        if !is_character && !is_word {
            return Kind::Punct('\'');
        }
        self.at += length + 1;
        if is_character {
            return Kind::Literal;
        }
        let loc = self.loc_from(start);
        self.diagnostics
            .report(Code::ForeignSyntax, loc, "single quotes hold one character only")
            .help(format!("write `{content:?}`"));
        Kind::Misquoted
    }

    fn curly_quote(&mut self, start: usize) -> Kind {
        let double = self.text[start..].starts_with(['“', '”', '„']);
        let closers: &[char] = if double { &['”', '“', '"'] } else { &['’', '‘', '\''] };
        let line = self.rest().char_indices().take(256).take_while(|&(_, c)| c != '\n');
        let mut help = "write straight quotes: `\"`".to_owned();
        if let Some((length, closer)) = line.skip(1).find(|(_, c)| closers.contains(c)) {
            help = format!("write `\"{}\"`", &self.rest()[..length]);
            self.at += length + closer.len_utf8();
        }
        let loc = self.loc_from(start);
        let message = "curly quotes, as a word processor or a web page sets them, make no literal";
        self.diagnostics.report(Code::CurlyQuote, loc, message).help(help);
        Kind::Misquoted
    }

    fn open(&mut self, delimiter: Delimiter, start: usize) -> Step<Kind> {
        if self.open.len() == MAX_NESTING {
            return Err(Box::new(too_deep(self.loc_from(start))));
        }
        self.open.push(self.tokens.len());
        Ok(Kind::Open(delimiter))
    }

    fn close(&mut self, closer: char, start: usize) -> Step<Kind> {
        let open = self.open.pop();
        let opener = open.map(|open| self.tokens[open].text.as_str());
        if let (Some(open), (Some("("), ')') | (Some("["), ']') | (Some("{"), '}')) =
            (open, (opener, closer))
        {
            self.tokens[open].close = self.tokens.len();
            return Ok(Kind::Close);
        }
        let mut fault = fault(self.loc_from(start), format!("this `{closer}` closes nothing"));
        if let Some(open) = open.map(|open| &self.tokens[open]) {
            fault.label(open.loc, format!("this `{}` is still open", open.text));
        }
        self.blame_long_string(&mut fault);
        Err(fault)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn bump(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn skip_while(&mut self, test: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !test(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn loc_from(&self, start: usize) -> Loc {
        Loc::in_file(start..self.at)
    }
}

/// Rust's white space, and the no-break and zero-width spaces that text from a web page brings.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
}

fn starts_identifier(text: &str) -> bool {
    text.starts_with(|c| c == '_' || is_xid_start(c))
}

fn fault(loc: Loc, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::Syntax, loc, message))
}
