//! Reaches ll-gen only through another crate.

toolkit::parsing::ll_grammar! {
    #[crate = toolkit::parsing]
    grammar reexported;
    pub count -> usize = all:"x"* => { all.len() };
}

toolkit::keyword!(wrapped = "yes");

fn main() {
    assert_eq!(reexported::parse_count("xxx").unwrap(), 3);
    assert_eq!(wrapped::parse_word("yes").unwrap(), 3);
    assert_eq!(toolkit::renamed::recover_pair("(()").errors.len(), 1);
}
