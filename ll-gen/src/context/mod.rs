//! Modes and `lines`: what the lexer has to remember between tokens.
//!
//! The [`Context`] depends only on the tokens that the parser has taken and on the skips between
//! them. So a repair that inserts a closing quote or deletes a bracket mends the context too, and
//! what follows is lexed again in the right mode and at the right indentation.
//!
//! Valid input goes through a [`Queue`]. The recognizer keeps a [`SharedContext`] in each state.

mod indentation;
mod queue;
mod rules;
mod shared;
mod sink;
mod stack;

use crate::lexer::END;
use crate::span::Span;
use indentation::Levels;
pub(crate) use indentation::{Gap, Width};
pub use queue::Queue;
pub(crate) use queue::{OnlyTables, Scanner};
pub(crate) use rules::Rules;
use rules::{Action, Flags};
pub(crate) use shared::SharedContext;
pub use sink::Sink;
use stack::Stack;

/// How many modes can be pushed and not yet popped.
const MAX_PUSHED: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Context {
    mode: u16,
    pushes: Stack<Push>,
    /// The openers of the brackets of `except inside` and `also inside`.
    brackets: Stack<u16>,
    levels: Levels,
    line: Line,
    /// The entry rule cannot end with a line end, so the end of input makes none.
    leaves_last_line_open: bool,
}

#[derive(Clone, Copy)]
struct Push {
    /// The mode to go back to.
    outer: u16,
    /// The token or skip of the innermost `push`, which `enter` is not. It is empty if recovery
    /// inserted it.
    opener: Option<Span>,
}

/// How far the current line has come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Line {
    /// It has no token yet.
    #[default]
    Empty,
    /// It has no token yet, and recovery has chosen its level, so its indentation does not count.
    Placed,
    MayEnd,
    /// Its last token is one after which a line goes on.
    GoesOn,
}

/// What a gap between two tokens gives rise to: an empty token, or a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The mode that this opener pushed is still open.
    Unclosed(Span),
    Newline,
    Indent,
    Dedent,
    /// The line is indented less than the one before, and not as any open block is.
    Unaligned,
    /// Which block the line belongs to depends on the width of a tab.
    Tabs,
}

/// What a gap may still give, in the order in which it does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Unclosed,
    Newline,
    Indentation,
    Token,
}

impl Layout {
    /// The phase once this has been taken. More dedents may follow one.
    pub(crate) fn phase_after(self) -> Phase {
        match self {
            Self::Unclosed(_) => Phase::Newline,
            Self::Newline | Self::Dedent => Phase::Indentation,
            Self::Indent | Self::Unaligned | Self::Tabs => Phase::Token,
        }
    }
}

impl Context {
    /// `entry` is a place among the `pub` rules.
    pub(crate) fn start(rules: &Rules<'_>, entry: usize) -> Self {
        Self { leaves_last_line_open: rules.leaves_last_line_open(entry), ..Self::default() }
    }

    #[inline]
    pub(crate) fn mode(&self) -> u16 {
        self.mode
    }

    pub(crate) fn switch(&mut self, mode: u16) {
        self.mode = mode;
    }

    /// The token or skip that pushed the innermost mode.
    pub(crate) fn opener(&self) -> Option<Span> {
        self.pushes.top()?.opener
    }

    /// Whether the token would push a mode too many.
    #[inline]
    pub(crate) fn overflows(&self, rules: &Rules<'_>, token: u16) -> bool {
        self.pushes.len() >= MAX_PUSHED && self.deepens(rules, token)
    }

    #[cold]
    fn deepens(&self, rules: &Rules<'_>, token: u16) -> bool {
        let (mut number, mut depth) = (0, 0);
        while let Some(action) = rules.action(self.mode, token, number) {
            depth += i32::from(matches!(action, Action::Push(_) | Action::Enter(_)));
            depth -= i32::from(matches!(action, Action::Pop));
            number += 1;
        }
        depth > 0
    }

    /// What comes before the token `next`, from `phase` on. `line` is the indentation of `next`, if
    /// a line starts in the gap before it. `wants_indent` matters only if [`Self::is_in_doubt`].
    pub(crate) fn layout(
        &self,
        rules: &Rules<'_>,
        (line, next): (Option<Width>, u16),
        phase: Phase,
        wants_indent: bool,
    ) -> Option<Layout> {
        if next == END
            && phase == Phase::Unclosed
            && let Some(opener) = self.opener()
        {
            return Some(Layout::Unclosed(opener));
        }
        let is_inside = self.brackets.top().is_some_and(|&it| rules.has(it, Flags::HIDES_LINES));
        if rules.newline == END || is_inside || phase == Phase::Token {
            return None;
        }
        if self.line == Line::MayEnd && phase <= Phase::Newline {
            let ends = if next == END {
                !self.leaves_last_line_open
            } else {
                line.is_some() && !rules.joins_backwards(next)
            };
            return ends.then_some(Layout::Newline);
        }
        if next == END {
            return self.levels.is_indented().then_some(Layout::Dedent);
        }
        let width = line.filter(|_| self.line == Line::Empty && rules.indent != END)?;
        self.levels.layout(width, wants_indent)
    }

