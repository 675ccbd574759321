//! Recovery in typed grammars, through `error` alternatives.

use ll_gen::{ErrorKind, Recovered};

ll_gen::ll_grammar! {
    grammar program(log: &mut Vec<u8>);
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    pub block -> String = statements:statement* => { statements.join(" ") };
    statement -> String = name:NAME "=" value:sum ";" => { format!("{name}={value}") }
                        | "{" inner:block "}" => { format!("{{{inner}}}") }
                        | @at:error ";" => { format!("?{at:?}") };
    sum -> String = a:sum "+" b:term => { a + "+" + &b } | term;
    term -> String = digits:NUMBER =>? { digits.parse().map(|n| { log.push(n); n.to_string() }) }
                   | "(" inner:sum ")" => { format!("({inner})") }
                   | "(" error ")" => { "(?)".to_owned() };
}

fn recover(input: &str) -> (Option<String>, Vec<usize>) {
    let Recovered { value, errors } = program::recover_block(input, &mut Vec::new());
    (value, errors.iter().map(|error| error.span().start).collect())
}

#[track_caller]
fn assert_recovers(input: &str, value: &str, errors: &[usize]) {
    assert_eq!(recover(input), (Some(value.to_owned()), errors.to_vec()));
}

#[test]
fn an_error_alternative_stands_in_for_all_of_its_rule() {
    assert_recovers("a = 1; b = 2 + + 3; c = 4;", "a=1 ?7..18 c=4", &[15]);
    assert_recovers("a = 1; ; @@ ; c = 4;", "a=1 ?6..6 ?9..11 c=4", &[7, 9]);
    assert_recovers("a = 1;", "a=1", &[]);
}

#[test]
fn the_innermost_alternative_that_fits_is_taken() {
    assert_recovers("a = (1 2) + ((+) + 3);", "a=(?)+((?)+3)", &[7, 14]);
    assert_recovers("{ a = ; b = 1; } c = 2;", "{?2..5 b=1} c=2", &[6]);
    assert_recovers("a = (1 + ; b = (2);", "?0..8 b=(2)", &[9]);
}

#[test]
fn a_rule_that_is_done_is_not_opened_again() {
    assert_recovers("a = (1) 2; b = (3);", "?0..9 b=(3)", &[8]);
    assert_recovers("{ a = 1; } ) ; b = 2;", "{a=1} ?11..12 b=2", &[11]);
}

#[test]
fn brackets_that_match_are_skipped_whole() {
    assert_recovers("a = { b = 1; c = 2; }; d = 3;", "?0..21 d=3", &[4]);
    assert_recovers("a = (1 (2) (3)); b = 4;", "a=(?) b=4", &[7]);
}

#[test]
fn actions_run_once_and_not_for_what_is_skipped() {
    let mut log = Vec::new();
    let recovered = program::recover_block("a = 1; b = 2 + 3 4; c = 5;", &mut log);
    assert_eq!((recovered.errors.len(), log), (1, vec![1, 5]));
}

#[test]
fn parse_takes_no_error_alternative() {
    let error = program::parse_block("a = (;", &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "1:6: expected `(` or NUMBER, found `;`");
}

#[test]
fn without_a_place_to_resume_there_is_no_value() {
    assert_eq!(recover("a = ; b = 1"), (None, vec![4, 11]));
}

#[test]
fn a_failed_action_ends_the_parse_and_joins_the_errors() {
    let recovered = program::recover_block("a = ; b = 300; c = ;", &mut Vec::new());
    let errors: Vec<_> = recovered.errors.iter().map(|it| (it.kind(), it.line_column())).collect();
    let syntax = ErrorKind::UnexpectedToken;
    assert_eq!(
        errors,
        [(syntax, Some((1, 5))), (ErrorKind::Action, Some((1, 11))), (syntax, Some((1, 20)))]
    );
    assert_eq!(recovered.value, None);
}

#[test]
fn errors_past_a_hundred_are_recovered_from_but_not_listed() {
    let (value, errors) = recover(&("a = (;".repeat(300) + "b = 1;"));
    assert_eq!((value.unwrap().split(' ').count(), errors.len()), (301, 100));
}

ll_gen::ll_grammar! {
    grammar bare;
    skip " ";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    pub block -> Vec<&'input str> = statement*;
    statement -> &'input str = name:NAME "=" NUMBER ";" | "let" name:NAME ";" | error => { "?" };

    pub value -> String = digits:NUMBER => { digits.into() }
        | "[" items:value* % "," "]" => { format!("[{}]", items.join(",")) }
        | "{" items:(NAME ":" item:value)* % "," "}" => { format!("{{{}}}", items.join(",")) }
        | error => { "?".into() };
}

ll_gen::ll_grammar! {
    grammar pairs;
    skip " ";
    pub list -> Vec<&'input str> = pair*;
    pair -> &'input str = "a" "=" "b" ";" | error "=" "b" ";" => { "?" };
}

#[test]
fn an_error_alternative_can_fail_and_be_taken_again() {
    let Recovered { value, errors } = pairs::recover_list("b = a = b; a = b;");
    assert_eq!((value.unwrap(), errors.len()), (vec!["?", "a"], 2));
}

#[test]
fn a_false_start_after_an_error_is_part_of_it() {
    let Recovered { value, errors } =
        bare::recover_block("a = = b c d; e = 1; let = 1; let = 2; f = 3;");
    assert_eq!((value.unwrap(), errors.len()), (vec!["?", "e", "?", "?", "f"], 3));
}

#[test]
fn a_value_stands_in_for_a_whole_bracket() {
    for (input, value, count) in [
        ("[1, x, y, 2]", "[1,?,?,2]", 2),
        ("[{a 1, b: 2}, 3]", "[?,3]", 1),
        ("{a: 1 2, b: [3]}", "{?,[3]}", 1),
        ("[1, [2", "?", 1),
        ("", "?", 1),
    ] {
        let recovered = bare::recover_value(input);
        assert_eq!(
            (recovered.value.as_deref(), recovered.errors.len()),
            (Some(value), count),
            "{input}"
        );
    }
}

ll_gen::ll_grammar! {
    #[contextual]
    grammar settings;
    skip " ";
    token KEY = r"[a-z0-9]+";
    token FLOAT = r"[0-9]+\.[0-9]+";
    pub file -> Vec<Vec<&'input str>> = line*;
    line -> Vec<&'input str> = key:KEY+ % "." "=" FLOAT "\n" | error "\n" => { Vec::new() };
}

#[test]
fn after_an_error_lexing_goes_on_in_context() {
    let Recovered { value, errors } = settings::recover_file("a = b 1.5\n1.5 = 2.5\n");
    assert_eq!(value.unwrap(), [vec![], vec!["1", "5"]]);
    assert_eq!(errors[0].to_string(), "1:5: expected FLOAT, found KEY `b`");
}
