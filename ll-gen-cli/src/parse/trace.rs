//! The steps of a parser: what it has still to match, the rest of the input, and what it does.

use ll_gen::__private::{Derivation, Move, ScanCost};
use ll_gen_codegen::conflict::general::{Event, Search};
use ll_gen_codegen::diagnostic::counted;
use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::program::{NonterminalId, Symbol};

use super::output::token_name;
use crate::bnf::Bnf;
use crate::choices::has_order;
use crate::columns::{Columns, first_words, last_words};
use crate::interpreter::{Lexed, Node, Parsed, Predictive, Tree};

/// How much of a stack or of the input one step shows.
const WIDTH: usize = 44;

struct Tracer<'a> {
    bnf: &'a Bnf<'a>,
    /// The top is last.
    stack: Vec<Symbol>,
    input: &'a [Lexed],
    columns: Columns,
}

/// What the lexer found, whether or not recovery then skipped it.
pub fn input_tokens(tree: &Tree<'_>, parsed: &[Lexed]) -> Vec<Lexed> {
    let lexed = |node: Node<'_>| {
        // The tree has a soft keyword as what it was used as.
        let span = node.span();
        let original = parsed.get(parsed.partition_point(|it| it.span.end <= span.start));
        let original = original.filter(|it| it.span == span && it.token != TokenId::ERROR);
        Lexed { token: original.map_or(TokenId(node.kind().0.into()), |it| it.token), span }
    };
    tree.tokens().filter(|node| !node.is_skip() && !node.is_missing()).map(lexed).collect()
}

pub fn predictive(
    bnf: &Bnf<'_>,
    parser: &Predictive<'_>,
    parsed: &Parsed<'_>,
    tokens: &[Lexed],
    input: &[Lexed],
) -> String {
    let stack = vec![Symbol::Token(TokenId::END), Symbol::Nonterminal(parser.decider.root())];
    let columns = Columns::with_heading(&["STACK", "INPUT", "ACTION"]);
    let mut tracer = Tracer { bnf, stack, input, columns };
    let (moves, scans) = match parser.derivation(parsed, tokens) {
        Some(Derivation { moves, scans, .. }) => (moves, scans),
        None => (parser.moves_before_error(tokens), Vec::new()),
    };
    let mut scans = scans.iter().peekable();
    // The moves for one token end with its match, and there are none from where the parser stopped.
    let moves = moves.split_inclusive(|step| matches!(step, Move::Match { .. }));
    for (index, (&next, moves)) in tokens.iter().zip(moves).enumerate() {
        tracer.skip_to(next.span.start);
        for &step in moves {
            let Move::Expand { nonterminal, production } = step else { continue };
            let scan = scans.next_if(|it| (it.nonterminal, it.start) == (nonterminal, index));
            tracer.expand(NonterminalId(nonterminal), production, scan);
        }
        tracer.take(next, parsed.errors.is_empty());
    }
    if !tracer.stack.is_empty() {
        tracer.note("error: give up".to_owned());
    }
    tracer.columns.to_string()
}

/// `None` if the search kept no trace. `input` is without `END`.
pub fn backtracking(bnf: &Bnf<'_>, search: &Search<'_>, input: &[Lexed]) -> Option<String> {
    let is_shown = |nonterminal| bnf.shown_as(nonterminal) == nonterminal;
    let mut columns = Columns::with_heading(&["ANALYSIS", "PREDICTION", "INPUT", "ACTION"]);
    for &(at, event) in search.trace.as_ref()? {
        let action = match event {
            Event::Predict(nonterminal, _) if !is_shown(nonterminal) => continue,
            Event::Predict(nonterminal, index) => {
                let label = bnf.label(nonterminal, index);
                format!("predict {label}: {}", bnf.production(nonterminal, index))
            }
            Event::Scan(token) => format!("scan {}", bnf.grammar.spell_token(token)),
            Event::Accept => "accept".to_owned(),
            Event::TooLong { needed, left } => {
                format!("backtrack: too long, needs {needed} with {left} left")
            }
            Event::Mismatch(token) => {
                format!("backtrack: {} does not match", bnf.grammar.spell_token(token))
            }
            Event::InputLeftOver => "backtrack: input is left over".to_owned(),
            Event::RuledOut => {
                let order = if has_order(bnf.grammar) { "order, " } else { "" };
                format!("backtrack: {order}a predicate, `precedence` or `greedy` rules it out")
            }
        };
        let analysis = search.analysis(at).filter_map(|(symbol, production)| match symbol {
            Symbol::Nonterminal(id) => is_shown(id).then(|| bnf.label(id, production)),
            Symbol::Token(_) => Some(bnf.spell(symbol)),
        });
        let prediction = search.prediction(at).map(|symbol| bnf.spell(symbol));
        columns.push([
            last_words(analysis, WIDTH),
            first_words(prediction.chain(["$".to_owned()]), WIDTH),
            rest_of_input(bnf, &input[at.scanned..]),
            action,
        ]);
    }
    Some(columns.to_string())
}

/// The tokens of the input that are left, and `$`.
fn rest_of_input(bnf: &Bnf<'_>, tokens: &[Lexed]) -> String {
    let tokens = tokens.iter().map(|lexed| lexed.token).chain([TokenId::END]);
    first_words(tokens.map(|token| token_name(bnf.grammar, token)), WIDTH)
}

impl Tracer<'_> {
    fn expand(&mut self, nonterminal: NonterminalId, production: usize, scan: Option<&ScanCost>) {
        if self.bnf.shown_as(nonterminal) == nonterminal {
            let reason = match scan.map(|scan| scan.tokens) {
                None => String::new(),
                Some(0) => ", by an earlier scan".to_owned(),
                Some(tokens) => format!(", by a scan of {}", counted(tokens, "token")),
            };
            self.note(self.bnf.production(nonterminal, production) + &reason);
        }
        self.stack.pop();
        self.stack.extend(self.bnf.symbols(nonterminal, production).rev());
    }

    fn take(&mut self, Lexed { token, span }: Lexed, is_valid: bool) {
        let name = token_name(self.bnf.grammar, token);
        match token {
            TokenId::END if is_valid => self.note("accept".to_owned()),
            TokenId::END => self.note("stop, after errors".to_owned()),
            TokenId::ERROR => {
                self.skip_to(span.end);
                self.note(format!("match {name}"));
            }
            _ if span.is_empty()
                && self
                    .input
                    .first()
                    .is_none_or(|next| (next.token, next.span) != (token, span)) =>
            {
                self.note(format!("error: insert the missing {name}"))
            }
            _ => {
                self.note(match self.stack.last() {
                    Some(&host) if host != Symbol::Token(token) => {
                        format!("match {name} as {}", self.bnf.spell(host))
                    }
                    _ => format!("match {name}"),
                });
                self.input = self.input.get(1..).unwrap_or_default();
            }
        }
        self.stack.pop();
    }

    fn skip_to(&mut self, offset: usize) {
        while let [first, rest @ ..] = self.input
            && first.span.start < offset
        {
            self.note(format!(
                "error: skip the unexpected {}",
                token_name(self.bnf.grammar, first.token)
            ));
            self.input = rest;
        }
    }

    fn note(&mut self, action: String) {
        let stack = self.stack.iter().rev().map(|&symbol| self.bnf.spell(symbol));
        self.columns.push([first_words(stack, WIDTH), rest_of_input(self.bnf, self.input), action]);
    }
}
