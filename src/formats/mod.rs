//! Files in and out: MIDI, ABC, WAV, presets and programs. The command line and the editor share
//! all of it. It allocates and waits for disks, so it never runs on the audio thread.

pub(crate) mod abc;
pub(crate) mod factory;
mod files;
pub(crate) mod midi;
mod preset;
mod sheet;
mod signature;
mod staged;
pub(crate) mod wav;

pub(crate) use files::{
    AccessError, FileError, is_same_file, program_in, read_program, read_text, text_in, write_new,
    write_whole,
};
pub(crate) use preset::{Preset, PresetError};
pub(crate) use sheet::{Sheet, Tempo, Tracks};
pub(crate) use staged::{Staged, descriptor, discard_staged_files};

#[cfg(test)]
mod mutation;
