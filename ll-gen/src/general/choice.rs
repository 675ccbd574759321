//! Which productions of a nonterminal may be taken on a token.

use alloc::vec::Vec;

use crate::table::{Nonterminal, Syntax};

/// The binding powers that an operator may have here: above `min_power`, and below `ceiling`.
///
/// The loop that parses an operand may exit on a token that it could have taken, since the token
/// may also start something else. The loops around it must then not take the same operator, which
/// would bind too loosely. So the exit lowers the ceiling, until a token is consumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) min_power: u16,
    pub(crate) ceiling: u16,
}

impl Bounds {
    pub(crate) const NO_CEILING: u16 = u16::MAX;

    pub(crate) fn above(min_power: u16) -> Self {
        Self { min_power, ceiling: Self::NO_CEILING }
    }

    /// The bounds after a return to the step `entered`, where the least power was `min_power`.
    pub(crate) fn after_return(self, syntax: &Syntax<'_>, entered: u32, min_power: u16) -> Self {
        let is_kept = self.ceiling == Self::NO_CEILING || syntax.keeps_ceiling(entered);
        if is_kept { Self { min_power, ..self } } else { Self::above(min_power) }
    }
}

/// The ways on from one choice. It is reused, to keep its memory.
#[derive(Default)]
pub(crate) struct Choices {
    /// Each production that may be taken, in order, with the ceiling after it.
    pub(crate) open: Vec<(u32, u16)>,
    /// Whether the token alone fits several productions. Only such choices count as decisions.
    pub(crate) contested: bool,
}

impl Choices {
    #[inline]
    pub(crate) fn find(
        &mut self,
        syntax: &Syntax<'_>,
        nonterminal: Nonterminal<'_>,
        token: u16,
        bounds: Bounds,
    ) {
        self.open.clear();
        if nonterminal.is_operator_loop() {
            return self.find_operators(syntax, nonterminal, token, bounds);
        }
        for production in 0..nonterminal.production_count() {
            if syntax.predicts(nonterminal, production, token) {
                self.open.push((production as u32, bounds.ceiling));
                if nonterminal.needs_one_token() {
                    break;
                }
            }
        }
        self.contested = self.open.len() > 1;
    }

    fn find_operators(
        &mut self,
        syntax: &Syntax<'_>,
        operators: Nonterminal<'_>,
        token: u16,
        Bounds { min_power, ceiling }: Bounds,
    ) {
        let min_power = if operators.is_inlined() { 0 } else { min_power };
        let exit = operators.production_count() - 1;
        let (mut predicted, mut too_loose, mut tight_enough) = (0, false, false);
        for production in 0..exit {
            if !syntax.predicts(operators, production, token) {
                continue;
            }
            predicted += 1;
            // An equal power is that of a `nonassoc` operator in its own operand.
            let allowed = match operators.power(production, token) {
                Some(power) if power < min_power => {
                    too_loose = true;
                    false
                }
                Some(power) => {
                    tight_enough = true;
                    min_power < power && power < ceiling
                }
                None => ceiling == Bounds::NO_CEILING,
            };
            if allowed {
                self.open.push((production as u32, ceiling));
            }
        }
        let follows = syntax.predicts(operators, exit, token);
        if follows || too_loose {
            self.open.push((exit as u32, Self::after_exit(min_power, ceiling, tight_enough)));
        }
        self.contested = predicted + usize::from(follows) > 1;
    }

    /// Only the loop of an operand has another loop of its rule directly around it.
    fn after_exit(min_power: u16, ceiling: u16, passed_an_operator: bool) -> u16 {
        match min_power {
            0 => Bounds::NO_CEILING,
            _ if passed_an_operator => ceiling.min(min_power),
            _ => ceiling,
        }
    }
}
