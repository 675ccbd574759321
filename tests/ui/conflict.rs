ll_gen::ll_grammar! {
    grammar g;
    pub stmt = "if" "c" "then" stmt tail | "other";
    tail = "else" stmt | ;
}

fn main() {
    let _ = g::parse_stmt("other");
}
