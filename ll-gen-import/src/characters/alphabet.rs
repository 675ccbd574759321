//! Turns classes into tokens of one character each.
//!
//! The classes are cut into disjoint parts, and each part is a token. A single character is a
//! literal, and a soft keyword of the part that has it, so it does not cut that part:
//!
//! ```text
//! number = "0" / %x31-39 *%x30-39 ["7"]    number = "0" | DIGIT_1_9 ("0" | DIGIT_1_9)* "7"?;
//!                                          token DIGIT_1_9 = r"[1-9]";
//!                                          soft DIGIT_1_9 "7";
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::class::{self, Class};
use crate::model::{Declaration, Definition, Expr, Role};
use crate::productions::{Productions, transform};
use crate::write::literal;

const BYTE_ORDER_MARK: char = '\u{feff}';

struct Alphabet {
    bytes: bool,
    /// Whether no class tells the cases of a letter apart, so that `#[ignore_case]` can serve.
    ignores_case: bool,
    /// The parts that are no literals, with their names.
    tokens: Vec<(String, Class)>,
    literals: BTreeSet<char>,
    /// The literals that no token has.
    loose: Vec<char>,
}

/// Gives the attributes that the header needs, and the declarations that the rules do.
pub fn make_tokens(productions: &mut Productions, bytes: bool) -> (Vec<String>, Vec<Declaration>) {
    let mut classes = BTreeMap::new();
    productions.list.iter().for_each(|it| class::collect(&it.definition.body, &mut classes));
    let alphabet = Alphabet::new(&classes, bytes, productions);
    let (mut spellings, mut letters) = (BTreeMap::new(), Vec::new());
    for (pattern, class) in &classes {
        let mut spelling = alphabet.spell(class);
        if is_letter(class) && !alphabet.ignores_case {
            let name = productions.scope.names.fresh(&class::first(class).to_string());
            let body = std::mem::replace(&mut spelling, Expr::Name(name.clone()));
            let attributes = vec!["inline".to_owned()];
            letters.push(Definition { attributes, ..Definition::new(Role::Rule, name, body) });
        }
        spellings.insert(pattern, spelling);
    }
    for production in &mut productions.list {
        transform(&mut production.definition.body, &mut |expr| {
            if let Expr::Pattern(pattern) = expr {
                *expr = spellings[pattern].clone();
            }
        });
    }
    let closing = productions.pending.len();
    if !letters.is_empty() {
        productions.section("Letters that match in either case.");
        productions.pending.extend(letters.into_iter().map(Declaration::Definition));
    }
    alphabet.declare(productions);
    let attributes = [(bytes, "bytes"), (alphabet.ignores_case, "ignore_case")];
    let attributes = attributes.iter().filter(|it| it.0).map(|it| it.1.to_owned()).collect();
    (attributes, productions.pending.split_off(closing))
}

impl Alphabet {
    fn new(classes: &BTreeMap<String, Class>, bytes: bool, productions: &mut Productions) -> Self {
        let ignores_case = classes.values().any(is_letter) && classes.values().all(has_both_cases);
        let (tokens, literals, loose) = Default::default();
        let mut alphabet = Self { bytes, ignores_case, tokens, literals, loose };
        let large = classes.values().filter(|it| alphabet.as_literals(it).is_none());
        let parts = class::partition(large);
        for class in classes.values().chain(&parts) {
            alphabet.literals.extend(alphabet.as_literals(class).unwrap_or_default());
        }
        for part in parts {
            if alphabet.as_literals(&part).is_none() {
                alphabet.tokens.push((productions.scope.names.fresh(&name(&part)), part));
            }
        }
        // A parser skips a mark at the start of its input unless a token matches there.
        let start = if bytes { '\u{ef}' } else { BYTE_ORDER_MARK };
        if !classes.values().any(|it| class::contains(it, start)) {
            let mark = class::range(start, start);
            alphabet.tokens.push((productions.scope.names.fresh("BYTE_ORDER_MARK"), mark));
        }
        let is_loose =
            |&it: &char| !alphabet.tokens.iter().any(|token| class::contains(&token.1, it));
        alphabet.loose = alphabet.literals.iter().copied().filter(is_loose).collect();
        alphabet
    }

