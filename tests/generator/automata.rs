//! The automata that answer scans change no result, and answer most of them.
//!
//! The general parser is the reference here. The tests on random grammars hold that against an
//! independent one, but their grammars seldom have the brackets that automata step over.

use std::fmt::Write;

use ll_gen::__private::{Derivation, END, Syntax};
use ll_gen_codegen::grammar::Grammar;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{check, recognizer};
use ll_gen_oracle::Rng;

const WORDS: [&str; 6] = ["a", "b", "c", ",", "=", "+"];
const BRACKETS: [(&str, &str); 2] = [("(", ")"), ("[", "]")];

/// A grammar's table: whole, without its tests of a few tokens, and also without its automata.
struct Parsers {
    grammar: Grammar,
    whole_table: Vec<u8>,
    table: Vec<u8>,
    general_table: Vec<u8>,
}

impl Parsers {
    fn new(text: &str) -> Option<Self> {
        let checked = check(&Source::new("grammar.llg", text));
        let (grammar, analysis) = (checked.grammar?, checked.parser?.analysis);
        let table = recognizer::table(&grammar, &analysis);
        let first_sections = |count| {
            let mut end = 0;
            for _ in 0..count {
                let Some(&[a, b, c, d]) = table.get(end..end + 4) else { break };
                end += 4 + u32::from_le_bytes([a, b, c, d]) as usize;
            }
            table[..end].to_vec()
        };
        // Two sections hold the automata. Without the tests that come after them, every choice scans.
        let (general_table, without_tests) = (first_sections(18), first_sections(20));
        Some(Self { grammar, whole_table: table, table: without_tests, general_table })
    }

    /// The derivation by `table`, which must agree with the general parser, and whether it is one of a
    /// sentence. A word that the grammar lacks is left out.
    fn derive(&self, table: &[u8], words: &[&str]) -> (Derivation, bool) {
        let tokens = &self.grammar.tokens;
        let number = |word| tokens.ids().find(|&id| tokens[id].kind.quoted_text() == Some(word));
        let mut numbers = Vec::from_iter(words.iter().filter_map(|&it| Some(number(it)?.0 as u16)));
        numbers.push(END);
        let derive = |table| Syntax::new(table).deriver().with_costs(0, &numbers, false);
        let (quick, general) = (derive(table), derive(&self.general_table));
        let is_sentence = general.matched == numbers.len();
        if !general.is_too_complex {
            assert_eq!(quick.matched == numbers.len(), is_sentence, "the verdicts on {words:?}");
            assert!(!is_sentence || quick.moves == general.moves, "the trees of {words:?}");
        }
        (quick, is_sentence)
    }

    /// How many tokens of a sentence the automata and the general parser read.
    fn tokens_read(&self, text: &str) -> (usize, usize) {
        let (quick, is_sentence) =
            self.derive(&self.whole_table, &Vec::from_iter(text.split_whitespace()));
        assert!(is_sentence, "{text}");
        let sum = |general| {
            quick.scans.iter().filter(|it| it.is_general == general).map(|it| it.tokens).sum()
        };
        (sum(false), sum(true))
    }
}

