//! Packing the lexer into the byte string that the runtime's `Lexicon` reads and documents.

use std::collections::{BTreeMap, HashMap};

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::packing::sections;
use ll_gen_grammar::{TokenId, TokenSet};

use super::{Closer, Dfa, Form, Lexer, State, StateId};

/// State 0 of a table is the dead state.
const FIRST_STATE: usize = 1;

impl Lexer {
    /// The table that the runtime's `Lexicon::new` reads.
    pub fn table(&self) -> Vec<u8> {
        let mut packer = Packer::new(self);
        packer.add_tokens_automaton();
        let (mut tokens, mut delimiters) = (Vec::new(), Vec::new());
        for role in self.roles.iter() {
            let mut record = usize::from(role.skip);
            if let Form::Delimited(closer) = &role.form {
                record |= (delimiters.len() + 1) << 1;
                delimiters.extend(packer.delimiter(closer));
            }
            tokens.extend(long(record));
        }
        let header = [short(self.text.into()), short(self.set_words())].concat();
        let Packer { classes, states, targets, winners, sets, .. } = packer;
        sections(&[&header, &classes, &states, &targets, &winners, &sets, &tokens, &delimiters])
    }

    /// How many 64-bit words hold a set of tokens.
    pub fn set_words(&self) -> usize {
        self.roles.len().div_ceil(64)
    }

    /// A token to blame, if states or lists of winners are too many to number with 16 bits.
    pub(super) fn overflow(&self) -> Option<TokenId> {
        let limit = usize::from(u16::MAX);
        let mut states = FIRST_STATE + self.dfa.states.len();
        for (token, dfa) in self.group_automata() {
            states += dfa.states.len();
            if states > limit {
                return Some(token);
            }
        }
        let mut lists: Vec<_> = self.dfa.states.iter().map(|state| &state.accepts).collect();
        lists.order();
        lists.dedup();
        let too_many = lists.iter().map(|list| list.len() + 1).sum::<usize>() >= limit;
        lists.last().filter(|_| too_many)?.last().copied()
    }

    fn group_automata(&self) -> impl Iterator<Item = (TokenId, &Dfa)> {
        self.roles.entries().flat_map(|(token, role)| {
            let groups = match &role.form {
                Form::Delimited(closer) => &closer.groups[..],
                _ => &[],
            };
            groups
                .iter()
                .flat_map(move |(group, _)| [(token, &group.before), (token, &group.within)])
        })
    }
}

struct Packer<'a> {
    lexer: &'a Lexer,
    classes: [u8; 256],
    states: Vec<u8>,
    targets: Vec<u8>,
    winners: Vec<u8>,
    sets: Vec<u8>,
    known_winners: BTreeMap<&'a [TokenId], usize>,
    known_sets: HashMap<TokenSet, usize>,
}

/// What a state's record says about tokens.
#[derive(Clone, Copy, Default)]
struct Outlook {
    opens: bool,
    winners: usize,
    reach: usize,
    unfinished: usize,
}

impl<'a> Packer<'a> {
    fn new(lexer: &'a Lexer) -> Self {
        let automata = lexer.group_automata().map(|(_, dfa)| dfa).chain([&lexer.dfa]);
        let mut starts_class = [false; 257];
        for edge in automata.flat_map(|dfa| dfa.states.iter()).flat_map(|state| &state.edges) {
            starts_class[usize::from(edge.low)] = true;
            starts_class[usize::from(edge.high) + 1] = true;
        }
        let mut classes = [0; 256];
        for byte in 1..256 {
            classes[byte] = classes[byte - 1] + u8::from(starts_class[byte]);
        }
        Self {
            lexer,
            classes,
            states: vec![0; 16],
            targets: Vec::new(),
            winners: short(0).to_vec(),
            sets: Vec::new(),
            known_winners: BTreeMap::from([(&[][..], 0)]),
            known_sets: HashMap::new(),
        }
    }

    fn add_tokens_automaton(&mut self) {
        let dfa = &self.lexer.dfa;
        let reach = dfa.reach();
        let outlooks = dfa.states.entries().map(|(id, state)| self.outlook(state, &reach[id]));
        let outlooks = outlooks.collect();
        self.add_automaton(dfa, &outlooks);
    }

    fn outlook(&mut self, state: &'a State, reach: &TokenSet) -> Outlook {
        let lexer = self.lexer;
        let roles = || reach.iter().map(|token| &lexer.roles[token]);
        let winners = *self.known_winners.entry(&state.accepts).or_insert_with(|| {
            let start = self.winners.len() / 2;
            let list = state.accepts.iter().chain([&TokenId::END]);
            self.winners.extend(list.flat_map(|token| short(token.index())));
            start
        });
        let mut set = 0;
        if lexer.contextual && !roles().any(|role| role.skip) {
            let next = self.known_sets.len() + 1;
            set = *self.known_sets.entry(reach.clone()).or_insert_with(|| {
                let words = (0..lexer.set_words()).map(|index| reach.word(index));
                self.sets.extend(words.flat_map(u64::to_le_bytes));
                next
            });
        }
        // Part of a literal or of an opener is a slip of the pen, not something left open.
        let only_patterns = roles().all(|role| matches!(role.form, Form::Regex));
        let unfinished = reach.iter().next().filter(|_| only_patterns).map_or(0, TokenId::index);
        Outlook { opens: roles().any(|role| role.is_delimited()), winners, reach: set, unfinished }
    }

    /// Returns the number of its start state.
    fn add_automaton(&mut self, dfa: &Dfa, outlooks: &IdVec<StateId, Outlook>) -> usize {
        let first = self.states.len() / 16;
        let dead = self.row(&State::default(), first);
        let mut model_rows = HashMap::new();
        for (id, state) in dfa.states.entries() {
            let row = self.row(state, first);
            let (mut model, mut band) = (0, difference(&row, &dead));
            if let Some(like) = model_for(dfa, id) {
                let theirs =
                    model_rows.entry(like).or_insert_with(|| self.row(&dfa.states[like], first));
                let own = difference(&row, theirs);
                if own.len() < band.len() {
                    (model, band) = (first + like.index(), own);
                }
            }
            let Outlook { opens, winners, reach, unfinished } = outlooks[id];
            self.states.extend([band.start as u8, opens.into()]);
            self.states.extend(short(band.len()));
            self.states.extend(long(self.targets.len() / 2));
            self.states.extend([model, winners, reach, unfinished].map(short).as_flattened());
            self.targets.extend_from_slice(row[band].as_flattened());
        }
        first
    }

    /// The target for each class.
    fn row(&self, state: &State, first: usize) -> Vec<[u8; 2]> {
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
        [vec![closer.ignore_case.into()], sections(&[nested.as_bytes(), &pieces])].concat()
    }
}

/// A state that this one may be much like. Models loop and their followers do not, so no model
/// has a model.
fn model_for(dfa: &Dfa, id: StateId) -> Option<StateId> {
    let loops = |id: StateId| dfa.states[id].edges.iter().any(|edge| edge.target == id);
    let ascii =
        dfa.states[id].edges.iter().filter(|edge| edge.low.is_ascii() && loops(edge.target));
    ascii.max_by_key(|edge| edge.high - edge.low).filter(|_| !loops(id)).map(|edge| edge.target)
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
