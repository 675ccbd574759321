//! The contents of a Rust block, in enough detail to tell what the arms of a `match` share.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

#[derive(Default)]
pub struct Code {
    pub statements: Vec<Statement>,
    pub tail: Tail,
}

pub enum Statement {
    /// It may declare a local whose destructor runs at the end of the block.
    Declaration(TokenStream),
    /// It leaves nothing to drop: a loop, a `match` or a check.
    Control(TokenStream),
    Plain(Plain),
}

/// A statement that declares nothing, holds none of the user's code, and names only locals whose
/// names are unique in the function. Two that read the same therefore do the same.
pub struct Plain {
    tokens: TokenStream,
    /// Whether `tokens` are an expression, which still needs its semicolon.
    is_expression: bool,
    pub consumes_input: bool,
    /// How it reads, apart from the binding power of `operand`.
    pub text: String,
    pub operand: Option<Operand>,
}

/// The call that parses the right operand of an operator.
pub struct Operand {
    pub power: TokenStream,
    /// The statement with the function's variable for that power in its place.
    pub general: TokenStream,
}

/// What ends a block.
pub enum Tail {
    /// A value that is made of no variables. It is empty in a block that has no value.
    Constant(TokenStream),
    Value(TokenStream),
    /// A `return`, `break` or `continue` that takes no variables along.
    Jump(TokenStream),
    /// Any other expression that control never comes out of.
    Diverges(TokenStream),
}

impl Code {
    pub fn of(tail: Tail) -> Self {
        Self { statements: Vec::new(), tail }
    }

    pub fn is_empty(&self) -> bool {
        self.statements.is_empty() && self.tail.tokens().is_empty()
    }

    /// With braces only where it needs them.
    pub fn expression(&self) -> TokenStream {
        match self.statements.as_slice() {
            [] if !self.is_empty() => self.tail.tokens().clone(),
            [Statement::Plain(only)] if only.is_expression && self.tail.tokens().is_empty() => {
                only.tokens.clone()
            }
            _ => quote!({ #self }),
        }
    }

    /// How it reads, if that is enough to tell what it does.
    pub fn text(&self) -> Option<String> {
        let (Tail::Constant(tail) | Tail::Jump(tail)) = &self.tail else { return None };
        let mut text = String::new();
        for statement in &self.statements {
            let Statement::Plain(plain) = statement else { return None };
            text += &plain.text;
            text += &plain.power();
            text.push('\n');
        }
        Some(text + &tail.to_string())
    }
}

impl Plain {
    pub fn expression(tokens: TokenStream, consumes_input: bool) -> Self {
        let text = tokens.to_string();
        Self { tokens, is_expression: true, consumes_input, text, operand: None }
    }

    /// The statements of a call.
    pub fn call(tokens: TokenStream, is_expression: bool, operand: Option<Operand>) -> Self {
        let text = operand.as_ref().map_or(&tokens, |operand| &operand.general).to_string();
        Self { tokens, is_expression, consumes_input: true, text, operand }
    }

    /// How the binding power reads; empty if there is none.
    pub fn power(&self) -> String {
        self.operand.as_ref().map_or_else(String::new, |operand| operand.power.to_string())
    }
}

impl Tail {
    pub fn tokens(&self) -> &TokenStream {
        let (Self::Constant(tokens)
        | Self::Value(tokens)
        | Self::Jump(tokens)
        | Self::Diverges(tokens)) = self;
        tokens
    }

    pub fn diverges(&self) -> bool {
        matches!(self, Self::Jump(_) | Self::Diverges(_))
    }
}

impl Default for Tail {
    fn default() -> Self {
        Self::Constant(TokenStream::new())
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, out: &mut TokenStream) {
        for statement in &self.statements {
            match statement {
                Statement::Plain(Plain { tokens, is_expression: true, .. }) => {
                    out.extend(quote!(#tokens;));
                }
                Statement::Declaration(tokens)
                | Statement::Control(tokens)
                | Statement::Plain(Plain { tokens, .. }) => tokens.to_tokens(out),
            }
        }
        self.tail.tokens().to_tokens(out);
    }
}
