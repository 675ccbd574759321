//! How generated parsers split their input into tokens.
