//! Reads ABNF.

mod elements;
mod layout;

use std::path::Path;

use ll_gen_codegen::source::Source;

use self::abnf::Kind;
use self::elements::{Reader, referenced};
use crate::characters::{self, class};
use crate::model::{Declaration, Expr, Grammar};
use crate::productions::{Comments, Expressions, MOST_DEPTH, Productions, delimited, parse_all};
use crate::{Options, Place, Session};

ll_gen::include_grammar!("abnf");

type Node<'a> = ll_gen::Node<'a, Kind>;

pub fn read(options: &Options, session: &mut Session) -> Option<Grammar> {
    let core = session.add(Path::new(""), Source::new("<core rules>", include_str!("core.abnf")));
    let sources = Vec::from_iter((0..=core).map(|file| session.source(file)));
    let parse = |text| abnf::Parser::new(text).max_depth(MOST_DEPTH).parse_file();
    let trees = parse_all(&sources, "ABNF", &parse, session)?;
    let rules = Vec::from_iter(trees.iter().enumerate().flat_map(|(file, tree)| {
        tree.root().children().filter(|it| !it.is_skip()).map(move |node| Rule::new(file, node))
    }));
    let mut productions = Productions::default();
    let is_kept = declare(&rules, core, &mut productions);
    let mut reader = Reader::new(&mut productions, session);
    let mut increments = Vec::new();
    for (file, tree) in trees.iter().enumerate() {
        layout::check(tree.root(), sources[file].text(), file, reader.session);
        reader.file = file;
        reader.comments = Comments::new(tree.root(), &mut |it| {
            let marks = it.text().len() - it.text().trim_start_matches(';').len();
            (it.kind() == Kind::Comment).then(|| delimited(it.text(), marks, 0))
        });
        for (rule, &is_kept) in rules.iter().zip(&is_kept).filter(|it| it.0.place.file == file) {
            reader.rule(rule, is_kept, core, &mut increments);
        }
        let rest = reader.comments.before(usize::MAX);
        reader.productions.pending.extend(rest.into_iter().chain([Declaration::Blank]));
    }
    reader.report();
    for (name, body, place) in increments {
        if productions.find(&name).is_none() {
            let text =
                "this adds to a rule that is not defined, so the rule has only these alternatives";
            session.warning(place, text).help("import the file that defines it with this one");
        }
        let index = productions.extend(name, body, place);
        // A core rule that has grown is the user's own.
        productions.list[index].place = place;
    }
    productions.drop_unused(core, "The core rules of RFC 5234.");
    productions.fill_in_undefined(session);
    let start = match &options.start {
        Some(name) => Some(productions.start(name, session)?),
        None => None,
    };
    productions.mark_entries(start);

    let bytes = is_over_bytes(&productions);
    characters::finish(productions, bytes, session)
}

struct Rule<'a> {
    name: &'a str,
    place: Place,
    /// Whether it has `=/`.
    is_increment: bool,
    body: Node<'a>,
}

impl<'a> Rule<'a> {
    fn new(file: usize, node: Node<'a>) -> Self {
        let parts = Vec::from_iter(node.children().filter(|it| !it.is_skip()));
        let place = Place::new(file, parts[0].span().range());
        Self { name: parts[0].text(), place, is_increment: parts[1].text() == "=/", body: parts[2] }
    }

    /// Whether it only says where it is defined, as `port = <port, see [URI]>` does.
    fn is_pointer(&self) -> bool {
        let is_prose = self.body.tokens().all(|it| it.kind() == Kind::Prose);
        is_prose
            && referenced(self.body.text()).is_some_and(|it| it.eq_ignore_ascii_case(self.name))
    }
}

/// Declares the names of the rules, and tells for each whether it is kept. A core rule and a
/// pointer give way to a definition.
fn declare(rules: &[Rule], core: usize, productions: &mut Productions) -> Vec<bool> {
    let scope = &mut productions.scope;
    scope.ignores_case = true;
    let rank = |rule: &Rule| match rule {
        _ if rule.is_increment => 3,
        _ if rule.is_pointer() => 2,
        _ => u8::from(rule.place.file == core),
    };
    let mut order = Vec::from_iter(0..rules.len());
    order.sort_by_cached_key(|&index| rank(&rules[index]));
    let mut is_kept = vec![true; rules.len()];
    for index in order {
        let rule = &rules[index];
        if rank(rule) == 0 || scope.find(rule.name, rule.place.file).is_none() {
            scope.declare(rule.name, rule.place.file);
        } else {
            is_kept[index] = rule.is_increment;
        }
    }
    is_kept
}

impl Reader<'_> {
    fn rule(
        &mut self,
        rule: &Rule,
        is_kept: bool,
        core: usize,
        later: &mut Vec<(String, Expr, Place)>,
    ) {
        let leading = self.comments.before(rule.place.start);
        self.productions.pending.extend(leading);
        let name = self.productions.scope.resolve(rule.name, rule.place);
        self.current.clone_from(&name);
        let body = if is_kept { self.alternatives(rule.body) } else { Expr::EMPTY };
        let trailing = self.comments.trailing(rule.body.span().range().end);
        let productions = &mut *self.productions;
        let index = if !is_kept {
            if self.file != core {
                productions.note(&format!("{} = {}", rule.name, rule.body.text()));
                productions.pending.extend(trailing);
            }
            return;
        } else if !rule.is_increment {
            productions.define(name, body, rule.place, self.session)
        } else if productions.find(&name).is_some() {
            productions.extend(name, body, rule.place)
        } else {
            productions.pending.extend(trailing);
            return later.push((name, body, rule.place));
        };
        productions.list[index].trailing.extend(trailing);
    }
}

/// Whether the largest value is beyond ASCII and fits a byte, as in `obs-text = %x80-FF`.
fn is_over_bytes(productions: &Productions) -> bool {
    let mut largest = '\0';
    for production in &productions.list {
        production.definition.body.walk(&mut |expr| {
            let last = class::of(expr).and_then(|it| it.ranges().last().map(|it| it.end()));
            largest = largest.max(last.unwrap_or_default());
        });
    }
    ('\u{80}'..='\u{ff}').contains(&largest)
}
