//! `x{3}`, `x{2,5}` and `x{2,}`.

use ll_gen::ll_grammar;

use crate::predicates::strings;
use crate::{refusal, shape};

#[test]
fn a_list_has_just_the_lengths_that_its_count_allows() {
    ll_grammar! {
        grammar lists;
        pub exact -> Vec<&'input str> = "a"{5};
        pub range -> Vec<&'input str> = "a"{4,9};
        pub open -> Vec<&'input str> = "a"{2,};
        pub separated -> Vec<&'input str> = "a"{0,6} % ",";
        pub trailing -> Vec<&'input str> = "a"{0,5} %% ",";
        pub open_trailing -> Vec<&'input str> = "a"{5,} %% ",";
        pub one -> Vec<&'input str> = "a"{1} %% ",";
    }
    type Parse = for<'a> fn(&'a str) -> Result<Vec<&'a str>, ll_gen::Error>;
    let cases: [(Parse, _, &str, bool); 7] = [
        (|it| lists::parse_exact(it), 5..=5, "", false),
        (|it| lists::parse_range(it), 4..=9, "", false),
        (|it| lists::parse_open(it), 2..=99, "", false),
        (|it| lists::parse_separated(it), 0..=6, ",", false),
        (|it| lists::parse_trailing(it), 0..=5, ",", true),
        (|it| lists::parse_open_trailing(it), 5..=99, ",", true),
        (|it| lists::parse_one(it), 1..=1, ",", true),
    ];
    for (parse, counts, separator, trailing) in cases {
        let longer = (0..12).flat_map(|n| [vec!["a"; n].join(separator), "a,".repeat(n)]);
        for text in strings("a,", 6).into_iter().chain(longer) {
            let items = vec!["a"; text.matches('a').count()];
            let plain = items.join(separator);
            let is_list = text == plain || trailing && !items.is_empty() && text == plain + ",";
            let expected = (is_list && counts.contains(&items.len())).then_some(items);
            assert_eq!(parse(&text).ok(), expected, "{counts:?} {text}");
        }
    }
    assert_eq!(refusal(lists::parse_range("aaa")), (3, "`a`".into()));
    assert_eq!(refusal(lists::parse_range("aaaaaaaaaa")), (9, "end of input".into()));
}

#[test]
fn each_turn_has_its_own_values_spans_and_actions() {
    ll_grammar! {
        grammar turns(log: &mut Vec<usize>);
        token D = r"[0-9]";
        pub rows(base: usize) -> Vec<Vec<usize>> = (d@at:digit(base) do { log.push(at.start) } => { d + 1 }){4,8}{1,5} % ";";
        digit(base: usize) -> usize = d:D => { base + d.parse::<usize>().unwrap() };
    }
    let mut log = Vec::new();
    let rows = turns::parse_rows("1234;567890", &mut log, 10).unwrap();
    assert_eq!(rows, [vec![12, 13, 14, 15], vec![16, 17, 18, 19, 20, 11]]);
    assert_eq!(log, [0, 1, 2, 3, 5, 6, 7, 8, 9, 10]);
}

#[test]
fn counts_are_factored_turn_by_turn() {
    ll_grammar! {
        grammar shared;
        token D = r"[0-9]";
        pub s -> (char, Vec<String>) = all:(d:D => { format!("<{d}>") }){2} "a" => { ('a', all) }
                                     | all:(d:D => { format!("[{d}]") }){1,6} "b" => { ('b', all) }
                                     | all:D{5,} "c" => { ('c', vec![all.concat()]) };
    }
    let parse = |text| shared::parse_s(text).map(|(end, all)| format!("{end}{}", all.concat()));
    assert_eq!(parse("12a").unwrap(), "a<1><2>");
    assert_eq!(parse("12345b").unwrap(), "b[1][2][3][4][5]");
    assert_eq!(parse("1234567c").unwrap(), "c1234567");
    assert_eq!(refusal(parse("123a")), (3, "D `b`".into()));
}

#[test]
fn counts_go_with_trees_left_recursion_and_recovery() {
    ll_grammar! {
        #[tree] grammar trees;
        pub e = e "!"{2} | e "[" e{1,5} % "," "]" | "n";
        pub pairs = pairs{2} % "," ")" | "n";
    }
    assert_eq!(shape(trees::parse_e("n!![n,n]")), "(e (e (e n) ! !) [ (e n) , (e n) ])");
    assert_eq!(
        shape(trees::parse_pairs("n,n),n)")),
        "(pairs (pairs (pairs n) , (pairs n) )) , (pairs n) ))"
    );
    let recovered = trees::recover_e("n[n,n,n,n,n,n]");
    assert_eq!(recovered.errors[0].span().start, 11);
    assert_eq!(recovered.value.unwrap().text(), "n[n,n,n,n,n,n]");
}

#[test]
fn a_contextual_lexer_knows_when_the_count_is_reached() {
    ll_grammar! {
        #[contextual] grammar words;
        skip " ";
        #[allow(split_word)]
        token W = r"[a-z]+";
        pub exact -> &'input str = "x"{6} last:W;
        pub range -> (Vec<&'input str>, &'input str) = "x"{0,6} W;
    }
    assert_eq!(words::parse_exact("x x x x x x x").unwrap(), "x");
    assert_eq!(words::parse_range("x x x x x x x").unwrap(), (vec!["x"; 6], "x"));
    assert_eq!(words::parse_range("x x y").unwrap(), (vec!["x"; 2], "y"));
}

#[test]
fn counts_go_with_lookahead_scans_and_order() {
    ll_grammar! {
        #[lookahead(2)] grammar ahead;
        pub s -> usize = all:some "a" "b" => { all.len() };
        some -> Vec<&'input str> = "a"{0,6};
    }
    assert_eq!(["ab", "aaab", "aaaaaaab"].map(|text| ahead::parse_s(text).unwrap()), [0, 2, 6]);

    ll_grammar! {
        #[lookahead(*)] grammar scanned;
        pub s -> Vec<u8> = (a => { 1 } | b => { 2 }){4,9};
        a = "(" a ")" | "x";
        b = "(" b ")" | "y";
    }
    let text = "xyxyx".replace('x', "(((((x)))))").replace('y', "(((((y)))))");
    assert_eq!(scanned::parse_s(&text).unwrap(), [1, 2, 1, 2, 1]);

    ll_grammar! {
        #[ordered] grammar ordered;
        pub s -> (usize, usize) = a:"a"{1,6} b:"a"{2,5} => { (a.len(), b.len()) };
    }
    assert_eq!(
        [3, 7, 11].map(|n| ordered::parse_s(&"a".repeat(n)).unwrap()),
        [(1, 2), (5, 2), (6, 5)]
    );
}
