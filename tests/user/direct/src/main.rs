//! One grammar, through the macro, a build script and the installed command.

mod from_macro {
    ll_gen::ll_grammar! { file = "src/sums.llg" }
}

mod from_build_script {
    ll_gen::include_grammar!("sums");
}

mod from_command {
    include!("generated.rs");
}

fn main() {
    for parse in [
        from_macro::sums::parse_sum,
        from_build_script::sums::parse_sum,
        from_command::sums::parse_sum,
    ] {
        assert_eq!(parse("9 - 5 - 1").unwrap(), 3);
        assert_eq!(parse("9 -").unwrap_err().line_column(), Some((1, 4)));
    }
}
