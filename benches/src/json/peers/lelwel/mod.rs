//! lelwel, over logos. It always makes a syntax tree; helper rules and white space are left out.

mod parser;

use parser::{Cst, Node, NodeRef, Parser, Rule};

use super::lexer::Token;
use crate::json::Output;

pub fn validate(text: &str) -> Option<()> {
    tree(text).map(drop)
}

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let tree = tree(text)?;
    tree.children(NodeRef::ROOT).find_map(|node| value(&tree, node))
}

fn tree(text: &str) -> Option<Cst<'_>> {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    errors.is_empty().then_some(tree)
}

/// `None` for punctuation.
fn value<'a, O: Output<'a>>(tree: &Cst<'a>, node: NodeRef) -> Option<O> {
    Some(match tree.get(node) {
        Node::Token(Token::Null, _) => O::null(),
        Node::Token(Token::True, _) => O::boolean(true),
        Node::Token(Token::False, _) => O::boolean(false),
        Node::Token(Token::Number, span) => O::number(tree.span_text(span)),
        Node::Token(Token::String, span) => O::string(tree.span_text(span)),
        Node::Rule(Rule::Array, _) => {
            O::array(tree.children(node).filter_map(|item| value(tree, item)).collect())
        }
        Node::Rule(Rule::Object, _) => {
            let mut children = tree.children(node);
            let members = std::iter::from_fn(|| {
                let (name, _) = children.find_map(|name| tree.match_token(name, Token::String))?;
                Some((O::name(name), children.find_map(|member| value(tree, member))?))
            });
            O::object(members.collect())
        }
        _ => return None,
    })
}
