//! A grammar that is refused is not LL(k), and all that its errors claim is true.

use ll_gen_codegen::Checked;
use ll_gen_codegen::conflict::{Ambiguity, Example, Explanation, Fix, Label, Tree};
use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::grammar::{self as resolved, RuleId, TokenId};
use ll_gen_codegen::index::Id;
use ll_gen_oracle::grammar::{END, Fixity, Item, Token};
use ll_gen_oracle::{Grammar, Reading, Reference};

use super::{Fault, Verdict, built, generate, inputs_rng, require};

/// The errors that a well-formed grammar may get.
const REFUSALS: [Code; 6] = [
    Code::Conflict,
    Code::Cycle,
    Code::HiddenLeftRecursion,
    Code::LeftRecursionArguments,
    Code::BadPrecedence,
    Code::MissingOperator,
];

pub fn examine(reference: &Reference<'_>, checked: &Checked) -> Result<Verdict, Fault> {
    let messages = || checked.diagnostics.iter().map(|it| format!("{}; ", it.message)).collect();
    let codes_fit = checked.diagnostics.iter().all(|it| REFUSALS.contains(&it.code));
    require(codes_fit && !checked.diagnostics.is_empty(), "a strange error", messages)?;

    let claims = Claims { reference, resolved: checked.grammar.as_ref().expect("it has a header") };
    let mut is_ambiguous = false;
    for conflict in conflicts(checked).filter(|it| !claims.has_placeholder(it)) {
        let example = conflict.example.as_ref();
        // No input may be left for a way that `greedy` has already ruled out.
        let may_lack = reference.grammar().rules_out_sentences() || conflict.ambiguity.is_some();
        require(example.is_some() || may_lack, "a conflict has no example", messages)?;
        example.map_or(Ok(()), |example| claims.check_example(example, conflict))?;
        conflict.ambiguity.iter().try_for_each(|it| claims.check_ambiguity(it))?;
        conflict.fix.iter().try_for_each(|fix| claims.check_fix(fix, checked))?;
        is_ambiguous |= conflict.ambiguity.is_some();
    }
    if is_ambiguous { Ok(Verdict::Ambiguous) } else { classify(reference) }
}

pub fn classify(reference: &Reference<'_>) -> Result<Verdict, Fault> {
    if reference.find_ambiguity(200, &mut inputs_rng()).is_some() {
        return Ok(Verdict::Ambiguous);
    }
    let is_ll = reference.is_ll(reference.grammar().lookahead);
    require(!is_ll, "an LL(k) grammar is refused", String::new)?;
    Ok(Verdict::Refused)
}

fn conflicts(checked: &Checked) -> impl Iterator<Item = &Explanation> {
    checked.conflicts.iter()
}

fn conflict_count(checked: &Checked) -> usize {
    conflicts(checked).map(|conflict| 1 + conflict.also_removes).sum()
}

struct Claims<'a> {
    reference: &'a Reference<'a>,
    resolved: &'a resolved::Grammar,
}

