//! Sets of tokens, some like those of real languages and the rest random, and grammars that
//! show how they are lexed.

use std::fmt::Write;

use ll_gen_codegen::lexer::FaultKind;
use ll_gen_oracle::Rng;

use crate::expression::Expression;

/// In order of declaration: the subjects, their selectors, and the skips.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub tokens: Vec<Token>,
    pub subjects: usize,
    pub bytes: bool,
    pub ignore_case: bool,
    pub unicode_case: bool,
    seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub body: Expression,
    /// A predicate after the body.
    pub guard: Option<Expression>,
    /// The closer, and whether the token nests.
    pub closer: Option<(&'static str, bool)>,
    /// A predicate after the closer.
    pub after: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// Each subject comes after its own selector, so one byte settles every choice.
    Fused,
    /// Subjects come in any order.
    Tokens,
    /// Each selector allows some of the subjects.
    Contextual,
}

/// Subjects, then skips, with a blank between tokens. A literal starts with `'`.
const REALISTIC: &[(&str, &str)] = &[
    (
        r#"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)? "([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-f]{4})*" 'true '- '."#,
        r"[\x20\t\r\n]+",
    ),
    (r"[\p{XID_Start}_]\p{XID_Continue}* 'if 'in 'int 'é 'éa \d+ '/ '/=", r"\s+ //[^\n]*"),
    (r"'x x+y '. '... [0-9]+(\.[0-9]+)? '/ '*", r"/\*([^*]|\*+[^*/])*\*+/ \x20"),
    (r"[A-Za-z_-][\w-]* [0-9](_?[0-9])* [0-9]{2}:[0-9]{2} [0-9]+\.[0-9]+ 'nan '[ '[[", r"\x20+"),
    (r"[^<>\p{Cc}]+ '< '<< '</ [a-z]+ <[^\u{2028}>]> '→ '←", r"\n"),
    (r"[ab]{1,60}c (ab)*c [acegikmoqsuwy!#%]+ a{52}", r"\x20+"),
];

pub const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "b",
    "c",
    "-",
    "[ab]",
    "[a-c]",
    "[b-z]",
    "[A-Z]",
    "(?u:é)",
    "(?u:€)",
    r"[^a\x00-\x20]",
    r"[^bc\x00-\x20]",
    r"[^-\x00-\x20]",
    r"(?u:[aé])",
    r"(?u:[^a€\x00-\x20])",
    r"(?u:[α-ω😀])",
];
pub const LETTERS: &[&str] = &["a", "a", "b", "b", "c", "-", "B", "é", "€"];

/// Seeds for so many vocabularies of plain patterns, and for so many with expressions.
pub fn seeds(plain: usize, expressions: usize) -> Vec<(u64, bool)> {
    let seeds = |count: usize, flag| ll_gen_oracle::seeds(count as _).map(move |seed| (seed, flag));
    seeds(plain, false).chain(seeds(expressions, true)).collect()
}

impl Vocabulary {
    pub fn new(seed: u64, expressions: bool) -> Self {
        let rng = &mut Rng::new(seed);
        let realistic = REALISTIC.get(seed as usize).filter(|_| !expressions);
        let bytes = realistic.is_none() && rng.percent(25);
        let unicode_case = expressions && rng.percent(25);
        let ignore_case = unicode_case || rng.percent(25);
        let attributes = attributes(bytes, ignore_case, unicode_case);
        let (mut subjects, mut skips) = match realistic {
            Some((subjects, skips)) => (listed(subjects), listed(skips)),
            None if expressions => random_expressions(rng, &attributes),
            None => random_tokens(rng),
        };
        let mut seen = Vec::new();
        let mut is_new = |token: &Token| {
            seen.push(format!("{:?}", (&token.body, &token.guard)).to_lowercase());
            !seen[..seen.len() - 1].contains(&seen[seen.len() - 1])
        };
        subjects.retain(&mut is_new);
        skips.retain(&mut is_new);
        let selectors = (0..subjects.len()).map(|index| literal(char::from(14 + index as u8)));
        Self {
            subjects: subjects.len(),
            tokens: subjects.into_iter().chain(selectors).chain(skips).collect(),
            bytes,
            ignore_case,
            unicode_case,
            seed,
        }
    }

    pub fn is_skip(&self, token: usize) -> bool {
        token >= 2 * self.subjects
    }

    /// The subjects that may follow the selector of this one.
    pub fn choices(&self, subject: usize, mode: Mode) -> Vec<usize> {
        let mut rng = Rng::new(self.seed * 100 + subject as u64);
        let allows = |&other: &usize| other == subject || mode != Mode::Fused && rng.percent(40);
        (0..self.subjects).filter(allows).collect()
    }

    /// A grammar whose parser logs each subject that it takes.
    pub fn grammar(&self, name: &str, mode: Mode) -> String {
        let mut text = String::from("#[allow(shadowed_token, unused_token, ascii_case)] ");
        text += &attributes(self.bytes, self.ignore_case, self.unicode_case);
        if mode == Mode::Contextual {
            text += "#[contextual]";
        }
        writeln!(text, "grammar {name}(log: &mut Vec<(usize, ll_gen::Span)>);").unwrap();
        for (index, token) in self.tokens.iter().enumerate() {
            let keyword = if self.is_skip(index) { "skip" } else { "token" };
            let source = token.source(&mut text);
            writeln!(text, "{keyword} T{index} = {source};").unwrap();
        }
        let logged = |subject| format!("@at:T{subject} => {{ log.push(({subject}, at)) }}");
        let alternatives: Vec<_> = (0..self.subjects)
            .map(|subject| {
                let choices: Vec<_> = self.choices(subject, mode).into_iter().map(logged).collect();
                let selected = format!(
                    "_s:T{} v:({}) => {{ v }}",
                    self.subjects + subject,
                    choices.join(" | ")
                );
                if mode == Mode::Tokens { logged(subject) } else { selected }
            })
            .collect();
        // A choice that the first byte does not settle keeps the parser from being fused.
        let other =
            if mode == Mode::Tokens { r#"pub other = "\x01\x01" | "\x01\x02";"# } else { "" };
        writeln!(text, "pub all = one*;\none = {};\n{other}", alternatives.join("\n    | "))
            .unwrap();
        text
    }
}

fn attributes(bytes: bool, ignore_case: bool, unicode_case: bool) -> String {
    let case = if unicode_case { "#[ignore_case(unicode)]" } else { "#[ignore_case]" };
    [if bytes { "#[bytes]" } else { "" }, if ignore_case { case } else { "" }].concat()
}

impl Token {
    pub fn literal(&self) -> Option<&str> {
        if let Expression::Literal(text) = &self.body { Some(text) } else { None }
    }

