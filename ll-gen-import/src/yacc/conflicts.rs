//! Settles each conflict as yacc does, and finds how to say that in ll-gen's notation.
//!
//! A `precedence` block accounts for the conflicts between operators. If yacc reduces by a rule
//! before some token in no state at all, a predicate at the end of that rule says so exactly, as
//! `IF e s !ELSE` does. Any other conflict depends on the state, and is a doubt.

use std::collections::BTreeMap;

use ll_gen_codegen::diagnostic::listed;
use ll_gen_codegen::grammar::TokenSet;

use super::ast::{Action, END, ERROR, File, RuleId, SymbolId, decide};
use super::lalr::{Automaton, Item, State};
use super::operators::Block;
use crate::Session;
use crate::write::literal;

#[derive(Default)]
pub struct Plan {
    pub blocks: Vec<Block>,
    /// The tokens before which a rule cannot end.
    pub barred: BTreeMap<RuleId, TokenSet>,
    /// The tokens before which the result may not do what yacc does at the end of a rule.
    pub doubts: BTreeMap<RuleId, TokenSet>,
}

/// What is left of a state's actions.
struct Settled {
    shifts: TokenSet,
    /// For each reduction of the state.
    reduces: Vec<TokenSet>,
    errors: TokenSet,
    /// The tokens of the conflicts that precedence left to yacc's defaults.
    defaults: TokenSet,
}

impl Plan {
    pub fn new(file: &File, automaton: &Automaton, blocks: Vec<Block>) -> Self {
        let settled = Vec::from_iter(automaton.states.iter().map(|it| Settled::new(file, it)));
        let mut reduced = file.rules.map(|_| TokenSet::default());
        for (state, settled) in automaton.states.iter().zip(&settled) {
            for (&rule, tokens) in state.reductions.keys().zip(&settled.reduces) {
                reduced[rule].add(tokens);
            }
        }
        let (mut barred, mut doubts) =
            (BTreeMap::<_, TokenSet>::new(), BTreeMap::<_, TokenSet>::new());
        let mut owners = file.rules.map(|_| None);
        for block in &blocks {
            for (&rule, operand) in &block.operands {
                if operand.position + 1 == file.rules[rule].right.len() {
                    owners[rule] = Some(block);
                }
            }
        }
        for (state, settled) in automaton.states.iter().zip(&settled) {
            for ((&rule, lookahead), reduces) in state.reductions.iter().zip(&settled.reduces) {
                let mut conflicts = lookahead.without(reduces);
                conflicts.add(&lookahead.intersection(&state.shifts));
                // A block also acts where this state has no conflict.
                let mut tokens = owners[rule].map(|it| it.tokens.clone()).unwrap_or_default();
                tokens.add(&conflicts);
                for token in tokens.iter().filter(|&it| it != ERROR) {
                    let action = settled.action(reduces, token);
                    let is_open = file.keeps_conflicts && settled.defaults.contains(token);
                    let can_bar = !is_open && !reduced[rule].contains(token);
                    let planned =
                        owners[rule].and_then(|it| Some((it, it.action(file, rule, token)?)));
                    let (needs_bar, is_exact) = match planned {
                        None => (true, action != Some(Action::Error)),
                        Some((block, Action::Shift)) => (
                            conflicts.contains(token) && block.is_contested(rule, token),
                            action == Some(Action::Shift),
                        ),
                        // yacc ends the operand for all rules that have come this far, and the block only for this one.
                        Some((block, planned)) => {
                            let agrees = |&(rule, read): &Item| {
                                read == file.rules[rule].right.len()
                                    && block.action(file, rule, token) == Some(planned)
                            };
                            let is_alone =
                                state.kernel.iter().all(|it| agrees(it) || block.has_operator(*it));
                            (false, action == Some(planned) && is_alone)
                        }
                    };
                    if needs_bar && can_bar {
                        barred.entry(rule).or_default().insert(token);
                    }
                    if is_open || !is_exact || (needs_bar && !can_bar) {
                        doubts.entry(rule).or_default().insert(token);
                    }
                }
            }
        }
        Self { blocks, barred, doubts }
    }

    pub fn report(&self, file: &File, session: &mut Session) {
        for (&rule, tokens) in &self.doubts {
            let text =
                format!("the tree may not be yacc's where {} follows this", describe(file, tokens));
            session
                .warning(file.rules[rule].place, text)
                .note("yacc settles a conflict here by its state, whereas this parser takes the first tree of the whole input")
                .help("try such an input, and if need be reorder the alternatives or add a predicate");
        }
    }
}

/// Names some tokens in a sentence.
pub fn describe(file: &File, tokens: &TokenSet) -> String {
    const MOST_NAMED: usize = 6;
    let name = |token: SymbolId| match &file.symbols[token] {
        _ if token == END => "the end of input".to_owned(),
        symbol if symbol.name.is_empty() => literal(symbol.spelling.as_deref().unwrap_or_default()),
        symbol => symbol.name.clone(),
    };
    let others =
        (tokens.len() > MOST_NAMED).then(|| format!("one of {} more", tokens.len() - MOST_NAMED));
    listed(tokens.iter().take(MOST_NAMED).map(name).chain(others), "or")
}

impl Settled {
    /// Precedence goes through the rules in order. Then a shift wins, and then the earlier rule.
    fn new(file: &File, state: &State) -> Self {
        let (mut shifts, mut errors) = (state.shifts.clone(), TokenSet::default());
        let mut reduces = Vec::new();
        for (&rule, lookahead) in &state.reductions {
            let (mut shifted, mut taken) = (TokenSet::default(), TokenSet::default());
            for token in lookahead.intersection(&shifts).iter() {
                match decide(file.precedence(rule), file.symbols[token].precedence) {
                    Some(Action::Shift) => _ = shifted.insert(token),
                    Some(Action::Reduce) => _ = taken.insert(token),
                    Some(Action::Error) => _ = errors.insert(token),
                    None => {}
                }
            }
            shifts = shifts.without(&taken).without(&errors);
            reduces.push(lookahead.without(&shifted));
        }
        let (mut claimed, mut defaults) = (shifts.clone(), TokenSet::default());
        for tokens in &mut reduces {
            defaults.add(&tokens.intersection(&claimed));
            *tokens = tokens.without(&claimed).without(&errors);
            claimed.add(tokens);
        }
        Self { shifts, reduces, errors, defaults }
    }

    /// `reduces` is that of one rule. `None` means that another is reduced, or none.
    fn action(&self, reduces: &TokenSet, token: SymbolId) -> Option<Action> {
        let all = [
            (&self.shifts, Action::Shift),
            (reduces, Action::Reduce),
            (&self.errors, Action::Error),
        ];
        all.iter().find(|it| it.0.contains(token)).map(|it| it.1)
    }
}
