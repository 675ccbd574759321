//! A derivation tree, stored flat so that nothing recurses on its depth.

use ll_gen_analysis::program::{Program, Symbol};

/// The vertices in preorder, which is the order of a leftmost derivation. The root is first.
pub struct Derivation(pub Vec<Vertex>);

#[derive(Clone, Copy)]
pub struct Vertex {
    pub symbol: Symbol,
    /// 0 for a token.
    pub production: usize,
    /// It covers the tokens of the input from `start` up to `end`.
    pub start: usize,
    pub end: usize,
    /// The index of the first vertex that is not below it.
    pub past: usize,
}

impl Derivation {
    /// `steps` derive `length` tokens, and have the last step first.
    pub(super) fn new(program: &Program, steps: &[(Symbol, usize)], length: usize) -> Self {
        let (mut vertices, mut siblings) = (Vec::new(), Vec::<Vertex>::new());
        let mut start = length;
        for &(symbol, production) in steps {
            let (mut end, mut past) = (start, steps.len() - vertices.len());
            match symbol {
                Symbol::Token(_) => start -= 1,
                Symbol::Nonterminal(nonterminal) => {
                    let steps = &program.nonterminals[nonterminal].productions[production].steps;
                    for _ in program.symbols(steps) {
                        let child = siblings.pop().expect("each symbol was derived");
                        (end, past) = (child.end, child.past);
                    }
                }
            }
            let vertex = Vertex { symbol, production, start, end, past };
            siblings.push(vertex);
            vertices.push(vertex);
        }
        vertices.reverse();
        Self(vertices)
    }

    pub fn children(&self, parent: usize) -> Vec<usize> {
        let (mut children, mut next) = (Vec::new(), parent + 1);
        while next < self.0[parent].past {
            children.push(next);
            next = self.0[next].past;
        }
        children
    }
}
