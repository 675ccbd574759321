//! Random modes and line rules, with a plain reference for them.
//!
//! The reference works in passes over whole lists: it lexes, then decides which line ends count,
//! and then measures indentation.

use ll_gen_oracle::Rng;

/// A token is a literal, or a run of some characters if it starts with `[`.
const PATTERNS: [&str; 10] = ["a", "ab", "[ab]", "[bc]", "(", ")", "{", "}", "'", "."];
const SKIPS: [&str; 4] = ["[ \t\r\n]", "[ \t]", "\\\n", "#"];

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Stay,
    Pop,
    Push(usize),
    Switch(usize),
}

struct Member {
    name: String,
    pattern: &'static str,
    action: Action,
}

#[derive(Default)]
struct Lines {
    indents: bool,
    /// An opener, a closer, and whether line ends count inside.
    brackets: Vec<(String, String, bool)>,
    after: Vec<String>,
    only_after: bool,
    before: Vec<String>,
    hidden_in: Vec<String>,
}

pub struct Language {
    modes: Vec<Vec<Member>>,
    lines: Option<Lines>,
}

/// A token's name, start and end. The names of skips start with `S`.
pub type Lexed = (String, usize, usize);

impl Language {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::new(seed);
        let count = rng.within(1..=3);
        let mut modes = Vec::from_iter((0..count).map(|mode| members(rng, mode, count)));
        // A grammar that pushes must pop, and the other way round.
        modes[0].push(Member {
            name: "PUSH".into(),
            pattern: "<",
            action: Action::Push(count - 1),
        });
        modes[count - 1].push(Member { name: "POP".into(), pattern: ">", action: Action::Pop });
        let lines = rng.percent(75).then(|| lines(rng, &modes[0]));
        Self { modes, lines }
    }

    pub fn grammar(&self, name: &str) -> String {
        let mode_name = |mode| if mode == 0 { "main".to_owned() } else { format!("m{mode}") };
        let mut text = format!("#[tree] grammar {name}; pub all = .*;\n");
        for (mode, members) in self.modes.iter().enumerate() {
            let declarations =
                String::from_iter(members.iter().map(|Member { name, pattern, action }| {
                    let keyword = if name.starts_with('S') { "skip" } else { "token" };
                    let is_run = pattern.starts_with('[');
                    let pattern = if is_run {
                        format!("r\"{}+\"", pattern.escape_default())
                    } else {
                        format!("{pattern:?}")
                    };
                    let action = match *action {
                        Action::Stay => String::new(),
                        Action::Pop => " -> pop".to_owned(),
                        Action::Push(mode) => format!(" -> push({})", mode_name(mode)),
                        Action::Switch(mode) => format!(" -> switch({})", mode_name(mode)),
                    };
                    format!("{keyword} {name} = {pattern}{action};\n")
                }));
            text += &if mode == 0 {
                declarations
            } else {
                format!("mode m{mode} {{\n{declarations}}}\n")
            };
        }
        text.extend(self.lines.iter().map(Lines::block));
        text
    }

    /// An input that mostly follows the modes, and that closes those that are open if it can.
    pub fn input(&self, rng: &mut Rng) -> String {
        let mut input = String::new();
        for _ in 0..rng.below(60) {
            let Ok((_, stack)) = self.lex(&input) else { return input };
            let pattern = rng.pick(&self.modes[stack[stack.len() - 1]]).pattern;
            input += match pattern.strip_prefix('[') {
                _ if self.modes[stack[stack.len() - 1]][0].pattern == SKIPS[0]
                    && rng.percent(25) =>
                {
                    rng.pick::<&str>(&["\n", "\n", "\r\n", "\r", "\n ", "\n ", "\n  ", "\n\t"])
                }
                Some(run) => &run[..1],
                None => pattern,
            };
        }
        while let Ok((_, stack)) = self.lex(&input)
            && let [_, .., mode] = stack[..]
            && let Some(closer) =
                self.modes[mode].iter().find(|it| it.action == Action::Pop && it.pattern == ">")
        {
            input += closer.pattern;
        }
        input
    }

    /// All tokens and skips, or where the first error starts.
    pub fn tokens(&self, input: &str) -> Result<Vec<Lexed>, usize> {
        let lexed = self.lex(input);
        let (tokens, fault) = match lexed {
            Ok((tokens, stack)) if stack.len() == 1 => (tokens, None),
            Ok((tokens, _)) => (tokens.clone(), self.opener(&tokens)),
            Err((mut tokens, at)) => {
                let opener = self.opener(&tokens).filter(|_| input[at..].starts_with(['\r', '\n']));
                tokens.push(("INVALID".into(), at, at + 1));
                (tokens, opener.or(Some(at)))
            }
        };
        let tokens = match &self.lines {
            Some(lines) => lines.lay_out(input, &tokens)?,
            None => tokens,
        };
        fault.map_or(Ok(tokens), Err)
    }

    /// Where the innermost mode that is open after these tokens was pushed.
    fn opener(&self, tokens: &[Lexed]) -> Option<usize> {
        let (mut stack, mut openers) = (vec![0], Vec::new());
        for (name, start, _) in tokens {
            let member = self.modes[stack[stack.len() - 1]].iter().find(|it| it.name == *name)?;
            member.action.run(&mut stack);
            openers.resize(stack.len() - 1, *start);
        }
        openers.pop()
    }

    /// The tokens and the modes at the end, or the tokens before text that makes none.
    #[allow(clippy::type_complexity)]
    fn lex(&self, input: &str) -> Result<(Vec<Lexed>, Vec<usize>), (Vec<Lexed>, usize)> {
        let (mut tokens, mut stack, mut at) = (Vec::new(), vec![0], 0);
        while at < input.len() {
            let rest = &input[at..];
            let rank = |member: &Member| match member.pattern.strip_prefix('[') {
                Some(run) => {
                    (rest.len() - rest.trim_start_matches(|it| run.contains(it)).len(), false)
                }
                None => {
                    (if rest.starts_with(member.pattern) { member.pattern.len() } else { 0 }, true)
                }
            };
            let best = self.modes[stack[stack.len() - 1]].iter().rev().max_by_key(|it| rank(it));
            let Some(best) = best.filter(|it| rank(it).0 > 0) else { return Err((tokens, at)) };
            tokens.push((best.name.clone(), at, at + rank(best).0));
            at += rank(best).0;
            best.action.run(&mut stack);
        }
        Ok((tokens, stack))
    }
}

