//! Chords: their names, their order in time, and reading them from text and from notes.
//!
//! The audio thread may name held keys and look up a [`Timeline`]. All else allocates. Everything
//! counts in whole numbers, so every platform reads the same chords.

mod chord;
mod error;
mod keys;
mod progression;
mod quality;
mod reading;
mod sheet;
mod symbol;
#[cfg(test)]
mod tests;
mod timeline;
mod tokens;

pub(crate) use chord::Chord;
pub(crate) use error::ProgressionError;
pub(crate) use progression::Progression;
pub(crate) use reading::{Reading, Texture, find_key, likeliest, read_chords};
pub(crate) use timeline::Timeline;
