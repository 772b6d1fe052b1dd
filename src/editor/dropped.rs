//! A file that was dropped on the window, as egui's input holds it.

use std::path::{Path, PathBuf};

use crate::formats::midi::MidiFile;

#[derive(Debug)]
pub(crate) struct DroppedFile {
    path: PathBuf,
    bytes: Result<Vec<u8>, String>,
}

impl DroppedFile {
    /// A source may delete its file as soon as it is told that the drop is over.
    pub fn read(path: PathBuf) -> Self {
        Self { bytes: MidiFile::bytes_at(&path).map_err(|error| error.to_string()), path }
    }
}

impl egui::DroppedFile for DroppedFile {
    fn path(&self) -> &Path {
        &self.path
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        self.bytes.clone()
    }
}
