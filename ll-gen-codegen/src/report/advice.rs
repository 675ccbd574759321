//! What the message for a conflict tells its reader to do.

use ll_gen_analysis::program::StuckReason;
use ll_gen_conflict::{Cause, DeadAlternative, DeadKind, Explanation, Fix, Harm, WayKind};
use ll_gen_grammar::{Alternative, Grammar, ItemKind, RuleId, TokenId};
use ll_gen_syntax::diagnostic::{Diagnostic, counted, listed};

use super::drawing::quoted_input;
use super::{declared_name, piece, quoted, rule_name, token_name};

pub fn give(grammar: &Grammar, conflict: &Explanation, diagnostic: &mut Diagnostic) {
    let (advice, mut dead) = (Advice { grammar, conflict }, None);
    for harm in &conflict.harms {
        diagnostic.note(match harm {
            Harm::Loses { rule, tokens, lost } => format!(
                "`greedy` is no fix: if {} took {} wherever it can,\nthe parser would refuse {}",
                rule_name(grammar, *rule),
                advice.tokens(tokens),
                quoted_input(grammar, &lost.tokens),
            ),
            Harm::Kills(alternative) => {
                dead = Some(alternative);
                format!(
                    "`#[ordered]` is no fix: no input could then use {} in {}",
                    piece(grammar, alternative.origin),
                    rule_name(grammar, alternative.origin.rule),
                )
            }
        });
    }
    let kind = |rule: RuleId| grammar.rules[rule].kind;
    if conflict.also_in.iter().any(|&rule| kind(rule) != kind(conflict.also_in[0])) {
        diagnostic.note(format!(
            "this error stands for {} conflicts, in {}",
            1 + conflict.also_removes,
            advice.rules(&conflict.also_in),
        ));
    }
    if !conflict.unranked.is_empty() {
        diagnostic.note(format!(
            "order gives operators no precedence: write a `precedence` block for {}",
            advice.rules(&conflict.unranked),
        ));
    }
    let help = match &conflict.fix {
        Some(fix) => advice.fix(fix),
        None => advice.in_words(dead),
    };
    match advice.bounded_operand() {
        Some(likelier) => diagnostic.help(likelier).help(format!("otherwise {help}")),
        None => diagnostic.help(help),
    };
}

struct Advice<'a> {
    grammar: &'a Grammar,
    conflict: &'a Explanation,
}

