//! Runs the command as its user would.

mod antlr;
mod drafts;
mod examples;
mod expansion;
mod explain;
mod expressions;
mod files;
mod fmt;
mod folder;
mod generated;
mod levels;
mod lsp;
mod manual;
mod modes;
mod notations;
mod parse;
mod predicates;
mod random;
mod report;
mod reuse;
mod sample;
mod scans;
mod soft;
mod textbook;
mod usage;
