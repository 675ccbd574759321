//! Divides productions into rules, tokens and fragments, with white space skipped between tokens.

use ll_gen_codegen::graph::cycles;

use super::read::Marks;
use super::{Prose, keywords, overlaps};
use crate::Session;
use crate::characters::{class, is_nullable, repeat_only_text};
use crate::model::{Comment, Declaration, Definition, Expr, Grammar, Role};
use crate::pattern::spell_text;
use crate::productions::{Productions, alternatives, bare, nothing, take_comments, transform};

pub fn finish(
    mut productions: Productions,
    marks: &Marks,
    start: Option<usize>,
    prose: &Prose,
    session: &mut Session,
) -> Option<Grammar> {
    productions.fill_in_undefined(session);
    skip_passes(&mut productions, marks, start, session);
    choose(&mut productions, marks, start, session);
    close(&mut productions);
    hoist(&mut productions, prose, session);
    close(&mut productions);
    report_inferred(&productions, marks, session);
    if start.is_some_and(|it| role(&productions, it) != Role::Rule)
        || productions.rules().is_empty()
    {
        session
            .error(
                productions.list[start.unwrap_or(0)].place,
                "the entry point is part of a terminal",
            )
            .help("`--explicit-space` makes every production a rule");
    }
    if session.has_errors() {
        return None;
    }
    productions.mark_entries(start);
    make_tokens(&mut productions, session);
    keywords::split_phrases(&mut productions, marks, session);
    keywords::keep_case(&mut productions, prose);
    repeat_only_text(&mut productions, session);
    let skips = skips(marks, prose);
    // Rules that spell out their text, as XQuery's for elements do, have terminals that match nearly anything.
    let contextual =
        productions.rules().iter().any(|&it| marks.explicit.contains(productions.name(it)));
    overlaps::settle(&mut productions, &skips, prose.ignore_case, contextual, session);
    for production in productions.list.iter_mut().filter(|it| !it.is_rule()) {
        transform(&mut production.definition.body, &mut tidy);
    }
    let mut top = vec![Declaration::Blank];
    top.extend(
        skips.into_iter().map(|it| Declaration::Definition(Definition::new(Role::Skip, "", it))),
    );
    top.push(Declaration::Blank);
    if contextual {
        // At equal length the earlier wins, and a rule that asks for white space must get it.
        productions.pending.append(&mut top);
    }
    let attributes = [(contextual, "contextual"), (prose.ignore_case, "ignore_case")];
    let attributes = attributes.iter().filter(|it| it.0).map(|it| it.1.to_owned()).collect();
    Some(productions.finish(attributes, top, session))
}

/// Spells a part of a terminal as a person would: `r"[0-9]+"`.
fn tidy(expr: &mut Expr) {
    match expr {
        Expr::Repeat { body, min, max } if class::of(body).is_some() => {
            let suffix = if max.is_some() {
                "?"
            } else if *min == 0 {
                "*"
            } else {
                "+"
            };
            if let Expr::Pattern(class) = &**body {
                *expr = Expr::Pattern(format!("{class}{suffix}"));
            }
        }
        // Between two literals, `-` would be taken for a range.
        Expr::Difference(left, right) => {
            if let (Expr::Literal(text), Expr::Literal(_)) = (&**left, &**right) {
                **left = Expr::Pattern(spell_text(text, false));
            }
        }
        _ => {}
    }
}

fn role(productions: &Productions, index: usize) -> Role {
    productions.list[index].definition.role
}

fn skips(marks: &Marks, prose: &Prose) -> Vec<Expr> {
    let mut skips =
        Vec::from_iter(marks.passes.is_empty().then(|| Expr::Pattern(r"[ \t\r\n]+".to_owned())));
    for opener in &prose.line_comments {
        let opener = spell_text(opener, false);
        skips.push(Expr::Pattern(format!(r"{opener}[^\r\n]*")));
    }
    skips
}

/// Makes a skip of each `@pass`, and of a production for comments that no other names.
fn skip_passes(
    productions: &mut Productions,
    marks: &Marks,
    start: Option<usize>,
    session: &mut Session,
) {
    let (is_used, is_regular) = (productions.used_by_others(), regular(productions));
    for (index, production) in productions.list.iter_mut().enumerate().skip(1) {
        let definition = &mut production.definition;
        let is_comment = definition.name.to_ascii_lowercase().ends_with("comment");
        if is_comment
            && !is_used[index]
            && start != Some(index)
            && (is_regular[index] || nest(definition))
        {
            let text = "no production uses this one, so it is skipped like white space";
            session.warning(production.place, text).help("`@pass` says what is skipped");
            definition.role = Role::Skip;
        }
    }
    for index in Vec::from_iter(marks.passes.iter().filter_map(|it| productions.find(&it.0))) {
        // A comment that nests cannot be a part of another skip.
        let mut rest = alternatives(productions.body(index).clone());
        rest.retain(|alternative| {
            let Expr::Name(name) = bare(alternative) else { return true };
            productions.find(&name).is_none_or(|it| !nest(&mut productions.list[it].definition))
        });
        let definition = &mut productions.list[index].definition;
        (definition.role, definition.body) = match rest.is_empty() {
            true => (Role::Fragment, Expr::EMPTY),
            false => (Role::Skip, Expr::choice(rest)),
        };
    }
}

