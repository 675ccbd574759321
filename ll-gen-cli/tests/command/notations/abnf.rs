use super::{Imported, import, refused};
use crate::folder::Folder;

#[test]
fn names_order_and_comments_are_kept() {
    let source = "   ; About it

   Phone-Number = [ country ] 2*3digit   ; the short form
                / \"x\" Ext              ; an extension

   ; Its parts
   country = \"+\" DIGIT
   ext     = 1*DIGIT
   ext    =/ \"?\"                        ; unknown
";
    import("g.abnf", source)
        .is_quiet()
        .has(&[
            "// About it",
            "grammar g;",
            "pub Phone_Number = country? DIGIT{2,3} // the short form",
        ])
        .has(&[
            "\"x\" ext; // an extension",
            "// Its parts country =",
            "ext = DIGIT+ | \"?\"; // unknown",
        ])
        .gives(&[("X?", "(Phone_Number X (ext ?))"), ("12", "(Phone_Number (DIGIT 1) (DIGIT 2))")])
        .reads(&["+1234"], &["1234", "1 2", "\u{feff}12"]);
}

#[test]
fn a_page_may_end_inside_a_rule() {
    let source = "   a = \"x\" /

Author & Other              Standards Track                    [Page 7]
\u{c}
RFC 9999                     Some Format                    March 2031

       \"y\"
";
    import("g.abnf", source).is_quiet().reads(&["x", "y"], &["xy"]);
}

#[test]
fn strings_match_in_any_case_unless_they_say_otherwise() {
    import("g.abnf", r#"a = "ab" / %s"Cd" / %i"e" / %x66.47 / %d104 / %b1101001"#)
        .reads(&["aB", "Cd", "E", "fG", "h", "i"], &["cd", "FG", "H", "I"])
        .gives(&[("Ab", "(a A b)")]);
    import("g.abnf", r#"a = "k""#).reads(&["K"], &["\u{212a}"]);
}

#[test]
fn core_rules_can_be_replaced_and_extended() {
    import("g.abnf", "a = HEXDIG ALPHA\ndigit = \"0\"\nALPHA =/ \"_\"")
        .is_quiet()
        .reads(&["0_", "fz"], &["1a"]);
}

#[test]
fn the_largest_value_chooses_between_bytes_and_characters() {
    import("g.abnf", "a = %x80-FE %xFF").reads(&[b"\x80\xff"], &["\u{80}\u{ff}"]);
    import("g.abnf", "a = *%x61-80").reads(&["a"], &["\u{feff}a"]);
    import("g.abnf", "a = %xE9 / %x100-10FFFF").reads(&["é", "😀", "\u{feff}"], &["e", "éé"]);
}

#[test]
fn large_counts_are_exact() {
    let text = |count| "a".repeat(count);
    import("g.abnf", "a = 70*998%x61")
        .is_quiet()
        .reads(&[70, 71, 96, 500, 997, 998].map(text), &[69, 999].map(text));
    import("g.abnf", "a = 40(40(\"a\"))").reads(&[text(1600)], &[1599, 1601].map(text));
    import("g.abnf", "a = 1*65535\"a\"").gives(&[("aa", "(a a a)")]);
}

#[test]
fn a_rule_that_can_be_empty_repeats_under_another_name() {
    import("g.abnf", "a = 2*3b\nb = [\"x\"] [\"y\"]")
        .warns(2, "its nodes are named `b_nonempty`")
        .reads(&["", "xyxyxy", "yyy"], &["yyyy"]);
}

#[test]
fn lists_may_have_empty_elements_which_do_not_count() {
    import("g.abnf", "a = 1#ALPHA").reads(&["a,b", "a ,b,", ", a , ,b"], &["", ",", "a b", " a"]);
    import("g.abnf", "a = #ALPHA").reads(&["", ",", "a, b"], &["ab"]);
    import("g.abnf", "a = 2#3ALPHA").reads(&["a,,b", "a,b,c,"], &["a,", "a,b,c,d"]);
}

#[test]
fn prose_and_undefined_names_match_nothing() {
    import("g.abnf", "a = <b> 0<anything> / <a kind word>\n  / other\nb = \"x\"")
        .warns(1, "this is prose")
        .warns(2, "`other` is not defined")
        .has(&["0<anything>", "TODO: <a kind word>", "other = !. .;"])
        .reads(&["x"], &["", "y", "<a kind word>"]);
}

#[test]
fn files_that_are_imported_together_keep_their_own_names() {
    let folder = Folder::new();
    folder.write(
        "a.abnf",
        "Host = name \":\" port\nname = <host, see [B]>\nport = <port, see [B], Section 1>",
    );
    folder.write("b.abnf", "host = 1*ALPHA\nport = 1*DIGIT");
    let run = folder.run("import a.abnf b.abnf -o g.llg");
    Imported::new(folder, run).is_quiet().reads(&["ab:12"], &["ab"]);
}

#[test]
fn mistakes_are_refused() {
    refused("g.abnf", "a = \"x\"\n\nThis is a sentence\n", "this line starts no rule");
    refused("g.abnf", "a = b c = \"x\"", "a rule must start a line");
    refused("g.abnf", "a = \"x\"\nA = \"y\"", "defined twice");
    refused("g.abnf", "a = 3*2\"x\"", "wrong way round");
    refused("g.abnf", "a = %x39-30", "wrong way round");
    refused("g.abnf", "a = \"é\"", "only ASCII");
    refused("g.abnf", &format!("a = {}\"x\"{}", "1#(".repeat(30), ")".repeat(30)), "too large");
}
