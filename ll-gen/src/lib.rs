//! A recursive-descent parser generator.

#![no_std]

extern crate alloc;
