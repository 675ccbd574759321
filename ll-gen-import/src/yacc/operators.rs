//! Makes a `precedence` block for each nonterminal whose operators have conflicts.
//!
//! After a right operand, yacc shifts the operators that bind tighter than the rule. That is a
//! minimum binding power. Where the operator's own level gives another, as after `%prec`, the
//! operand gets `#[above]`.

use std::collections::{BTreeMap, BTreeSet};

use ll_gen_codegen::grammar::TokenSet;
use ll_gen_codegen::graph::reach;

use super::ast::{Action, END, ERROR, File, Precedence, RuleId, SymbolId, decide};
use super::lalr::{Automaton, Item};

/// yacc shifts a token that has no precedence, as if it bound tightest.
const UNRANKED: Precedence = Precedence { level: usize::MAX, tie: Some(Action::Shift) };

/// Each takes a pass over the grammar. Past these, operators get predicates and warnings.
const MOST_BLOCKS: usize = 500;

pub struct Block {
    pub symbol: SymbolId,
    /// The first tokens of its infix and postfix operators.
    pub tokens: TokenSet,
    /// Those of them that can also follow the nonterminal as no operator.
    contested: TokenSet,
    /// Loosest first, each with its keyword.
    pub levels: Vec<(&'static str, Vec<SymbolId>)>,
    /// The rules that have a right operand.
    pub operands: BTreeMap<RuleId, Operand>,
    /// The rules that have a left one.
    operators: BTreeSet<RuleId>,
}

pub struct Operand {
    /// Its index in the rule.
    pub position: usize,
    pub above: Option<SymbolId>,
    /// Whether the rule is an alternative of the nonterminal, and is used nowhere else.
    is_own: bool,
    /// What the block makes of each level of yacc's that it has, after this operand.
    actions: BTreeMap<usize, Action>,
}

pub fn blocks(file: &File, automaton: &Automaton) -> Vec<Block> {
    let mut symbols = BTreeSet::new();
    for state in &automaton.states {
        if state.reductions.values().any(|it| it.overlaps(&state.shifts)) {
            let operators =
                state.kernel.iter().filter(|it| it.1 == 1 && file.rules[it.0].right.len() > 1);
            symbols.extend(operators.map(|it| file.rules[it.0].right[0]));
        }
    }
    symbols.into_iter().take(MOST_BLOCKS).filter_map(|it| Block::new(file, automaton, it)).collect()
}

impl Block {
    /// What the block does with `token` after the right operand of `rule`.
    pub fn action(&self, file: &File, rule: RuleId, token: SymbolId) -> Option<Action> {
        let operand = self.operands.get(&rule).filter(|_| self.tokens.contains(token))?;
        operand.actions.get(&rank(file, token).level).copied()
    }

    /// Whether `token` may follow `rule` as no operator, which a block does not rule out.
    pub fn is_contested(&self, rule: RuleId, token: SymbolId) -> bool {
        self.contested.contains(token) || !self.operands[&rule].is_own
    }

    /// Whether `item` stands between a left operand and its operator.
    pub fn has_operator(&self, item: Item) -> bool {
        item.1 == 1 && self.operators.contains(&item.0)
    }

    fn new(file: &File, automaton: &Automaton, symbol: SymbolId) -> Option<Self> {
        let (mut operators, mut tokens) = (BTreeSet::new(), TokenSet::default());
        let right = |rule: RuleId| &file.rules[rule].right[..];
        for rule in
            rules_at_edge(file, symbol, &|right| right.first().into_iter().copied().collect())
        {
            if right(rule).first() == Some(&symbol) {
                operators.insert(rule);
                tokens.add(&automaton.first(&right(rule)[1..]).0);
            }
        }
        let tokens = tokens.without(&TokenSet::from_iter([END, ERROR]));
        let ends = |right: &[SymbolId]| {
            let last = right.iter().rposition(|&it| !automaton.first(&[it]).1);
            last.unwrap_or(0)..right.len()
        };
        let (family, mut contested) = (family(file, symbol), TokenSet::default());
        for (rule, it) in file.rules.entries() {
            for position in (0..it.right.len()).filter(|&at| it.right[at] == symbol) {
                if position > 0 || !operators.contains(&rule) || !family.contains(it.left) {
                    contested.add(&automaton.first(&it.right[position + 1..]).0);
                }
            }
        }
        let mut operands = BTreeMap::new();
        for rule in rules_at_edge(file, symbol, &|right| right[ends(right)].to_vec()) {
            let is_operand =
                |&at: &usize| right(rule)[at] == symbol && (at > 0 || !operators.contains(&rule));
            if let Some(position) = ends(right(rule)).rfind(is_operand) {
                let is_own = family.contains(file.rules[rule].left);
                operands.insert(
                    rule,
                    Operand { position, above: None, is_own, actions: BTreeMap::new() },
                );
            }
        }
        if tokens.is_empty() || operands.is_empty() {
            return None;
        }
        let mut block = Self { symbol, tokens, contested, levels: Vec::new(), operands, operators };
        block.arrange(file, automaton)?;
        Some(block)
    }

