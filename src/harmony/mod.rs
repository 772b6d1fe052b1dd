//! Chords: their names, their order in time, and reading them from text and from notes.

mod chord;
mod keys;
mod quality;
mod symbol;
mod timeline;

pub(crate) use chord::Chord;
pub(crate) use timeline::Timeline;
