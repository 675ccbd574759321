//! Makes the grammar of a yacc file and the plan for its conflicts.

use std::collections::HashSet;

use ll_gen_codegen::grammar::TokenSet;

use super::ast::{END, ERROR, File, Part, RuleId, SymbolId};
use super::conflicts::{Plan, describe};
use crate::Session;
use crate::characters::class;
use crate::model::{Comment, Declaration, Definition, Expr, Grammar, Level, Role};
use crate::productions::Productions;
use crate::write::literal;

struct Output<'a> {
    file: &'a File,
    plan: &'a Plan,
    /// The tokens that still need a declaration.
    undeclared: TokenSet,
    /// The texts of the literals.
    spellings: HashSet<&'a str>,
    to_fill_in: TokenSet,
    /// The tokens that are taken to be the words that their aliases are.
    guessed: TokenSet,
}

pub fn grammar(file: &File, plan: &Plan, session: &mut Session) -> Grammar {
    let mut needed = TokenSet::from_iter(file.rules.iter().flat_map(|it| it.right.clone()));
    needed.add(&plan.blocks.iter().flat_map(|it| &it.levels).flat_map(|it| it.1.clone()).collect());
    needed.add(&file.symbols.ids().filter(|&it| file.symbols[it].is_declared).collect());
    let undeclared = needed
        .iter()
        .filter(|&it| file.is_terminal(it) && !file.symbols[it].name.is_empty())
        .collect();
    let spellings = needed.iter().filter_map(|it| file.symbols[it].spelling.as_deref()).collect();
    let (to_fill_in, guessed) = Default::default();
    let mut output = Output { file, plan, undeclared, spellings, to_fill_in, guessed };
    let mut productions = Productions::default();
    let placed = TokenSet::from_iter(file.parts.iter().filter_map(|part| match part {
        Part::Token(token) => Some(*token),
        _ => None,
    }));
    let mut others = Some(output.undeclared.without(&placed));
    for part in &file.parts {
        match part {
            Part::Layout(layout) => productions.pending.extend(layout.iter().cloned()),
            Part::Token(token) => productions.pending.extend(output.token(*token)),
            Part::Rules { rules, trailing } => {
                if let Some(others) = others.take() {
                    let pending = &mut productions.pending;
                    let at = pending
                        .iter()
                        .rposition(|it| !matches!(it, Declaration::Comment(it) if it.own_line));
                    let after = pending.split_off(at.map_or(0, |it| it + 1));
                    pending.extend(others.iter().flat_map(|it| output.token(it)));
                    pending.push(Declaration::Blank);
                    pending.extend(after);
                }
                let left = &file.symbols[file.rules[rules[0]].left];
                let body = Expr::choice(rules.iter().map(|&it| output.alternative(it)).collect());
                let index = productions.extend(left.name.clone(), body, left.place);
                productions.list[index].trailing.extend(trailing.iter().cloned());
            }
        }
    }
    for block in &plan.blocks {
        let rule = file.symbols[block.symbol].name.clone();
        let level = |&(fixity, ref tokens): &(_, Vec<_>)| Level {
            fixity,
            operators: tokens.iter().map(|&it| output.symbol(it)).collect(),
        };
        let levels = block.levels.iter().map(level).collect();
        if let Some(index) = productions.find(&rule) {
            let block = Declaration::Precedence { rule, levels };
            productions.list[index].trailing.extend([
                Declaration::Blank,
                block,
                Declaration::Blank,
            ]);
        }
    }
    productions.mark_entries(productions.find(&file.symbols[file.start].name));
    output.report(session);
    productions.finish(Vec::new(), output.skip(), session)
}

