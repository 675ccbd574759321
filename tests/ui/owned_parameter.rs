ll_gen::ll_grammar! {
    grammar g(names: Vec<String>, limit: usize);
    pub s -> usize = a:count b:count => { a + b };
    count -> usize = "x" => { names.len().min(limit) };
}

fn main() {}
