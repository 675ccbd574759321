//! What a parser makes of the text that it has matched.

use example_json::{Text, Value};

/// Lets one parser serve both races: it builds a [`Value`], or `()` to validate only. A `Vec` of
/// `()` does not allocate.
///
/// The work is that of the actions in the example's grammar. Strings come with their quotes.
pub trait Output<'a>: Sized + Clone + 'a {
    type Name: Clone;

    fn null() -> Self;
    fn boolean(value: bool) -> Self;
    fn number(text: &'a str) -> Self;
    fn string(quoted: &'a str) -> Self;
    fn name(quoted: &'a str) -> Self::Name;
    fn array(items: Vec<Self>) -> Self;
    fn object(members: Vec<(Self::Name, Self)>) -> Self;
}

impl<'a> Output<'a> for Value<'a> {
    type Name = Text<'a>;

    #[inline]
    fn null() -> Self {
        Self::Null
    }

    #[inline]
    fn boolean(value: bool) -> Self {
        Self::Bool(value)
    }

    #[inline]
    fn number(text: &'a str) -> Self {
        Self::Number(text.parse().expect("a JSON number is a Rust float"))
    }

    #[inline]
    fn string(quoted: &'a str) -> Self {
        Self::String(Self::name(quoted))
    }

    #[inline]
    fn name(quoted: &'a str) -> Text<'a> {
        Text(&quoted[1..quoted.len() - 1])
    }

    #[inline]
    fn array(items: Vec<Self>) -> Self {
        Self::Array(items)
    }

    #[inline]
    fn object(members: Vec<(Text<'a>, Self)>) -> Self {
        Self::Object(members)
    }
}

impl<'a> Output<'a> for () {
    type Name = ();

    fn null() {}
    fn boolean(_: bool) {}
    fn number(_: &'a str) {}
    fn string(_: &'a str) {}
    fn name(_: &'a str) {}
    fn array(_: Vec<()>) {}
    fn object(_: Vec<((), ())>) {}
}
