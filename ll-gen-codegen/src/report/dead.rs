//! The warning for an alternative that no input can use.

use ll_gen_conflict::general::Objection;
use ll_gen_conflict::{Cause, DeadAlternative, DeadKind};
use ll_gen_grammar::Grammar;
use ll_gen_syntax::diagnostic::{Code, Diagnostic};

use super::drawing::sentence;
use super::{label_apart, piece, rule_name, token_name};

pub fn message(grammar: &Grammar, dead: &DeadAlternative) -> Diagnostic {
    let DeadAlternative { origin, input, .. } = dead;
    let what = match dead.kind {
        DeadKind::Alternative => "alternative",
        DeadKind::Option => "optional part",
        DeadKind::Repetition => "part of a repetition",
    };
    let own = rule_name(grammar, origin.rule);
    let title = format!("no input can use {} in {own}", piece(grammar, *origin));
    let mut diagnostic = Diagnostic::new(Code::DeadAlternative, origin.loc, title);
    diagnostic.label(origin.loc, format!("this {what} is never taken"));

    let (position, cause, help) = match dead.cause {
        Cause::RuledOut(Objection::Greedy { rule, position }) => {
            let (name, token) = (rule_name(grammar, rule), token_name(grammar, input[position]));
            let declared = grammar.rules[rule].greedy.iter().find(|it| it.0 == input[position]);
            if let Some(&(_, loc)) = declared {
                diagnostic.label(loc, format!("{name} takes {token} wherever it can"));
            }
            let help = format!(
                "in front of that {token}, use a rule that cannot take it; or remove this {what}"
            );
            (position, format!("{name} takes the {token} at the •"), help)
        }
        Cause::RuledOut(Objection::Precedence { rule, position }) => {
            let (name, token) = (rule_name(grammar, rule), token_name(grammar, input[position]));
            (
                position,
                format!(
                    "the `precedence` block of {name} gives the {token} at the • other operands"
                ),
                format!("change the level of {token}, or remove this {what}"),
            )
        }
        Cause::RuledOut(Objection::Predicate { origin: holder, position }) => {
            label_apart(&mut diagnostic, holder.loc, "this has the predicate");
            let cause =
                format!("a predicate in {} fails at the •", rule_name(grammar, holder.rule));
            (position, cause, format!("change the predicate, or remove this {what}"))
        }
        Cause::Beaten(winner) => {
            label_apart(&mut diagnostic, winner.origin.loc, "this comes first");
            let first = piece(grammar, winner.origin);
            let help = if dead.kind == DeadKind::Alternative && winner.origin.rule == origin.rule {
                format!("put it before {first} if it should win, or remove it")
            } else {
                format!("keep {first} from matching that input, or remove this {what}")
            };
            (winner.position, format!("order prefers {first} at the •"), help)
        }
    };
    let [before, after] = [&input[..position], &input[position..]].map(|it| sentence(grammar, it));
    let fate = if dead.is_accepted { "is read in another way" } else { "is refused" };
    diagnostic
        .note(format!(
            "reading {}, this input was meant for it\n  {}\nbut {cause}, and the input {fate}",
            rule_name(grammar, dead.entry),
            format!("{before} • {after}").trim(),
        ))
        .help(help);
    diagnostic
}
