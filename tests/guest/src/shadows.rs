//! Items that take the names which careless generated code would use.

#![allow(dead_code, unused_macros)]

macro_rules! unit_structs {
    ($($name:ident)*) => { $(pub struct $name;)* };
}

unit_structs! {
    Result Ok Err Option Some None Vec Box String
    Clone Copy Debug Default Eq PartialEq From Into Iterator IntoIterator Send Sync Sized FnOnce
    Error Span Tree Recovered Range Failed Caller
}

pub mod alloc {}
pub mod core {}
pub mod std {}
pub mod str {}

pub fn drop() {}

macro_rules! matches {
    () => {};
}
macro_rules! vec {
    () => {};
}
macro_rules! unreachable {
    () => {};
}
