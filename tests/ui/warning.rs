#![deny(warnings)]

ll_gen::ll_grammar! {
    grammar g;
    pub s = "a";
    lost = "b";
    #[allow(unreachable_rule)]
    kept = "c";
}

fn main() {
    let _ = g::parse_s("a");
}
