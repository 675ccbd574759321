//! What each lexer rule does once it has matched: its commands, and the kind of token that it makes.

use std::collections::HashMap;

use super::Patterns;
use crate::antlr::ast::{Alternative, Command, DEFAULT_MODE, Element, Item, Rule, RuleKind};
use crate::antlr::load::Whole;
use crate::antlr::names::Namespace;
use crate::{Place, Session};

/// Something that competes in a mode: a lexer rule, those of its alternatives that have the same
/// commands, or a literal of a parser rule.
#[derive(Clone)]
pub struct Entry {
    /// Its name among the definitions. That of a literal starts with `'`.
    pub key: String,
    /// The rule that it comes from.
    pub rule: String,
    pub place: Place,
    pub mode: usize,
    /// The type of its tokens.
    pub kind: String,
    pub is_skip: bool,
    pub actions: Vec<Action>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    More,
    Push(usize),
    Pop,
    Switch(usize),
}

impl Entry {
    pub fn is_implicit(&self) -> bool {
        self.key.starts_with('\'')
    }

    /// Whether the two are different entries that have to be one declaration.
    pub fn joins(&self, other: &Self) -> bool {
        self.key != other.key
            && !(self.is_skip || other.is_skip)
            && (self.mode, &self.kind, &self.actions) == (other.mode, &other.kind, &other.actions)
    }
}

/// The modes by number.
pub fn modes(whole: &Whole) -> Vec<String> {
    let mut modes = vec![DEFAULT_MODE.to_owned()];
    for item in &whole.items {
        if let Item::Mode(name) = item
            && !modes.contains(name)
        {
            modes.push(name.clone());
        }
    }
    modes
}

/// For each literal that is all of a lexer rule, that rule. In a parser rule the two mean the same.
pub fn aliases(whole: &Whole) -> HashMap<String, String> {
    let mut aliases = HashMap::new();
    for rule in whole.lexer_rules().filter(|it| it.kind == RuleKind::Token) {
        if let [Alternative { commands, .. }] = &rule.alternatives[..]
            && let [Element::Literal { text, .. }] = rule.body().items()[..]
            && commands.len() <= 2
            && commands.iter().filter(|it| it.argument.is_some()).count() <= 1
            && rule.ignores_case.is_none()
        {
            aliases.entry(text.clone()).or_insert_with(|| rule.name.text.clone());
        }
    }
    aliases
}

pub struct Collector<'a> {
    pub modes: &'a [String],
    pub patterns: &'a mut Patterns,
    pub names: &'a mut Namespace,
    pub session: &'a mut Session,
    pub entries: Vec<Entry>,
}

