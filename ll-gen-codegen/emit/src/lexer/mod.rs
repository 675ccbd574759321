//! The module `__lexer`: the lexer's table, and its common paths as code. Each mode other than
//! `main` has a module of the same shape inside it, or shares one with a mode that lexes alike.
//!
//! It does not import the user's items, so the prelude's names mean what they should.

mod graph;
mod layout;
mod states;

use ll_gen_grammar::{Grammar, TokenId, TokenSet};
use ll_gen_lexer::{ByteSet, Form, Lexer, StateId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::bytes;
use super::cursor::{Cursor, Mode};
use super::fusion::{Fusion, first_bytes};
use super::tokens::Tokens;
use graph::{Graph, Way};
use layout::Layout;
use states::States;

/// A token that the grammar takes in more places than this is scanned by a call.
const MAX_INLINED_USES: usize = 3;

pub(super) fn module(grammar: &Grammar, lexers: &[Lexer], cursor: &Cursor) -> TokenStream {
    let (mut modules, mut names) = (TokenStream::new(), Vec::new());
    for mode in grammar.context.modes.ids().skip(1) {
        let twin = grammar.context.twin(mode);
        let name = format_ident!("mode_{}", twin.0);
        if twin == mode {
            let items = items(grammar, &lexers[mode.0 as usize], cursor, &ContextCode::default());
            modules.extend(
                quote!(mod #name { use super::{__rt, Match, None, Option, Some, token}; #items }),
            );
        }
        names.push(name);
    }
    let items = items(grammar, &lexers[0], cursor, &ContextCode::new(grammar, &names, cursor));
    quote! {
        #[allow(unused, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
        mod __lexer {
            use super::__rt::{self, Match, None, Option, Some};
            use super::__token as token;

            #items
            #modules
        }
    }
}

/// What the lexer of `main` has beyond the others, in a grammar with modes, `lines` or scans.
#[derive(Default)]
struct ContextCode {
    /// Members of its `impl Language`.
    members: TokenStream,
    /// What follows the call that makes its `Lexicon`.
    lexicon: TokenStream,
}

impl ContextCode {
    fn new(grammar: &Grammar, modules: &[Ident], cursor: &Cursor) -> Self {
        let (mut code, has_context) = (Self::default(), !grammar.context.is_empty());
        if has_context {
            let table = Literal::byte_string(&super::context::table(grammar));
            code.lexicon = quote!(.with_context(&[#(#modules::LEXICON),*], #table));
        }
        if cursor.scans {
            code.members = quote!(
                const IS_QUEUED: bool = true;
            );
        }
        if !matches!(cursor.mode, Mode::Tokens) || !has_context && !cursor.scans {
            return code;
        }
        let mut arms = TokenStream::new();
        for (index, module) in modules.iter().enumerate() {
            if !modules[..index].contains(module) {
                let users = (index..modules.len()).filter(|&it| modules[it] == *module);
                let numbers = users.map(|it| Literal::usize_unsuffixed(it + 1));
                arms.extend(quote!(#(#numbers)|* => __rt::scan::<#module::Lexer>(input, at),));
            }
        }
        code.members.extend(quote! {
            const HAS_CONTEXT: bool = #has_context;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn scan_in_mode(mode: u16, input: &[u8], at: usize) -> Match {
                match mode {
                    #arms
                    _ => __rt::scan::<Self>(input, at),
                }
            }
        });
        code
    }
}

/// The table and the code of one mode.
fn items(grammar: &Grammar, lexer: &Lexer, cursor: &Cursor, context: &ContextCode) -> TokenStream {
    let skips: TokenSet = lexer.roles.ids().filter(|&token| lexer.roles[token].skip).collect();
    let first_bytes = first_bytes(lexer);
    let skip_bytes = skips.iter().fold(ByteSet::default(), |all, skip| all | first_bytes[skip]);
    let graph = Graph::new(lexer);
    let roots = roots(&graph, &cursor.mode, skip_bytes);
    let ways: Vec<_> = roots.iter().flat_map(|(_, ways)| ways).copied().collect();
    let layout = Layout::new(&graph, &ways);
    let states = States { lexer, tokens: &cursor.tokens, graph: &graph, layout: &layout };
    let writer = Writer { grammar, lexer, tokens: &cursor.tokens, states, skips, skip_bytes };
    let table = Literal::byte_string(&lexer.table());
    let language = writer.language(&cursor.mode, &roots, &context.members);
    let scanners =
        roots.iter().filter_map(|(root, ways)| writer.token_scanner(&cursor.mode, *root, ways));
    let (functions, keywords) = (writer.states.functions(), writer.keyword_lookups());
    let visibility = (!grammar.context.is_empty()).then(|| quote!(pub));
    let with_context = &context.lexicon;
    quote! {
        #language
        #(#scanners)*
        #functions
        #keywords

        #visibility static LEXICON: __rt::Lexicon<'static> = __rt::Lexicon::new(#table) #with_context;
    }
}

/// A function by which the cursor enters the automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Root {
    Skips,
    OtherTokens,
    Token(TokenId),
}

fn roots(graph: &Graph, mode: &Mode, skip_bytes: ByteSet) -> Vec<(Root, Vec<Way>)> {
    let on = |bytes: ByteSet| {
        let ways = graph.start.iter().map(|way| Way { bytes: way.bytes & bytes, ..*way });
        ways.filter(|way| !way.bytes.is_empty()).collect::<Vec<_>>()
    };
    let mut roots = vec![(Root::Skips, on(skip_bytes))];
    match mode {
        Mode::Fused(Fusion { first_bytes, scanned, .. }) => {
            roots.extend(scanned.iter().map(|token| (Root::Token(token), on(first_bytes[token]))));
        }
        Mode::Prelexed | Mode::External => roots[0].1.clear(),
        Mode::Tokens | Mode::Contextual => roots.push((Root::OtherTokens, on(!skip_bytes))),
    }
    roots
}

struct Writer<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    tokens: &'a Tokens,
    states: States<'a>,
    skips: TokenSet,
    skip_bytes: ByteSet,
}

impl Writer<'_> {
    fn language(&self, mode: &Mode, roots: &[(Root, Vec<Way>)], more: &TokenStream) -> TokenStream {
        let text = if self.lexer.text { quote!(str) } else { quote!([u8]) };
        let words = Literal::usize_unsuffixed(self.lexer.set_words());
        let allowed =
            if matches!(mode, Mode::Contextual) { quote!(__rt::Mask<#words>) } else { quote!(()) };
        let constants = self.constants(mode);
        let space = self.lone_space().map(|skip| self.tokens.name(skip)).into_iter();
        let may_start_skip = self.may_start_skip(mode);
        let skips = self.skips.iter().map(|skip| self.tokens.name(skip));
        let is_skip = if self.skips.is_empty() {
            quote!(false)
        } else {
            quote!(::core::matches!(found, #(token::#skips)|*))
        };
        let scanners = roots.iter().filter_map(|(root, ways)| self.shared_scanner(*root, ways));
        quote! {
            pub type Allowed = #allowed;

            pub struct Lexer;

            impl __rt::Language for Lexer {
                type Text = #text;
                type Allowed = Allowed;

                const LEXICON: &'static __rt::Lexicon<'static> = &LEXICON;
                #constants
                #(const SPACE: Option<u16> = Some(token::#space);)*

                #[inline]
                fn may_start_skip(byte: u8) -> bool { #may_start_skip }

                #[inline]
                fn is_skip(found: u16) -> bool { #is_skip }

                #(#scanners)*
                #more
            }
        }
    }

    /// A byte that starts no token is an error either way, so the test may accept it if that
    /// makes for fewer ranges.
    fn may_start_skip(&self, mode: &Mode) -> TokenStream {
        let edges = self.lexer.dfa.states[StateId::START].edges.iter();
        let mut taken = edges.fold(ByteSet::default(), |all, edge| all | edge.bytes());
        if let Mode::Fused(fusion) = mode {
            taken |= fusion.first_bytes[TokenId::END];
        }
        let bytes = bytes::widened(self.skip_bytes, ByteSet::ASCII & !taken);
        let bytes = (!bytes.is_empty()).then(|| bytes::pattern(bytes));
        bytes.map_or(quote!(false), |bytes| quote!(::core::matches!(byte, #bytes)))
    }

    fn constants(&self, mode: &Mode) -> TokenStream {
        match mode {
            Mode::Fused(fusion) => {
                let overshoots = self.states.layout.overshoots || !self.lexer.conditions.is_empty();
                let repeat = self.skips_repeat();
                let (end, uses_ends) = (bytes::byte(fusion.end_byte), fusion.uses_ends);
                quote! {
                    const OVERSHOOTS: bool = #overshoots;
                    const SKIPS_REPEAT: bool = #repeat;
                    const END_BYTE: u8 = #end;
                    const USES_ENDS: bool = #uses_ends;
                }
            }
            Mode::Prelexed => quote!(
                const SCRIPTED: bool = true;
            ),
            _ => TokenStream::new(),
        }
    }

    /// The skip that matches a single space, if every longer match goes on with a byte that may
    /// start a skip. The cursor can then pass a space that has no such byte after it without a scan.
    fn lone_space(&self) -> Option<TokenId> {
        let dfa = &self.lexer.dfa;
        let state = &dfa.states[dfa.step(StateId::START, b' ')?];
        let stops = state.edges.iter().all(|edge| !edge.bytes().overlaps(!self.skip_bytes));
        let is_plain_skip = |&token: &TokenId| {
            self.skips.contains(token) && !self.lexer.roles[token].is_delimited()
        };
        state
            .accepts
            .first()
            .copied()
            .filter(is_plain_skip)
            .filter(|_| stops && state.conditions.is_empty())
    }

    /// Whether one skip can directly follow another. It cannot if each skip would itself have
    /// taken any byte that starts one.
    fn skips_repeat(&self) -> bool {
        let states = &self.lexer.dfa.states;
        states.iter().any(|state| {
            let Some(&skip) = state.accepts.iter().find(|&&token| self.skips.contains(token))
            else {
                return false;
            };
            let longer = state.edges.iter().filter(|edge| states[edge.target].surely_accepts());
            let taken = longer.fold(ByteSet::default(), |all, edge| all | edge.bytes());
            self.lexer.roles[skip].is_delimited() || self.skip_bytes.overlaps(!taken)
        })
    }

    fn shared_scanner(&self, root: Root, ways: &[Way]) -> Option<TokenStream> {
        let name = match root {
            Root::Skips => quote!(scan_skip),
            Root::OtherTokens => quote!(scan_token),
            Root::Token(_) => return None,
        };
        let with_skips = (self.lexer.contextual && !self.skips.is_empty() && !ways.is_empty())
            .then(|| {
                let skips = self.tokens.words(&self.skips);
                quote!(let allowed = allowed | __rt::Mask(#skips);)
            });
        let body = self.scan(ways);
        Some(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name(input: &[u8], start: usize, allowed: Allowed) -> Match { #with_skips #body }
        })
    }

    fn token_scanner(&self, mode: &Mode, root: Root, ways: &[Way]) -> Option<TokenStream> {
        let (Root::Token(token), Mode::Fused(fusion)) = (root, mode) else { return None };
        let inline = if fusion.uses[token] <= MAX_INLINED_USES {
            quote!(cfg_attr(not(debug_assertions), inline(always)))
        } else {
            quote!(inline)
        };
        let (name, body) = (self.tokens.scanner(token), self.scan(ways));
        Some(quote! {
            #[#inline]
            pub fn #name(input: &[u8], start: usize) -> Match { #body }
        })
    }

    fn scan(&self, ways: &[Way]) -> TokenStream {
        let choice = self.states.start(ways);
        let reach = &self.states.graph.reach;
        let (mut reached, mut lookups) = (TokenSet::default(), Vec::new());
        for state in graph::targets(ways) {
            reached.add(&reach[state]);
        }
        for &(host, _) in self.hosts() {
            if reached.contains(host) {
                let (name, lookup) = (self.tokens.name(host), self.lookup_name(host));
                lookups.push(quote!(.or_keyword(token::#name, input, start, #lookup)));
            }
        }
        if lookups.is_empty() {
            quote!(let mut at = start; #choice)
        } else {
            quote!(let mut at = start; let found = #choice; found #(#lookups)*)
        }
    }

    fn lookup_name(&self, host: TokenId) -> Ident {
        format_ident!("keyword_or_{}", self.tokens.stem(host))
    }

    fn hosts(&self) -> &[(TokenId, Vec<TokenId>)] {
        self.lexer.keywords.as_ref().map_or(&[], |keywords| &keywords.by_host)
    }

    fn keyword_lookups(&self) -> TokenStream {
        let mut lookups = TokenStream::new();
        for (host, keywords) in self.hosts() {
            lookups.extend(self.keyword_lookup(*host, keywords));
        }
        lookups
    }

    /// rustc turns a match on byte strings into a choice by length, and then by byte.
    fn keyword_lookup(&self, host: TokenId, keywords: &[TokenId]) -> TokenStream {
        let ignore_case = self.grammar.header.ignore_case;
        let texts: Vec<_> = (keywords.iter())
            .map(|&keyword| match &self.lexer.roles[keyword].form {
                Form::Literal(text) if ignore_case => text.to_ascii_lowercase(),
                Form::Literal(text) => text.clone(),
                _ => String::new(),
            })
            .collect();
        let (name, host) = (self.lookup_name(host), self.tokens.name(host));
        let longest = Literal::usize_unsuffixed(texts.iter().map(String::len).max().unwrap_or(0));
        let beyond_ascii = self.grammar.header.unicode_case.then(|| {
            quote!(if !text.is_ascii() {
                return __rt::INVALID;
            })
        });
        let lower = ignore_case.then(|| {
            quote! {
                let mut buffer = [0; #longest];
                let Some(lower) = buffer.get_mut(..text.len()) else { return token::#host };
                lower.iter_mut().zip(text).for_each(|(slot, byte)| *slot = byte.to_ascii_lowercase());
                let text = &*lower;
            }
        });
        let texts = texts.iter().map(|text| Literal::byte_string(text.as_bytes()));
        let keywords = keywords.iter().map(|&keyword| self.tokens.name(keyword));
        quote! {
            #[inline]
            fn #name(text: &[u8]) -> u16 {
                #beyond_ascii
                #lower
                match text { #(#texts => token::#keywords,)* _ => token::#host }
            }
        }
    }
}
