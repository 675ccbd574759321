//! How good recovery is, and how its cost grows.

pub mod cost;
pub mod languages;
mod quality;
pub mod scaling;
