//! Errors and recovery pass valid input with the predictive parser, and must give just what the
//! general parser gives alone.

use ll_gen::__private::{Builder, END, Input, KindInfo, Lexicon, RepairedStream, Syntax};
use ll_gen::TreeKind;
use ll_gen_codegen::emit::kind::Kinds;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{check, emit, recognizer};
use ll_gen_oracle::{Rng, seeds};

const OPERATORS: &str = r#"
    #[tree] #[lookahead(2)] grammar g;
    skip r"\s+"; token NAME = r"[a-z]+"; token STRING = r"'[^'\n]*'";
    pub block = statement*;
    statement = NAME ":" | "let" NAME "=" e ";" | "while" e "do" block "end" | "do" block "end" | NAME "(" e* % "," ")" ERROR;
    e = NAME | STRING | "(" e ")" | "-" e | e "+" e | e "<" e | e "[" e "]";
    precedence e { nonassoc "<"; left "+"; prefix "-"; postfix "["; }
"#;
const OPERATORS_TEXT: &str =
    "let a = -(b + c[d < e]) + 's';\nwhile a < b do f(a, (b)) l: do g() let x = y; end end\n";

const BLOCKS: &str = r#"
    #[tree] #[ordered] grammar g;
    lines { newline NEWLINE; indent INDENT DEDENT; except inside "(" ")"; }
    skip r"[ \n]+"; skip r"//[^\n]*"; token NAME = r"[a-z]+"; soft NAME "with";
    token QUOTE = "'" -> push(text); token END_FIELD = "}" -> pop;
    mode text { token CHARS = r"[^'{]+"; token FIELD = "{" -> push(main); token CLOSE = "'" -> pop; }
    pub file = statement*;
    statement = target "=" e NEWLINE | "with" e ":" block | !(NAME "!") e NEWLINE | NAME "!" NEWLINE;
    block = NEWLINE INDENT statement+ DEDENT;
    target = NAME | "(" target+ % "," ")";
    e = term "+" e | term;
    term = NAME | "(" e+ % "," ")" | QUOTE (CHARS | FIELD e "}")* CLOSE;
"#;
const BLOCKS_TEXT: &str = "(a, (b, c)) = 'x{a + 'y'}z'\nwith a: // why\n  with = (a,\n b)\n  with b:\n    (a, b) + c\n  go!\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Kind(u16);

impl TreeKind for Kind {
    type Text = [u8];
}

struct Tables {
    lexicon: Lexicon<'static>,
    syntax: Syntax<'static>,
    kinds: &'static [KindInfo<Kind>],
}

impl Tables {
    fn new(text: &str) -> Self {
        let checked = check(&Source::new("g.llg", text));
        let (Some(grammar), Some(parser)) = (checked.grammar, checked.parser) else {
            panic!("{:#?}", checked.diagnostics)
        };
        let modes =
            Vec::from_iter(parser.lexers.iter().map(|it| Lexicon::new(it.table().leak()))).leak();
        let mut lexicon = modes[0];
        if !grammar.context.is_empty() {
            lexicon = lexicon.with_context(&modes[1..], emit::context::table(&grammar).leak());
        }
        let kinds = Vec::from_iter(
            (0..Kinds::new(&grammar).all().len() as u16).map(|it| KindInfo::new(Kind(it), "")),
        );
        Self {
            lexicon,
            syntax: Syntax::new(recognizer::table(&grammar, &parser.analysis).leak()),
            kinds: kinds.leak(),
        }
    }

    fn input<'a>(&'a self, text: &'a str, stride: Option<usize>) -> Input<'a> {
        Input::text(&self.lexicon, text.as_bytes()).with_stride(stride)
    }

    fn repair(&self, text: &str, stride: Option<usize>) -> RepairedStream {
        self.syntax.repair(0, self.input(text, stride), 40)
    }

