//! Has ll-gen under another name, and re-exports it.

pub use parsing;

parsing::ll_grammar! {
    #[crate = parsing]
    #[tree]
    pub grammar renamed;
    pub pair = "(" pair* ")";
}

#[macro_export]
macro_rules! keyword {
    ($name:ident = $text:literal) => {
        $crate::parsing::ll_grammar! {
            #[crate = $crate::parsing]
            grammar $name;
            pub word -> usize = text:$text => { text.len() };
        }
    };
}
