//! Lists whose items collect on a shared stack.

use std::rc::Rc;

use ll_gen::ll_grammar;

#[derive(Debug, PartialEq)]
enum Tree {
    Leaf(Rc<()>),
    List(Vec<Tree>),
    Pair(Vec<Tree>, Vec<Tree>),
}

impl Tree {
    fn spelled(&self) -> String {
        let all = |trees: &[Tree]| trees.iter().map(Tree::spelled).collect::<String>();
        match self {
            Tree::Leaf(_) => "x".to_owned(),
            Tree::List(items) => format!("[{}]", all(items)),
            Tree::Pair(left, right) => format!("({}|{})", all(left), all(right)),
        }
    }
}

ll_grammar! {
    grammar trees(leaf: &Rc<()>);

    pub tree -> Tree
        = "x" => { Tree::Leaf(Rc::clone(leaf)) }
        | "[" items:tree* "]" => { Tree::List(items) }
        | "(" left:tree* "|" right:tree* ")" => { Tree::Pair(left, right) };
    pub rows -> Vec<Vec<Tree>> = (tree+ ";")*;
    // Factoring fills both lists in one loop.
    pub either -> (Vec<&'input str>, bool)
        = all:("a" | "b")* "." => { (all, true) }
        | all:("a" | "b" | "c")* "!" => { (all, false) };
}

#[test]
fn open_lists_of_one_type_do_not_mix() {
    let long = format!("[[{}]x[x]]", "x".repeat(5000));
    for input in ["[]", "[x[xx[]x](x[x]|[[x]]x)x]", "(|x)", &long] {
        assert_eq!(trees::parse_tree(input, &Rc::new(())).unwrap().spelled(), input);
    }
    let rows = trees::parse_rows("x[xxx];x;", &Rc::new(())).unwrap();
    assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn lists_that_factoring_has_joined_keep_their_own_items() {
    let leaf = Rc::new(());
    assert_eq!(trees::parse_either("ab.", &leaf).unwrap(), (vec!["a", "b"], true));
    assert_eq!(trees::parse_either("abca!", &leaf).unwrap(), (vec!["a", "b", "c", "a"], false));
}

#[test]
fn a_list_has_no_spare_capacity() {
    let rows = trees::parse_rows("x;xxxxx;", &Rc::new(())).unwrap();
    assert_eq!((rows.capacity(), rows[0].capacity(), rows[1].capacity()), (2, 1, 5));
}

#[test]
fn an_error_drops_the_items_of_open_lists() {
    let leaf = Rc::new(());
    assert!(trees::parse_tree("[xx[x(x|x", &leaf).is_err());
    assert_eq!(Rc::strong_count(&leaf), 1);
}
