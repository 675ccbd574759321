//! Messages for what rewriting cannot do, and for declarations that it had no use for.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::precedence::{Listed, NameIndex};
use ll_gen_grammar::{Grammar, Item, ItemKind, Loc, RuleId, TokenSet};
use ll_gen_rewrite::{Fault, Link, OperatorPosition, Rewritten};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, Diagnostics, listed};

use super::{declared_name, rule_name, token_name};

pub fn faults(grammar: &Grammar, faults: &[Fault], diagnostics: &mut Diagnostics) {
    // Rewriting copies alternatives, and with them their faults.
    let mut distinct = Vec::new();
    for fault in faults {
        distinct.push(match prefix_helper(grammar, faults, fault) {
            Some(diagnostic) => diagnostic,
            None => message(grammar, fault),
        });
    }
    distinct.order_by(|a, b| (a.loc.start, &a.message).cmp(&(b.loc.start, &b.message)));
    distinct.dedup_by(|a, b| a.loc.start == b.loc.start && a.message == b.message);
    for diagnostic in distinct {
        diagnostics.push(diagnostic);
    }
}

fn message(grammar: &Grammar, fault: &Fault) -> Diagnostic {
    let name = |rule: &RuleId| rule_name(grammar, *rule);
    let mut diagnostic;
    match fault {
        Fault::DerivesItself { cycle } => {
            diagnostic =
                about_cycle(grammar, Code::Cycle, cycle, "can derive itself and nothing else");
            diagnostic
                .note("whatever it matches would have endlessly many trees")
                .help("remove one of these uses, or put a token that must be there beside it");
        }
        Fault::HiddenLeftRecursion { cycle, prefix } => {
            let problem = "is left-recursive behind something that can be empty";
            diagnostic = about_cycle(grammar, Code::HiddenLeftRecursion, cycle, problem);
            diagnostic.label(*prefix, "this can be empty").help(
                "write two alternatives: one in which that part is not empty, and one without it",
            );
        }
        Fault::CodeBeforeLeftRecursion { cycle, code } => {
            let problem = "has code in front of its left recursion";
            diagnostic = about_cycle(grammar, Code::HiddenLeftRecursion, cycle, problem);
            diagnostic
                .label(
                    grammar.codes[*code].loc,
                    "this would run once for each level, before it is known how many there are",
                )
                .help(
                    "move the code behind the recursive use, or in front of the rule in its caller",
                );
        }
        Fault::PredicateBeforeLeftRecursion { cycle, predicate } => {
            let problem = "has a predicate in front of its left recursion";
            diagnostic = about_cycle(grammar, Code::HiddenLeftRecursion, cycle, problem);
            diagnostic
                .label(*predicate, "this would be tested before it is known whether it applies")
                .help("move it behind the recursive use, or in front of the rule in its caller");
        }
        Fault::LeftRecursiveArguments { link } => {
            let message =
                format!("this left-recursive use of {} changes its arguments", name(&link.callee));
            diagnostic = Diagnostic::new(Code::LeftRecursionArguments, link.at.loc, message);
            diagnostic
                .note("the innermost use is parsed first, before it is known how deep it lies")
                .help("pass on the rule's own parameters unchanged and in order, or recurse on the right");
        }
        Fault::MissingOperators { rule, alternative, tokens, position } => {
            diagnostic = missing_operators(grammar, *rule, tokens, *position, alternative.loc);
        }
        Fault::PostfixWithOperand { rule, alternative, tokens, name } => {
            let listed = match (name, &grammar.rules[*rule].precedence) {
                (&Some(NameIndex(level, index)), Some(block)) => {
                    format!("`{}`", block.levels[level].names[index].text)
                }
                _ => operators(grammar, tokens, "or"),
            };
            let message = format!("{listed} is declared `postfix`, but has a right operand");
            diagnostic = Diagnostic::new(Code::BadPrecedence, alternative.loc, message);
            diagnostic.help("list it under `left`, `right` or `nonassoc`");
        }
        Fault::AboveOnLeftOperand { at, .. } => {
            let message = "a left operand cannot have `#[above]`";
            diagnostic = Diagnostic::new(Code::BadPrecedence, *at, message);
            diagnostic
                .note("it is parsed before its operator is known")
                .help("the operator's own level says which left operands it takes");
        }
        Fault::EmptyBeforeName { other, at, .. } => {
            let message =
                format!("the level of this operator depends on whether {} is empty", name(other));
            diagnostic = Diagnostic::new(Code::BadPrecedence, *at, message);
            diagnostic
                .note(format!(
                    "{} is left-recursive or has a block, so it cannot be split by level",
                    name(other)
                ))
                .help("name the whole alternative, and list that in place of the names inside it");
        }
        Fault::TangledPrecedence { rule, other } => {
            let message = format!(
                "the operators of {} are tangled with those of {}",
                name(rule),
                name(other)
            );
            diagnostic = Diagnostic::new(Code::BadPrecedence, block_loc(grammar, *rule), message);
            diagnostic
                .label(
                    grammar.rules[*other].loc,
                    format!(
                        "{} can start with {}, and has a block or a left recursion of its own",
                        name(other),
                        name(rule)
                    ),
                )
                .help(format!("move all the operators into {}", name(rule)));
        }
        Fault::TooLarge { rule } => {
            let message =
                format!("rewriting {} takes more work than the budget allows", name(rule));
            diagnostic = Diagnostic::new(Code::Limit, grammar.rules[*rule].loc, message);
            diagnostic.help(
                "move what its alternatives share to the front, \
                 or have fewer optional parts before and after its recursion",
            );
        }
    }
    diagnostic
}

