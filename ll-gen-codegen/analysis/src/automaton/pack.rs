//! Writes the automata as the runtime's `table::automata` reads and documents them.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::order::Order;

use super::masks::WORD;
use super::{Builder, Entered, StateId, Target};

/// A state is left out once the maps would have more bytes than this.
const MOST_MAP_BYTES: usize = 1 << 18;

/// Two sections of the table.
#[derive(Default)]
pub(crate) struct Packed {
    pub(crate) numbers: Vec<u8>,
    pub(crate) maps: Vec<u8>,
}

struct Packer<'a> {
    builder: &'a Builder<'a>,
    /// Whether a production can be reached from the state.
    decides: IdVec<StateId, bool>,
    numbers: Vec<u32>,
    maps: Set<Vec<u8>>,
    /// Where each state, and each test of the caller after them, starts in `numbers`.
    places: Map<usize, usize>,
    /// The numbers that are still to be filled in, each with its target.
    holes: Vec<(usize, Target)>,
}

pub(super) fn pack(builder: &Builder<'_>, starts: &[Target]) -> Packed {
    let (numbers, maps, places, holes) = Default::default();
    let decides = builder.edges.map(|_| false);
    let mut packer = Packer { builder, decides, numbers, maps, places, holes };
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for state in builder.edges.ids().rev() {
            for &(_, target) in &builder.edges[state] {
                if !packer.decides[state] && packer.decides(target) {
                    (packer.decides[state], grew) = (true, true);
                }
            }
        }
    }
    for &start in starts {
        packer.add_hole(start);
    }
    let mut next = 0;
    while let Some(&(hole, target)) = packer.holes.get(next) {
        packer.numbers[hole] = packer.number(target) as u32;
        next += 1;
    }
    let mut packed = Packed::default();
    for number in packer.numbers {
        packed.numbers.extend_from_slice(&number.to_le_bytes());
    }
    for &change in builder.bnf.nesting.iter() {
        packed.maps.push(change as u8);
    }
    for map in packer.maps.members() {
        packed.maps.extend_from_slice(map);
    }
    packed
}

impl Packer<'_> {
    fn decides(&self, target: Target) -> bool {
        match target {
            Target::General => false,
            Target::Production(_) => true,
            Target::Next(state) | Target::Closer(state) | Target::Same(state) => {
                self.decides[state]
            }
            Target::Caller(test) => {
                let test = &self.builder.caller_tests[test];
                let mut decides = self.decides(test.otherwise);
                for &(_, target) in &test.steps {
                    decides |= self.decides(target);
                }
                decides
            }
        }
    }

    fn add_hole(&mut self, target: Target) {
        self.holes.push((self.numbers.len(), target));
        self.numbers.push(0);
    }

    fn number(&mut self, target: Target) -> usize {
        let (kind, operand) = match target {
            _ if !self.decides(target) => return 0,
            Target::General => return 0,
            Target::Production(production) => (1, Some(production as usize)),
            Target::Next(state) => (2, self.state(state)),
            Target::Closer(state) => (3, self.state(state)),
            Target::Same(state) => {
                let entered = self.builder.states.members()[state.index()].entered;
                if let [(tokens, only)] = self.builder.edges[state][..]
                    && entered == Entered::ByCaller(tokens)
                {
                    return self.number(only);
                }
                (4, self.state(state))
            }
            Target::Caller(test) => (5, Some(self.caller_test(test))),
        };
        operand.map_or(0, |operand| operand << 3 | kind)
    }

    fn state(&mut self, state: StateId) -> Option<usize> {
        if let Some(&place) = self.places.get(&state.index()) {
            return Some(place);
        }
        let length = self.builder.bnf.nesting.len();
        let (mut map, mut targets) = (vec![0; length], vec![Target::General]);
        for &(tokens, target) in &self.builder.edges[state] {
            if !targets.contains(&target) && self.decides(target) && targets.len() < 256 {
                targets.push(target);
            }
            let (slot, mut rest) = (targets.iter().position(|&it| it == target), tokens.mask);
            while rest != 0 {
                map[tokens.word * WORD + rest.trailing_zeros() as usize] = slot.unwrap_or(0) as u8;
                rest &= rest - 1;
            }
        }
        if self.maps.members().len() * length > MOST_MAP_BYTES && !self.maps.contains(&map) {
            return None;
        }
        let place = *self.places.get_or_insert(state.index(), self.numbers.len());
        self.numbers.push(((1 + self.maps.intern(map)) * length) as u32);
        for target in targets {
            self.add_hole(target);
        }
        Some(place)
    }

    fn caller_test(&mut self, index: usize) -> usize {
        let key = self.decides.len() + index;
        if let Some(&place) = self.places.get(&key) {
            return place;
        }
        let test = &self.builder.caller_tests[index];
        let place = *self.places.get_or_insert(key, self.numbers.len());
        let mut steps = test.steps.clone();
        steps.order_by_key(|&(step, _)| step);
        self.numbers.push(steps.len() as u32);
        self.add_hole(test.otherwise);
        for (step, target) in steps {
            self.numbers.push(step);
            self.add_hole(target);
        }
        place
    }
}
