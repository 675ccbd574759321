use super::{import, refused};

const DOUBT: &str = "may not be yacc's";

#[test]
fn all_of_a_bison_file_is_carried_over_or_kept_as_a_comment() {
    let source = r#"%{
#include <stdio.h>
%}
%union { int n; struct { char c; } s; }
%define api.pure full
%token <std::pair<int, int>> NUM 258 "number" /* digits */
%token ARROW "->" LET "let" END 0 "end of file"
%type <n> item
%start file
%%
item[out]: NUM[n] { $out = '}' + "}\"{"[0]; /* } */ // }
                  }
    | "let" { open(); } "->" '\x41' <n>{ $$ = 1; } '\n'
    | error ';'
file: items END ;
items: %empty ; | items item
%%
int main() { return '%%'; }
"#;
    import("g.y", source)
        .warns(1, "does not carry over")
        .warns(4, "does not carry over")
        .warns(6, "matches its own name")
        .warns(7, "spelled as its alias")
        .warns(13, "an action")
        .has(&[
            "#include <stdio.h>",
            "%union",
            "#[display(\"number\")] token NUM = \"NUM\";",
            "digits",
            "token ARROW = \"->\";",
        ])
        .has(&["LET /* { open(); } */ \"->\"", "| error \";\"", "pub file", "int main()"])
        .gives(&[(
            "NUM let -> A\n",
            "(file (items (items (items) (item NUM)) (item let -> A \\n)))",
        )]);
}

#[test]
fn operators_group_as_in_yacc() {
    let source =
        "%right '='\n%nonassoc '<'\n%left '+' '-'\n%left '*'\n%precedence NEG\n%right '^'\n%%
e: 'x' | 'x' '=' e | e '<' e | sum | e '*' e | '-' e %prec NEG | e '^' e | e '/' e %prec '+' ;
sum: e '+' e | e '-' e";
    import("g.y", source)
        .is_quiet()
        .gives(&[
            ("x-x-x", "(e (sum (e (sum (e x) - (e x))) - (e x)))"),
            ("-x^x*x", "(e (e - (e (e x) ^ (e x))) * (e x))"),
            ("x*x=x<x", "(e (e x) * (e x = (e (e x) < (e x))))"),
            // A token with no precedence is shifted, and `%prec` changes only the rule.
            ("x*x/x*x", "(e (e x) * (e (e x) / (e (e x) * (e x))))"),
            ("x/x+x", "(e (sum (e (e x) / (e x)) + (e x)))"),
        ])
        .reads(&["x<x"], &["x<x<x"]);
}

#[test]
fn a_conflict_goes_to_the_shift_or_else_to_the_earlier_rule() {
    import("g.y", "%%\ns: 'i' s 'e' s | 'i' s | 'x'")
        .is_quiet()
        .gives(&[("iixex", "(s i (s i (s x) e (s x)))")]);
    import("g.y", "%%\ne: e '-' e | 'x'")
        .is_quiet()
        .gives(&[("x-x-x", "(e (e x) - (e (e x) - (e x)))")]);
    import("g.y", "%%\ns: b | a; a: 'x'; b: 'x'").is_quiet().gives(&[("x", "(s (a x))")]);
    import("g.y", "%%\ns: 'x' 'y' | {} 'x' 'z'").reads(&["xy"], &["xz"]);
}

#[test]
fn a_conflict_that_depends_on_the_state_gets_a_warning() {
    let source = "%%\ns: q '(' | t | '*' q '(';\nt: 'a' '(';\nq: 'a';";
    import("g.y", source)
        .warns(4, DOUBT)
        .has(&["yacc may differ before \"(\""])
        .reads(&["*a(", "a("], &["a"]);
    import("g.y", "%glr-parser\n%%\ns: 'i' s 'e' s | 'i' s | 'x'").warns(3, DOUBT);
}

#[test]
fn every_action_is_told_of_by_its_line() {
    let source = format!(
        "%%\ns: 'x'\n{}",
        String::from_iter(('a'..='h').map(|it| format!("| '{it}' {{}}\n")))
    );
    import("g.y", source).warns(3, "an action").warns(7, "8, 9, 10");
}

#[test]
fn mistakes_are_refused() {
    refused("g.y", "%token A\n%%\nA: 'x';", "`A` is a token");
    refused("g.y", "%start t\n%%\ns: 'x';", "has no rules");
    refused("g.y", "%left A\n%right A\n%%\ns: A;", "a precedence already");
    refused("g.y", "%%\ns: '\\q';", "bad escape");
    refused("g.y", "%%\ns: 'x' { f(\"}\");", "yacc");
}