impl Claims<'_> {
    /// Whether its inputs have a token that stands for a rule with an error of its own.
    fn has_placeholder(&self, conflict: &Explanation) -> bool {
        let examples =
            conflict.example.iter().flat_map(|it| it.continuations.iter().chain([&it.prefix]));
        let inputs = examples.chain(conflict.ambiguity.iter().map(|it| &it.input));
        inputs.flatten().any(|&token| self.resolved.is_placeholder(token))
    }

    /// Each way on is a sentence that shows the colliding lookahead at the marked point, where the
    /// rule that the message names is open.
    fn check_example(&self, example: &Example, conflict: &Explanation) -> Result<(), Fault> {
        let (prefix, lookahead) = (self.tokens(&example.prefix), self.tokens(&conflict.lookahead));
        for (continuation, way) in example.continuations.iter().zip(&conflict.ways) {
            let rest = self.tokens(continuation);
            let (entry, rule) = (example.entry.index(), way.origin.rule.index());
            let detail = || {
                format!(
                    "r{entry} on {} . {} in r{rule}",
                    prefix.escape_ascii(),
                    rest.escape_ascii()
                )
            };
            let collides = [&rest[..], &[END]].concat().starts_with(&lookahead);
            require(collides, "an example lacks the lookahead", detail)?;
            let reaches =
                match self.reference.read_unfiltered(entry, &[&prefix[..], &rest].concat()) {
                    Reading::Trees(trees) => {
                        trees.iter().flat_map(|it| it.rules()).any(|(open, node)| {
                            open == rule
                                && (node.tokens.start..=node.tokens.end).contains(&prefix.len())
                        })
                    }
                    Reading::Countless => true,
                    Reading::Error { .. } => false,
                };
            require(reaches, "an example does not reach its conflict", detail)?;
        }
        Ok(())
    }

    fn check_ambiguity(&self, ambiguity: &Ambiguity) -> Result<(), Fault> {
        let tokens = self.tokens(&ambiguity.input);
        let drawn = ambiguity.trees.each_ref().map(|tree| self.display(tree));
        let is_true = |reading| match reading {
            Reading::Trees(trees) => {
                let mut real: Vec<_> =
                    trees.iter().map(|it| it.display(self.reference.grammar())).collect();
                drawn.iter().all(|tree| {
                    real.iter().position(|it| it == tree).map(|found| real.remove(found)).is_some()
                })
            }
            Reading::Countless => true,
            Reading::Error { .. } => false,
        };
        let reading = self.reference.read(ambiguity.entry.index(), &tokens);
        require(is_true(reading), "an ambiguity is none", || drawn.join(" and "))
    }

    fn check_fix(&self, fix: &Fix, before: &Checked) -> Result<(), Fault> {
        let fixed = self.with_fix(fix);
        let checked = generate(&fixed);
        let detail = || fix.text(self.resolved);
        let is_old = |code| before.diagnostics.iter().any(|it| it.code == code);
        let is_sound = checked.diagnostics.iter().all(|it| it.code.is_warning() || is_old(it.code));
        require(
            is_sound && conflict_count(&checked) < conflict_count(before),
            "a fix fails",
            detail,
        )?;
        if checked.parser.is_none() {
            return Ok(());
        }
        if let Fix::Lookahead(k) = *fix {
            let less = generate(&self.with_fix(&Fix::Lookahead(k - 1)));
            require(less.parser.is_none(), "a fix has more lookahead than it needs", detail)?;
        }
        if let Fix::Greedy { rule, tokens } = fix {
            self.check_greedy(*rule, tokens, &checked)?;
        }
        built::examine(&Reference::new(&fixed), &checked).map_err(|fault| Fault {
            detail: format!("with {}: {}", detail(), fault.detail),
            ..fault
        })
    }

    /// For a fix after which the grammar builds: it has no token to spare, and brings no warning.
    fn check_greedy(&self, rule: RuleId, tokens: &[TokenId], fixed: &Checked) -> Result<(), Fault> {
        let detail = || Fix::Greedy { rule, tokens: tokens.to_vec() }.text(self.resolved);
        let is_first = self.resolved.rules.iter().all(|it| it.greedy.is_empty());
        let mut codes = fixed.diagnostics.iter().map(|it| it.code);
        // Order and predicates make alternatives dead too, and the conflict has hidden that.
        let grammar = self.reference.grammar();
        let may_die = grammar.may_scan() || grammar.items().into_iter().any(Item::is_predicate);
        let warns =
            codes.any(|it| it == Code::UnusedGreedy || (it == Code::DeadAlternative && !may_die));
        require(!(is_first && warns), "a fix brings a warning", detail)?;
        tokens.iter().try_for_each(|spared| {
            let tokens = tokens.iter().copied().filter(|token| token != spared).collect();
            let fewer = generate(&self.with_fix(&Fix::Greedy { rule, tokens }));
            require(fewer.parser.is_none(), "a fix has a token to spare", detail)
        })
    }

    fn with_fix(&self, fix: &Fix) -> Grammar {
        let mut grammar = self.reference.grammar().clone();
        match fix {
            Fix::Lookahead(k) => grammar.lookahead = *k,
            Fix::Scan { .. } => (grammar.scans, grammar.lookahead) = (true, 1),
            Fix::OrderedRules(_) => {}
            Fix::OrderedGrammar => grammar.ordered = true,
            Fix::Greedy { rule, tokens } => {
                grammar.rules[rule.index()].greedy.extend(self.tokens(tokens))
            }
            Fix::Precedence { rule, levels } => {
                let levels = levels.iter().map(|(it, tokens)| (fixity(*it), self.tokens(tokens)));
                grammar.rules[rule.index()].precedence = levels.collect();
            }
        }
        for rule in fix.ordered_rules() {
            grammar.rules[rule.index()].ordered = true;
        }
        grammar
    }

    fn tokens(&self, ids: &[TokenId]) -> Vec<Token> {
        let letter = |&id: &TokenId| self.resolved.tokens[id].kind.quoted_text()?.bytes().last();
        ids.iter().map(|id| letter(id).unwrap_or(END)).collect()
    }

    /// As the reference displays its trees.
    fn display(&self, tree: &Tree) -> String {
        let children = tree.children.iter().map(|child| self.display(child));
        let children: String =
            children.filter(|it| !it.is_empty()).map(|it| format!(" {it}")).collect();
        match &tree.label {
            Label::Token(token) => self.resolved.spell_token(*token),
            Label::Rule(rule) => format!("(r{}{children})", rule.index()),
            Label::Item(_) => children.trim_start().to_owned(),
        }
    }
}

fn fixity(fixity: resolved::Fixity) -> Fixity {
    match fixity {
        resolved::Fixity::Left => Fixity::Left,
        resolved::Fixity::Right => Fixity::Right,
        resolved::Fixity::Nonassoc => Fixity::Nonassoc,
        resolved::Fixity::Prefix => Fixity::Prefix,
        resolved::Fixity::Postfix => Fixity::Postfix,
    }
}
