//! What the generator says and writes: diagnostics, generated code and build scripts.