    /// Whether recovery has left it open how deep the innermost block is.
    pub(crate) fn is_in_doubt(&self) -> bool {
        self.levels.is_in_doubt()
    }

    /// Whether that holds of no block.
    pub(crate) fn is_certain(&self) -> bool {
        self.levels.is_certain()
    }

    /// Takes what [`Self::layout`] gave. A fault changes nothing.
    pub(crate) fn take_layout(&mut self, layout: Layout, line: Option<Width>) {
        match layout {
            Layout::Newline => self.line = Line::Empty,
            Layout::Indent => self.levels.open(line.unwrap_or_default()),
            Layout::Dedent => self.levels.close(),
            Layout::Unclosed(_) | Layout::Unaligned | Layout::Tabs => {}
        }
    }

    /// Notes the indentation of a token that is about to be taken, which only repairs depend on.
    pub(crate) fn note_indentation(&mut self, rules: &Rules<'_>, width: Width) {
        if self.line == Line::Empty && rules.indent != END {
            self.levels.admit(width);
        }
    }

    /// Takes a token that has text, or that stands for some.
    #[inline]
    pub(crate) fn take(&mut self, rules: &Rules<'_>, token: u16, span: Span) {
        self.line =
            if rules.has(token, Flags::JOINS_FORWARDS) { Line::GoesOn } else { Line::MayEnd };
        if rules.has(token, Flags::BRACKET) {
            self.count_bracket(rules, token);
        }
        self.act(rules, token, span);
    }

    /// Takes a token that recovery has made up.
    pub(crate) fn insert(&mut self, rules: &Rules<'_>, token: u16) {
        if token == END {
        } else if token == rules.newline {
            self.line = Line::Empty;
        } else if token == rules.indent {
            self.levels.open_unmeasured();
            self.line = Line::Placed;
        } else if token == rules.dedent {
            // A block that was made up whole says nothing of the line after it.
            self.line = if self.levels.is_unmeasured() { Line::Empty } else { Line::Placed };
            self.levels.close();
        } else {
            self.take(rules, token, Span::default());
        }
    }

    /// Runs the actions of a token or a skip. Returns whether it has any.
    #[inline]
    pub(crate) fn act(&mut self, rules: &Rules<'_>, token: u16, span: Span) -> bool {
        rules.has(token, Flags::ACTS) && self.run(rules, token, span)
    }

    fn run(&mut self, rules: &Rules<'_>, token: u16, span: Span) -> bool {
        let (lexed_in, mut number) = (self.mode, 0);
        while let Some(action) = rules.action(lexed_in, token, number) {
            number += 1;
            match action {
                Action::More => {}
                Action::Switch(mode) => self.mode = mode,
                Action::Pop => self.mode = self.pushes.pop().map_or(self.mode, |push| push.outer),
                Action::Push(mode) | Action::Enter(mode) => {
                    let opener =
                        if matches!(action, Action::Push(_)) { Some(span) } else { self.opener() };
                    self.pushes.push(Push { outer: self.mode, opener });
                    self.mode = mode;
                }
            }
        }
        number > 0
    }

    fn count_bracket(&mut self, rules: &Rules<'_>, token: u16) {
        if self.brackets.top().is_some_and(|&opener| rules.are_brackets(opener, token)) {
            self.brackets.pop();
        } else if rules.has(token, Flags::OPENS) {
            self.brackets.push(token);
        }
    }

    pub(crate) fn has_same_modes(&self, other: &Self) -> bool {
        self.mode == other.mode
            && self.pushes.is_like(&other.pushes, |a, b| {
                a.outer == b.outer && a.opener.is_some() == b.opener.is_some()
            })
    }

    pub(crate) fn copy_modes(&mut self, from: &Self) {
        (self.mode, self.pushes) = (from.mode, from.pushes.clone());
    }

    /// Whether both are bound to lex alike. It may fail to see that they are.
    fn has_same_future(&self, other: &Self) -> bool {
        self.line == other.line
            && self.has_same_modes(other)
            && self.brackets.is_like(&other.brackets, |a, b| a == b)
            && self.levels.is_like(&other.levels)
    }
}
