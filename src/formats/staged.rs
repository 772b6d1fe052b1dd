//! A file that is written beside its place, and takes that place only when it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::files::{FileError, unwritable};

/// A temporary file that [`Self::commit`] renames to its path. Dropping it removes it.
pub(crate) struct Staged {
    path: PathBuf,
    file: File,
    /// The temporary path and the final one. `None` for a device or a pipe, written directly.
    pending: Option<(Temporary, PathBuf)>,
}

impl Staged {
    pub fn new(path: &Path) -> Result<Self, FileError> {
        Self::open(path).map_err(|error| unwritable(path, &error))
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let mut staged = Self::new(path)?;
        staged.append(bytes).map(|()| staged)
    }

    fn open(path: &Path) -> io::Result<Self> {
        if is_windows_device(path) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { path: path.to_owned(), file, pending: None });
        }
        let old = fs::metadata(path).ok();
        // Behind a descriptor may be a file that the shell has opened, and that is not ours to replace.
        if old.as_ref().is_some_and(|old| !old.is_file() || descriptor(path).is_some()) {
            let file = File::options().append(true).open(path)?;
            return Ok(Self { path: path.to_owned(), file, pending: None });
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        // Through a link, it is the linked file that changes.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let (file, temporary) = Temporary::create_in(target.parent().unwrap_or(&target))?;
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            file.set_permissions(old.permissions()).ok();
        }
        Ok(Self { path: path.to_owned(), file, pending: Some((temporary, target)) })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        self.file.write_all(bytes).map_err(|error| unwritable(&self.path, &error))
    }

    pub fn commit(self) -> Result<(), FileError> {
        drop(self.file);
        let Some((temporary, target)) = self.pending else { return Ok(()) };
        temporary.rename(&target).map_err(|error| unwritable(&self.path, &error))
    }
}

/// Every temporary file that exists. They are made, renamed and removed under this lock.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every staged file, and lets none be made or committed while `end` ends the process.
pub(crate) fn discard_staged_files(end: impl FnOnce()) {
    let mut all = temporaries();
    all.drain(..).for_each(|path| _ = fs::remove_file(path));
    end();
}

struct Temporary(PathBuf);

impl Temporary {
    fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let mut all = temporaries();
        // Opened as any new file is, since a temporary file would be private to its owner.
        let (file, path) = tempfile::Builder::new()
            .prefix(".budwood-")
            .make_in(folder, |path| File::create_new(path))?
            .keep()?;
        all.push(path.clone());
        Ok((file, Self(path)))
    }

    fn rename(&self, target: &Path) -> io::Result<()> {
        let mut all = temporaries();
        fs::rename(&self.0, target)?;
        all.retain(|path| *path != self.0);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        temporaries().extract_if(.., |path| *path == self.0).for_each(|it| _ = fs::remove_file(it));
    }
}

/// Such as `NUL`, which Windows has in every folder, and whose metadata does not say what it is.
fn is_windows_device(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(_)) && path.file_name().is_none()
}

/// The open file that `path` stands for, such as 1 for `/dev/stdout` or a link to it.
pub(crate) fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 8;
    let linked = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let number = |path: PathBuf| {
        let folder = path.parent()?;
        let is_table = ["/dev/fd", "/proc/self/fd"].iter().any(|it| folder == Path::new(it));
        path.file_name().filter(|_| is_table)?.to_str()?.parse().ok()
    };
    std::iter::successors(Some(path.to_owned()), linked).take(MOST_LINKS).find_map(number)
}
