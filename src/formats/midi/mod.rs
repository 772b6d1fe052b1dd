//! Standard MIDI files. The reader is our own, because it must say what it could not read.

mod channels;
mod part;
mod read;
mod track;
mod write;

pub(crate) use part::{Choice, Part};
pub(crate) use read::{MidiFile, Track};
pub(crate) use write::write;

#[cfg(test)]
mod tests;