    /// Fills in the levels, and what each operand needs.
    fn arrange(&mut self, file: &File, automaton: &Automaton) -> Option<()> {
        let mut ranks = BTreeMap::<usize, (Precedence, Vec<SymbolId>)>::new();
        for token in self.tokens.iter() {
            let rank = rank(file, token);
            ranks.entry(rank.level).or_insert((rank, Vec::new())).1.push(token);
        }
        let ranks = Vec::from_iter(ranks.into_values());
        let actions = |rule: Option<Precedence>| {
            Vec::from_iter(ranks.iter().map(|it| decide(rule, Some(it.0)).unwrap_or(Action::Shift)))
        };

        // For each token that starts a prefix operator, how many levels are looser than it.
        let (mut prefixes, mut loosest) = (BTreeMap::new(), None);
        for (&id, operand) in &mut self.operands {
            let rule = &file.rules[id];
            // Where more can follow the operand, that is what yacc reduces first.
            let mut wanted =
                actions(file.precedence(id).filter(|_| operand.position + 1 == rule.right.len()));
            let looser = wanted.iter().filter(|&&it| it != Action::Shift).count();
            let is_own = operand.is_own;
            let (first, can_be_empty) = automaton.first(&rule.right[1..]);
            let has_level = self.operators.contains(&id)
                && !can_be_empty
                && operand.position > 0
                && first
                    .iter()
                    .all(|it| self.tokens.contains(it) && actions(Some(rank(file, it))) == wanted);
            if !(is_own && has_level) {
                wanted[..looser].fill(Action::Reduce);
                let start = rule.right[0];
                let is_prefix = is_own && file.is_terminal(start) && !matches!(start, END | ERROR);
                if !is_prefix || *prefixes.entry(start).or_insert(looser) != looser {
                    if looser == 0 && loosest.is_none() {
                        let own = rule.ranked_as.into_iter().chain(rule.right.iter().copied());
                        let is_free = |&it: &SymbolId| {
                            it > ERROR && file.is_terminal(it) && !self.tokens.contains(it)
                        };
                        loosest = Some(own.chain(file.symbols.ids()).find(is_free)?);
                    }
                    operand.above = looser.checked_sub(1).map(|it| ranks[it].1[0]).or(loosest);
                }
            }
            operand.actions = ranks.iter().map(|it| it.0.level).zip(wanted).collect();
        }
        self.levels.extend(loosest.map(|token| ("right", vec![token])));
        for index in 0..=ranks.len() {
            let prefix =
                Vec::from_iter(prefixes.iter().filter(|it| *it.1 == index).map(|it| *it.0));
            self.levels.extend((!prefix.is_empty()).then_some(("prefix", prefix)));
            self.levels.extend(ranks.get(index).map(|(rank, tokens)| match rank.tie {
                Some(Action::Reduce) => ("left", tokens.clone()),
                Some(Action::Error) => ("nonassoc", tokens.clone()),
                _ => ("right", tokens.clone()),
            }));
        }
        Some(())
    }
}

fn rank(file: &File, token: SymbolId) -> Precedence {
    file.symbols[token].precedence.unwrap_or(UNRANKED)
}

/// The rules of `symbol`, and of all that can stand at that `edge` of it.
fn rules_at_edge(
    file: &File,
    symbol: SymbolId,
    edge: &dyn Fn(&[SymbolId]) -> Vec<SymbolId>,
) -> Vec<RuleId> {
    let rules = |symbol: SymbolId| file.symbols[symbol].rules.iter().copied();
    let symbols =
        reach([symbol], |it| rules(it).flat_map(|rule| edge(&file.rules[rule].right)).collect());
    symbols.into_iter().flat_map(rules).collect()
}

/// `symbol`, and the rules that are used only as whole alternatives of these.
fn family(file: &File, symbol: SymbolId) -> TokenSet {
    let mut uses = file.symbols.map(|_| 0);
    file.rules.iter().flat_map(|it| &it.right).chain([&file.start]).for_each(|&it| uses[it] += 1);
    let helper = |&rule: &RuleId| match file.rules[rule].right[..] {
        [only] if uses[only] == 1 => Some(only),
        _ => None,
    };
    reach([symbol], |it| file.symbols[it].rules.iter().filter_map(helper).collect())
        .into_iter()
        .collect()
}
