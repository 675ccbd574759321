//! Prints a document as the tagged JSON of the toml-test suite.

use std::fmt::{self, Display, Formatter, Write};

use crate::{Datetime, Document, Table, Value};

/// Displays as JSON in which each scalar is `{"type":"integer","value":"1"}` or the like.
pub struct TaggedJson<'a>(pub &'a Document<'a>);

/// What is still to be printed. Tables nest without limit, so this takes the place of recursion.
enum Pending<'a> {
    Punctuation(char),
    Name(&'a str),
    Value(&'a Value<'a>),
}

impl Display for TaggedJson<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut stack = Vec::new();
        push_table(&mut stack, self.0.root());
        while let Some(pending) = stack.pop() {
            match pending {
                Pending::Punctuation(character) => f.write_char(character)?,
                Pending::Name(name) => write!(f, "\"{}\":", Escaped(name))?,
                Pending::Value(value) => match value {
                    Value::Table(table) => push_table(&mut stack, &self.0[*table]),
                    Value::Array(values) => push_array(&mut stack, values),
                    Value::String(text) => scalar(f, "string", Escaped(text))?,
                    Value::Integer(integer) => scalar(f, "integer", integer)?,
                    Value::Float(float) if float.is_nan() => scalar(f, "float", "nan")?,
                    Value::Float(float) => scalar(f, "float", format_args!("{float:?}"))?,
                    Value::Boolean(boolean) => scalar(f, "bool", boolean)?,
                    Value::Datetime(datetime) => scalar(f, tag(datetime), datetime)?,
                },
            }
        }
        Ok(())
    }
}

fn push_table<'a>(stack: &mut Vec<Pending<'a>>, table: &'a Table<'a>) {
    let members = table.iter().map(|(name, value)| [Pending::Value(value), Pending::Name(name)]);
    push_list(stack, '{', members, '}');
}

fn push_array<'a>(stack: &mut Vec<Pending<'a>>, values: &'a [Value<'a>]) {
    push_list(stack, '[', values.iter().map(|value| [Pending::Value(value)]), ']');
}

/// Pushes last things first.
fn push_list<'a, const N: usize>(
    stack: &mut Vec<Pending<'a>>,
    open: char,
    items: impl DoubleEndedIterator<Item = [Pending<'a>; N]>,
    close: char,
) {
    stack.push(Pending::Punctuation(close));
    for (index, item) in items.rev().enumerate() {
        if index > 0 {
            stack.push(Pending::Punctuation(','));
        }
        stack.extend(item);
    }
    stack.push(Pending::Punctuation(open));
}

fn scalar(f: &mut Formatter<'_>, tag: &str, value: impl Display) -> fmt::Result {
    write!(f, r#"{{"type":"{tag}","value":"{value}"}}"#)
}

fn tag(datetime: &Datetime) -> &'static str {
    match datetime {
        Datetime::Offset(..) => "datetime",
        Datetime::Local(..) => "datetime-local",
        Datetime::Date(_) => "date-local",
        Datetime::Time(_) => "time-local",
    }
}

/// Displays as the inside of a JSON string.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            '\n' => f.write_str("\\n"),
            '\t' => f.write_str("\\t"),
            _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })
    }
}
