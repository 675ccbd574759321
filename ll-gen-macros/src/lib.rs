//! The procedural macro of ll-gen.
