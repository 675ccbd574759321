//! `prefix_RULE`.

use std::cell::Cell;

use ll_gen::{ErrorKind, ll_grammar};

use crate::refusal;

ll_grammar! {
    grammar sums(runs: &mut usize);
    skip r"\s+";
    token NUMBER = r"[0-9]+";

    pub sum -> u32 = a:sum "+" b:term => { a + b } | term;
    term -> u32 = n:NUMBER =>? { *runs += 1; n.parse() } | "(" sum ")";
    pub stars -> usize = stars:"*"* => { stars.len() };
    pub prefix_sum = "?";
}

fn sum(input: &str) -> Result<(u32, usize), ll_gen::Error> {
    sums::Parser::new(input).prefix_sum(&mut 0)
}

#[test]
fn a_prefix_ends_before_what_cannot_continue_it() -> Result<(), ll_gen::Error> {
    for input in ["1 + 2 tail", "1 + 2", "1 + 2  ", "1 + 2 3", "1 + 2)", "1 + 2é"] {
        assert_eq!(sum(input)?, (3, 5), "{input}");
    }
    assert_eq!(sum("\u{feff} 1 (")?, (1, 5));
    assert_eq!(sums::Parser::new("  1").prefix_stars(&mut 0)?, (0, 0));
    assert_eq!(sums::Parser::new("\u{feff}1").prefix_stars(&mut 0)?, (0, 0));
    assert_eq!(sums::Parser::new("??").prefix_prefix_sum(&mut 0)?, ((), 1));
    Ok(())
}

#[test]
fn the_rule_must_be_able_to_end_there() {
    assert_eq!(refusal(sum("1 + tail")), (4, "NUMBER `(`".into()));
    assert_eq!(refusal(sum("1 + (2")), (6, "`)` `+`".into()));
    assert_eq!(sum("").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn actions_run_once_and_limits_hold() {
    let mut runs = 0;
    sums::Parser::new("1 + 2 3").prefix_sum(&mut runs).unwrap();
    assert_eq!(runs, 2);
    let error = sum("1 +\n99999999999 tail").unwrap_err();
    assert_eq!((error.kind(), error.line_column()), (ErrorKind::Action, Some((2, 1))));
    let deep = sums::Parser::new("(((((1))))) tail").max_depth(3).prefix_sum(&mut 0);
    assert_eq!(deep.unwrap_err().kind(), ErrorKind::TooDeep);
}

ll_grammar! {
    #[tree]
    #[lookahead(*)]
    grammar trees;
    skip " ";
    token NAME = r"[a-z]+";

    pub stmt = nested "=" NAME | list | NAME "!" !"!";
    nested = "(" nested ")" | NAME;
    list = "(" list ")" | NAME;
}

#[test]
fn a_tree_holds_only_the_prefix() -> Result<(), ll_gen::Error> {
    let (tree, end) = trees::Parser::new(" ((a)) = b = c").prefix_stmt()?;
    assert_eq!((tree.text(), end), (" ((a)) = b", 10));
    assert_eq!(String::from_iter(tree.tokens().map(|token| token.text())), tree.text());
    Ok(())
}

#[test]
fn scans_and_predicates_see_the_input_end_with_the_prefix() -> Result<(), ll_gen::Error> {
    for (input, prefix) in [("(((((a))))) b = c", "(((((a)))))"), ("a!!", "a!")] {
        let (tree, _) = trees::Parser::new(input).prefix_stmt()?;
        assert_eq!(tree.to_string(), trees::parse_stmt(prefix)?.to_string());
    }
    Ok(())
}

ll_grammar! {
    grammar digits;
    extern tokens char { "+" = '+'; DIGIT(digit: char) = digit @ '0'..='9'; }
    pub sum -> Vec<char> = DIGIT+ % "+";
}

#[test]
fn an_iterator_loses_one_token_however_long_it_is() {
    let read = Cell::new(0);
    let tokens = |text: &'static str| {
        text.chars().cycle().zip(0..).map(|(token, at)| {
            read.set(read.get() + 1);
            (if token == '?' { Err(()) } else { Ok(token) }, at..at + 1)
        })
    };
    for text in ["1+23", "1+2?", "1+2x"] {
        assert_eq!(digits::Parser::new(tokens(text)).prefix_sum().unwrap(), (vec!['1', '2'], 3));
        assert_eq!(read.take(), 4);
    }
    assert_eq!(digits::Parser::new(tokens("1").take(1)).prefix_sum().unwrap(), (vec!['1'], 1));
    assert_eq!(refusal(digits::Parser::new(tokens("1++")).prefix_sum()), (2, "DIGIT".into()));
    let error = digits::Parser::new(tokens("1+?")).prefix_sum().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Lexer);
}

ll_grammar! {
    #[contextual]
    grammar blocks;
    skip r"\s+";
    token NAME = r"[a-z]+";
    lines { newline NEWLINE; indent INDENT DEDENT; }
    pub block -> usize = NAME ":" NEWLINE INDENT lines:(NAME NEWLINE)+ DEDENT => { lines.len() };
}

#[test]
fn a_prefix_can_end_with_a_dedent() {
    assert_eq!(blocks::Parser::new("a:\n  b\n  c\nd\n").prefix_block().unwrap(), (2, 10));
}

ll_grammar! {
    grammar trailing;
    skip " ";
    token CALLED = r"[a-z]+" &"(";
    pub callee -> &'input str = "@" CALLED;
}

#[test]
fn the_last_token_still_sees_what_follows_it() {
    assert_eq!(trailing::Parser::new("@ f(x)").prefix_callee().unwrap(), ("f", 3));
}
