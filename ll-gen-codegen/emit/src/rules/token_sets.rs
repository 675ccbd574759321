//! Names for large sets of tokens, such as `__first_of_expr!()`.
//!
//! A name is a macro that expands to an or-pattern, so rustc sees the same `match` as if the set
//! were spelled out.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::FunctionId;
use ll_gen_grammar::{Grammar, TokenSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::Cursor;
use crate::words::Words;

/// A smaller set is always spelled out.
const MIN_NAMED: usize = 3;
/// A smaller set may be the FIRST set of an unrelated rule by chance.
const MIN_UNRELATED: usize = 5;
/// A larger set gets a name even if no rule suggests one.
const MAX_SPELLED_OUT: usize = 6;
/// How many tokens may be spelled out beside a name.
const MAX_EXTRA: usize = 2;

#[derive(Default)]
pub struct TokenSets {
    sets: Vec<NamedSet>,
    names: Words,
    /// The definitions of the names in use.
    pub macros: TokenStream,
}

struct NamedSet {
    tokens: TokenSet,
    size: usize,
    kind: Kind,
    function: FunctionId,
    hint: String,
    /// Its macro, once that is defined.
    name: Option<Ident>,
}

/// What a set is to its function.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    First,
    Follow,
    /// One of its decisions tests for it.
    Tested,
}

impl TokenSets {
    /// `analysis` is from before the transforms, which do not keep FOLLOW sets.
    pub fn new(grammar: &Grammar, analysis: &Analysis) -> Self {
        let (mut named, stems) = (Self::default(), crate::stems(grammar));
        for (id, function) in analysis.program.functions.entries() {
            let (rule, sets) = (&stems[function.rule], &analysis.sets);
            named.add(&sets.first[function.body], Kind::First, id, format!("first_of_{rule}"));
            named.add(&sets.follow[function.body], Kind::Follow, id, format!("follow_of_{rule}"));
        }
        named
    }

    /// The pattern for a set that is not empty. A set of the function `related` is the best name
    /// for it, and `hint` is the last resort.
    pub fn pattern(
        &mut self,
        cursor: &Cursor,
        tokens: &TokenSet,
        related: FunctionId,
        hint: &str,
    ) -> TokenStream {
        let index = match self.closest(tokens, related) {
            Some(index) => index,
            None if tokens.len() <= MAX_SPELLED_OUT => return cursor.pattern(tokens),
            None => self.add(tokens, Kind::Tested, related, hint.to_owned()),
        };
        let set = &mut self.sets[index];
        let name = set.name.get_or_insert_with(|| {
            let unit = if cursor.is_fused() { "_bytes" } else { "" };
            let name = format_ident!("__{}", self.names.claim(&format!("{}{unit}", set.hint)));
            let pattern = cursor.pattern(&set.tokens);
            self.macros.extend(quote!(macro_rules! #name { () => { #pattern }; }));
            name
        });
        let extra = tokens.without(&set.tokens);
        if extra.is_empty() {
            return quote!(#name!());
        }
        let extra = cursor.pattern(&extra);
        quote!(#name!() | #extra)
    }

    fn add(&mut self, tokens: &TokenSet, kind: Kind, function: FunctionId, hint: String) -> usize {
        let (tokens, size) = (tokens.clone(), tokens.len());
        self.sets.push(NamedSet { tokens, size, kind, function, hint, name: None });
        self.sets.len() - 1
    }

    /// The subset of `tokens` that leaves the fewest of them to spell out.
    fn closest(&self, tokens: &TokenSet, related: FunctionId) -> Option<usize> {
        let size = tokens.len();
        let (mut closest, mut lowest) = (None, usize::MAX);
        for (index, set) in self.sets.iter().enumerate() {
            let is_related = set.function == related;
            let min_size = match set.kind {
                _ if is_related => MIN_NAMED,
                Kind::First => MIN_UNRELATED,
                Kind::Follow | Kind::Tested => continue,
            };
            let max_extra =
                if set.kind != Kind::Tested && size > MAX_SPELLED_OUT { MAX_EXTRA } else { 0 };
            if set.size < min_size || !(set.size..=set.size + max_extra).contains(&size) {
                continue;
            }
            let cost = 2 * (size - set.size) + usize::from(!is_related);
            if cost < lowest && set.tokens.without(tokens).is_empty() {
                (closest, lowest) = (Some(index), cost);
            }
        }
        closest
    }
}
