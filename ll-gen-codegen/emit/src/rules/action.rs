//! The user's code, in a scope where each binding that it mentions has its name.

use ll_gen_analysis::program::{Mark, Role, Var};
use ll_gen_grammar::{Binding, Code, CodeId};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Writer;
use super::liveness::Vars;
use super::locals::Block;

impl Writer<'_> {
    pub(super) fn run(
        &mut self,
        id: CodeId,
        role: Role,
        mark: &Mark,
        live: &Vars,
        block: &mut Block,
    ) {
        let (code, grammar) = (&self.grammar.codes[id], self.grammar);
        // Its own result is not a reason to keep what the variable held before.
        let live = &live.iter().copied().filter(|&var| Some(var) != mark.out).collect();
        let (rule, fallible) = match role {
            Role::Argument(rule, binding) => {
                let declared =
                    grammar.rules[rule].parameters.iter().find(|(own, _)| *own == binding);
                let (ty, value) =
                    (declared.map(|(_, ty)| ty), self.argument(id, &mark.inputs, live, block));
                let pattern = mark
                    .out
                    .map_or_else(|| quote!(_), |out| self.names.declare(block, out, "argument"));
                return block.push(quote!(let #pattern: #ty = #value;));
            }
            Role::Action { rule, fallible } => (rule, fallible),
            Role::Do => (None, false),
        };
        let ty = rule.map_or_else(
            || quote!(_),
            |rule| grammar.rules[rule].ty.clone().unwrap_or_else(|| quote!(())),
        );
        let mut value = self.evaluation(code, &ty, fallible);
        if fallible {
            value = self.or_fail(code, &value, &block.name(mark.inputs[code.bindings.len()]));
        }
        let value = self.bound(code, &mark.inputs, live, block, value, Some(&ty));
        match rule {
            Some(rule) => self.typed(block, mark.out, rule, value),
            None => self.assign(block, mark.out, "value", value),
        }
    }

    /// An expression for one argument of a rule.
    pub(super) fn argument(
        &mut self,
        id: CodeId,
        inputs: &[Var],
        live: &Vars,
        block: &Block,
    ) -> TokenStream {
        let code = &self.grammar.codes[id];
        // `&x` must borrow the value where it lives, not a binding that ends with the argument.
        if let (&[binding], &[var]) = (code.bindings.as_slice(), inputs) {
            let name = self.grammar.bindings[binding].name.to_string();
            let mut tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
            let subject = tokens
                .iter()
                .position(|token| !matches!(token.to_string().as_str(), "&" | "*" | "mut"));
            if let Some(index) = subject.filter(|&index| tokens[index].to_string() == name)
                && !tokens[index + 1..].iter().any(|token| mentions(token, &name))
            {
                let mut local = block.name(var);
                local.set_span(local.span().located_at(tokens[index].span()));
                tokens[index] = local.into();
                return tokens.into_iter().collect();
            }
        }
        self.bound(code, inputs, live, block, code.tokens.clone(), None)
    }

    /// `value` with the bindings of `code` in scope. Those that are still needed go back after.
    fn bound(
        &mut self,
        code: &Code,
        inputs: &[Var],
        live: &Vars,
        block: &Block,
        value: TokenStream,
        ty: Option<&TokenStream>,
    ) -> TokenStream {
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for (&binding, var) in code.bindings.iter().zip(inputs) {
            if block.locals.get(var).is_some_and(|local| local.binding == Some(binding)) {
                continue;
            }
            let (Binding { name, mutable }, local) =
                (&self.grammar.bindings[binding], block.name(*var));
            let mutable = mutable.then(|| quote!(mut));
            before.extend(quote!(let #mutable #name = #local;));
            if block.holds(live, &local) {
                after.extend(quote!(#local = #name;));
            }
        }
        if after.is_empty() {
            return if before.is_empty() { value } else { prefixed(before, value) };
        }
        let (result, ty) = (self.names.fresh("value"), ty.into_iter());
        quote!({ #before let #result #(: #ty)* = #value; #after #result })
    }

    /// An expression that runs a block of the user's, whose bindings are in scope.
    pub(super) fn evaluation(&self, code: &Code, ty: &TokenStream, fallible: bool) -> TokenStream {
        let mut body = code.tokens.clone();
        if self.names_an_entry_point(code) {
            let allow = quote!(allow(unused_imports));
            body = prefixed(quote!(#[#allow] use super::*;), body);
        }
        if fallible {
            let failure =
                if leaves_error_open(&code.tokens) { quote!(__rt::AnyError) } else { quote!(_) };
            quote!(__rt::run(|| -> __rt::Outcome<#ty, #failure> #body))
        } else if can_jump(&code.tokens) {
            quote!(__rt::run(|| -> #ty #body))
        } else {
            body
        }
    }

    /// The value of a fallible action, or the end of the parse.
    fn or_fail(&mut self, code: &Code, outcome: &TokenStream, span: &Ident) -> TokenStream {
        let (value, mut error) = (self.names.fresh("value"), self.names.fresh("error"));
        error.set_span(Span::call_site().located_at(code.loc.span));
        quote! {
            match #outcome {
                __rt::Ok(#value) => #value,
                __rt::Err(#error) => return __rt::Err(self.input.action_failed(#span, #error)),
            }
        }
    }

    /// Whether the code mentions a name that the generated module has too. The user's item, if
    /// there is one, must then be imported again, or the module's would hide it.
    fn names_an_entry_point(&self, code: &Code) -> bool {
        code.words.iter().any(|word| {
            let rule = word.strip_prefix("parse_").or(word.strip_prefix("recover_"));
            word == "Parser"
                || rule.is_some_and(|name| {
                    self.grammar.rules.iter().any(|rule| rule.public && rule.name == name)
                })
        })
    }
}

/// A block of `statements` and then `value`. If that is a block itself, its braces serve.
fn prefixed(statements: TokenStream, value: TokenStream) -> TokenStream {
    let Some(block) = as_block(&value) else { return quote!({ #statements #value }) };
    let inside = block.stream();
    let mut group = Group::new(Delimiter::Brace, quote!(#statements #inside));
    group.set_span(block.span());
    group.into_token_stream()
}

fn as_block(tokens: &TokenStream) -> Option<Group> {
    let mut tokens = tokens.clone().into_iter();
    match (tokens.next(), tokens.next()) {
        (Some(TokenTree::Group(group)), None) if group.delimiter() == Delimiter::Brace => {
            Some(group)
        }
        _ => None,
    }
}

/// Whether `test` holds for the tokens of any group, at any depth.
fn any_group(tokens: &TokenStream, test: impl Fn(&[TokenTree]) -> bool) -> bool {
    let mut waiting = vec![tokens.clone()];
    while let Some(stream) = waiting.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        if test(&tokens) {
            return true;
        }
        waiting.extend(tokens.iter().filter_map(|token| match token {
            TokenTree::Group(group) => Some(group.stream()),
            _ => None,
        }));
    }
    false
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// Whether `token` may refer to `name`, in a format string too.
fn mentions(token: &TokenTree, name: &str) -> bool {
    let refers = |token: &TokenTree| {
        is_word(token, name)
            || matches!(token, TokenTree::Literal(text) if text.to_string().contains(name))
    };
    any_group(&token.to_token_stream(), |tokens| tokens.iter().any(refers))
}

/// Whether the code could leave the function or the loop around it, unless it is in a closure.
fn can_jump(code: &TokenStream) -> bool {
    let jumps = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => punct.as_char() == '?',
        token => ["return", "break", "continue"].iter().any(|word| is_word(token, word)),
    };
    any_group(code, |tokens| tokens.iter().any(jumps))
}

/// Whether a fallible action says nothing that rustc could infer its error's type from, as in
/// `{ Ok(text.parse()?) }`. It then takes any error.
pub fn leaves_error_open(code: &TokenStream) -> bool {
    fn converted(argument: &Group) -> bool {
        let tokens: Vec<TokenTree> = argument.stream().into_iter().collect();
        matches!(tokens.as_slice(), [.., method, TokenTree::Group(_)] if is_word(method, "into"))
    }
    // `Err(e) =>` and `Err(e) =` are patterns, and `Err(e)?` converts.
    let makes_error = |tokens: &[TokenTree]| {
        (0..tokens.len()).any(|index| match &tokens[index..] {
            [_, _, TokenTree::Punct(after), ..] if matches!(after.as_char(), '=' | '?' | '|') => {
                false
            }
            [word, TokenTree::Group(argument), ..] => is_word(word, "Err") && !converted(argument),
            _ => false,
        })
    };
    !any_group(code, makes_error) && ends_openly(code)
}

/// Whether the last branch of the block ends in a plain `Ok(…)` or `Err(…)`, or leaves it.
fn ends_openly(code: &TokenStream) -> bool {
    let mut tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    loop {
        match tokens.as_slice() {
            [.., TokenTree::Punct(comma)] if comma.as_char() == ',' => _ = tokens.pop(),
            [.., TokenTree::Group(last)] if last.delimiter() != Delimiter::Parenthesis => {
                tokens = last.stream().into_iter().collect();
            }
            [.., word, TokenTree::Group(_)] => return is_word(word, "Ok") || is_word(word, "Err"),
            [.., TokenTree::Punct(last)] => return matches!(last.as_char(), '?' | ';'),
            _ => return false,
        }
    }
}
