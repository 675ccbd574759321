//! Sets of tokens, some like those of real languages and the rest random, and grammars that
//! show how they are lexed.

use std::fmt::Write;

use ll_gen_oracle::Rng;

/// In order of declaration: the subjects, their selectors, and the skips.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub tokens: Vec<Token>,
    pub subjects: usize,
    pub bytes: bool,
    pub ignore_case: bool,
    seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub text: String,
    pub literal: bool,
    /// The closer, and whether the token nests.
    pub closer: Option<(&'static str, bool)>,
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

const ATOMS: &[&str] = &[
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
const LETTERS: &[&str] = &["a", "a", "b", "b", "c", "-", "B", "é", "€"];

impl Vocabulary {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::new(seed);
        let realistic = REALISTIC.get(seed as usize);
        let (mut subjects, mut skips) = match realistic {
            Some((subjects, skips)) => (listed(subjects), listed(skips)),
            None => random_tokens(rng),
        };
        let mut seen = Vec::new();
        let mut is_new = |token: &Token| {
            seen.push(token.text.to_lowercase());
            !seen[..seen.len() - 1].contains(&token.text.to_lowercase())
        };
        subjects.retain(&mut is_new);
        skips.retain(&mut is_new);
        let selectors = (0..subjects.len()).map(|index| literal(char::from(14 + index as u8)));
        Self {
            subjects: subjects.len(),
            tokens: subjects.into_iter().chain(selectors).chain(skips).collect(),
            bytes: realistic.is_none() && rng.percent(25),
            ignore_case: rng.percent(25),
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
        let mut text = String::from("#[allow(shadowed_token, unused_token)] ");
        let contextual = mode == Mode::Contextual;
        let flags =
            [("bytes", self.bytes), ("ignore_case", self.ignore_case), ("contextual", contextual)];
        for (flag, _) in flags.into_iter().filter(|&(_, set)| set) {
            write!(text, "#[{flag}] ").unwrap();
        }
        writeln!(text, "grammar {name}(log: &mut Vec<(usize, ll_gen::Span)>);").unwrap();
        for (index, token) in self.tokens.iter().enumerate() {
            let keyword = if self.is_skip(index) { "skip" } else { "token" };
            writeln!(text, "{keyword} T{index} = {};", token.source()).unwrap();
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

impl Token {
    fn source(&self) -> String {
        let text = &self.text;
        let open = if self.literal { format!("{text:?}") } else { format!("r#\"{text}\"#") };
        match self.closer {
            Some((closer, true)) => format!("{open} nested {closer:?}"),
            Some((closer, false)) => format!("{open} until {closer:?}"),
            None => open,
        }
    }
}

fn literal(text: impl Into<String>) -> Token {
    Token { text: text.into(), literal: true, closer: None }
}

fn regex(text: impl Into<String>) -> Token {
    Token { text: text.into(), literal: false, closer: None }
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

fn random_token(rng: &mut Rng) -> Token {
    let mut token = if rng.percent(40) {
        literal((0..rng.within(1..=3)).map(|_| *rng.pick(LETTERS)).collect::<String>())
    } else {
        // The atom keeps it from matching the empty string.
        let (atom, rest) = (*rng.pick(ATOMS), random_pattern(rng, 3));
        regex(if rng.percent(70) { format!("{atom}{rest}") } else { format!("{rest}{atom}") })
    };
    if rng.percent(12) {
        token.closer =
            Some((*rng.pick(&["b", "ab", "aab", "é"]), token.literal && rng.percent(50)));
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
