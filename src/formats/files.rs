//! Reading within a limit, and writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::text::{decode, one_line};

pub(super) const MIB: usize = 1 << 20;
/// For a program or a preset.
pub(super) const MAX_TEXT_BYTES: usize = 4 * MIB;

/// What went wrong, with the name of the file.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", one_line(&path.to_string_lossy()))]
pub(crate) struct FileError {
    pub path: PathBuf,
    pub cause: String,
}

impl FileError {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}

pub(super) fn too_large(limit: usize) -> String {
    format!("the file is larger than the limit of {} MiB", limit / MIB)
}

pub(super) fn read_within(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let unreadable = |error| FileError::new(path, format!("cannot read it: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size <= limit as u64 {
        // A pipe has no size to check, so the reading is limited too.
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() <= limit {
            return Ok(bytes);
        }
    }
    Err(FileError::new(path, too_large(limit)))
}

/// The text of a program or a preset, in whichever encoding an editor saved it.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    read_within(path, MAX_TEXT_BYTES).map(|bytes| decode(&bytes))
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// If this fails, whatever was at `path` is still there.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // A device or a pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return fs::write(path, bytes).map_err(|error| unwritable(path, error.kind()));
    }
    Staged::new(path, bytes)?.commit()
}

/// A file that is written in full beside its place. Dropping it removes it.
pub(crate) struct Staged {
    path: PathBuf,
    file: NamedTempFile,
}

impl Staged {
    pub fn new(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        // Through a link, it is the linked file that changes.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = Self::beside(&target, bytes).map_err(|error| unwritable(path, error.kind()))?;
        Ok(Self { path: target, file })
    }

    fn beside(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
        let old = fs::metadata(target).ok();
        match &old {
            Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(old) if old.permissions().readonly() => {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            _ => {}
        }
        // Opened as any new file is, since a temporary file would be private to its owner.
        let mut file = tempfile::Builder::new()
            .prefix(".budwood-")
            .make_in(target.parent().unwrap_or(target), |path| File::create_new(path))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        Ok(file)
    }

    pub fn commit(self) -> Result<(), FileError> {
        let moved = self.file.persist(&self.path);
        moved.map(drop).map_err(|failure| unwritable(&self.path, failure.error.kind()))
    }
}

/// Only the kind is told, since the error itself would name the temporary file.
fn unwritable(path: &Path, kind: io::ErrorKind) -> FileError {
    match kind {
        io::ErrorKind::NotFound => FileError::new(path, "cannot write it: no such folder"),
        _ => FileError::new(path, format!("cannot write it: {kind}")),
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
        drop(Staged::new(&path, b"new").unwrap());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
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
