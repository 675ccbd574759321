//! What generated parsers do with bad input: errors, recovery and limits.
