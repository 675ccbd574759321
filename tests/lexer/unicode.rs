//! Case beyond ASCII, and large classes in many places.

use ll_gen::ll_grammar;
use ll_gen_codegen::source::Source;

ll_grammar! {
    #[ignore_case(unicode)]
    grammar russian;
    skip r" +";
    skip "начало" nested "конец";
    token NAME = r"[^ ]+";
    pub kinds -> String = all:kind* => { all.into_iter().collect() };
    kind -> char = "если" => { 'i' } | "λόγος" => { 'l' } | "ask" => { 'a' } | "(" "ЕСЛИ" => { '(' } | NAME => { 'n' };
}

ll_grammar! {
    #[ignore_case(unicode)]
    grammar one_word;
    pub word -> &'input str = "да";
}

#[test]
fn literals_match_in_any_case_beyond_ascii() {
    assert_eq!(russian::parse_kinds("ЕСЛИ Если еслибы ( если ΛΌΓΟΣ").unwrap(), "iin(l");
    assert_eq!(russian::parse_kinds("ASK aſ\u{212a} asks").unwrap(), "aan");
    assert_eq!(russian::parse_kinds("НАЧАЛО Начало КОНЕЦ x Конец x").unwrap(), "n");
    assert_eq!(one_word::parse_word("ДА").unwrap(), "ДА");
}

#[test]
fn plain_ignore_case_warns_of_letters_that_it_leaves_alone() {
    let codes = |attribute: &str| {
        let text = format!("{attribute} grammar g; pub s = \"если\" \"if\" \"→\" \"如果\";");
        let checked = ll_gen_codegen::check(&Source::new("g.llg", &text));
        Vec::from_iter(checked.diagnostics.iter().map(|it| it.code.name()))
    };
    assert_eq!(codes("#[ignore_case]"), ["ascii_case"]);
    assert!(codes("#[ignore_case(unicode)]").is_empty() && codes("").is_empty());
}

/// The size of the parser's source, for a grammar with a token for each definition.
fn size(attributes: &str, definitions: impl Iterator<Item = String>) -> usize {
    let (mut text, mut names) = (format!("{attributes} grammar g; skip r\"\\s+\";"), Vec::new());
    for (index, definition) in definitions.enumerate() {
        text += &format!("token T{index} = {definition};");
        names.push(format!("T{index}"));
    }
    text += &format!("pub s = ({})*;", names.join(" | "));
    let checked = ll_gen_codegen::check(&Source::new("g.llg", &text));
    assert!(checked.diagnostics.is_empty(), "{:?}", checked.diagnostics);
    checked.tokens().to_string().len()
}

#[test]
fn large_classes_in_many_places_make_little_code() {
    let one = |definition: &str| [definition.to_owned()].into_iter();
    assert!(size("", one(r#"r"\w{1,64}""#)) < 200_000);
    assert!(size("#[bytes]", one(r#"r"(?u:\w){1,64}[^a]""#)) < 300_000);
    let classes = [r"\p{XID_Continue}", r"\p{L}"];
    let many = (0..200).map(|index| format!("r\"k{index}:{}+\"", classes[index % 2]));
    assert!(size("", many) < 700_000);
    let guarded = (0..200).map(|index| format!("\"k{index}\" !r\"\\w\""));
    assert!(size("", guarded) < 300_000);
}

ll_grammar! {
    grammar words;
    skip r"\s+";
    token WORD = r"\w{1,16}";
    token HERE = r"<(\w+)" until "$1";
    token STRING = r#""[^"\\\n]*""#;
    pub all -> Vec<&'input str> = (WORD | HERE | STRING | "→" | "été")*;
}

ll_grammar! {
    #[bytes]
    grammar byte_words;
    token WORD = r"(?u:\w){1,16}";
    token OTHER = r"(?s).";
    pub lengths -> Vec<usize> = (word:WORD => { word.len() } | OTHER => { 0 })*;
}

#[test]
fn a_lexer_over_stand_ins_reads_the_same() {
    let input = "été étés→变量\u{3000}𝒳 <éü ée éü\"€😀\"";
    let tokens = ["été", "étés", "→", "变量", "𝒳", "<éü ée éü", "\"€😀\""];
    assert_eq!(words::parse_all(input).unwrap(), tokens);
    assert_eq!(words::parse_all(&"ж".repeat(17)).unwrap().len(), 2);
    assert_eq!(words::parse_all("ж€").unwrap_err().span().range(), 2..5);
}

#[test]
fn bytes_that_are_not_utf_8_are_in_no_class_of_characters() {
    let lengths = |input: &[u8]| byte_words::parse_lengths(input).unwrap();
    assert_eq!(lengths("é€ж".as_bytes()), [2, 0, 0, 0, 2]);
    assert_eq!(lengths(b"\xc3\xa9\xa9\xc3a\xe5\x8f"), [2, 0, 0, 1, 0, 0]);
    // Too long a form, a surrogate, and a number past the last character.
    assert_eq!(lengths(b"\xe0\x83\xa9\xed\xa0\x80\xf4\x90\x80\x80"), [0; 10]);
}
