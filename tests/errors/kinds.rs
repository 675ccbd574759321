//! The names of the variants of `Kind`.

ll_gen::ll_grammar! {
    #[tree]
    grammar names;
    skip " ";
    skip LINE_COMMENT = r"#.*";
    token NAME = r"n[0-9]";
    token PLUS = r"p[0-9]";
    token ERROR = "!";
    token ARROW = "->";
    pub if_stat = "if" "+" "+=" "1" "→" "else-if" "@use" PLUS ERROR "->" name r#error Self _1 a_b aB AB;
    name = NAME;
    r#error = ;
    Self = ;
    _1 = ;
    a_b = ;
    aB = ;
    AB = ;
}

#[test]
fn every_rule_and_token_has_a_name_of_its_own() {
    let tree = names::parse_if_stat("if++=1→else-if@usep1!->n1 #").unwrap();
    let kinds: Vec<_> = tree.walk().map(|node| format!("{:?}", node.kind())).collect();
    let names = "IfStat IfKeyword PlusToken PlusEquals Literal1 U2192 ElseIfKeyword AtUse Plus \
                 ErrorToken Arrow Name NameToken ErrorRule SelfRule Rule1 AB2 AB Ab Skip LineComment";
    assert_eq!(kinds.join(" "), names);
}
