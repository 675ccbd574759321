//! Corners of the grammar language, read through both front ends.

use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::grammar::{Grammar, ItemKind};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::{Call, find_calls};
use ll_gen_codegen::{check_tokens, read_grammar, read_source};

fn outline(grammar: &Grammar) -> String {
    let rules = grammar.rules.entries().map(|(id, rule)| {
        format!("{} = {};", grammar.spell_rule(id), grammar.spell_alternatives(&rule.alternatives))
    });
    rules.collect::<Vec<_>>().join(" ")
}

/// Reads `body` as a file, and checks that it means the same inside the macro.
fn read(body: &str) -> Grammar {
    let text = format!("grammar g; {body}");
    let grammar = read_grammar(&text).unwrap_or_else(|faults| panic!("{faults:#?}"));
    let from_tokens = check_tokens(text.parse().unwrap()).grammar.unwrap();
    assert_eq!(outline(&from_tokens), outline(&grammar));
    let codes = |grammar: &Grammar| {
        grammar
            .codes
            .iter()
            .map(|code| (code.tokens.to_string(), code.words.clone()))
            .collect::<Vec<_>>()
    };
    assert_eq!(codes(&from_tokens), codes(&grammar));
    grammar
}

/// The bindings that each piece of code uses.
fn uses(grammar: &Grammar) -> Vec<String> {
    let name = |&binding| grammar.bindings[binding].name.to_string();
    grammar
        .codes
        .iter()
        .map(|code| code.bindings.iter().map(name).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn keywords_of_both_languages_can_name_rules() {
    let rules = r#"token = skip; skip = use; use = pub; pub = precedence; precedence = extern; extern = type; type = r#error; r#error = "x";"#;
    assert_eq!(outline(&read(&format!("pub {rules}"))), rules);
}

#[test]
fn a_parenthesis_is_arguments_only_after_a_rule_with_parameters() {
    let grammar = read(
        r#"pub s = a ("x") b (f::<A, B>(1, 2), |x, y| x < y, <T as U<V, W>>::X); a = "a"; b(p: Map<A, B>, q: fn(A, B) -> C, r: u8) = "b";"#,
    );
    assert_eq!(outline(&grammar), r#"s = a ("x") b; a = "a"; b = "b";"#);
    assert_eq!(grammar.codes.len(), 3);
}

#[test]
fn a_type_may_hold_the_signs_that_end_it() {
    let grammar = read("pub s -> Box<dyn Iterator<Item = fn() -> [u8; 2]>>::= 'x';");
    let ty = grammar.rules.first().unwrap().ty.as_ref().unwrap().to_string();
    assert_eq!(ty.replace(' ', ""), "Box<dynIterator<Item=fn()->[u8;2]>>");
}

#[test]
fn braces_in_literals_and_comments_do_not_end_an_action() {
    let grammar = read(
        "pub s = 'a' => { ('}', b'}', \"\\\"}\", r#\"\"}\"#, '\\'', &'x T) /* } /* } */ */ // }\n } | 'b';",
    );
    assert_eq!(outline(&grammar), r#"s = "a" | "b";"#);
}

#[test]
fn a_literal_is_one_token_however_it_is_spelled() {
    let grammar = read(r#"token PLUS = "+"; pub s = PLUS "+" '+' "\x2B" "\u{2b}" b"+";"#);
    assert_eq!(grammar.tokens.len(), 4);
    assert_eq!(
        read_grammar(r#"#[ignore_case] grammar g; pub s = "if" "IF";"#).unwrap().tokens.len(),
        4
    );
}

#[test]
fn code_uses_the_bindings_that_it_could_name() {
    let grammar = read(
        r#"pub s(p: u8) = a:'a' w:'w' ('b' => { (p, a, z) }) z:'z' do { x.a + (0..w) }
           => @at { format!("{z:>0w$} {{a}} {at:?}") };"#,
    );
    assert_eq!(uses(&grammar), ["p a", "w", "w z at"]);
}

#[test]
fn spacing_tells_a_span_binding_from_the_item_before_it() {
    let items = |sequence: &str| {
        let grammar = read_grammar(&format!("grammar g; pub s = {sequence}; key = 'k';")).unwrap();
        let items = grammar.rules.first().unwrap().alternatives[0].items.iter();
        items.filter(|item| matches!(item.kind, ItemKind::Rule { .. })).count()
    };
    assert_eq!(items("key@at:key"), 1);
    assert_eq!(items("key @ at:key"), 1);
    assert_eq!(items("key @at:key"), 2);
    assert_eq!(items("other @at:key"), 1);
}

#[test]
fn calls_are_found_in_a_rust_file() {
    let source = Source::new(
        "lib.rs",
        r#"// ll_grammar! { no }
        const S: &str = "ll_grammar! { no }";
        fn f<'a>(_: &'a str) { ll_gen::ll_grammar! { grammar g; pub s = "}"; } }
        ll_grammar!(file = "src/x.llg");"#,
    );
    let calls = find_calls(&source, &mut Default::default());
    let [Call::Inline(range), Call::File(path)] = calls.as_slice() else { panic!("{calls:?}") };
    assert_eq!(path, "src/x.llg");
    assert_eq!(outline(&read_source(&source.narrowed(range.clone())).unwrap()), r#"s = "}";"#);
}

#[test]
fn the_fill_of_a_format_may_be_any_character() {
    for format in
        ["{w:{<5}", "{w:}>5}", "{:{^w$}", "{{{w}}}", "{:$<1$}{w }", "{:a<.w$}", "{0:}<1}{w}"]
    {
        let grammar = read(&format!("pub s = a:'a' w:'w' => {{ format!({format:?}) }};"));
        assert_eq!(uses(&grammar), ["w"], "{format}");
    }
}

#[test]
fn a_file_keeps_the_lenient_spellings_of_literals() {
    let quoted = [(r"'\r\n'", "\r\n"), (r"'\\n'", r"\n"), ("'\t'", "\t"), ("'\n'", "\n")];
    let bytes = [(r#"b"é""#, "é"), ("b'é'", "é"), (r"b'\u{41}'", "A")];
    let padded = [r#""\u{+41}""#, r#""\u{_41}""#, r#""\u{0000041}""#].map(|it| (it, "A"));
    for (literal, value) in quoted.into_iter().chain(bytes).chain(padded) {
        let grammar = read_grammar(&format!("grammar g; pub s = {literal};")).unwrap();
        assert_eq!(grammar.tokens.last().unwrap().kind.quoted_text(), Some(value), "{literal}");
    }
}

#[test]
fn a_file_refuses_a_signed_byte_a_bare_quote_and_escapes_that_are_no_text() {
    for literal in [r#""\x+1""#, r"'\x+1'", "'''", "b'''", r#""\u{}""#, r#"b"\u{e9}""#] {
        let faults = read_grammar(&format!("grammar g; pub s = {literal};")).unwrap_err();
        assert!(matches!(&faults[..], [fault] if fault.code == Code::Syntax), "{faults:?}");
    }
}

#[test]
fn a_name_is_the_same_composed_and_decomposed() {
    let text = "grammar g; pub s = cafe\u{301}:caf\u{E9} => { caf\u{E9} }; cafe\u{301} = 'x';";
    let grammar = read_grammar(text).unwrap();
    assert_eq!(grammar.rules.last().unwrap().name, "caf\u{E9}");
    assert_eq!(uses(&grammar), ["caf\u{E9}"]);
}
