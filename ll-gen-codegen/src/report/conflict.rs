//! The message for a conflict.

use ll_gen_analysis::program::{Origin, StuckReason};
use ll_gen_conflict::{Ambiguity, Example, Explanation, FollowChain, Piece, Way, WayKind};
use ll_gen_grammar::{Grammar, TokenId};
use ll_gen_syntax::diagnostic::{Code, Diagnostic, counted, listed};

use super::drawing::{quoted_input, sentence, two_trees};
use super::{advice, label_apart, piece, rule_name, token_name};

pub fn message(grammar: &Grammar, explanation: &Explanation) -> Diagnostic {
    let wording = Wording { grammar, conflict: explanation };
    let [first, second] = explanation.ways;
    // The message points at the way that takes the token, or at the later one if both or neither do.
    let main =
        if first.starts_with_lookahead && !second.starts_with_lookahead { first } else { second };
    let mut diagnostic = Diagnostic::new(Code::Conflict, main.origin.loc, wording.title(main));
    wording.label_ways(&mut diagnostic);
    match &explanation.example {
        // A scan can tell any two inputs apart, so only the input with two trees is an example.
        _ if grammar.header.scans => {}
        Some(example) => _ = diagnostic.note(wording.example(example)),
        None => {
            diagnostic.note(
                "no example was found: it may be very long, \
                 or `greedy` or a predicate may rule out one of the two",
            );
        }
    }
    super::soft::note_collision(grammar, &explanation.tokens, &mut diagnostic);
    if let Some(chain) = &explanation.follow {
        wording.follow(chain, &mut diagnostic);
    }
    if let Some(ambiguity) = &explanation.ambiguity {
        diagnostic.note(wording.ambiguity(ambiguity));
    } else {
        wording.obstacle(&mut diagnostic);
    }
    advice::give(grammar, explanation, &mut diagnostic);
    diagnostic
}

struct Wording<'a> {
    grammar: &'a Grammar,
    conflict: &'a Explanation,
}

