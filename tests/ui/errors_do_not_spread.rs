ll_gen::ll_grammar! {
    grammar g(scale: &mut i64);
    use std::num::ParseIntError;

    token NUMBER = r"[0-9]+";
    pub sum -> i64 = a:sum "+" b:numbr => { a + b }
                   | "-" all:number+ last:("!" | "?")? => { all.total() + last.map_or(0, str::len) }
                   | number;
    number -> i64 = n:NUMBER =>? { n.parse::<i64>().map(|n| n * *scale).map_err(|e: ParseIntError| e) }
                  | "0x" =>? { Ok(0) };
}

ll_gen::ll_grammar! {
    #[tree]
    grammar t;
    pub list = "[" item* "]"
    item = "x";
}

fn main() {
    let _: i64 = g::parse_sum("1", &mut 1).unwrap();
    let _ = g::Parser::new("1").max_depth(9).parse_sum(&mut 1);
    let _ = t::recover_list("[]").value.unwrap().root().kind() == t::Kind::Item;
}