/// Makes a nested skip of `Comment ::= "(:" (Text | Comment)* ":)"`, if that is its form.
fn nest(definition: &mut Definition) -> bool {
    let Expr::Sequence(items) = bare(&definition.body) else { return false };
    let [opener @ Expr::Literal(_), Expr::Repeat { body, .. }, closer @ Expr::Literal(_)] =
        &items[..]
    else {
        return false;
    };
    let mut inside = alternatives((**body).clone());
    let count = inside.len();
    inside.retain(|it| *it != Expr::Name(definition.name.clone()));
    if inside.len() == count {
        return false;
    }
    let comments = take_comments(&mut definition.body).into_iter().map(Expr::Comment);
    let closer = Box::new(Expr::sequence([closer.clone()].into_iter().chain(comments)));
    definition.body = Expr::Delimited { opener: Box::new(opener.clone()), nested: true, closer };
    definition.role = Role::Skip;
    true
}

/// For each production, whether it can be part of a token.
fn regular(productions: &Productions) -> Vec<bool> {
    let (all, undefined) = (0..productions.list.len(), nothing());
    let mut is_regular = vec![true; productions.list.len()];
    for index in cycles(all.clone(), |it| productions.uses(productions.body(it))).concat() {
        is_regular[index] = false;
    }
    for index in productions.reach(all) {
        let body = productions.body(index);
        is_regular[index] &=
            bare(body) != undefined && productions.uses(body).iter().all(|&it| is_regular[it]);
    }
    is_regular
}

/// Whether the source makes a terminal of a production, by where it stands or by its name.
fn is_declared(productions: &Productions, index: usize, marks: &Marks) -> bool {
    let name = productions.name(index);
    let is_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    let is_divided = marks.divided.contains(&productions.list[index].place.file);
    marks.terminals.contains(name) || (is_capitals && !is_divided)
}

/// Makes fragments of the terminals.
fn choose(
    productions: &mut Productions,
    marks: &Marks,
    start: Option<usize>,
    session: &mut Session,
) {
    let (is_regular, mut recursive) = (regular(productions), Vec::new());
    let (is_used, candidates) = (productions.used_by_others(), productions.rules());
    let mut chosen = Vec::new();
    for &index in &candidates {
        let (place, mut has_class) = (productions.list[index].place, false);
        productions.body(index).walk(&mut |it| has_class |= is_lexical(it));
        let is_inferred = has_class && is_used[index] && !marks.divided.contains(&place.file);
        if is_declared(productions, index, marks) && !is_regular[index] {
            recursive.extend(Some(place).filter(|_| bare(productions.body(index)) != nothing()));
        } else if is_declared(productions, index, marks) || (is_inferred && is_regular[index]) {
            chosen.push(index);
        }
    }
    let entry = start.or(candidates.first().copied().filter(|_| chosen.len() == candidates.len()));
    for index in chosen.into_iter().filter(|&it| Some(it) != entry) {
        productions.list[index].definition.role = Role::Fragment;
    }
    let text = "this is a rule, with white space skipped inside, since it leads to recursion or to an undefined name";
    session.warn_each(&recursive, text, "`--explicit-space` skips none anywhere");
}

/// Whether it speaks of characters, and is no mere choice of signs such as `[+-]`.
fn is_lexical(expr: &Expr) -> bool {
    let is_signs = |few: Vec<char>| few.iter().all(char::is_ascii_punctuation);
    matches!(expr, Expr::Difference(..))
        || class::of(expr).is_some_and(|it| !class::few(&it).is_some_and(is_signs))
}

