//! `.` and `~x`.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn any_token_is_one_of_the_grammar_and_yields_its_text() {
    ll_grammar! {
        grammar any;
        skip " ";
        token W = r"[a-z]+";
        pub two -> (&'input str, &'input str) = . .;
        pub bound -> (&'input str, ll_gen::Span) = . v@at:. => { (v, at) };
        pub inside -> Vec<&'input str> = "(" ~(bracket | ",")* % "," ")";
        pub twice -> &'input str = ~~W;
        bracket = "(" | ")";
    }
    assert_eq!(any::parse_two(" ab (").unwrap(), ("ab", "("));
    assert_eq!(refusal(any::parse_two("a")), (1, "W `(` `)` `,`".into()));
    assert_eq!(any::parse_two("a ?").unwrap_err().kind(), ll_gen::ErrorKind::InvalidToken);
    assert_eq!(any::parse_bound(", cd").unwrap(), ("cd", ll_gen::Span::new(2, 4)));
    assert_eq!(any::parse_inside("(a, b)").unwrap(), ["a", "b"]);
    assert_eq!(refusal(any::parse_inside("(a, (")), (4, "W".into()));
    assert_eq!(any::parse_twice("a").unwrap(), "a");
}

#[test]
fn a_set_is_factored_with_the_tokens_in_it() {
    ll_grammar! {
        grammar shared;
        pub s -> String = v:. "x" => { format!("any {v}") } | "a" "y" => { "a".into() } | v:~"a" "y" "b" => { format!("other {v}") };
    }
    let parsed = ["ax", "bx", "ay", "xyb"].map(|text| shared::parse_s(text).unwrap());
    assert_eq!(parsed, ["any a", "any b", "a", "other x"]);
    assert_eq!(refusal(shared::parse_s("ayb")), (2, "end of input".into()));
}

#[test]
fn sets_make_trees_and_operators() {
    ll_grammar! {
        #[tree] grammar trees;
        pub group = "(" (group | ~("(" | ")"))* ")";
        pub e = e ~("n" | "(" | ")") e | "n";
        precedence e { left "+"; left "*"; }
        pub signs = "+" "*";
    }
    assert_eq!(shape(trees::parse_group("(n(+)*)")), "(group ( n (group ( + )) * ))");
    assert_eq!(shape(trees::parse_e("n+n*n")), "(e (e n) + (e (e n) * (e n)))");
    assert_eq!(trees::recover_group("(n?(+").value.unwrap().text(), "(n?(+");
}

#[test]
fn sets_work_with_every_lexer() {
    ll_grammar! {
        #[contextual] grammar contextual;
        pub s -> Vec<&'input str> = "<" all:~(">" | ">>")* ">" ">" | ">>" all:"a"+;
    }
    assert_eq!(contextual::parse_s("<a<>>").unwrap(), ["a", "<"]);

    ll_grammar! {
        #[bytes] grammar bytes;
        token HIGH = r"[\x80-\xFF]";
        pub s -> &'input [u8] = "a" ~"a";
    }
    assert_eq!(bytes::parse_s(b"a\xF0").unwrap(), b"\xF0");

    ll_grammar! {
        grammar chars;
        extern tokens char { ";" = ';'; LETTER(letter: char) = letter @ 'a'..='z'; DIGIT = '0'..='9'; }
        pub s -> (Vec<()>, Option<char>) = all:~";"* ";" last:(. ";" => { None } | it:LETTER => { Some(it) });
    }
    let parse = |text: &str| {
        chars::parse_s(text.char_indices().map(|(at, it)| (Ok::<_, ()>(it), at..at + 1)))
    };
    assert_eq!(parse("a1;b").unwrap(), (vec![(), ()], Some('b')));
    assert_eq!(parse(";b;").unwrap(), (vec![], None));
    assert_eq!(parse("a?;b").unwrap_err().span().start, 1);
}

#[test]
fn order_and_scans_take_sets() {
    ll_grammar! {
        #[ordered] grammar last;
        pub s -> (Vec<&'input str>, Vec<&'input str>) = .* "," .* | a:"a"+ b:"b"*;
    }
    assert_eq!(
        last::parse_s("a,bbbbb,b").unwrap(),
        (vec!["a", ",", "b", "b", "b", "b", "b"], vec!["b"])
    );
    assert_eq!(last::parse_s("aab").unwrap(), (vec!["a", "a"], vec!["b"]));
}
