//! The system's file dialog, on a thread of its own. It may outlast the window that asked for it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::editor::{Answer, FilePurpose};
use crate::engine::Shared;

/// Shared by the window and the dialog's thread.
struct Outcome {
    purpose: FilePurpose,
    answer: Mutex<Option<Answer>>,
    shared: Arc<Shared>,
}

pub(super) struct Dialog(Arc<Outcome>);

impl Dialog {
    /// `run` shows the dialog, and `done` is called once the answer can be taken.
    pub fn open(
        purpose: FilePurpose,
        shared: &Arc<Shared>,
        run: impl FnOnce(&FilePurpose) -> Answer + Send + 'static,
        done: impl FnOnce() + Send + 'static,
    ) -> Self {
        let outcome = Outcome { purpose, answer: Mutex::default(), shared: Arc::clone(shared) };
        let dialog = Self(Arc::new(outcome));
        let outcome = Arc::clone(&dialog.0);
        let thread = thread::Builder::new().name("budwood-dialog".into()).spawn(move || {
            outcome.replace(Some(run(&outcome.purpose)));
            drop(outcome);
            done();
        });
        if thread.is_err() {
            dialog.0.replace(Some(Answer::NoDialog));
        }
        dialog
    }

    pub fn take_answer(&self) -> Option<(FilePurpose, Answer)> {
        self.0.replace(None).map(|answer| (self.0.purpose.clone(), answer))
    }
}

impl Outcome {
    fn replace(&self, answer: Option<Answer>) -> Option<Answer> {
        std::mem::replace(&mut self.answer.lock().unwrap_or_else(PoisonError::into_inner), answer)
    }
}

impl Drop for Outcome {
    /// Someone who clicks Save expects a file, even if the window has closed.
    fn drop(&mut self) {
        if let (FilePurpose::Export(clip), Some(Answer::Chosen(path))) =
            (&self.purpose, self.replace(None))
            && let Err(error) = clip.write(&path)
        {
            self.shared.report(&error.to_string());
        }
    }
}

pub(super) fn show_system_dialog(dialog: rfd::FileDialog, purpose: &FilePurpose) -> Answer {
    /// `rfd` gives the same answer for a dialog that was cancelled and for one that it could not
    /// show. Nobody cancels this quickly.
    const QUICKEST_CANCEL: Duration = Duration::from_millis(500);
    #[cfg(windows)]
    stay_loaded();
    let (kind, extensions) = purpose.files();
    let dialog = dialog.set_title(purpose.title()).add_filter(kind, extensions);
    let began = Instant::now();
    let chosen = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| match purpose {
        FilePurpose::Export(clip) => {
            choose_clip(dialog.set_file_name(format!("{}.mid", clip.name)), extensions)
        }
        _ => dialog.pick_file(),
    }));
    match chosen.ok().flatten() {
        Some(path) => Answer::Chosen(path),
        None if began.elapsed() < QUICKEST_CANCEL => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}

/// On Linux the dialog adds no extension to a name that is typed. Nor has it then asked whether to
/// replace the file that has the extension, so in that case it is shown again with the whole name.
fn choose_clip(mut dialog: rfd::FileDialog, extensions: &[&str]) -> Option<PathBuf> {
    loop {
        let mut path = dialog.clone().save_file()?;
        let extension = path.extension().unwrap_or_default();
        if extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            return Some(path);
        }
        path.add_extension("mid");
        if !path.exists() {
            return Some(path);
        }
        let name = path.file_name()?.to_string_lossy();
        dialog = dialog.set_directory(path.parent()?).set_file_name(name);
    }
}

/// A host may unload the library with its last instance, while a dialog's thread still runs in it.
#[cfg(windows)]
#[allow(unsafe_code, reason = "the standard library cannot pin a module")]
fn stay_loaded() {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };
    static IN_THIS_LIBRARY: u16 = 0;
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let mut module = std::ptr::null_mut();
    // SAFETY: with these flags the name is any address in the library, and `module` is writable.
    unsafe { GetModuleHandleExW(flags, &IN_THIS_LIBRARY, &mut module) };
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::mpsc;

    use super::*;
    use crate::editor::MidiClip;

    /// Chooses `path` for an export, with the window closed before or after that.
    fn export_and_close(path: &Path, closes_first: bool) -> Arc<Shared> {
        let (shared, path) = (Shared::new().0, path.to_owned());
        let ((click, clicked), (done, is_done)) = (mpsc::channel(), mpsc::channel());
        let purpose =
            FilePurpose::Export(MidiClip { name: "clip".into(), bytes: b"MThd".to_vec() });
        let run = move |_: &FilePurpose| clicked.recv().map(|()| Answer::Chosen(path)).unwrap();
        let dialog = Dialog::open(purpose, &shared, run, move || done.send(()).unwrap());
        let _open = Some(dialog).filter(|_| !closes_first);
        click.send(()).unwrap();
        is_done.recv().unwrap();
        shared
    }

    #[test]
    fn an_export_is_written_though_the_window_closes_before_it_hears_of_it() {
        for closes_first in [true, false] {
            let folder = tempfile::tempdir().unwrap();
            export_and_close(&folder.path().join("a.mid"), closes_first);
            assert_eq!(std::fs::read(folder.path().join("a.mid")).unwrap(), b"MThd");
            let shared = export_and_close(&folder.path().join("a.mid/b.mid"), closes_first);
            assert!(shared.take_trouble().unwrap().contains("cannot write it"));
        }
    }
}
