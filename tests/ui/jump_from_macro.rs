macro_rules! stop {
    () => { break };
}

macro_rules! done {
    () => { return Ok(()) };
}

ll_gen::ll_grammar! {
    grammar g;
    pub list = ("a" do { stop!() })*;
    pub passed = "a" inner(if true { done!() } else { 1 });
    inner(n: u8) = "b";
}

fn main() {}
