//! Reads the EBNF of W3C specifications.

mod keywords;
mod overlaps;
mod read;
mod terminals;

use std::path::Path;

use ll_gen_codegen::source::Source;

use self::read::{Marks, Reader};
use self::w3c::Kind;
use crate::model::{Expr, Grammar};
use crate::productions::{MOST_DEPTH, Productions, parse_all, transform};
use crate::{Options, Session, characters};

ll_gen::include_grammar!("w3c");

type Node<'a> = ll_gen::Node<'a, Kind>;

/// What a specification says only in its prose.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Prose {
    /// Whether the productions spell out white space, so that there are no tokens.
    pub explicit_space: bool,
    pub ignore_case: bool,
    /// The keywords that `ignore_case` leaves out.
    pub keep_case: Vec<String>,
    /// The texts that start a comment, which runs to the end of its line.
    pub line_comments: Vec<String>,
}

pub fn read(options: &Options, session: &mut Session) -> Option<Grammar> {
    let xml = session.add(Path::new(""), Source::new("<XML>", include_str!("xml.ebnf")));
    let sources = Vec::from_iter((0..=xml).map(|file| session.source(file)));
    let parse = |text| w3c::Parser::new(text).max_depth(MOST_DEPTH).parse_file();
    let trees = parse_all(&sources, "W3C EBNF", &parse, session)?;
    let (mut productions, mut marks) = (Productions::default(), Marks::default());
    for (file, tree) in trees.iter().enumerate() {
        read::declare(tree.root(), file, &mut productions.scope);
    }
    for (file, tree) in trees.iter().enumerate() {
        Reader::new(file, tree.text(), &mut productions, &mut marks, session)
            .file(tree.root(), xml);
    }
    let help = "check it in the tree";
    session.warn_each(&marks.constraints, "the parser does not check this constraint", help);
    productions.drop_unused(xml, "What the source takes from XML 1.0 and its namespaces.");
    let start = match &options.start {
        Some(name) => Some(productions.start(name, session)?),
        None => None,
    };
    if session.has_errors() {
        return None;
    }
    keywords::check_case(&options.prose, &marks, session);
    if !options.prose.explicit_space {
        return terminals::finish(productions, &marks, start, &options.prose, session);
    }
    for (_, place) in &marks.passes {
        session
            .warning(*place, "with `--explicit-space` nothing is skipped, so this is only a rule");
    }
    productions.fill_in_undefined(session);
    productions.mark_entries(start);
    for production in &mut productions.list {
        transform(&mut production.definition.body, &mut |expr| match expr {
            Expr::Literal(text) if options.prose.folds(text) => *expr = characters::any_case(text),
            Expr::Literal(text) => *expr = characters::exact(text),
            _ => {}
        });
    }
    characters::finish(productions, false, session)
}

impl Prose {
    fn folds(&self, keyword: &str) -> bool {
        self.ignore_case && !self.keep_case.iter().any(|it| it == keyword)
    }
}
