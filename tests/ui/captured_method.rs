trait Visit {
    fn leave(&self) {}
    fn unrelated(&self) {}
}

impl<T> Visit for T {}

ll_gen::ll_grammar! {
    grammar g;
    pub nest = "(" nest ")" | "x";
}

fn main() {}