impl Action {
    fn run(self, stack: &mut Vec<usize>) {
        let last = stack.len() - 1;
        match self {
            Self::Pop if last > 0 => stack.truncate(last),
            Self::Push(mode) => stack.push(mode),
            Self::Switch(mode) => stack[last] = mode,
            _ => {}
        }
    }
}

/// A name mostly has the same pattern in all modes. The first member of `main` skips line ends.
fn members(rng: &mut Rng, mode: usize, modes: usize) -> Vec<Member> {
    let (mut members, shift) = (Vec::new(), usize::from(rng.percent(30)));
    let skips = SKIPS.iter().enumerate().map(|(number, &it)| (format!("S{number}"), it));
    let tokens =
        PATTERNS.iter().enumerate().map(|(number, &it)| (format!("T{}", number + shift), it));
    for (name, pattern) in skips.chain(tokens) {
        let action = match rng.below(if pattern.contains(' ') { 1 } else { 14 }) {
            1 => Action::Push(rng.below(modes)),
            2 | 3 => Action::Pop,
            4 => Action::Switch(rng.below(modes)),
            _ => Action::Stay,
        };
        if rng.percent(75) || pattern == "." || mode == 0 && members.is_empty() {
            members.push(Member { name, pattern, action });
        }
    }
    members
}

fn lines(rng: &mut Rng, main: &[Member]) -> Lines {
    let names = |start| {
        main.iter().map(|it| it.name.clone()).filter(move |it: &String| it.starts_with(start))
    };
    let mut lines =
        Lines { indents: rng.percent(60), only_after: rng.percent(25), ..Lines::default() };
    lines.after.extend(names('T').filter(|_| rng.percent(if lines.only_after { 70 } else { 15 })));
    lines.only_after &= !lines.after.is_empty();
    lines.before.extend(names('T').filter(|_| rng.percent(15)));
    lines.hidden_in.extend(names('S').skip(1).filter(|_| rng.percent(60)));
    for pair in Vec::from_iter(names('T').filter(|_| rng.percent(50))).chunks_exact(2) {
        lines.brackets.push((pair[0].clone(), pair[1].clone(), rng.percent(40)));
    }
    lines
}

