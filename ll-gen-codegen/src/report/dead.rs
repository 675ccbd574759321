//! The warning for an alternative that no input can use.

use ll_gen_conflict::general::Objection;
use ll_gen_conflict::{DeadAlternative, DeadKind, Piece};
use ll_gen_grammar::Grammar;
use ll_gen_syntax::diagnostic::{Code, Diagnostic};

use super::drawing::sentence;
use super::{quoted, rule_name, token_name};

pub fn message(grammar: &Grammar, dead: &DeadAlternative) -> Diagnostic {
    let DeadAlternative { origin, input, .. } = dead;
    let what = match dead.kind {
        DeadKind::Alternative => "alternative",
        DeadKind::Option => "optional part",
        DeadKind::Repetition => "part of a repetition",
    };
    let piece = quoted(&Piece::at(grammar, *origin).spell(grammar));
    let title = format!("no input can use {piece} in {}", rule_name(grammar, origin.rule));
    let mut diagnostic = Diagnostic::new(Code::DeadAlternative, origin.loc, title);
    diagnostic.label(origin.loc, format!("this {what} is never taken"));

    let (Objection::Greedy { rule, position } | Objection::Precedence { rule, position }) =
        dead.objection;
    let (name, token) = (rule_name(grammar, rule), token_name(grammar, input[position]));
    let (cause, help) = match dead.objection {
        Objection::Greedy { .. } => {
            let declared = grammar.rules[rule].greedy.iter().find(|it| it.0 == input[position]);
            if let Some(&(_, loc)) = declared {
                diagnostic.label(loc, format!("{name} takes {token} wherever it can"));
            }
            let help = format!(
                "in front of that {token}, use a rule that cannot take it; or remove this {what}"
            );
            (format!("{name} takes the {token} at the •"), help)
        }
        Objection::Precedence { .. } => (
            format!("the `precedence` block of {name} gives the {token} at the • other operands"),
            format!("change the level of {token}, or remove this {what}"),
        ),
    };
    let [before, after] = [&input[..position], &input[position..]].map(|it| sentence(grammar, it));
    let fate = if dead.is_accepted { "is read in another way" } else { "is refused" };
    diagnostic
        .note(format!(
            "reading {}, this input was meant for it\n  {}\nbut {cause}, and the input {fate}",
            rule_name(grammar, dead.entry),
            format!("{before} • {after}").trim_start(),
        ))
        .help(help);
    diagnostic
}
