//! Finds the `greedy` declarations that a scan could not apply.
//!
//! ```text
//! #[greedy("a")]
//! r = "x" | "x" "a" "b" | r "a";
//! ```
//!
//! A *turn* of a left-recursive loop is its base case, or one wrapping. `greedy` holds for each, so
//! after `x` the `a` goes to the second alternative, and not to the loop. Factoring sees to that,
//! but a scan knows only where a whole use of a function ends. The two agree unless a turn can
//! either end or go on before a token that starts another turn. Nor does a scan know where a helper
//! ends that was flattened into a rule with a `precedence` block.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{
    FunctionId, Mark, Nonterminal, NonterminalId, NonterminalKind, Op, Origin, Production, Program,
    Step,
};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Fixity, Grammar, Loc, RuleId, TokenId, TokenSet};

use crate::budget::Budget;
use crate::factor::extent::Extents;

/// A declaration that holds for a part of the function of `rule`, and not just for all of it.
#[derive(Clone, Copy, Debug)]
pub struct PartialGreedy {
    pub rule: RuleId,
    /// The rule that has the attribute, and its token at `loc`.
    pub declaring: RuleId,
    pub token: TokenId,
    pub loc: Loc,
    /// The part is a helper, and `rule` is not greedy for the token. Otherwise it is a turn.
    pub is_helper: bool,
}

impl PartialGreedy {
    /// Whether it would be left to a scan of the analysed `program`.
    pub fn meets_scan(&self, program: &Program) -> bool {
        program.functions.iter().any(|it| it.rule == self.rule && it.reaches_scan)
    }
}

/// `program` has its loops, and is not factored yet. Some of the declarations that this gives may
/// make no difference on any input.
pub fn partial_greedy(
    grammar: &Grammar,
    program: &Program,
    greedy: &IdVec<RuleId, TokenSet>,
) -> Vec<PartialGreedy> {
    let mut found: Vec<PartialGreedy> = Vec::new();
    let may_scan = program.scans_anywhere || program.ordered.contains(&true);
    if !may_scan || program.functions.iter().all(|it| it.greedy.is_empty()) {
        return found;
    }
    let (mut sets, mut scratch) = (Sets::new(program), program.clone());
    let mut loops = Vec::new();
    for (id, function) in program.functions.entries() {
        if !function.greedy.is_empty() {
            loops.push((id, Turns::new(program, &sets, id, &mut scratch)));
        }
    }
    sets.extend(&scratch);
    let all = Vec::from_iter(scratch.nonterminals.ids());
    let mut extents = Extents::new(grammar, &scratch, &all);
    let budget = &mut Budget::new(usize::MAX, 0);
    for (id, turns) in loops {
        let (rule, body) = (program.functions[id].rule, program.functions[id].body);
        // A `nonassoc` operand ends before an operator that no turn may then take.
        let block = grammar.rules[rule].precedence.as_ref();
        let mut forks =
            block.is_some_and(|it| it.levels.iter().any(|it| it.fixity == Fixity::Nonassoc));
        for (root, also) in &turns.rivals {
            let tokens = extents.continuations(&scratch, &sets, budget, *root);
            forks |= tokens.overlaps(&turns.wrappings) || tokens.overlaps(also);
        }
        for step in program.steps_of(id) {
            let Step::Mark(Mark { op: Op::Enter(scope), .. }) = step else { continue };
            for &(token, loc) in &grammar.rules[scope.rule].greedy {
                let wraps = turns.wrappings.contains(token);
                let is_helper = block.is_some()
                    && !greedy[rule].contains(token)
                    && (wraps || sets.follow[body].contains(token));
                let is_partial = is_helper || wraps && forks || turns.beside_empty.contains(token);
                let declaring = scope.rule;
                let is_known = |it: &PartialGreedy| {
                    (it.rule, it.declaring, it.token) == (rule, declaring, token)
                };
                if is_partial && !found.iter().any(is_known) {
                    found.push(PartialGreedy { rule, declaring, token, loc, is_helper });
                }
            }
        }
    }
    found
}

