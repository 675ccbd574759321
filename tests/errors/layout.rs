//! Recovery with modes and `lines`, on seeded mistakes in a language like Python.

use ll_gen::{Span, Tree};
use ll_gen_oracle::{Rng, seeds};

use crate::invariants;

ll_gen::ll_grammar! { file = "errors/python.llg" }

use python::Kind;

/// What ends each program. No mistake is made in it, so it shows where recovery has left the lexer.
const TAIL: &str =
    "def tail(a):\n    if a:\n        return \" x {a} # y\"\n    b = [1,\n  2]\nz = 1\n";

fn expression(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| expression(rng, depth - 1);
    match rng.below(if depth == 0 { 3 } else { 10 }) {
        0 | 1 => (*rng.pick(&["a", "count", "item", "x"])).to_owned(),
        2 => rng.below(100).to_string(),
        3 => format!("{} + {}", inner(rng), inner(rng)),
        4 => format!("f({}, {})", inner(rng), inner(rng)),
        5 => format!("[{},\n          {}]", inner(rng), inner(rng)),
        6 => format!("table[{}].size", inner(rng)),
        7 => format!("{{1: {}}}", inner(rng)),
        8 => "\"some text, (more)\"".to_owned(),
        _ => format!("\"got {{{}}} of it\"", inner(rng)),
    }
}

fn block(rng: &mut Rng, level: usize, text: &mut String) {
    for _ in 0..rng.within(1..=3) {
        let (margin, value) = ("    ".repeat(level), expression(rng, 2));
        let choice = rng.below(if level < 3 { 7 } else { 3 });
        *text += &match choice {
            0 => format!("{margin}x = {value}\n"),
            1 => format!("{margin}print({value})  # note\n"),
            2 => format!("{margin}return {value}\n\n"),
            3 | 4 => format!("{margin}if {value}:\n"),
            5 => format!("{margin}while {value}:\n"),
            _ => format!("{margin}def f(a, b):\n"),
        };
        if choice > 2 {
            block(rng, level + 1, text);
        }
        if choice == 4 {
            *text += &format!("{margin}else:\n");
            block(rng, level + 1, text);
        }
    }
}

/// The last two statements, which are those of [`TAIL`] if all is well.
fn tail_of(tree: &Tree<'_, Kind>) -> Vec<String> {
    let statements =
        Vec::from_iter(tree.root().children().filter(|it| it.kind() == Kind::Statement));
    statements.iter().rev().take(2).map(ToString::to_string).collect()
}

/// Makes one mistake in each of many programs. `mistake` is given the spans and kinds of the tokens.
fn assert_recovers(
    name: &str,
    least_percent: usize,
    mistake: impl Fn(&mut Rng, &[(Kind, Span)], &mut String) -> Option<()>,
) {
    let (mut faulty, mut single) = (0, 0);
    for seed in seeds(150) {
        let (mut rng, mut text) = (Rng::new(seed), String::new());
        block(&mut rng, 0, &mut text);
        let (valid, mut input) = (format!("{text}y = 0\n{TAIL}"), text.clone());
        let tree = python::parse_file(&valid).unwrap();
        let tokens = tree.tokens().filter(|it| !it.is_skip() && it.span().end < text.len());
        let tokens = Vec::from_iter(tokens.map(|it| (it.kind(), it.span())));
        if mistake(&mut rng, &tokens, &mut input).is_none() {
            continue;
        }
        input += &valid[text.len()..];
        let Err(first) = python::parse_file(&input) else { continue };
        let recovered = python::recover_file(&input);
        let repaired = recovered.value.unwrap();
        invariants::check(&repaired);
        assert!(recovered.errors.iter().any(|it| it.to_string() == first.to_string()), "{input}");
        assert_eq!(tail_of(&repaired), tail_of(&tree), "{input}\n{:?}", recovered.errors);
        faulty += 1;
        single += usize::from(recovered.errors.len() == 1);
    }
    println!("{name}: {single} of {faulty} mistakes give exactly one error");
    assert!(faulty > 50 && 100 * single >= least_percent * faulty, "{single} of {faulty}");
}

