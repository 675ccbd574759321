//! Counts in blocks where a count is large, since ll-gen writes out each turn of one.
//!
//! `x{0,998}` becomes `x_32{0,30} x{0,38}`, where `x_32 = x{32}` makes no node.

use crate::model::{Comment, Definition, Expr, Role};
use crate::productions::{Productions, bare, transform};

const BLOCK: u32 = 32;

/// The most items that one count may write out. It is well within ll-gen's limits.
const MOST_WRITTEN: usize = 1_000;

struct Helpers<'a> {
    productions: &'a mut Productions,
    /// The production that they are made for.
    owner: usize,
    made: Vec<(Expr, String)>,
}

pub fn fit(productions: &mut Productions) {
    for owner in 0..productions.list.len() {
        let mut body = productions.body(owner).clone();
        let mut helpers = Helpers { productions, owner, made: Vec::new() };
        transform(&mut body, &mut |expr| {
            let &mut Expr::Repeat { ref body, min, max } = expr else { return };
            let turns = max.unwrap_or(min);
            if turns > 2 * BLOCK {
                let bounds = max.map_or(format!("at least {min}"), |max| format!("{min} to {max}"));
                let comment = Expr::Comment(Comment::inline(&format!("{bounds} in all")));
                *expr = Expr::sequence([helpers.count((**body).clone(), min, max), comment]);
            } else if turns > 1 && written_out(expr) > MOST_WRITTEN {
                let body = expr.parts()[0].clone();
                *expr = helpers.rule(body, "turn").repeat(min, max);
            }
        });
        productions.list[owner].definition.body = body;
    }
}

impl Helpers<'_> {
    fn count(&mut self, mut turn: Expr, min: u32, max: Option<u32>) -> Expr {
        if !matches!(turn, Expr::Name(_)) {
            turn = self.rule(turn, "turn");
        }
        if max.unwrap_or(min) <= 2 * BLOCK {
            return super::repeat(turn, min, max);
        }
        // The turns after the blocks must reach across the gap between two numbers of blocks.
        let least = min / BLOCK;
        let most = max.map_or(least, |max| least + ((max - min) / BLOCK).saturating_sub(1));
        let block = self.rule(turn.clone().repeat(BLOCK, Some(BLOCK)), &BLOCK.to_string());
        let rest = super::repeat(turn, min % BLOCK, max.map(|max| max - most * BLOCK));
        Expr::sequence([self.count(block, least, Some(most)), rest])
    }

    /// A use of a rule that matches `body`, and makes no node.
    fn rule(&mut self, body: Expr, suffix: &str) -> Expr {
        let key = bare(&body);
        if let Some(known) = self.made.iter().find(|it| it.0 == key) {
            return Expr::Name(known.1.clone());
        }
        let stem = match key.parts()[..] {
            [Expr::Name(turn)] => turn,
            _ => self.productions.name(self.owner),
        };
        let name = format!("{stem}_{suffix}");
        let name = self.productions.scope.names.fresh(&name);
        if self.made.is_empty() {
            let owner = self.productions.name(self.owner);
            self.productions.section(&format!("Parts of the large counts in `{owner}`."));
        }
        let mut definition = Definition::new(Role::Rule, &name, body);
        definition.attributes.push("inline".to_owned());
        self.productions.add(definition, self.productions.list[self.owner].place);
        self.made.push((key, name.clone()));
        Expr::Name(name)
    }
}

fn written_out(expr: &Expr) -> usize {
    let inside: usize = expr.parts().into_iter().map(written_out).sum();
    match expr {
        Expr::Repeat { min, max, .. } => inside * max.unwrap_or(*min).max(1) as usize + 1,
        _ => inside + 1,
    }
}
