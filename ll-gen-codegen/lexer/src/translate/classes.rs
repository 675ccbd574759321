//! Classes of Unicode characters.

use regex_syntax::ast::{
    self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem, ClassUnicodeKind,
};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::Translator;
use crate::FaultKind;
use crate::interner::Interner;

/// A look-up by value, such as `\p{Age=15.0}`, may join dozens of tables.
const STEPS_PER_PROPERTY_VALUE: usize = 10_000;
/// Every character that has another case is in this class.
const CASED: &str = r"\p{Changes_When_Casemapped}";

/// The classes that a grammar's patterns have had so far, so that each is worked out once.
#[derive(Default)]
pub(crate) struct Classes {
    /// The flags and the text of each.
    texts: Interner,
    classes: Vec<Option<ClassUnicode>>,
    /// The ranges of all classes together. No union of them has more.
    pub(super) ranges: usize,
    cased: Option<ClassUnicode>,
}

impl Translator<'_> {
    /// A class of characters, looked up by its text if it has been seen before.
    pub(super) fn class(&mut self, tree: &Ast) -> Result<ClassUnicode, FaultKind> {
        let mut key = vec![self.flags.ignore_case.into(), self.flags.ignore_whitespace.into()];
        for byte in self.pattern[tree.span().start.offset..tree.span().end.offset].bytes() {
            key.push(byte.into());
        }
        let number = self.classes.texts.intern(&key);
        self.classes.classes.resize(self.classes.texts.len(), None);
        let class = match self.classes.classes[number].take() {
            Some(class) => class,
            None => self.new_class(tree)?,
        };
        self.budget.spend(class.ranges().len() / 2)?;
        Ok(self.classes.classes[number].insert(class).clone())
    }

    fn new_class(&mut self, tree: &Ast) -> Result<ClassUnicode, FaultKind> {
        let class = match tree {
            Ast::ClassBracketed(bracketed) => self.bracketed(bracketed)?,
            Ast::ClassUnicode(property) => {
                if let ClassUnicodeKind::NamedValue { .. } = property.kind {
                    self.budget.spend(STEPS_PER_PROPERTY_VALUE)?;
                }
                self.named_class(tree, property.is_negated())?
            }
            // `\d`, `\s` and `\w` have all cases already.
            _ => characters(self.leaf(tree, false)?),
        };
        self.classes.ranges += class.ranges().len();
        Ok(class)
    }

    /// Case is folded before a class is negated.
    fn named_class(&mut self, tree: &Ast, negated: bool) -> Result<ClassUnicode, FaultKind> {
        let mut class = characters(self.leaf(tree, false)?);
        if self.flags.ignore_case {
            class = negated_if(negated, self.folded(negated_if(negated, class))?);
        }
        Ok(class)
    }

    fn bracketed(&mut self, class: &ast::ClassBracketed) -> Result<ClassUnicode, FaultKind> {
        Ok(negated_if(class.negated, self.set(&class.kind)?))
    }

    fn set(&mut self, set: &ClassSet) -> Result<ClassUnicode, FaultKind> {
        match set {
            ClassSet::Item(item) => {
                let mut ranges = Vec::new();
                self.add_item(item, &mut ranges)?;
                self.budget.spend(2 * ranges.len())?;
                self.folded(ClassUnicode::new(ranges))
            }
            ClassSet::BinaryOp(operation) => {
                let (mut left, right) = (self.set(&operation.lhs)?, self.set(&operation.rhs)?);
                self.budget.spend(2 * (left.ranges().len() + right.ranges().len()))?;
                match operation.kind {
                    ClassSetBinaryOpKind::Intersection => left.intersect(&right),
                    ClassSetBinaryOpKind::Difference => left.difference(&right),
                    ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
                }
                Ok(left)
            }
        }
    }

    fn add_item(
        &mut self,
        item: &ClassSetItem,
        ranges: &mut Vec<ClassUnicodeRange>,
    ) -> Result<(), FaultKind> {
        let class = match item {
            ClassSetItem::Empty(_) => return Ok(()),
            ClassSetItem::Literal(one) => {
                ranges.push(ClassUnicodeRange::new(one.c, one.c));
                return Ok(());
            }
            ClassSetItem::Range(range) => {
                ranges.push(ClassUnicodeRange::new(range.start.c, range.end.c));
                return Ok(());
            }
            ClassSetItem::Union(union) => {
                for item in &union.items {
                    self.add_item(item, ranges)?;
                }
                return Ok(());
            }
            ClassSetItem::Ascii(ascii) => {
                let kind = ClassSet::Item(item.clone());
                let alone = ast::ClassBracketed { span: ascii.span, negated: false, kind };
                self.named_class(&Ast::class_bracketed(alone), ascii.negated)?
            }
            ClassSetItem::Unicode(class) => self.class(&Ast::class_unicode(class.clone()))?,
            ClassSetItem::Perl(class) => self.class(&Ast::class_perl(class.clone()))?,
            ClassSetItem::Bracketed(class) => self.bracketed(class)?,
        };
        ranges.extend_from_slice(class.ranges());
        Ok(())
    }

    /// Under `(?i)`, adds the other cases of the members. Only a few thousand characters have any.
    fn folded(&mut self, mut class: ClassUnicode) -> Result<ClassUnicode, FaultKind> {
        if !self.flags.ignore_case {
            return Ok(class);
        }
        let cased = self.classes.cased.get_or_insert_with(|| {
            characters(regex_syntax::parse(CASED).expect("regex-syntax has its Unicode tables"))
        });
        let mut members = class.clone();
        members.intersect(cased);
        let mut steps = (cased.ranges().len() + class.ranges().len()) / 2;
        let is_closed = members == *cased;
        if !is_closed {
            for range in members.ranges() {
                steps += 4 * range.len();
            }
        }
        self.budget.spend(steps)?;
        if !is_closed {
            members.case_fold_simple();
            class.union(&members);
        }
        Ok(class)
    }
}

fn negated_if(negated: bool, mut class: ClassUnicode) -> ClassUnicode {
    if negated {
        class.negate();
    }
    class
}

/// The class behind a translated one. regex-syntax makes a class of one character a literal, and
/// an empty class one of bytes.
fn characters(hir: Hir) -> ClassUnicode {
    let mut ranges = Vec::new();
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => return class,
        HirKind::Literal(literal) => {
            for character in String::from_utf8_lossy(&literal.0).chars() {
                ranges.push(ClassUnicodeRange::new(character, character));
            }
        }
        _ => {}
    }
    ClassUnicode::new(ranges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_outside_the_cased_class_has_another_case() {
        let uncased = negated_if(true, characters(regex_syntax::parse(CASED).unwrap()));
        let mut folded = uncased.clone();
        folded.case_fold_simple();
        assert_eq!(folded, uncased);
    }
}