fn delete(rng: &mut Rng, tokens: &[(Kind, Span)], text: &mut String, signs: &str) -> Option<()> {
    let is_sign = |(kind, span): &&(Kind, Span)| {
        *kind != Kind::Text && span.len() == 1 && signs.contains(&text[span.range()])
    };
    let spans = Vec::from_iter(tokens.iter().filter(is_sign).map(|it| it.1));
    spans.first()?;
    text.replace_range(rng.pick(&spans).range(), "");
    Some(())
}

#[test]
fn a_deleted_bracket_leaves_the_rest_intact() {
    assert_recovers("brackets", 95, |rng, tokens, text| delete(rng, tokens, text, "()[]{}"));
}

#[test]
fn a_deleted_quote_leaves_the_rest_intact() {
    assert_recovers("quotes", 90, |rng, tokens, text| delete(rng, tokens, text, "\""));
}

#[test]
fn a_wrongly_indented_line_leaves_the_rest_intact() {
    assert_recovers("indentation", 95, |rng, tokens, text| {
        let follows_layout = |pair: &&[(Kind, Span)]| pair[0].1.is_empty() && !pair[1].1.is_empty();
        let mut starts =
            Vec::from_iter(tokens.windows(2).filter(follows_layout).map(|it| it[1].1.start));
        starts.push(0);
        let start = *rng.pick(&starts);
        let margin = text[..start].trim_end_matches(' ').len()..start;
        let width = margin.len().checked_add_signed(*rng.pick(&[-4, -2, -1, 1, 2, 4]))?;
        text.replace_range(margin, &" ".repeat(width));
        Some(())
    });
}

#[test]
fn a_deleted_keyword_is_one_error_though_it_leaves_a_space_in_the_margin() {
    assert_recovers("keywords", 95, |rng, tokens, text| {
        let keywords = [Kind::IfKeyword, Kind::WhileKeyword, Kind::DefKeyword, Kind::ElseKeyword];
        let spans = Vec::from_iter(tokens.iter().filter(|it| keywords.contains(&it.0)));
        spans.first()?;
        text.replace_range(rng.pick(&spans).1.range(), "");
        Some(())
    });
}

/// The same rules, with `error` where an empty token can follow it, under several attributes.
macro_rules! grammar {
    ($name:ident $($attributes:tt)*) => {
        ll_gen::ll_grammar! {
            $($attributes)*
            grammar $name;
            skip r"[ \t\n]+";
            skip "<" -> push(comment);
            #[allow(split_word)]
            token NAME = r"[a-z]+";
            token QUOTE = "\"" -> push(string);
            token CLOSE = "}" -> pop;
            mode string {
                token TEXT = r#"[^"{]+"#;
                token OPEN = "{" -> push(main);
                token QUOTE = "\"" -> pop;
            }
            mode comment { skip r"[^>]+"; skip ">" -> pop; }
            lines { newline END; indent IN OUT; except inside "(" ")"; except after "="; }
            pub file = line*;
            line = value ["=" value] END | "if" value ":" END IN line+ OUT
                 | "!" END IN error OUT ":" | error END;
            value = NAME | "(" value* ")" | QUOTE (TEXT | "{" value "}")* QUOTE;
        }
    };
}

grammar!(plain);
grammar!(with_tree #[tree]);
grammar!(contextual #[tree] #[contextual]);

#[test]
fn recovery_ends_and_loses_nothing_on_noise() {
    let pieces = [
        "a", " ", "\n", "\n  ", "\n    ", "\n\t", "if ", ":", "!", "=", "(", ")", "\"", "{", "}",
        "<", ">", "é", "\n!\n a",
    ];
    for seed in seeds(600) {
        let mut rng = Rng::new(seed);
        let input = String::from_iter((0..rng.below(24)).map(|_| *rng.pick(&pieces)));
        assert_eq!(
            plain::recover_file(&input).errors.is_empty(),
            plain::parse_file(&input).is_ok(),
            "{input:?}"
        );
        invariants::check(&with_tree::recover_file(&input).value.unwrap());
        invariants::check(&contextual::recover_file(&input).value.unwrap());
        invariants::check(&python::recover_file(&input).value.unwrap());
    }
}
