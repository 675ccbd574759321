//! Derives the public surface, and compares it with the listings in tests/surface.
//!
//! A line may be added to a listing, with `INSTA_UPDATE=always`. One that changes or goes breaks
//! users. The command's listing is derived by the command's own tests.

mod items;

use ll_gen_codegen::diagnostic::Code;
use ll_gen_codegen::source::Source;
use ll_gen_docs::page::{files_under, read};

fn assert_listed(name: &str, lines: &[String]) {
    insta::with_settings!(
        { snapshot_path => "../../../../surface", prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(name, lines.join("\n")) }
    );
}

#[test]
fn the_library() {
    let parse = |path: &str| syn::parse_file(&read(path)).unwrap().items;
    let everything =
        Vec::from_iter(files_under("ll-gen/src", "rs").iter().flat_map(|it| parse(it)));
    let manifest = read("ll-gen/Cargo.toml");
    let features = manifest.lines().skip_while(|line| *line != "[features]").skip(1);
    let features = features.take_while(|line| !line.starts_with('[')).filter_map(|line| {
        let (name, _) = line.split_once(" = ")?;
        Some(if name == "default" {
            format!("features: {line}")
        } else {
            format!("feature {name}")
        })
    });
    let mut lines = Vec::from_iter(features);
    lines.extend(items::of_crate(&parse("ll-gen/src/lib.rs"), &everything, |name| {
        parse(&format!("ll-gen/src/{name}.rs"))
    }));
    assert_listed("library", &lines);
}

#[test]
fn generated_modules() {
    let signs = (' '..='~').filter(|sign| !sign.is_alphanumeric()).chain(['\t', '\n', '\r', 'é']);
    let signs = String::from_iter(signs.map(|sign| format!("{sign:?} ")));
    let grammars = [
        r#"pub grammar plain; pub start = "a";"#,
        r#"#[bytes] pub grammar typed<'a, T: Copy>(state: &'a mut T); pub start(n: u8) -> &'input [u8] = "a" | error "b";"#,
        r#"pub grammar external; extern tokens Token<'input> { A = Token::A; } pub start = A | error;"#,
        r#"#[tree] pub grammar sourced; extern tokens Token { A = Token::A; } pub start = A;"#,
        &format!(
            r##"#[tree] pub grammar tree; skip r"x"; skip LINE_COMMENT = r"y"; token NAME = r"z";
               pub if_stat = name ifStat r#error "if" "+=" "#if" "1"; name = NAME; ifStat = ; r#error = {signs};"##
        ),
        r#"#[tree(typed)] pub grammar viewed; token NAME = r"z"; type = NAME; cast = "c";
           pub stmt = #[name(Let)] "let" name:NAME [":" type] values:cast* ";" | cast;"#,
    ];
    let mut lines = Vec::new();
    for grammar in grammars {
        let checked = ll_gen_codegen::check(&Source::new("", grammar));
        assert!(checked.diagnostics.is_empty(), "{:?}", checked.diagnostics);
        let syn::ItemMod { ident, content, .. } = syn::parse2(checked.tokens()).unwrap();
        let content = content.unwrap().1;
        lines.extend(items::of_module(&ident.to_string(), &content));
        for item in &content {
            if let syn::Item::Mod(syn::ItemMod { ident: name, content: Some(views), .. }) = item
                && name == "ast"
            {
                lines.extend(items::of_module(&format!("{ident}::ast"), &views.1));
            }
        }
    }
    assert_listed("generated", &lines);
}

#[test]
fn the_grammar_language() {
    let unknown = ll_gen_codegen::read_grammar("#[zzzzzz] grammar g; pub a = ;").unwrap_err();
    let attributes = unknown[0].helps[0].strip_prefix("the attributes are ").unwrap().split(", ");
    let reference = read("docs/grammar.md");
    let mut lines = Vec::new();
    for attribute in attributes {
        assert!(
            reference.contains(&format!("| `#[{attribute}")),
            "the reference lacks {attribute}"
        );
        lines.push(format!("attribute {attribute}"));
    }
    let sort = |code: &Code| if code.is_warning() { "warning" } else { "error" };
    lines.extend(Code::ALL.iter().map(|code| format!("{} {}", sort(code), code.name())));
    lines.sort();
    assert_listed("grammar", &lines);
}
