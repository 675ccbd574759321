//! A random grammar with templates, flags and `#[inline]` parses as the plain grammar that this
//! module expands it to.

use ll_gen_oracle::{Rng, seeds};
use serde_json::Value;

use crate::folder::{Folder, is_valid, list};

const TOKENS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const HEAD: &str = "#[tree] #[ordered] #[allow(unused)] grammar g; skip ' ';
    token PLUS = '+'; token STAR = '*';
    token A = 'a'; token B = 'b'; token C = 'c'; token D = 'd';
    token E = 'e'; token F = 'f'; token G = 'g'; token H = 'h';\n";

#[derive(Clone, PartialEq)]
enum Item {
    Token(&'static str),
    Parameter(usize),
    /// The items and then the flags that a rule is given.
    Use(usize, Vec<Item>, Vec<Flag>),
    Group(Vec<Alternative>),
    Suffixed(Box<Item>, &'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Flag {
    Value(bool),
    /// It holds if this flag of the rule has this value.
    Own(usize, bool),
}

#[derive(Clone, PartialEq)]
struct Alternative {
    conditions: Vec<Flag>,
    items: Vec<Item>,
}

#[derive(Clone, Default)]
struct Rule {
    parameters: usize,
    flags: usize,
    is_inline: bool,
    has_block: bool,
    alternatives: Vec<Alternative>,
}

struct Maker {
    rng: Rng,
    rules: Vec<Rule>,
    own: usize,
}

impl Maker {
    fn rules(seed: u64) -> Vec<Rule> {
        let mut rng = Rng::new(seed);
        let mut rules = vec![Rule::default()];
        for _ in 0..rng.within(2..=3) {
            let (parameters, flags) = (rng.below(3), rng.below(3));
            let (is_inline, has_block) = (rng.percent(25), rng.percent(25));
            rules.push(Rule { parameters, flags, is_inline, has_block, alternatives: Vec::new() });
        }
        let mut maker = Self { rng, rules, own: 0 };
        for own in 0..maker.rules.len() {
            maker.own = own;
            maker.rules[own].alternatives = maker.body();
        }
        maker.rules
    }

    /// The first alternative is always there and uses only later rules, so every instance finishes.
    fn body(&mut self) -> Vec<Alternative> {
        let (own, rule) = (self.own, self.rules[self.own].clone());
        let mut items = vec![self.token(), self.item(2, false)];
        items.extend((own + 1 < self.rules.len()).then(|| self.use_of(own + 1, 2, false)));
        let mut alternatives = vec![Alternative { conditions: Vec::new(), items }];
        for _ in 0..self.rng.within(1..=2) {
            let first = if self.rng.percent(30) { self.use_of(own, 0, true) } else { self.token() };
            let items = vec![first, self.token(), self.item(2, true)];
            alternatives.push(Alternative { conditions: self.conditions(), items });
        }
        if rule.has_block {
            for Alternative { items, .. } in &mut alternatives {
                (items[0], items[1]) = (self.token(), items[1].clone());
                items.push(self.token());
            }
            let flags = (0..rule.flags).map(|flag| Flag::Own(flag, true)).collect();
            let same = Item::Use(own, (0..rule.parameters).map(Item::Parameter).collect(), flags);
            for operator in ["+", "*"] {
                let items = vec![same.clone(), Item::Token(operator), same.clone()];
                alternatives.push(Alternative { conditions: self.conditions(), items });
            }
        }
        alternatives
    }

    fn token(&mut self) -> Item {
        Item::Token(self.rng.pick::<&str>(&TOKENS))
    }

    fn leaf(&mut self) -> Item {
        match self.rules[self.own].parameters {
            count if count > 0 && self.rng.percent(70) => Item::Parameter(self.rng.below(count)),
            _ => self.token(),
        }
    }

    fn flag(&mut self) -> Flag {
        match self.rules[self.own].flags {
            0 => Flag::Value(self.rng.percent(50)),
            count => Flag::Own(self.rng.below(count), self.rng.percent(60)),
        }
    }

    fn conditions(&mut self) -> Vec<Flag> {
        let count = self.rng.within(0..=self.rules[self.own].flags);
        (0..count).map(|_| self.flag()).collect()
    }

    fn item(&mut self, depth: usize, may_recurse: bool) -> Item {
        let first = if may_recurse { 0 } else { self.own + 1 };
        match self.rng.below(if depth == 0 { 1 } else { 6 }) {
            2 | 3 if first < self.rules.len() => {
                let rule = self.rng.within(first..=self.rules.len() - 1);
                self.use_of(rule, depth - 1, may_recurse)
            }
            4 => {
                let sure = Alternative { conditions: Vec::new(), items: vec![self.leaf()] };
                let group = Item::Group(vec![self.guarded(depth - 1, may_recurse), sure]);
                Item::Suffixed(Box::new(group), self.rng.pick::<&str>(&["", "", "+", "+ % 'a'"]))
            }
            5 => {
                let group = Item::Group(vec![self.guarded(depth - 1, may_recurse)]);
                let maybe = Item::Suffixed(Box::new(group), self.rng.pick::<&str>(&["?", "*"]));
                let items = vec![self.leaf(), maybe];
                Item::Group(vec![Alternative { conditions: Vec::new(), items }])
            }
            _ => self.leaf(),
        }
    }

    fn guarded(&mut self, depth: usize, may_recurse: bool) -> Alternative {
        let items = vec![self.token(), self.item(depth, may_recurse)];
        Alternative { conditions: self.conditions(), items }
    }

    /// An argument grows only on the way to a later rule, so there is an end to the instances.
    fn use_of(&mut self, rule: usize, depth: usize, may_recurse: bool) -> Item {
        let Rule { parameters, flags, .. } = self.rules[rule];
        let argument = |_| match rule.cmp(&self.own) {
            std::cmp::Ordering::Greater => self.item(depth, false),
            std::cmp::Ordering::Equal if may_recurse => self.leaf(),
            _ => self.token(),
        };
        let arguments = (0..parameters).map(argument).collect();
        Item::Use(rule, arguments, (0..flags).map(|_| self.flag()).collect())
    }
}

fn joined(pieces: impl Iterator<Item = String>, between: &str) -> String {
    Vec::from_iter(pieces).join(between)
}

fn angled(pieces: impl Iterator<Item = String>) -> String {
    Some(joined(pieces, ", "))
        .filter(|it| !it.is_empty())
        .map_or(String::new(), |it| format!("<{it}>"))
}

fn spell_flag(flag: &Flag) -> String {
    match flag {
        Flag::Value(value) => value.to_string(),
        Flag::Own(flag, value) => format!("{}F{flag}", if *value { "" } else { "!" }),
    }
}

fn spell_item(item: &Item) -> String {
    match item {
        Item::Token(text) => format!("'{text}'"),
        Item::Parameter(index) => format!("T{index}"),
        Item::Use(rule, items, flags) => {
            format!(
                "r{rule}{}",
                angled(items.iter().map(spell_item).chain(flags.iter().map(spell_flag)))
            )
        }
        Item::Group(alternatives) => format!("({})", spell_alternatives(alternatives)),
        Item::Suffixed(item, suffix) => spell_item(item) + suffix,
    }
}

fn spell_alternatives(alternatives: &[Alternative]) -> String {
    let spell = |Alternative { conditions, items }: &Alternative| {
        let conditions = conditions.iter().map(|flag| format!("#[if({})]", spell_flag(flag)));
        joined(conditions.chain(items.iter().map(spell_item)), " ")
    };
    joined(alternatives.iter().map(spell), " | ")
}

fn spell(rules: &[Rule]) -> String {
    let mut text = HEAD.to_owned() + "pub ";
    for (index, rule) in rules.iter().enumerate() {
        let parameters = (0..rule.parameters).map(|index| format!("T{index}"));
        let head = angled(parameters.chain((0..rule.flags).map(|index| format!("const F{index}"))));
        text += if rule.is_inline { "#[inline] " } else { "" };
        text += &format!("r{index}{head} = {};\n", spell_alternatives(&rule.alternatives));
        if rule.has_block {
            text += &format!("precedence r{index} {{ left '+'; right '*'; }}\n");
        }
    }
    text
}

/// A rule, with arguments that have no parameter and no condition in them.
type Instance = (usize, Vec<Item>, Vec<bool>);

/// The plain rules, and for each the rule that it is an instance of.
fn expand(rules: &[Rule]) -> (Vec<Rule>, Vec<usize>) {
    let (mut instances, mut plain) = (vec![(0, Vec::new(), Vec::new())], Vec::new());
    while let Some(instance) = instances.get(plain.len()).cloned() {
        let Rule { alternatives, has_block, .. } = &rules[instance.0];
        let alternatives = expand_alternatives(alternatives, &instance, &mut instances);
        plain.push(Rule { alternatives, has_block: *has_block, ..Rule::default() });
    }
    (plain, instances.iter().map(|instance| instance.0).collect())
}

fn holds(flag: Flag, own: &Instance) -> bool {
    match flag {
        Flag::Value(value) => value,
        Flag::Own(flag, value) => own.2[flag] == value,
    }
}

fn expand_alternatives(
    all: &[Alternative],
    own: &Instance,
    known: &mut Vec<Instance>,
) -> Vec<Alternative> {
    let kept = all.iter().filter(|it| it.conditions.iter().all(|&flag| holds(flag, own)));
    let expand = |it: &Alternative| Alternative {
        conditions: Vec::new(),
        items: it.items.iter().map(|item| expand_item(item, own, known)).collect(),
    };
    kept.map(expand).collect()
}

fn expand_item(item: &Item, own: &Instance, known: &mut Vec<Instance>) -> Item {
    match item {
        Item::Token(_) => item.clone(),
        Item::Parameter(index) => own.1[*index].clone(),
        Item::Group(alternatives) => Item::Group(expand_alternatives(alternatives, own, known)),
        Item::Suffixed(inner, suffix) => match expand_item(inner, own, known) {
            Item::Group(none) if none.is_empty() => Item::Group(none),
            inner => Item::Suffixed(Box::new(inner), suffix),
        },
        Item::Use(rule, items, flags) => {
            let items = items.iter().map(|item| expand_item(item, own, known)).collect();
            let wanted = (*rule, items, flags.iter().map(|&flag| holds(flag, own)).collect());
            if !known.contains(&wanted) {
                known.push(wanted.clone());
            }
            Item::Use(known.iter().position(|it| *it == wanted).unwrap(), Vec::new(), Vec::new())
        }
    }
}

/// `name` gives the name that a node is shown with, or none to show only its children.
fn shape(node: &Value, name: &dyn Fn(usize) -> Option<usize>) -> String {
    let Some(rule) = node["rule"].as_str() else { return node["text"].to_string() };
    let children = joined(list(&node["children"]).iter().map(|child| shape(child, name)), " ");
    match name(rule[1..].parse().unwrap()) {
        Some(rule) => format!("(r{rule} {children})"),
        None => children,
    }
}

/// The tree, or the first error.
fn outcome(result: &Value, name: &dyn Fn(usize) -> Option<usize>) -> String {
    match list(&result["errors"]).first() {
        Some(error) => format!("{} {}", error["start"], error["expected"]),
        None => shape(&result["trees"][0], name),
    }
}

#[test]
fn a_grammar_parses_as_its_expansion_does() {
    let (folder, mut built, mut valid, mut tried) = (Folder::new(), 0, 0, 0);
    for seed in seeds(40) {
        let rules = Maker::rules(seed);
        let (plain, templates) = expand(&rules);
        if plain.len() > 24 {
            continue;
        }
        tried += 1;
        folder.write("g.llg", spell(&rules));
        folder.write("plain.llg", spell(&plain));
        let context = format!("seed {seed}\n{}", spell(&rules));
        let (mut inputs, run) = folder.samples(&["plain.llg", "-n", "16"]);
        if run.code != Some(0) {
            assert_eq!(
                folder.run("check g.llg").code,
                folder.run("check plain.llg").code,
                "{context}"
            );
            continue;
        }
        // A longer one may nest too deep to be read as JSON.
        inputs.retain(|input| input.len() <= 100);
        inputs.push("a b".to_owned());
        let mut rng = Rng::new(seed);
        for mut broken in inputs.clone() {
            let at = rng.below(broken.len());
            broken.replace_range(at..=at, rng.pick::<&str>(&TOKENS));
            inputs.push(broken);
        }
        let [found, right] = ["g.llg", "plain.llg"].map(|file| folder.parse_all(&[file], &inputs));
        let template = |rule: usize| Some(templates[rule]).filter(|&it| !rules[it].is_inline);
        for ((input, found), right) in inputs.iter().zip(found).zip(right) {
            assert_eq!(outcome(&found, &Some), outcome(&right, &template), "{input}\n{context}");
            valid += usize::from(is_valid(&right));
        }
        built += 1;
    }
    assert!(tried >= 20 && 3 * built >= 2 * tried && valid >= 4 * built, "{tried} {built} {valid}");
}