fn about_cycle(grammar: &Grammar, code: Code, cycle: &[Link], problem: &str) -> Diagnostic {
    let start = cycle[0].at;
    let mut diagnostic =
        Diagnostic::new(code, start.loc, format!("{} {problem}", rule_name(grammar, start.rule)));
    for Link { at, callee } in cycle.iter().take(8) {
        let text = format!(
            "{} can start with {}",
            rule_name(grammar, at.rule),
            rule_name(grammar, *callee)
        );
        diagnostic.label(at.loc, text);
    }
    let rules = [start.rule].into_iter().chain(cycle.iter().map(|link| link.callee));
    let names: Vec<String> = rules.map(|rule| grammar.spell_rule(rule)).collect();
    diagnostic.note(format!("the cycle is {}", names.join(" → ")));
    diagnostic
}

fn missing_operators(
    grammar: &Grammar,
    rule: RuleId,
    tokens: &TokenSet,
    position: OperatorPosition,
    loc: Loc,
) -> Diagnostic {
    let (kind, keyword) = match position {
        OperatorPosition::Prefix => ("prefix", "prefix"),
        OperatorPosition::Infix => ("infix", "left"),
        OperatorPosition::Postfix => ("postfix", "postfix"),
    };
    let tokens = &grammar.soft.abridged(tokens);
    let plural = if tokens.len() == 1 { "" } else { "s" };
    let message = format!(
        "the `precedence` block of {} lacks the {kind} operator{plural} {}",
        declared_name(grammar, rule),
        operators(grammar, tokens, "and"),
    );
    let spelled: Vec<String> = tokens.iter().map(|token| grammar.spell_token(token)).collect();
    let mut diagnostic = Diagnostic::new(Code::MissingOperator, loc, message);
    diagnostic
        .label(block_loc(grammar, rule), "the block")
        .help(format!("add `{keyword} {};` at the right level, loosest first", spelled.join(" ")));
    diagnostic
}

/// The message for a helper rule such as `lambda = NAME "=>" e | "(" names ")" "=>" e`, which has a
/// prefix operator that starts with no sign of its own. Listing its first tokens is bad advice:
/// a `"("` that is there for a cast would give some lambdas the level of a cast.
fn prefix_helper(grammar: &Grammar, faults: &[Fault], fault: &Fault) -> Option<Diagnostic> {
    let &Fault::MissingOperators { rule, alternative, position: OperatorPosition::Prefix, .. } =
        fault
    else {
        return None;
    };
    let written = grammar.rules[rule].alternatives.iter().find(|it| it.loc == alternative.loc)?;
    let [Item { kind: ItemKind::Rule { rule: helper, .. }, .. }] = &written.items[..] else {
        return None;
    };
    let starts_with_a_name = |other: &Fault| {
        matches!(other, Fault::MissingOperators { alternative: own, tokens, position, .. }
            if own.loc == alternative.loc
                && *position == OperatorPosition::Prefix
                && tokens.iter().any(|token| grammar.tokens[token].kind.quoted_text().is_none()))
    };
    if !faults.iter().any(starts_with_a_name) {
        return None;
    }
    let (name, spelled) = (declared_name(grammar, *helper), grammar.spell_declared(*helper));
    let message = format!(
        "the `precedence` block of {} lacks the prefix operator {name}",
        declared_name(grammar, rule)
    );
    let mut diagnostic = Diagnostic::new(Code::MissingOperator, alternative.loc, message);
    diagnostic
        .label(block_loc(grammar, rule), "the block")
        .note(format!("{name} can end in an operand, so its level says how far that reaches"))
        .help(format!("add `prefix {spelled};` at the right level, loosest first"));
    Some(diagnostic)
}

