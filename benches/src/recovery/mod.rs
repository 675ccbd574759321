//! How good recovery is, and how its cost grows.

pub mod quality;
pub mod scaling;
