//! Proposes a `precedence` block, with the order that most languages have.

use ll_gen_analysis::program::Symbol;
use ll_gen_grammar::{Fixity, RuleId, TokenKind};
use ll_gen_rewrite::{Fault, OperatorPosition, before_factoring};

use super::fix::Fix;
use super::general::Parser;

/// Stands for the tokens that start an operand, in an alternative such as `e e`.
const JUXTAPOSITION: &str = "␣";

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
    (Fixity::Left, JUXTAPOSITION),
    (Fixity::Postfix, "_"),
];

/// `None` if the rule has a block, or no operator that follows an operand.
pub fn propose(parser: &Parser<'_>, rule: RuleId) -> Option<Fix> {
    let grammar = parser.grammar;
    if grammar.rules[rule].precedence.is_some() {
        return None;
    }
    // Given an empty block, rewriting names every operator as missing.
    let probe = Fix::Precedence { rule, levels: Vec::new() }.applied_to(grammar);
    // Each token's rank as an operator that follows an operand, and as a prefix operator.
    let mut ranks = grammar.tokens.map(|_| [None::<usize>; 2]);
    for fault in before_factoring(&probe).err()? {
        let Fault::MissingOperators { rule, tokens, position, .. } = fault else { return None };
        let is_juxtaposition = position == OperatorPosition::Infix
            && parser.sets.first[parser.body(rule)].without(&tokens).is_empty();
        for token in tokens.iter() {
            let text = grammar.tokens[token].kind.quoted_text();
            let rank = rank(if is_juxtaposition { Some(JUXTAPOSITION) } else { text }, position)?;
            // A token that is both infix and postfix is listed as infix, which ranks lower.
            let listed = &mut ranks[token][usize::from(position == OperatorPosition::Prefix)];
            *listed = Some(rank.min(listed.unwrap_or(rank)));
        }
    }
    let mut levels = Vec::new();
    for (rank, &(fixity, _)) in CUSTOMARY.iter().enumerate() {
        let mut tokens = Vec::new();
        for (token, listed) in ranks.entries() {
            if listed.contains(&Some(rank)) {
                tokens.push(token);
            }
        }
        // A block can name only the grammar's own tokens.
        if tokens.iter().any(|&token| matches!(grammar.tokens[token].kind, TokenKind::BuiltIn)) {
            return None;
        }
        if !tokens.is_empty() {
            levels.push((fixity, tokens));
        }
    }
    ranks.iter().any(|listed| listed[0].is_some()).then_some(Fix::Precedence { rule, levels })
}

/// Whether the rule has no block, and an alternative with an operand at each end.
pub fn lacks_block(parser: &Parser<'_>, rule: RuleId) -> bool {
    let (program, body) = (parser.program, parser.body(rule));
    let own = Some(Symbol::Nonterminal(body));
    parser.grammar.rules[rule].precedence.is_none()
        && program.nonterminals[body].productions.iter().any(|production| {
            let mut symbols = program.symbols(&production.steps);
            symbols.next() == own && symbols.next_back() == own
        })
}

fn rank(text: Option<&str>, position: OperatorPosition) -> Option<usize> {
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
    text.and_then(level_of).or_else(|| level_of("_"))
}
