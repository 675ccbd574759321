//! The order of trees: two are compared at the first decision in which they differ.
//!
//! A tree's decisions are those of a top-down parser. For most vertices that is the production, and
//! then the decisions of the children. A left-recursive rule is read from the bottom of its *spine*,
//! the path of first children that stay in its cycle:
//!
//! ```text
//! e = e "!" | e "?" | "x";        x ! ?    is    take "x", wrap in "!", wrap in "?", stop
//! ```

use ll_gen_analysis::program::{NonterminalId, NonterminalKind, Origin, Symbol};

use super::{Derivation, Parser};

/// The rank of being done with a left-recursive rule, which comes after every way to go on.
const STOP: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// Lower comes first.
    rank: usize,
    /// What is taken. `#[ordered]` on its rule covers the decision.
    pub origin: Origin,
    /// The index of the next token.
    pub position: usize,
    pub is_ordered: bool,
}

/// Where two trees part: the index of the one that comes first, and its decision there.
pub fn divergence(trees: [&[Decision]; 2]) -> Option<(usize, Decision)> {
    let (first, second) = trees[0].iter().zip(trees[1]).find(|(a, b)| a.rank != b.rank)?;
    Some(if first.rank < second.rank { (0, *first) } else { (1, *second) })
}

/// The decision by which `#[ordered]` prefers `tree` to `other`, if it does.
pub fn victory(tree: &[Decision], other: &[Decision]) -> Option<Decision> {
    let (winner, decision) = divergence([tree, other])?;
    (winner == 0 && decision.is_ordered).then_some(decision)
}

enum Task {
    Visit(usize),
    Note(Decision),
}

impl Parser<'_> {
    pub fn decisions(&self, tree: &Derivation) -> Vec<Decision> {
        let (mut decisions, mut tasks) = (Vec::new(), vec![Task::Visit(0)]);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Note(decision) => decisions.push(decision),
                Task::Visit(index) => self.visit(tree, index, &mut tasks),
            }
        }
        decisions
    }

    /// Pushes the tasks of a vertex, last first. One that is no left-recursive rule is a spine by
    /// itself.
    fn visit(&self, tree: &Derivation, top: usize, tasks: &mut Vec<Task>) {
        let Symbol::Nonterminal(goal) = tree.0[top].symbol else { return };
        let is_rule = self.rule_at(tree.0[top].symbol).is_some();
        let is_loop = is_rule && !self.left.members(goal).is_empty();
        let ranked = if is_loop { self.ranked(goal) } else { Vec::new() };
        if is_loop {
            let stop = self.decision(tree, top);
            tasks.push(Task::Note(Decision { rank: STOP, position: tree.0[top].end, ..stop }));
        }
        // The nearest rule on the spine, and the nearest step up that takes a token.
        let (mut index, mut rule, mut taker) = (top, top, None);
        while let Symbol::Nonterminal(id) = tree.0[index].symbol {
            let (vertex, children) = (tree.0[index], tree.children(index));
            let corner = children.first().map(|&child| tree.0[child]);
            let corner = corner.filter(|it| is_loop && self.left.joins(goal, it.symbol));
            for &child in children[usize::from(corner.is_some())..].iter().rev() {
                tasks.push(Task::Visit(child));
            }
            // A group that hides the recursion is multiplied out, so the innermost one decides.
            if corner.is_none_or(|it| self.rule_at(it.symbol).is_some()) {
                let mut decision = self.decision(tree, index);
                if is_loop {
                    let rank = ranked.iter().position(|&it| it == (id, vertex.production));
                    decision.rank = rank.expect("each production of the cycle is ranked");
                }
                if let Some(corner) = corner {
                    if corner.end < tree.0[rule].end {
                        taker = Some(decision.origin);
                    }
                    decision.origin = taker.unwrap_or(decision.origin);
                    decision.position = corner.end;
                }
                if is_rule {
                    self.note_right_edge(tree, rule, index, decision.position, tasks);
                }
                tasks.push(Task::Note(decision));
                rule = index + 1;
            }
            if corner.is_none() {
                break;
            }
            index += 1;
        }
    }

    /// Under a `precedence` block, the choices that hide a right operand rank with the alternative,
    /// and are ordered only if it is. They are noted again in their own place, where two trees can
    /// no longer differ in them.
    fn note_right_edge(
        &self,
        tree: &Derivation,
        rule: usize,
        spine: usize,
        position: usize,
        tasks: &mut Vec<Task>,
    ) {
        let Symbol::Nonterminal(owner) = tree.0[rule].symbol else { return };
        if !self.has_block(owner) && !self.left.members(owner).iter().any(|&it| self.has_block(it))
        {
            return;
        }
        let is_ordered = self.is_ordered(self.program.nonterminals[owner].origin.rule);
        let (mut at, start) = (rule, tasks.len());
        while let Some(last) = tree.children(at).pop()
            && let Symbol::Nonterminal(id) = tree.0[last].symbol
            && self.right.joins(owner, tree.0[last].symbol)
            && self.program.nonterminals[id].kind != NonterminalKind::Repetition
            && !self.has_block(id)
            && !(last == spine + 1 && self.left.joins(owner, tree.0[last].symbol))
        {
            if last > spine {
                let decision = Decision { position, is_ordered, ..self.decision(tree, last) };
                tasks.insert(start, Task::Note(decision));
            }
            at = last;
        }
    }

    fn decision(&self, tree: &Derivation, index: usize) -> Decision {
        let vertex = tree.0[index];
        let id = vertex.symbol.nonterminal().expect("a token makes no decision");
        let origin = self.program.nonterminals[id].productions[vertex.production].origin;
        let is_ordered = self.is_ordered(origin.rule);
        Decision { rank: vertex.production, origin, position: vertex.start, is_ordered }
    }

    /// The productions of a cycle, as if each member were written out where `goal` first uses it.
    fn ranked(&self, goal: NonterminalId) -> Vec<(NonterminalId, usize)> {
        let (mut ranked, mut seen, mut path) = (Vec::new(), vec![goal], vec![(goal, 0)]);
        while let Some((id, next)) = path.pop() {
            let productions = &self.program.nonterminals[id].productions;
            let Some(production) = productions.get(next) else { continue };
            if let Some(first @ Symbol::Nonterminal(corner)) =
                self.program.symbols(&production.steps).next()
                && self.left.joins(goal, first)
                && !seen.contains(&corner)
            {
                seen.push(corner);
                path.extend([(id, next), (corner, 0)]);
            } else {
                ranked.push((id, next));
                path.push((id, next + 1));
            }
        }
        ranked
    }
}
