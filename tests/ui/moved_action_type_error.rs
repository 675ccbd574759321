// Factoring opens up `assign` and `call` in `stat`, and `other` still calls them.
ll_gen::ll_grammar! {
    grammar factored;
    token ID = r"[a-z]+";
    pub stat -> usize = assign ";" | call ";";
    pub other -> usize = "!" assign | "?" call;
    assign -> usize = name:name "=" => { name.size() };
    call -> usize = ID "(" ")" => { "call" };
    name -> &'input str = ID;
}

// Each member of a left-recursive group gets a copy of the loop.
ll_gen::ll_grammar! {
    grammar recursive;
    pub exp -> u32 = call | "f" => { 0 };
    pub call -> u32 = callee:exp "(" ")" => { callee > 0 };
}

// The alternative is copied for each level of its operators.
ll_gen::ll_grammar! {
    grammar climbing;
    pub exp -> i32 = a:exp op:("+" | "*") exp => { (a, op) } | "1" => { 1 };
    precedence exp { left "+"; left "*"; }
}

fn main() {}
