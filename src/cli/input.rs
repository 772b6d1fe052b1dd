//! A file that is named on the command line, where `-` is standard input.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::error::UsageError;
use super::report::Failure;
use crate::formats::FileError;
use crate::formats::midi::MidiFile;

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

    /// Where it is, so that it is not overwritten.
    pub fn path(self) -> &'a Path {
        match self {
            Self::Standard => Path::new("/dev/stdin"),
            Self::Named(path) => path,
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
