ll_gen::ll_grammar! { file = "missing.llg" }

fn main() {}
