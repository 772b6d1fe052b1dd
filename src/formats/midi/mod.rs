//! Standard MIDI files. The reader is our own, because it must say what it could not read.

mod channels;
mod chords;
mod error;
mod kits;
mod markers;
mod part;
mod parts;
mod read;
mod track;
mod transcript;
mod warnings;
mod write;

pub(crate) use chords::FileChords;
pub(crate) use error::MidiError;
pub(crate) use markers::markers;
pub(crate) use part::{Part, Selection};
pub(crate) use read::MidiFile;
pub(crate) use transcript::{Rewriting, TrackChanges, Transcript};
pub(crate) use write::{write, write_side_by_side};

#[cfg(test)]
mod tests;
