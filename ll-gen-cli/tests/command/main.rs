//! Runs the command as its user would.

mod examples;
mod explain;
mod files;
mod folder;
mod generated;
mod manual;
mod parse;
mod predicates;
mod random;
mod report;
mod sample;
mod textbook;
mod usage;
