//! rust-peg, with quiet tokens.

use crate::json::Output;

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    json::element(text).ok()
}

peg::parser! {
    grammar json() for str {
        pub rule element<O: Output<'input>>() -> O = _ value:value() _ { value }

        rule value<O: Output<'input>>() -> O
            = text:string() { O::string(text) }
            / text:number() { O::number(text) }
            / "{" members:member::<O>() ** "," _ "}" { O::object(members) }
            / "[" items:element::<O>() ** "," _ "]" { O::array(items) }
            / "null" { O::null() }
            / "true" { O::boolean(true) }
            / "false" { O::boolean(false) }

        rule member<O: Output<'input>>() -> (O::Name, O)
            = _ name:string() _ ":" value:element() { (O::name(name), value) }

        rule number() -> &'input str = quiet! {
            $("-"? ("0" / ['1'..='9'] ['0'..='9']*)
                ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?)
        }

        rule string() -> &'input str = quiet! { $("\"" plain() ("\\" escape() plain())* "\"") }

        rule plain() = [^ '"' | '\\' | '\0'..='\x1F']*

        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}
