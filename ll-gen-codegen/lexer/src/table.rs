//! Packing the lexer into the byte string that the runtime's `Lexicon` reads and documents.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::packing::sections;
use ll_gen_grammar::{TokenId, TokenSet};

use super::alphabet::Alphabet;
use super::interner::Interner;
use super::{Closer, ConditionId, Dfa, DfaState, Form, Lexer, StateId};

/// State 0 of a table is the dead state.
const FIRST_STATE: usize = 1;

impl Lexer {
    /// The table that the runtime's `Lexicon::new` reads.
    pub fn table(&self) -> Vec<u8> {
        let mut packer = Packer::new(self);
        packer.add_tokens_automaton();
        for condition in self.conditions.iter() {
            packer.add_matcher(condition, &|id, state| state.is_certain(id));
        }
        let (mut tokens, mut delimiters) = (Vec::new(), Vec::new());
        for role in self.roles.iter() {
            let mut record = usize::from(role.skip);
            if let Form::Delimited(closer) = &role.form {
                record |= (delimiters.len() + 1) << 1;
                delimiters.extend(packer.delimiter(closer));
            }
            tokens.extend(long(record));
        }
        let has_conditions = !self.conditions.is_empty();
        let header = [[self.text.into(), has_conditions.into()], short(self.set_words())].concat();
        let Packer { classes, states, targets, winners, sets, .. } = packer;
        let stand_ins = self.alphabet.as_ref().map_or(Vec::new(), Alphabet::table);
        let classes = [&classes[..], &stand_ins].concat();
        sections(&[&header, &classes, &states, &targets, &winners, &sets, &tokens, &delimiters])
    }

    /// How many 64-bit words hold a set of tokens.
    pub fn set_words(&self) -> usize {
        self.roles.len().div_ceil(64)
    }

    /// A token to blame, if states or lists of winners are too many to number with 16 bits.
    pub(super) fn overflow(&self, dearest: TokenId) -> Option<TokenId> {
        let limit = usize::from(u16::MAX);
        let mut states = FIRST_STATE + self.dfa.states.len();
        for (token, dfa) in self.other_automata() {
            states += dfa.states.len();
            if states > limit {
                return Some(token.unwrap_or(dearest));
            }
        }
        let (mut lists, mut length) = (Interner::default(), 0);
        for state @ DfaState { accepts, conditions, .. } in self.dfa.states.iter() {
            let known = lists.len();
            if lists.intern(&state.key(accepts)) == known {
                length += accepts.len() + 2 * conditions.len() + 1;
            }
            if length >= limit && !accepts.is_empty() {
                return accepts.last().copied();
            }
        }
        None
    }

    /// The steps that it takes to make the table and the code. The table has a row of byte
    /// classes for each state, and under `#[contextual]` a set of tokens too. Without that
    /// attribute such sets are needed only while the output is made.
    pub(super) fn output_cost(&self) -> usize {
        let mut states = self.dfa.states.len();
        let words = states * self.set_words();
        for (_, dfa) in self.other_automata() {
            states += dfa.states.len();
        }
        let cells = states * (usize::from(self.byte_classes()[255]) + 1);
        cells / 2 + if self.contextual { 4 * words } else { words / 8 }
    }

    /// The automata of conditions, and those of closers with their tokens.
    fn other_automata(&self) -> Vec<(Option<TokenId>, &Dfa)> {
        let mut automata = Vec::new();
        for condition in self.conditions.iter() {
            automata.push((None, condition));
        }
        for token in self.roles.ids() {
            if let Form::Delimited(closer) = &self.roles[token].form {
                for (group, _) in &closer.groups {
                    automata.push((Some(token), &group.before));
                    automata.push((Some(token), &group.within));
                }
                for dfa in &closer.any_case {
                    automata.push((Some(token), dfa));
                }
            }
        }
        automata
    }

    /// The class of each byte. No edge tells the bytes of one class apart.
    fn byte_classes(&self) -> [u8; 256] {
        let mut automata = self.other_automata();
        automata.push((None, &self.dfa));
        let mut starts_class = [false; 257];
        for (_, dfa) in automata {
            for state in dfa.states.iter() {
                for edge in &state.edges {
                    starts_class[usize::from(edge.low)] = true;
                    starts_class[usize::from(edge.high) + 1] = true;
                }
            }
        }
        let mut classes = [0; 256];
        for byte in 1..256 {
            classes[byte] = classes[byte - 1] + u8::from(starts_class[byte]);
        }
        classes
    }
}

