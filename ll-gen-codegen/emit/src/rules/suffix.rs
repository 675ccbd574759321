//! Writes what all the branches of a choice end with once, after the choice.
//!
//! ```text
//! match token {                           let power = match token {
//!     "+" => { bump; expr(3); node }          "+" => 3,
//!     "*" => { bump; expr(5); node }    =>    "*" => 5,
//!     ")" => break,                           ")" => break,
//! }                                       };
//!                                         bump; expr(power); node
//! ```
//!
//! Only plain statements move, so the user's code always stays where it was written.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::{Code, Plain, Statement, Tail};

#[derive(Default)]
pub struct Suffix {
    /// `None` where the branches keep their tails, so that the choice is the block's value.
    code: Option<Code>,
    /// Whether each branch now yields the binding power for an operand in `code`.
    takes_power: bool,
}

impl Suffix {
    /// Takes the shared end off those `branches` that come out at their end.
    pub fn split_off(mut branches: Vec<&mut Code>) -> Self {
        branches.retain(|branch| !branch.tail.diverges());
        if !share_tail(&branches) {
            return Self::default();
        }
        let (length, operand) =
            if branches.len() > 1 { shared_length(&branches) } else { (0, None) };
        let mut code = Code::default();
        for branch in branches {
            let statements = branch.statements.split_off(branch.statements.len() - length);
            code = Code { statements, tail: std::mem::take(&mut branch.tail) };
            if let Some(from_end) = operand
                && let statement = &mut code.statements[length - 1 - from_end]
                && let Statement::Plain(Plain { operand: Some(operand), .. }) = statement
            {
                branch.tail = Tail::Value(operand.power.clone());
                *statement = Statement::Control(operand.general.clone());
            }
        }
        Self { code: Some(code), takes_power: operand.is_some() }
    }

    /// `choice`, an `if` or a `match` over the branches, and then the suffix.
    pub fn after_choice(self, choice: TokenStream, power: &Ident) -> Code {
        let Some(mut code) = self.code else { return Code::of(Tail::Value(choice)) };
        let choice = if self.takes_power { quote!(let #power = #choice;) } else { choice };
        code.statements.insert(0, Statement::Control(choice));
        code
    }

    /// The one branch that is known to be taken, and then the suffix.
    pub fn after_branch(self, mut branch: Code) -> Code {
        if let Some(mut code) = self.code {
            branch.statements.append(&mut code.statements);
            branch.tail = code.tail;
        }
        branch
    }
}

fn share_tail(branches: &[&mut Code]) -> bool {
    let Some(first) = branches.first() else { return false };
    let text = first.tail.tokens().to_string();
    for branch in branches {
        if !matches!(&branch.tail, Tail::Constant(tail) if tail.to_string() == text) {
            return false;
        }
    }
    // The value of a lone branch reads better where it is.
    branches.len() > 1 || text.is_empty()
}

/// How many last statements the branches share, and how far from the end the operand is whose
/// binding power differs between them.
fn shared_length(branches: &[&mut Code]) -> (usize, Option<usize>) {
    // Input must not be read after a local is dropped if it was read before: actions could tell.
    let mut has_locals = false;
    for branch in branches {
        has_locals |= branch.statements.iter().any(|it| matches!(it, Statement::Declaration(_)));
    }
    let (mut length, mut operand, mut takes_first_token) = (0, None, false);
    'statements: while let Some(model) = plain_from_end(branches[0], length) {
        let (mut differs, mut is_first) = (false, false);
        for branch in branches {
            match plain_from_end(branch, length) {
                Some(plain) if plain.text == model.text => {
                    differs |= plain.power() != model.power()
                }
                _ => break 'statements,
            }
            is_first |= branch.statements.len() == length + 1;
        }
        if (has_locals && model.consumes_input) || (differs && operand.is_some()) {
            break;
        }
        if differs {
            operand = Some(length);
        }
        takes_first_token = is_first && model.consumes_input;
        length += 1;
    }
    // A branch reads better if it consumes the token that selected it.
    (length - usize::from(takes_first_token && operand.is_none()), operand)
}

fn plain_from_end(code: &Code, from_end: usize) -> Option<&Plain> {
    match &code.statements[code.statements.len().checked_sub(from_end + 1)?] {
        Statement::Plain(plain) => Some(plain),
        _ => None,
    }
}
