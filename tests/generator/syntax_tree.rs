//! The concrete syntax tree keeps every byte of a file, and knows where each one was saved.

use ll_gen_codegen::diagnostic::Diagnostics;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use ll_gen_codegen::syntax::parse_lossless;

use crate::diagnostics::faulty_grammars;
use crate::mutation::EXAMPLES;

fn tree(source: &Source) -> SyntaxNode {
    parse_lossless(source, &mut Diagnostics::default()).1
}

/// Checks on the way that the children of each node cover it exactly.
fn leaves(node: &SyntaxNode) -> Vec<&SyntaxNode> {
    let Some(last) = node.children.last() else { return vec![node] };
    assert_eq!(last.range.end, node.range.end);
    let mut at = node.range.start;
    for child in &node.children {
        assert!(child.range.start == at && child.range.end > at, "{child:?} at {at}");
        at = child.range.end;
    }
    node.children.iter().flat_map(leaves).collect()
}

/// Only the end of a file with an error may be left unread.
pub fn assert_covered(source: &Source) {
    let mut diagnostics = Diagnostics::default();
    let (_, root) = parse_lossless(source, &mut diagnostics);
    assert_eq!(root.range, 0..source.text().len());
    for leaf in leaves(&root) {
        let text = &source.text()[leaf.range.clone()];
        let is_right = match leaf.kind {
            NodeKind::Identifier => !text.contains(char::is_whitespace),
            NodeKind::Punctuation => text.chars().count() == 1,
            NodeKind::Literal => {
                text.starts_with(char::is_numeric) || text.contains(['"', '\'', '“', '”', '‘', '’'])
            }
            NodeKind::Comment | NodeKind::DocComment => {
                text.starts_with("//") || text.ends_with("*/")
            }
            NodeKind::Space => text.trim().is_empty(),
            NodeKind::Unread => diagnostics.has_errors() && leaf.range.end == root.range.end,
            _ => false,
        };
        assert!(is_right, "{}: {leaf:?} is {text:?}", source.path());
    }
}

#[test]
fn tokens_and_comments_cover_every_fixture() {
    faulty_grammars().iter().for_each(assert_covered);
    EXAMPLES.iter().for_each(|text| assert_covered(&Source::new("example.llg", text)));
}

#[test]
fn every_piece_has_a_node() {
    fn spell(node: &SyntaxNode, text: &str) -> String {
        let inner: String = node.children.iter().map(|child| spell(child, text)).collect();
        if inner.is_empty() {
            text[node.range.clone()].to_owned()
        } else {
            format!("{:?}‹{inner}›", node.kind)
        }
    }
    let text = "#[bytes] grammar g<T>(p: T); // one
use a::b;
/// Two.
pub s -> u8 = v:[/* three */ t(1)]* % ',' => { v } | ? ;
token N = r\"n\"; precedence s { left '+' }
extern tokens T { \"x\" = T::X; }
t(n: u8) = ; = ;";
    let expected = "File‹Header‹Attribute‹#[bytes]› grammar Definition‹g›<Generic‹T›>(Parameter‹Definition‹p›: Rust‹T››);› // one
Use‹Rust‹use a::b;››
Rule‹/// Two.
pub Definition‹s› -> Rust‹u8› = Alternative‹Item‹Definition‹v›:Group‹[/* three */ Alternative‹Item‹Reference‹t›(Rust‹1›)››]›* % Reference‹','›› Action‹=> Rust‹{ v }››› | Error‹?› ;›
Token‹token Definition‹N› = r\"n\";› Precedence‹precedence Reference‹s› { Level‹left Reference‹'+'›› }›
ExternTokens‹extern tokens Rust‹T› { Token‹Definition‹\"x\"› = Rust‹T::X›;› }›
Rule‹Definition‹t›(Parameter‹Definition‹n›: Rust‹u8››) = ;› Error‹= ;››";
    assert_eq!(spell(&tree(&Source::new("g.llg", text)), text), expected);
}

#[test]
fn offsets_map_back_to_the_file_as_saved() {
    let text = "// 𝄞 é\r\ngrammar g;\r\r\n\n/* a\r\nb */ pub s = \"é\" // end\r\n;\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.as_bytes().to_vec(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let pieces = [
        "// 𝄞 é",
        "\r\n",
        "grammar",
        " ",
        "g",
        ";",
        "\r\r\n\n",
        "/* a\r\nb */",
        " ",
        "pub",
        " ",
        "s",
        " ",
        "=",
        " ",
        "\"é\"",
        " ",
        "// end",
        "\r\n",
        ";",
        "\r\n",
    ];
    for (mark, encoding) in [("", 0), ("\u{FEFF}", 0), ("\u{FEFF}", 1), ("\u{FEFF}", 2)] {
        let encode = encodings[encoding];
        let bytes = encode(&format!("{mark}{text}"));
        let source = Source::decode("g.llg", &bytes);
        let saved = |leaf: &SyntaxNode| {
            bytes[source.saved_offset(leaf.range.start)..source.saved_offset(leaf.range.end)]
                .to_vec()
        };
        assert_eq!(
            leaves(&tree(&source)).into_iter().map(saved).collect::<Vec<_>>(),
            pieces.map(encode)
        );
    }
}
