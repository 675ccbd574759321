ll_gen::ll_grammar! {
    #[tree(typed)]
    grammar pairs;
    token NAME = r"[a-z]+";
    pub pair = key:NAME "=" value:NAME;
}

fn main() {
    let tree = pairs::parse_pair("a=b").unwrap();
    pairs::ast::Pair::cast(tree.root()).unwrap().keys();
}
