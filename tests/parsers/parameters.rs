//! Parameters of rules and of grammars, and generics.

use std::collections::HashMap;
use std::ops::Add;
use std::str::FromStr;

use ll_gen::ll_grammar;

#[test]
fn grammar_parameters_follow_the_input_and_reach_every_action() {
    ll_grammar! {
        grammar program(variables: &mut HashMap<&'input str, u32>, default: u32);
        token ID = r"[a-z]";
        token NUM = r"[0-9]+";
        pub statements = (name:ID "=" v:value ";" => { variables.insert(name, v); })*;
        value -> u32 = n:NUM =>? { n.parse() }
                     | name:ID => { variables.get(name).copied().unwrap_or(default) };
    }
    let mut variables = HashMap::new();
    program::parse_statements("a=1;b=a;", &mut variables, 9).unwrap();
    program::Parser::new("c=z;").max_depth(5).parse_statements(&mut variables, 9).unwrap();
    assert_eq!(variables, HashMap::from([("a", 1), ("b", 1), ("c", 9)]));
}

#[test]
fn a_grammar_may_be_generic_over_types_and_constants() {
    ll_grammar! {
        grammar sums<T: FromStr + Add<Output = T>, const WIDTH: usize>;
        token NUM = r"[0-9.]+";
        pub sum -> T = a:sum "+" b:number => { a + b } | number;
        number -> T = n:NUM =>? { n.parse().ok().filter(|_| n.len() <= WIDTH).ok_or("bad number") };
    }
    assert_eq!(sums::parse_sum::<u8, 2>("10+2").unwrap(), 12);
    assert_eq!(sums::parse_sum::<f32, 3>("0.5+2").unwrap(), 2.5);
    assert!(sums::parse_sum::<u8, 1>("10+2").is_err());
}

#[test]
fn a_result_may_borrow_from_a_parameter_and_outlive_the_input() {
    ll_grammar! {
        grammar lookup<'table, T>(table: &'table [T]);
        token NUM = r"[0-9]";
        pub rows -> Vec<&'table T> = (n:NUM =>? { n.parse().map(|n: usize| &table[n]) })*;
    }
    let table = ['a', 'b', 'c'];
    let rows = lookup::parse_rows(&String::from("20"), &table).unwrap();
    assert_eq!(rows, [&'c', &'a']);
}

#[test]
fn a_parameter_may_be_a_closure_or_a_trait_object() {
    ll_grammar! {
        grammar events<F: FnMut(&str) -> usize>(measure: &mut F, out: &mut dyn std::fmt::Write);
        token ID = r"[a-z]+";
        pub words = (word:ID =>? { write!(out, "{}", measure(word)) })+ % ",";
    }
    let mut out = String::new();
    events::parse_words("ab,cde", &mut |word: &str| word.len(), &mut out).unwrap();
    assert_eq!(out, "23");
}

#[test]
fn rule_parameters_pass_through_left_recursion() {
    ll_grammar! {
        grammar digits;
        token DIGIT = r"[0-9]";
        pub literal -> u32 = "b" number(2) | "o" number(8);
        pub number(radix: u32) -> u32 = high:number(radix) low:digit(radix) => { high * radix + low }
                                      | digit(radix);
        digit(radix: u32) -> u32 = d:DIGIT =>? { u32::from_str_radix(d, radix) };
    }
    assert_eq!(digits::parse_literal("b101").unwrap(), 5);
    assert_eq!(digits::parse_literal("o101").unwrap(), 65);
    assert_eq!(digits::parse_number("101", 3).unwrap(), 10);
    assert!(digits::parse_literal("b12").is_err());
}

#[test]
fn rule_parameters_pass_through_mutual_left_recursion() {
    ll_grammar! {
        grammar paths;
        token ID = r"[a-z]";
        pub path(glue: char) -> String = field(glue) | name:ID => { name.to_owned() };
        field(mark: char) -> String = owner:path(mark) "." name:ID => { format!("{owner}{mark}{name}") };
    }
    assert_eq!(paths::parse_path("a.b.c", '/').unwrap(), "a/b/c");
}

#[test]
fn rule_parameters_pass_through_factoring() {
    ll_grammar! {
        grammar shared;
        token ID = r"[a-z]";
        pub start -> (&'input str, String) = scope:ID ":" text:(assign(scope) | call(scope.len() + 1));
        assign(scope: &str) -> String = name:ID "=" => { format!("{scope}.{name}") };
        call(times: usize) -> String = name:ID "(" => { name.repeat(times) };
        pub same(times: usize) -> String = call(times) "!" | text:call(times) "?" => { text + "?" };
    }
    assert_eq!(shared::parse_start("m:x=").unwrap(), ("m", "m.x".into()));
    assert_eq!(shared::parse_start("m:x(").unwrap(), ("m", "xx".into()));
    assert_eq!(shared::parse_same("x(?", 3).unwrap(), "xxx?");
}

#[test]
fn a_mutable_borrow_is_passed_down_and_used_again() {
    ll_grammar! {
        grammar flatten;
        token ID = r"[a-z]";
        pub start -> Vec<&'input str> = mut names:do { Vec::new() } list(&mut names);
        list(out: &mut Vec<&'input str>) = list(out) "," item(out) | item(out);
        item(out: &mut Vec<&'input str>) = name:ID => { out.push(name) }
                                         | "(" list(out) ")" => { out.push("|") };
    }
    assert_eq!(flatten::parse_start("a,(b,c),d").unwrap(), ["a", "b", "c", "|", "d"]);
}

#[test]
fn rule_parameters_pass_through_precedence_climbing() {
    ll_grammar! {
        grammar modular;
        token N = r"[0-9]";
        pub exp(m: u32) -> u32 = a:exp(m) "+" b:exp(m) => { (a + b) % m }
                               | a:exp(m) "*" b:exp(m) => { a * b % m }
                               | n:N =>? { n.parse() };
        precedence exp { left "+"; left "*"; }
    }
    assert_eq!(modular::parse_exp("2+3*4+6", 7).unwrap(), 6);
}