    /// Adds the declarations of its fragments to `grammar`.
    fn source(&self, grammar: &mut String) -> String {
        let mut source =
            |it: Option<&Expression>| it.map_or(String::new(), |it| it.source(grammar));
        let open = format!("{} {}", source(Some(&self.body)), source(self.guard.as_ref()));
        match self.closer {
            Some((closer, true)) => format!("{open} nested {closer:?}"),
            Some((closer, false)) => {
                format!("{open} until {closer:?} {}", source(self.after.as_ref()))
            }
            None => open,
        }
    }
}

fn plain(body: Expression) -> Token {
    Token { body, guard: None, closer: None, after: None }
}

fn literal(text: impl Into<String>) -> Token {
    plain(Expression::Literal(text.into()))
}

fn regex(text: impl Into<String>) -> Token {
    plain(Expression::Regex(text.into()))
}

fn listed(tokens: &str) -> Vec<Token> {
    tokens.split(' ').map(|text| text.strip_prefix('\'').map_or(regex(text), literal)).collect()
}

fn random_tokens(rng: &mut Rng) -> (Vec<Token>, Vec<Token>) {
    let subjects = (0..rng.within(2..=6)).map(|_| random_token(rng)).collect();
    let mut skips = vec![regex(*rng.pick(&[r"\x20+", r"\x20", r"\s+"]))];
    if rng.percent(30) {
        skips.push(random_token(rng));
    }
    (subjects, skips)
}

fn random_expressions(rng: &mut Rng, attributes: &str) -> (Vec<Token>, Vec<Token>) {
    let mut subjects = vec![random_token(rng)];
    subjects.extend((0..rng.within(2..=4)).map(|_| random_expression(rng, attributes)));
    let mut skips = vec![regex(r"\x20+")];
    if rng.percent(30) {
        skips.push(random_expression(rng, attributes));
    }
    if rng.percent(40) {
        // This many large classes make the lexer read stand-ins.
        skips.push(regex(r"\x02(?u:\w){12}"));
    }
    (subjects, skips)
}

/// Whether an expression matches anything is too hard to see here, so the generator is asked.
fn random_expression(rng: &mut Rng, attributes: &str) -> Token {
    loop {
        let mut token = match rng.below(10) {
            0..3 => literal((0..rng.within(1..=2)).map(|_| *rng.pick(LETTERS)).collect::<String>()),
            3..7 => {
                plain(Expression::Sequence(vec![Expression::leaf(rng), Expression::random(rng, 2)]))
            }
            _ => plain(Expression::Choice(vec![Expression::random(rng, 3), Expression::leaf(rng)])),
        };
        let predicate = |rng: &mut Rng| {
            let depth = rng.below(3);
            rng.percent(60).then(|| Expression::predicate(rng, depth))
        };
        token.guard = predicate(rng);
        if rng.percent(20) {
            let nested = token.literal().is_some() && rng.percent(50);
            token.closer = Some((*rng.pick(&["b", "ab", "é", "És"]), nested));
            token.after = predicate(rng).filter(|_| !nested);
        }
        let mut declarations = String::new();
        let source = token.source(&mut declarations);
        let text = format!("{attributes} grammar g; {declarations} token T = {source}; pub s = T;");
        let grammar = ll_gen_codegen::read_grammar(&text).unwrap_or_else(|_| panic!("{text}"));
        match ll_gen_codegen::lexer::build(&grammar).map_err(|faults| faults[0].kind.clone()) {
            Ok(_) => return token,
            Err(FaultKind::MatchesEmpty | FaultKind::MatchesNothing) => {}
            Err(fault) => panic!("{fault:?} in {text}"),
        }
    }
}

fn random_token(rng: &mut Rng) -> Token {
    let mut token = if rng.percent(40) {
        literal((0..rng.within(1..=3)).map(|_| *rng.pick(LETTERS)).collect::<String>())
    } else {
        // The atom keeps it from matching the empty string.
        let (atom, rest) = (*rng.pick(ATOMS), random_pattern(rng, 3));
        regex(if rng.percent(70) { format!("{atom}{rest}") } else { format!("{rest}{atom}") })
    };
    if rng.percent(12) {
        token.closer = Some((
            *rng.pick(&["b", "ab", "aab", "é"]),
            token.literal().is_some() && rng.percent(50),
        ));
    }
    token
}

fn random_pattern(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 || rng.percent(25) {
        return format!("{}{}", rng.pick(ATOMS), rng.pick(&["", "", "*", "+"]));
    }
    let (one, other) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    match rng.below(4) {
        0 => format!("({one}|{other})"),
        1 => format!("({one}){}", rng.pick(&["*", "+", "?", "{2}", "{0,3}"])),
        _ => one + &other,
    }
}
