//! Proposes a `precedence` block, with the order that most languages have.

use std::collections::BTreeMap;

use ll_gen_grammar::{Fixity, Grammar, RuleId, TokenId};
use ll_gen_rewrite::{Fault, OperatorPosition, before_factoring};

use super::fix::Fix;

/// Loosest first. An operator that is not listed joins the level that has `_`.
const CUSTOMARY: &[(Fixity, &str)] = &[
    (Fixity::Left, "; ,"),
    (Fixity::Prefix, "if let fn fun function lambda \\ λ return while case match"),
    (Fixity::Right, "= := += -= *= /= %= &= |= ^= <<= >>= <-"),
    (Fixity::Right, "? -> =>"),
    (Fixity::Left, "|| or"),
    (Fixity::Left, "&& and"),
    (Fixity::Prefix, "not"),
    (Fixity::Left, "== != ~= <> === !=="),
    (Fixity::Left, "< <= > >= in is"),
    (Fixity::Left, "_"),
    (Fixity::Left, "|"),
    (Fixity::Left, "&"),
    (Fixity::Left, "<< >> >>>"),
    (Fixity::Right, ".. ++"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / // % div mod"),
    (Fixity::Prefix, "_"),
    (Fixity::Right, "^ **"),
    (Fixity::Left, ". ::"),
    (Fixity::Postfix, "_"),
];

/// `None` if the rule has a block, or no operator that follows an operand.
pub fn propose(grammar: &Grammar, rule: RuleId) -> Option<Fix> {
    if grammar.rules[rule].precedence.is_some() {
        return None;
    }
    // Given an empty block, rewriting names every operator as missing.
    let mut probe = grammar.clone();
    Fix::Precedence { rule, levels: Vec::new() }.apply(&mut probe);
    let mut ranks: BTreeMap<(TokenId, bool), usize> = BTreeMap::new();
    for fault in before_factoring(&probe).err()? {
        let Fault::MissingOperators { tokens, position, .. } = fault else { return None };
        for token in tokens.iter() {
            // A token that is both infix and postfix is listed as infix, which ranks lower.
            let rank = rank(grammar, token, position)?;
            let listed = ranks.entry((token, position == OperatorPosition::Prefix)).or_insert(rank);
            *listed = rank.min(*listed);
        }
    }
    let mut levels: BTreeMap<usize, Vec<TokenId>> = BTreeMap::new();
    for (&(token, _), &rank) in &ranks {
        levels.entry(rank).or_default().push(token);
    }
    let levels = levels.into_iter().map(|(rank, tokens)| (CUSTOMARY[rank].0, tokens)).collect();
    ranks.keys().any(|&(_, prefix)| !prefix).then_some(Fix::Precedence { rule, levels })
}

fn rank(grammar: &Grammar, token: TokenId, position: OperatorPosition) -> Option<usize> {
    let level_of = |text: &str| {
        CUSTOMARY.iter().position(|(fixity, operators)| {
            let fits = match fixity {
                Fixity::Prefix => OperatorPosition::Prefix,
                Fixity::Postfix => OperatorPosition::Postfix,
                _ => OperatorPosition::Infix,
            };
            fits == position && operators.split(' ').any(|known| known.eq_ignore_ascii_case(text))
        })
    };
    grammar.tokens[token].kind.quoted_text().and_then(level_of).or_else(|| level_of("_"))
}