struct Packer<'a> {
    lexer: &'a Lexer,
    classes: [u8; 256],
    states: Vec<u8>,
    targets: Vec<u8>,
    winners: Vec<u8>,
    sets: Vec<u8>,
    /// The distinct lists in `winners`, and where each starts.
    known_winners: Interner,
    winner_starts: Vec<usize>,
    known_sets: Interner,
    /// The start state of each condition. They come straight after the tokens' automaton.
    conditions: IdVec<ConditionId, usize>,
}

/// The flags of a state, as the runtime's `DfaState` has them.
const OPENS: u8 = 1;
const MATCHED: u8 = 2;
const MATCHED_AT_END: u8 = 4;

/// What a state's record says about tokens.
#[derive(Clone, Copy, Default)]
struct Outlook {
    flags: u8,
    winners: usize,
    reach: usize,
    unfinished: usize,
}

impl<'a> Packer<'a> {
    fn new(lexer: &'a Lexer) -> Self {
        let mut known_winners = Interner::default();
        known_winners.intern(&[]);
        let (mut conditions, mut next) = (IdVec::default(), FIRST_STATE + lexer.dfa.states.len());
        for condition in lexer.conditions.iter() {
            conditions.push(next);
            next += condition.states.len();
        }
        Self {
            lexer,
            conditions,
            classes: lexer.byte_classes(),
            states: vec![0; 16],
            targets: Vec::new(),
            winners: short(0).to_vec(),
            sets: Vec::new(),
            known_winners,
            winner_starts: vec![0],
            known_sets: Interner::default(),
        }
    }

    fn add_tokens_automaton(&mut self) {
        let dfa = &self.lexer.dfa;
        let reach = dfa.reach();
        let mut outlooks = IdVec::default();
        for id in dfa.states.ids() {
            outlooks.push(self.outlook(&dfa.states[id], &reach[id]));
        }
        self.add_automaton(dfa, &outlooks);
    }

    fn outlook(&mut self, state: &DfaState, reach: &TokenSet) -> Outlook {
        let (mut opens, mut skips, mut only_patterns) = (false, false, true);
        for token in reach.iter() {
            let role = &self.lexer.roles[token];
            opens |= role.is_delimited();
            skips |= role.skip;
            only_patterns &= matches!(role.form, Form::Regex);
        }
        // Input that stops within a literal or an opener is a typing error, not an unclosed token.
        let unfinished = reach.iter().next().filter(|_| only_patterns).map_or(0, TokenId::index);
        let reach = if self.lexer.contextual && !skips { self.set(reach) } else { 0 };
        Outlook {
            flags: if opens { OPENS } else { 0 },
            winners: self.list(state),
            reach,
            unfinished,
        }
    }

    /// Where the state's list starts in `winners`.
    fn list(&mut self, state: &DfaState) -> usize {
        let number = self.known_winners.intern(&state.key(&state.accepts));
        if number == self.winner_starts.len() {
            self.winner_starts.push(self.winners.len() / 2);
            for &token in &state.accepts {
                if let Some(condition) = state.condition(token) {
                    self.winners.extend_from_slice(&short(TokenId::INVALID.index()));
                    self.winners.extend_from_slice(&short(self.conditions[condition]));
                }
                self.winners.extend_from_slice(&short(token.index()));
            }
            self.winners.extend_from_slice(&short(TokenId::END.index()));
        }
        self.winner_starts[number]
    }

    /// The number of this set in `sets`, counted from 1.
    fn set(&mut self, tokens: &TokenSet) -> usize {
        let (mut words, known) = (Vec::new(), self.known_sets.len());
        for index in 0..self.lexer.set_words() {
            words.push(tokens.word(index));
        }
        let number = self.known_sets.intern(&words);
        if number == known {
            for word in words {
                self.sets.extend_from_slice(&word.to_le_bytes());
            }
        }
        number + 1
    }

    /// Adds an automaton that only says yes or no, and returns the number of its start state.
    fn add_matcher(
        &mut self,
        dfa: &Dfa,
        has_matched: &dyn Fn(StateId, &DfaState) -> bool,
    ) -> usize {
        let mut outlooks = IdVec::default();
        for (id, state) in dfa.states.entries() {
            let flags = match has_matched(id, state) {
                true => MATCHED,
                false if state.accepts.is_empty() => 0,
                false => MATCHED_AT_END,
            };
            outlooks.push(Outlook { flags, ..Outlook::default() });
        }
        self.add_automaton(dfa, &outlooks)
    }