    /// The first error, all errors, and each node of a tree that has the repaired tokens in its root.
    fn results(&self, text: &str, stride: Option<usize>) -> Vec<String> {
        let (repaired, mut builder) =
            (self.repair(text, stride), Builder::new(text.len()).unwrap());
        let start = builder.checkpoint();
        for token in (0..).map_while(|number| repaired.get(number)).filter(|it| it.token != END) {
            builder.token(token.token, token.span.end);
        }
        builder.node(self.kinds.len() as u16 - 1, start);
        let built = repaired.is_sentence().then_some(Ok(builder));
        let recovered = repaired.recovered_tree(built, &self.lexicon, text.as_bytes(), self.kinds);
        let first = self.syntax.first_error(0, self.input(text, stride));
        let errors = first.iter().chain(&recovered.errors).map(|it| it.render("input", text));
        let tree = recovered.value.unwrap();
        errors.chain(tree.walk().map(|node| format!("{node:?} {}", node.is_missing()))).collect()
    }
}

fn languages() -> [(Tables, &'static str); 3] {
    [
        (Tables::new(&OPERATORS.replace("ERROR", "")), OPERATORS_TEXT),
        (Tables::new(&OPERATORS.replace("ERROR", "| error ';'")), OPERATORS_TEXT),
        (Tables::new(BLOCKS), BLOCKS_TEXT),
    ]
}

#[test]
fn errors_and_repairs_are_those_of_the_general_parser() {
    for (tables, valid) in languages() {
        for seed in seeds(25) {
            let (mut text, rng) = (valid.repeat(8), &mut Rng::new(seed));
            for _ in 0..rng.within(1..=3) {
                let (at, from) = (rng.below(text.len() - 4), rng.below(valid.len() - 4));
                text.replace_range(at..at + rng.below(4), &valid[from..from + rng.below(4)]);
            }
            let (right, got) = (tables.results(&text, None), tables.results(&text, Some(1)));
            let difference = right.iter().zip(&got).find(|(right, got)| right != got);
            assert_eq!((difference, got.len()), (None, right.len()), "seed {seed}:\n{text}");
        }
    }
}

ll_gen::ll_grammar! {
    #[tree]
    grammar lists;
    skip " ";
    token NAME = r"[a-z]+";
    pub all = item*;
    item = NAME | "(" item* ")";
}

#[test]
fn a_tree_is_the_same_around_errors_however_long_the_valid_text() {
    let shown = |count| {
        let text = format!("\u{feff}{0}? {0}(a ? b", "(a (b)) c ".repeat(count));
        let ll_gen::Recovered { value, errors, .. } = lists::recover_all(&text);
        let tree = value.unwrap();
        assert_eq!(String::from_iter(tree.tokens().map(ll_gen::Node::text)), text);
        let valid = r#" (item "(" (item "a") (item "(" (item "b") ")") ")") (item "c")"#;
        assert_eq!(tree.to_string().matches(valid).count(), 2 * count);
        (
            tree.to_string().replace(valid, ""),
            Vec::from_iter(errors.iter().map(|it| it.message().to_owned())),
        )
    };
    assert_eq!(shown(300), shown(1));
}

#[test]
fn the_general_parser_reads_only_the_tokens_near_an_error() {
    for (tables, valid) in languages() {
        let text = format!("{0}) {0}) {0}", valid.repeat(100));
        let repaired = tables.syntax.repair(0, Input::text(&tables.lexicon, text.as_bytes()), 40);
        assert!(repaired.is_sentence() && repaired.get(9000).is_some());
        assert!(repaired.tokens().len() < 600, "{}", repaired.tokens().len());
    }
}

#[test]
fn a_bracket_that_was_passed_is_named_and_nesting_is_limited() {
    let tables = Tables::new(&OPERATORS.replace("ERROR", ""));
    let unclosed = format!("l: let a = ({}b;", "b + (c) + ".repeat(100));
    let nested = format!("{}let a = {}b;", "l: ".repeat(100), "(".repeat(200));
    for (text, says) in [(unclosed, "still open"), (nested, "deep")] {
        let got = tables.results(&text, Some(8));
        assert!(got[..2].concat().contains(says), "{}", got[..2].concat());
        assert_eq!(got, tables.results(&text, None));
    }
}
