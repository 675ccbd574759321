pub struct Parser;

ll_gen::ll_grammar! {
    grammar in_signature;
    pub start(parser: &Parser) = "a";
}

ll_gen::ll_grammar! {
    grammar named;
    use std::str::from_utf8 as parse_start;
    pub start = "a";
}

ll_gen::ll_grammar! {
    grammar in_method;
    pub start = "a" => { self.parse_start(); };
}

fn main() {}
