//! One rule of the grammar language, as text.

use std::fmt::{self, Display, Formatter};

use ll_gen_codegen::grammar::{Grammar, RuleId, TokenSet};
use unicode_width::UnicodeWidthStr;

use crate::columns::wrapped;

const WIDTH: usize = 84;
/// If no alternative is wider, several share each line.
const SHORT: usize = 18;

pub struct Printed {
    pub name: String,
    pub alternatives: Vec<String>,
    /// The tokens that a choice in it takes rather than be done.
    pub greedy: TokenSet,
}

impl Printed {
    pub fn written(grammar: &Grammar, rule: RuleId) -> Self {
        let alternatives = grammar.rules[rule].alternatives.iter();
        let alternatives = alternatives.map(|it| grammar.spell_alternative(it)).collect();
        Self { name: grammar.spell_rule(rule), alternatives, greedy: TokenSet::default() }
    }

    /// One after the other, with no final newline.
    pub fn all(rules: &[Self]) -> String {
        rules.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
    }
}

impl Display for Printed {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let indent = self.name.width() + 1;
        let signs = ["="].into_iter().chain(std::iter::repeat("|"));
        let pieces: Vec<_> =
            signs.zip(&self.alternatives).map(|(sign, it)| format!("{sign} {it}")).collect();
        let packed = wrapped(&pieces, WIDTH.saturating_sub(indent));
        let is_short = pieces.iter().all(|piece| piece.width() <= SHORT);
        let lines = if packed.len() == 1 || is_short { packed } else { pieces };
        write!(f, "{} {};", self.name, lines.join(&format!("\n{:indent$}", "")))
    }
}
