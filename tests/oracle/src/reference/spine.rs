//! The grammar in the terms that define the first tree, `precedence` and `greedy`.
//!
//! A *use* of a nonterminal is a base case, which is then wrapped any number of times on the way up
//! its left *spine*. Where there is no left recursion, there is nothing to wrap it in. Groups and
//! helpers that hide a left-recursive use or an operand are written out in place, so that each base
//! case and each wrapping is one [`Way`].

use std::collections::BTreeSet;

use super::NodeKind;
use super::bnf::{Bnf, Construct, Symbol};
use super::greed::greedy_tokens;
use super::places::UNBOUNDED;
use crate::Grammar;
use crate::grammar::{Alternative, Fixity, Token};

/// The uses of one nonterminal. It is member 0 of its left-recursive cycle.
pub struct Spine {
    pub members: usize,
    /// Ranked.
    pub ways: Vec<Way>,
    /// Whether `#[ordered]` covers the choice among them.
    pub is_ordered: bool,
    /// The tokens for which a whole use is greedy.
    pub greedy: Vec<Token>,
    /// Each rule that some way ends, with a token that it is greedy for. Empty if nothing wraps.
    pub greedy_turns: Vec<(usize, Token)>,
}

#[derive(Clone)]
pub struct Way {
    /// The member that it wraps, or `None` for a base case.
    pub wraps: Option<usize>,
    /// The member that it makes.
    pub makes: usize,
    /// The level of its operator.
    pub level: Option<usize>,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub enum Step {
    Token(Token),
    /// After a right operand, only operators of levels below `bound` may follow.
    Use {
        callee: Callee,
        bound: Option<usize>,
    },
    Predicate {
        body: Symbol,
        negated: bool,
    },
    /// The next token is one of these, or if `negated`, none of them.
    Operator {
        tokens: Vec<Token>,
        negated: bool,
    },
    /// Ends a turn of a `nonassoc` operator. These are the operators of its level that the rule is
    /// greedy for, and that start no looser operator. It would take one, and that is an error.
    Unchained(Vec<Token>),
    /// Makes a node of the last `symbols` symbols. Without a kind they stay as they are.
    Reduce {
        kind: Option<NodeKind>,
        alternative: usize,
        symbols: usize,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Callee {
    pub nonterminal: usize,
    /// The loosest level whose operators may wrap it.
    pub loosest: usize,
}

impl Way {
    /// Whether a node of `rule` ends where it does.
    pub fn ends(&self, rule: usize) -> bool {
        let mut last = self.steps.iter().rev().take_while(|step| step.symbol().is_none());
        last.any(
            |step| matches!(*step, Step::Reduce { kind, .. } if kind == Some(NodeKind::Rule(rule))),
        )
    }
}

impl Step {
    fn nonterminal(&self) -> Option<usize> {
        if let Self::Use { callee, .. } = self { Some(callee.nonterminal) } else { None }
    }

    fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Token(token) => Some(Symbol::Token(token)),
            _ => self.nonterminal().map(Symbol::Nonterminal),
        }
    }
}

/// One for each nonterminal.
pub fn spines(grammar: &Grammar, bnf: &Bnf) -> Vec<Spine> {
    let all = 0..bnf.nonterminals.len();
    let corners = all.clone().map(|it| bnf.left_corners(&[Symbol::Nonterminal(it)])).collect();
    let mut builder =
        Builder { grammar, bnf, corners, greedy: greedy_tokens(grammar), helpers: Vec::new() };
    let mut spines: Vec<Spine> = all.map(|nonterminal| builder.spine(nonterminal)).collect();
    for (nonterminal, spine) in spines.iter_mut().enumerate() {
        spine.is_ordered = builder.is_ordered(bnf.nonterminals[nonterminal].rule);
    }
    spines
}

struct Builder<'a> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    /// The left corners of each nonterminal, itself among them.
    corners: Vec<Vec<usize>>,
    /// By rule.
    greedy: Vec<BTreeSet<Token>>,
    /// A rule with a block, and a rule that was written out in it.
    helpers: Vec<(usize, usize)>,
}