    /// Returns the number of its start state.
    fn add_automaton(&mut self, dfa: &Dfa, outlooks: &IdVec<StateId, Outlook>) -> usize {
        let first = self.states.len() / 16;
        let dead = self.row(&DfaState::default(), first);
        let (mut model_rows, loops) = (dfa.states.map(|_| None), self_loops(dfa));
        for (id, state) in dfa.states.entries() {
            let row = self.row(state, first);
            let (mut model, mut band) = (0, difference(&row, &dead));
            if let Some(like) = model_for(dfa, id, &loops) {
                let theirs =
                    model_rows[like].get_or_insert_with(|| self.row(&dfa.states[like], first));
                let own = difference(&row, theirs);
                if own.len() < band.len() {
                    (model, band) = (first + like.index(), own);
                }
            }
            let Outlook { flags, winners, reach, unfinished } = outlooks[id];
            self.states.extend([band.start as u8, flags]);
            self.states.extend(short(band.len()));
            self.states.extend(long(self.targets.len() / 2));
            self.states.extend([model, winners, reach, unfinished].map(short).as_flattened());
            self.targets.extend_from_slice(row[band].as_flattened());
        }
        first
    }

    /// The target for each class.
    fn row(&self, state: &DfaState, first: usize) -> Vec<[u8; 2]> {
        let class = |byte: u8| usize::from(self.classes[usize::from(byte)]);
        let mut row = vec![short(0); class(u8::MAX) + 1];
        for edge in &state.edges {
            row[class(edge.low)..=class(edge.high)].fill(short(first + edge.target.index()));
        }
        row
    }

    fn delimiter(&mut self, closer: &Closer) -> Vec<u8> {
        let mut pieces = sections(&[closer.text.as_bytes()]);
        for (group, text) in &closer.groups {
            let [before, within] = [&group.before, &group.within]
                .map(|dfa| self.add_automaton(dfa, &dfa.states.map(|_| Outlook::default())));
            let record = [before, within, group.suffix.into()].map(short);
            pieces.extend(sections(&[record.as_flattened(), text.as_bytes()]));
        }
        let nested = closer.nested.as_deref().unwrap_or_default();
        let mut record = vec![closer.ignore_case.into()];
        record.extend(sections(&[nested.as_bytes(), &pieces]));
        let mut starts = [closer.condition.map_or(0, |condition| self.conditions[condition]), 0, 0];
        for (start, dfa) in starts[1..].iter_mut().zip(&closer.any_case) {
            *start = self.add_matcher(dfa, &|_, state| !state.accepts.is_empty());
        }
        if starts != [0; 3] {
            record[0] |= 2;
            record.extend_from_slice(starts.map(short).as_flattened());
        }
        record
    }
}

/// Whether each state has an edge to itself.
fn self_loops(dfa: &Dfa) -> IdVec<StateId, bool> {
    let mut loops = IdVec::default();
    for id in dfa.states.ids() {
        loops.push(dfa.states[id].edges.iter().any(|edge| edge.target == id));
    }
    loops
}

/// A state's *model* is one with a similar row, so that only the difference is stored. Within a
/// keyword, it is the state for the rest of a name. Only a state that loops is a model, and only
/// one that does not loop has a model, so a look-up takes at most two rows.
fn model_for(dfa: &Dfa, id: StateId, loops: &IdVec<StateId, bool>) -> Option<StateId> {
    let (mut model, mut widest) = (None, 0);
    for edge in &dfa.states[id].edges {
        if !loops[id] && loops[edge.target] && edge.low.is_ascii() && edge.high - edge.low >= widest
        {
            (model, widest) = (Some(edge.target), edge.high - edge.low);
        }
    }
    model
}

/// The least range of classes outside of which two rows agree.
fn difference(row: &[[u8; 2]], other: &[[u8; 2]]) -> std::ops::Range<usize> {
    let differs = |&class: &usize| row[class] != other[class];
    let first = (0..row.len()).find(differs);
    first.zip((0..row.len()).rfind(differs)).map_or(0..0, |(first, last)| first..last + 1)
}

/// [`Lexer::overflow`] has checked that the value fits.
fn short(value: usize) -> [u8; 2] {
    (value as u16).to_le_bytes()
}

fn long(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}
