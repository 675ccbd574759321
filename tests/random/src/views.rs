//! Takes down what the views of a tree give.

use ll_gen::{Node, Tree, TreeKind};
use ll_gen_oracle::views::Account;

/// What the generated `call` has found for one node.
pub struct Calls<'a, K: TreeKind> {
    children: Vec<Node<'a, K>>,
    casts: Vec<Node<'a, K>>,
    account: Account,
}

pub type Call<K> = for<'a> fn(Node<'a, K>, &mut Calls<'a, K>);

/// One for each rule's node, in pre-order.
pub fn accounts<K: TreeKind>(tree: &Tree<'_, K>, call: Call<K>) -> Vec<Account> {
    let mut accounts = Vec::new();
    for node in tree.walk() {
        let children = node.children().filter(|it| !it.is_skip() && !it.is_error()).collect();
        let mut calls = Calls { children, casts: Vec::new(), account: Account::default() };
        call(node, &mut calls);
        let rule = (!node.is_token() && !node.is_error()).then_some(node);
        assert_eq!(calls.casts, rule.as_slice(), "the views of {node:?} in {tree}");
        calls.account.methods.retain(|_, children| !children.is_empty());
        accounts.extend(rule.map(|_| calls.account));
    }
    accounts
}

impl<'a, K: TreeKind> Calls<'a, K> {
    pub fn cast(&mut self, syntax: Node<'a, K>) {
        self.casts.push(syntax);
    }

    pub fn variant(&mut self, name: &str) {
        self.account.variant = Some(name.to_owned());
    }

    /// What the variant of a single rule holds.
    pub fn child(&mut self, rule: &str, child: Node<'a, K>) {
        assert_eq!((&self.children[..], child.name()), (&[child][..], rule));
    }

    /// An enum and its variant may both have the method.
    pub fn method(&mut self, name: &str, given: Vec<Node<'a, K>>) {
        let place = |node| self.children.iter().position(|it| it == node).expect("it is no child");
        let places = Vec::from_iter(given.iter().map(place));
        assert_eq!(*self.account.methods.entry(name.to_owned()).or_insert(places.clone()), places);
    }
}
