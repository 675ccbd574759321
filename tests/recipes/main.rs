//! Recipes: each file solves one problem of real languages, and can be read and copied alone.

mod arena;
mod generics_and_shifts;
mod indentation;
mod inherited_accumulator;
mod inherited_type;
mod interpolation;
mod logos_lexer;
mod optional_semicolons;
mod postfix;
mod sql_keywords;
mod template;
