//! What generated parsers do with bad input: errors, recovery and limits.

mod broken;
mod chains;
mod expected;
mod external;
mod external_trees;
mod invariants;
mod kinds;
mod layout;
mod limits;
mod noise;
mod owned;
mod render;
mod repair;
mod separators;
mod stand_ins;
mod traits;
mod tree;
mod views;
