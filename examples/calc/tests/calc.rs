use example_calc::calc::parse_expr;
use example_corpus::run;
use ll_gen::ErrorKind;

const CALC: &str = env!("CARGO_BIN_EXE_example-calc");

#[test]
fn operators_bind_and_associate_as_in_arithmetic() {
    let cases =
        [("9 - 5 + 2", 6.0), ("8 / 4 / 2", 1.0), ("1 + 2 * 3", 7.0), ("-(1 - 2.5) * --2", 3.0)];
    for (text, value) in cases {
        assert_eq!(parse_expr(text).unwrap(), value, "{text}");
    }
}

#[test]
fn length_is_not_depth() {
    assert_eq!(parse_expr(&("1+".repeat(999_999) + "1")).unwrap(), 1e6);
    assert_eq!(parse_expr(&("(".repeat(200) + "1" + &")".repeat(200))).unwrap(), 1.0);
    assert_eq!(parse_expr(&"(".repeat(1_000_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}

#[test]
fn the_command_evaluates_its_arguments() {
    let outcome = run(CALC, &["-1", "+ 2 * 3"], "");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "5\n"));

    let outcome = run(CALC, &["1 + * 2"], "");
    assert_eq!(outcome.code, Some(1));
    assert!(outcome.stderr.contains("<argument>:1:5"), "{outcome:?}");

    assert_eq!(run(CALC, &[], "").code, Some(2));
}
