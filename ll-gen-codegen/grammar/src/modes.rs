//! Lexer modes, and the `lines` block.

use std::ops::Range;

use crate::index::{Id, IdVec};
use crate::{Grammar, Loc, Pattern, TokenId, TokenKind, id};

id!(pub ModeId);

impl ModeId {
    /// The top level of the grammar, in which every input starts.
    pub const MAIN: Self = Self(0);
}

/// What the lexer has to remember between tokens. Most grammars have none of it.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Empty if the grammar has no `mode` and no action. Otherwise the first is `main`.
    pub modes: IdVec<ModeId, Mode>,
    pub lines: Option<Lines>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    pub loc: Loc,
    /// In the order of their declarations. A token that no mode declares belongs to `main`.
    pub members: Vec<Member>,
    pub inclusions: Vec<Inclusion>,
}

/// `include main except ":";` in a mode.
#[derive(Clone, Debug)]
pub struct Inclusion {
    pub mode: ModeId,
    pub except: Vec<TokenId>,
    /// The members that it has added, which come after the mode's own.
    pub members: Range<usize>,
}

/// A token or a skip as one mode declares it.
#[derive(Clone, Debug)]
pub struct Member {
    pub token: TokenId,
    pub kind: TokenKind,
    /// In the order in which they run.
    pub actions: Vec<ModeAction>,
    pub loc: Loc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeAction {
    Push(ModeId),
    /// A push that the input may end before popping.
    Enter(ModeId),
    Pop,
    Switch(ModeId),
    /// The skip's text is the start of the token that follows it. This comes first among its actions.
    More,
}

/// A token that `lines` makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Newline,
    Indent,
    Dedent,
}

#[derive(Clone, Debug)]
pub struct Lines {
    pub loc: Loc,
    pub newline: TokenId,
    /// The indent and the dedent.
    pub indent: Option<(TokenId, TokenId)>,
    /// In the order in which they are written.
    pub clauses: Vec<(Clause, Vec<TokenId>)>,
}

/// A rule on which line ends count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    ExceptInside,
    AlsoInside,
    ExceptAfter,
    OnlyAfter,
    ExceptBefore,
    ExceptIn,
}

impl Clause {
    pub const ALL: [Self; 6] = [
        Self::ExceptInside,
        Self::AlsoInside,
        Self::ExceptAfter,
        Self::OnlyAfter,
        Self::ExceptBefore,
        Self::ExceptIn,
    ];

    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::ExceptInside => ["except", "inside"],
            Self::AlsoInside => ["also", "inside"],
            Self::ExceptAfter => ["except", "after"],
            Self::OnlyAfter => ["only", "after"],
            Self::ExceptBefore => ["except", "before"],
            Self::ExceptIn => ["except", "in"],
        }
    }

    /// Whether its tokens are pairs of an opener and a closer.
    pub fn has_brackets(self) -> bool {
        matches!(self, Self::ExceptInside | Self::AlsoInside)
    }
}

impl Mode {
    pub fn new(name: &str, loc: Loc) -> Self {
        Self { name: name.to_owned(), loc, members: Vec::new(), inclusions: Vec::new() }
    }

    /// Whether the two differ only in their actions, so that one lexer serves both.
    pub fn lexes_like(&self, other: &Self) -> bool {
        let is_shared = |member: &Member| {
            other.member(member.token).is_some_and(|it| match (&it.kind, &member.kind) {
                (TokenKind::Plain(Pattern::Literal(a)), TokenKind::Plain(Pattern::Literal(b))) => {
                    a == b
                }
                _ => it.loc == member.loc,
            })
        };
        self.members.len() == other.members.len() && self.members.iter().all(is_shared)
    }

    pub fn member(&self, token: TokenId) -> Option<&Member> {
        self.members.iter().find(|it| it.token == token)
    }
}

impl Context {
    pub fn is_empty(&self) -> bool {
        self.modes.is_empty() && self.lines.is_none()
    }

    /// The first mode other than `main` that has the same lexer as `mode`, which may be itself.
    pub fn twin(&self, mode: ModeId) -> ModeId {
        let mut earlier = self.modes.ids().take(mode.index()).skip(1);
        earlier.find(|&it| self.modes[it].lexes_like(&self.modes[mode])).unwrap_or(mode)
    }

    /// All that follows the token's `->`, if it has one.
    pub fn action(&self, mode: ModeId, token: TokenId) -> Option<&[ModeAction]> {
        let actions = &self.modes.get(mode.index())?.member(token)?.actions;
        if actions.is_empty() { None } else { Some(actions) }
    }

    /// Runs the token's action on a stack of modes, which is never empty and has the current last.
    pub fn act(&self, stack: &mut Vec<ModeId>, token: TokenId) {
        for action in self.action(stack[stack.len() - 1], token).unwrap_or_default() {
            let last = stack.len() - 1;
            match *action {
                ModeAction::Push(mode) | ModeAction::Enter(mode) => stack.push(mode),
                ModeAction::Switch(mode) => stack[last] = mode,
                ModeAction::Pop => stack.truncate(last.max(1)),
                ModeAction::More => {}
            }
        }
    }

    /// `push(text)`, or `pop, switch(main)`.
    pub fn spell_action(&self, actions: &[ModeAction]) -> String {
        let mut words = Vec::new();
        for action in actions {
            words.push(match *action {
                ModeAction::More => "more".to_owned(),
                ModeAction::Enter(mode) => format!("enter({})", self.modes[mode].name),
                ModeAction::Push(mode) => format!("push({})", self.modes[mode].name),
                ModeAction::Pop => "pop".to_owned(),
                ModeAction::Switch(mode) => format!("switch({})", self.modes[mode].name),
            });
        }
        words.join(", ")
    }
}

impl Grammar {
    /// Every pattern with its place. A token has one for each mode that declares it.
    pub fn declarations(&self) -> Vec<(&TokenKind, Loc)> {
        let mut all = Vec::from_iter(self.tokens.iter().map(|token| (&token.kind, token.loc)));
        for member in self.context.modes.iter().flat_map(|mode| &mode.members) {
            if !all.iter().any(|&(_, loc)| loc == member.loc) {
                all.push((&member.kind, member.loc));
            }
        }
        all
    }

    /// The grammar as the lexer of one mode sees it: all tokens keep their numbers, and those of
    /// other modes match nothing. So no later stage of the lexer needs to know of modes.
    #[must_use]
    pub fn in_mode(&self, mode: ModeId) -> Self {
        let mut view = self.clone();
        if mode != ModeId::MAIN {
            view.tokens.iter_mut().for_each(|token| token.kind = TokenKind::BuiltIn);
        }
        for other in self.context.modes.iter() {
            for member in &other.members {
                view.tokens[member.token].kind = TokenKind::BuiltIn;
            }
        }
        for member in self.context.modes.get(mode.index()).map_or(&[][..], |it| &it.members) {
            let token = &mut view.tokens[member.token];
            (token.kind, token.loc) = (member.kind.clone(), member.loc);
        }
        view
    }
}
