//! Reads the grammars of yacc and Bison.
//!
//! A grammar without conflicts has one tree for each input, whoever parses it. So this builds
//! yacc's automaton to find the conflicts, and says in ll-gen's terms how yacc settles each: by a
//! `precedence` block, by a predicate, or failing both, in a warning.

mod ast;
mod conflicts;
mod declarations;
mod lalr;
mod operators;
mod output;
mod rules;

use ll_gen_codegen::read_grammar;
use ll_gen_codegen::rewrite::{Fault, rewrite};

use self::conflicts::Plan;
use self::yacc::Kind;
use crate::model::Grammar;
use crate::productions::MOST_DEPTH;
use crate::write::write;
use crate::{Options, Place, Session};

ll_gen::include_grammar!("yacc");

type Node<'a> = ll_gen::Node<'a, Kind>;

/// How often blocks are dropped one by one before all are.
const MOST_ATTEMPTS: usize = 4;

pub fn read(options: &Options, session: &mut Session) -> Option<Grammar> {
    if session.file_count() > 1 {
        session.error(Place::new(1, 0..0), "a yacc grammar is one file, and this is a second");
        return None;
    }
    let source = session.source(0);
    let parsed = yacc::Parser::new(source.text()).max_depth(MOST_DEPTH).parse_file();
    let tree = parsed.map_err(|error| session.syntax_error(0, &error, "yacc")).ok()?;
    let file = declarations::read(tree.root(), options.start.as_deref(), session)?;
    let Some(automaton) = lalr::Automaton::new(&file) else {
        let text =
            "the grammar is too large to search for conflicts, so any tree may differ from yacc's";
        session.warning(file.symbols[file.start].place, text);
        return Some(output::grammar(&file, &Plan::default(), session));
    };
    let mut blocks = operators::blocks(&file, &automaton);
    for attempt in 1.. {
        let plan = Plan::new(&file, &automaton, blocks);
        let grammar = output::grammar(&file, &plan, session);
        let faulty = if plan.blocks.is_empty() { None } else { faulty_rules(&grammar) };
        let Some(faulty) = faulty else {
            plan.report(&file, session);
            return Some(grammar);
        };
        let count = plan.blocks.len();
        blocks = plan.blocks;
        blocks.retain(|it| !faulty.contains(&file.symbols[it.symbol].name));
        if blocks.len() == count || attempt == MOST_ATTEMPTS {
            blocks.clear();
        }
    }
    None
}

/// `None` if the generator can rewrite `grammar`, and otherwise the rules whose blocks it blames.
fn faulty_rules(grammar: &Grammar) -> Option<Vec<String>> {
    let Ok(grammar) = read_grammar(&write(grammar)) else { return Some(Vec::new()) };
    let mut names = Vec::new();
    for fault in rewrite(&grammar).err()? {
        if let Fault::MissingOperators { rule, .. } | Fault::TangledPrecedence { rule, .. } = fault
        {
            names.push(grammar.rules[rule].name.clone());
        }
    }
    Some(names)
}
