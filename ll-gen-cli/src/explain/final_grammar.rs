//! The rewritten grammar as a grammar file with the same language. It is checked before it is
//! shown.

use std::collections::BTreeSet;

use ll_gen_codegen::Checked;
use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::grammar::{Grammar, Level, Precedence, RuleId, TokenId};
use ll_gen_codegen::rewrite::{Greed, Rewrite};
use ll_gen_codegen::source::Source;

use super::declarations;
use super::plan::Plan;
use super::printed::Printed;
use super::shape::{Notation, Shaper};
use crate::bnf::Bnf;
use crate::choices::Summary;

const KEPT: &str = "// As written: rewritten rules cannot say what `precedence`, `greedy` or order settles here.\n";

/// `bnf` is the rewritten grammar.
pub fn text(
    bnf: &Bnf<'_>,
    rewrites: &[Rewrite],
    analysis: &Analysis,
    notation: Notation,
) -> String {
    let grammar = bnf.grammar;
    let (written, rewritten) = (Bnf::written(grammar), Shaper::new(bnf, notation));
    let unchanged = Plan::unchanged(grammar, rewrites);
    // A scan applies `greedy` to a whole use of a rule, so it cannot be moved to other rules.
    let is_greed_fixed = !Summary::new(grammar, analysis).is_ll()
        && grammar.rules.iter().any(|rule| !rule.greedy.is_empty());
    let plan = (!is_greed_fixed).then(|| Plan::new(&rewritten, rewrites, analysis));
    let plan = plan.as_ref().unwrap_or(&unchanged);
    let attempt = |plan: &Plan, written_in| {
        let printer = Printer {
            plan,
            rewritten: &rewritten,
            written: Shaper::new(&written, written_in),
            greed: (!is_greed_fixed).then(|| Greed::new(grammar)),
        };
        complete(grammar, &printer.rules())
    };
    attempt(plan, notation)
        .or_else(|_| attempt(plan, Notation::Ebnf))
        .or_else(|_| attempt(&unchanged, Notation::Ebnf))
        .unwrap_or_else(|text| text)
}

/// The whole file; `Err` if `check` refuses it.
fn complete(grammar: &Grammar, rules: &str) -> Result<String, String> {
    let file = |allowed: &[&str], literals: &[TokenId]| {
        let sections =
            [declarations::header(grammar, allowed), declarations::tokens(grammar, literals)];
        let sections = sections.iter().map(String::as_str).chain([rules]);
        sections.filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
    };
    let check = |text: &str| ll_gen_codegen::check(&Source::new("final.llg", text));
    let draft = file(&[], &[]);
    let Checked { grammar: Some(printed), parser: Some(_), diagnostics, .. } = check(&draft) else {
        return Err(draft);
    };
    let literals = lost_literals(grammar, &printed);
    let warnings =
        if literals.is_empty() { diagnostics } else { check(&file(&[], &literals)).diagnostics };
    let allowed: BTreeSet<&str> = warnings.iter().map(|warning| warning.code.name()).collect();
    Ok(file(&Vec::from_iter(allowed), &literals))
}

/// Literals that only dropped rules or productions had. The lexer must still know them: a keyword
/// that is lost would become a name.
fn lost_literals(grammar: &Grammar, printed: &Grammar) -> Vec<TokenId> {
    let kept: BTreeSet<_> = printed.tokens.iter().filter_map(|it| it.kind.quoted_text()).collect();
    let is_lost =
        |&id: &TokenId| grammar.tokens[id].kind.quoted_text().is_some_and(|it| !kept.contains(it));
    grammar.tokens.ids().filter(is_lost).collect()
}

struct Printer<'a> {
    plan: &'a Plan,
    rewritten: &'a Shaper<'a>,
    written: Shaper<'a>,
    /// `None` where every rule keeps just the `greedy` that it was written with.
    greed: Option<Greed>,
}

impl Printer<'_> {
    fn rules(&self) -> String {
        self.plan.rules.iter().map(|&rule| self.rule(rule)).collect()
    }

    fn rule(&self, id: RuleId) -> String {
        let grammar = self.written.bnf.grammar;
        let (rule, is_written) = (&grammar.rules[id], self.plan.as_written.contains(&id));
        let (program, is_kept) =
            (&self.rewritten.bnf.program, self.plan.inexpressible.contains(&id));
        let mut printed = match is_written {
            // Helper rules would join a left-recursive cycle, and be ranked in another way there.
            true if is_kept && program.ordered[id] => vec![Printed::written(grammar, id)],
            true => self.written.as_written(id),
            false => self.rewritten.rules(id),
        };
        // In a rewritten rule order settles nothing, but it is what allows a few more tokens.
        let is_ordered = match is_written {
            true => rule.ordered,
            false => self.rewritten.nonterminals(id).iter().any(|&it| program.is_ordered(it)),
        };
        let order = if is_ordered && !grammar.header.ordered { "#[ordered]\n" } else { "" };
        let direct = if is_written && rule.direct_operands { "#[direct_operands]\n" } else { "" };
        if is_written {
            // A rule inherits `greedy` from the rules that end with it. Rewriting may have changed
            // those, so the inherited tokens are written out.
            printed[0].greedy = match &self.greed {
                Some(greed) => greed.tokens[id].clone(),
                None => rule.greedy.iter().map(|&(token, _)| token).collect(),
            };
        }
        if rule.public {
            printed[0].name.insert_str(0, "pub ");
        }
        let mut text = if is_kept { KEPT } else { "" }.to_owned();
        if !grammar.soft.is_empty() {
            text = text.replace("`greedy`", "`greedy`, `soft`");
        }
        text += &declarations::display(rule.display.as_deref());
        if rule.inline {
            text += "#[inline]\n";
        }
        text.extend(printed.iter().map(|it| order.to_owned() + direct + &self.with_greedy(it)));
        text.extend(rule.precedence.iter().map(|block| precedence(grammar, id, block)));
        text
    }

    fn with_greedy(&self, rule: &Printed) -> String {
        if rule.greedy.is_empty() {
            return format!("{rule}\n");
        }
        format!("#[greedy({})]\n{rule}\n", self.written.bnf.spell_abridged(&rule.greedy).join(", "))
    }
}

fn precedence(grammar: &Grammar, rule: RuleId, block: &Precedence) -> String {
    let levels = block.levels.iter().map(|level| {
        let level = Level { operators: grammar.soft.written(&level.operators), ..level.clone() };
        let operators: Vec<_> =
            level.listed().iter().map(|it| grammar.spell_listed(&it.0)).collect();
        format!("    {} {};\n", level.fixity.keyword(), operators.join(" "))
    });
    format!("precedence {} {{\n{}}}\n", grammar.spell_rule(rule), levels.collect::<String>())
}
