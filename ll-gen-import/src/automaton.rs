//! Asks the lexer generator what expressions over characters match.

use ll_gen_codegen::diagnostic::Diagnostics;
use ll_gen_codegen::lexer::Dfa;
use ll_gen_codegen::{build_lexers, read_grammar};

use crate::model::{Declaration, Definition, Expr, Grammar, Role};
use crate::names::Names;
use crate::write::write;

/// One automaton for all of `tokens`, under a header with `attribute`. With it come, for each of its
/// states, the indices of the tokens that match there. `None` means that it cannot be built.
pub fn automaton(
    attribute: &str,
    mut fragments: Vec<Definition>,
    tokens: Vec<Expr>,
) -> Option<(Dfa, Vec<Vec<usize>>)> {
    let mut names = Names::default();
    fragments.iter().for_each(|it| _ = names.fresh(&it.name));
    let mut indices = std::collections::HashMap::new();
    for (index, body) in tokens.into_iter().enumerate() {
        let name = names.fresh(&format!("T{index}"));
        indices.insert(name.clone(), index);
        fragments.push(Definition::new(Role::Token, name, body));
    }
    fragments.push(Definition::new(Role::Entry, names.fresh("start"), Expr::Any));
    // Under `contextual`, a state keeps the tokens that lose.
    let attributes = ["contextual", attribute].into_iter().filter(|it| !it.is_empty());
    let probe = Grammar {
        preamble: Vec::new(),
        attributes: attributes.map(str::to_owned).collect(),
        name: "probe".to_owned(),
        declarations: fragments.into_iter().map(Declaration::Definition).collect(),
    };
    let grammar = read_grammar(&write(&probe)).ok()?;
    let dfa = build_lexers(&grammar, &mut Diagnostics::default())?.pop()?.dfa;
    let index = |&token| indices.get(grammar.tokens[token].name.as_ref()?).copied();
    let matches =
        dfa.states.iter().map(|it| it.accepts.iter().filter_map(index).collect()).collect();
    Some((dfa, matches))
}
