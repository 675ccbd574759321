//! Fragments and differences, with lexical grammars as their specifications write them.

use ll_gen::ll_grammar;

ll_grammar! {
    grammar java;

    skip WhiteSpace = " " | "\t" | "\x0c" | LineTerminator;
    skip Comment = TraditionalComment | EndOfLineComment;
    fragment LineTerminator = "\n" | "\r" | "\r\n";
    fragment InputCharacter = ~("\r" | "\n");
    fragment TraditionalComment = "/*" (.* - (.* "*/" .*)) "*/";
    fragment EndOfLineComment = "//" {InputCharacter};

    token Identifier = IdentifierChars - Keyword - BooleanLiteral - "null";
    fragment IdentifierChars = JavaLetter {JavaLetterOrDigit};
    fragment JavaLetter = r"[\p{L}\p{Nl}\p{Sc}\p{Pc}]";
    fragment JavaLetterOrDigit = JavaLetter | r"[\p{Nd}\p{Mc}\p{Mn}\p{Cf}]";
    token Keyword = "class" | "if" | "int" | "_";
    token BooleanLiteral = "true" | "false";

    token IntegerLiteral = (DecimalNumeral | HexNumeral | OctalNumeral) [r"[lL]"];
    fragment DecimalNumeral = "0" | NonZeroDigit [Digits] | NonZeroDigit Underscores Digits;
    fragment NonZeroDigit = Digit - "0";
    fragment Digits = Digit | Digit [DigitsAndUnderscores] Digit;
    fragment Digit = r"[0-9]";
    fragment DigitsAndUnderscores = DigitOrUnderscore {DigitOrUnderscore};
    fragment DigitOrUnderscore = Digit | "_";
    fragment Underscores = "_" {"_"};
    fragment HexNumeral = "0" ("x" | "X") HexDigit [{HexDigit | "_"} HexDigit];
    fragment HexDigit = r"[0-9a-fA-F]";
    fragment OctalNumeral = "0" {OctalDigit | "_"} OctalDigit;
    fragment OctalDigit = r"[0-7]";

    token FloatingPointLiteral = Digits "." [Digits] [ExponentPart] [FloatTypeSuffix]
                               | "." Digits [ExponentPart] [FloatTypeSuffix]
                               | Digits ExponentPart [FloatTypeSuffix]
                               | Digits [ExponentPart] FloatTypeSuffix;
    fragment ExponentPart = ("e" | "E") ["+" | "-"] Digits;
    fragment FloatTypeSuffix = r"[fFdD]";

    token StringLiteral = '"' {StringCharacter} '"';
    fragment StringCharacter = InputCharacter - '"' - '\\' | EscapeSequence;
    fragment EscapeSequence = '\\' (r#"[bstnfr"'\\]"# | OctalDigit{1,2} | r"[0-3]" OctalDigit{2} | "u"+ HexDigit{4});

    pub kinds -> String = all:kind* => { all.into_iter().collect() };
    kind -> char = Identifier => { 'i' } | Keyword => { 'k' } | BooleanLiteral => { 'b' }
                 | IntegerLiteral => { 'n' } | FloatingPointLiteral => { 'f' } | StringLiteral => { 's' };
}

#[test]
fn the_tokens_of_java_carry_over() {
    let kinds = |input| java::parse_kinds(input).unwrap();
    assert_eq!(kinds("class classy true $größe 变量 _ __"), "kibiiki");
    assert_eq!(kinds("0 1__000L 0x_ 0xC_afe 0_17 1. .5e-3f 2d"), "nnninnfff");
    assert_eq!(kinds("a /***/ b /* * / \n */ c // d\r\n\"\\377\\uu00e9é\""), "iiis");
    // A name that the difference rules out is still read as far as it can be.
    assert_eq!(kinds("null"), "ii");
}

#[test]
fn a_token_made_of_fragments_is_named_where_it_breaks() {
    let message = |input| java::parse_kinds(input).unwrap_err().to_string();
    assert_eq!(message("\"a\\qb\""), "1:1: invalid StringLiteral: unexpected `\\q`");
    assert_eq!(message("a \"b"), "1:3: unclosed StringLiteral");
}

ll_grammar! {
    grammar xml;

    fragment Char = r"[\t\n\r\x20-\x{D7FF}\x{E000}-\x{FFFD}\x{10000}-\x{10FFFF}]";
    fragment S = (" " | "\t" | "\r" | "\n")+;
    fragment NameStartChar = ":" | r"[A-Z]" | "_" | r"[a-z]" | r"[\xC0-\xD6]" | r"[\xD8-\xF6]" | r"[\x{F8}-\x{2FF}]";
    fragment NameChar = NameStartChar | "-" | "." | r"[0-9]" | r"\xB7";
    fragment Name = NameStartChar (NameChar)*;
    fragment PITarget = Name - (('X' | 'x') ('M' | 'm') ('L' | 'l'));
    fragment CData = (Char* - (Char* "]]>" Char*));

    token PI = "<?" PITarget (S (Char* - (Char* "?>" Char*)))? "?>";
    token Comment = "<!--" ((Char - '-') | ('-' (Char - '-')))* "-->";
    token CDSect = "<![CDATA[" CData "]]>";
    token CharData = r"[^<&]+" - (r"[^<&]*" "]]>" r"[^<&]*");

    pub content -> Vec<&'input str> = (PI | Comment | CDSect | CharData)*;
}

#[test]
fn the_tokens_of_xml_carry_over() {
    let pieces = ["<?a ? > ??>", "é ?>", "<?xmlx?>", "<!-- - -->", "<![CDATA[<]] >]]]>", "]]", ">"];
    assert_eq!(xml::parse_content(&pieces.concat()).unwrap(), pieces);
    for bad in ["<?xml?>", "<?XmL a?>", "<!-- -- -->", "<!-- a --->", "<?a \u{1}?>"] {
        assert!(xml::parse_content(bad).is_err(), "{bad}");
    }
}

ll_grammar! {
    #[ignore_case]
    grammar parts;
    skip BLANK+;
    fragment BLANK = " ";
    fragment LABEL = r"([a-z]+)";
    token NUMBER = r"[0-9]+";
    token SIZE = NUMBER ("kb" | "mb");
    token BLOCK = r"(<|\[)" LABEL ":" until ":$2$1";
    pub all -> Vec<&'input str> = (NUMBER | SIZE | BLOCK)*;
}

#[test]
fn a_token_can_be_part_of_another_and_its_literals_ignore_case() {
    assert_eq!(parts::parse_all("1  20Kb").unwrap(), ["1", "20Kb"]);
}

#[test]
fn the_groups_of_an_opener_are_counted_through_its_patterns() {
    assert_eq!(parts::parse_all("<ab: :ab[ :a< :ab< 1").unwrap(), ["<ab: :ab[ :a< :ab<", "1"]);
}

ll_grammar! {
    grammar unreserved;
    token token = "t";
    pub fragment -> &'input str = token;
    pub start -> &'input str = "(" fragment ")";
}

#[test]
fn fragment_is_no_reserved_word() {
    assert_eq!(unreserved::parse_start("(t)").unwrap(), "t");
}
