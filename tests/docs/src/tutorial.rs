//! The program that the tutorial ends with.

include!(concat!(env!("OUT_DIR"), "/main.rs"));