impl Advice<'_> {
    fn fix(&self, fix: &Fix) -> String {
        let (text, header) = (fix.text(self.grammar), &self.grammar.header);
        let others = match self.conflict.also_removes {
            0 => String::new(),
            more => format!(" and {} like it", counted(more, "other")),
        };
        let effect = match self.conflict.overall.map_or(self.conflict.also_removes, |all| all - 1) {
            0 => "this conflict".to_owned(),
            more => format!("this conflict and {}", counted(more, "other")),
        };
        let on_header = match header.lookahead_loc {
            Some(_) => format!("change `#[lookahead({})]` to `{text}`", header.lookahead),
            None => format!("put `{text}` on the grammar"),
        };
        match fix {
            Fix::Lookahead(k) if self.conflict.overall > Some(1) => {
                format!("{k} tokens decide all of them: {on_header}")
            }
            Fix::Lookahead(k) => format!("{k} tokens tell them apart: {on_header}"),
            Fix::Scan { ordered } if ordered.is_empty() => format!(
                "{on_header}, which removes {effect}:\n\
                 the parser then looks as far ahead as a choice needs{}",
                self.way_round().map_or(String::new(), |way| format!(";\nor {way}")),
            ),
            Fix::Scan { ordered } => format!(
                "{on_header} and `#[ordered]` on {}, which removes {effect}:\n{}",
                self.rules(ordered),
                self.pick(),
            ),
            Fix::OrderedRules(rules) => {
                format!(
                    "put `{text}` on {}, which removes {effect}:\n{}",
                    self.rules(rules),
                    self.pick()
                )
            }
            Fix::OrderedGrammar => format!(
                "put `{text}` on the grammar, which removes {effect}:\n{}{}",
                self.pick(),
                if self.conflict.also_removes > 0 && !header.scans {
                    ";\nto see the ambiguities one by one, build with `#[lookahead(*)]` first"
                } else {
                    ""
                },
            ),
            Fix::Greedy { rule, tokens } => {
                let (rule, tokens) = (declared_name(self.grammar, *rule), self.tokens(tokens));
                format!(
                    "put `{text}` on {rule}, which removes this conflict{others}:\n\
                     {rule} then takes {tokens} wherever it can"
                )
            }
            Fix::Precedence { .. } => format!(
                "this block removes the conflict{others}; check its order, which is loosest first\n  {}",
                text.replace('\n', "\n  "),
            ),
        }
    }

    /// What `#[ordered]` does.
    fn pick(&self) -> String {
        let Some(ambiguity) = &self.conflict.ambiguity else {
            return "the parser then looks as far ahead as it needs, and of two trees picks the first"
                .to_owned();
        };
        let choice = match ambiguity.is_first_of_all {
            true => "picks the first of these trees",
            false => "prefers the first of these trees to the second",
        };
        let taken = piece(self.grammar, ambiguity.decision.origin);
        format!("the parser then {choice}, since it takes {taken} where they part")
    }

    /// For an operand that an operator's token should end, as in `e "between" e "and" e`. This is
    /// never the fix that is tried, since it refuses looser operators there.
    fn bounded_operand(&self) -> Option<String> {
        let (grammar, Explanation { ways, lookahead, ambiguity, .. }) =
            (self.grammar, self.conflict);
        let ended = ways.iter().find(|way| way.kind == WayKind::EndRule && ambiguity.is_some())?;
        let (own, next) = (ended.origin.rule, lookahead[0]);
        grammar.rules[own].precedence.as_ref()?.operator(next, false)?;
        // The first item is skipped, since a left operand is followed by its own operator.
        let has_operand = |alternative: &&Alternative| {
            alternative.items.windows(2).skip(1).any(|pair| {
                matches!(pair[0].kind, ItemKind::Rule { rule, above: None, .. } if rule == own)
                    && matches!(pair[1].kind, ItemKind::Token { token, .. } if token == next)
            })
        };
        let holder = grammar.rules.iter().flat_map(|rule| &rule.alternatives).find(has_operand)?;
        let (token, name) = (grammar.spell_token(next), grammar.spell_rule(own));
        Some(format!(
            "if `{token}` should end the `{name}` in front of it in {},\n\
             write `#[above({token})] {name}` there",
            quoted(&grammar.spell_items(&holder.items)),
        ))
    }

    /// How factoring could be given its way.
    fn way_round(&self) -> Option<&'static str> {
        match self.conflict.stuck.as_ref()?.reason {
            StuckReason::Effect(_) => {
                Some("move that code to after the point where the two differ")
            }
            StuckReason::Arguments(_) => {
                Some("pass the same arguments in both, and apply the difference to the result")
            }
            StuckReason::NothingShared | StuckReason::Endless => None,
        }
    }

    /// For when no fix passed its trial. `dead` is what order would leave with no use.
    fn in_words(&self, dead: Option<&DeadAlternative>) -> String {
        if self.conflict.ways.iter().all(|way| !way.starts_with_lookahead) {
            return "let only one of the two be empty".to_owned();
        }
        if let Some(DeadAlternative { origin, kind, cause, .. }) = dead {
            let remove = format!("remove {}", piece(self.grammar, *origin));
            return match cause {
                Cause::Beaten(winner)
                    if *kind == DeadKind::Alternative && winner.origin.rule == origin.rule =>
                {
                    format!(
                        "{remove}; or if it should win, put it before {} and `#[ordered]` on {}",
                        piece(self.grammar, winner.origin),
                        declared_name(self.grammar, origin.rule),
                    )
                }
                _ => format!("{remove}, or change the rules so that some input needs it"),
            };
        }
        if self.conflict.ambiguity.is_some() {
            return "no lookahead can help: change the rules so that only one of these trees is left,\n\
                    or put `#[ordered]` on the grammar to prefer the first"
                .to_owned();
        }
        let scan = "put `#[lookahead(*)]` on the grammar, or `#[ordered]` if it is ambiguous";
        self.way_round().map_or(scan.to_owned(), |way| format!("{way};\nor {scan}"))
    }

    /// Each once, and instances as their template.
    fn rules(&self, rules: &[RuleId]) -> String {
        let mut is_listed = self.grammar.rules.map(|_| false);
        let mut names = Vec::new();
        for &rule in rules {
            if !std::mem::replace(&mut is_listed[self.grammar.rules[rule].kind], true) {
                names.push(declared_name(self.grammar, rule));
            }
        }
        listed(names, "and")
    }

    fn tokens(&self, tokens: &[TokenId]) -> String {
        let tokens = self.grammar.soft.abridged_list(tokens);
        listed(tokens.iter().map(|&token| token_name(self.grammar, token)), "or")
    }
}
