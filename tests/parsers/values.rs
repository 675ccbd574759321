//! The value of each form, and of a sequence without an action.

use ll_gen::ll_grammar;

use crate::refusal;

ll_grammar! {
    grammar forms;
    skip " ";
    token ID = r"[a-z]+";
    token ARROW = "->";
    token NUM = r"[0-9]+";

    number -> u32 = n:NUM =>? { n.parse() };
    untyped = ID number;

    pub bound_items -> (u32, &'input str) = ID a:number b:";" number;
    pub one_bound_item -> u32 = ID a:number number;
    pub unquoted_items -> (&'input str, u32) = "(" ID "," number ")" do { 1 };
    pub named_literal -> (&'input str, &'input str) = "(" ARROW ID;
    pub only_literals -> &'input str = "<" '=' ">";
    pub unit_item -> ((), u32) = untyped "," number;
    pub bound_do -> u32 = ID five:do { 5 };
    pub nothing -> () = ;
    pub span_beside -> u32 = "(" n:(@at:ID n:number => { n + at.end as u32 }) ")";

    pub group -> u32 = ("+" number | "-" n:number => { 100 - n } | => { 0 }) ";";
    pub mixed_group -> u32 = (ID | number number | ) ";" last:number;
    pub options -> (Option<u32>, Option<(&'input str, u32)>) = number? ["," ID number];
    pub repetitions -> (Vec<u32>, Vec<&'input str>, Vec<&'input str>) = number* {"," ID} ";"+;
    pub nested -> Vec<(Option<&'input str>, Vec<u32>)> = (ID? number+ ";")*;

    pub any -> Vec<u32> = number* % ",";
    pub some -> Vec<u32> = number+ % ",";
    pub any_trailing -> Vec<u32> = number* %% ",";
    pub some_trailing -> Vec<u32> = number+ %% ",";
    pub either_separator -> Vec<u32> = number+ % ("," | ";");
}

#[test]
fn a_sequence_yields_its_bound_items() {
    assert_eq!(forms::parse_bound_items("a 1; 2").unwrap(), (1, ";"));
    assert_eq!(forms::parse_one_bound_item("a 1 2").unwrap(), 1);
    assert_eq!(forms::parse_bound_do("a").unwrap(), 5);
    assert_eq!(forms::parse_span_beside("(ab 10)").unwrap(), 13);
}

#[test]
fn or_else_all_but_quoted_literals_and_do_blocks() {
    assert_eq!(forms::parse_unquoted_items("(a, 1)").unwrap(), ("a", 1));
    assert_eq!(forms::parse_named_literal("(-> a").unwrap(), ("->", "a"));
    assert_eq!(forms::parse_unit_item("a 1, 2").unwrap(), ((), 2));
}

#[test]
fn or_else_its_first_literal() {
    assert_eq!(forms::parse_only_literals("<=>").unwrap(), "<");
    assert!(matches!(forms::parse_nothing(" "), Ok(())));
}

#[test]
fn a_token_yields_a_slice_of_the_input() {
    let input = " <=>";
    assert!(std::ptr::eq(forms::parse_only_literals(input).unwrap(), &input[1..2]));
}

#[test]
fn a_group_yields_the_value_of_its_alternative() {
    assert_eq!(["+1;", "-1;", ";"].map(|it| forms::parse_group(it).unwrap()), [1, 99, 0]);
}

#[test]
fn options_and_repetitions_yield_option_and_vec() {
    assert_eq!(forms::parse_options("").unwrap(), (None, None));
    assert_eq!(forms::parse_options("1, a 2").unwrap(), (Some(1), Some(("a", 2))));
    assert_eq!(forms::parse_repetitions(";").unwrap(), (vec![], vec![], vec![";"]));
    assert_eq!(
        forms::parse_repetitions("1 2, a, b;;").unwrap(),
        (vec![1, 2], vec!["a", "b"], vec![";", ";"])
    );
    assert_eq!(
        forms::parse_nested("a 1 2; 3;").unwrap(),
        [(Some("a"), vec![1, 2]), (None, vec![3])]
    );
}

#[test]
fn separated_lists_yield_their_items_alone() {
    let lists = |input| {
        [forms::parse_any, forms::parse_some, forms::parse_any_trailing, forms::parse_some_trailing]
            .map(|parse| parse(input).ok().map(|items| items.len()))
    };
    assert_eq!(lists(""), [Some(0), None, Some(0), None]);
    assert_eq!(lists("1,2"), [Some(2); 4]);
    assert_eq!(lists("1,2,"), [None, None, Some(2), Some(2)]);
    assert_eq!(lists(","), [None; 4]);
    assert_eq!(forms::parse_either_separator("1,2;3").unwrap(), [1, 2, 3]);
    assert_eq!(refusal(forms::parse_some_trailing("1,,")), (2, "NUM end of input".into()));
}

#[test]
fn an_unused_group_may_mix_types() {
    for input in ["a; 7", "1 2; 7", "; 7"] {
        assert_eq!(forms::parse_mixed_group(input).unwrap(), 7);
    }
}
