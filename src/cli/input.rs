//! A file that is named on the command line, where `-` is standard input.

use std::io::{self, IsTerminal};
use std::path::Path;

use same_file::Handle;

use super::error::UsageError;
use super::report::Failure;
use crate::formats::midi::MidiFile;
use crate::formats::{FileError, is_same_file};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum InputFile<'a> {
    Standard,
    Named(&'a Path),
}

impl<'a> InputFile<'a> {
    pub fn new(argument: &'a Path) -> Self {
        if argument == Path::new("-") { Self::Standard } else { Self::Named(argument) }
    }

    /// What messages call it.
    pub fn name(self) -> &'a Path {
        match self {
            Self::Standard => Path::new("standard input"),
            Self::Named(path) => path,
        }
    }

    /// Whether they are one file, by whatever names.
    pub fn is_same_as(self, other: Self) -> bool {
        match (self, other) {
            (Self::Standard, Self::Standard) => true,
            (Self::Named(one), Self::Named(other)) => is_same_file(one, other),
            (Self::Named(path), _) | (_, Self::Named(path)) => is_standard_input(path),
        }
    }

    /// What its variations are called.
    pub fn title(self) -> String {
        match self {
            Self::Standard => "Budwood".to_owned(),
            Self::Named(path) => path.file_stem().unwrap_or_default().to_string_lossy().into(),
        }
    }

    pub fn error<Cause>(self, cause: Cause) -> FileError<Cause> {
        FileError::new(self.name(), cause)
    }

    pub fn read(self) -> Result<Vec<u8>, Failure> {
        match self {
            Self::Standard if io::stdin().is_terminal() => Err(UsageError::NothingPiped.into()),
            Self::Standard => Ok(MidiFile::bytes_from(io::stdin()).map_err(|it| self.error(it))?),
            Self::Named(path) => Ok(MidiFile::bytes_at(path)?),
        }
    }
}

/// Only a plain file is opened to find out, since opening a pipe may wait for ever.
fn is_standard_input(path: &Path) -> bool {
    path.is_file() && matches!((Handle::from_path(path), Handle::stdin()), (Ok(a), Ok(b)) if a == b)
}
