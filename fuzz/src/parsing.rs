//! What holds of a tree grammar on any input.

use ll_gen::{Error, ErrorKind, Recovered, Tree, TreeKind};

/// There is always a tree, it is lossless, and recovery finds the error that a plain parse does.
pub fn parses_agree<K: TreeKind>(
    input: &[u8],
    plain: Result<Tree<'_, K>, Error>,
    recovered: &Recovered<Tree<'_, K>>,
) {
    let tree = recovered.value.as_ref().expect("recovery gives a tree");
    assert!(tree.tokens().flat_map(|token| token.text().as_ref()).eq(input));
    for node in tree.walk() {
        assert!(node.children().all(|child| child.parent() == Some(node)));
        assert_eq!(node.text().as_ref(), &input[node.span().range()]);
    }
    // Each snippet costs a pass over its line, so one stands for all.
    if let Some(error) = recovered.errors.last() {
        assert!(error.render("input", input).contains('^'));
    }
    match plain {
        Ok(plain) => assert!(recovered.errors.is_empty() && plain.to_string() == tree.to_string()),
        Err(error) if error.kind() == ErrorKind::TooDeep => assert!(!recovered.errors.is_empty()),
        Err(error) => {
            // A mode that is never closed is reported where it opens, which may be earlier.
            let mut errors = recovered.errors.iter();
            let first = errors.find(|it| it.span().start >= error.span().start);
            assert_eq!(first.map(ToString::to_string), Some(error.to_string()));
            let earlier = recovered.errors.iter().filter(|it| it.span().start < error.span().start);
            assert!(earlier.map(Error::kind).all(|kind| kind == ErrorKind::UnclosedToken));
        }
    }
}
