//! A calculator, with its grammar inside the macro.
//!
//! ```
//! use example_calc::calc;
//!
//! assert_eq!(calc::parse_expr("5 - 7 + 2 * (1 + 0.5)")?, 1.0);
//! # Ok::<(), ll_gen::Error>(())
//! ```

ll_gen::ll_grammar! {
    /// Arithmetic on `f64`.
    pub grammar calc;

    skip r"\s+";
    #[display("a number")]
    token NUMBER = r"[0-9]+(\.[0-9]+)?";

    /// A sum. Left recursion makes it left-associative.
    pub expr -> f64 = a:expr "+" b:term => { a + b }
                    | a:expr "-" b:term => { a - b }
                    | term;
    term -> f64     = a:term "*" b:factor => { a * b }
                    | a:term "/" b:factor => { a / b }
                    | factor;
    factor -> f64   = n:NUMBER =>? { n.parse() }
                    | "-" a:factor => { -a }
                    | "(" expr ")";
}
