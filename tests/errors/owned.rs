//! Trees that hold their text.

use ll_gen::Tree;

ll_gen::ll_grammar! {
    #[tree]
    grammar words;
    skip " ";
    token WORD = r"\w+";
    pub pair = WORD "=" WORD;
}

fn owned(text: &str) -> Tree<'static, words::Kind> {
    words::parse_pair(&text.to_uppercase()).unwrap().into_owned()
}

#[test]
fn an_owned_tree_outlives_its_input_and_goes_to_a_thread() {
    let tree = owned("a = b");
    let clone = tree.clone();
    drop(tree);
    let shown = std::thread::spawn(move || (clone.to_string(), clone.source().to_owned()));
    assert_eq!(shown.join().unwrap(), (r#"(pair "A" "=" "B")"#.to_owned(), "A = B".to_owned()));
}

#[test]
fn the_text_of_an_owned_tree_outlives_it() {
    let text: &'static str = owned("a = b").text();
    let _reuses_freed_memory = owned("c = d");
    assert_eq!(text, "A = B");
}

#[test]
fn a_recovered_tree_is_owned_with_its_errors() {
    let recovered = words::recover_pair(&String::from("a =")).into_owned();
    assert_eq!(recovered.errors.len(), 1);
    assert_eq!(recovered.value.unwrap().to_string(), r#"(pair "a" "=" (missing WORD))"#);
}

#[test]
fn a_tree_is_covariant_and_may_be_dropped_after_its_input() {
    let mut trees = vec![owned("a = b")];
    let text = String::from("c = d");
    trees.push(words::parse_pair(&text).unwrap());
    assert_eq!(trees[1].source(), "c = d");
}