impl Output<'_> {
    fn token(&mut self, token: SymbolId) -> Vec<Declaration> {
        let symbol = &self.file.symbols[token];
        let mut text = symbol.spelling.clone().unwrap_or_else(|| symbol.name.clone());
        while symbol.spelling.is_none() && self.spellings.contains(&*text) {
            text.push('_');
        }
        if symbol.spelling.is_some() && text.contains(char::is_alphabetic) {
            self.guessed.insert(token);
        }
        let mut definition = Definition::new(Role::Token, &symbol.name, Expr::Literal(text));
        definition
            .attributes
            .extend(symbol.description.iter().map(|it| format!("display({})", literal(it))));
        let mut declarations = vec![Declaration::Definition(definition)];
        if symbol.spelling.is_none() {
            self.to_fill_in.insert(token);
            declarations.push(Declaration::Comment(Comment::inline("TODO")));
        }
        declarations
    }

    /// White space, as far as no token has it.
    fn skip(&self) -> Vec<Declaration> {
        let mut blanks = class::Class::empty();
        for blank in [' ', '\t', '\r', '\n'] {
            if !self.spellings.iter().any(|it| it.starts_with(blank)) {
                blanks.union(&class::range(blank, blank));
            }
        }
        let text = "TODO: yacc has no lexer. Say what is skipped, and what each token marked TODO matches.";
        let mut declarations = vec![Declaration::Comment(Comment::line(text))];
        if !blanks.ranges().is_empty() {
            let body = class::expr(&blanks).repeat(1, None);
            declarations.push(Declaration::Definition(Definition::new(Role::Skip, "", body)));
        }
        declarations.push(Declaration::Blank);
        declarations
    }

    fn report(&self, session: &mut Session) {
        let places =
            |tokens: &TokenSet| Vec::from_iter(tokens.iter().map(|it| self.file.symbols[it].place));
        let text = "the file does not say what this token matches, so it matches its own name";
        session.warn_each(
            &places(&self.to_fill_in),
            text,
            "fill in the declarations that are marked TODO",
        );
        let help = "if the alias only describes the token, give it a pattern";
        session.warn_each(
            &places(&self.guessed),
            "this token is taken to be spelled as its alias",
            help,
        );
    }

    fn symbol(&self, symbol: SymbolId) -> Expr {
        let named = &self.file.symbols[symbol];
        match &named.spelling {
            _ if symbol == END => Expr::NotBefore(Box::new(Expr::Any)),
            _ if symbol == ERROR => Expr::Error,
            // A word stays a name, since its declaration may yet be changed.
            Some(text) if named.name.is_empty() || !text.contains(char::is_alphabetic) => {
                Expr::Literal(text.clone())
            }
            _ => Expr::Name(named.name.clone()),
        }
    }

    fn alternative(&self, id: RuleId) -> Expr {
        let (rule, mut items) = (&self.file.rules[id], Vec::new());
        let operand = self.plan.blocks.iter().find_map(|it| it.operands.get(&id));
        let mut comments = rule.comments.iter().peekable();
        for (position, &symbol) in rule.right.iter().enumerate() {
            while let Some((_, comment)) = comments.next_if(|it| it.0 == position) {
                items.push(Expr::Comment(comment.clone()));
            }
            let named = &self.file.symbols[symbol];
            let above = operand.filter(|it| it.position == position).and_then(|it| it.above);
            items.push(match (named.rules.first(), above) {
                (Some(&action), _) if named.name.is_empty() => self.alternative(action),
                (_, Some(level)) => Expr::Above {
                    level: Box::new(self.symbol(level)),
                    operand: Box::new(self.symbol(symbol)),
                },
                _ => self.symbol(symbol),
            });
        }
        if let Some(barred) = self.plan.barred.get(&id) {
            let tokens =
                Vec::from_iter(barred.iter().filter(|&it| it != END).map(|it| self.symbol(it)));
            items.extend(
                (!tokens.is_empty()).then(|| Expr::NotBefore(Box::new(Expr::choice(tokens)))),
            );
            items.extend(barred.contains(END).then(|| Expr::Before(Box::new(Expr::Any))));
        }
        if let Some(tokens) = self.plan.doubts.get(&id) {
            let text = format!("TODO: yacc may differ before {}", describe(self.file, tokens));
            items.push(Expr::Comment(Comment::inline(&text)));
        }
        items.extend(comments.map(|it| Expr::Comment(it.1.clone())));
        Expr::sequence(items)
    }
}
