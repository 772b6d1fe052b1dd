//! A file that was dropped on the window, as egui's input holds it.

use std::path::{Path, PathBuf};

#[derive(Debug)]
pub(crate) struct DroppedPath(pub PathBuf);

impl egui::DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}