/// Gives each class and difference in a rule a token of its own.
fn hoist(productions: &mut Productions, prose: &Prose, session: &mut Session) {
    let (is_regular, mut made) = (regular(productions), Vec::<(Expr, String)>::new());
    for index in productions.rules() {
        let (mut body, place) = (productions.body(index).clone(), productions.list[index].place);
        let mut agenda = vec![&mut body];
        while let Some(expr) = agenda.pop() {
            let few = class::of(expr).and_then(|it| class::few(&it));
            if let Some(few) =
                few.filter(|it| !(prose.ignore_case && it.iter().any(char::is_ascii_alphabetic)))
            {
                *expr = Expr::choice(few.iter().map(|it| Expr::Literal(it.to_string())).collect());
                continue;
            }
            let is_run = matches!(expr, Expr::Repeat { body, max: None, .. } if is_lexical(body));
            if !is_run && !is_lexical(expr) {
                agenda.extend(expr.parts_mut().into_iter().rev());
                continue;
            }
            if productions.uses(expr).iter().any(|&it| !is_regular[it]) {
                session.error(
                    place,
                    "a difference in this rule leads to recursion or to an undefined name",
                );
                continue;
            }
            let known = made.iter().find(|it| it.0 == *expr).map(|it| it.1.clone());
            let name = known.unwrap_or_else(|| {
                let stem = format!("{}_TEXT", productions.name(index).to_uppercase());
                let name = productions.scope.names.fresh(&stem);
                let text = format!("characters in this rule become the token `{name}`");
                session
                    .warning(place, text)
                    .help("`--explicit-space` reads all rules by characters");
                productions.add(Definition::new(Role::Fragment, &name, expr.clone()), place);
                made.push((expr.clone(), name.clone()));
                name
            });
            *expr = Expr::Name(name);
        }
        productions.list[index].definition.body = body;
    }
}

/// Makes fragments of the rules that terminals use.
fn close(productions: &mut Productions) {
    let terminals = (0..productions.list.len()).filter(|&it| role(productions, it) != Role::Rule);

    for index in productions.reach(terminals) {
        if role(productions, index) == Role::Rule {
            productions.list[index].definition.role = Role::Fragment;
        }
    }
}

/// Tells of the tokens that the source does not make terminals itself.
fn report_inferred(productions: &Productions, marks: &Marks, session: &mut Session) {
    let mut inferred = Vec::new();
    for user in productions.rules() {
        for index in productions.uses(productions.body(user)) {
            if role(productions, index) == Role::Fragment && !is_declared(productions, index, marks)
            {
                inferred.push(productions.list[index].place);
            }
        }
    }
    let text = "this is read as a terminal, since it speaks of characters or is part of a terminal";
    let help = "put `@terminals` before the terminals; if the rules spell out white space, use `--explicit-space`";
    session.warn_each(&inferred, text, help);
}

/// `Char* - (Char* "?>" Char*)` is the text before a `?>`. As a longest match it would take the `?`
/// too, so it becomes `(!"?>" Char)*`.
fn stop_at_closer(body: &mut Expr) {
    let Expr::Difference(text, excluded) = bare(body) else { return };
    let (Expr::Repeat { body: turn, min, max: None }, Expr::Sequence(items)) = (*text, *excluded)
    else {
        return;
    };
    let any = turn.clone().repeat(0, None);
    if let [before, closer, after] = &items[..]
        && *before == any
        && *after == any
    {
        let turn = Expr::sequence([Expr::NotBefore(Box::new(closer.clone())), *turn]);
        let comments = take_comments(body).into_iter().map(Expr::Comment);
        *body = Expr::sequence([turn.repeat(min, None)].into_iter().chain(comments));
    }
}

/// Makes tokens of the fragments that rules use. A token cannot be empty, so if the terminal can,
/// its uses become optional.
fn make_tokens(productions: &mut Productions, session: &mut Session) {
    for user in productions.rules() {
        for index in productions.uses(productions.body(user)) {
            match role(productions, index) {
                Role::Fragment => productions.list[index].definition.role = Role::Token,
                Role::Skip => {
                    let text = "this is skipped, and so no rule can use it";
                    session.error(productions.list[index].place, text);
                }
                _ => {}
            }
        }
    }
    for production in productions.list.iter_mut().filter(|it| it.definition.role == Role::Token) {
        stop_at_closer(&mut production.definition.body);
    }
    let nullable = productions.least_set(&|expr, set| is_nullable(expr, productions, set));
    let mut optional = std::collections::HashSet::new();
    for (production, _) in productions.list.iter_mut().zip(nullable).filter(|it| it.1) {
        let definition = &mut production.definition;
        if matches!(definition.role, Role::Token | Role::Skip) {
            optional.insert(definition.name.clone());
            definition.body = match definition.body.clone() {
                Expr::Repeat { body, max: None, .. }
                    if matches!(&*body, Expr::Pattern(_) | Expr::Literal(_)) =>
                {
                    body.repeat(1, None)
                }
                body => Expr::Difference(Box::new(body), Box::new(Expr::EMPTY)),
            };
            let comment =
                Comment::line("A token cannot be empty, so each use of this one is optional.");
            production.leading.push(Declaration::Comment(comment));
        }
    }
    for production in &mut productions.list {
        transform(&mut production.definition.body, &mut |expr| {
            if matches!(expr, Expr::Name(name) if optional.contains(name)) {
                *expr = expr.clone().repeat(0, Some(1));
            }
        });
    }
}