impl Wording<'_> {
    fn title(&self, main: Way) -> String {
        let ways = self.conflict.ways;
        let has = |kind| ways.iter().any(|way| way.kind == kind);
        let problem = match ways.iter().filter(|way| way.starts_with_lookahead).count() {
            _ if has(WayKind::SkipOption) => {
                "an optional part can be confused with what follows it"
            }
            _ if has(WayKind::EndRepetition) => {
                "a repeated part can be confused with what follows it"
            }
            _ if has(WayKind::EndRule) || has(WayKind::EndAlternative) => {
                "its left recursion can be confused with what follows it"
            }
            2 if has(WayKind::Extend) || main.after_shared_start => "two alternatives go on alike",
            2 => "two alternatives start alike",
            1 => "an optional part can be confused with what follows it",
            _ => "two alternatives can both be empty",
        };
        let header = &self.grammar.header;
        let k = if header.scans { "*".to_owned() } else { header.lookahead.to_string() };
        format!("LL({k}) conflict in {}: {problem}", rule_name(self.grammar, main.origin.rule))
    }

    fn label_ways(&self, diagnostic: &mut Diagnostic) {
        let next = self.lookahead();
        let [first, second] = self.conflict.ways;
        if first.origin.loc == second.origin.loc {
            let choice = match second.kind {
                WayKind::SkipOption => "be taken or left out",
                WayKind::EndRepetition => "go on or end",
                _ => "be read in two ways",
            };
            diagnostic.label(first.origin.loc, format!("on {next}, this could {choice}"));
            return;
        }
        for way in [first, second] {
            let could = match way.kind {
                WayKind::Extend => "go on with",
                _ if way.after_shared_start && way.starts_with_lookahead => "go on with",
                _ if way.after_shared_start => "end before",
                WayKind::Alternative if !way.starts_with_lookahead => "be empty before",
                _ if way.starts_with_lookahead => "start with",
                _ => "end before",
            };
            diagnostic.label(way.origin.loc, format!("this could {could} {next}"));
        }
    }

    /// At k = 1 all the colliding tokens, and otherwise one colliding sequence.
    fn lookahead(&self) -> String {
        let Explanation { tokens, lookahead, .. } = self.conflict;
        if self.grammar.header.lookahead == 1 {
            let tokens = self.grammar.soft.abridged(tokens);
            return listed(tokens.iter().map(|token| token_name(self.grammar, token)), "or");
        }
        let (tokens, end) = match lookahead.split_last() {
            Some((&TokenId::END, [])) => return token_name(self.grammar, TokenId::END),
            Some((&TokenId::END, rest)) => (rest, " and the end of input"),
            _ => (&lookahead[..], ""),
        };
        let spelled: Vec<String> =
            tokens.iter().map(|&token| self.grammar.spell_token(token)).collect();
        format!("`{}`{end}", spelled.join(" "))
    }

    fn example(&self, example: &Example) -> String {
        let entry = rule_name(self.grammar, example.entry);
        let prefix = sentence(self.grammar, &example.prefix);
        let line = |rest: &Vec<TokenId>| {
            format!("{prefix} • {}", sentence(self.grammar, rest)).trim().to_owned()
        };
        let lines = example.continuations.each_ref().map(line);
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let mut text = format!("reading {entry}, the parser cannot choose at the •");
        for (line, way) in lines.iter().zip(self.conflict.ways) {
            text += &format!("\n  {line:width$}    {}", self.way(way));
        }
        text
    }

    fn way(&self, way: Way) -> String {
        let (piece, rule) = (self.piece(way.origin), rule_name(self.grammar, way.origin.rule));
        let [first, second] = self.conflict.ways;
        let place = if first.origin.rule == second.origin.rule {
            String::new()
        } else {
            format!(" in {rule}")
        };
        match way.kind {
            WayKind::Alternative | WayKind::TakeOption => format!("by taking {piece}{place}"),
            WayKind::Extend => format!("by going on with {piece}{place}"),
            WayKind::SkipOption => format!("by leaving out {piece}"),
            WayKind::Repeat => format!("by another turn of {piece}"),
            WayKind::EndAlternative => format!("by ending {piece}{place}"),
            WayKind::EndRule | WayKind::EndRepetition => format!("by ending {piece}"),
        }
    }

    fn follow(&self, chain: &FollowChain, diagnostic: &mut Diagnostic) {
        let token = token_name(self.grammar, chain.token);
        let rule = |origin: Origin| rule_name(self.grammar, origin.rule);
        let ending = |origin: Origin| match Piece::at(self.grammar, origin) {
            Piece::Rule(_) => None,
            Piece::Alternative(empty) if empty.items.is_empty() => {
                Some(format!("{} can end with its empty alternative", rule(origin)))
            }
            _ => Some(format!("{} can end with {}", rule(origin), self.piece(origin))),
        };
        let mut places: Vec<Origin> =
            [chain.inner].into_iter().chain(chain.uses.iter().copied()).collect();
        let last = places.pop().unwrap_or(chain.inner);
        let mut links: Vec<String> = places.into_iter().filter_map(ending).collect();
        if let Some(source) = chain.source {
            let next = self.piece(source);
            let start = if next == token {
                String::new()
            } else {
                format!(", which can start with {token}")
            };
            links.push(format!(
                "in {}, {} can be followed by {next}{start}",
                rule(source),
                self.piece(last)
            ));
            label_apart(diagnostic, source.loc, format!("{token} can come from here"));
        } else {
            links.extend(ending(last));
            links.push(format!("{} is an entry point", rule(last)));
        }
        diagnostic.note(format!("{token} can follow, because\n  {}", links.join("\n  ")));
    }

    fn ambiguity(&self, ambiguity: &Ambiguity) -> String {
        let input = quoted_input(self.grammar, &ambiguity.input);
        let trees = two_trees(self.grammar, &ambiguity.trees).replace('\n', "\n  ");
        format!("the grammar is ambiguous: {input} has two trees\n  {trees}")
    }

    /// Why rewriting or the analysis stopped short.
    fn obstacle(&self, diagnostic: &mut Diagnostic) {
        match self.conflict.stuck.as_ref().map(|stuck| stuck.reason) {
            Some(StuckReason::Effect(code)) => {
                let code = &self.grammar.codes[code];
                diagnostic.label(code.loc, "this would have to run before the choice is known");
                diagnostic.note(if code.names_parameter {
                    "the shared start cannot be factored out, \
                     since code that names a parameter of the grammar cannot be put off"
                } else {
                    "the shared start cannot be factored out, since a `do` block cannot be put off"
                });
            }
            Some(StuckReason::Arguments(rule)) => {
                let rule = rule_name(self.grammar, rule);
                diagnostic.note(format!(
                    "the shared start cannot be factored out, \
                     since the two pass different arguments to {rule}"
                ));
            }
            Some(StuckReason::Endless) => {
                diagnostic.note(
                    "factoring found no end to what the two have in common, within its budget",
                );
            }
            Some(StuckReason::NothingShared) | None => {}
        }
        if self.conflict.exhausted {
            let looked = counted(self.conflict.lookahead.len(), "token");
            diagnostic
                .note(format!("the analysis used up its budget for this choice after {looked}"));
        }
    }

    fn piece(&self, origin: Origin) -> String {
        piece(self.grammar, origin)
    }
}