impl Lines {
    fn block(&self) -> String {
        let clause = |words: &str, names: &[String]| {
            if names.is_empty() { String::new() } else { format!("{words} {};\n", names.join(" ")) }
        };
        let mut text = "lines {\nnewline NEWLINE;\n".to_owned();
        text += if self.indents { "indent INDENT DEDENT;\n" } else { "" };
        for (opener, closer, counts) in &self.brackets {
            text +=
                &format!("{} inside {opener} {closer};\n", if *counts { "also" } else { "except" });
        }
        text += &clause(if self.only_after { "only after" } else { "except after" }, &self.after);
        text + &clause("except before", &self.before)
            + &clause("except in", &self.hidden_in)
            + "}\n"
    }

    /// Adds the empty tokens, or gives the place of a line whose indentation is wrong.
    fn lay_out(&self, input: &str, lexed: &[Lexed]) -> Result<Vec<Lexed>, usize> {
        let (mut all, mut skips) = (Vec::new(), Vec::<Lexed>::new());
        let (mut open, mut levels) = (Vec::<&(String, String, bool)>::new(), vec![(0, 0)]);
        let mut previous: Option<&Lexed> = None;
        let end = ("END".to_owned(), input.len(), input.len());
        let is_cut_short = lexed.last().is_some_and(|it| it.0 == "INVALID");
        for token in lexed.iter().chain(Some(&end).filter(|_| !is_cut_short)) {
            if token.0.starts_with('S') {
                skips.push(token.clone());
                continue;
            }
            let (name, start, _) = token;
            let mut line = previous.is_none().then_some(0);
            for (skip, from, to) in &skips {
                let end = input[*from..*to].rfind(['\r', '\n']).map(|index| from + index + 1);
                // A hidden line end counts only where its skip is all of a line.
                if !self.hidden_in.contains(skip) || (line, end) == (Some(*from), Some(*to)) {
                    line = end.or(line);
                }
            }
            let is_free = open.last().is_none_or(|it| it.2);
            let may_end = previous.is_some_and(|it| self.after.contains(&it.0) == self.only_after);
            let ends = is_free
                && may_end
                && (name == "END" || line.is_some() && !self.before.contains(name));
            let behind = previous.map_or(0, |it| it.2);
            all.extend(ends.then(|| ("NEWLINE".into(), behind, behind)));
            let width = match line {
                _ if !self.indents || !is_free => None,
                _ if name == "END" => Some((0, 0)),
                Some(line) if ends || previous.is_none() => Some(width(&input[line..])),
                _ => None,
            };
            while width.is_some_and(|it| it.0 < levels[levels.len() - 1].0) {
                levels.pop();
                all.push(("DEDENT".into(), behind, behind));
                if width > Some((levels[levels.len() - 1].0, usize::MAX)) {
                    return Err(*start);
                }
            }
            all.append(&mut skips);
            let top = levels[levels.len() - 1];
            match width {
                Some(width) if width.0 > top.0 && width.1 > top.1 => {
                    levels.push(width);
                    all.push(("INDENT".into(), *start, *start));
                }
                Some(width) if width != top => return Err(*start),
                _ => {}
            }
            if open.last().is_some_and(|it| it.1 == *name) {
                open.pop();
            } else {
                open.extend(self.brackets.iter().find(|it| it.0 == *name));
            }
            all.extend((name != "END").then(|| token.clone()));
            previous = Some(token);
        }
        Ok(all)
    }
}

/// With tabs of eight columns, and of one.
fn width(line: &str) -> (usize, usize) {
    let margin = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    (margin.chars().fold(0, |at, it| if it == ' ' { at + 1 } else { at / 8 * 8 + 8 }), margin.len())
}
