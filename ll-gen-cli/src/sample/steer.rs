//! Changes tokens of a derivation so that its predicates hold.
//!
//! Chance alone would hardly ever get `&("a" "b" "c") . . .` right. Only a token that is one of a
//! choice of single tokens can be changed; any other misfit is left for the parser to refuse.

use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::grammar::predicate::MAX_PREDICATE_LENGTH;
use ll_gen_codegen::program::{PredicateId, Program, Verdict};

/// How many tokens may be tried for one predicate.
const MOST_TRIES: usize = 1_000;

/// A token of the input, and those that could stand in its place.
pub struct Place {
    pub token: TokenId,
    pub others: Vec<TokenId>,
}

struct Steering<'a> {
    program: &'a Program,
    places: &'a mut [Place],
    /// The predicates before this one that may read the same tokens, each with its position.
    earlier: &'a [(usize, PredicateId)],
    tries: usize,
}

/// `predicates` are in the order of their positions.
pub fn steer(program: &Program, places: &mut [Place], predicates: &[(usize, PredicateId)]) {
    for (index, &(position, start)) in predicates.iter().enumerate() {
        let first =
            predicates[..index].partition_point(|it| it.0 + MAX_PREDICATE_LENGTH <= position);
        let earlier = &predicates[first..index];
        Steering { program, places, earlier, tries: 0 }.satisfy(position, Verdict::Open(start));
    }
}

impl Steering<'_> {
    /// Leaves the tokens as they were if it fails.
    fn satisfy(&mut self, position: usize, verdict: Verdict) -> bool {
        let Verdict::Open(state) = verdict else {
            let holds = |&(position, start): &(usize, _)| self.holds(position, start);
            return verdict == Verdict::Holds && self.earlier.iter().all(holds);
        };
        let predicate = &self.program.predicates[state];
        let Some(Place { token: own, others }) = self.places.get(position) else {
            return self.satisfy(position, predicate.after(TokenId::END));
        };
        let own = *own;
        for token in [&[own], &others[..]].concat() {
            let next = predicate.after(token);
            if next != Verdict::Fails && self.tries < MOST_TRIES {
                self.tries += 1;
                self.places[position].token = token;
                if self.satisfy(position + 1, next) {
                    return true;
                }
            }
        }
        self.places[position].token = own;
        false
    }

    fn holds(&self, position: usize, state: PredicateId) -> bool {
        let token = self.places.get(position).map_or(TokenId::END, |place| place.token);
        match self.program.predicates[state].after(token) {
            Verdict::Open(next) => self.holds(position + 1, next),
            verdict => verdict == Verdict::Holds,
        }
    }
}
