//! The structure and the escaping of the report. The page is also well-formed XML.

use std::collections::HashSet;

use roxmltree::{Document, Node, ParsingOptions};

use crate::folder::{Folder, Run, example};

const ELEMENTS: &str = "html head meta title style body nav main header section article div span \
    h1 h2 h3 h4 p a em code pre dl dt dd ol li details summary table thead tbody tr th td \
    svg g path rect circle text";

/// Checks what every page must keep to: known elements, unique ids, and links only to itself.
fn read(html: &str) -> Document<'_> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let page = Document::parse_with_options(html, options).unwrap();
    let mut ids = HashSet::new();
    for node in page.descendants().filter(Node::is_element) {
        assert!(ELEMENTS.split(' ').any(|name| node.tag_name().name() == name), "{node:?}");
        assert!(node.attribute("id").is_none_or(|id| ids.insert(id)), "{node:?}");
    }
    for attribute in page.descendants().flat_map(|node| node.attributes()) {
        let (name, value) = (attribute.name(), attribute.value());
        assert!(name != "src" && !name.starts_with("on"), "{name}");
        let is_found = value.strip_prefix('#').is_some_and(|id| ids.contains(id));
        assert!(name != "href" || is_found, "{value} leads nowhere");
    }
    assert!(!html.contains("url(") && !html.contains("@import"));
    page
}

fn by_id<'a>(page: &'a Document<'_>, id: &str) -> Node<'a, 'a> {
    page.descendants().find(|node| node.attribute("id") == Some(id)).expect(id)
}

fn of_class<'a>(parent: Node<'a, 'a>, class: &str) -> Vec<Node<'a, 'a>> {
    let has_class = |node: &Node| node.attribute("class").is_some_and(|it| it.contains(class));
    parent.descendants().filter(has_class).collect()
}

fn text(node: Node<'_, '_>) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn links_to(node: Node<'_, '_>, target: &str) -> bool {
    node.descendants().flat_map(|it| it.attributes()).any(|it| it.value().starts_with(target))
}

#[test]
fn each_rule_has_its_diagrams_sets_and_links() {
    let html = Run::of(&mut Folder::new().command(&["report", &example("lua")])).ok();
    let page = read(&html);
    let cards: Vec<_> =
        by_id(&page, "rules").children().filter(|it| it.has_tag_name("article")).collect();
    assert_eq!(cards.len(), 26);
    for card in cards {
        assert!(!of_class(card, "railroad").is_empty() && of_class(card, "transitions").len() == 1);
        assert!(text(card).contains("First") && text(card).contains("Follow"));
    }
    assert!(text(by_id(&page, "rule-chunk")).contains("A whole file."));
    for target in ["#rule-exp", "#token-Name", "#rewrite-", "#row-"] {
        assert!(links_to(by_id(&page, "rule-var"), target), "{target}");
    }
    assert!(links_to(by_id(&page, "rewrites"), "#rule-var"));
    assert!(of_class(by_id(&page, "table"), "clash").is_empty());
}

#[test]
fn it_says_which_choices_scan_and_which_order_settles() {
    let rules = r#"pub s = a | b | t;  a = "<" a ">" | "x";  b = "<" b ">" | "y";
        #[ordered] t = "if" t ["else" t] | "z";"#;
    let folder = Folder::new();
    folder.write("g.llg", format!("#[lookahead(*)] {}", crate::folder::grammar(rules)));
    let html = folder.run("report g.llg").ok();
    let page = read(&html);
    let facts = text(of_class(page.root(), "facts")[0]);
    assert!(facts.starts_with("1 choice scans, order alone settles 1 choice"), "{facts}");
    let decisions = text(by_id(&page, "decisions"));
    assert!(decisions.contains(r#"then "<", scans a | b"#), "{decisions}");
    assert!(decisions.contains(r#"on "else", order prefers "else" t to ε"#), "{decisions}");
    let is_linked = |rule| links_to(by_id(&page, rule), "#decision-");
    assert_eq!(["rule-s", "rule-a", "rule-t"].map(is_linked), [true, false, true]);
    assert_eq!(of_class(by_id(&page, "table"), "scan").len(), 1);
}

#[test]
fn a_conflict_is_linked_with_its_rule() {
    let folder = Folder::with_rules(r#"pub s = "i" s e | "a";  e = "e" s | ε;"#);
    folder.run("report g.llg -o g.html").fails(1, "error[conflict]");
    let html = folder.read("g.html");
    let page = read(&html);
    assert!(text(by_id(&page, "diagnostic-1")).contains("ambiguous"));
    assert!(links_to(by_id(&page, "diagnostic-1"), "#rule-e"));
    assert!(links_to(by_id(&page, "rule-e"), "#diagnostic-1"));
    assert_eq!(of_class(by_id(&page, "table"), "clash").len(), 1);
}

#[test]
fn deep_nesting_does_not_multiply_the_work() {
    let nested = |open: &str, close: &str| open.repeat(40) + "\"x\"" + &close.repeat(40);
    let (groups, lists) =
        (nested(r#"("a" "#, r#" | "b")"#), nested(r#"("c" "d"+ %% "#, r#" "e")"#));
    let html =
        Folder::with_rules(&format!("pub s = {groups}; t = {lists};")).run("report g.llg").ok();
    assert!(html.len() < 1 << 20);
}

#[test]
fn grammar_text_stays_text() {
    const MARKUP: &str = "</svg></pre><script>&amp;'";
    let folder = Folder::new();
    let grammar = r#"
        /// MARKUP `MARKUP`
        grammar g;
        /// MARKUP
        #[display("MARKUP")] token T = r"=MARKUP";
        /// ```
        /// MARKUP
        /// ```
        #[display("MARKUP")] pub s = s "MARKUP" | "MARKUP" "\0" | "MARKUP" T+ % "MARKUP" | t | t;
        t = "\" onload=\"x";"#;
    folder.write("g.llg", grammar.replace("MARKUP", MARKUP));
    let html = folder.run("report g.llg").fails(1, "conflict").stdout;
    let page = read(&html);
    let rule = by_id(&page, "rule-s");
    let sections = ["diagnostics", "tokens", "rewrites", "table"].map(|id| by_id(&page, id));
    let diagrams = ["railroad", "transitions"].map(|class| of_class(rule, class)[0]);
    for place in sections.into_iter().chain(diagrams).chain(of_class(page.root(), "docs")) {
        assert!(text(place).contains(MARKUP), "{place:?}");
    }
}
