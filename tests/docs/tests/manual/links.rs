//! Links lead somewhere, and every page and recipe has one that leads to it.

use std::path::Path;

use ll_gen_docs::page::{Page, files_under, pages, read, repository};

/// What GitHub and most viewers make of a heading.
fn anchor(heading: &str) -> String {
    let kept = |it: &char| it.is_alphanumeric() || matches!(it, ' ' | '-' | '_');
    heading.to_lowercase().chars().filter(kept).collect::<String>().replace(' ', "-")
}

fn is_broken(page: &Page, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').map_or((link, None), |(a, b)| (a, Some(b)));
    let own = Path::new(&page.path);
    let target = if file.is_empty() { own.to_owned() } else { own.with_file_name(file) };
    let lacks = |fragment| {
        let headings = Page::new("", &read(target.to_str().unwrap())).headings;
        !headings.iter().any(|heading| anchor(heading) == fragment)
    };
    !link.starts_with("https://")
        && (!repository().join(&target).exists() || fragment.is_some_and(lacks))
}

#[test]
fn no_link_is_broken() {
    let mut broken = Vec::new();
    for page in pages() {
        let links = page.links.iter().filter(|link| is_broken(&page, link));
        broken.extend(links.map(|link| format!("{}: {link}", page.path)));
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn a_broken_link_is_noticed() {
    let page = Page::new("docs/grammar.md", "");
    assert!(is_broken(&page, "absent.md") && is_broken(&page, "#absent"));
    assert!(!is_broken(&page, "../README.md") && !is_broken(&page, "#rules"));
}

#[test]
fn the_readme_lists_every_page() {
    let links = Page::new("README.md", &read("README.md")).links;
    for page in files_under("docs", "md") {
        assert!(links.contains(&page), "{page}");
    }
}

#[test]
fn the_guide_lists_every_recipe() {
    let links = Page::new("", &read("docs/recipes.md")).links;
    for recipe in files_under("tests/recipes", "rs").iter().filter(|it| !it.ends_with("/main.rs")) {
        assert!(links.contains(&format!("../{recipe}")), "{recipe}");
    }
}
