//! The arguments that give guests.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueHint;

use super::error::{CrowdedGuest, GuestError};
use crate::capture::Seed;
use crate::formats::FileError;
use crate::formats::midi::MidiFile;
use crate::phrase::{MAX_GUESTS, TooManyGuests};
use crate::time::Metre;

#[derive(clap::Args)]
pub(super) struct GuestArgs {
    /// A MIDI file to blend into the seed; up to three guests in all
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Growth")]
    guest: Vec<PathBuf>,
    /// A guest in the paper's notation, such as "4 . 3 2"
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = "Growth")]
    guest_pattern: Vec<String>,
}

impl GuestArgs {
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.guest.iter().map(PathBuf::as_path)
    }

    /// Files first. A file is listened to as the seed's is, for `seed_length` bars.
    pub fn read(&self, seed_length: u8, metre: Metre) -> Result<Vec<Arc<Seed>>, GuestError> {
        if self.guest.len() + self.guest_pattern.len() > MAX_GUESTS {
            return Err(TooManyGuests.into());
        }
        let played = self.inputs().map(|path| {
            let seed = MidiFile::open(path)?.seed(seed_length);
            match seed.map_err(|cause| FileError::new(path, cause))? {
                Seed::Played(clip) if clip.is_crowded() => {
                    Err(GuestError::Crowded(FileError::new(path, CrowdedGuest)))
                }
                seed => Ok(seed),
            }
        });
        let written = self.guest_pattern.iter().map(|text| Ok(Seed::written(text, metre)?));
        played.chain(written).map(|guest| guest.map(Arc::new)).collect()
    }
}
