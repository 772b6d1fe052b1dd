//! Chords: their names, their order in time, and reading them from text and from notes.
//!
//! The audio thread may name held keys and look up a [`Timeline`]. All else allocates. Everything
//! counts in whole numbers, so every platform reads the same chords.

mod chart;
mod chord;
mod error;
mod keys;
mod progression;
mod quality;
mod reading;
mod symbol;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use chart::{kind_of, upgraded};
pub(crate) use chord::Chord;
pub(crate) use error::ProgressionError;
pub(crate) use progression::{Progression, Section};
pub(crate) use reading::{Reading, Texture, Tune, find_key, likeliest, read_chords, suggest};
pub(crate) use timeline::Timeline;
