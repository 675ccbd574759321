//! From a pattern's syntax tree to its meaning, within the budget.
//!
//! regex-syntax's own translation cannot be stopped, and a short pattern can keep it busy for
//! minutes: it folds the case of a class one code point at a time, and sorts a union again for
//! each member. So the tree is walked here, and regex-syntax is given only its leaves.

mod classes;

use regex_syntax::ast::{self, Ast, Flag, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Capture, Class, Hir, HirKind, Repetition};

use super::FaultKind;
use super::budget::Budget;
pub(super) use classes::Classes;

/// Bounds the recursion of every walk over a pattern.
const MAX_NESTING: u32 = 128;
/// The syntax tree takes a few hundred bytes for each byte of a pattern.
const STEPS_PER_BYTE: usize = 12;

#[derive(Clone, Copy)]
struct Flags {
    unicode: bool,
    ignore_case: bool,
    ignore_whitespace: bool,
    dot_matches_new_line: bool,
    crlf: bool,
    swap_greed: bool,
}

struct Translator<'a> {
    pattern: &'a str,
    /// Whether the input is UTF-8.
    text: bool,
    flags: Flags,
    classes: &'a mut Classes,
    budget: &'a mut Budget,
}

/// `text` says that the input is UTF-8, and `crlf` that a carriage return ends a line too.
pub(super) fn translate(
    pattern: &str,
    text: bool,
    crlf: bool,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<Hir, FaultKind> {
    // The parser keeps the names of groups in a sorted vector, which takes quadratic time.
    let names = pattern.matches("?<").count() + pattern.matches("?P<").count();
    budget.spend(STEPS_PER_BYTE * pattern.len() + names.saturating_mul(names / 128))?;
    let tree = ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(pattern);
    let tree = tree.map_err(|error| bad_pattern(error.kind(), error.span()))?;
    let flags = Flags {
        unicode: text,
        ignore_case: false,
        ignore_whitespace: false,
        dot_matches_new_line: false,
        crlf,
        swap_greed: false,
    };
    Translator { pattern, text, flags, classes, budget }.expression(&tree)
}

fn bad_pattern(reason: &dyn std::fmt::Display, span: &ast::Span) -> FaultKind {
    FaultKind::BadPattern { reason: reason.to_string(), at: span.start.offset..span.end.offset }
}

impl Translator<'_> {
    fn expression(&mut self, tree: &Ast) -> Result<Hir, FaultKind> {
        match tree {
            Ast::Flags(set) => {
                self.set_flags(&set.flags);
                Ok(Hir::empty())
            }
            Ast::Group(group) => self.group(group),
            Ast::Repetition(repetition) => self.repetition(repetition),
            Ast::Concat(concat) => Ok(Hir::concat(self.each(&concat.asts)?)),
            Ast::Alternation(alternation) => self.alternation(&alternation.asts),
            Ast::ClassUnicode(_) | Ast::ClassPerl(_) | Ast::ClassBracketed(_)
                if self.flags.unicode =>
            {
                Ok(Hir::class(Class::Unicode(self.class(tree)?)))
            }
            _ => self.leaf(tree, self.flags.ignore_case),
        }
    }

    /// Joining expressions copies their literals and lists, once for each level of nesting.
    fn each(&mut self, trees: &[Ast]) -> Result<Vec<Hir>, FaultKind> {
        let mut all = Vec::new();
        for tree in trees {
            let hir = self.expression(tree)?;
            self.budget.spend(1 + hir.kind().subs().len())?;
            all.push(hir);
        }
        Ok(all)
    }

    fn set_flags(&mut self, set: &ast::Flags) {
        for (flag, state) in [
            (Flag::Unicode, &mut self.flags.unicode),
            (Flag::CaseInsensitive, &mut self.flags.ignore_case),
            (Flag::IgnoreWhitespace, &mut self.flags.ignore_whitespace),
            (Flag::DotMatchesNewLine, &mut self.flags.dot_matches_new_line),
            (Flag::CRLF, &mut self.flags.crlf),
            (Flag::SwapGreed, &mut self.flags.swap_greed),
        ] {
            *state = set.flag_state(flag).unwrap_or(*state);
        }
    }

    fn group(&mut self, group: &ast::Group) -> Result<Hir, FaultKind> {
        let outer = self.flags;
        if let GroupKind::NonCapturing(flags) = &group.kind {
            self.set_flags(flags);
        }
        let sub = self.expression(&group.ast)?;
        self.flags = outer;
        Ok(match group.capture_index() {
            Some(index) => Hir::capture(Capture { index, name: None, sub: Box::new(sub) }),
            None => sub,
        })
    }

    fn repetition(&mut self, repetition: &ast::Repetition) -> Result<Hir, FaultKind> {
        let sub = Box::new(self.expression(&repetition.ast)?);
        let (min, max) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        let greedy = repetition.greedy != self.flags.swap_greed;
        Ok(Hir::repetition(Repetition { min, max, greedy, sub }))
    }

    /// `Hir::alternation` joins the classes that end its choices, sorting the union each time.
    fn alternation(&mut self, trees: &[Ast]) -> Result<Hir, FaultKind> {
        let choices = self.each(trees)?;
        let mut union = 0;
        for choice in &choices {
            let last = match choice.kind() {
                HirKind::Concat(parts) => &parts[parts.len() - 1],
                _ => choice,
            };
            if let HirKind::Class(Class::Unicode(class)) = last.kind() {
                union = self.classes.ranges.min(union + class.ranges().len());
                self.budget.spend(union)?;
            }
        }
        Ok(Hir::alternation(choices))
    }

    /// What regex-syntax makes of a piece that has no expression inside it.
    fn leaf(&mut self, tree: &Ast, ignore_case: bool) -> Result<Hir, FaultKind> {
        let mut translator = TranslatorBuilder::new()
            .utf8(self.text)
            .unicode(self.flags.unicode)
            .case_insensitive(ignore_case)
            .dot_matches_new_line(self.flags.dot_matches_new_line)
            .crlf(self.flags.crlf)
            .build();
        let hir = translator.translate(self.pattern, tree);
        let hir = hir.map_err(|error| bad_pattern(error.kind(), error.span()))?;
        if let HirKind::Class(Class::Unicode(class)) = hir.kind() {
            self.classes.ranges += class.ranges().len();
            self.budget.spend(class.ranges().len())?;
        }
        Ok(hir)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_patterns_mean_what_regex_syntax_says() {
        let pieces: Vec<&str> = r"a k K ß é σ . \w \D \s \p{Lu} \P{Ll} \p{sc!=Greek} \p{Zl} \p{No!}
            \xFF [ [ [^ ] ] ] a-z && -- ~~ [:upper:] [:^lower:] [k] [^σ] ( (?: (?i: (?-u: ) ) | | *
            +? {2} {1,3} {2,} (?i) (?i) (?-i) (?s) (?R) (?U) (?u) (?x) \b"
            .split_whitespace()
            .collect();
        let (mut seed, mut classes, mut valid) = (1_u64, Classes::default(), 0);
        for round in 0..2000 {
            let mut pattern = String::from(["", "(?i)", "(?i)[", "[^"][round % 4]);
            for _ in 0..1 + round % 5 {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                pattern += pieces[(seed >> 33) as usize % pieces.len()];
            }
            pattern += ["", "]"][round % 4 / 2];
            let text = round % 7 != 0;
            let ours = translate(&pattern, text, false, &mut classes, &mut Budget::default());
            let mut parser = regex_syntax::ParserBuilder::new().unicode(text).utf8(text).build();
            valid += usize::from(ours.is_ok());
            assert_eq!(ours.ok(), parser.parse(&pattern).ok(), "{pattern}");
        }
        assert!(valid > 1000, "only {valid} patterns are valid");
    }
}
