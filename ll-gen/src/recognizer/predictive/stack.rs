//! The predictive parser's stack, and how it becomes a state of the general parser and back.

use alloc::vec::Vec;

use super::transitions::{EMPTY, Link, Transitions};
use crate::general::{Bounds, Level, Openers};
use crate::span::Span;
use crate::table::Syntax;

/// All that the parser knows between two tokens.
#[derive(Clone, Default)]
pub(crate) struct Stack {
    /// The number of the next token.
    pub(crate) next: usize,
    /// The chain on top.
    pub(super) top: u32,
    /// The chains below it, each with the `depth` before it was pushed. An `EMPTY` one stands for
    /// one of the `brackets`, which belongs to the frame above it.
    pub(super) chains: Vec<(u32, u32)>,
    /// How many frames those have.
    pub(super) depth: u32,
    brackets: Vec<Bracket>,
}

/// Errors name the bracket that is still open.
#[derive(Clone, Copy)]
enum Bracket {
    Token {
        span: Span,
        token: u16,
        closes: bool,
    },
    /// The brackets that were open at this level when the parser took over.
    Inherited(usize),
}

impl Stack {
    pub(super) fn new(levels: &[Level], transitions: &mut Transitions) -> Self {
        let mut stack = Self::default();
        for (index, level) in levels.iter().enumerate() {
            stack.push(stack.top, &transitions.links);
            stack.push_bracket(Bracket::Inherited(index));
            stack.top = transitions.chain(level.at, Bounds::above(level.min_power), EMPTY);
        }
        stack
    }

    pub(crate) fn height(&self) -> usize {
        self.chains.len()
    }

    /// Makes this a copy of `other`, in the memory that it has.
    pub(crate) fn copy(&mut self, other: &Self) {
        (self.next, self.top, self.depth) = (other.next, other.top, other.depth);
        self.chains.clone_from(&other.chains);
        self.brackets.clone_from(&other.brackets);
    }

    #[inline]
    pub(super) fn push(&mut self, chain: u32, links: &[Link]) {
        if chain != EMPTY {
            self.chains.push((chain, self.depth));
            self.depth += links[chain as usize].length;
        }
    }

    /// The bottom frame is never done, since the parser stops after `END`.
    #[inline]
    pub(super) fn pop(&mut self) -> u32 {
        loop {
            let chain;
            (chain, self.depth) = self.chains.pop().expect("a frame that is done has a caller");
            if chain != EMPTY {
                return chain;
            }
            self.brackets.pop();
        }
    }

    /// Notes a token in the top frame, which must be alone in its chain.
    #[inline]
    pub(super) fn note_bracket(
        &mut self,
        syntax: &Syntax<'_>,
        span: Span,
        token: u16,
        closes: bool,
    ) {
        if closes
            && let Some((EMPTY, _)) = self.chains.last()
            && let Some(&Bracket::Token { token: opener, closes: false, .. }) = self.brackets.last()
            && syntax.are_brackets(opener, token)
        {
            self.chains.pop();
            self.brackets.pop();
        } else {
            self.push_bracket(Bracket::Token { span, token, closes });
        }
    }

    #[inline]
    fn push_bracket(&mut self, bracket: Bracket) {
        self.chains.push((EMPTY, self.depth));
        self.brackets.push(bracket);
    }

    /// Gives the frames below the top one, from the top down, as a scan asks for them.
    pub(super) fn returns<'a>(
        &'a self,
        links: &'a [Link],
    ) -> impl FnMut() -> Option<(u32, u16)> + 'a {
        let (mut chain, mut height) = (links[self.top as usize].below, self.chains.len());
        move || {
            while chain == EMPTY {
                height = height.checked_sub(1)?;
                chain = self.chains[height].0;
            }
            let link = &links[chain as usize];
            chain = link.below;
            Some((link.at - 1, link.bounds.min_power))
        }
    }

    /// The frames from the bottom up. `inherited` are those that it was made from.
    pub(super) fn levels(
        &self,
        syntax: &Syntax<'_>,
        links: &[Link],
        inherited: &[Level],
    ) -> Vec<Level> {
        let (mut levels, mut openers, mut brackets) =
            (Vec::new(), Openers::default(), self.brackets.iter());
        for index in 0..self.chains.len() + 1 {
            let mut chain = self.chains.get(index).map_or(self.top, |it| it.0);
            match if chain == EMPTY { brackets.next() } else { None } {
                Some(&Bracket::Token { span, token, closes }) => {
                    _ = openers.pass(syntax, (span, token), closes)
                }
                Some(&Bracket::Inherited(level)) => openers = inherited[level].openers.clone(),
                None => {}
            }
            let first = levels.len();
            while chain != EMPTY {
                let Link { at, bounds, below, .. } = links[chain as usize];
                levels.push(Level { at, min_power: bounds.min_power, openers: openers.clone() });
                chain = below;
            }
            levels[first..].reverse();
        }
        levels
    }
}
