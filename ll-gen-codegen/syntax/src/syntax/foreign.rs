//! Foreign syntax: the spellings of other tools, each reported with ll-gen's own.

use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;

const CHARACTERS: (&str, &str) = (
    "rules are made of tokens, not of characters",
    "declare a token with a pattern, as in `token LETTER = r\"[a-z]\";`",
);

/// What cannot start an item, with its message and help.
const NOT_ITEMS: &[(&str, (&str, &str))] = &[
    (".", CHARACTERS),
    (
        "$",
        (
            "ll-gen has no atomic rules",
            "declare a token with a pattern, as in `token WORD = r\"[a-z]+\";`",
        ),
    ),
    ("^", ("a literal cannot ignore case on its own", "put `#[ignore_case]` on the grammar")),
    (
        "<",
        ("names and bindings have no angle brackets", "write `name`, or `value:name` to bind it"),
    ),
    ("'", ("single quotes hold one character only", "write the literal in double quotes")),
    ("%empty", ("the empty alternative is not `%empty`", "write nothing, or `ε`")),
    (
        "%prec",
        ("there is no `%prec`", "list the operator in a `prefix` level of a `precedence` block"),
    ),
];

impl Parser<'_> {
    /// `=`, `::=`, or what other tools have in their place.
    pub fn defining_sign(&mut self) -> Parse<()> {
        if !self.sees("=>") && self.eat("=") || self.eat("::=") {
            return Ok(());
        }
        let start = self.at;
        let Some(sign) = [":=", ":", "<-", "←", "->", "→", "=>"].iter().find(|sign| self.eat(sign))
        else {
            return Err(self.expected("`=`"));
        };
        let message = format!("a definition is written with `=`, not `{sign}`");
        self.foreign_syntax(start, &message, "write `name = …;`");
        Ok(())
    }

    /// Takes a `|`, or a `/` in its place.
    pub fn eat_bar(&mut self) -> bool {
        let start = self.at;
        if self.eat("/") {
            let help = "write `a | b`; their order matters only under `#[ordered]`";
            self.foreign_syntax(start, "alternatives are separated by `|`, not `/`", help);
            return true;
        }
        self.eat("|")
    }

    /// Takes a sign that other tools put between the items of a sequence.
    ///
    /// Only spacing tells pest's `a ~ b` from `a ~b`, which is `a` and then any token but `b`. So
    /// after an item, a `~` is ll-gen's only with a gap before it and none after it.
    pub fn eat_sequence_sign(&mut self, follows_item: bool) -> bool {
        let start = self.at;
        let is_prefix = !follows_item || self.peek().spaced && !self.token(start + 1).spaced;
        let sign = if self.sees("~") && !is_prefix { "~" } else { "," };
        if !self.eat(sign) {
            return false;
        }
        let message = format!("the items of a sequence have no `{sign}` between them");
        let mut help = "write them one after the other, as in `a b`".to_owned();
        if sign == "~" {
            help += "; for any token but `b`, write `a ~b` or `a (~b)`";
        }
        self.foreign_syntax(start, &message, &help);
        true
    }

    /// Whether the `..` of a range of characters is next, and not two tokens of any kind.
    pub fn sees_range(&self) -> bool {
        self.sees("..") && self.peek().joint
    }

    /// Reports that no item starts here.
    pub fn not_an_item(&mut self) -> Reported {
        let start = self.at;
        let matches = |sign: &str| {
            let (punct, word) = sign.split_at(1);
            self.sees(punct) && (word.is_empty() || self.token(start + 1).is_word(word))
        };
        let Some((_, (message, help))) = NOT_ITEMS.iter().find(|(sign, _)| matches(sign)) else {
            return self.expected("a token, a rule or a group");
        };
        self.bump();
        self.foreign_syntax(start, message, help);
        Reported
    }

    /// pest and LALRPOP wrap a rule's body in braces. Here that is a repetition, which would go
    /// unnoticed once the rule's errors are mended. So each error from number `first` on says so.
    pub fn warn_of_braces(&mut self, first: usize) {
        for error in self.diagnostics.since(first) {
            error.help(
                "`{ }` means repetition: if the braces only wrap the rule's body, leave them out",
            );
        }
    }

    /// Reports the tokens from `start` on as foreign syntax.
    pub fn foreign_syntax(&mut self, start: usize, message: &str, help: &str) {
        self.report(Code::ForeignSyntax, self.loc_from(start), message).help(help);
    }
}
