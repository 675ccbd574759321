//! What holds of every tree, recovered or not.

use ll_gen::{Node, Tree, TreeKind, WalkEvent};

pub fn check<K: TreeKind>(tree: &Tree<'_, K>) {
    let text: Vec<u8> = tree.tokens().flat_map(|token| token.text().as_ref()).copied().collect();
    assert_eq!(text, tree.text().as_ref(), "the tokens of {tree} are not the input");

    let (mut pending, mut walk) = (vec![tree.root()], tree.walk());
    while let Some(node) = pending.pop() {
        assert_eq!(Some(node), walk.next(), "the walk of {tree} is not in pre-order");
        check_children(node);
        pending.extend(node.children().collect::<Vec<_>>().into_iter().rev());
    }
    assert_eq!(walk.next(), None);
    check_events(tree);
    for token in tree.tokens().filter(|token| !token.span().is_empty()) {
        for offset in [token.span().start, token.span().end - 1] {
            assert_eq!(tree.token_at(offset), Some(token), "in {tree}");
        }
    }
    assert_eq!(tree.token_at(text.len()), None);
}

/// Each node is entered inside its parent, in the order of the walk, and is left again.
fn check_events<K: TreeKind>(tree: &Tree<'_, K>) {
    let (mut open, mut walk) = (Vec::new(), tree.walk());
    for event in tree.root().events() {
        match event {
            WalkEvent::Enter(node) => {
                assert_eq!((Some(node), node.parent()), (walk.next(), open.last().copied()));
                open.push(node);
            }
            WalkEvent::Leave(node) => assert_eq!(open.pop(), Some(node), "in {tree}"),
        }
    }
    assert_eq!((open.pop(), walk.next()), (None, None));
}

/// Children follow one another without gaps, and fill their parent's span.
fn check_children<K: TreeKind>(node: Node<'_, K>) {
    let children: Vec<_> = node.children().collect();
    assert!(children.iter().all(|child| child.parent() == Some(node)), "in {node}");
    for (index, child) in children.iter().enumerate() {
        assert_eq!(child.prev_sibling(), children[..index].last().copied(), "in {node}");
        assert_eq!(child.next_sibling(), children.get(index + 1).copied(), "in {node}");
    }
    assert!(children.is_sorted_by(|a, b| a.span().end == b.span().start), "in {node}");
    let mut solid = children.iter().filter(|child| !child.is_skip() && !child.span().is_empty());
    assert!(
        solid.all(|it| node.span().start <= it.span().start && it.span().end <= node.span().end)
    );
    if node.parent().is_some() {
        let mut tokens = node.tokens().filter(|token| *token != node).peekable();
        assert!(tokens.peek().is_none_or(|first| !first.is_skip()), "{node} starts with a skip");
        assert!(tokens.last().is_none_or(|last| !last.is_skip()), "{node} ends with a skip");
    }
}
