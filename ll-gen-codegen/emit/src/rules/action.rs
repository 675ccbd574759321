//! The user's code, in a scope where each binding that it mentions has its name.

use ll_gen_analysis::program::{Mark, Role, Var};
use ll_gen_grammar::{Binding, BindingId, Code, CodeId, ItemKind, Rule};
use ll_gen_transform::liveness::Vars;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::Writer;
use super::block::Block;
use crate::code::{Written, prefixed, reading, refuse_jumps};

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
        let written = Written::new(code);
        let is_kept = rule.is_none() && mark.out.is_some();
        let in_place = !fallible
            && reading::calls_macro(&written.tokens)
            && !reading::shows_jump(&written.tokens)
            && ((is_kept && reading::may_lend_temporary(&written.tokens))
                || self.may_move_live_binding(code, &written.tokens, &mark.inputs, live, block));
        let mut value = if in_place { written.in_place() } else { written.enclosed(&ty, fallible) };
        if fallible {
            value = self.or_fail(code, &value, &block.name(mark.inputs[code.bindings.len()]));
        }
        let value = self.bound(code, &mark.inputs, live, block, value, Some(&ty));
        if in_place {
            block.push(refuse_jumps(&value, &ty));
        }
        match rule {
            Some(rule) => self.typed(block, mark.out, rule, value),
            None => self.assign(block, mark.out, "value", value),
        }
    }

    /// Whether a closure might not do for a binding that is needed afterwards. It would move for
    /// good what the code puts back or moves only before a panic, it would move all of an array or
    /// a box for one part, and it cannot refill what has been moved.
    fn may_move_live_binding(
        &self,
        code: &Code,
        tokens: &TokenStream,
        inputs: &[Var],
        live: &Vars,
        block: &Block,
    ) -> bool {
        // In place a macro cannot `return`, so beside one that may want to, it takes a clear sign.
        let may_return = reading::calls_unknown_macro(tokens);
        code.bindings.iter().zip(inputs).any(|(&binding, &var)| {
            let Binding { name, mutable } = &self.grammar.bindings[binding];
            let refills = || reading::assigns_to(tokens, name) && self.may_be_moved(binding, code);
            block.holds(live, &block.name(var))
                && ((!may_return && reading::uses_by_value(tokens, name))
                    || reading::stops_after(tokens, name)
                    || (*mutable && (reading::may_replace(tokens, name) || refills())))
        })
    }

    /// Whether other code may move out of the binding before the action that ends its alternative.
    fn may_be_moved(&self, binding: BindingId, except: &Code) -> bool {
        let (grammar, name) = (self.grammar, &self.grammar.bindings[binding].name);
        let moves = |id: CodeId| {
            let code = &grammar.codes[id];
            !std::ptr::eq(code, except)
                && code.bindings.contains(&binding)
                && reading::uses_by_value(&code.tokens, name)
                && !reading::assigns_to(&code.tokens, name)
        };
        grammar.rules.iter().flat_map(Rule::all_items).any(|item| match &item.kind {
            ItemKind::Do(code) => moves(*code),
            ItemKind::Rule { arguments, .. } => arguments.iter().any(|&code| moves(code)),
            ItemKind::Group(alternatives) => {
                alternatives.iter().any(|it| it.action.as_ref().is_some_and(|it| moves(it.code)))
            }
            _ => false,
        })
    }

    /// An expression for one argument of a rule. It runs in place, since its temporaries have to
    /// last for the call.
    pub(super) fn argument(
        &mut self,
        id: CodeId,
        inputs: &[Var],
        live: &Vars,
        block: &mut Block,
    ) -> TokenStream {
        let code = &self.grammar.codes[id];
        let mut written = Written::new(code);
        let is_in_scope = |(&binding, var): (_, &Var)| {
            block.locals.get(var).is_some_and(|local| local.binding == Some(binding))
        };
        let value = if code.bindings.iter().zip(inputs).all(is_in_scope)
            || self.rename_subject(code, &mut written.tokens, inputs, block)
        {
            let (statements, value) = written.split();
            if !statements.is_empty() {
                block.push(statements);
            }
            value
        } else {
            self.bound(code, inputs, live, block, written.in_place(), None)
        };
        if written.may_jump() {
            block.push(self.refuse_jumps_in_argument(id, &value));
        }
        value
    }

    /// `&x` must borrow the value where it lives, not a binding that ends with the argument. So if
    /// the code starts with its only use of a binding, that becomes the name of the local.
    fn rename_subject(
        &self,
        code: &Code,
        written: &mut TokenStream,
        inputs: &[Var],
        block: &Block,
    ) -> bool {
        let (&[binding], &[var]) = (code.bindings.as_slice(), inputs) else { return false };
        let name = self.grammar.bindings[binding].name.to_string();
        let mut tokens: Vec<TokenTree> = written.clone().into_iter().collect();
        let is_subject = |it: &TokenTree| !matches!(it.to_string().as_str(), "&" | "*" | "mut");
        let Some(index) = tokens.iter().position(is_subject) else { return false };
        let rest = &tokens[index + 1..];
        // A macro or a module may have the binding's name.
        let is_path = match rest {
            [bang, TokenTree::Group(_), ..] => reading::is_sign(bang, '!'),
            _ => rest.first().is_some_and(|next| reading::is_sign(next, ':')),
        };
        if is_path
            || tokens[index].to_string() != name
            || reading::mentions(&quote!(#(#rest)*), &name)
        {
            return false;
        }
        let mut local = block.name(var);
        local.set_span(local.span().located_at(tokens[index].span()));
        tokens[index] = local.into();
        *written = tokens.into_iter().collect();
        true
    }

    fn refuse_jumps_in_argument(&self, id: CodeId, value: &TokenStream) -> TokenStream {
        let rules = &self.grammar.rules;
        let declared = rules.iter().flat_map(Rule::all_items).find_map(|item| {
            let ItemKind::Rule { rule, arguments, .. } = &item.kind else { return None };
            rules[*rule].parameters.get(arguments.iter().position(|&it| it == id)?)
        });
        let Some((_, ty)) = declared else { return refuse_jumps(value, &quote!(_)) };
        if !reading::has_word(ty, &["impl"]) {
            return refuse_jumps(value, ty);
        }
        // Only a function can declare this type.
        let generics = &self.grammar.header.generics;
        let declarations = generics.iter().map(|generic| &generic.declaration);
        let names = generics.iter().filter(|it| !it.lifetime).map(|it| &it.name);
        let call = quote!({
            fn __take<'input, #(#declarations),*>(_: #ty) {}
            __take::<#(#names),*>(#value)
        });
        refuse_jumps(&call, &quote!(()))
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
        Written::new(code).enclosed(ty, fallible)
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
}
