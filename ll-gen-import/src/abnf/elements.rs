//! Reads the right side of an ABNF rule.

use super::{Kind, Node};
use crate::characters::{any_case, class, exact, repeat};
use crate::model::{Comment, Expr};
use crate::productions::{Comments, Expressions, MOST_ITEMS, Productions, bare, nothing, size};
use crate::{Place, Session};

pub struct Reader<'a> {
    pub productions: &'a mut Productions,
    pub session: &'a mut Session,
    pub file: usize,
    pub comments: Comments,
    /// The identifier of the rule that is being read.
    pub current: String,
    prose: Vec<Place>,
}

impl Expressions<Kind> for Reader<'_> {
    fn comments(&mut self) -> &mut Comments {
        &mut self.comments
    }

    fn item(&mut self, node: Node) -> Expr {
        let parts = Vec::from_iter(node.children().filter(|it| !it.is_skip()));
        if parts[0].kind() != Kind::Repeat {
            return self.element(&parts);
        }
        let (text, place) = (parts[0].text(), self.place(parts[0]));
        let (least, most) = text.split_once(['*', '#']).unwrap_or((text, text));
        let count = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
        let (min, max) = (count(least).unwrap_or(0), count(most));
        if max.is_some_and(|max| max < min) {
            self.session.error(place, "this repetition has its bounds the wrong way round");
            return Expr::EMPTY;
        }
        if max == Some(0) {
            self.comments.within(node.span().range().end - 1);
            return Expr::Comment(Comment::inline(node.text()));
        }
        let element = self.element(&parts[1..]);
        if text.contains('#') {
            self.list(element, min, max, place)
        } else {
            repeat(element, min, max)
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(productions: &'a mut Productions, session: &'a mut Session) -> Self {
        let (comments, current, prose) = Default::default();
        Self { productions, session, file: 0, comments, current, prose }
    }

    pub fn report(self) {
        let help = "import the file that defines it with this one, or fill it in";
        self.session.warn_each(&self.prose, "this is prose, so it matches nothing", help);
    }

    fn place(&self, node: Node) -> Place {
        Place::new(self.file, node.span().range())
    }

    fn element(&mut self, parts: &[Node]) -> Expr {
        let (text, place) = (parts[0].text(), self.place(parts[0]));
        match parts[0].kind() {
            Kind::Name => Expr::Name(self.productions.scope.resolve(text, place)),
            Kind::String => self.string(text, place),
            Kind::Value => self.value(text, place),
            Kind::Prose => self.prose(text, place),
            _ if text == "[" => self.alternatives(parts[1]).repeat(0, Some(1)),
            _ => self.alternatives(parts[1]),
        }
    }

    fn string(&mut self, text: &str, place: Place) -> Expr {
        let (prefix, content) = text[..text.len() - 1].split_once('"').unwrap_or_default();
        // A web page has no-break spaces for the spaces of the RFC.
        let content = content.replace('\u{a0}', " ");
        if !content.is_ascii() {
            self.session
                .error(place, "a string in ABNF has only ASCII")
                .help("write other characters as values, such as `%xE9`");
        }
        if prefix.eq_ignore_ascii_case("%s") { exact(&content) } else { any_case(&content) }
    }

    fn value(&mut self, text: &str, place: Place) -> Expr {
        let radix = match &text[..2] {
            "%b" | "%B" => 2,
            "%d" | "%D" => 10,
            _ => 16,
        };
        let number = |digits| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX);
        let mut items = Vec::new();
        for part in text[2..].split('.') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (number(first), number(last));
            let class = class::code_points(first, last);
            if first > last {
                self.session.error(place, "this range has its bounds the wrong way round");
            } else if class.ranges().is_empty() || last > char::MAX.into() {
                let text = "no input has a value that is a surrogate, or is past Unicode";
                self.session.warning(place, text);
            }
            items.push(if class.ranges().is_empty() {
                unmatched(text)
            } else {
                class::expr(&class)
            });
        }
        Expr::sequence(items)
    }

    fn prose(&mut self, text: &str, place: Place) -> Expr {
        let scope = &self.productions.scope;
        // `Host = uri-host` and `uri-host = <host, see [URI]>` are not about the same `host`.
        let name = referenced(text).and_then(|name| match text.contains(',') {
            true => scope.find_elsewhere(name, self.file),
            false => scope.find(name, self.file),
        });
        match name.filter(|&name| name != self.current) {
            Some(name) => Expr::Name(name.to_owned()),
            None => {
                self.prose.push(place);
                unmatched(text)
            }
        }
    }

    /// As RFC 9110 has a recipient read a list: empty elements are allowed, and do not count.
    fn list(&mut self, element: Expr, min: u32, max: Option<u32>, place: Place) -> Expr {
        if size(&element) > MOST_ITEMS {
            self.session.error(place, "this list is too large to write out");
            return Expr::EMPTY;
        }
        let space = Expr::Name(self.productions.scope.resolve("OWS", place));
        let comma = Expr::sequence([space.clone(), exact(","), space]);
        let optional = |it: Expr| it.repeat(0, Some(1));
        if (min, max) == (0, None) {
            let more = Expr::sequence([comma, optional(bare(&element))]).repeat(0, None);
            return Expr::sequence([optional(element), more]);
        }
        let next = Expr::sequence([comma.clone().repeat(1, None), bare(&element)]);
        let more = repeat(next, min.saturating_sub(1), max.map(|max| max - 1));
        let elements = Expr::sequence([element, more, comma.clone().repeat(0, None)]);
        Expr::sequence([
            comma.repeat(0, None),
            if min == 0 { optional(elements) } else { elements },
        ])
    }
}

/// The rule that prose such as `<pchar>` or `<host, see [URI]>` names.
pub fn referenced(prose: &str) -> Option<&str> {
    let name = prose.strip_prefix('<')?.split([',', '>']).next()?.trim();
    (!name.contains(char::is_whitespace)).then_some(name)
}

fn unmatched(text: &str) -> Expr {
    Expr::sequence([nothing(), Expr::Comment(Comment::inline(&format!("TODO: {text}")))])
}
