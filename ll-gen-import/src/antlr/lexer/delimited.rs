//! Finds the tokens that `until` and `nested` can stand for. Such a token wins as soon as its opener
//! matches, so no other token of its mode may be able to start with that.

use super::entries::Entry;
use super::language::Language;
use super::{Patterns, literal};
use crate::Session;
use crate::antlr::ast::{Count, Element};
use crate::antlr::characters::{complement, has_cases};
use crate::antlr::facts::Facts;

pub struct Delimiters {
    pub opener: String,
    pub closer: String,
    pub nests: bool,
}

impl Patterns {
    pub(super) fn find_delimited(
        &mut self,
        entries: &[Entry],
        facts: &Facts<'_>,
        session: &mut Session,
    ) {
        let mut languages = None;
        for entry in entries {
            let Some(found) = self.delimiters(&entry.key) else { continue };
            let is_used = |(name, body): (&String, &Element)| {
                *name != entry.key && body.references().contains(&entry.key.as_str())
            };
            if self.definitions.iter().any(is_used) || entries.iter().any(|it| it.joins(entry)) {
                continue;
            }
            let languages = languages.get_or_insert_with(|| {
                Vec::from_iter(entries.iter().map(|it| self.language(&it.key)))
            });
            let rivals = entries.iter().zip(&*languages);
            let rivals = Vec::from_iter(
                rivals.filter(|(it, _)| it.mode == entry.mode && it.key != entry.key),
            );
            if rivals.iter().any(|(_, language)| !language.after(&found.opener).is_empty()) {
                continue;
            }
            if found.nests {
                session
                    .warning(
                        entry.place,
                        format!("in `{}`, each opener now needs its closer", entry.key),
                    )
                    .note("ANTLR reads an opener that is never closed as other text");
            } else if can_be_other_tokens(&found.opener, &rivals, facts) {
                continue;
            }
            self.delimited.insert(entry.key.clone(), found);
        }
    }

    /// For `'/*' .*? '*/'`, `'/*' (SELF | .)*? '*/'` and `'(' (SELF | ~[()])* ')'`.
    fn delimiters(&self, name: &str) -> Option<Delimiters> {
        let [opener, Element::Repeat { body, count: Count::Star, is_lazy }, closer] =
            self.definitions[name].bare().items()[..]
        else {
            return None;
        };
        let text = |element| {
            let (text, ignores_case) = literal(element, &self.definitions)?;
            // A closer takes `$` for a group, and a letter would have rivals in each of its cases.
            (!text.contains('$')
                && !((ignores_case || self.ignores_case) && text.chars().any(has_cases)))
            .then(|| text.to_owned())
        };
        let (opener, closer) = (text(opener)?, text(closer)?);
        let nests = match (body.bare(), is_lazy) {
            // A set says as much of a closer of one character.
            (Element::Any, true) if closer.chars().count() > 1 => false,
            (Element::Choice(pair), _) if pair.len() == 2 && opener != closer => {
                let own = pair.iter().position(|it| it.bare().is_reference_to(name))?;
                let ends = Vec::from_iter(
                    [&opener, &closer]
                        .iter()
                        .flat_map(|it| it.chars())
                        .map(|it| (it.into(), it.into())),
                );
                match pair[1 - own].bare() {
                    Element::Any if *is_lazy => true,
                    Element::Set(set) if ends.len() == 2 && set.ranges() == complement(&ends) => {
                        true
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Delimiters { opener, closer, nests })
    }
}

/// Whether an opener that is never closed may be part of a valid input, as `/*` is in C's `a /*p`.
fn can_be_other_tokens(opener: &str, rivals: &[(&Entry, &Language)], facts: &Facts<'_>) -> bool {
    for (split, next) in opener.char_indices().skip(1) {
        let firsts = rivals.iter().filter(|(_, it)| it.after(&opener[..split]).accept());
        let seconds = rivals.iter().filter(|(_, it)| !it.after(&next.to_string()).is_empty());
        for (first, _) in firsts {
            let may_follow = |(second, _): &(&Entry, _)| {
                second.is_skip || facts.may_follow(&first.kind, &second.kind)
            };
            if first.is_skip || !first.actions.is_empty() || seconds.clone().any(may_follow) {
                return true;
            }
        }
    }
    false
}