    fn as_literals(&self, class: &Class) -> Option<Vec<char>> {
        let mut few = class::few(class).filter(|_| !self.bytes || class.is_ascii())?;
        few.retain(|it| !(self.ignores_case && it.is_ascii_uppercase()));
        Some(few)
    }

    fn spell(&self, class: &Class) -> Expr {
        let quoted = |character: char| Expr::Literal(character.to_string());
        if let Some(few) = self.as_literals(class) {
            return Expr::choice(few.into_iter().map(quoted).collect());
        }
        let tokens = self.tokens.iter().map(|it| (class::first(&it.1), Expr::Name(it.0.clone())));
        let mut all = Vec::from_iter(tokens.chain(self.loose.iter().map(|&it| (it, quoted(it)))));
        all.sort_by_key(|it| it.0);
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for (first, expr) in all {
            if class::contains(class, first) { inside.push(expr) } else { outside.push(expr) }
        }
        match outside.len() {
            0 if inside.len() > 1 => Expr::Any,
            1.. if 2 * outside.len() < inside.len() => {
                Expr::Complement(Box::new(Expr::choice(outside)))
            }
            _ => Expr::choice(inside),
        }
    }

    fn declare(&self, productions: &mut Productions) {
        let unit = if self.bytes { "byte" } else { "character" };
        productions.section(&format!("Each token is one {unit}, and no two tokens overlap. If a rule quotes a {unit} that a token\n\
             has, `soft` must list it, so that it still counts as that token too."
        ));
        for (name, class) in &self.tokens {
            let mut definition = Definition::new(Role::Token, name, class::expr(class));
            if name.starts_with("BYTE_ORDER_MARK") {
                productions
                    .note("Without this, a mark at the start of the input would be skipped.");
                definition.attributes.push("allow(unused_token)".to_owned());
            }
            productions.pending.push(Declaration::Definition(definition));
            let inside = self.literals.iter().filter(|&&it| class::contains(class, it));
            let soft = Vec::from_iter(inside.map(|it| literal(&it.to_string())));
            if !soft.is_empty() {
                let text = format!("soft {name} {};", soft.join(" "));
                productions.pending.push(Declaration::Verbatim(text));
            }
        }
    }
}

/// Whether it is one letter, in both cases.
fn is_letter(class: &Class) -> bool {
    let first = class::first(class);
    first.is_ascii_alphabetic() && *class == class::both_cases(first)
}

fn has_both_cases(class: &Class) -> bool {
    let has = |letter| class::contains(class, letter);
    ('a'..='z').all(|letter| has(letter) == has(letter.to_ascii_uppercase()))
}

/// Names a part after its first range: `DIGIT_1_9`, `LETTER_A_F`, `X80_FF`, `X23_26_ETC`.
fn name(part: &Class) -> String {
    let (first, last) = (class::first(part), part.ranges()[0].end());
    let (kind, ranges) = match (first, last) {
        ('0'..='9', '0'..='9') => ("DIGIT", 1),
        ('A'..='Z', 'A'..='Z') if has_both_cases(part) => ("LETTER", 2),
        ('A'..='Z', 'A'..='Z') => ("UPPER", 1),
        ('a'..='z', 'a'..='z') => ("LOWER", 1),
        _ => ("", 1),
    };
    let stem = match kind {
        "" if first == last => format!("X{:02X}", u32::from(first)),
        "" => format!("X{:02X}_{:02X}", u32::from(first), u32::from(last)),
        _ => format!("{kind}_{first}_{last}").to_ascii_uppercase(),
    };
    if part.ranges().len() > ranges { stem + "_ETC" } else { stem }
}
