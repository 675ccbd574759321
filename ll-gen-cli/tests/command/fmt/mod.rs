//! `ll-gen fmt`.

mod drafts;
mod properties;

use std::fs;

use ll_gen_docs::page::{files_under, repository};

use crate::folder::{Folder, Run};

/// Each text is formatted as its partner, which then stays as it is.
#[track_caller]
fn assert_formats(pairs: &[(&str, &str)]) {
    let folder = Folder::new();
    for (text, expected) in pairs {
        assert_eq!(folder.pipe(text, "fmt -").ok(), *expected);
        assert_eq!(folder.pipe(expected, "fmt -").ok(), *expected);
    }
}

#[test]
fn the_examples_are_formatted() {
    let paths = files_under("examples", "llg");
    assert!(paths.len() >= 3);
    let paths = paths.iter().map(|path| repository().join(path));
    Run::of(Folder::new().command(&["fmt", "--check"]).args(paths)).ok();
}

#[test]
fn every_construct_is_spaced() {
    let text = r##"#[ tree ( typed ) ] #[lookahead( * )]pub(crate)grammar g < 'a,T :Copy > ( a : &'a  T,b:u8 ) ;
use  a::{b ,c};include"tokens.llg" ;
#[greedy("a" ,"b")]#[inline]pub s ( mut n : u8 )- >Vec< u8 > : := v @ at : x * % % "," { y } { 2 , 5 } ! ~ z;
t < T , const F >=#[ if ( ! F ) ]#[name(A)]list < ( a b ) , true >| low : #[above("+")] e= > ? @ all { f( ) } | ;
list<T,const F>=[T|]d:do{ 1 }( |. . );
token A="a"+-( "b"|"c" )until"x" ! "y"- >push ( m );skip" "|"\t";fragment D=~ "a"{ 2 , };
mode m{include main except"a"B;token B="b"->pop;}lines{newline N;except inside"(",")"}soft A"x""y";
precedence e{left"+""-";};extern tokens T< u8 >{"."=T::Dot;W( a:u8 )=T::W( a );}"##;
    let expected = r##"#[tree(typed)]
#[lookahead(*)]
pub(crate) grammar g<'a, T :Copy>(a: &'a  T, b: u8);

use  a::{b ,c};
include "tokens.llg";
#[greedy("a", "b")]
#[inline]
pub s(mut n: u8) -> Vec< u8 > ::= v@at:x* %% "," {y}{2,5} !~z;
t<T, const F> = #[if(!F)] #[name(A)] list<(a b), true> | low:#[above("+")] e =>? @all { f( ) } | ;
list<T, const F> = [T | ] d:do { 1 } (| . .);
token A = "a"+ - ("b" | "c") until "x" !"y" -> push(m);
skip " " | "\t";
fragment D = ~"a"{2,};

mode m {
    include main except "a" B;
    token B = "b" -> pop;
}

lines {
    newline N;
    except inside "(", ")"
}

soft A "x" "y";

precedence e {
    left "+" "-";
};

extern tokens T< u8 > {
    "." = T::Dot;
    W(a: u8) = T::W( a );
}
"##;
    assert_formats(&[(text, expected)]);
}

