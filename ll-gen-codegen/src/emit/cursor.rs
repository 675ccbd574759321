//! All that rule functions know of the input.

use proc_macro2::TokenStream;

use crate::grammar::{TokenId, TokenSet};

/// What may come after a token or a call.
#[derive(Clone, Debug, Default)]
pub struct Next {
    pub tokens: TokenSet,
    /// Whether the function may end there, so that what follows its call may come too.
    pub or_follow: bool,
}

pub struct Cursor<'a>(std::marker::PhantomData<&'a ()>);

impl Cursor<'_> {
    pub fn peek(&self, _ahead: usize) -> TokenStream {
        todo!()
    }
    pub fn pattern(&self, _tokens: &TokenSet) -> TokenStream {
        todo!()
    }
    pub fn take(&self, _token: TokenId, _known: bool, _value: bool, _next: &Next) -> TokenStream {
        todo!()
    }
    pub fn follow_parameter(&self) -> Option<TokenStream> {
        todo!()
    }
    pub fn follow_argument(&self, _next: &Next) -> Option<TokenStream> {
        todo!()
    }
    pub fn start(&self) -> TokenStream {
        todo!()
    }
    pub fn end(&self) -> TokenStream {
        todo!()
    }
}