impl Collector<'_> {
    /// The entries in the order in which they win.
    pub fn collect(mut self, whole: &Whole, aliases: &HashMap<String, String>) -> Vec<Entry> {
        for rule in whole.parser_rules() {
            rule.body().walk(&mut |element| match element {
                Element::Literal { text, place, .. } if !aliases.contains_key(text) => {
                    self.literal(text, *place, whole);
                }
                _ => {}
            });
        }
        let mut mode = 0;
        for item in &whole.items {
            match item {
                Item::Mode(name) => mode = self.modes.iter().position(|it| it == name).unwrap_or(0),
                Item::Rule(rule) if rule.kind == RuleKind::Token => self.rule(rule, mode),
                _ => {}
            }
        }
        simplify_actions(&mut self.entries);
        self.entries
    }

    fn literal(&mut self, text: &str, place: Place, whole: &Whole) {
        let key = format!("'{text}");
        if !whole.is_combined {
            self.session
                .error(place, "no lexer rule is just this literal")
                .note("only in a combined grammar does a literal make a token of its own");
        } else if !self.patterns.definitions.contains_key(&key) {
            let ignores_case = whole.ignores_case;
            self.patterns.add(
                &key,
                Element::Literal { text: text.to_owned(), ignores_case, place },
                place,
            );
            let (rule, kind, actions) = (key.clone(), key.clone(), Vec::new());
            self.entries.push(Entry { key, rule, place, mode: 0, kind, is_skip: false, actions });
        }
    }

    fn rule(&mut self, rule: &Rule, mode: usize) {
        let (name, place) = (&rule.name.text, rule.name.place);
        let [key, own, kind] = [name; 3].map(Clone::clone);
        let plain =
            Entry { key, rule: own, place, mode, kind, is_skip: false, actions: Vec::new() };
        let entries = rule.alternatives.iter().map(|it| self.with_commands(&plain, &it.commands));
        let entries = Vec::from_iter(entries.enumerate());
        let runs = Vec::from_iter(entries.chunk_by(|(_, a), (_, b)| {
            (&a.kind, a.is_skip, &a.actions) == (&b.kind, b.is_skip, &b.actions)
        }));
        for run in &runs {
            let mut entry = run[0].1.clone();
            if runs.len() > 1 {
                entry.key = self.names.fresh(name);
                let all = self.patterns.definitions[name].parts();
                let body =
                    Element::choice(run.iter().map(|(index, _)| all[*index].clone()).collect());
                self.patterns.add(&entry.key, body, rule.place);
            }
            self.entries.push(entry);
        }
    }

    fn with_commands(&mut self, plain: &Entry, commands: &[Command]) -> Entry {
        // `skip`, `more` and `type` all set the type, so the last of them holds.
        let (mut entry, mut last, mut is_hidden) = (plain.clone(), "type", false);
        for Command { name, argument } in commands {
            let mode = |text: &str| {
                let number = text.parse().ok().filter(|&number| number < self.modes.len());
                number.or(self.modes.iter().position(|it| it == text))
            };
            match (name.text.as_str(), argument.as_deref()) {
                (word @ ("skip" | "more"), None) => last = word,
                ("type", Some(kind)) if kind.starts_with(char::is_uppercase) && kind != "EOF" => {
                    (last, entry.kind) = ("type", kind.to_owned());
                }
                ("type", Some(_)) => {
                    self.session
                        .error(name.place, "only the name of a token carries over as a type")
                        .help("name the token; for `EOF`, let the rule take the rest and `skip`");
                }
                ("channel", Some(it)) => {
                    is_hidden = it != "DEFAULT_TOKEN_CHANNEL" && it.parse() != Ok(0_u32)
                }
                ("popMode", None) => entry.actions.push(Action::Pop),
                (word @ ("mode" | "pushMode"), Some(text)) => match mode(text) {
                    Some(mode) if word == "mode" => entry.actions.push(Action::Switch(mode)),
                    Some(mode) => entry.actions.push(Action::Push(mode)),
                    None => {
                        _ = self.session.error(name.place, format!("there is no mode `{text}`"))
                    }
                },
                _ => {
                    self.session.error(name.place, "this command is not known").note(
                        "there are `skip`, `more`, `type(TOKEN)`, `channel(…)`, `mode(…)`, \
                         `pushMode(…)` and `popMode`",
                    );
                }
            }
        }
        entry.is_skip = is_hidden || last != "type";
        if last == "more" {
            if is_hidden {
                self.session
                    .warning(entry.place, "beside `more`, a channel does not carry over")
                    .help("put it on the rules that end the token");
            }
            entry.actions.insert(0, Action::More);
        }
        entry
    }
}

/// Makes one action of two where it can, and does without the stack if nothing both fills and
/// empties it.
fn simplify_actions(entries: &mut [Entry]) {
    let has = |entries: &[Entry], test: fn(&Action) -> bool| {
        entries.iter().flat_map(|entry| &entry.actions).any(test)
    };
    let join = |entries: &mut [Entry], has_stack: bool| {
        for entry in entries {
            for action in std::mem::take(&mut entry.actions) {
                let action = match action {
                    Action::Pop if !has_stack => continue,
                    Action::Push(mode) if !has_stack => Action::Switch(mode),
                    action => action,
                };
                match (entry.actions.last_mut(), action) {
                    (Some(last @ Action::Pop), Action::Push(mode))
                    | (Some(last @ Action::Switch(_)), Action::Switch(mode)) => {
                        *last = Action::Switch(mode);
                    }
                    (Some(last @ Action::Switch(_)), Action::Pop) => *last = Action::Pop,
                    _ => entry.actions.push(action),
                }
            }
        }
    };
    join(entries, true);
    if !has(entries, |it| *it == Action::Pop) || !has(entries, |it| matches!(it, Action::Push(_))) {
        join(entries, false);
    }
}