impl Builder<'_> {
    fn spine(&mut self, nonterminal: usize) -> Spine {
        let (mut members, mut ways) = (vec![nonterminal], Vec::new());
        let is_rule = nonterminal < self.grammar.rules.len();
        if is_rule && self.has_block(nonterminal) {
            ways = self.operator_ways(nonterminal);
        } else if is_rule && !self.cycle(nonterminal).any(|rule| self.has_block(rule)) {
            self.rank(0, &mut members, &mut ways);
        } else {
            let base = |steps| Way { wraps: None, makes: 0, level: None, steps };
            ways.extend(self.productions(nonterminal).into_iter().map(base));
        }
        let greedy =
            members.iter().filter_map(|&it| self.greedy.get(it)).flatten().copied().collect();

        let mut greedy_turns = Vec::new();
        for (rule, tokens) in self.greedy.iter().enumerate() {
            if ways.iter().any(|way| way.wraps.is_some()) && ways.iter().any(|way| way.ends(rule)) {
                greedy_turns.extend(tokens.iter().map(|&token| (rule, token)));
            }
        }
        Spine { members: members.len(), ways, is_ordered: false, greedy, greedy_turns }
    }

    /// Adds the ways to make one member, each after those of the member that it wraps.
    fn rank(&self, makes: usize, members: &mut Vec<usize>, ways: &mut Vec<Way>) {
        let rule = members[makes];
        let hides = |inner| inner >= self.grammar.rules.len() && self.is_mutual(inner, rule);
        for production in self.productions(rule) {
            for (mut steps, _) in self.write_out_first(production, &hides, &[]) {
                let first = steps[0].nonterminal();
                let corner = first.filter(|&it| self.cycle(rule).any(|member| member == it));
                if let Some(corner) = corner {
                    steps.remove(0);
                    if !members.contains(&corner) {
                        members.push(corner);
                        self.rank(members.len() - 1, members, ways);
                    }
                }
                let wraps = members.iter().position(|&member| Some(member) == corner);
                ways.push(Way { wraps, makes, level: None, steps });
            }
        }
    }

    fn operator_ways(&mut self, rule: usize) -> Vec<Way> {
        let (mut ways, mut helpers) = (Vec::new(), Vec::new());
        let hides = |inner| inner != rule && self.is_mutual(inner, rule);
        let alternatives = &self.grammar.rules[rule].alternatives;
        for (alternative, production) in alternatives.iter().zip(self.productions(rule)) {
            let mut written = Vec::new();
            for (steps, left) in self.write_out_first(production, &hides, &[]) {
                for (steps, right) in self.write_out_last(rule, steps, &[]) {
                    helpers.extend(left.iter().chain(&right).copied());
                    written.push(steps);
                }
            }
            ways.extend(written.into_iter().flat_map(|it| self.by_level(rule, alternative, it)));
        }
        self.helpers.extend(helpers.iter().map(|&it| (rule, self.bnf.nonterminals[it].rule)));
        let all = ways.clone();
        for Way { level, steps, .. } in &mut ways {
            if let Some(Step::Unchained(tokens)) = steps.last_mut() {
                let looser = all
                    .iter()
                    .filter(|it| it.wraps.is_some() && it.level.is_some() && it.level < *level);
                tokens.retain(|&token| !looser.clone().any(|way| self.can_start(way, token)));
            }
        }
        ways
    }

    fn can_start(&self, way: &Way, token: Token) -> bool {
        let is_of_its_level = match way.steps.first() {
            Some(Step::Operator { tokens, negated }) => tokens.contains(&token) != *negated,
            _ => true,
        };
        let symbols = Vec::from_iter(way.steps.iter().filter_map(Step::symbol));
        is_of_its_level && self.bnf.can_start(&symbols, token)
    }

    /// A way for each level that the operator of `steps` can have.
    fn by_level(&self, rule: usize, alternative: &Alternative, mut steps: Vec<Step>) -> Vec<Way> {
        let wraps = (steps[0].nonterminal() == Some(rule)).then_some(0);
        steps.drain(..usize::from(wraps.is_some()));
        let last = steps.iter().rposition(|step| step.symbol().is_some());
        let operand = last.filter(|&last| steps[last].nonterminal() == Some(rule));
        let levels = &self.grammar.rules[rule].precedence;
        let way = |level: Option<usize>, test: Option<Step>| {
            let mut steps = steps.clone();
            if let Some(Step::Use { callee, bound }) = operand.map(|it| &mut steps[it])
                && callee.loosest > 0
            {
                *bound = Some(callee.loosest);
            } else if let Some((level, operand)) = level.zip(operand) {
                let (loosest, bound) = match levels[level].0 {
                    Fixity::Right => (level, level),
                    Fixity::Nonassoc => (level + 1, level),
                    _ => (level + 1, level + 1),
                };
                steps[operand] =
                    Step::Use { callee: Callee { nonterminal: rule, loosest }, bound: Some(bound) };
                if levels[level].0 == Fixity::Nonassoc {
                    let mut tokens = Vec::from_iter(self.greedy[rule].iter().copied());
                    let symbols: Vec<Symbol> = steps.iter().filter_map(Step::symbol).collect();
                    let is_named = test.is_none();
                    tokens.retain(|&token| {
                        levels[level].1.contains(&token)
                            || is_named && self.bnf.can_start(&symbols, token)
                    });
                    steps.push(Step::Unchained(tokens));
                }
            }
            steps.splice(..0, test);
            Way { wraps, makes: 0, level, steps }
        };
        if wraps.is_none() && operand.is_none() {
            return vec![way(None, None)];
        }
        if let Some(level) = alternative.level.or_else(|| self.level_by_helper(&steps)) {
            return vec![way(Some(level), None)];
        }
        let (mut ways, mut listed) = (Vec::new(), Vec::new());
        for (level, (fixity, tokens)) in levels.iter().enumerate() {
            if (*fixity == Fixity::Prefix) == wraps.is_none() {
                let test = Step::Operator { tokens: tokens.clone(), negated: false };
                ways.push(way(Some(level), Some(test)));
                listed.extend(tokens);
            }
        }
        ways.push(way(None, Some(Step::Operator { tokens: listed, negated: true })));
        ways
    }

    /// The level of a helper that was written out in `steps`, or else of one that starts them.
    fn level_by_helper(&self, steps: &[Step]) -> Option<usize> {
        let written_out = steps.iter().filter_map(|step| match step {
            Step::Reduce { kind: Some(NodeKind::Rule(rule)), .. } => Some(*rule),
            _ => None,
        });
        let first = steps.iter().find_map(Step::symbol).and_then(Symbol::nonterminal);
        written_out.chain(first).find_map(|rule| self.grammar.rules.get(rule)?.level)
    }

    /// Writes out the first step for as long as it `hides` something. Each result has the
    /// nonterminals that were written out in it.
    fn write_out_first(
        &self,
        steps: Vec<Step>,
        hides: &dyn Fn(usize) -> bool,
        path: &[usize],
    ) -> Vec<(Vec<Step>, Vec<usize>)> {
        let Some(inner) = steps[0].nonterminal().filter(|it| hides(*it) && !path.contains(it))
        else {
            return vec![(steps, path.to_vec())];
        };
        let path = [path, &[inner]].concat();
        let written = self.write_out(&steps, 0, inner).into_iter();
        written.flat_map(|steps| self.write_out_first(steps, hides, &path)).collect()
    }

    /// Writes out the last symbol for as long as `steps` can end with `rule`. A list stays.
    fn write_out_last(
        &self,
        rule: usize,
        steps: Vec<Step>,
        path: &[usize],
    ) -> Vec<(Vec<Step>, Vec<usize>)> {
        let symbols: Vec<Symbol> = steps.iter().filter_map(Step::symbol).collect();
        let inner = symbols.last().and_then(|last| last.nonterminal()).filter(|&inner| {
            let stays = match self.bnf.nonterminals[inner].construct {
                Construct::Rule => self.has_block(inner) || path.contains(&inner),
                construct => !matches!(construct, Construct::Group | Construct::Option),
            };
            !stays && self.bnf.right_corners(&symbols).contains(&rule)
        });
        let Some(inner) = inner else { return vec![(steps, path.to_vec())] };
        let last = steps.iter().rposition(|step| step.symbol().is_some()).expect("it is `inner`");
        let path = [path, &[inner]].concat();
        let written = self.write_out(&steps, last, inner).into_iter();
        written.flat_map(|steps| self.write_out_last(rule, steps, &path)).collect()
    }

    fn write_out(&self, steps: &[Step], at: usize, inner: usize) -> Vec<Vec<Step>> {
        let in_place = |it: Vec<Step>| [&steps[..at], &it, &steps[at + 1..]].concat();
        self.productions(inner).into_iter().map(in_place).collect()
    }

    /// Ranked.
    fn productions(&self, index: usize) -> Vec<Vec<Step>> {
        let nonterminal = &self.bnf.nonterminals[index];
        let steps = |alternative: usize| {
            let symbols = &nonterminal.productions[alternative];
            let reduce =
                Step::Reduce { kind: nonterminal.node(), alternative, symbols: symbols.len() };
            symbols.iter().flat_map(|&symbol| self.steps(symbol)).chain([reduce]).collect()
        };
        nonterminal.ranked().into_iter().map(steps).collect()
    }

    fn steps(&self, symbol: Symbol) -> Vec<Step> {
        let (nonterminal, loosest) = match symbol {
            Symbol::Token(token) => return vec![Step::Token(token)],
            Symbol::Nonterminal(nonterminal) => (nonterminal, 0),
            Symbol::Above(rule, level) => (rule, level + 1),
        };
        let empty = Step::Reduce { kind: Some(NodeKind::Item), alternative: 0, symbols: 0 };
        match self.bnf.nonterminals[nonterminal].construct {
            Construct::Do => vec![empty],
            Construct::Predicate { body, negated } => {
                vec![Step::Predicate { body, negated }, empty]
            }
            _ => vec![Step::Use { callee: Callee { nonterminal, loosest }, bound: None }],
        }
    }

    fn has_block(&self, rule: usize) -> bool {
        let levels = self.grammar.rules[rule].precedence.len();
        assert!(levels < UNBOUNDED, "a block has too many levels");
        levels > 0
    }

    fn is_mutual(&self, a: usize, b: usize) -> bool {
        self.corners[a].contains(&b) && self.corners[b].contains(&a)
    }

    /// `rule`, and the rules that are left-recursive with it.
    fn cycle(&self, rule: usize) -> impl Iterator<Item = usize> {
        (0..self.grammar.rules.len()).filter(move |&other| self.is_mutual(rule, other))
    }

    fn is_ordered(&self, rule: usize) -> bool {
        let owners = self.helpers.iter().filter(|it| it.1 == rule).map(|it| it.0);
        let mut deciding = owners.chain([rule]).flat_map(|rule| self.cycle(rule));
        self.grammar.ordered || deciding.any(|rule| self.grammar.rules[rule].ordered)
    }
}
