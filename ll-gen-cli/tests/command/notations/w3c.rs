use super::{import, refused, try_import};

#[test]
fn a_table_from_a_web_page_is_read() {
    let source = "[1]\u{a0}\u{a0}\tList\t\u{a0}::=\u{a0}\t'(' Item* ')'\t[VC: No Two Alike]
\t\t\t| Bit\t[ wfc: Short ]
[2a]\tItem\t::=\tWORD /* or a list */ | List
[139s]
WORD
::=
LETTER+ - 'nil'
[4] LETTER ::= [a-c#x69-#x6E]
[5] Bit ::= BIT
BIT ::= [01]
OTHER ::= [^-#\"']
";
    import("g.ebnf", source)
        .warns(1, "does not check this constraint")
        .warns(2, "does not check this constraint")
        .has(&[
            "pub List =",
            "[VC: No Two Alike]",
            "| Bit; /* [1] */",
            "WORD /* or a list */",
            "token WORD",
            "[139s]",
            "fragment LETTER",
        ])
        .gives(&[("(ab\n1)", "(List ( (Item ab) (Item (List (Bit 1))) ))")])
        .reads(&["(nill)"], &["(d)", "2"]);
}

#[test]
fn terminals_are_those_after_the_mark() {
    let source = "PAIR ::= word word\n@terminals\nword ::= [a-z] [a-z]\n@pass '_' | '{' [^}]* '}'";
    import("g.ebnf", source).is_quiet().reads(&["ab_{ x }cd"], &["ab cd", "a_bcd"]);
}

#[test]
fn a_production_with_a_class_is_a_terminal_and_a_recursive_one_is_not() {
    import("g.ebnf", "E ::= Number ([+-] Number)* | '(' E ')'\nNumber ::= [0-9]+")
        .warns(1, "this is a rule")
        .warns(2, "read as a terminal")
        .reads(&["( 12 - 3 )"], &["1 2"]);
}

#[test]
fn a_terminal_may_be_empty_or_repeat_what_can_be() {
    let source = "s ::= '<' A '>' B*\nA ::= ([a-z]* - 'x')* '!'?\nB ::= [0-9]*";
    import("g.ebnf", source).is_quiet().reads(&["<>", "<xx!>1 2"], &["<x>"]);
}

#[test]
fn flags_say_what_only_prose_does() {
    let source = r"Query ::= 'ASK' ('a' | 'true' | 'DROP ALL' | ESCAPE)  ESCAPE ::= '\u' [0-9]";
    import("g.ebnf", source).warns(1, "--ignore-case --keep-case a").reads(&["ASK a"], &["ask a"]);
    import("g.ebnf --ignore-case --keep-case a --line-comment #", source)
        .reads(&["ask a # so", "Ask TRUE", "ask drop\n all", r"ask \u1"], &["ask A", r"ask \U1"]);
    refused("g.ebnf --ignore-case --keep-case b", source, "no keyword `b`");
    try_import("g.abnf --ignore-case", "a = \"x\"").1.fails(2, "only for W3C");
}

#[test]
fn white_space_can_be_explicit() {
    let source = "tag ::= '<' Name (S Name)* S? '>' | '<?' (Char* - (Char* '?>' Char*)) '?>'
Name ::= (Char - [ <>?])+
S ::= #x20+
Char ::= [#x20-#x10FFFF]";
    import("g.ebnf", source).warns(3, "--explicit-space");
    import("g.ebnf --explicit-space", source)
        .warns(1, "make no nodes")
        .reads(&["<é b >", "<? ? > ??>"], &["< a>", "<a> ", "<??>?>"])
        .gives(&[("<a>", "(tag < (Name (Char a)) >)")]);
}

#[test]
fn keywords_are_not_reserved_and_terminals_may_include_each_other() {
    let source = "Path ::= QName ('div' QName)* | '@' NCName
A.2.1 Terminal Symbols
QName ::= [http://www.w3.org/TR/REC-xml-names/#NT-QName]Names
NCName ::= [http://www.w3.org/TR/REC-xml-names/#NT-NCName]Names
Comment ::= '(:' ([^:] | Comment)* ':)'";
    import("g.ebnf", source)
        .warns(5, "skipped like white space")
        .reads(&["div div a:b", "@ (: a (: b :) :) div"], &["@a:b", "a divx"]);
}

#[test]
fn recursive_rules_that_spell_out_their_text_get_it() {
    let source = "Value ::= Name | Quote
Quote ::= '<<' Text ('${' Value '}' Text)* '>>' /* ws: explicit */
@terminals
Name ::= [a-z]+
Text ::= Char* - (Char* ('${' | '>>') Char*)
Char ::= [#x20-#x7E]";
    import("g.ebnf", source)
        .warns(2, "this is a rule")
        .reads(&["<<>>", "<<a $ b ${ c }>x>>"], &["<<${ 1 }>>"]);
}

#[test]
fn what_may_be_meant_otherwise_gets_a_warning() {
    import("g.ebnf", "s ::= A [ t ] B\nt ::= u\nA ::= '\\n' | [0-5]\nB ::= [3-9]")
        .warns(1, "read as a class")
        .warns(2, "`u` is not defined")
        .warns(3, "no escapes")
        .warns(4, "`A` matches too");
}

#[test]
fn mistakes_are_refused() {
    refused("g.ebnf", "a ::= 'x'\na ::= 'y'", "defined twice");
    refused("g.ebnf", "a ::= [z-a]", "wrong way round");
    refused("g.ebnf", "a ::= 'x", "W3C EBNF");
    refused("g.ebnf --explicit-space", "a ::= ('(' a? ')') - '()'", "cannot be written out");
}