#[derive(Clone)]
enum Item {
    Word(&'static str),
    Rule(usize),
    /// An `e`, which has a `precedence` block.
    Operand,
    Bracket(usize, Vec<Item>),
    Option(Vec<Item>),
    Loop(Vec<Item>),
    Predicate(String),
}

type Rules = Vec<Vec<Vec<Item>>>;

fn random_items(rng: &mut Rng, rules: usize, depth: usize, has_operands: bool) -> Vec<Item> {
    let word = |rng: &mut Rng| WORDS[rng.below(WORDS.len())];
    let mut items = Vec::new();
    for _ in 0..=rng.below(3) {
        let inner = |rng: &mut Rng| random_items(rng, rules, depth + 1, has_operands);
        items.push(match rng.below(if depth < 2 { 16 } else { 10 }) {
            0..5 => Item::Word(word(rng)),
            9 if has_operands => Item::Operand,
            5..10 => Item::Rule(1 + rng.below(rules - 1)),
            10..13 => Item::Bracket(rng.below(BRACKETS.len()), inner(rng)),
            13 => Item::Option(inner(rng)),
            14 => Item::Loop([vec![Item::Word(word(rng))], inner(rng)].concat()),
            _ => {
                let second =
                    if rng.below(3) == 0 { format!("{:?}", word(rng)) } else { String::new() };
                Item::Predicate(format!(
                    "{}({:?} {second})",
                    ["!", "!", "&"][rng.below(3)],
                    word(rng)
                ))
            }
        });
    }
    items
}

/// Alternatives often start as an earlier one does, or differ from it only inside a bracket.
fn random_rules(rng: &mut Rng, has_operands: bool) -> Rules {
    let count = 3 + rng.below(3);
    let mut rules = Rules::new();
    for _ in 0..count {
        let mut alternatives = vec![random_items(rng, count, 0, has_operands)];
        for _ in 0..=rng.below(2) {
            let mut items = alternatives[rng.below(alternatives.len())].clone();
            match items.iter_mut().find(|it| matches!(it, Item::Bracket(..))) {
                Some(Item::Bracket(_, inner)) if rng.below(2) == 0 => {
                    *inner = random_items(rng, count, 1, has_operands);
                }
                _ => {
                    items.truncate(rng.below(items.len() + 1));
                    items.extend(random_items(rng, count, 0, has_operands));
                }
            }
            alternatives.push(items);
        }
        alternatives.push(vec![Item::Word(WORDS[rng.below(3)])]);
        rules.push(alternatives);
    }
    rules
}

fn spell(items: &[Item]) -> String {
    let mut text = String::new();
    for item in items {
        text += &match item {
            Item::Word(word) => format!("{word:?} "),
            Item::Rule(rule) => format!("r{rule} "),
            Item::Operand => "e ".into(),
            Item::Bracket(pair, inner) => {
                format!("{:?} {}{:?} ", BRACKETS[*pair].0, spell(inner), BRACKETS[*pair].1)
            }
            Item::Option(inner) => format!("[{}] ", spell(inner)),
            Item::Loop(inner) => format!("{{{}}} ", spell(inner)),
            Item::Predicate(predicate) => format!("{predicate} "),
        };
    }
    text
}

fn source(rules: &Rules, rng: &mut Rng) -> String {
    let attribute = if rng.below(5) == 0 { "lookahead(*)" } else { "ordered" };
    let mut text = format!("#[tree] #[{attribute}] grammar g;\npub ");
    for (index, alternatives) in rules.iter().enumerate() {
        let greedy = if index > 0 && rng.below(16) == 0 { "#[greedy(\"b\")] " } else { "" };
        let alternatives = Vec::from_iter(alternatives.iter().map(|items| spell(items)));
        writeln!(text, "{greedy}r{index} = {};", alternatives.join("| ")).unwrap();
    }
    text + r#"e = "a" | "(" e ")" | e "+" e | e "=" e | "b" #[above("=")] e;
              precedence e { nonassoc "="; left "+"; }"#
}

/// Adds the words of a derivation that ignores predicates and precedence.
fn sample(
    rules: &Rules,
    items: &[Item],
    rng: &mut Rng,
    depth: usize,
    words: &mut Vec<&'static str>,
) {
    for item in items {
        let is_short = depth > 4 || words.len() > 30;
        match item {
            Item::Word(word) => words.push(word),
            Item::Rule(rule) => {
                let count = rules[*rule].len();
                let alternative = if is_short { count - 1 } else { rng.below(count) };
                sample(rules, &rules[*rule][alternative], rng, depth + 1, words);
            }
            Item::Operand => {
                let operands = ["a", "a + a", "( a = a ) + a", "b a + a", "a = b a", "b a = a"];
                words.extend(operands[rng.below(operands.len())].split(' '));
            }
            Item::Bracket(pair, inner) => {
                words.push(BRACKETS[*pair].0);
                sample(rules, inner, rng, depth, words);
                words.push(BRACKETS[*pair].1);
            }
            Item::Option(inner) | Item::Loop(inner) => {
                for _ in 0..rng.below(if matches!(item, Item::Loop(_)) { 3 } else { 2 }) {
                    sample(rules, inner, rng, depth, words);
                }
            }
            Item::Predicate(_) => {}
        }
    }
}

#[test]
fn automata_agree_with_the_general_parser_on_random_grammars() {
    let (mut answered, mut sentences) = (0, 0);
    for seed in ll_gen_oracle::seeds(60) {
        let rng = &mut Rng::new(seed);
        let rules = random_rules(rng, seed % 3 == 0);
        let text = source(&rules, rng);
        let Some(parsers) = Parsers::new(&text) else { continue };
        println!("seed {seed}:\n{text}");
        for round in 0..60 {
            let mut words = Vec::new();
            sample(&rules, &[Item::Rule(0)], rng, 0, &mut words);
            if round % 3 == 0 && !words.is_empty() {
                let index = rng.below(words.len());
                words[index] = WORDS[rng.below(WORDS.len())];
            }
            parsers.derive(&parsers.whole_table, &words);
            let (quick, is_sentence) = parsers.derive(&parsers.table, &words);
            sentences += usize::from(is_sentence);
            answered += quick
                .scans
                .iter()
                .filter(|it| is_sentence && !it.is_general && it.tokens > 2)
                .count();
        }
    }
    assert!(4 * answered > sentences, "{answered} long answers in {sentences} sentences");
}

const STATEMENTS: &str = r#"
    #[tree] #[ordered] grammar g;
    pub block = (stmt ";")*;
    stmt = target "=" expr | expr;
    target = "a" | "(" target+ % "," ")" | target "." "a" | target "[" expr "]";
    expr = "fn" "a"* % "," ":" expr | sum;
    sum = sum "+" atom | atom;
    atom = "a" | "1" | "(" expr+ % "," ")" | atom "." "a" | atom "[" expr "]" | atom "(" arguments ")";
    arguments = argument* named+ "/" | argument+ "/" | argument+;
    argument = expr "," | expr &")";
    named = expr ":" expr ",";
"#;

#[test]
fn brackets_and_shared_rules_need_no_general_parser() {
    let parsers = Parsers::new(STATEMENTS).unwrap();
    for text in [
        "a . a [ a + 1 ] . a = 1 ; a . a [ a + 1 ] . a ;",
        "( a , ( a , a ) ) = a ; ( a , ( a , a ) ) ;",
        "a ( a + 1 , a [ 1 ] + a , a , / ) ; a ( a + 1 , a [ 1 ] + a , a ) ;",
    ] {
        let (automata, general) = parsers.tokens_read(text);
        assert!(automata > 10 && general == 0, "{text}: {automata} and {general}");
    }
}

#[test]
fn an_automaton_asks_who_called_the_rule() {
    let text = r#"#[tree] #[ordered] grammar g;
        pub s = "1" name "." "a" "(" ")" | "2" name ";" | "3" name "." "a" "." "a" ";";
        name = "a" ["." name];"#;
    let parsers = Parsers::new(text).unwrap();
    for text in ["1 a . a . a ( )", "2 a . a . a ;", "3 a . a . a . a ;"] {
        let (automata, general) = parsers.tokens_read(text);
        assert!(automata > 0 && general == 0, "{text}: {automata} and {general}");
    }
}

#[test]
fn automata_read_deeply_nested_input_only_so_many_times() {
    let text = r#"#[tree] #[lookahead(*)] grammar g;
        pub e = "a" | "(" e ")" | "(" p ")" "=>" e;
        p = "a" | "(" p ")";"#;
    let parsers = Parsers::new(text).unwrap();
    let read = |depth| {
        let (automata, general) =
            parsers.tokens_read(&("( ".repeat(depth) + "a" + &" )".repeat(depth)));
        automata + general
    };
    assert!(read(3000) <= 11 * read(300));
}
