//! Reading within a limit, and writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Staged;
use crate::phrase::ProgramText;
use crate::text::{NotText, decode, one_line, shown_path};

pub(super) const MIB: usize = 1 << 20;
/// For a program or a preset.
pub(super) const MAX_TEXT_BYTES: usize = 4 * MIB;

/// Why a file's bytes cannot be read or written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum AccessError {
    #[error("cannot read it: {0}")]
    Unreadable(io::Error),
    /// Only the kind is kept, since the error itself would name the temporary file.
    #[error("cannot write it: {0}")]
    Unwritable(io::ErrorKind),
    #[error("cannot write it: no such folder")]
    NoFolder,
    #[error("the file is larger than the limit of {} MiB", limit / MIB)]
    TooLarge { limit: usize },
    #[error(transparent)]
    NotText(#[from] NotText),
}

/// An error or a warning, with the path of the file that it is about.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", shown_path(path))]
pub(crate) struct FileError<Cause = AccessError> {
    pub path: PathBuf,
    pub cause: Cause,
}

impl<Cause> FileError<Cause> {
    pub fn new(path: &Path, cause: Cause) -> Self {
        Self { path: path.to_owned(), cause }
    }

    /// The same error, with its cause in a type that covers more causes.
    pub fn convert<Wider: From<Cause>>(self) -> FileError<Wider> {
        FileError { path: self.path, cause: self.cause.into() }
    }
}

pub(super) fn read_within(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let read = || {
        let file = File::open(path).map_err(AccessError::Unreadable)?;
        match file.metadata().map_err(AccessError::Unreadable)?.len() {
            size if size > limit as u64 => Err(AccessError::TooLarge { limit }),
            size => read_stream(file, size as usize, limit),
        }
    };
    read().map_err(|cause| FileError::new(path, cause))
}

/// A pipe has no size to check, so the reading itself is limited.
pub(super) fn read_stream(
    stream: impl Read,
    likely_size: usize,
    limit: usize,
) -> Result<Vec<u8>, AccessError> {
    let mut bytes = Vec::with_capacity(likely_size);
    stream.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(AccessError::Unreadable)?;
    bytes.shrink_to_fit();
    if bytes.len() <= limit { Ok(bytes) } else { Err(AccessError::TooLarge { limit }) }
}

/// The text of a program or a preset.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    text_in(path, &read_within(path, MAX_TEXT_BYTES)?)
}

/// The same, of a file that has been read already.
pub(crate) fn text_in(path: &Path, bytes: &[u8]) -> Result<String, FileError> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(FileError::new(path, AccessError::TooLarge { limit: MAX_TEXT_BYTES }));
    }
    decode(bytes).map_err(|cause| FileError::new(path, cause.into()))
}

/// A `.bmb` file's name and text. The text may still have faults.
pub(crate) fn read_program(path: &Path) -> Result<ProgramText, FileError> {
    program_in(path, &read_within(path, MAX_TEXT_BYTES)?)
}

pub(crate) fn program_in(path: &Path, bytes: &[u8]) -> Result<ProgramText, FileError> {
    let name = one_line(&path.file_name().unwrap_or_default().to_string_lossy());
    Ok(ProgramText { name, text: text_in(path, bytes)? })
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// If this fails, whatever was at `path` is still there.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    Staged::holding(path, bytes)?.commit()
}

/// Writes a file of its own in `folder`, which is made if need be. `name` may be any text, and
/// gets a number if it is taken.
pub(crate) fn write_new(
    folder: &Path,
    name: &str,
    extension: &str,
    bytes: &[u8],
) -> Result<PathBuf, FileError> {
    fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    let stem = file_stem(name);
    let mut path = folder.join(format!("{stem}.{extension}"));
    // Another instance may be doing the same, so the name is taken by making the file.
    for number in 2_u64.. {
        match File::create_new(&path) {
            Ok(_) => break,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                path = folder.join(format!("{stem} ({number}).{extension}"));
            }
            Err(error) => return Err(unwritable(&path, &error)),
        }
    }
    write_whole(&path, bytes).inspect_err(|_| _ = fs::remove_file(&path))?;
    Ok(path)
}

/// `name` with nothing in it that any system would take for a path or a device.
fn file_stem(name: &str) -> String {
    const LONGEST: usize = 60;
    let name: String = one_line(name).chars().take(LONGEST).collect();
    let name = name.replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "-");
    let stem = name.trim_matches(['.', ' ']);
    let word = stem.split('.').next().unwrap_or_default().trim_end_matches(char::is_numeric);
    let is_device = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&&*word.to_uppercase());
    if stem.is_empty() || is_device { format!("Budwood {stem}").trim().into() } else { stem.into() }
}

pub(super) fn unwritable(path: &Path, error: &io::Error) -> FileError {
    match error.kind() {
        io::ErrorKind::NotFound => FileError::new(path, AccessError::NoFolder),
        kind => FileError::new(path, AccessError::Unwritable(kind)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staged_file_that_is_dropped_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("take.mid");
        write_whole(&path, b"old").unwrap();
        drop(Staged::holding(&path, b"new").unwrap());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_new_file_replaces_none_and_stays_in_its_folder_whatever_its_name() {
        let folder = tempfile::tempdir().unwrap();
        for (name, file) in [
            ("Été 1/8", "Été 1-8.mid"),
            ("Été 1/8", "Été 1-8 (2).mid"),
            ("../..\\up\n", "-..-up.mid"),
            (" . ", "Budwood.mid"),
            ("com1", "Budwood com1.mid"),
        ] {
            assert_eq!(
                write_new(folder.path(), name, "mid", b"").unwrap(),
                folder.path().join(file)
            );
        }
    }

    #[test]
    fn a_written_file_has_the_permissions_of_any_other() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, plain] = ["ours", "plain"].map(|name| folder.path().join(name));
        write_whole(&ours, b"").unwrap();
        fs::write(&plain, b"").unwrap();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(ours), permissions(plain));
    }
}
