ll_gen::ll_grammar! {
    grammar g;
    token N = r"[0-9]+";
    pub s -> usize = n:N => { n };
}

fn main() {}
