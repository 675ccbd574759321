//! The decoded document, and TOML's rules on what may be defined where.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Index;

use crate::{Datetime, Invalid};

pub type Table<'input> = BTreeMap<Cow<'input, str>, Value<'input>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    String(Cow<'input, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Datetime(Datetime),
    Array(Vec<Value<'input>>),
    Table(TableId),
}

/// An index into a [`Document`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableId(usize);

/// All the tables of a file.
///
/// They lie side by side, not inside one another. A key such as `a.a.a.a` nests tables without
/// nesting the parser, so no depth limit would keep a recursive `Drop` from overflowing the stack.
#[derive(Clone, Debug)]
pub struct Document<'input> {
    tables: Vec<(Origin, Table<'input>)>,
    section: TableId,
}

/// What made a table, which decides what may add to it later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The `a` of `[a.b]`: it exists, but is not yet defined.
    Implied,
    /// The `a` of `[a]` or `[[a]]`.
    Header,
    /// The `a` of `a.b = 1`.
    Dotted,
    Inline,
}

/// `a.b.c` has the parents `a` and `b`, and the name `c`.
pub struct Key<'input> {
    parents: Vec<Cow<'input, str>>,
    name: Cow<'input, str>,
}

/// A name that is free in a table.
pub struct Slot<'input>(TableId, Cow<'input, str>);

impl<'input> Key<'input> {
    pub fn new(name: Cow<'input, str>) -> Self {
        Self { parents: Vec::new(), name }
    }

    pub fn child(mut self, name: Cow<'input, str>) -> Self {
        self.parents.push(self.name);
        Self { parents: self.parents, name }
    }
}

const ROOT: TableId = TableId(0);

impl<'input> Document<'input> {
    pub fn root(&self) -> &Table<'input> {
        &self[ROOT]
    }

    pub(crate) fn new() -> Self {
        Self { tables: vec![(Origin::Header, Table::new())], section: ROOT }
    }

    /// The table of the last header.
    pub(crate) fn section(&self) -> TableId {
        self.section
    }

    pub(crate) fn inline_table(&mut self) -> TableId {
        self.new_table(Origin::Inline)
    }

    /// Finds the place for `key = …` in `table`.
    pub(crate) fn reserve(
        &mut self,
        mut table: TableId,
        key: Key<'input>,
    ) -> Result<Slot<'input>, Invalid> {
        for name in key.parents {
            table = match self[table].get(&name) {
                None => self.new_child(table, name, Origin::Dotted),
                Some(&Value::Table(child))
                    if matches!(self.origin(child), Origin::Dotted | Origin::Implied) =>
                {
                    self.define(child, Origin::Dotted)
                }
                Some(_) => return Err(Invalid::CannotExtend(name.into_owned())),
            };
        }
        if self[table].contains_key(&key.name) {
            return Err(Invalid::DuplicateKey(key.name.into_owned()));
        }
        Ok(Slot(table, key.name))
    }

    pub(crate) fn fill(&mut self, Slot(table, name): Slot<'input>, value: Value<'input>) {
        self.tables[table.0].1.insert(name, value);
    }

    /// Starts the section `[key]`.
    pub(crate) fn open_table(&mut self, key: Key<'input>) -> Result<(), Invalid> {
        let parent = self.header_parent(key.parents)?;
        self.section = match self[parent].get(&key.name) {
            None => self.new_child(parent, key.name, Origin::Header),
            Some(&Value::Table(table)) if self.origin(table) == Origin::Implied => {
                self.define(table, Origin::Header)
            }
            Some(Value::Table(_)) => return Err(Invalid::RedefinedTable(key.name.into_owned())),
            Some(_) => return Err(Invalid::DuplicateKey(key.name.into_owned())),
        };
        Ok(())
    }

    /// Starts the section `[[key]]`.
    pub(crate) fn open_array_table(&mut self, key: Key<'input>) -> Result<(), Invalid> {
        let parent = self.header_parent(key.parents)?;
        match self[parent].get(&key.name) {
            None => {}
            Some(array @ Value::Array(_)) if self.open_to_headers(array).is_some() => {}
            Some(Value::Array(_)) => return Err(Invalid::CannotExtend(key.name.into_owned())),
            Some(Value::Table(_)) => return Err(Invalid::RedefinedTable(key.name.into_owned())),
            Some(_) => return Err(Invalid::DuplicateKey(key.name.into_owned())),
        }
        self.section = self.new_table(Origin::Header);
        let entry = self.tables[parent.0].1.entry(key.name).or_insert(Value::Array(Vec::new()));
        if let Value::Array(tables) = entry {
            tables.push(Value::Table(self.section));
        }
        Ok(())
    }

    fn header_parent(&mut self, names: Vec<Cow<'input, str>>) -> Result<TableId, Invalid> {
        names.into_iter().try_fold(ROOT, |table, name| match self[table].get(&name) {
            None => Ok(self.new_child(table, name, Origin::Implied)),
            Some(value) => {
                self.open_to_headers(value).ok_or_else(|| Invalid::CannotExtend(name.into_owned()))
            }
        })
    }

    /// The table that a header reaches through `value`: in an array of tables, the newest.
    fn open_to_headers(&self, value: &Value<'input>) -> Option<TableId> {
        let last = if let Value::Array(values) = value { values.last()? } else { value };
        match *last {
            Value::Table(table) if self.origin(table) != Origin::Inline => Some(table),
            _ => None,
        }
    }

    fn origin(&self, table: TableId) -> Origin {
        self.tables[table.0].0
    }

    fn define(&mut self, table: TableId, origin: Origin) -> TableId {
        self.tables[table.0].0 = origin;
        table
    }

    fn new_table(&mut self, origin: Origin) -> TableId {
        self.tables.push((origin, Table::new()));
        TableId(self.tables.len() - 1)
    }

    fn new_child(&mut self, parent: TableId, name: Cow<'input, str>, origin: Origin) -> TableId {
        let child = self.new_table(origin);
        self.fill(Slot(parent, name), Value::Table(child));
        child
    }
}

impl<'input> Index<TableId> for Document<'input> {
    type Output = Table<'input>;

    fn index(&self, table: TableId) -> &Table<'input> {
        &self.tables[table.0].1
    }
}
