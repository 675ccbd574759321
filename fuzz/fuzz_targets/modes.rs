//! An ordered grammar whose choices scan across modes, with a skip that changes the mode, soft
//! keywords, predicates and `error`. Its tokens are short, so that mutations reach deep.

#![no_main]

ll_gen::ll_grammar! {
    #[tree]
    #[ordered]
    #[bytes]
    grammar script;

    skip r"[ \n]+";
    skip "#" -> push(comment);
    token NAME = r"[a-z]";
    soft NAME "l";
    token QUOTE = "'" -> push(text);
    token OPEN = "{" -> push(main);
    token CLOSE = "}" -> pop;
    mode text {
        token TEXT = r"[^'{]+";
        token OPEN = "{" -> push(field);
        token QUOTE = "'" -> pop;
    }
    mode field { include main; token BAR = "|" -> switch(format); }
    mode format { token TEXT = r"[^}\n]+"; token CLOSE = "}" -> pop; }
    mode comment { skip r"[^#;]+"; skip "#" -> push(comment); skip ";" -> pop; }
    lines { newline END; except inside "(" ")" "{" "}"; except after ","; except before "."; }

    pub file = line*;
    line = statement END | "!" error END;
    statement = "l" pattern "=" value | pattern "=" value | "?" value statement [":" statement] | value;
    pattern = NAME | "(" pattern* %% "," ")" | string;
    value = pattern "^" value | operand+ % ("<" | ">");
    operand = NAME "<" kind ">" group | NAME !"=" | group | string | "{" statement "}" | operand "." NAME;
    kind = NAME ["<" kind+ % "," ">"];
    group = "(" value ")" | "(" value* %% "," ")";
    string = QUOTE (TEXT | "{" value [BAR TEXT] "}")* QUOTE;
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ll_gen_fuzz::parses_agree(input, script::parse_file(input), &script::recover_file(input));
});