#[test]
fn spacing_that_has_a_meaning_stays() {
    assert_formats(&[
        (r#"s = "("  ~")"* (~ a);"#, "s = \"(\" ~\")\"* (~a);\n"),
        (
            "s = ids (&ty) t(a|b); ids(t: T) = ; t = ;",
            "s = ids(&ty) t (a | b);\nids(t: T) = ;\nt = ;\n",
        ),
        ("s = s  @at:x  s @ at:x;", "s = s @at:x s@at:x;\n"),
        ("s = s /* c */ @ at:x;", "s = s /* c */ @ at:x;\n"),
        // Only the file that includes this one knows these names.
        ("s = key  @at:x;", "s = key @at:x;\n"),
        ("s = f(&ty)  g  ( a|b )  h (a||b)  i (a.b);", "s = f(&ty) g (a | b) h (a||b) i (a.b);\n"),
    ]);
}

#[test]
fn long_rules_are_wrapped() {
    let expected = r#"normalClassDeclaration
    = classModifier* "class" typeIdentifier [typeParameters] ["extends" typeType]
      ["implements" typeList] ["permits" typeList] classBody;

select = "select" ["distinct" | "all"] resultColumn+ % ","
         [ "from" (tableOrSubquery ("," tableOrSubquery)* | joinClause) ["where" expression]
         | "values"
           ( "(" expression ("," expression)* ")" ("," "(" expression ("," expression)* ")")*
           | "default"
           )
         ] ["limit" expression]
       | "explain" select;

keyword = "abort" | "action" | "add" | "after" | "all" | "alter" | "analyze" | "and" | "as" | "asc"
        | "attach" | "before";

#[greedy("(", "[")]
#[display("a call of a function or a method, with its arguments in parentheses after it")]
call(table: &Table, depth: usize) -> Expression
    = callee_of_this_call_which_has_a_very_long_name:expression "(" arguments:expression* %% "," ")"
      => { Expression::Call(Box::new(callee), arguments) };

token SINGLE_QUOTED_STRING
    = r"'([^'\\\r\n]|\\[abfnrtv'\\]|\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*'";
"#;
    let text = Vec::from_iter(expected.split_whitespace()).join(" ");
    assert_formats(&[(&text, expected)]);
}

#[test]
fn the_line_ends_between_alternatives_are_the_authors() {
    assert_formats(&[
        ("s = a | b |\nc | d\n\n\n| e\n;", "s = a | b\n  | c | d\n\n  | e;\n"),
        ("s\n= a\n b (c\n| d);", "s = a b\n    ( c\n    | d\n    );\n"),
    ]);
}

#[test]
fn comments_stay_with_what_they_describe() {
    assert_formats(&[
        ("s = a | // A.\n// B.\nb | /* C. */ c;", "s = a // A.\n  // B.\n  | b | /* C. */ c;\n"),
        ("s =\n// A.\na\n| // B.\nb;", "s\n    // A.\n    = a\n    // B.\n    | b;\n"),
        ("s = a | /* empty */;", "s = a | /* empty */;\n"),
        ("a = b; /// C.  \nc = d; /* E. */ e = f;", "a = b;\n/// C.  \nc = d;\n/* E. */ e = f;\n"),
        (
            "long = b; // One.\na = b; // Two,\n       // three.\n\n\n\n// The end.",
            "long = b; // One.\na = b;    // Two,\n          // three.\n\n// The end.\n",
        ),
        (
            "mode m { // M.\n\n skip \" \";\n// Last.\n\n}",
            "mode m { // M.\n    skip \" \";\n    // Last.\n}\n",
        ),
        ("abc // A.\n// B.\n\n= d;", "abc // A.\n    // B.\n\n    = d;\n"),
        ("", ""),
    ]);
}

#[test]
fn rust_is_left_as_it_is() {
    let block = "{\n\t let a =  1 ; // one  \n\n\n  \"b\n c\" }";
    assert_formats(&[(&format!("s->T=a=>{block};"), &format!("s -> T = a => {block};\n"))]);
}

#[test]
fn a_file_keeps_its_line_ends_and_its_encoding() {
    let folder = Folder::new();
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        for line_end in ["\n", "\r\n", "\r"] {
            let saved = |text: &str| encode(&text.replace('\n', line_end));
            folder.write("g.llg", saved("grammar g;\ntoken A=r\"(?x)\n𝄞\";"));
            folder.run("fmt g.llg").ok();
            let expected = saved("grammar g;\n\ntoken A = r\"(?x)\n𝄞\";\n");
            assert_eq!(fs::read(folder.path("g.llg")).unwrap(), expected);
            folder.run("fmt --check g.llg").ok();
        }
    }
}

#[test]
fn a_file_that_cannot_be_formatted_is_untouched_and_stops_no_other() {
    let folder = Folder::new();
    let files: [(&str, &[u8], i32, &str); 5] = [
        ("open.llg", b"s  = (a;", 1, "never closed"),
        ("pest.llg", b"grammar g; s  = a ~ b;", 1, "foreign_syntax"),
        ("header.llg", b"gramar g; s  = a;", 1, "error[syntax]"),
        ("latin.llg", b"s  = a; // caf\xE9", 1, "error[encoding]"),
        ("lib.rs", b"s  = a;", 2, "grammar files only"),
    ];
    for (name, text, code, message) in files {
        folder.write(name, text);
        folder.write("good.llg", "s  = a;");
        folder.run(&format!("fmt {name} good.llg")).fails(code, message);
        assert_eq!(fs::read(folder.path(name)).unwrap(), text);
        assert_eq!(folder.read("good.llg"), "s = a;\n");
    }
    folder.run("fmt absent.llg open.llg .").fails(2, "`absent.llg`").fails(2, "cannot read `.`");
    folder.run("fmt").fails(2, "Usage");
}

#[test]
fn check_writes_nothing() {
    let folder = Folder::new();
    folder.write("g.llg", "s = a;\nt  = b;\n");
    folder.run("fmt --check g.llg").fails(1, "`g.llg` is not formatted, from line 2 on");
    assert_eq!(folder.read("g.llg"), "s = a;\nt  = b;\n");
}

#[test]
#[cfg(unix)]
fn a_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let set_mode =
        |mode| fs::set_permissions(folder.path("g.llg"), fs::Permissions::from_mode(mode));
    folder.write("g.llg", "s  = a;");
    symlink("g.llg", folder.path("link.llg")).unwrap();
    set_mode(0o444).unwrap();
    folder.run("fmt link.llg").fails(2, "read-only");
    set_mode(0o640).unwrap();
    folder.run("fmt link.llg").ok();
    assert_eq!(folder.read("g.llg"), "s = a;\n");
    assert!(folder.path("link.llg").is_symlink());
    assert_eq!(fs::metadata(folder.path("g.llg")).unwrap().permissions().mode() & 0o777, 0o640);
}