fn block_loc(grammar: &Grammar, rule: RuleId) -> Loc {
    let rule = &grammar.rules[rule];
    rule.precedence.as_ref().map_or(rule.loc, |block| block.loc)
}

fn operators(grammar: &Grammar, tokens: &TokenSet, conjunction: &str) -> String {
    let tokens = grammar.soft.abridged(tokens);
    listed(tokens.iter().map(|token| token_name(grammar, token)), conjunction)
}

pub fn idle_declarations(grammar: &Grammar, rewritten: &Rewritten, diagnostics: &mut Diagnostics) {
    let reached = grammar.reachable();
    for (id, rule) in grammar.rules.entries().filter(|&(id, _)| reached[id]) {
        for (token, loc) in grammar.soft.written(&rule.greedy) {
            // A host is of use if one of the soft keywords that it stands for is.
            let is_of_use = |&id: &RuleId| {
                let mut meant = grammar.rules[id].greedy.iter().filter(|entry| entry.1 == loc);
                meant.any(|entry| rewritten.used_greedy.contains(&(id, entry.0)))
            };
            if grammar.instances(id).iter().any(is_of_use) {
                continue;
            }
            let (rule, token) = (declared_name(grammar, id), token_name(grammar, token));
            diagnostics
                .report(
                    Code::UnusedGreedy,
                    loc,
                    format!("{rule} has no need to be greedy for {token}"),
                )
                .note(format!("it never has to choose between taking {token} and being done"))
                .help("remove it");
        }
    }
    for (rule, listed, loc) in &rewritten.idle_operators {
        // The operator may be in a helper that was set aside for an error of its own.
        if calls_faulty_rule(grammar, *rule) || !is_idle_in_all(grammar, rewritten, *rule, *loc) {
            continue;
        }
        let rule = declared_name(grammar, *rule);
        match listed {
            Listed::Token(token) => {
                let token = token_name(grammar, *token);
                let message = format!("{rule} does not use {token} as this kind of operator");
                diagnostics
                    .report(Code::UnusedOperator, *loc, message)
                    .help("remove it from the block; an operator is known by its first token only");
            }
            // The operator that was meant would silently have another level, so this is an error.
            Listed::Name(name) => {
                let message =
                    format!("no operator of this kind in {rule} gets its level from `{name}`");
                diagnostics
                    .report(Code::BadPrecedence, *loc, message)
                    .note(
                        "a name counts where it is the innermost listed one \
                         that holds the first token of an operator",
                    )
                    .help("only `prefix` is for an operator that has no left operand");
            }
        }
    }
}

/// Whether no instance has a use for what their block lists at `loc`. A name that flags have removed
/// from them all is no fault.
fn is_idle_in_all(grammar: &Grammar, rewritten: &Rewritten, rule: RuleId, loc: Loc) -> bool {
    let mut is_present = false;
    for instance in grammar.instances(rule) {
        let Some(block) = &grammar.rules[instance].precedence else { return false };
        if !rewritten.idle_operators.iter().any(|it| it.0 == instance && it.2 == loc) {
            return false;
        }
        let name = block.levels.iter().flat_map(|level| &level.names).find(|it| it.loc == loc);
        is_present |= name.is_none_or(|it| !(it.helpers.is_empty() && it.alternatives.is_empty()));
    }
    is_present
}

/// K is an upper bound. Warning of one that is merely generous would break builds that deny
/// warnings whenever the generator gets better.
pub fn idle_lookahead(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let is_needed = analysis.decisions.iter().any(|decision| decision.depth > 1);
    if let Some(loc) = grammar
        .header
        .lookahead_loc
        .filter(|_| (grammar.header.lookahead > 1 || grammar.header.scans) && !is_needed)
    {
        diagnostics
            .report(Code::UnusedLookahead, loc, "no choice needs more than 1 token of lookahead")
            .help("remove it");
    }
}

fn calls_faulty_rule(grammar: &Grammar, rule: RuleId) -> bool {
    for item in grammar.rules[rule].all_items() {
        let ItemKind::Rule { rule: callee, .. } = item.kind else { continue };
        for inner in grammar.rules[callee].all_items() {
            if matches!(inner.kind, ItemKind::Token { token, .. } if grammar.is_placeholder(token))
            {
                return true;
            }
        }
    }
    false
}
