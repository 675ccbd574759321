//! The values of number tokens. The grammar has checked their form, so only their size can fail.

use std::borrow::Cow;

use crate::Invalid;

pub fn integer(digits: &str, radix: u32) -> Result<i64, Invalid> {
    i64::from_str_radix(&without_underscores(digits), radix).map_err(|_| Invalid::IntegerOverflow)
}

pub fn float(text: &str) -> Result<f64, Invalid> {
    let value = without_underscores(text).parse::<f64>().ok();
    value
        .filter(|value| !value.is_infinite() || text.ends_with("inf"))
        .ok_or(Invalid::FloatOverflow)
}

fn without_underscores(text: &str) -> Cow<'_, str> {
    if text.contains('_') { Cow::Owned(text.replace('_', "")) } else { Cow::Borrowed(text) }
}
