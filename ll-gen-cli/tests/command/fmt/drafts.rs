//! Random text with every construct of the notation, spaced and commented at random.

use ll_gen_oracle::Rng;

/// A grammar for drafts. A name in capitals is replaced by one of its forms, and the first form
/// ends the recursion. `^` joins two tokens, `_` parts them, and `·` is a space inside Rust.
const FORMS: &[(&str, &[&str])] = &[
    (
        "HEADER",
        &["grammar _ g ;", "DOC # [ tree ] pub(crate) _ grammar _ g < T·:··Copy > ( p : &··T ) ;"],
    ),
    (
        "DECLARATION",
        &[
            "RULE",
            "RULE",
            "RULE",
            "RULE",
            "RULE",
            "DOC RULE",
            "TOKEN",
            "# [ display ( TEXT ) ] TOKEN",
            "# [ greedy ( TEXTS ) ] DOC # [ inline ] RULE",
            "fragment _ F = CHARACTERS ;",
            "mode _ m { TOKEN DOC TOKEN }",
            "mode _ n { }",
            "soft _ NAME _ TEXTS ;",
            "use·a::{b·,c};",
            "precedence _ e { left _ TEXTS ; DOC right _ TEXTS } ;",
            "precedence _ e { prefix _ TEXT ; }",
        ],
    ),
    (
        "RULE",
        &[
            "NAME = CHOICE ;",
            "pub _ NAME : : = CHOICE ;",
            "NAME - > Vec<·u8·> = CHOICE ;",
            "NAME < T , const _ F > = CHOICE ;",
            "NAME = TEXT | TEXT | TEXT | NAME | WORDS ;",
        ],
    ),
    ("WORDS", &["TEXT | NAME | NAME | TEXT", "WORDS | WORDS"]),
    ("CHOICE", &["ALTERNATIVE", "ALTERNATIVE | CHOICE"]),
    (
        "ALTERNATIVE",
        &[
            "ITEMS",
            "ITEMS",
            "ITEMS",
            "",
            "ITEMS = > BLOCK",
            "ITEMS = > ? @ all BLOCK",
            "DOC ITEMS",
            "# [ name ( N ) ] # [ if ( ! F ) ] ITEMS",
            "ITEMS DOC",
        ],
    ),
    ("ITEMS", &["ITEM", "ITEM _ ITEMS", "ITEM _ ITEM _ ITEMS"]),
    (
        "ITEM",
        &[
            "NAME",
            "TEXT",
            "PRIMARY",
            "PRIMARY",
            "PRIMARY SUFFIX",
            "v : PRIMARY SUFFIX",
            "~ ^ NAME",
            "mut _ v @ at : NAME",
            "@ at : TEXT",
            "! & ~ TEXT",
            "do BLOCK",
            "# [ above ( TEXT ) ] NAME",
        ],
    ),
    (
        "PRIMARY",
        &[
            "NAME",
            "TEXT",
            ".",
            "( CHOICE )",
            "[ CHOICE ]",
            "( { CHOICE } )",
            "ids ( &··ty , a||b )",
            "list < PRIMARY , true >",
        ],
    ),
    ("SUFFIX", &["?", "*", "+ % TEXT", "{ 2 , 5 } % % ( CHOICE )", "{ 3 }"]),
    (
        "TOKEN",
        &[
            "token _ NAME = CHARACTERS ;",
            "skip _ CHARACTERS - > push ( m ) ;",
            "token _ NAME = TEXT _ until _ TEXT ! TEXT - > pop , enter ( m ) ;",
            "token _ NAME = r\"(?x)\n··a\" ;",
        ],
    ),
    (
        "CHARACTERS",
        &[
            "TEXT",
            "CHARACTERS | CHARACTERS",
            "TEXT _ NAME * ~ TEXT",
            "( CHARACTERS ) + [ CHARACTERS ]",
            "( r\"[a-z]+\" - NAME )",
        ],
    ),
    (
        "BLOCK",
        &[
            "{·f(··a·)·}",
            "{\n\tlet·a·=·1;·//·in·Rust\n··a·}",
            "{·Expression::Call(Box::new(callee),·all)·}",
        ],
    ),
    ("DOC", &["///·doc·\n", "/**·doc·*/", "# [ doc = TEXT ]"]),
    ("TEXTS", &["TEXT", "TEXT , TEXTS", "TEXT _ TEXT _ TEXTS"]),
    ("TEXT", &["\"a\"", "'|'", "\"//\"", "\"synchronized\"", "\"世界𝄞\""]),
    (
        "NAME",
        &["a", "expression", "r#do", "unannotatedClassOrInterfaceType", "qualified_name", "é"],
    ),
];

pub fn draft(seed: u64) -> String {
    let mut random = Rng::new(seed);
    let mut tokens = Vec::new();
    let start = ["HEADER", "HEADER include _ \"other.llg\" ;", ""][random.below(3)];
    expand(start, 9, &mut random, &mut tokens);
    for _ in 0..4 {
        expand("DECLARATION", 9, &mut random, &mut tokens);
    }
    expand("ids ( a : A , b : B ) = ; list < T , const _ F > = T ;", 0, &mut random, &mut tokens);
    let rarity = [12, 40, 300][random.below(3)];
    let (mut text, mut bond) = (String::new(), "");
    for (number, token) in tokens.into_iter().enumerate() {
        if token == "^" || token == "_" {
            bond = token;
            continue;
        }
        let mut is_parted = false;
        while bond != "^" && random.below(rarity) < 4 {
            let gaps =
                ["\n", "\n\n\n", "\n", " // @\n", "\n// @\n", " /* @ */", " /* @\n */", "\t"];
            text += &gaps[random.below(gaps.len())].replace('@', &number.to_string());
            is_parted = true;
        }
        if !is_parted && (bond == "_" || token == "." || bond != "^" && random.below(2) == 0) {
            text.push(' ');
        }
        text += &token.replace('·', " ");
        bond = "";
    }
    text
}

fn expand(form: &'static str, depth: usize, random: &mut Rng, tokens: &mut Vec<&'static str>) {
    for word in form.split(' ').filter(|word| !word.is_empty()) {
        match FORMS.iter().find(|(name, _)| *name == word) {
            Some((_, forms)) => {
                let form = if depth == 0 { forms[0] } else { forms[random.below(forms.len())] };
                expand(form, depth.saturating_sub(1), random, tokens);
            }
            None => tokens.push(word),
        }
    }
}