#[derive(Default)]
struct Turns {
    /// The tokens that start a wrapping.
    wrappings: TokenSet,
    /// Those of them that start a turn of a rule that has an empty turn too.
    beside_empty: TokenSet,
    /// Nonterminals of the scratch program, each a choice among turns that may start alike. With
    /// each, the tokens that start a right operand, if the turns were cut short before it.
    rivals: Vec<(NonterminalId, TokenSet)>,
}

/// Turns that may start alike, and the tokens that they start with.
type Class<'a> = (TokenSet, Vec<&'a Production>);

impl Turns {
    fn new(program: &Program, sets: &Sets, function: FunctionId, scratch: &mut Program) -> Self {
        let is_ascent =
            |id: NonterminalId| matches!(program.nonterminals[id].kind, NonterminalKind::Ascent(_));
        let (mut turns, mut bases, mut wrappings) = (Self::default(), Vec::new(), Vec::new());
        let (mut made_empty, mut firsts) = (Vec::new(), Vec::new());
        let own = program.nonterminals_of(function);
        let is_cycle = own.iter().filter(|&&id| is_ascent(id)).count() > 1;
        for id in own {
            for turn in &program.nonterminals[id].productions {
                let Some(made) = turn.tail().filter(|&it| is_ascent(it)) else { continue };
                let (first, nullable) = sets.first_of(program, turn.body());
                if nullable && is_cycle {
                    made_empty.push(made);
                }
                if !is_ascent(id) {
                    join(&mut bases, turn, first, nullable);
                } else if !first.is_empty() {
                    turns.wrappings.add(&first);
                    firsts.push((made, first.clone()));
                    join(&mut wrappings, turn, first, nullable);
                }
            }
        }
        for (made, first) in firsts {
            if made_empty.contains(&made) {
                turns.beside_empty.add(&first);
            }
        }
        let body = program.functions[function].body;
        for (_, class) in bases.iter().chain(&wrappings) {
            turns.add_rivals(scratch, class, &sets.first[body], program.nonterminals[body].origin);
        }
        turns
    }

    /// Binding powers say where a right operand ends, and it is a whole use. So it stands here once
    /// as one of its first tokens, and once as nothing, to show the turns that start as it does.
    fn add_rivals(
        &mut self,
        scratch: &mut Program,
        class: &[&Production],
        operand: &TokenSet,
        origin: Origin,
    ) {
        let mut add = |productions| {
            scratch.nonterminals.push(Nonterminal::new(
                NonterminalKind::Alternatives,
                origin,
                productions,
            ))
        };
        let mut tokens = Vec::new();
        for token in operand.iter() {
            tokens.push(Production::new(origin, vec![Step::Token { token, out: None, origin }]));
        }
        let token = Step::Nonterminal(add(tokens));
        let (mut whole, mut cut, mut has_operand) = (Vec::new(), Vec::new(), false);
        for turn in class {
            let mut steps = turn.body().to_vec();
            steps.retain(|step| !step.is_mark());
            let last = steps.pop_if(|step| step.call().is_some_and(|call| call.is_operand));
            has_operand |= last.is_some();
            cut.push(Production::new(origin, steps.clone()));
            steps.extend(last.map(|_| token.clone()));
            whole.push(Production::new(origin, steps));
        }
        self.rivals.push((add(whole), TokenSet::default()));
        if has_operand {
            self.rivals.push((add(cut), operand.clone()));
        }
    }
}

/// Puts `turn` in one class with all that it may start like. An empty turn starts like any.
fn join<'a>(
    classes: &mut Vec<Class<'a>>,
    turn: &'a Production,
    mut first: TokenSet,
    nullable: bool,
) {
    // No turn starts with the end of the input, so that stands for the empty start.
    if nullable {
        first.insert(TokenId::END);
    }
    let mut members = vec![turn];
    for (tokens, mut others) in std::mem::take(classes) {
        if nullable || tokens.contains(TokenId::END) || tokens.overlaps(&first) {
            first.add(&tokens);
            members.append(&mut others);
        } else {
            classes.push((tokens, others));
        }
    }
    classes.push((first, members));
}
